//! Series `Σ c_l (2l + 1) P_l(cos θ)`: a sphere's dependence on the angle.
//!
//! `cos θ` cannot place an angle near the axis, so the recurrence (DLMF 18.9.1) runs on differences,
//! in Reinsch's form. With `t = 1 − cos θ` and `D_l = P_l − P_{l−1}`,
//!
//! ```text
//! (l + 1) D_{l+1} = l D_l − (2l + 1) t P_l.
//! ```
//!
//! Past 90° it runs on the supplement, since `P_l(−x) = (−1)^l P_l(x)`.

use super::split::SplitComplex;
use crate::angle::Angle;
use num_complex::Complex64;
use radscat_simd::{Kernel, Lanes, MAX_LANES};

/// Vectors of angles that are summed at once, to hide the latency of the recurrence.
const VECTORS_AT_ONCE: usize = 2;
/// Columns that share one run of the recurrence: a sphere's S1 and S2.
const COLUMNS_AT_ONCE: usize = 2;

pub(crate) struct Legendre {
    /// `l/(l + 1)` and `(2l + 1)/(l + 1)` for each order.
    steps: Vec<[f64; 2]>,
}

/// `P_l` and `D_l` at some angles.
#[derive(Clone, Copy)]
struct Recurrence<V> {
    t: V,
    value: V,
    difference: V,
}

impl<V: Lanes> Recurrence<V> {
    #[inline(always)]
    fn new(t: V) -> Self {
        Self { t, value: t.splat(1.0), difference: t.splat(0.0) }
    }

    #[inline(always)]
    fn advance(&mut self, [of_difference, of_value]: [f64; 2]) {
        let kept = self.difference * self.t.splat(of_difference);
        self.difference = self.value.mul_add(self.t * self.t.splat(-of_value), kept);
        self.value = self.value + self.difference;
    }
}

impl Legendre {
    pub(super) fn new(modes: usize) -> Self {
        let step = |l: f64| [l / (l + 1.0), (2.0 * l + 1.0) / (l + 1.0)];
        // Orders are taken in pairs, and in whole vectors.
        Self { steps: (0..modes + MAX_LANES).map(|l| step(l as f64)).collect() }
    }

    /// `(2l + 1) P_l(cos θ)` for the orders from 0, without end.
    pub(super) fn factors(&self, angle: Angle) -> impl Iterator<Item = f64> {
        let (t, cosine_sign) = angle.versine();
        let mut recurrence = Recurrence::new(t);
        let mut parity = 1.0;
        self.steps.iter().enumerate().map(move |(l, &step)| {
            let factor = (2 * l + 1) as f64 * parity * recurrence.value;
            recurrence.advance(step);
            parity *= cosine_sign;
            factor
        })
    }
}

/// The sum of each column at each angle, with an angle in each lane.
pub(super) struct SumLegendre<'a> {
    pub(super) legendre: &'a Legendre,
    pub(super) columns: &'a [SplitComplex],
    pub(super) modes: usize,
    pub(super) angles: &'a [Angle],
}

impl Kernel for SumLegendre<'_> {
    type Output = Vec<Vec<Complex64>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let versines: Vec<_> = self.angles.iter().map(|angle| angle.versine()).collect();
        let mut patterns = Vec::with_capacity(self.columns.len());
        for columns in self.columns.chunks(COLUMNS_AT_ONCE) {
            // Each order's terms lie together, times 2l + 1: both parts of each column.
            let terms_of = |l: usize| -> [f64; 2 * COLUMNS_AT_ONCE] {
                let part =
                    |i: usize| columns.get(i / 2).map_or(0.0, |column| column.parts()[i % 2][l]);
                std::array::from_fn(|i| (2 * l + 1) as f64 * part(i))
            };
            let terms: Vec<_> = (0..self.modes.next_multiple_of(2)).map(terms_of).collect();
            let mut sums: [Vec<Complex64>; COLUMNS_AT_ONCE] = Default::default();
            for versines in versines.chunks(VECTORS_AT_ONCE * V::LEN) {
                self.sum_group(zero, &terms, versines, &mut sums);
            }
            patterns.extend(sums.into_iter().take(columns.len()));
        }
        patterns
    }
}

impl SumLegendre<'_> {
    /// Appends the sums at one group of angles.
    #[inline(always)]
    fn sum_group<V: Lanes>(
        &self,
        zero: V,
        terms: &[[f64; 2 * COLUMNS_AT_ONCE]],
        versines: &[(f64, f64)],
        patterns: &mut [Vec<Complex64>; COLUMNS_AT_ONCE],
    ) {
        let mut recurrences = [Recurrence::new(zero); VECTORS_AT_ONCE];
        let mut signs = [zero; VECTORS_AT_ONCE];
        for vector in 0..VECTORS_AT_ONCE {
            let at =
                |lane: usize| versines.get(vector * V::LEN + lane).copied().unwrap_or_default();
            recurrences[vector].t = zero.generate(|lane| at(lane).0);
            signs[vector] = zero.generate(|lane| at(lane).1);
        }

        // An even order, and then an odd one with the sign of the cosine.
        let mut sums = [[zero; 2 * COLUMNS_AT_ONCE]; VECTORS_AT_ONCE];
        let pairs = terms.as_chunks::<2>().0.iter().zip(self.legendre.steps.as_chunks::<2>().0);
        for (terms, steps) in pairs {
            for parity in 0..2 {
                for vector in 0..VECTORS_AT_ONCE {
                    let value = recurrences[vector].value;
                    let value = if parity == 0 { value } else { value * signs[vector] };
                    for (sum, &term) in sums[vector].iter_mut().zip(&terms[parity]) {
                        *sum = value.mul_add(zero.splat(term), *sum);
                    }
                    recurrences[vector].advance(steps[parity]);
                }
            }
        }

        for (sums, versines) in sums.iter().zip(versines.chunks(V::LEN)) {
            for (pattern, [re, im]) in patterns.iter_mut().zip(sums.as_chunks::<2>().0) {
                let (re, im) = (re.to_array(), im.to_array());
                pattern.extend((0..versines.len()).map(|lane| Complex64::new(re[lane], im[lane])));
            }
        }
    }
}
