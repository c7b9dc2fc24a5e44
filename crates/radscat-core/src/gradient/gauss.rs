//! Gauss–Legendre rules.
//!
//! The integrand is a product, of a mode's square and a change of the medium. A rule with `n` nodes
//! integrates the degree `2n − 1`, so it is enough that its nodes resolve each factor alone.

use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, NODE_COUNTS};
use std::f64::consts::PI;
use std::sync::LazyLock;

/// The first guess at a node has two digits, and each of Newton's steps doubles them.
const NEWTON_STEPS: usize = 5;
/// The ends of an interval are looked at from this share of its width inside them, since a jump may
/// lie on an end itself. One that hides in the rest is too rare and too small to matter.
const END_INSET: f64 = 1e-8;

pub(crate) struct GaussRule {
    /// In [−1, 1], ascending.
    pub(super) nodes: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    /// `P_d` at each node, for each degree `d` under the number of nodes.
    pub(super) legendre: Vec<Vec<f64>>,
    /// The weight of each node's value in the interpolant's value just inside the upper end.
    to_end: Vec<f64>,
}

impl GaussRule {
    /// The rule with `len` nodes, one of [`NODE_COUNTS`].
    pub(crate) fn with(len: usize) -> &'static Self {
        static RULES: LazyLock<[GaussRule; NODE_COUNTS.len()]> =
            LazyLock::new(|| NODE_COUNTS.map(GaussRule::new));
        &RULES[NODE_COUNTS.partition_point(|&count| count < len)]
    }

    /// The nodes are the zeros of `P_n`, and the weights `2/((1 − x²) P_n′²)` (DLMF 3.5(v)).
    fn new(n: usize) -> Self {
        let slope = |x: f64| {
            let p = legendre_at(x);
            n as f64 * (p[n - 1] - x * p[n]) / (1.0 - x * x)
        };
        let zero = |i: usize| {
            let guess = -(PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos();
            (0..NEWTON_STEPS).fold(guess, |x, _| x - legendre_at(x)[n] / slope(x))
        };
        let nodes: Vec<f64> = (0..n).map(zero).collect();
        let weights: Vec<f64> =
            nodes.iter().map(|&x| 2.0 / ((1.0 - x * x) * slope(x).powi(2))).collect();
        let at_nodes: Vec<_> = nodes.iter().map(|&x| legendre_at(x)).collect();
        let legendre = (0..n).map(|degree| at_nodes.iter().map(|p| p[degree]).collect()).collect();
        let mut rule = Self { to_end: Vec::new(), nodes, weights, legendre };
        rule.to_end = rule.interpolation(1.0 - 2.0 * END_INSET);
        rule
    }

    /// The weight of each node's value in the interpolant's value at `x`.
    pub(super) fn interpolation(&self, x: f64) -> Vec<f64> {
        let at_x = legendre_at(x);
        let of_node = |(node, weight): (usize, &f64)| {
            let term =
                |(d, at_nodes): (usize, &Vec<f64>)| (d as f64 + 0.5) * at_nodes[node] * at_x[d];
            weight * self.legendre.iter().enumerate().map(term).sum::<f64>()
        };
        self.weights.iter().enumerate().map(of_node).collect()
    }

    /// The nodes mapped to an interval.
    pub(crate) fn nodes_on(&self, inner: f64, outer: f64) -> impl Iterator<Item = f64> {
        self.nodes.iter().map(move |x| inner + (outer - inner) * (0.5 + 0.5 * x))
    }

    /// The same, between a point just inside each end.
    pub(super) fn nodes_and_ends_on(&self, inner: f64, outer: f64) -> impl Iterator<Item = f64> {
        let inset = END_INSET * (outer - inner);
        [inner + inset].into_iter().chain(self.nodes_on(inner, outer)).chain([outer - inset])
    }

    /// For each end, the interpolant's miss of the value there, times the share of the interval that
    /// lies beyond the last node. A jump or a kink in that gap does not show in the tail.
    pub(super) fn end_misses(&self, values: &[Complex64], ends: [Complex64; 2]) -> [f64; 2] {
        let lower: Complex64 = values.iter().rev().zip(&self.to_end).map(|(v, w)| v * w).sum();
        let upper: Complex64 = values.iter().zip(&self.to_end).map(|(v, w)| v * w).sum();
        let gap = 0.5 * (1.0 + self.nodes[0]);
        [lower - ends[0], upper - ends[1]].map(|miss| miss.l1_norm() * gap)
    }

    /// The coefficient of `P_degree` in the interpolant of `values` at the nodes.
    pub(super) fn coefficient(&self, degree: usize, values: &[Complex64]) -> Complex64 {
        let terms = values.iter().zip(&self.weights).zip(&self.legendre[degree]);
        let integral: Complex64 = terms.map(|((value, weight), p)| value * (weight * p)).sum();
        integral * (degree as f64 + 0.5)
    }

    /// The resolution test: the root mean squares of the interpolant's last two terms, added.
    pub(super) fn tail(&self, values: &[Complex64]) -> f64 {
        let root_mean_square = |degree: usize| {
            self.coefficient(degree, values).l1_norm() / (2.0 * degree as f64 + 1.0).sqrt()
        };
        root_mean_square(self.nodes.len() - 1) + root_mean_square(self.nodes.len() - 2)
    }
}

/// `P_0(x), P_1(x), …` by their recurrence (DLMF 18.9.1).
fn legendre_at(x: f64) -> [f64; MAX_NODES + 1] {
    let mut p = [1.0; MAX_NODES + 1];
    p[1] = x;
    for degree in 1..MAX_NODES {
        let d = degree as f64;
        p[degree + 1] = ((2.0 * d + 1.0) * x * p[degree] - d * p[degree - 1]) / (d + 1.0);
    }
    p
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_integrates_twice_its_nodes_in_powers() {
        for len in NODE_COUNTS {
            let rule = GaussRule::with(len);
            for power in 0..2 * len as i32 {
                let terms = rule.nodes_on(0.0, 1.0).zip(&rule.weights);
                let integral: f64 = terms.map(|(x, weight)| 0.5 * weight * x.powi(power)).sum();
                assert!((integral - 1.0 / f64::from(power + 1)).abs() < 1e-15, "{len}, {power}");
            }
        }
    }
}
