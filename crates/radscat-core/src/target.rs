//! The accuracy that a solve aims for.

use crate::resolve::Resolved;
use num_complex::Complex64;

/// The accuracy that a solve aims for.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The error allowed, relative to the largest entry of the T-matrix.
    pub tolerance: f64,
    /// The size expected of that entry, over `exp(2R|Im k|)`; at most 1.
    pub scale: f64,
    /// Whether the field inside the medium is wanted, and not only the T-matrix.
    pub inside: bool,
    /// The leaves to use on graded intervals.
    pub leaves: Leaves,
}

/// A restriction of the leaves, so that tests can compare them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaves {
    /// Whichever is cheapest at the accuracy wanted.
    Any,
    /// The integral equation in the exterior's waves, even on constant layers.
    BesselPanels,
    /// The integral equation in `(u, v)`, even on constant layers.
    SeriesPanels,
    /// Phase functions wherever they converge, and series panels elsewhere.
    Phase,
}

impl Target {
    /// A target whose scale is a guess, from the Born approximation.
    pub fn new(medium: &Resolved, k: Complex64, tolerance: f64) -> Self {
        let (size, growth) = (k.norm(), 2.0 * k.im.abs());
        let damping =
            |r: f64| if growth > 0.0 { (growth * (r - medium.radius)).exp() } else { 1.0 };
        let core = medium.core_radius();
        let mut born = (size * core).powi(2).min(1.0) * damping(core);
        for piece in &medium.pieces {
            let width = piece.width().min(1.0 / growth);
            let r = piece.outer - 0.5 * width;
            let local = piece.at(r);
            let contrast = local.q.l1_norm().min(local.stiffness_excess().l1_norm());
            let contrast = contrast + local.density_excess.l1_norm().min(1.0);
            born += contrast * size * width * (size * r).min(1.0) * damping(r);
        }
        // Growing waves are reflected near the rim, where the integral of their square cancels.
        let cancellation = 1.0 + (growth * medium.radius).min(8.0).powi(2);
        let scale =
            if born > 0.0 { ((born / 2.0).min(1.0) / cancellation).max(1e-250) } else { 1.0 };
        Self { tolerance, scale, inside: false, leaves: Leaves::Any }
    }

    /// The e-foldings of decay after which a mode no longer matters.
    pub(crate) fn depth(&self) -> f64 {
        let for_t_matrix = -0.5 * (self.tolerance * self.scale).ln();
        1.5 + if self.inside { for_t_matrix.max(-self.tolerance.ln()) } else { for_t_matrix }
    }

    /// How much deeper a resonance could matter: one that a double can tune to gains at most 1e16.
    pub(crate) fn resonance_depth(&self) -> f64 {
        if self.inside { 37.0 } else { 18.5 }
    }
}
