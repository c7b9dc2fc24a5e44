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
    let degree = u32::try_from(order.unsigned_abs())
        .map_err(|_| BesselError::out_of_range(order, z, "the limit on the order is 4294967295"))?;
    check_argument(order, z)?;
    let Pair { mut j, mut h } =
        checked_pair(backend, degree, Complex64::new(z.re.abs(), z.im.abs()))?;
    let parity = if degree % 2 == 0 { 1.0 } else { -1.0 };
    if z.re < 0.0 {
        // DLMF 10.11.1, 10.11.5 and 10.11.9, from z to -conj(z).
        (j, h) = (j.scale_parts(parity, -parity), h.scale_parts(-parity, parity));
    }
    if z.im < 0.0 {
        // H1(conj z) = conj H2(z), and H2 = 2J - H1.
        (j, h) =
            (j.scale_parts(1.0, -1.0), j.scale_parts(2.0, -2.0).plus(h.scale_parts(-1.0, 1.0)));
    }
    if order < 0 {
        (j, h) = (j.scale_parts(parity, parity), h.scale_parts(parity, parity));
    }
    Ok(Pair { j, h })
}

pub(crate) fn check_argument(order: i64, z: Complex64) -> Result<(), BesselError> {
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
    order: u32,
    z: Complex64,
) -> Result<Pair, BesselError> {
    let Pair { j, h } = backend.pair(order, z)?;
    if !(j.is_finite() && h.is_finite()) {
        return Err(BesselError::declined(backend.name(), order, z, "its value is not finite"));
    }
    Ok(Pair { j, h }.on_axis(z.im == 0.0))
}
