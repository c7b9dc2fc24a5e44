//! The Mie series of one sphere, summed a segment of orders at a time.

use super::formula::Formula;
use super::sphere::Sphere;
use super::sums::{Mie, Sums};
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes, MAX_LANES, Number};
use radscat_special::{Backend, Native, Node, Row, Table};
use std::f64::consts::FRAC_2_PI;
use std::ops::Range;

/// What a table's recurrence adds to the error of its seeds, in ulp for the root of its steps.
const WALK_NOISE: f64 = 0.25;
/// The share of a value's error that reaches `N` and `M`, whose bounds add up their terms' worst.
const SHARE_OF_BOUND: f64 = 0.25;

/// One sphere's series, as far as it has been summed.
pub(super) struct Series {
    formula: Formula,
    orders: u32,
    /// The parts of the last `a` and `b`.
    last: [f64; 4],
    sums: Sums,
}

/// Adds some orders to the series of a group of spheres, whose rows the tables hold.
pub(super) struct Segment<'a> {
    pub(super) group: &'a mut [Series],
    pub(super) orders: Range<u32>,
    pub(super) inner: &'a Table,
    pub(super) outer: &'a Table,
    pub(super) first_outer_row: usize,
    /// Room for the parts of `a` and `b`.
    pub(super) coefficients: &'a mut Vec<f64>,
}

/// The real and imaginary parts of `a` and of `b`, from the order before a segment's first.
type Parts<'a> = [&'a mut [f64]; 4];

/// One sphere's share of a segment.
struct Terms<'a> {
    orders: Range<u32>,
    /// Of `nx` and of `x`.
    rows: [Row<'a>; 2],
    /// What the recurrence has added to the relative error of those.
    walk_error: f64,
    parts: Parts<'a>,
}

impl Kernel for Segment<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Self { group, orders, inner, outer, first_outer_row, coefficients } = self;
        let stride = 1 + orders.len() + MAX_LANES;
        coefficients.resize(coefficients.len().max(4 * stride * (group.len() + 1)), 0.0);
        let (weights, coefficients) = coefficients.split_at_mut(4 * stride);
        let mut weights = parts_of(weights, 0, stride);
        cross_weights(zero, &orders, &mut weights);
        let walk_error = WALK_NOISE * f64::EPSILON * (orders.len() as f64).sqrt();
        let is_scaled = inner.is_scaled() || outer.is_scaled();
        for (index, series) in group.iter_mut().enumerate() {
            let terms = Terms {
                orders: series.share_of(&orders),
                rows: [inner.row(index), outer.row(first_outer_row + index)],
                walk_error,
                parts: parts_of(coefficients, index, stride),
            };
            match (inner.is_real(), is_scaled) {
                (true, false) => series.add_terms::<V, V, false>(zero, terms),
                (true, true) => series.add_terms::<V, V, true>(zero, terms),
                (false, false) => series.add_terms::<V, ComplexLanes<V>, false>(zero, terms),
                (false, true) => series.add_terms::<V, ComplexLanes<V>, true>(zero, terms),
            }
        }
        // In a pass of their own, since a load across two fresh stores would stall.
        for (index, series) in group.iter_mut().enumerate() {
            let parts = parts_of(coefficients, index, stride);
            series.add_cross_terms(zero, series.share_of(&orders), parts, &weights);
        }
    }
}

impl Series {
    pub(super) fn new(sphere: &Sphere) -> Self {
        let formula = Formula::new(sphere.n, sphere.x, sphere.orders);
        Self { formula, orders: sphere.orders, last: [0.0; 4], sums: Sums::default() }
    }

    pub(super) fn inner_node(&self) -> Node {
        self.formula.argument
    }

    pub(super) fn outer_node(&self) -> Node {
        Node { z: self.formula.x.into(), residual: Complex64::ZERO }
    }

    pub(super) fn efficiencies(&self) -> Mie {
        self.sums.efficiencies(self.formula.x, self.formula.unit)
    }

    #[inline(always)]
    fn share_of(&self, orders: &Range<u32>) -> Range<u32> {
        orders.start..orders.end.min(self.orders + 1)
    }

    /// Adds the sums in which each coefficient stands alone, and leaves `a` and `b` in `parts`.
    #[inline(always)]
    fn add_terms<V: Lanes, N: Number<V>, const SCALED: bool>(&mut self, zero: V, terms: Terms) {
        let Terms { orders, rows, walk_error, mut parts } = terms;
        let one = zero.splat(1.0);
        let end = zero.splat(orders.end.into());
        let mut order = lowest_orders(zero, &orders);
        let [mut scattered, mut absorbed] = [zero; 2];
        let [mut scattered_error, mut absorbed_error, mut backward_error] = [zero; 3];
        for at in (0..orders.len()).step_by(V::LEN) {
            // 1. The coefficients.
            let is_wanted = order.if_less(end, one, zero);
            let [a, b] = self.formula.coefficients::<V, N, SCALED>(&rows, at, order, is_wanted);
            for (part, values) in
                parts.iter_mut().zip([a.value.re, a.value.im, b.value.re, b.value.im])
            {
                values.store(&mut part[1 + at..]);
            }

            // 2. Their terms, and the errors of those.
            let weight = order + order + one;
            scattered = weight.mul_add(a.value.norm_sqr() + b.value.norm_sqr(), scattered);
            let of_squares = a.error.mul_add(a.value.size(), b.error * b.value.size());
            scattered_error = weight.mul_add(of_squares, scattered_error);
            let of_difference = weight * (a.error + b.error);
            backward_error = of_difference.mul_add(of_difference, backward_error);
            if N::COMPLEX {
                absorbed = weight.mul_add(a.absorbed + b.absorbed, absorbed);
                absorbed_error =
                    weight.mul_add(a.absorbed_error + b.absorbed_error, absorbed_error);
            }
            order = order + zero.splat(V::LEN as f64);
        }

        // 3. Those errors were for a relative error of 1 in each Bessel value.
        let reach = self.formula.argument.z.l1_norm().max(self.formula.x);
        let error = SHARE_OF_BOUND * (Native.accuracy(reach) + walk_error);
        self.sums.scattered += scattered.sum();
        self.sums.scattered_error += 2.0 * error * scattered_error.sum();
        self.sums.backward_error_squared += error * error * backward_error.sum();
        if self.formula.loss_sign != 0.0 {
            self.sums.absorbed += FRAC_2_PI * self.formula.loss_sign * absorbed.sum();
            self.sums.absorbed_error += FRAC_2_PI * error * absorbed_error.sum();
        }
    }

    /// Adds the sums that mix coefficients: those of the backscattering and the asymmetry.
    #[inline(always)]
    fn add_cross_terms<V: Lanes>(
        &mut self,
        zero: V,
        orders: Range<u32>,
        mut parts: Parts,
        weights: &Parts,
    ) {
        for (part, last) in parts.iter_mut().zip(&mut self.last) {
            part[0] = *last;
            *last = part[orders.len()];
        }
        let mut backward = ComplexLanes::real(zero);
        let mut forward = zero;
        for at in (0..orders.len()).step_by(V::LEN) {
            let [a_before, b_before] = load(zero, &parts, at);
            let [a, b] = load(zero, &parts, at + 1);
            let neighbours = overlap(a_before, a) + overlap(b_before, b);
            backward = (a - b).scale_plus(zero.load(&weights[0][at..]), backward);
            let of_families = zero.load(&weights[2][at..]) * overlap(a, b);
            forward = forward + zero.load(&weights[1][at..]).mul_add(neighbours, of_families);
        }
        self.sums.backward += Complex64::new(backward.re.sum(), backward.im.sum());
        self.sums.forward += forward.sum();
    }
}

/// `(2l + 1)(−1)^l` of the backscattering. Then those of the asymmetry: `(l² − 1)/l` for
/// neighbouring orders, and `(2l + 1)/l(l + 1)` for the two families.
#[inline(always)]
fn cross_weights<V: Lanes>(zero: V, orders: &Range<u32>, weights: &mut Parts) {
    let one = zero.splat(1.0);
    let mut order = lowest_orders(zero, orders);
    for at in (0..orders.len()).step_by(V::LEN) {
        let weight = order + order + one;
        let half = order * zero.splat(0.5);
        let parity = (half - half.round()).abs().mul_add(zero.splat(-4.0), one);
        let next = order + one;
        let inverse = one / (order * next);
        (weight * parity).store(&mut weights[0][at..]);
        next.mul_add(-inverse, order).store(&mut weights[1][at..]);
        (weight * inverse).store(&mut weights[2][at..]);
        order = order + zero.splat(V::LEN as f64);
    }
}

#[inline(always)]
fn parts_of(coefficients: &mut [f64], sphere: usize, stride: usize) -> Parts<'_> {
    let (a, b) = coefficients[4 * stride * sphere..][..4 * stride].split_at_mut(2 * stride);
    let (a_re, a_im) = a.split_at_mut(stride);
    let (b_re, b_im) = b.split_at_mut(stride);
    [a_re, a_im, b_re, b_im]
}

#[inline(always)]
fn lowest_orders<V: Lanes>(token: V, orders: &Range<u32>) -> V {
    token.generate(|lane| lane as f64) + token.splat(orders.start.into())
}

/// A vector of `a` and one of `b`.
#[inline(always)]
fn load<V: Lanes>(token: V, parts: &Parts, at: usize) -> [ComplexLanes<V>; 2] {
    [
        ComplexLanes { re: token.load(&parts[0][at..]), im: token.load(&parts[1][at..]) },
        ComplexLanes { re: token.load(&parts[2][at..]), im: token.load(&parts[3][at..]) },
    ]
}

/// `Re(a b̄)`.
#[inline(always)]
fn overlap<V: Lanes>(a: ComplexLanes<V>, b: ComplexLanes<V>) -> V {
    a.re.mul_add(b.re, a.im * b.im)
}
