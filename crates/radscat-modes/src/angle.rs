//! Directions, held so that their high multiples keep their digits.

use num_complex::Complex64;
use radscat_core::{Error, Place};
use radscat_simd::{ComplexLanes, FRAC_PI_2_LOW, Lanes, cis, two_sum};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

/// The angle `quarters·π/2 + rest`, where `quarters` is whole and `|rest| ≤ π/4`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Angle {
    quarters: f64,
    rest: f64,
}

impl Angle {
    pub(crate) const ZERO: Self = Self { quarters: 0.0, rest: 0.0 };

    pub(crate) fn degrees(degrees: f64) -> Self {
        let degrees = degrees % 360.0;
        let quarters = (degrees / 90.0).round();
        Self { quarters, rest: (degrees - 90.0 * quarters).to_radians() }
    }

    /// The direction of a point; 0 for the origin.
    pub(crate) fn of([x, y]: [f64; 2]) -> Self {
        if y.abs() > x.abs() {
            Self { quarters: y.signum(), rest: (-x / y).atan() }
        } else if x == 0.0 {
            Self::ZERO
        } else {
            Self { quarters: 1.0 - x.signum(), rest: (y / x).atan() }
        }
    }

    /// `exp(i·order·angle)` for a vector of orders. The product is formed in double-double.
    #[inline(always)]
    pub(crate) fn phasors<V: Lanes>(self, order: V) -> ComplexLanes<V> {
        let (high, low) = two_sum(self.quarters * FRAC_PI_2, self.rest);
        let high = order.splat(high);
        let low = order.splat(low + self.quarters * FRAC_PI_2_LOW);
        let product = order * high;
        let product_error = order.fused(high, -product);
        cis(product, order.mul_add(low, product_error))
    }

    /// `exp(i·order·angle)` for one order. Quarter turns are exact.
    pub(crate) fn phasor(self, order: usize) -> Complex64 {
        let of_rest = Self { quarters: 0.0, ..self }.phasors(order as f64);
        let of_quarters = Complex64::I.powi(((order % 4) as f64 * self.quarters) as i32);
        Complex64::new(of_rest.re, of_rest.im) * of_quarters
    }

    /// The unit vector in this direction, as `x + iy`.
    pub(crate) fn direction(self) -> Complex64 {
        self.phasor(1)
    }

    /// The radians by which this angle lies past `other`, within about half a turn.
    pub(crate) fn past(self, other: Self) -> f64 {
        let quarters = (self.quarters - other.quarters + 2.0).rem_euclid(4.0) - 2.0;
        // Across the edge of a quarter, each of these two sums is exact.
        let half = quarters * FRAC_PI_4;
        (self.rest + half) + (half - other.rest) + quarters * FRAC_PI_2_LOW
    }

    /// About this many radians on. They are few.
    pub(crate) fn turned(self, radians: f64) -> Self {
        let rest = self.rest + radians;
        let quarters = (rest / FRAC_PI_2).round();
        Self { quarters: self.quarters + quarters, rest: rest - quarters * FRAC_PI_2 }
    }

    /// Half a turn on.
    pub(crate) fn opposite(self) -> Self {
        Self { quarters: self.quarters + 2.0, ..self }
    }

    /// `1 − |cos θ|`, with all its digits near the axis, and the sign of the cosine.
    pub(crate) fn versine(self) -> (f64, f64) {
        let quarter = self.quarters.rem_euclid(4.0);
        if quarter == 0.0 || quarter == 2.0 {
            return (2.0 * (0.5 * self.rest).sin().powi(2), 1.0 - quarter);
        }
        let cosine = (quarter - 2.0) * self.rest.sin();
        (1.0 - cosine.abs(), cosine.signum())
    }

    /// The whole and the fractional part of this angle in steps of `1/steps` of a turn.
    /// `steps` is a multiple of 4.
    #[inline]
    pub(crate) fn in_steps(self, steps: usize) -> (usize, f64) {
        let quarter = (steps / 4) as f64;
        let rest = self.rest * (quarter / FRAC_PI_2);
        let whole = rest.floor();
        let index = (whole + quarter * self.quarters) as isize;
        (index.rem_euclid(steps as isize) as usize, rest - whole)
    }
}

pub(crate) fn checked_angles(degrees: &[f64]) -> Result<Vec<Angle>, Error> {
    if let Some(at) = degrees.iter().position(|angle| !angle.is_finite()) {
        let message = format!("angle {} is not a finite number", at + 1);
        return Err(Error::invalid(Place::Angles, message));
    }
    Ok(degrees.iter().map(|&angle| Angle::degrees(angle)).collect())
}
