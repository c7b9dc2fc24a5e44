//! The part of the complex plane, and the orders, that a search covers.

use super::resonance::Resonance;
use radscat_core::{Error, Place, limits};
use radscat_zeros::Rectangle;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// The narrowest range, relative to its end: a few thousand doubles.
const NARROWEST: f64 = 1e-12;

/// Where to look for resonances. It needs a [`depth`](Self::depth) or a [`min_q`](Self::min_q).
///
/// A pole that lies on an edge, to within its error, counts as inside.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchBox {
    ends: [f64; 2],
    is_wavelengths: bool,
    depth: Option<f64>,
    min_q: Option<f64>,
    pub(super) orders: Option<RangeInclusive<u32>>,
}

impl SearchBox {
    /// `Re k` between two vacuum wavenumbers.
    pub fn range(from: f64, to: f64) -> Self {
        Self { ends: [from, to], is_wavelengths: false, depth: None, min_q: None, orders: None }
    }

    /// `2π / Re k` between two vacuum wavelengths.
    pub fn wavelengths(from: f64, to: f64) -> Self {
        Self { is_wavelengths: true, ..Self::range(from, to) }
    }

    /// Only poles with `|Im k|` up to `depth`.
    #[must_use]
    pub fn depth(self, depth: f64) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Only poles with a quality factor of at least `q`.
    #[must_use]
    pub fn min_q(self, q: f64) -> Self {
        Self { min_q: Some(q), ..self }
    }

    /// Only these orders. Otherwise the search finds the highest that can have a pole in the box.
    #[must_use]
    pub fn orders(self, orders: RangeInclusive<u32>) -> Self {
        Self { orders: Some(orders), ..self }
    }

    /// The ascending range of `Re k`.
    #[doc(hidden)]
    pub fn wavenumbers(&self) -> [f64; 2] {
        let [a, b] = self.ends.map(|end| if self.is_wavelengths { TAU / end } else { end });
        [a.min(b), a.max(b)]
    }

    /// The largest `|Im k|` at this `Re k`.
    fn depth_at(&self, re: f64) -> f64 {
        let of_q = self.min_q.map_or(f64::INFINITY, |q| 0.5 * re / q);
        self.depth.map_or(of_q, |depth| depth.min(of_q))
    }

    /// The rectangle that holds the box, if that is sound.
    pub(super) fn rectangle(&self) -> Result<Rectangle, Error> {
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        let [from, to] = self.ends;
        let [low, high] = self.wavenumbers();
        if !(is_positive(from) && is_positive(to) && high.is_finite()) {
            let why =
                if self.is_wavelengths { "" } else { "; T has a branch point or a zero at k = 0" };
            return refuse(format!(
                "both ends of the range must be positive, not {from} and {to}{why}"
            ));
        }
        if high - low < NARROWEST * high {
            return refuse(format!("the range from {from} to {to} has no width"));
        }
        match (self.depth, self.min_q) {
            (None, None) => return refuse("give a depth, the largest |Im k|, or a least Q"),
            (Some(depth), _) if !is_positive(depth) => {
                return refuse(format!(
                    "the depth is the largest |Im k|, and must be positive, not {depth}"
                ));
            }
            (_, Some(q)) if !is_positive(q) => {
                return refuse(format!("the least Q must be positive, not {q}"));
            }
            _ => {}
        }
        if let Some((first, last)) = self.orders.clone().map(RangeInclusive::into_inner) {
            if first > last {
                return refuse(format!("the orders from {first} to {last} must ascend"));
            }
            if f64::from(last) > limits::SIZE {
                return refuse(format!("order {last} is past the limit of {:e}", limits::SIZE));
            }
        }
        let depth = self.depth_at(high).max(f64::MIN_POSITIVE);
        Ok(Rectangle::new([low, high], [-depth, depth]))
    }

    pub(super) fn holds(&self, pole: &Resonance) -> bool {
        let [low, high] = self.wavenumbers();
        let error = pole.error * pole.k.norm();
        let least_im = pole.k.im.abs() * (1.0 - pole.q_error);
        (low - error..=high + error).contains(&pole.k.re) && least_im <= self.depth_at(pole.k.re)
    }
}

/// Refuses a search.
pub(super) fn refuse<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::invalid(Place::Search, message))
}

/// A wavenumber for a message, to about six digits of its modulus.
pub(super) fn shown(k: num_complex::Complex64) -> String {
    let short = |part: f64| format!("{part:.5e}").parse().unwrap_or(part);
    match k.im {
        im if im.abs() < 1e-6 * k.re.abs() => format!("{}", short(k.re)),
        im if im < 0.0 => format!("{} - {}i", short(k.re), short(-im)),
        im => format!("{} + {}i", short(k.re), short(im)),
    }
}
