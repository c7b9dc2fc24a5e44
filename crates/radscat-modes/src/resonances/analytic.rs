//! Cauchy's test of whether functions of `k` are analytic on a rectangle.
//!
//! Counting their zeros less their poles would not do: a Lorentz line has one of each.

use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_core::Error;
use radscat_zeros::Rectangle;

/// The last Chebyshev coefficients of a resolved panel, relative to the function's size.
const TAIL: f64 = 1e-12;
/// An integral over this share of the integral of the modulus is no error of the quadrature.
const RESIDUE: f64 = 1e-11;
/// A singularity on a side takes some 80 panels to find, and one beside it fewer.
const MAX_PANELS: usize = 1000;
/// The shortest panel, relative to `|k|`. Nearer than this to a pole, rounding exceeds the tail.
const SHORTEST: f64 = 1e-9;
/// The powers of `k` that are integrated. Two poles may cancel in the first.
const MOMENTS: usize = 3;

/// Which function is not analytic.
pub(super) struct Singularity {
    pub(super) function: usize,
    /// Where, if the function behaves as if it had one pole, or is singular on a side.
    pub(super) at: Option<Complex64>,
}

/// `∮ f uᵖ du` and `∮ |f| |du|` for one function, where `u` runs over a rectangle of radius 1.
#[derive(Clone, Copy, Default)]
struct Integrals {
    moments: [Complex64; MOMENTS],
    modulus: f64,
}

/// The first singularity found. `sample` gives all the functions at one `k`, and is called all
/// around the rectangle, densely enough to resolve them.
pub(super) fn singularity(
    rectangle: Rectangle,
    mut sample: impl FnMut(Complex64) -> Result<Vec<Complex64>, Error>,
) -> Result<Option<Singularity>, Error> {
    let Rectangle { low, high } = rectangle;
    let corners = [low, Complex64::new(high.re, low.im), high, Complex64::new(low.re, high.im)];
    let centre = rectangle.centre();
    let radius = 0.5 * rectangle.diagonal().norm();
    let rule = Rule::with(MAX_NODES);

    let mut pending: Vec<_> = (0..4).map(|side| [corners[side], corners[(side + 1) % 4]]).collect();
    let mut integrals: Vec<Integrals> = Vec::new();
    let mut panels = 0;
    while let Some([start, end]) = pending.pop() {
        let nodes: Vec<_> =
            rule.fractions().iter().map(|share| start + share * (end - start)).collect();
        let rows = nodes.iter().map(|&k| sample(k)).collect::<Result<Vec<_>, _>>()?;
        panels += 1;
        if let Some(function) = (0..rows[0].len()).find(|&function| !is_resolved(&rows, function)) {
            let middle = 0.5 * (start + end);
            if panels > MAX_PANELS || (end - start).norm() < SHORTEST * middle.norm() {
                return Ok(Some(Singularity { function, at: Some(middle) }));
            }
            pending.extend([[start, middle], [middle, end]]);
            continue;
        }
        integrals.resize(rows[0].len(), Integrals::default());
        for ((k, weight), row) in nodes.iter().zip(rule.weights()).zip(&rows) {
            let u = (k - centre) / radius;
            let du = 0.5 * weight * (end - start) / radius;
            for (integrals, value) in integrals.iter_mut().zip(row) {
                let mut term = value * du;
                integrals.modulus += term.l1_norm();
                for moment in &mut integrals.moments {
                    *moment += term;
                    term *= u;
                }
            }
        }
    }
    // Rounding the nodes moves u by an ulp of k.
    let least = RESIDUE + f64::EPSILON * centre.norm() / radius;
    let singular = |(function, integrals): (usize, &Integrals)| {
        let [zeroth, first, second] = integrals.moments;
        let is_singular = integrals.moments.iter().any(|m| m.l1_norm() > least * integrals.modulus);
        // One pole at u gives moments in the ratios 1 : u : u².
        let u = first / zeroth;
        let is_one_pole = (second - first * u).norm() < 1e-6 * zeroth.norm();
        is_singular
            .then(|| Singularity { function, at: is_one_pole.then_some(centre + radius * u) })
    };
    Ok(integrals.iter().enumerate().find_map(singular))
}

/// Whether a panel's `rows` resolve one function. They do not if it is not finite.
fn is_resolved(rows: &[Vec<Complex64>], function: usize) -> bool {
    let rule = Rule::with(MAX_NODES);
    let values = || rows.iter().map(|row| row[function]);
    let coefficient =
        |degree| values().zip(rule.analysis(degree)).map(|(f, w)| f * w).sum::<Complex64>();
    let tail = coefficient(MAX_NODES - 1).l1_norm() + coefficient(MAX_NODES - 2).l1_norm();
    // The values are relative to the host's, and eps may cancel to nothing against 1.
    tail.is_finite() && tail <= TAIL * values().fold(1.0, |size, f| f.l1_norm().max(size))
}
