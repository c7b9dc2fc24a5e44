//! The radial equation at one wavenumber.
//!
//! This file only describes it. `plan/counts.rs` counts its modes, `march/` solves it, and
//! `exterior.rs` continues its solutions outside the medium.

use crate::basis::{Basis, log_bessel};
use crate::family::Family;
use crate::resolve::{Local, Piece, Resolved};
use crate::target::Target;
use num_complex::Complex64;
use radscat_simd::Level;
use radscat_special::Backend;

/// Rounding the phase `kR` costs about an ulp of it, so discretization need not aim below this
/// share of that.
const SHARE_OF_PHASE_ROUNDING: f64 = 0.125;

/// The radial equation at one wavenumber.
#[derive(Clone, Copy)]
pub struct Equation<'a> {
    pub(crate) medium: &'a Resolved,
    pub(crate) backend: &'a dyn Backend,
    pub(crate) target: Target,
    pub(crate) level: Level,
    /// The host's, in the upper half plane.
    pub(crate) k: Complex64,
    /// Whether the problem has `Im k < 0`, and is solved as its complex conjugate.
    pub(crate) conjugated: bool,
    /// `|k|`.
    pub(crate) k_modulus: f64,
    /// Whether real arithmetic is enough.
    pub(crate) is_real: bool,
    /// The absolute error allowed in the T-matrix.
    pub(crate) allowed: f64,
    /// The e-foldings of decay after which a mode no longer matters.
    pub(crate) depth: f64,
    /// Whether every leaf must be able to sample its inside.
    pub(crate) is_sampled: bool,
}

impl<'a> Equation<'a> {
    /// The vacuum wavenumber `k` must be within the limits that [`Resolved::new`] checks.
    pub fn new(
        medium: &'a Resolved,
        k: Complex64,
        backend: &'a dyn Backend,
        target: Target,
    ) -> Self {
        let k = medium.host.wavenumber(k);
        let k_modulus = k.norm();
        let size = k_modulus * medium.radius;

        let has_real_waves =
            |piece: &Piece| !piece.is_constant() || piece.at(piece.outer).eps.re >= 0.0;
        let is_positive = k.im == 0.0 && k.re > 0.0;
        let is_real =
            is_positive && medium.is_lossless() && medium.pieces.iter().all(has_real_waves);

        // A surface wave amplifies the errors of high orders, whose T alone would not show them.
        let is_amplified = target.inside && medium.binds_surface_waves();
        let tolerance = if is_amplified { f64::EPSILON } else { target.tolerance };
        let allowed = (tolerance + SHARE_OF_PHASE_ROUNDING * f64::EPSILON * size) * target.scale;

        // On its axis a sphere's modes add up in phase, √(kR) times as much as a cylinder's.
        let has_axis = target.inside && medium.family != Family::Cylinder;
        let depth = target.depth() + if has_axis { 0.5 * size.ln_1p() } else { 0.0 };
        Self {
            medium,
            backend,
            target,
            level: Level::best(),
            k: Complex64::new(k.re, k.im.abs()),
            conjugated: k.im < 0.0,
            k_modulus,
            is_real,
            allowed,
            depth,
            is_sampled: false,
        }
    }

    /// Uses the instruction set `level`, and not the widest.
    #[must_use]
    pub fn on(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// The same backend and target, for another medium and its vacuum wavenumber.
    pub fn with<'b>(&self, medium: &'b Resolved, k: Complex64) -> Equation<'b>
    where
        'a: 'b,
    {
        Equation::new(medium, k, self.backend, self.target)
    }

    /// The orders and the shift.
    #[inline(always)]
    pub fn family(&self) -> Family {
        self.medium.family
    }

    /// The outer radius of the medium.
    pub fn radius(&self) -> f64 {
        self.medium.radius
    }

    /// The error allowed, relative to the size of the result.
    pub fn tolerance(&self) -> f64 {
        self.target.tolerance
    }

    /// The wavenumber in the host.
    pub fn wavenumber(&self) -> Complex64 {
        if self.conjugated { self.k.conj() } else { self.k }
    }

    /// `ln |J_ν(kR)|` of a mode at the rim, without its algebraic factor.
    pub fn log_size_at_rim(&self, mode: usize) -> f64 {
        log_bessel(self.family().order(mode), self.k * self.medium.radius)
    }

    /// Whether a solve finds the power that each mode loses: only a positive `k` defines it.
    pub fn finds_absorption(&self) -> bool {
        self.k.im == 0.0 && self.k.re > 0.0
    }

    #[inline]
    pub(crate) fn local(&self, piece: &Piece, r: f64) -> Local {
        if self.conjugated { piece.at(r).conj() } else { piece.at(r) }
    }

    /// `(knr)²`, which passes `ν²` at a turning point.
    #[inline]
    pub(crate) fn knr_squared(&self, piece: &Piece, r: f64) -> Complex64 {
        let z = self.k * r;
        z * z * self.local(piece, r).eps
    }

    pub(crate) fn exterior(&self) -> Basis {
        Basis::exterior(self.k)
    }

    /// The outgoing wave's amplitudes of J and G in the exterior's basis.
    pub(crate) fn outgoing_wave(&self) -> [Complex64; 2] {
        match (self.exterior().is_real(), self.conjugated) {
            // H = J + iY.
            (true, _) => [Complex64::ONE, Complex64::I],
            (false, false) => [Complex64::ZERO, Complex64::ONE],
            // The conjugate of H is the Hankel function of the second kind, 2J − H.
            (false, true) => [2.0.into(), -Complex64::ONE],
        }
    }

    /// The relative error of the backend's values in one block.
    pub(crate) fn bessel_accuracy(&self, z: Complex64, highest_order: f64) -> f64 {
        self.backend.accuracy(z.l1_norm().max(highest_order)).max(f64::EPSILON)
    }
}
