//! The accuracy that a solve aims for.

use crate::resolve::Resolved;
use num_complex::Complex64;

/// E-foldings added to every depth, for the algebraic factors that the exponents leave out.
const DEPTH_MARGIN: f64 = 1.5;
/// `ln 1e16`: the gain of the sharpest resonance that a double can tune to.
pub(crate) const SHARPEST_RESONANCE: f64 = 37.0;
/// The reflection of a growing wave comes from this many of its e-foldings inside the rim.
const REFLECTING_DEPTH: f64 = 8.0;

/// The accuracy that a solve aims for.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The error allowed, relative to the largest entry of the T-matrix.
    pub tolerance: f64,
    /// The size expected of that entry, over `exp(2R|Im k|)`; at most 1.
    pub scale: f64,
    /// Whether the field inside the medium is wanted, and not only the T-matrix.
    pub inside: bool,
    /// Whether each `T_m` is wanted relative to itself. `scale` is then the size expected of
    /// `T_m H_m/J_m` at the rim.
    pub each_mode: bool,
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
    /// The integral equation in `(w, y)`, even on constant layers.
    SeriesPanels,
    /// Phase functions wherever they converge, and series panels elsewhere.
    Phase,
}

impl Target {
    /// The least scale. Times a tolerance and a panel's share of it, it must not underflow.
    pub const LEAST_SCALE: f64 = 1e-250;

    /// A target for the vacuum wavenumber `k`. Its scale is a guess, which errs on the small side;
    /// a solve whose result shows that it was too large is repeated.
    pub fn new(medium: &Resolved, k: Complex64, tolerance: f64) -> Self {
        let k = medium.host.wavenumber(k);
        let born = born_guess(medium, k);
        // Growing waves are reflected near the rim, where the integral of their square cancels.
        let growth = 2.0 * k.im.abs() * medium.radius;
        let cancellation = 1.0 + growth.min(REFLECTING_DEPTH).powi(2);
        // Unitarity bounds |T| by 1, and a medium without contrast has nothing to lose.
        let scale = if born > 0.0 { born.min(1.0) / cancellation } else { 1.0 };
        Self {
            tolerance,
            scale: scale.max(Self::LEAST_SCALE),
            inside: false,
            each_mode: false,
            leaves: Leaves::Any,
        }
    }

    /// The e-foldings of decay after which a mode no longer matters.
    pub(crate) fn depth(&self) -> f64 {
        // T feels the wave on its way in and again on its way out; the field inside only once.
        let for_t_matrix = -0.5 * (self.tolerance * self.scale).ln();
        let for_field = -self.tolerance.ln();
        DEPTH_MARGIN + if self.inside { for_t_matrix.max(for_field) } else { for_t_matrix }
    }

    /// How much deeper a resonance could make a mode matter.
    pub(crate) fn resonance_depth(&self) -> f64 {
        if self.inside { SHARPEST_RESONANCE } else { 0.5 * SHARPEST_RESONANCE }
    }
}

/// The size of the lowest order's `T ≈ (π/2) k² ∫ q J² r dr`, over its growth for complex `k`.
fn born_guess(medium: &Resolved, k: Complex64) -> f64 {
    let k_modulus = k.norm();
    let growth = 2.0 * k.im.abs();
    let damping = |r: f64| if growth > 0.0 { (growth * (r - medium.radius)).exp() } else { 1.0 };
    // kr·J² is 1/π on average, and within a wavelength of the centre it falls as a power of kr.
    let near_zone = |r: f64, power: i32| (k_modulus * r).min(1.0).powi(power);
    let dimension = medium.family.dimension();

    let core = medium.core_radius();
    let mut sum = near_zone(core, dimension) * damping(core);
    for piece in &medium.pieces {
        let width = piece.width().min(1.0 / growth);
        let r = piece.outer - 0.5 * width;
        let local = piece.at(r);
        let of_index = local.q.l1_norm().min(local.compressibility_excess().l1_norm());
        // The effect of a density saturates: a rigid or a soft body is no stronger.
        let of_density = local.density_excess.l1_norm().min(1.0);
        sum +=
            (of_index + of_density) * k_modulus * width * near_zone(r, dimension - 1) * damping(r);
    }
    0.5 * sum
}
