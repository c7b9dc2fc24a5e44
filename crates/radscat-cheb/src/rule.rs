//! Chebyshev nodes of the first kind, and the linear maps on values at them.

use crate::folded::{Folded, FoldedRow};
use radscat_simd::Lanes;
use std::f64::consts::FRAC_PI_2;
use std::sync::OnceLock;

/// The sizes of rule on offer.
pub const NODE_COUNTS: [usize; 4] = [6, 12, 18, 24];
/// The largest of them.
pub const MAX_NODES: usize = 24;
/// The most nodes on either side of the middle.
pub const MAX_HALF: usize = MAX_NODES / 2;

/// A rule with a fixed number of nodes. No node lies on an end, where a medium may be singular.
pub struct Rule {
    len: usize,
    /// Padded with a place outside the interval.
    nodes: [f64; MAX_NODES],
    fractions: [f64; MAX_NODES],
    weights: [f64; MAX_NODES],
    /// The barycentric weights, padded with zeros.
    pub barycentric: [f64; MAX_NODES],
    /// `analysis[d][j]` weighs the value at node `j` in the coefficient of `T_d`.
    pub(crate) analysis: [[f64; MAX_NODES]; MAX_NODES],
    /// The integral from 0 to each node.
    pub integral: Folded,
    /// The derivative at each node.
    pub derivative: Folded,
    /// The integral from 0 to 1.
    pub integral_to_end: FoldedRow,
    /// The value at 1.
    pub value_at_end: FoldedRow,
    /// The resolution test: the last even and the last odd coefficient.
    pub tail: FoldedRow,
}

impl Rule {
    /// The rule with `len` nodes, one of [`NODE_COUNTS`].
    pub fn with(len: usize) -> &'static Self {
        static RULES: [OnceLock<Box<Rule>>; 4] = [const { OnceLock::new() }; 4];
        RULES[len / NODE_COUNTS[0] - 1].get_or_init(|| Box::new(Self::new(len)))
    }

    fn new(len: usize) -> Self {
        let angles = Angles::new(len);
        let mut analysis = [[0.0; MAX_NODES]; MAX_NODES];
        for (degree, row) in analysis[..len].iter_mut().enumerate() {
            let norm = if degree == 0 { 1.0 } else { 2.0 } / len as f64;
            for (node, entry) in row[..len].iter_mut().enumerate() {
                *entry = norm * angles.chebyshev(degree, angles.of_node(node));
            }
        }
        let row = |of_degree: &dyn Fn(usize) -> f64| FoldedRow::new(&analysis[..len], of_degree);
        let at_nodes = |map: fn(&Angles, usize, usize) -> f64| {
            Folded::new(len / 2, |i| row(&|d| map(&angles, d, angles.of_node(len / 2 + i))))
        };
        let whole = row(&|d| if d % 2 == 0 { 2.0 / (1.0 - (d * d) as f64) } else { 0.0 });
        let node = |j: usize| angles.chebyshev(1, angles.of_node(j));
        let fraction = |j: usize| (FRAC_PI_2 * (j as f64 + 0.5) / len as f64).sin().powi(2);
        let each = |value: &dyn Fn(usize) -> f64| {
            std::array::from_fn(|j| if j < len { value(j) } else { 0.0 })
        };
        Self {
            len,
            nodes: std::array::from_fn(|j| if j < len { node(j) } else { 2.0 }),
            barycentric: each(&|j| {
                node((j + len / 2) % len).abs() * if j % 2 == 0 { 1.0 } else { -1.0 }
            }),
            fractions: each(&|j| {
                if j < len / 2 { fraction(j) } else { 1.0 - fraction(len - 1 - j) }
            }),
            weights: each(&|j| whole.even[j.max(len - 1 - j) - len / 2]),
            integral: at_nodes(Angles::integral),
            derivative: at_nodes(Angles::derivative),
            integral_to_end: row(&|d| angles.integral(d, 0)),
            value_at_end: row(&|_| 1.0),
            tail: row(&|d| if d + 2 >= len { 1.0 } else { 0.0 }),
            analysis,
        }
    }

    /// The nodes in [−1, 1], ascending.
    #[inline]
    pub fn nodes(&self) -> &[f64] {
        &self.nodes[..self.len]
    }

    /// The same nodes mapped to [0, 1].
    #[inline]
    pub fn fractions(&self) -> &[f64] {
        &self.fractions[..self.len]
    }

    /// The quadrature weights on [−1, 1].
    #[inline]
    pub fn weights(&self) -> &[f64] {
        &self.weights[..self.len]
    }

    /// The weights of the nodes' values in the coefficient of `T_degree`.
    pub fn analysis(&self, degree: usize) -> &[f64] {
        &self.analysis[degree][..self.len]
    }

    /// The weights of the nodes' values in the interpolant's value at `x`.
    #[inline(always)]
    pub fn interpolation<V: Lanes>(&self, zero: V, x: f64) -> [f64; MAX_NODES] {
        interpolation_weights(zero, &self.nodes, &self.barycentric, x)
    }
}

/// The second barycentric formula: the weights of the values at `nodes` in the value at `x`.
#[inline(always)]
pub fn interpolation_weights<V: Lanes>(
    zero: V,
    nodes: &[f64; MAX_NODES],
    barycentric: &[f64; MAX_NODES],
    x: f64,
) -> [f64; MAX_NODES] {
    let (mut weights, mut sum) = ([0.0; MAX_NODES], zero);
    for at in (0..MAX_NODES).step_by(V::LEN) {
        let weight = zero.load(&barycentric[at..]) / (zero.splat(x) - zero.load(&nodes[at..]));
        weight.store(&mut weights[at..]);
        sum = sum + weight;
    }
    let scale = 1.0 / sum.sum();
    if !scale.is_normal() {
        let node = nodes.iter().position(|&node| node == x);
        return std::array::from_fn(|j| f64::from(Some(j) == node));
    }
    for weight in &mut weights {
        *weight *= scale;
    }
    weights
}

/// Cosines of whole multiples of π/2n, so that every `T_d` is exact to rounding at every node.
struct Angles {
    len: usize,
    cosines: [f64; 4 * MAX_NODES],
}

impl Angles {
    fn new(len: usize) -> Self {
        let mut cosines = [0.0; 4 * MAX_NODES];
        for i in 0..=len {
            let angle = |steps: usize| FRAC_PI_2 * steps as f64 / len as f64;
            let cosine = if 2 * i < len { angle(i).cos() } else { angle(len - i).sin() };
            (cosines[2 * len - i], cosines[2 * len + i]) = (-cosine, -cosine);
            (cosines[i], cosines[(4 * len - i) % (4 * len)]) = (cosine, cosine);
        }
        Self { len, cosines }
    }

    fn of_node(&self, node: usize) -> usize {
        2 * (self.len - node) - 1
    }

    fn chebyshev(&self, degree: usize, angle: usize) -> f64 {
        self.cosines[degree * angle % (4 * self.len)]
    }

    fn derivative(&self, degree: usize, angle: usize) -> f64 {
        let sine = |angle: usize| self.chebyshev(1, angle + 3 * self.len);
        degree as f64 * sine(degree * angle) / sine(angle)
    }

    /// The integral of `T_degree` from 0.
    fn integral(&self, degree: usize, angle: usize) -> f64 {
        let rise = |d: usize| (self.chebyshev(d, angle) - self.chebyshev(d, self.len)) / d as f64;
        match degree {
            0 => rise(1),
            1 => rise(2) / 2.0,
            _ => (rise(degree + 1) - rise(degree - 1)) / 2.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_integrates_and_interpolates_a_quintic() {
        let quintic = |x: f64| 1.0 + x * (2.0 - x * (3.0 - x * x * (1.0 + x)));
        for rule in NODE_COUNTS.map(Rule::with) {
            let sum = |weights: &[f64]| -> f64 {
                rule.nodes().iter().zip(weights).map(|(&x, weight)| weight * quintic(x)).sum()
            };
            assert!((sum(rule.weights()) - 0.4).abs() < 1e-15);
            for x in [-1.0, 0.3, rule.nodes()[2]] {
                assert!((sum(&rule.interpolation(0.0, x)) - quintic(x)).abs() < 1e-14);
            }
            for (x, fraction) in rule.nodes().iter().zip(rule.fractions()) {
                assert!((2.0 * fraction - 1.0 - x).abs() < 5e-16);
            }
        }
    }
}
