//! Incident fields that solve the free equation on the whole disc: their modes and closed forms.

use super::beam::Beam;
use super::expansion::{Expansion, invalid};
use super::function::{self, FieldFunction};
use crate::angle::Angle;
use crate::synthesis::AngularFactors;
use num_complex::Complex64;
use radscat_core::{Equation, Error, Family, limits};
use radscat_special::{Native, Scaled, bessel};
use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum RegularWave {
    /// Towards an angle in degrees.
    Plane(f64),
    Beam(Beam),
    Mode(i64),
    Function(Arc<FieldFunction>),
}

impl RegularWave {
    pub(crate) fn expand(&self, equation: &Equation, tolerance: f64) -> Result<Expansion, Error> {
        match self {
            Self::Plane(angle) => expand_plane_wave(*angle, equation),
            Self::Mode(order) => expand_mode(*order),
            Self::Beam(beam) => beam.expand(equation, tolerance),
            Self::Function(field) => function::expand(&**field, equation, tolerance),
        }
    }

    /// The field in closed form, which holds beyond the disc too.
    pub(crate) fn evaluate(
        &self,
        k: Complex64,
        points: &[[f64; 2]],
    ) -> Result<Vec<Complex64>, Error> {
        match self {
            Self::Plane(angle) => {
                let direction = Angle::degrees(*angle).direction();
                Ok(points.iter().map(|&point| plane_wave(k, direction, point)).collect())
            }
            Self::Mode(order) => points.iter().map(|&point| mode(k, *order, point)).collect(),
            Self::Beam(beam) => beam.evaluate(k, points),
            Self::Function(field) => function::evaluate(&**field, points),
        }
    }
}

/// The Jacobi–Anger expansion (DLMF 10.12.3): the order `m` has the weight `i^m`. For a sphere it
/// is that of `j_l = √(π/2kr) J_{l+½}` (DLMF 10.60.7).
fn expand_plane_wave(angle: f64, equation: &Equation) -> Result<Expansion, Error> {
    let modes = equation.mode_count();
    let factor = match equation.family() {
        Family::Cylinder => Complex64::ONE,
        _ => spherical_factor(equation.wavenumber()),
    };
    Ok(Expansion {
        weights: (0..modes)
            .map(|order| (factor * Complex64::I.powu(order as u32 % 4)).into())
            .collect(),
        angular: AngularFactors::about(equation.family(), Angle::degrees(angle), modes),
        error: 0.0,
    })
}

/// `√(π/2k)`, on the branch that the Bessel functions take.
pub(crate) fn spherical_factor(k: Complex64) -> Complex64 {
    // Adding zero turns a −0 into +0, so that a negative k lies above the root's cut.
    FRAC_PI_2.sqrt() / (k + Complex64::ZERO).sqrt()
}

pub(super) fn check_mode(order: i64) -> Result<(), Error> {
    if order.unsigned_abs() as f64 > limits::SIZE {
        return invalid(format!("the order is {order}; the limit is ±{:e}", limits::SIZE));
    }
    Ok(())
}

fn expand_mode(order: i64) -> Result<Expansion, Error> {
    check_mode(order)?;
    let m = order.unsigned_abs() as usize;
    let mut weights = vec![Scaled::from(Complex64::ZERO); m];
    weights.push(Complex64::ONE.into());
    // J_−m = (−1)^m J_m (DLMF 10.4.1).
    let parity = if m.is_multiple_of(2) { 1.0 } else { -1.0 };
    let coefficients = if order < 0 { [0.0, parity] } else { [1.0, 0.0] }.map(Complex64::from);
    let angular = AngularFactors::new(std::iter::repeat_n(coefficients, m + 1));
    Ok(Expansion { weights, angular, error: 0.0 })
}

fn plane_wave(k: Complex64, direction: Complex64, [x, y]: [f64; 2]) -> Complex64 {
    let along = x * direction.re + y * direction.im;
    if k.im == 0.0 { Complex64::cis(k.re * along) } else { (Complex64::I * k * along).exp() }
}

/// `J_m(kr) e^{imθ}`.
fn mode(k: Complex64, order: i64, [x, y]: [f64; 2]) -> Result<Complex64, Error> {
    let z = k * x.hypot(y);
    if z == Complex64::ZERO {
        return Ok(f64::from(order == 0).into());
    }
    let angle = Angle::of([x, if order < 0 { -y } else { y }]);
    Ok(bessel(&Native, order, z)?.j.to_complex() * angle.phasor(order.unsigned_abs() as usize))
}

impl fmt::Debug for RegularWave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plane(angle) => write!(f, "Plane({angle})"),
            Self::Beam(beam) => beam.fmt(f),
            Self::Mode(order) => write!(f, "Mode({order})"),
            Self::Function(_) => write!(f, "Function"),
        }
    }
}
