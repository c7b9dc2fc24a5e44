//! The fields that can fall on a medium.

mod beam;
mod transform;

use crate::angle::Angle;
use crate::synthesis::{Angular, Drive, Wave};
use beam::Beam;
use num_complex::Complex64;
use radscat_core::{CallbackError, Equation, Error, Place, limits};
use radscat_special::{Native, Scaled, bessel};
use std::fmt;
use std::sync::Arc;

type Batch = dyn Fn(&[[f64; 2]], &mut [Complex64]) -> Result<(), CallbackError> + Send + Sync;

/// An incident field. Angles are in degrees, anticlockwise from the x axis.
#[derive(Clone, Debug)]
pub struct Incident {
    pub(crate) kind: Kind,
    pub(crate) amplitude: Complex64,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Point([f64; 2]),
    Smooth(Smooth),
}

/// A solution of the free equation on the whole disc.
#[derive(Clone)]
pub(crate) enum Smooth {
    Plane(f64),
    Beam(Beam),
    Mode(i64),
    Function(Arc<Batch>),
}

/// A smooth field as `Σ weight·J_m(kr)·angular(θ)`.
pub(crate) struct Expansion {
    pub(crate) weights: Vec<Scaled>,
    pub(crate) angular: Angular,
    /// The error of the series, relative to the field on the disc.
    pub(crate) error: f64,
}

impl Incident {
    /// The plane wave `exp(ik(x cos angle + y sin angle))`.
    pub fn plane(angle: f64) -> Self {
        Self::smooth(Smooth::Plane(angle))
    }

    /// A unit source `at` a point outside or inside the medium: `(i/4) H_0(k|x − at|)` in free space.
    pub fn point(at: [f64; 2]) -> Self {
        Self { kind: Kind::Point(at), amplitude: Complex64::ONE }
    }

    /// An exact Gaussian-like beam, 1 at its `waist`, with the Rayleigh length `rayleigh`.
    pub fn beam(waist: [f64; 2], angle: f64, rayleigh: f64) -> Self {
        Self::smooth(Smooth::Beam(Beam { waist, angle, rayleigh }))
    }

    /// The single mode `J_m(kr) e^{imθ}`.
    pub fn mode(order: i64) -> Self {
        Self::smooth(Smooth::Mode(order))
    }

    /// Any function of `x` and `y` that solves the free equation on the medium's disc.
    pub fn function(function: impl Fn(f64, f64) -> Complex64 + Send + Sync + 'static) -> Self {
        Self::batch(move |points, values| {
            values.iter_mut().zip(points).for_each(|(value, &[x, y])| *value = function(x, y));
            Ok(())
        })
    }

    /// Such a function that fills in its values at many points at once, and may fail.
    pub fn batch(
        function: impl Fn(&[[f64; 2]], &mut [Complex64]) -> Result<(), CallbackError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self::smooth(Smooth::Function(Arc::new(function)))
    }

    /// Sets the factor of the field, which is otherwise 1.
    #[must_use]
    pub fn amplitude(self, amplitude: impl Into<Complex64>) -> Self {
        Self { amplitude: amplitude.into(), ..self }
    }

    /// The position of a point source.
    pub fn source(&self) -> Option<[f64; 2]> {
        if let Kind::Point(at) = self.kind { Some(at) } else { None }
    }

    fn smooth(field: Smooth) -> Self {
        Self { kind: Kind::Smooth(field), amplitude: Complex64::ONE }
    }
}

pub(crate) fn invalid<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::invalid(Place::Incident, message))
}

impl Smooth {
    pub(crate) fn expand(&self, equation: &Equation, tolerance: f64) -> Result<Expansion, Error> {
        let unit = Scaled::from(Complex64::ONE);
        match *self {
            Self::Plane(angle) if !angle.is_finite() => invalid("the angle must be finite"),
            Self::Plane(angle) => {
                // Jacobi–Anger (DLMF 10.12.3).
                let modes = equation.mode_count();
                let weights = (0..modes).map(|m| Complex64::I.powu(m as u32 % 4).into()).collect();
                Ok(Expansion {
                    weights,
                    angular: Angular::symmetric(Angle::degrees(angle), modes),
                    error: 0.0,
                })
            }
            Self::Mode(order) if order.unsigned_abs() as f64 > limits::SIZE => {
                invalid(format!("the order is {order}; the limit is ±{:e}", limits::SIZE))
            }
            Self::Mode(order) => {
                let size = order.unsigned_abs() as usize;
                let sign = if size.is_multiple_of(2) { 1.0 } else { -1.0 };
                let factors = if order < 0 { [0.0, sign] } else { [1.0, 0.0] }.map(Complex64::from);
                let mut weights = vec![Scaled::from(Complex64::ZERO); size];
                weights.push(unit);
                Ok(Expansion {
                    weights,
                    angular: Angular::new(std::iter::repeat_n(factors, size + 1)),
                    error: 0.0,
                })
            }
            Self::Beam(beam) => beam.expand(equation, tolerance),
            Self::Function(ref function) => transform::expand(&**function, equation, tolerance),
        }
    }

    /// The field in closed form, which holds beyond the disc too.
    pub(crate) fn evaluate(
        &self,
        k: Complex64,
        points: &[[f64; 2]],
        values: &mut [Complex64],
    ) -> Result<(), Error> {
        match *self {
            Self::Plane(angle) => {
                let direction = Angle::degrees(angle).turn(1);
                for (value, [x, y]) in values.iter_mut().zip(points) {
                    let along = x * direction.re + y * direction.im;
                    *value = if k.im == 0.0 {
                        Complex64::cis(k.re * along)
                    } else {
                        (Complex64::I * k * along).exp()
                    };
                }
            }
            Self::Mode(order) => {
                let sign = if order < 0 { -1.0 } else { 1.0 };
                for (value, &[x, y]) in values.iter_mut().zip(points) {
                    let z = k * x.hypot(y);
                    let j = if z == Complex64::ZERO {
                        f64::from(order == 0).into()
                    } else {
                        bessel(&Native, order, z)?.j.to_complex()
                    };
                    *value = j * Angle::of([x, sign * y]).turn(order.unsigned_abs() as usize);
                }
            }
            Self::Beam(beam) => beam.evaluate(k, points, values)?,
            Self::Function(ref function) => function(points, values).map_err(Error::Callback)?,
        }
        Ok(())
    }
}

impl Expansion {
    /// Gives each order's two coefficients a common power of two.
    fn from_coefficients(coefficients: &[[Scaled; 2]], error: f64) -> Self {
        let exponent = |pair: &[Scaled; 2]| {
            pair.iter().filter(|c| c.mantissa() != Complex64::ZERO).map(|c| c.exponent()).max()
        };
        let weights = coefficients.iter().map(|pair| {
            Scaled::new(f64::from(exponent(pair).is_some()).into(), exponent(pair).unwrap_or(0))
        });
        let factors = coefficients.iter().map(|pair| {
            pair.map(|c| {
                Scaled::new(c.mantissa(), c.exponent() - exponent(pair).unwrap_or(0)).to_complex()
            })
        });
        Self { weights: weights.collect(), angular: Angular::new(factors), error }
    }

    /// The radial functions of this field falling on `equation`'s medium.
    pub(crate) fn wave<'a>(&self, equation: Equation<'a>) -> Wave<'a> {
        Wave { equation, drive: Drive::Incident, weights: self.weights.clone() }
    }

    /// The logarithm of each mode's size at the rim, roughly.
    fn log_sizes(&self, equation: &Equation) -> impl Iterator<Item = f64> {
        self.weights.iter().enumerate().map(move |(order, weight)| {
            let mantissa = 0.5 * (weight.mantissa().norm_sqr() * self.angular.power(order)).ln();
            mantissa
                + weight.exponent() as f64 * std::f64::consts::LN_2
                + equation.log_size_at_rim(order)
        })
    }

    /// The root mean square of the field around the rim, roughly.
    pub(crate) fn size(&self, equation: &Equation) -> f64 {
        let envelope = 1.0 + 2.0 * equation.wavenumber().norm() * equation.radius();
        (self.log_sizes(equation).map(|log| (2.0 * log).exp()).sum::<f64>() / envelope).sqrt()
    }
}

impl fmt::Debug for Smooth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plane(angle) => write!(f, "Plane({angle})"),
            Self::Beam(beam) => beam.fmt(f),
            Self::Mode(order) => write!(f, "Mode({order})"),
            Self::Function(_) => write!(f, "Function"),
        }
    }
}
