//! The backend trait, and the symmetries that carry its values to every order and argument.

use crate::{BesselError, Scaled};
use num_complex::Complex64;

/// Past this size, neighbouring doubles are a good part of a wavelength apart.
pub(crate) const LARGEST_ARGUMENT: f64 = 1e15;

/// J and H of one order and argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    /// The Bessel function of the first kind.
    pub j: Scaled,
    /// The Hankel function of the first kind, J + iY.
    pub h: Scaled,
}

impl Pair {
    /// On the real axis J is real and is Re H, however small it is beside Im H.
    #[inline]
    pub(crate) fn on_axis(self, is_real: bool) -> Self {
        let Self { j, h } = self;
        if is_real { Self { j: j.real_part(), h: h.with_re_of(j) } } else { self }
    }
}

/// A source of Bessel values. Single values are enough: tables follow from them by recurrence.
pub trait Backend: Send + Sync {
    /// The name that reports and errors use.
    fn name(&self) -> &str;

    /// J and H at a finite `z` other than zero, with `z.re >= 0` and `z.im >= 0`.
    ///
    /// Return [`BesselError::declined`] for a value that is out of reach.
    fn pair(&self, order: u32, z: Complex64) -> Result<Pair, BesselError>;

    /// J and H of order `l + 1/2`, which spheres need, for the same `z` as [`pair`](Self::pair).
    ///
    /// The default declines them all, as [`BesselError::declined_half_integer`] does for one.
    fn half_integer_pair(&self, l: u32, z: Complex64) -> Result<Pair, BesselError> {
        Err(BesselError::declined_half_integer(self.name(), l, z, "it has no half-integer orders"))
    }

    /// The typical error, relative to the envelope, for orders and `|z|` up to `reach`.
    ///
    /// It enters a solution's error estimate. The default suits a library that rounds the phase.
    fn accuracy(&self, reach: f64) -> f64 {
        f64::EPSILON * (20.0 + 4.0 * reach)
    }

    /// Whether tables may start from the native expansions, several nodes at a time.
    #[doc(hidden)]
    fn is_native(&self) -> bool {
        false
    }
}

/// J and H of any integer order, anywhere in the plane.
///
/// H has its cut along the negative real axis, and takes its value there from above. It is an
/// error if `z` is zero (H is infinite there), not finite or larger than 1e15, or if the order is
/// beyond ±4,294,967,295.
pub fn bessel(backend: &dyn Backend, order: i64, z: Complex64) -> Result<Pair, BesselError> {
    any_order(backend, order as f64, z)
}

/// J and H of order `l + 1/2`, for any integer `l`, anywhere in the plane.
///
/// Times √(π/2z) they are the spherical functions j_l and h_l. Both have their cut along the
/// negative real axis, and take their values there from above. The limits are those of [`bessel`].
///
/// ```
/// use radscat_special::{Native, bessel_half_integer};
///
/// // J of order 1/2 is √(2/πz) sin z.
/// let z = std::f64::consts::FRAC_PI_2;
/// let j = bessel_half_integer(&Native, 0, z.into())?.j.to_complex();
/// assert!((j.re - 1.0 / z).abs() < 1e-15);
/// # Ok::<(), radscat_special::BesselError>(())
/// ```
pub fn bessel_half_integer(
    backend: &dyn Backend,
    l: i64,
    z: Complex64,
) -> Result<Pair, BesselError> {
    any_order(backend, l as f64 + 0.5, z)
}

/// J and H of a whole or half-integer order ν, from those of |ν| in the first quadrant.
fn any_order(backend: &dyn Backend, order: f64, z: Complex64) -> Result<Pair, BesselError> {
    if order.abs() >= f64::from(u32::MAX) + 1.0 {
        return Err(BesselError::out_of_range(order, z, "the limit on the order is 4294967295"));
    }
    check_argument(order, z)?;
    let Pair { mut j, mut h } =
        checked_pair(backend, order.abs(), Complex64::new(z.re.abs(), z.im.abs()))?;
    // exp(iπ|ν|) is this many factors of i.
    let turns = (2.0 * order.abs()) as i64;
    if z.re < 0.0 {
        // DLMF 10.11.1, 10.11.5 and 10.11.9, from z to -conj(z).
        j = j.conj().times_power_of_i(turns);
        h = h.conj().times_power_of_i(2 - turns);
    }
    if z.im < 0.0 {
        // H1(conj z) = conj H2(z), and H2 = 2J - H1.
        h = j.scale_parts(2.0, 2.0).minus(h).conj();
        j = j.conj();
    }
    if order < 0.0 {
        // DLMF 10.4.1, 10.4.6 and 10.2.3: a half-integer order trades J for iY = H - J.
        j = if turns % 2 == 0 { j } else { h.minus(j) }.times_power_of_i(turns);
        h = h.times_power_of_i(turns);
    }
    Ok(Pair { j, h })
}

pub(crate) fn check_argument(order: f64, z: Complex64) -> Result<(), BesselError> {
    let reason = if !z.is_finite() {
        "z is not finite"
    } else if z.re == 0.0 && z.im == 0.0 {
        "H is infinite at zero"
    } else if z.re.abs().max(z.im.abs()) > LARGEST_ARGUMENT {
        "the limit on z is 1e15"
    } else {
        return Ok(());
    };
    Err(BesselError::out_of_range(order, z, reason))
}

/// A backend's pair, finite, and with J and Re H as they must be on the real axis.
pub(crate) fn checked_pair(
    backend: &dyn Backend,
    order: f64,
    z: Complex64,
) -> Result<Pair, BesselError> {
    let whole = order as u32;
    let Pair { j, h } = match order > f64::from(whole) {
        true => backend.half_integer_pair(whole, z)?,
        false => backend.pair(whole, z)?,
    };
    if !(j.is_finite() && h.is_finite()) {
        return Err(BesselError::declined_at(backend.name(), order, z, "its value is not finite"));
    }
    Ok(Pair { j, h }.on_axis(z.im == 0.0))
}
