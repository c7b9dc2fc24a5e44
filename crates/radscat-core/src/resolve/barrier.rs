//! A centre that repels the wave so strongly that it has no polynomial pieces, and needs none.
//!
//! Going inwards every mode decays at least at the rate `√(−(knr)²)` in `ln r`. So the layer can
//! end where they have all decayed enough, or else where its barrier is a pure power of `r`.

use crate::medium::Medium;
use num_complex::Complex64;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// The e-foldings after which the barrier ends: more than a field to rounding needs.
const DEPTH: f64 = 60.0;
/// The smallest radius, relative to the layer's. An inverse square is still far from overflow.
const DEEPEST: f64 = 1e-90;
/// The ratio of one radius to the one before it, and its logarithm.
const RATIO: f64 = FRAC_1_SQRT_2;
const LOG_RATIO: f64 = 0.5 * LN_2;
/// The radii in one call of the profile. It is short, since a call past an overflow gives nothing.
const BATCH: usize = 4;
/// A `−(knr)²` that falls inwards faster than this power is no barrier, but an ordinary centre.
const LARGEST_POWER: f64 = 1.0;

/// The inner end of a barrier, where `−(knr)²` goes as `r^power`.
pub(super) struct Barrier {
    pub(super) radius: f64,
    pub(super) power: f64,
}

/// The barrier of the first layer at the host's wavenumber `k`, if it repels all the way in.
pub(super) fn find(medium: &Medium, k: Complex64) -> Option<Barrier> {
    let heights = heights(medium, k);
    let is_repulsive = |(_, height): &(f64, Complex64)| height.re > 0.0;
    let outer_end = heights.len() - heights.iter().rev().take_while(|h| is_repulsive(h)).count();

    let mut barrier = None;
    let mut depth = 0.0;
    for pair in heights[outer_end..].windows(2) {
        let (_, outer_height) = pair[0];
        let (radius, height) = pair[1];
        depth += LOG_RATIO * outer_height.sqrt().re.min(height.sqrt().re);
        let power = (outer_height.norm() / height.norm()).ln() / LOG_RATIO;
        barrier = Some(Barrier { radius, power });
        if depth > DEPTH {
            return barrier;
        }
    }
    let is_deepest = |radius: f64| RATIO * radius < DEEPEST * medium.layers[0].radius;
    barrier.filter(|barrier| is_deepest(barrier.radius) && barrier.power < LARGEST_POWER)
}

/// Radii from the layer's own inwards, each with `−(knr)²`, for as long as that is a number.
fn heights(medium: &Medium, k: Complex64) -> Vec<(f64, Complex64)> {
    let outer = medium.layers[0].radius;
    let radii: Vec<f64> = std::iter::successors(Some(RATIO * outer), |r| Some(RATIO * r))
        .take_while(|&r| r >= DEEPEST * outer)
        .collect();
    let materials =
        radii.chunks(BATCH).map_while(|radii| medium.materials(0, radii).ok()).flatten();
    let height = |(&r, eps): (&f64, Complex64)| (r, -(k * r) * (k * r) * eps);
    let heights = radii.iter().zip(materials.map(|material| material.eps)).map(height);
    heights.take_while(|(_, height)| height.is_finite()).collect()
}
