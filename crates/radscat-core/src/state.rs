//! One vector of modes, at the radius that a pass has reached.

use crate::ledger::{Errors, Ledger};
use crate::transfer::{Amplitudes, Transfer};
use radscat_simd::{Lanes, Number};

#[derive(Clone, Copy)]
pub(crate) struct State<V, N> {
    pub(crate) amplitudes: Amplitudes<V, N>,
    pub(crate) ledger: Ledger<V>,
    /// The outward flux `Im(y w̄)`, in the units of the stored amplitudes. It is summed interval by
    /// interval, since weak loss is below the rounding of the amplitudes themselves.
    pub(crate) flux: V,
}

impl<V: Lanes, N: Number<V>> State<V, N> {
    /// Modes that start from `amplitudes`, which are wrong by the Wronskian `error`.
    #[inline(always)]
    pub(crate) fn new(amplitudes: [N; 2], balance: V, error: V) -> Self {
        Self {
            amplitudes: Amplitudes::new([amplitudes], balance),
            ledger: Ledger::new(error),
            flux: balance.splat(0.0),
        }
    }

    /// Takes from `other` the lanes in which `is_taken` is positive.
    #[inline(always)]
    pub(crate) fn take_lanes(&mut self, mut other: Self, is_taken: V) {
        let zero = is_taken.splat(0.0);
        let (own, new) = (&mut self.amplitudes, &other.amplitudes);
        for (own, new) in own.columns[0].iter_mut().zip(new.columns[0]) {
            let re = zero.if_less(is_taken, new.re(), own.re());
            let im = zero.if_less(is_taken, new.im(), own.im());
            *own = N::new(re, im);
        }
        own.exponent = zero.if_less(is_taken, new.exponent, own.exponent);
        own.balance_out = zero.if_less(is_taken, new.balance_out, own.balance_out);
        self.flux = zero.if_less(is_taken, other.flux, self.flux);
        for (own, new) in self.ledger.entries().into_iter().zip(other.ledger.entries()) {
            *own = zero.if_less(is_taken, *new, *own);
        }
    }

    /// Stores the same solution at another balance, with amplitudes near 1.
    #[inline(always)]
    pub(crate) fn rebalance(&mut self, balance: V) {
        let before = self.amplitudes.exponent;
        self.amplitudes = self.amplitudes.rebalanced(balance);
        let gained = before - self.amplitudes.exponent;
        let factor = (gained + gained).exp2();
        self.ledger.rescale(factor);
        if N::COMPLEX {
            self.flux = self.flux * factor;
        }
    }

    /// Merges with a matrix whose entries have the relative error `accuracy`. The amplitudes must
    /// have the balance of its input.
    #[inline(always)]
    pub(crate) fn merge_balanced(&mut self, next: &Transfer<V, N>, accuracy: f64) {
        // 1. The size of each sum's terms, which sets its rounding.
        let [a, b] = self.amplitudes.columns[0];
        let [left, right] = next.columns;
        let first = left[0].size().mul_add(a.size(), right[0].size() * b.size());
        let second = left[1].size().mul_add(a.size(), right[1].size() * b.size());

        // 2. The product, which multiplies every Wronskian by the determinant.
        self.amplitudes = self.amplitudes.merge_balanced(next);
        if next.determinant != 1.0.into() {
            self.ledger.rescale(first.splat(next.determinant.norm_sqr().sqrt()));
        }

        // 3. W(a, δa) entry by entry, so that a small amplitude keeps its relative accuracy.
        let [a, b] = self.amplitudes.columns[0];
        let wronskian = a.size().mul_add(second, b.size() * first);
        self.ledger.add_noise(wronskian * first.splat(accuracy));
    }

    /// Books an interval's errors at one of its edges.
    #[inline(always)]
    pub(crate) fn book(&mut self, errors: &Errors<V>) {
        self.ledger.add(errors, self.amplitudes.norm());
    }
}
