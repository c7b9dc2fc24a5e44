//! The input of the algorithm: b, k, ε and q.

use crate::potential::{Piece, resolve, unsupported};
use crate::unbounded::Unbounded;
use num_complex::Complex64;
use radscat_core::{Error, Medium, Place};
use radscat_special::{Backend, Pair, bessel};
use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

/// The factor of the Green's function, which is part of H. Correction: the kernel K lacks it.
pub(crate) const GREEN: Complex64 = Complex64::new(0.0, -FRAC_PI_2);
/// The cost grows as the square of ∫|k·n| dr, and is some minutes here.
const LARGEST_PHASE: f64 = 5000.0;
/// Below this |k|·b, the weights (kr)² of the innermost panels underflow.
const SMALLEST_SIZE: f64 = 1e-100;
/// The most |k²q|r² at the innermost radius. Past it, the disc that is left out would matter.
const STRONGEST_CENTRE: f64 = 1e-8;

/// A potential at one wavenumber.
pub struct Problem {
    pub(crate) k: Complex64,
    /// The outer radius b.
    pub(crate) radius: f64,
    pub(crate) tolerance: f64,
    pub(crate) backend: Arc<dyn Backend>,
    /// From the rim inwards, as far as the rounding of b. H_0 is infinite at the centre itself.
    pub(crate) pieces: Vec<Piece>,
}

impl Problem {
    /// `k` is the wavenumber just outside the medium. `breakpoints` are the radii of jumps and
    /// narrow features within the layers.
    pub fn new(
        k: Complex64,
        medium: &Medium,
        breakpoints: &[f64],
        tolerance: f64,
        backend: Arc<dyn Backend>,
    ) -> Result<Self, Error> {
        let radius = medium.checked_radius()?;
        if medium.core_radius().is_some() {
            return Err(unsupported(Place::Core, "an impenetrable core"));
        }
        if !k.is_finite() || k.norm() * radius < SMALLEST_SIZE {
            let what = format!("|k|·radius below {SMALLEST_SIZE:e}, or not finite");
            return Err(unsupported(Place::Wavenumber, &what));
        }
        let innermost = f64::EPSILON * radius;
        let mut radii = [&[innermost], breakpoints, &medium.interfaces()].concat();
        radii.retain(|r| (innermost..=radius).contains(r));
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        let pieces = resolve(medium, &radii, k, tolerance)?;
        let problem = Self { k, radius, tolerance, backend, pieces };

        if problem.centre_strength() > STRONGEST_CENTRE {
            return Err(unsupported(Place::Medium, "so strong a singularity at the centre"));
        }
        let phases = problem.pieces.iter().map(|piece| piece.wavenumber * piece.interval.width());
        if phases.sum::<f64>() > LARGEST_PHASE {
            let what = format!("∫|k·n| dr past {LARGEST_PHASE}, as its cost grows like k²");
            return Err(unsupported(Place::Wavenumber, &what));
        }
        Ok(problem)
    }

    /// |k²q|r² at the innermost radius: about what the disc within it would add to T_0.
    pub(crate) fn centre_strength(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| {
            let r = piece.interval.inner;
            piece.q(r).norm() * (self.k.norm() * r).powi(2)
        })
    }

    /// J and H of the mode `order` at `r > 0`.
    pub(crate) fn waves(&self, order: usize, r: f64) -> Result<[Unbounded; 2], Error> {
        let Pair { j, h } = bessel(&*self.backend, order as i64, self.k * r)?;
        Ok([Unbounded(j), Unbounded(h) * GREEN.into()])
    }

    /// The relative error of those, apart from the rounding of kr.
    pub(crate) fn bessel_error(&self, order: usize) -> f64 {
        self.backend.accuracy((self.k.norm() * self.radius).max(order as f64))
    }

    /// The number of orders m ≥ 0 whose T_m may matter.
    ///
    /// Correction: a mode that propagates anywhere can resonate, however small J_m(kb) is. Past
    /// those, T_m is at most about J/H at the rim.
    pub fn mode_count(&self) -> Result<usize, Error> {
        let highest = self.pieces.iter().map(|piece| piece.highest_order);
        let mut order = highest.fold(self.k.norm() * self.radius, f64::max) as usize + 1;
        loop {
            let [j, h] = self.waves(order, self.radius)?;
            if (j / h).to_complex().norm() < self.tolerance / 100.0 {
                return Ok(order + 1);
            }
            order += 1;
        }
    }
}
