//! Real or complex functions at the nodes, folded by parity.

use super::crossing::Weights;
use radscat_cheb::{Folded, FoldedRow, Halves, MAX_NODES, Rule};
use radscat_simd::{Lanes, Number};
use std::marker::PhantomData;

/// A function at the nodes of the largest rule.
pub(crate) type Values<N> = [N; MAX_NODES];

/// The linear maps on such functions, with their scratch space.
pub(crate) struct Calculus<V, N> {
    rule: &'static Rule,
    input: Nodal<V, N, 1>,
    output: Nodal<V, N, 1>,
}

impl<V: Lanes, N: Number<V>> Calculus<V, N> {
    #[inline(always)]
    pub(crate) fn new(zero: V) -> Self {
        Self { rule: Rule::with(MAX_NODES), input: Nodal::new(zero), output: Nodal::new(zero) }
    }

    #[inline(always)]
    pub(crate) fn derivative(&mut self, values: &Values<N>) -> Values<N> {
        let mut slopes = *values;
        self.input.fold(0, values);
        self.input.map(&self.rule.derivative, &mut self.output);
        self.output.unfold(0, &mut slopes);
        slopes
    }

    /// Replaces a function by its integral from the inner edge.
    #[inline(always)]
    pub(super) fn integrate(&mut self, values: &mut Values<N>) {
        self.input.fold(0, values);
        let [at_inner_edge, _] = to_edges(self.input.reduce(&self.rule.integral_to_end)[0]);
        self.input.map(&self.rule.integral, &mut self.output);
        self.output.unfold(0, values);
        for value in values {
            *value = *value - at_inner_edge;
        }
    }

    /// The values at the inner and the outer edge.
    #[inline(always)]
    pub(crate) fn at_edges(&mut self, values: &Values<N>) -> [N; 2] {
        self.input.fold(0, values);
        let [[even, odd]] = self.input.reduce(&self.rule.value_at_end);
        [even - odd, even + odd]
    }

    /// The size of the last two Chebyshev coefficients.
    #[inline(always)]
    pub(crate) fn tail(&mut self, values: &Values<N>) -> V {
        self.input.fold(0, values);
        self.input.tail(&self.rule.tail)
    }
}

/// `W` functions. See [`Halves`] for the meaning of the two parts.
pub(super) struct Nodal<V, N, const W: usize> {
    re: Halves<V, W>,
    /// Absent for real numbers, so that they do not pay for filling it.
    im: Option<Halves<V, W>>,
    number: PhantomData<N>,
}

impl<V: Lanes, N: Number<V>, const W: usize> Nodal<V, N, W> {
    #[inline(always)]
    pub(super) fn new(zero: V) -> Self {
        let im = if N::COMPLEX { Some(Halves::filled(zero)) } else { None };
        Self { re: Halves::filled(zero), im, number: PhantomData }
    }

    /// The even and the odd part of function `w` at the positive node `i`.
    #[inline(always)]
    pub(super) fn get(&self, i: usize, w: usize) -> [N; 2] {
        let (even, odd) = (self.re.even[i][w], self.re.odd[i][w]);
        match &self.im {
            Some(im) if N::COMPLEX => [N::new(even, im.even[i][w]), N::new(odd, im.odd[i][w])],
            _ => [N::real(even), N::real(odd)],
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, i: usize, w: usize, [even, odd]: [N; 2]) {
        (self.re.even[i][w], self.re.odd[i][w]) = (even.re(), odd.re());
        if N::COMPLEX
            && let Some(im) = &mut self.im
        {
            (im.even[i][w], im.odd[i][w]) = (even.im(), odd.im());
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, i: usize, w: usize, [even, odd]: [N; 2]) {
        let old = self.get(i, w);
        self.set(i, w, [old[0] + even, old[1] + odd]);
    }

    /// Sets function `w` from its values at all the nodes.
    #[inline(always)]
    pub(super) fn fold(&mut self, w: usize, values: &[N]) {
        let half = values.len() / 2;
        for i in 0..half {
            self.set(i, w, folded(values[half + i], values[half - 1 - i]));
        }
    }

    /// The values at all the nodes of function `w`, an integral or a derivative.
    #[inline(always)]
    pub(super) fn unfold(&self, w: usize, values: &mut [N]) {
        let half = values.len() / 2;
        for i in 0..half {
            let [even, odd] = self.get(i, w);
            (values[half + i], values[half - 1 - i]) = (odd + even, odd - even);
        }
    }

    #[inline(always)]
    pub(super) fn map(&self, map: &Folded, output: &mut Self) {
        apply(map, &self.re, &mut output.re);
        if N::COMPLEX
            && let (Some(input), Some(output)) = (&self.im, &mut output.im)
        {
            apply(map, input, output);
        }
    }

    /// A functional of the even part, and of the odd part, of each function.
    #[inline(always)]
    pub(super) fn reduce(&self, row: &FoldedRow) -> [[N; 2]; W] {
        let re = row.apply(&self.re);
        let im = match &self.im {
            Some(im) if N::COMPLEX => row.apply(im),
            _ => re,
        };
        let mut parts = [[N::real(re[0][0]); 2]; W];
        for (w, parts) in parts.iter_mut().enumerate() {
            *parts = [N::new(re[0][w], im[0][w]), N::new(re[1][w], im[1][w])];
        }
        parts
    }

    /// The largest Chebyshev tail of the functions.
    #[inline(always)]
    pub(super) fn tail(&self, row: &FoldedRow) -> V {
        let mut tail = self.re.even[0][0].splat(0.0);
        for [even, odd] in self.reduce(row) {
            tail = tail.max(even.size() + odd.size());
        }
        tail
    }
}

/// One copy of the product for each width, and not one for each caller.
#[inline(never)]
fn apply<V: Lanes, const W: usize>(map: &Folded, input: &Halves<V, W>, output: &mut Halves<V, W>) {
    input.even[0][0].vectorize(
        #[inline(always)]
        || map.apply(input, output),
    );
}

/// The two parts of a function with the values `right` at `x` and `left` at `−x`.
#[inline(always)]
pub(super) fn folded<V: Lanes, N: Number<V>>(right: N, left: N) -> [N; 2] {
    [right + left, right - left]
}

/// The two parts of a folded function times an integral.
#[inline(always)]
pub(super) fn times<V: Lanes, N: Number<V>>(
    [sum, difference]: [N; 2],
    [even, odd]: [N; 2],
) -> [N; 2] {
    [sum.times_plus(odd, difference * even), difference.times_plus(odd, sum * even)]
}

/// The integrals from the middle to the inner and to the outer edge.
#[inline(always)]
pub(super) fn to_edges<V: Lanes, N: Number<V>>([even, odd]: [N; 2]) -> [N; 2] {
    [odd - even, odd + even]
}

#[inline(always)]
pub(super) fn interpolate<V: Lanes, N: Number<V>>(
    values: &[N; MAX_NODES],
    len: usize,
    weights: &Weights,
) -> N {
    let zero = values[0].re().splat(0.0);
    let mut sums = [N::real(zero); 3];
    for (values, weights) in values[..len].as_chunks::<3>().0.iter().zip(weights.as_chunks::<3>().0)
    {
        for i in 0..3 {
            sums[i] = values[i].scale_plus(zero.splat(weights[i]), sums[i]);
        }
    }
    sums[0] + sums[1] + sums[2]
}
