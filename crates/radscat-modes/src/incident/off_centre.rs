//! Regular waves about the centre of one of a cluster's bodies, with the orders `−M..=M`.

use super::beam::{Beam, j_in};
use super::expansion::Expansion;
use super::regular::{RegularWave, check_mode};
use crate::angle::Angle;
use crate::points::radius;
use crate::synthesis::AngularFactors;
use num_complex::Complex64;
use radscat_core::{Equation, Error};
use radscat_simd::Level;
use radscat_special::{Native, Node, Scaled, Table};
use std::sync::Arc;

/// A body whose `k·r` is under this lies at the origin, to far below rounding.
const AT_THE_ORIGIN: f64 = 1e-150;

fn times(number: Scaled, factor: Complex64) -> Scaled {
    Scaled::new(number.mantissa() * factor, number.exponent())
}

/// A cylinder function of order `−m` is this times that of order `m` (DLMF 10.4.1 and 10.4.2).
fn parity(order: usize) -> Complex64 {
    if order.is_multiple_of(2) { Complex64::ONE } else { -Complex64::ONE }
}

/// The coefficients of `Z_m(kr) e^{imθ}`, from `m = −M`, in `Σ weight_m·Z_m(kr)·angular_m(θ)`.
pub(crate) fn two_sided(weights: &[Scaled], angular: &AngularFactors) -> Vec<Scaled> {
    let negative = |m: usize| times(weights[m], angular.coefficients(m)[1] * parity(m));
    let positive = |m: usize| match angular.coefficients(m) {
        [plus, minus] if m == 0 => times(weights[m], plus + minus),
        [plus, _] => times(weights[m], plus),
    };
    (1..weights.len()).rev().map(negative).chain((0..weights.len()).map(positive)).collect()
}

impl Expansion {
    /// The inverse of [`two_sided`].
    pub(crate) fn from_two_sided(coefficients: &[Scaled]) -> Self {
        let highest = coefficients.len() / 2;
        let pair = |m: usize| {
            let factor = if m == 0 { Complex64::ZERO } else { parity(m) };
            [coefficients[highest + m], times(coefficients[highest - m], factor)]
        };
        Self::from_coefficients(&(0..=highest).map(pair).collect::<Vec<_>>(), 0.0)
    }
}

impl RegularWave {
    /// Its series about `centre`, for a body there that has `equation`.
    pub(crate) fn expand_about(
        &self,
        centre: [f64; 2],
        equation: &Equation,
    ) -> Result<Expansion, Error> {
        let tolerance = equation.tolerance();
        match self {
            Self::Plane(_) => {
                let at_centre = self.evaluate(equation.wavenumber(), &[centre])?[0];
                let mut series = self.expand(equation, tolerance)?;
                series.weights.iter_mut().for_each(|weight| *weight = times(*weight, at_centre));
                Ok(series)
            }
            Self::Beam(beam) => {
                let waist = [beam.waist[0] - centre[0], beam.waist[1] - centre[1]];
                Beam { waist, ..*beam }.expand(equation, tolerance)
            }
            Self::Mode(order) => shifted_mode(*order, centre, equation),
            Self::Function(field) => {
                let field = field.clone();
                let shifted = move |points: &[[f64; 2]], values: &mut [Complex64]| {
                    let moved = points.iter().map(|[x, y]| [x + centre[0], y + centre[1]]);
                    field(&moved.collect::<Vec<_>>(), values)
                };
                Self::Function(Arc::new(shifted)).expand(equation, tolerance)
            }
        }
    }

    /// Whether the two are known to be one field.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plane(a), Self::Plane(b)) => a == b,
            (Self::Mode(a), Self::Mode(b)) => a == b,
            (Self::Beam(a), Self::Beam(b)) => {
                a.waist == b.waist && a.angle == b.angle && a.rayleigh == b.rayleigh
            }
            (Self::Function(a), Self::Function(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// By Graf's theorem (DLMF 10.23.7), the order `n` has the coefficient `J_p(kd) e^{ipθ}`, where
/// `p = order − n` and `(d, θ)` is the centre.
fn shifted_mode(order: i64, centre: [f64; 2], equation: &Equation) -> Result<Expansion, Error> {
    check_mode(order)?;
    let z = equation.wavenumber() * radius(centre);
    if z.norm() < AT_THE_ORIGIN {
        return RegularWave::Mode(order).expand(equation, equation.tolerance());
    }
    // 1. Inside its turning point the mode grows steeply across the body, which takes more orders.
    let own = order.unsigned_abs() as usize;
    let beyond = (own as f64 - z.norm()).max(0.0) as usize;
    let highest = equation.mode_count() + beyond.min(radscat_cluster::limits::ORDER);

    // 2. J at every |p|. A table holds the upper half plane, and J at conj z is the conjugate.
    let mirrored = |value: Complex64| if z.im < 0.0 { value.conj() } else { value };
    let first = own.saturating_sub(highest);
    let node = Node { z: mirrored(z), residual: Complex64::ZERO };
    let mut table = Table::new(Level::best());
    table.compute(&Native, first as u32..(own + highest + 1) as u32, &[node])?;

    // 3. The coefficients, from the order `−highest`.
    let coefficient = |n: i64| {
        let p = (order - n).unsigned_abs() as usize;
        let (j, exponent) = j_in(&table, 0, p - first);
        let phasor = Angle::of(centre).phasor(p);
        let factor = if order < n { parity(p) * phasor.conj() } else { phasor };
        Scaled::new(mirrored(j) * factor, exponent)
    };
    let coefficients: Vec<Scaled> = (-(highest as i64)..=highest as i64).map(coefficient).collect();
    Ok(Expansion::from_two_sided(&coefficients))
}
