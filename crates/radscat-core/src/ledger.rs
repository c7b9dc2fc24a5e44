//! The ledger of a solution's errors.
//!
//! An error `δa` in the amplitudes `a` changes T by `W(a, δa)/(W(J, H)·A²)`, where `W` is the
//! Wronskian and `A` the incident amplitude. `W(a, δa)` is the same at every later radius, so the
//! ledger only has to add it up and follow the changes of scale. Resonances need no special case:
//! they make `A` small.

use crate::tuning::NOISE_SPREAD;
use radscat_simd::Lanes;

/// Errors that an interval makes, relative to the norm of the amplitudes at one of its edges.
#[derive(Clone, Copy)]
pub(crate) struct Errors<V> {
    /// Rounding that is independent from one interval to the next.
    pub(crate) noise: V,
    /// Errors in the medium itself, which add up.
    pub(crate) bias: V,
    /// What more nodes or more terms would remove.
    pub(crate) truncation: V,
}

/// The errors so far, each as a Wronskian, in the units of the stored amplitudes.
#[derive(Clone, Copy)]
pub(crate) struct Ledger<V> {
    noise_squared: V,
    bias: V,
    truncation: V,
    /// The error of starting a mode deep inside its barrier and not at the centre.
    start: V,
    /// The largest relative error that the solution has had, which bounds that of its field.
    pub(crate) field_error: V,
}

impl<V: Lanes> Ledger<V> {
    /// The ledger of a solution that begins with the error `start`.
    #[inline(always)]
    pub(crate) fn new(start: V) -> Self {
        let zero = start.splat(0.0);
        Self { noise_squared: zero, bias: zero, truncation: zero, start, field_error: zero }
    }

    /// Every entry, for changing some lanes of all.
    #[inline(always)]
    pub(crate) fn entries(&mut self) -> [&mut V; 5] {
        let Self { noise_squared, bias, truncation, start, field_error } = self;
        [noise_squared, bias, truncation, start, field_error]
    }

    /// Follows a change of units that multiplies every Wronskian by `factor`.
    #[inline(always)]
    pub(crate) fn rescale(&mut self, factor: V) {
        self.noise_squared = self.noise_squared * factor * factor;
        self.bias = self.bias * factor;
        self.truncation = self.truncation * factor;
        self.start = self.start * factor;
    }

    #[inline(always)]
    pub(crate) fn add_noise(&mut self, noise: V) {
        self.noise_squared = noise.mul_add(noise, self.noise_squared);
    }

    /// Books an interval's errors at an edge where the amplitudes have this `norm`.
    #[inline(always)]
    pub(crate) fn add(&mut self, errors: &Errors<V>, norm: V) {
        self.add_noise(errors.noise * norm);
        self.bias = errors.bias.mul_add(norm, self.bias);
        self.truncation = errors.truncation.mul_add(norm, self.truncation);
    }

    /// Records the relative error of the solution at a radius where it has this `norm`.
    #[inline(always)]
    pub(crate) fn record_field_error(&mut self, norm: V) {
        // A mode that has not started has no norm, and no error.
        let norm = norm.max(norm.splat(f64::MIN_POSITIVE));
        self.field_error = self.field_error.max((self.rounding() + self.truncation) / norm);
    }

    /// The rounding of the arithmetic alone.
    #[inline(always)]
    pub(crate) fn noise(&self) -> V {
        self.noise_squared.sqrt() * self.bias.splat(NOISE_SPREAD)
    }

    /// The part that no tolerance removes.
    #[inline(always)]
    pub(crate) fn rounding(&self) -> V {
        self.noise_squared.sqrt().mul_add(self.bias.splat(NOISE_SPREAD), self.bias)
    }

    /// The part that a tighter tolerance removes.
    #[inline(always)]
    pub(crate) fn discretization(&self) -> V {
        self.truncation + self.start
    }
}
