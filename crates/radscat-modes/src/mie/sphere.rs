//! One sphere: its limits, the way to solve it, and the orders that it needs.

use super::error::MieError;
use num_complex::Complex64;
use radscat_core::{Error, Place, limits};

/// The least size of the general path.
const LEAST_SIZE: f64 = 1e-50;
/// Within these moduli of `n`, the formula's products stay in range.
const INDICES: std::ops::Range<f64> = 1e-6..1e6;
/// The formula's two terms cancel by `|n² − 1|·max(1, x)`. Under this, more than two digits go.
const WEAKEST_CONTRAST: f64 = 1e-2;
/// Beside the imaginary axis of `n` the flux cancels by `|Re n/Im n|`: under this, by three digits.
const LEAST_METAL_LOSS: f64 = 1e-3;
/// Terms under `exp(−35)`, or three ulp, are left out.
const LOG_PRECISION: f64 = 35.0;

/// The ways to solve a sphere, in the order in which they are run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Route {
    /// The general path, which may refuse it. These come first, so that a refusal is quick.
    Extreme,
    /// The general path, which keeps the digits of a faint contrast or loss.
    Faint,
    /// The formula, for a complex `n`.
    Complex,
    /// The formula, on real tables.
    Real,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sphere {
    /// Its place in the caller's list.
    pub(super) index: usize,
    pub(super) n: Complex64,
    pub(super) x: f64,
    pub(super) route: Route,
    /// The highest order that the formula needs.
    pub(super) orders: u32,
}

impl Sphere {
    #[inline]
    pub(super) fn new(index: usize, n: Complex64, x: f64) -> Result<Self, MieError> {
        check(n, x).map_err(|cause| MieError::new(index, cause))?;
        let route = route(n, x);
        let orders = if route >= Route::Complex { orders(n, x) } else { 0 };
        Ok(Self { index, n, x, route, orders })
    }
}

fn check(n: Complex64, x: f64) -> Result<(), Error> {
    if !n.is_finite() || n == Complex64::ZERO {
        return Err(Error::invalid(Place::Value(0), "n must be finite and not zero"));
    }
    let message = if x > limits::SIZE {
        format!("the limit on x is {:e}. Are radius and wavelength in the same unit?", limits::SIZE)
    } else if x >= LEAST_SIZE {
        return Ok(());
    } else if x > 0.0 {
        format!("the least x is {LEAST_SIZE:e}")
    } else {
        "x must be a positive number".into()
    };
    Err(Error::invalid(Place::Wavenumber, message))
}

fn route(n: Complex64, x: f64) -> Route {
    let contrast = ((n - 1.0) * (n + 1.0)).l1_norm();
    // In a small sphere, what cancels is itself smaller than the dipole by x².
    let share = x.min(1.0).powi(2);
    let is_faintly_lossy_metal = n.re != 0.0 && n.re.abs() < LEAST_METAL_LOSS * share * n.im.abs();
    if !INDICES.contains(&n.l1_norm()) {
        Route::Extreme
    } else if contrast * x.max(1.0) < WEAKEST_CONTRAST * share || is_faintly_lossy_metal {
        Route::Faint
    } else if n.im == 0.0 {
        Route::Real
    } else {
        Route::Complex
    }
}

/// The order past which no term shows in a double, even on a resonance.
fn orders(n: Complex64, x: f64) -> u32 {
    let cube_root = rough_cube_root(x);
    // From the order whose |J/Y| at x is exp(−decay): Debye's exponent, inverted to second order.
    let decayed_by = |decay: f64| {
        let airy_widths = 0.5 * rough_cube_root((1.5 * decay).powi(2));
        let order =
            x + airy_widths * cube_root + airy_widths * airy_widths / (30.0 * cube_root.max(1.0));
        // The first l left out has the order l + 3/2. A small sphere's dipole has itself decayed.
        order - 1.5 * x.min(1.0)
    };
    let off_resonance = decayed_by(LOG_PRECISION);

    // A dielectric traps the orders under nx, and a metal may bind a plasmon of any order.
    let eps = n * n;
    let trapped = if eps.re < 0.0 { f64::INFINITY } else { n.re.abs() * x };
    if trapped <= off_resonance {
        return off_resonance as u32 + 1;
    }
    // On resonance a term absorbs 1/loss² times as much. Gain can cancel any damping.
    let loss = (eps.im / eps.l1_norm()).max(f64::EPSILON);
    decayed_by(LOG_PRECISION - 2.0 * loss.ln()).min(trapped) as u32 + 1
}

/// At most 0.4% too large, which is plenty for a count, and several times as fast as `cbrt`.
fn rough_cube_root(x: f64) -> f64 {
    // A double's bits are nearly linear in its logarithm: go a third of the way from 1 to x.
    let guess = f64::from_bits(x.to_bits() / 3 + 1f64.to_bits() / 3 * 2);
    // One step of Newton's method for y³ = x, which always lands above the root.
    (2.0 * guess + x / (guess * guess)) * (1.0 / 3.0)
}
