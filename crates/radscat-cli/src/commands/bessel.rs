use std::io::{self, Write};
use std::path::{Path, PathBuf};

use radscat_modes::{Complex64 as C, Error, Pair, backend, bessel, bessel_half_integer};
use radscat_problem::limits;
use rayon::prelude::*;

use crate::args::values;
use crate::failure::{Failure, Outcome, bad_input};
use crate::output::{Destination, number};
use crate::{console, input};

const HEADER: &str = "order,re,im,j_re,j_im,h_re,h_im";
const NOT_AN_ORDER: &str = "not a whole number or a half, such as 2 or 2.5";

/// The Bessel function J and the Hankel function H of the first kind, as CSV
#[derive(clap::Args)]
pub(crate) struct Bessel {
    /// The order: a whole number, or a half such as 2.5
    #[arg(required_unless_present = "table", requires = "z", allow_negative_numbers = true)]
    #[arg(value_parser = order)]
    order: Option<f64>,
    /// The argument, such as 2.5 or 3+4i
    #[arg(value_parser = values::complex, allow_hyphen_values = true)]
    z: Option<C>,
    /// A table with the columns order, re and im. A row that the backend declines is left blank
    #[arg(long, value_name = "FILE", conflicts_with = "order")]
    table: Option<PathBuf>,
    /// Source of the values: native, amos, or another that is built in
    #[arg(long, value_name = "NAME", default_value = "native")]
    backend: String,
}

impl Bessel {
    pub(crate) fn run(self) -> Outcome {
        let failure = |error| Failure::from(radscat_problem::Error::from(Error::Backend(error)));
        let backend = backend(&self.backend.to_lowercase()).map_err(failure)?;
        let requests = match &self.table {
            Some(path) => read_requests(path)?,
            None => self.order.zip(self.z).into_iter().collect(),
        };
        let mut declined = Vec::new();
        let values = |&(order, z): &(f64, C)| match order.fract() {
            0.0 => bessel(&*backend, order as i64, z),
            _ => bessel_half_integer(&*backend, order.floor() as i64, z),
        };
        if self.table.is_none() {
            requests.iter().try_for_each(|request| values(request).map(drop)).map_err(failure)?;
        }
        Destination::STDOUT.write(|out| {
            writeln!(out, "{HEADER}")?;
            for batch in requests.chunks(4096) {
                for (&(order, z), pair) in
                    batch.iter().zip(batch.par_iter().map(values).collect::<Vec<_>>())
                {
                    write_row(out, order, z, pair.as_ref().ok())?;
                    declined.extend(pair.err().map(|why| format!("order {order} at {z}: {why}")));
                }
            }
            Ok(())
        })?;
        declined.iter().for_each(|why| console::say("warning", why));
        Ok(())
    }
}

fn order(text: &str) -> Result<f64, String> {
    text.parse().map_err(|_| NOT_AN_ORDER).and_then(checked_order).map_err(String::from)
}

fn checked_order(order: f64) -> Result<f64, &'static str> {
    if (2.0 * order).fract() != 0.0 {
        Err(NOT_AN_ORDER)
    } else if order.abs() > i64::MAX as f64 {
        Err("far past the limit of 4294967295")
    } else {
        // Adding zero turns −0 into 0.
        Ok(order + 0.0)
    }
}

fn read_requests(path: &Path) -> Outcome<Vec<(f64, C)>> {
    let (name, bytes) = input::read(path, limits::POINTS_BYTES)?;
    let request = |([order, re, im], row): ([f64; 3], usize)| match checked_order(order) {
        Ok(order) => Ok((order, C::new(re, im))),
        Err(why) => bad_input(format!("{name}: the order in row {row} is {order:?}, {why}")),
    };
    input::rows(&name, &bytes, ["order", "re", "im"])?.into_iter().zip(1..).map(request).collect()
}

fn write_row(out: &mut dyn Write, order: f64, z: C, pair: Option<&Pair>) -> io::Result<()> {
    write!(out, "{order},{},{}", number(z.re), number(z.im))?;
    match pair {
        Some(Pair { j, h, .. }) => {
            writeln!(out, ",{},{},{},{}", j.re_text(), j.im_text(), h.re_text(), h.im_text())
        }
        None => writeln!(out, ",,,,"),
    }
}
