//! Linear maps split by parity, which halves their cost, applied to vectors of lanes.

use crate::rule::{MAX_HALF, MAX_NODES};
use radscat_simd::Lanes;

/// `W` functions at the positive nodes, as two parts.
///
/// As input the parts are `f(x) + f(−x)` and `f(x) − f(−x)`. As output they are the images of those
/// two parts: for a map that flips parity the result is `odd ± even` at `±x`.
#[derive(Clone, Copy)]
pub struct Halves<V, const W: usize> {
    /// The even part, or its image.
    pub even: [[V; W]; MAX_HALF],
    /// The odd part, or its image.
    pub odd: [[V; W]; MAX_HALF],
}

impl<V: Lanes, const W: usize> Halves<V, W> {
    /// Every entry is `value`.
    #[inline(always)]
    pub fn filled(value: V) -> Self {
        Self { even: [[value; W]; MAX_HALF], odd: [[value; W]; MAX_HALF] }
    }
}

/// One linear functional of the values at the nodes.
#[derive(Clone, Copy)]
pub struct FoldedRow {
    half: usize,
    pub(crate) even: [f64; MAX_HALF],
    odd: [f64; MAX_HALF],
}

impl FoldedRow {
    /// The functional that takes `T_d` to `of_degree(d)`.
    pub(crate) fn new(analysis: &[[f64; MAX_NODES]], of_degree: &dyn Fn(usize) -> f64) -> Self {
        let half = analysis.len() / 2;
        let mut parts = [[0.0; MAX_HALF]; 2];
        for (degree, row) in analysis.iter().enumerate().rev() {
            let image = of_degree(degree);
            for (sum, entry) in parts[degree % 2].iter_mut().zip(&row[half..2 * half]) {
                *sum += image * entry;
            }
        }
        Self { half, even: parts[0], odd: parts[1] }
    }

    /// The functional of the even part, and of the odd part, of each function.
    #[inline(always)]
    pub fn apply<V: Lanes, const W: usize>(&self, input: &Halves<V, W>) -> [[V; W]; 2] {
        let zero = input.even[0][0].splat(0.0);
        let mut sums = [[zero; W]; 2];
        for j in 0..self.half.min(MAX_HALF) {
            let (even, odd) = (zero.splat(self.even[j]), zero.splat(self.odd[j]));
            for (w, (of_even, of_odd)) in input.even[j].iter().zip(&input.odd[j]).enumerate() {
                sums[0][w] = of_even.mul_add(even, sums[0][w]);
                sums[1][w] = of_odd.mul_add(odd, sums[1][w]);
            }
        }
        sums
    }
}

/// A linear map from the values at the nodes to values at the nodes, held as `[input][output]`.
pub struct Folded {
    half: usize,
    even: [[f64; MAX_HALF]; MAX_HALF],
    odd: [[f64; MAX_HALF]; MAX_HALF],
}

impl Folded {
    pub(crate) fn new(half: usize, row: impl Fn(usize) -> FoldedRow) -> Self {
        let empty = [[0.0; MAX_HALF]; MAX_HALF];
        let mut map = Self { half, even: empty, odd: empty };
        for i in 0..half {
            let row = row(i);
            for j in 0..half {
                (map.even[j][i], map.odd[j][i]) = (row.even[j], row.odd[j]);
            }
        }
        map
    }

    /// Maps each of the `W` functions; `W` is 1, 2 or 4.
    #[inline(always)]
    pub fn apply<V: Lanes, const W: usize>(&self, input: &Halves<V, W>, output: &mut Halves<V, W>) {
        // Twelve sums at a time hide the latency of an FMA, and fit in sixteen registers.
        if W == 1 && self.half == MAX_HALF {
            self.by_rows::<V, W, 12>(input, output);
        } else if W <= 2 && self.half.is_multiple_of(6) {
            self.by_rows::<V, W, 6>(input, output);
        } else {
            self.by_rows::<V, W, 3>(input, output);
        }
    }

    #[inline(always)]
    fn by_rows<V: Lanes, const W: usize, const ROWS: usize>(
        &self,
        input: &Halves<V, W>,
        output: &mut Halves<V, W>,
    ) {
        let half = self.half.min(MAX_HALF);
        product::<V, W, ROWS>(&self.even[..half], &input.even[..half], &mut output.even[..half]);
        product::<V, W, ROWS>(&self.odd[..half], &input.odd[..half], &mut output.odd[..half]);
    }
}

#[inline(always)]
fn product<V: Lanes, const W: usize, const ROWS: usize>(
    matrix: &[[f64; MAX_HALF]],
    input: &[[V; W]],
    output: &mut [[V; W]],
) {
    let zero = input[0][0].splat(0.0);
    for (block, output) in output.as_chunks_mut::<ROWS>().0.iter_mut().enumerate() {
        let first = (block * ROWS).min(MAX_HALF - ROWS);
        let mut sums = [[zero; W]; ROWS];
        for (column, values) in matrix.iter().zip(input) {
            for row in 0..ROWS {
                let entry = zero.splat(column[first + row]);
                for w in 0..W {
                    sums[row][w] = values[w].mul_add(entry, sums[row][w]);
                }
            }
        }
        *output = sums;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rule;

    #[test]
    fn maps_agree_with_calculus_on_the_exponential() {
        let rule = Rule::with(24);
        let positive = &rule.nodes()[12..];
        let (mut input, mut output) = (Halves::<f64, 1>::filled(0.0), Halves::filled(0.0));
        for (i, x) in positive.iter().enumerate() {
            (input.even[i], input.odd[i]) = ([2.0 * x.cosh()], [2.0 * x.sinh()]);
        }
        for (map, constant, bound) in [(&rule.integral, 1.0, 1e-15), (&rule.derivative, 0.0, 1e-12)]
        {
            map.apply(&input, &mut output);
            for (i, x) in positive.iter().enumerate() {
                assert!((output.even[i][0] - x.sinh()).abs() < bound);
                assert!((output.odd[i][0] - x.cosh() + constant).abs() < bound);
            }
        }
        let sum = |row: &FoldedRow| row.apply(&input).as_flattened().iter().sum::<f64>();
        assert!((sum(&rule.integral_to_end) - 1f64.exp_m1()).abs() < 1e-15);
        assert!((sum(&rule.value_at_end) - 1f64.exp()).abs() < 4e-15);
        assert!(sum(&rule.tail).abs() < 1e-15);
    }
}
