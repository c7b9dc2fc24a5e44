//! Parsers for the values of options.

use std::ops::RangeInclusive;

use clap::builder::RangedI64ValueParser;
use radscat_modes::Complex64 as C;
use radscat_problem::Formula;

use crate::grid::spaced;
use crate::limits;

#[derive(Clone)]
pub(crate) struct Values(pub(crate) Vec<f64>);

pub(crate) fn complex(text: &str) -> Result<C, String> {
    let value = Formula::parse(text.trim()).and_then(|formula| formula.value(&[]));
    value.map_err(|error| error.message().into())
}

pub(crate) fn real(text: &str) -> Result<f64, String> {
    let value = complex(text)?;
    if value.im == 0.0 { Ok(value.re) } else { Err(format!("{value} is not a real number")) }
}

pub(crate) fn grid_size() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(2..=i64::from(limits::GRID))
}

/// `name=value`.
pub(crate) fn setting(text: &str) -> Result<(String, C), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as height=2")?;
    Ok((name.trim().into(), complex(value)?))
}

/// `name=values`.
pub(crate) fn variation(text: &str) -> Result<(String, Values), String> {
    let (name, values) =
        text.split_once('=').ok_or("write it as NAME=A:B:N, such as k=1:50:200")?;
    Ok((name.trim().into(), range_or_list(values)?))
}

/// `a,b,c`.
fn list(text: &str) -> Result<Values, String> {
    let mut depth = 0;
    let separates = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(separates).map(real).collect::<Result<_, _>>().map(Values)
}

/// `x` for a square about the origin, or `x_min,x_max,y_min,y_max`.
pub(crate) fn bounds(text: &str) -> Result<[f64; 4], String> {
    let bounds = match list(&text.replace(':', ","))?.0[..] {
        [half] => [-half, half, -half, half],
        [x_min, x_max, y_min, y_max] => [x_min, x_max, y_min, y_max],
        _ => return Err("give one number X, or four: XMIN,XMAX,YMIN,YMAX".into()),
    };
    let is_wide = |pair: &[f64]| pair[1] > pair[0] && (pair[1] - pair[0]).is_finite();
    match bounds.chunks(2).all(is_wide) {
        true => Ok(bounds),
        false => {
            Err("it encloses no area; give X > 0, or XMIN,XMAX,YMIN,YMAX in that order".into())
        }
    }
}

/// `first:last:count` or `a,b,c`.
pub(crate) fn range_or_list(text: &str) -> Result<Values, String> {
    const FORM: &str = "write A:B:N for N values from A to B, such as 0:10:101";
    let (first, last, count) = match text.split(':').collect::<Vec<_>>()[..] {
        [_] => return list(text),
        [first, last, count] => (real(first)?, real(last)?, real(count)?),
        _ => return Err(FORM.into()),
    };
    if count.fract() != 0.0 || count < 1.0 || (count == 1.0 && first != last) {
        return Err(format!("the count must be a whole number, 2 or more; {FORM}"));
    }
    if count > f64::from(limits::VALUES) {
        return Err(format!("the count is past the limit of {}", limits::VALUES));
    }
    if !(last - first).is_finite() {
        return Err("the range is too wide".into());
    }
    Ok(Values(spaced(first, last, count as usize).collect()))
}

/// `from:to`.
pub(crate) fn interval(text: &str) -> Result<[f64; 2], String> {
    match text.split(':').collect::<Vec<_>>()[..] {
        [from, to] => Ok([real(from)?, real(to)?]),
        _ => Err("write A:B for the range from A to B".into()),
    }
}

pub(crate) fn order(text: &str) -> Result<u32, String> {
    let advice = "an order is a whole number from 0; −m is the mirror image of m";
    text.trim().parse().map_err(|_| advice.into())
}

/// `first:last`, or one order.
pub(crate) fn orders(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once(':').unwrap_or((text, text));
    Ok(order(first)?..=order(last)?)
}
