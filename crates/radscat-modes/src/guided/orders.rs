//! The highest order that can have a mode.

use super::contour::Region;
use super::fibre::Fibre;
use num_complex::Complex64;
use radscat_core::coupled::Substance;

/// A Hankel function has zeros down to 0.66 times its order (DLMF 10.21(ix)), and a leaky mode can lie
/// near each.
const HANKEL_ZEROS: f64 = 1.6;
/// The orders added to an estimate, for the terms that it leaves out.
const MARGIN: f64 = 4.0;

/// For a dielectric's bound modes above the index `lowest`.
///
/// A uniform rod of the highest index guides at least as much, and its HE mode of order m is cut off
/// above the first zero of `J_{m−2}`.
pub(super) fn highest_bound(fibre: &Fibre, lowest: f64) -> f64 {
    let aperture = (fibre.highest_index().powi(2) - lowest * lowest).max(0.0).sqrt();
    fibre.k * fibre.radius() * aperture + if fibre.is_scalar { 0.0 } else { 2.0 }
}

/// For the modes in a region. It is infinite if surface waves crowd there.
pub(super) fn highest_in(fibre: &Fibre, region: &Region) -> f64 {
    let host = fibre.host_index;
    let corners =
        region.range.map(|re| [-1.0, 1.0].map(|sign| Complex64::new(re, sign * region.depth)));
    let samples: Vec<_> =
        fibre.guide.samples().chain([(fibre.radius(), Substance::HOST)]).collect();

    // 1. An order that is behind its barrier at every radius has only surface waves. A metal is a
    // barrier itself.
    let turning = |&(r, substance): &(f64, Substance)| {
        let rate = |n_eff: &Complex64| {
            let square = substance.n_squared * host * host - n_eff * n_eff;
            if square.im.abs() < square.re {
                square.norm().sqrt()
            } else {
                square.re.max(0.0).sqrt()
            }
        };
        fibre.k * r * corners.iter().flatten().map(rate).fold(0.0, f64::max)
    };
    let deepest =
        fibre.k * fibre.radius() * (2.0 * region.range[1] * (region.depth + host.im.abs())).sqrt();
    let of_waves = HANKEL_ZEROS * samples.iter().map(turning).fold(deepest, f64::max);

    // 2. Where eps or mu changes sign, a high order is reflected by the factor (a − b)/(a + b).
    let mut reflection = 0.0_f64;
    let mut index = region.range[1];
    for pair in samples.windows(2) {
        let [inner, outer] = [pair[0].1, pair[1].1];
        for (a, b) in [(inner.eps, outer.eps), (inner.mu, outer.mu)] {
            if (a / b).re < 0.0 || (a.re > 0.0) != (b.re > 0.0) {
                reflection = reflection.max(((a - b) / (a + b)).norm()).max(1.0);
                let least = inner.n_squared.norm().min(outer.n_squared.norm());
                index = index.max(host.norm() * least.sqrt());
            }
        }
    }
    if reflection == 0.0 {
        return of_waves + MARGIN;
    }
    // One surface binds it while (kRn/m)² makes up for the inverse of that factor. Two bind it while
    // the wave that passes between them, (inner/outer)^m, does.
    let of_one = 2.0 * fibre.k * fibre.radius() * index * reflection.sqrt();
    let gap = |pair: &[f64]| (pair[1] / pair[0]).ln();
    let thinnest = fibre.interfaces.windows(2).map(gap).fold(f64::INFINITY, f64::min);
    of_waves.max(of_one + 2.0 * reflection.ln() / thinnest) + MARGIN
}
