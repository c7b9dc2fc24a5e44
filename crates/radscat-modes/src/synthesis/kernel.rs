//! The kernel that interpolates a band-limited function from an oversampled grid.
//!
//! It is that of Barnett, Magland and af Klinteberg (2019). Convolving `exp(iφj)` on the whole
//! numbers `j` with it gives `exp(iφx)` times its transform at `φ`, to rounding, for `|φ| ≤ π/2`.

use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_simd::{Lanes, split_exp};
use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

/// The largest phase for each step of the grid: twice as many steps as Nyquist's limit needs.
pub(super) const MOST_PHASE: f64 = FRAC_PI_2;
/// Grid steps under the kernel. At that oversampling each gives a digit, so the error is rounding.
pub(super) const WIDTH: usize = 16;
/// How many of those steps lie before the last one that a place has passed.
pub(super) const BEFORE: usize = WIDTH / 2 - 1;
/// The kernel is `exp(β(√(1 − x²) − 1))`, with the paper's `β` for that oversampling.
const BETA: f64 = 2.3 * WIDTH as f64;
/// Nodes to a grid step in the kernel's transform. The midpoint rule is then exact to rounding,
/// since both the kernel and its transform die out.
const NODES_PER_STEP: usize = 4;

/// The weights of the steps around a place that lies `fraction` past one of them.
#[inline(always)]
pub(super) fn weights<V: Lanes>(zero: V, fraction: f64) -> [f64; WIDTH] {
    let lanes = zero.generate(|lane| lane as f64);
    let mut weights = [0.0; WIDTH];
    for first in (0..WIDTH).step_by(V::LEN) {
        let whole_steps = lanes + zero.splat(first as f64 - BEFORE as f64);
        kernel(whole_steps - zero.splat(fraction)).store(&mut weights[first..]);
    }
    weights
}

/// The kernel's Fourier transform, at a phase for each step of up to [`MOST_PHASE`].
pub(super) fn transform(phase: f64) -> f64 {
    // It is even, so a short series in the square of the phase holds it.
    static IN_SQUARE: LazyLock<Series> = LazyLock::new(|| {
        let rule = Rule::with(MAX_NODES);
        let at_node = |square: &f64| Complex64::from(by_quadrature(MOST_PHASE * square.sqrt()));
        let mut series = Series::fit(rule, &Vec::from_iter(rule.fractions().iter().map(at_node)));
        series.chop(f64::EPSILON);
        series
    });
    IN_SQUARE.at(2.0 * (phase / MOST_PHASE).powi(2) - 1.0).re
}

fn by_quadrature(phase: f64) -> f64 {
    let term = |node: usize| {
        let offset = (node as f64 + 0.5) / NODES_PER_STEP as f64;
        kernel(offset) * (phase * offset).cos()
    };
    let half_sum: f64 = (0..NODES_PER_STEP * WIDTH / 2).rev().map(term).sum();
    2.0 * half_sum / NODES_PER_STEP as f64
}

/// The kernel at `offset` grid steps from its middle.
#[inline(always)]
fn kernel<V: Lanes>(offset: V) -> V {
    let (zero, one) = (offset.splat(0.0), offset.splat(1.0));
    let square = offset * offset * offset.splat(4.0 / (WIDTH * WIDTH) as f64);
    // √(1 − x²) − 1 = −x²/(1 + √(1 − x²)), which does not cancel.
    let root = (one - square).max(zero).sqrt();
    let (factor, exponent) = split_exp(square * offset.splat(-BETA) / (one + root), zero);
    factor * exponent.exp2()
}
