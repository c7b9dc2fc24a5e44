//! The recurrence in the order, in Reinsch's form.
//!
//! With c = 2m/z - 2, the difference d of neighbouring values steps by d += c y, y += d. Unlike the
//! three-term form, this does not amplify rounding at the turning point, where c is small.

use crate::Node;
use crate::wide::{Wide, WideComplex};
use radscat_simd::{ComplexLanes, Lanes, MAX_LANES, Number};

/// Values are rescaled before they reach 2^150.
const LARGEST_VALUE: f64 = 1e44;

/// One argument in each lane, in the first quadrant.
#[derive(Clone, Copy)]
pub(crate) struct Argument<V> {
    pub(crate) z: WideComplex<V>,
    pub(crate) inverse: WideComplex<V>,
    pub(crate) is_real: bool,
}

impl<V: Lanes> Argument<V> {
    /// Lanes past the last node repeat it.
    #[inline(always)]
    pub(crate) fn gather(token: V, nodes: &[Node], is_real: bool) -> Self {
        let mut parts = [[0.0; MAX_LANES]; 4];
        for lane in 0..V::LEN {
            let Node { z, residual } = nodes[lane.min(nodes.len() - 1)].in_first_quadrant();
            (parts[0][lane], parts[1][lane]) = (z.re, residual.re);
            (parts[2][lane], parts[3][lane]) = (z.im, residual.im);
        }
        let re = Wide::normalized(token.load(&parts[0]), token.load(&parts[1]));
        let im = Wide::normalized(token.load(&parts[2]), token.load(&parts[3]));
        Self::new(WideComplex { re, im }, is_real)
    }

    #[inline(always)]
    pub(crate) fn new(z: WideComplex<V>, is_real: bool) -> Self {
        let inverse = if is_real {
            WideComplex { re: Wide::exact(z.re.high.splat(1.0)) / z.re, im: z.im }
        } else {
            let (mantissa, exponent) = z.split();
            let (WideComplex { re, im }, shrink) = (mantissa.inverse(), (-exponent).exp2());
            WideComplex { re: re.shifted(shrink), im: im.shifted(shrink) }
        };
        Self { z, inverse, is_real }
    }

    #[inline(always)]
    pub(crate) fn token(&self) -> V {
        self.z.re.high
    }
}

/// A solution of the recurrence at one order, in units of `2^exponent`.
#[derive(Clone, Copy)]
pub(crate) struct Seed<V> {
    pub(crate) order: f64,
    pub(crate) value: ComplexLanes<V>,
    /// The value less the one that a walk would have met before it.
    pub(crate) difference: ComplexLanes<V>,
    pub(crate) exponent: V,
}

impl<V: Lanes> Seed<V> {
    /// Miller's start, which turns into a multiple of J on the way down.
    #[inline(always)]
    pub(crate) fn arbitrary(token: V, order: f64) -> Self {
        let one = ComplexLanes::real(token.splat(1.0));
        Self { order, value: one, difference: one, exponent: token.splat(0.0) }
    }
}

/// A solution on its way up or down the orders.
#[derive(Clone, Copy)]
pub(crate) struct Walk<V, N> {
    pub(crate) value: N,
    pub(crate) difference: N,
    order: V,
    direction: V,
    /// 2/z is `coarse + fine`, and `coarse` times an order is exact. So c is rounded once, at
    /// random; a rounded 2/z would act as an error in z.
    coarse: N,
    fine: N,
}

impl<V: Lanes, N: Number<V>> Walk<V, N> {
    /// A walk of H upwards, no further than `top`; on real lanes, of Y. Also gives its exponent.
    #[inline(always)]
    pub(crate) fn upwards(argument: &Argument<V>, seed: Seed<V>, top: f64) -> (Self, V) {
        let (value, difference) = (seed.value, seed.difference);
        let (value, difference) = if N::COMPLEX {
            (N::new(value.re, value.im), N::new(difference.re, difference.im))
        } else {
            (N::real(value.im), N::real(difference.im))
        };
        let mut walk = Self::new(argument, value, difference, seed.order, 1.0, top);
        // Moderate values need no exponent.
        let size = seed.exponent + seed.value.size().exponent();
        let exponent = size.abs().if_less(size.splat(140.0), size.splat(0.0), size);
        walk.shrink(exponent - seed.exponent);
        (walk, exponent)
    }

    /// A walk of a multiple of J downwards.
    #[inline(always)]
    pub(crate) fn downwards(argument: &Argument<V>, seed: Seed<V>) -> Self {
        let value = N::new(seed.value.re, seed.value.im);
        let difference = N::new(seed.difference.re, seed.difference.im);
        Self::new(argument, value, difference, seed.order, -1.0, seed.order)
    }

    #[inline(always)]
    fn new(
        at: &Argument<V>,
        value: N,
        difference: N,
        order: f64,
        direction: f64,
        top: f64,
    ) -> Self {
        let two = at.token().splat(2.0);
        let (re, im) = (at.inverse.re.shifted(two), at.inverse.im.shifted(two));
        let high = N::new(re.high, im.high);
        let rounder = high.size().mul_add(two.splat(top + 1.0), two).exponent().exp2();
        let rounder = N::new(rounder, rounder).scale(two.splat(12.0));
        let coarse = (high + rounder) - rounder;
        let fine = (high - coarse) + N::new(re.low, im.low);
        let (order, direction) = (two.splat(order), two.splat(direction));
        Self { value, difference, order, direction, coarse, fine }
    }

    #[inline(always)]
    pub(crate) fn step(&mut self) {
        let exact = self.coarse.scale_plus(self.order, N::real(self.order.splat(-2.0)));
        let c = self.fine.scale_plus(self.order, exact);
        self.difference = c.times_plus(self.value, self.difference);
        self.value = self.value + self.difference;
        self.order = self.order + self.direction;
    }

    /// Divides by `2^shift`.
    #[inline(always)]
    pub(crate) fn shrink(&mut self, shift: V) {
        let factor = (-shift).exp2();
        self.value = self.value.scale(factor);
        self.difference = self.difference.scale(factor);
    }

    /// False also if a lane has overflowed.
    #[inline(always)]
    pub(crate) fn in_range(value: N) -> bool {
        value.size().sum() < LARGEST_VALUE
    }

    /// If any lane has grown large, shrinks all that exceed one, and says by how much.
    #[inline(always)]
    pub(crate) fn keep_in_range(&mut self) -> Option<V> {
        if Self::in_range(self.value) {
            return None;
        }
        let size = self.value.size();
        let shift = size.exponent().max(size.splat(0.0));
        self.shrink(shift);
        Some(shift)
    }

    /// Takes `steps` steps, and returns the exponent that they took out of the value.
    #[inline(always)]
    pub(crate) fn advance(&mut self, steps: f64) -> V {
        let mut exponent = self.order.splat(0.0);
        for _ in 0..steps as u64 {
            self.step();
            if let Some(shift) = self.keep_in_range() {
                exponent = exponent + shift;
            }
        }
        exponent
    }

    /// Turns a multiple of J into J, in the inverse of the units of `hankel`, which is one order
    /// higher. The Wronskian is DLMF 10.5.2 and 10.5.5.
    #[inline(always)]
    pub(crate) fn normalize(&mut self, hankel: &Self, argument: &Argument<V>) {
        self.shrink((self.value.size() + self.difference.size()).exponent());
        let found =
            (self.difference - self.value) * hankel.difference - self.difference * hankel.value;
        let inverse = argument.inverse.high().scale(self.order.splat(std::f64::consts::FRAC_2_PI));
        let wanted = if N::COMPLEX { N::new(-inverse.im, inverse.re) } else { N::real(inverse.re) };
        let factor = wanted * found.inverse();
        self.value = self.value * factor;
        self.difference = self.difference * factor;
    }
}
