//! The solution on the disc merged so far, with a ledger of its errors.
//!
//! An error `δy` in the amplitudes `y` changes T by `W(y, δy)/(W(J, H)·A²)`, where `W` is the
//! Wronskian and `A` the incident amplitude. `W(y, δy)` is the same at every later radius, so the
//! ledger only has to add it up and follow the changes of scale. Resonances need no special case:
//! they make `A` small.

use crate::scattering::{Amplitudes, Scattering};
use radscat_simd::{Lanes, Number};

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

#[derive(Clone, Copy)]
pub(crate) struct Disc<V, N> {
    pub(crate) amplitudes: Amplitudes<V, N>,
    noise_squared: V,
    bias: V,
    truncation: V,
    /// The error of starting a mode deep inside its barrier and not at the centre.
    start: V,
    /// The largest relative error of the solution so far, which bounds that of the field.
    pub(crate) doubt: V,
}

impl<V: Lanes, N: Number<V>> Disc<V, N> {
    #[inline(always)]
    pub(crate) fn new(amplitudes: [N; 2], tilt: V, start: V) -> Self {
        let zero = tilt.splat(0.0);
        let amplitudes = Amplitudes::new([amplitudes], tilt);
        Self { amplitudes, noise_squared: zero, bias: zero, truncation: zero, start, doubt: zero }
    }

    /// Takes from `born` the lanes whose `order` is in `orders`.
    #[inline(always)]
    pub(crate) fn replace(&mut self, born: &Self, order: V, orders: [f64; 2]) {
        let (low, high) = (order.splat(orders[0]), order.splat(orders[1]));
        let (own, new) = (&mut self.amplitudes, &born.amplitudes);
        for (old, new) in own.columns[0].iter_mut().zip(new.columns[0]) {
            *old = N::new(
                pick(order, low, high, old.re(), new.re()),
                pick(order, low, high, old.im(), new.im()),
            );
        }
        for (old, new) in [
            (&mut own.size, new.size),
            (&mut own.tilt_out, new.tilt_out),
            (&mut self.noise_squared, born.noise_squared),
            (&mut self.bias, born.bias),
            (&mut self.truncation, born.truncation),
            (&mut self.start, born.start),
            (&mut self.doubt, born.doubt),
        ] {
            *old = pick(order, low, high, *old, new);
        }
    }

    #[inline(always)]
    fn rescale(&mut self, factor: V) {
        self.noise_squared = self.noise_squared * factor * factor;
        (self.bias, self.truncation) = (self.bias * factor, self.truncation * factor);
        self.start = self.start * factor;
    }

    #[inline(always)]
    pub(crate) fn retilt(&mut self, tilt: V) {
        let before = self.amplitudes.size;
        self.amplitudes = self.amplitudes.retilted(tilt);
        let shrunk = before - self.amplitudes.size;
        self.rescale((shrunk + shrunk).exp2());
    }

    /// Merges with a matrix whose entries have the relative error `accuracy`, after [`Self::retilt`].
    #[inline(always)]
    pub(crate) fn merge_aligned(&mut self, next: &Scattering<V, N>, accuracy: f64) {
        let ([a, b], [left, right]) = (self.amplitudes.columns[0], next.columns);
        let (a, b) = (a.size(), b.size());
        let first = left[0].size().mul_add(a, right[0].size() * b);
        let second = left[1].size().mul_add(a, right[1].size() * b);
        self.amplitudes = self.amplitudes.merge_aligned(next);
        if next.determinant != 1.0.into() {
            self.rescale(a.splat(next.determinant.norm_sqr().sqrt()));
        }
        // Entry by entry, so that a small amplitude keeps its relative accuracy.
        let [a, b] = self.amplitudes.columns[0];
        let noise = a.size().mul_add(second, b.size() * first) * first.splat(accuracy);
        self.noise_squared = noise.mul_add(noise, self.noise_squared);
    }

    /// Books an interval's errors at one of its edges.
    #[inline(always)]
    pub(crate) fn charge(&mut self, errors: &Errors<V>) {
        let norm = self.amplitudes.norm();
        let noise = errors.noise * norm;
        self.noise_squared = noise.mul_add(noise, self.noise_squared);
        self.bias = errors.bias.mul_add(norm, self.bias);
        self.truncation = errors.truncation.mul_add(norm, self.truncation);
    }

    /// Records the relative error of the solution, given its `norm` at this point.
    #[inline(always)]
    pub(crate) fn note_doubt(&mut self, norm: V) {
        let doubt = (self.rounding() + self.truncation) / norm.max(norm.splat(1e-300));
        self.doubt = self.doubt.max(doubt);
    }

    /// The part of the ledger that no tolerance removes.
    #[inline(always)]
    pub(crate) fn rounding(&self) -> V {
        // The noise is a standard deviation, and the worst of many modes lies beyond it.
        self.noise_squared.sqrt().mul_add(self.bias.splat(2.0), self.bias)
    }

    /// The part of the ledger that a tighter tolerance removes.
    #[inline(always)]
    pub(crate) fn discretization(&self) -> V {
        self.truncation + self.start
    }
}

#[inline(always)]
fn pick<V: Lanes>(order: V, low: V, high: V, old: V, new: V) -> V {
    order.if_less(low, old, order.if_less(high, new, old))
}
