//! The leaf of the next interval: the cheapest that is accurate enough.

use super::interval::NextInterval;
use super::phase::PhaseInterval;
use super::step::LeafKind;
use crate::basis::Basis;
use crate::family::Family;
use crate::leaf::ErrorBudget;
use crate::resolve::{Local, weighted_size};
use crate::target::Leaves;
use num_complex::Complex64;
use std::f64::consts::FRAC_1_SQRT_2;

/// Past this `kr`, O(k²) panels cost too much to save the last digits of a weak medium.
const WEAK_MEDIA_UP_TO: f64 = 1e4;
/// Under this contrast a medium's phase function can be a difference from free space's, wherever
/// the contrast changes `(knr)² − ν²` by under this share.
const SLIGHT_CONTRAST: f64 = 1e-2;
const SLIGHT_SHARE: f64 = 0.1;
/// What a leaf that holds the whole field loses to rounding: this many ulp, and on a graded layer
/// a quarter more for each radian.
const WHOLE_FIELD_ULPS: f64 = 16.0;
/// A piece that shifts the phase by this many radians is no perturbation.
const STRONG_PHASE_SHIFT: f64 = 4.0;

/// The share of a graded piece within which three samples show how it varies near the centre.
const NEAR_CENTRE: f64 = 1.0 / 64.0;
/// The share of the allowed error for taking the centre as constant.
const SHARE_OF_CENTRE: f64 = 1.0 / 32.0;

/// The half phase under which a constant layer's Bessel functions cancel by a digit. It grows with
/// the index, which makes the same thickness scatter more, up to the half phase of a cheap panel.
const THIN: f64 = 0.1;
const THICKEST_THIN: f64 = 2.0;
/// Under this `(knr)²` a constant shell's flux cancels by four digits, in either of its forms.
const QUASI_STATIC: f64 = 1e-4;

/// A Bessel panel of one term beats series panels once it spans several of them: from this rate,
/// and with this much phase left in the piece.
const FAINT_RATE: f64 = 32.0;
const FAINT_PHASE: f64 = 8.0;
/// How far the kernel must be under the root of the allowed error for one term to be enough.
const FAINT_MARGIN: f64 = 100.0;

pub(super) struct Choice {
    pub(super) width: f64,
    pub(super) leaf: LeafKind,
    pub(super) budget: ErrorBudget,
}

impl NextInterval<'_> {
    pub(super) fn choose(&self) -> Choice {
        // 1. What is left around the centre may pass for a constant.
        if let Some((local, error)) = self.as_centre() {
            return self.exact(&local, error);
        }

        // 2. A constant layer has exact waves, unless their difference would cancel.
        let leaves = self.equation.target.leaves;
        let keeps_digits = self.whole_field_keeps_digits();
        let is_constant = leaves == Leaves::Any && self.piece.is_constant();
        if is_constant && if keeps_digits { !self.is_thin() } else { self.local.is_vacuum() } {
            return self.exact(&self.local, 0.0);
        }

        // 3. Many wavelengths take one phase function: in a weak medium, its part beyond free space.
        if leaves == Leaves::Phase || (leaves == Leaves::Any && keeps_digits) {
            if let Some(interval) = self.phase_interval() {
                return self.phase_leaf(&interval, LeafKind::Phase);
            }
        } else if leaves == Leaves::Any
            && self.allows_weak_phase()
            && let Some(interval) = self.weak_phase_interval()
            && self.is_slight(interval.width)
        {
            return self.phase_leaf(&interval, LeafKind::WeakPhase);
        }

        // 4. The rest takes panels: in the exterior's waves where the medium is weak.
        let is_weak = !keeps_digits || (!is_constant && self.is_faint());
        if leaves == Leaves::BesselPanels || (leaves == Leaves::Any && is_weak) {
            let (width, nodes) = self.bessel_panel();
            self.panel(width, LeafKind::Bessel(nodes))
        } else {
            self.panel(self.series_panel(), LeafKind::Series)
        }
    }

    /// All the room, as the constant medium `local`, at the cost of `error`.
    fn exact(&self, local: &Local, error: f64) -> Choice {
        let mut basis = Basis::of(self.equation.k, local);
        if self.absorbs() {
            basis = basis.absorbing(self.outer);
        }
        let budget = ErrorBudget { error, inside: false };
        Choice { width: self.room, leaf: LeafKind::Exact(basis), budget }
    }

    fn phase_leaf(
        &self,
        &PhaseInterval { width, half_phase }: &PhaseInterval,
        leaf: LeafKind,
    ) -> Choice {
        Choice { width, leaf, budget: self.budget(0.5 * width / self.outer, half_phase) }
    }

    fn panel(&self, width: f64, leaf: LeafKind) -> Choice {
        let h_over_r = self.h_over_r(width);
        let half_phase = h_over_r * self.fastest_rate(self.knr_squared(self.outer));
        Choice { width, leaf, budget: self.budget(h_over_r, half_phase) }
    }

    fn absorbs(&self) -> bool {
        !self.equation.is_real && self.equation.finds_absorption() && !self.piece.is_real()
    }

    /// How much of a relative error in the field here reaches T: a power of `kr` in the near zone.
    fn near_zone_weight(&self) -> f64 {
        let z = (self.equation.k_modulus * self.outer).min(1.0);
        match (self.equation.target.each_mode, self.orders[1] < 1.0) {
            (false, _) => z.powi(self.equation.family().dimension()),
            // A monopole's y is itself of order (kr)², and has digits of its own.
            (true, true) => z * z,
            (true, false) => 1.0,
        }
    }

    /// A constant that can stand for the medium from here to the centre, and the error of that.
    fn as_centre(&self) -> Option<(Local, f64)> {
        let Self { piece, equation, .. } = *self;
        if piece.inner > 0.0 || (!piece.is_constant() && self.outer > NEAR_CENTRE * piece.width()) {
            return None;
        }
        // Half the area lies inside this radius.
        let mut local = equation.local(piece, FRAC_1_SQRT_2 * self.outer);
        let z = equation.k_modulus * self.outer;
        let mut error = if piece.is_constant() { 0.0 } else { self.error_of_constant(&local) };
        if equation.is_real && local.eps.re < 0.0 {
            // Real arithmetic has no waves for negative eps; on a small enough disc its sign is lost.
            error += 2.0 * z * z * (local.eps / local.density).l1_norm();
            local.eps = -local.eps;
            local.q = local.eps - 1.0;
        }
        let mut rounding = 0.0;
        if !(self.whole_field_keeps_digits() || self.local.is_vacuum()) {
            let size = self.near_zone_weight().max(z * z * z.min(1.0));
            let contrast = 1.0 + local.compressibility_excess().l1_norm();
            rounding = WHOLE_FIELD_ULPS * f64::EPSILON * size * contrast;
        }
        (error + rounding <= SHARE_OF_CENTRE * equation.allowed).then_some((local, error))
    }

    /// The change of the result if the medium were `local` from here to the centre, by Born.
    fn error_of_constant(&self, local: &Local) -> f64 {
        let Self { piece, equation, .. } = *self;
        let z = equation.k_modulus * self.outer;
        // The density acts on the dipole, whose field grows like z and whose T like z². But in a
        // vector wave the dipole is the field at the centre.
        let on_t = z * z * (1.0 + local.compressibility_excess().l1_norm());
        let per_density = match (equation.target.inside, equation.family()) {
            (true, Family::VectorSphere) => 1.0,
            _ if equation.target.each_mode && self.orders[1] >= 1.0 => 1.0,
            (true, _) => on_t.max(z),
            (false, _) => on_t,
        };
        let size = |change: Complex64| weighted_size(change, piece.loss_weight);
        let error_towards = |r: f64| {
            let other = equation.local(piece, r);
            let density = (other.density_excess - local.density_excess) / local.density;
            let compressibility = other.compressibility_excess() - local.compressibility_excess();
            0.5 * z * z * size(compressibility) + per_density * size(density)
        };
        error_towards(0.0) + error_towards(self.outer)
    }

    /// Whether a leaf that holds the whole field, and not the scattered part, is accurate enough.
    fn whole_field_keeps_digits(&self) -> bool {
        let Self { piece, equation, local, .. } = *self;
        let z = equation.k_modulus * self.outer;
        let ulps = WHOLE_FIELD_ULPS + if piece.is_constant() { 0.0 } else { z / 4.0 };
        let rounding = ulps * f64::EPSILON * self.near_zone_weight();
        let reachable =
            equation.target.tolerance + f64::EPSILON * equation.k_modulus * equation.medium.radius;
        let is_too_costly = z > WEAK_MEDIA_UP_TO && !self.allows_weak_phase();
        if rounding <= reachable * equation.target.scale || is_too_costly {
            return true;
        }
        // An order far behind its barrier barely feels even a strong index.
        let highest = self.orders[1];
        if equation.target.each_mode && self.knr_squared(self.outer).l1_norm() < highest * highest {
            return false;
        }
        // A strong piece is no perturbation, whatever the size of the T-matrix.
        let index_excess = local.q.l1_norm() / (1.0 + local.eps.l1_norm().sqrt());
        let of_index = equation.k_modulus * piece.width() * index_excess;
        let mismatch = local.density_excess.l1_norm() * (1.0 + 1.0 / local.density.l1_norm());
        of_index + mismatch * piece.width() / piece.outer > STRONG_PHASE_SHIFT
    }

    /// That leaf knows only its edges, and its errors are relative to the largest T.
    pub(super) fn allows_weak_phase(&self) -> bool {
        let Self { piece, equation, .. } = *self;
        !equation.is_sampled && !equation.target.each_mode && piece.contrast() < SLIGHT_CONTRAST
    }

    /// Whether the medium barely moves the turning points, as seen from an interval of this width.
    fn is_slight(&self, width: f64) -> bool {
        [self.outer - width, self.outer].into_iter().all(|r| {
            let z_squared = (self.equation.k * r).powi(2);
            let contrast = self.piece.contrast() * z_squared.l1_norm();
            contrast <= SLIGHT_SHARE * self.gap_to_turning(z_squared)
        })
    }

    /// Whether a constant layer is so thin that a difference between its edges would cancel.
    fn is_thin(&self) -> bool {
        let knr_squared = self.knr_squared(self.outer);
        if knr_squared.l1_norm() < QUASI_STATIC && self.piece.inner > 0.0 && self.absorbs() {
            return true;
        }
        let h_over_r = 0.5 * self.piece.width() / self.piece.inner;
        let half_phase = h_over_r * (1.0 + self.fastest_rate(knr_squared));
        half_phase <= (THIN * self.local.eps.l1_norm().sqrt()).clamp(THIN, THICKEST_THIN)
    }

    /// Whether the first term of the integral equation is enough, which makes it the cheapest leaf.
    fn is_faint(&self) -> bool {
        let z_squared = (self.equation.k * self.outer).powi(2);
        let rate = self.fastest_rate(z_squared);
        let contrast = z_squared.l1_norm() * self.local.compressibility_excess().l1_norm();
        // The kernel's integral over a radian is the contrast over both rates.
        let largest_contrast = || {
            self.equation.allowed.sqrt() * rate * self.slowest_exterior_rate(z_squared)
                / FAINT_MARGIN
        };
        self.local.density_excess == Complex64::ZERO
            && rate > FAINT_RATE
            && rate * self.room > FAINT_PHASE * self.outer
            && contrast < largest_contrast()
    }
}
