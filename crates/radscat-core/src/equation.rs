//! The radial equation at one wavenumber, ready to be solved for any block of modes.

use crate::basis::{Basis, log_size};
use crate::march::{Block, Request, Solve};
use crate::resolve::{Local, Piece, Resolved};
use crate::samples::{Exterior, Samples};
use crate::target::Target;
use crate::{Error, Place, limits, plan};
use num_complex::Complex64;
use radscat_simd::{Level, MAX_LANES};
use radscat_special::{Backend, Scaled};
use std::ops::Range;

/// The least `|k|·radius`: its square, times a tolerance, must not underflow.
const LEAST_SIZE: f64 = 1e-50;
/// The largest `|Im k|·radius`: the T-matrix grows like the exponential of twice this.
const LARGEST_GROWTH: f64 = 300.0;

/// The radial equation at one wavenumber.
pub struct Equation<'a> {
    pub(crate) medium: &'a Resolved,
    pub(crate) backend: &'a dyn Backend,
    pub(crate) target: Target,
    pub(crate) level: Level,
    /// In the upper half plane: a problem with `Im k < 0` is solved as its complex conjugate.
    pub(crate) k: Complex64,
    pub(crate) mirrored: bool,
    /// `|k|`.
    pub(crate) size: f64,
    /// Whether real arithmetic is enough.
    pub(crate) is_real: bool,
    /// The absolute error allowed in the T-matrix.
    pub(crate) allowed: f64,
    pub(crate) depth: f64,
}

/// Refuses a wavenumber that is zero, not finite, or past a limit for a medium of this radius.
pub(crate) fn check_wavenumber(k: Complex64, radius: f64) -> Result<(), Error> {
    let size = k.norm() * radius;
    let message = if !k.is_finite() {
        "it must be a finite number".into()
    } else if k == Complex64::ZERO {
        "it must not be zero; for the static limit use a small value such as 1e-6".into()
    } else if size > limits::SIZE {
        format!(
            "k·radius is {size:.3e}; the limit is {:e}. Are k and the radii in the same unit?",
            limits::SIZE
        )
    } else if size < LEAST_SIZE {
        format!("k·radius is {size:.3e}; the least is {LEAST_SIZE:e}")
    } else if k.im.abs() * radius > LARGEST_GROWTH {
        let growth = k.im.abs() * radius;
        format!(
            "|Im k|·radius is {growth:.3e}; the limit is {LARGEST_GROWTH}, past which the T-matrix overflows"
        )
    } else {
        return Ok(());
    };
    Err(Error::invalid(Place::Wavenumber, message))
}

impl<'a> Equation<'a> {
    /// `k` must be within the limits that [`Resolved::new`] checks.
    pub fn new(
        medium: &'a Resolved,
        k: Complex64,
        backend: &'a dyn Backend,
        target: Target,
    ) -> Self {
        let has_real_waves =
            |piece: &Piece| !piece.is_constant() || piece.at(piece.outer).eps.re >= 0.0;
        let size = k.norm();
        Self {
            medium,
            backend,
            target,
            level: Level::best(),
            k: Complex64::new(k.re, k.im.abs()),
            mirrored: k.im < 0.0,
            size,
            is_real: k.im == 0.0
                && k.re > 0.0
                && medium.is_lossless()
                && medium.pieces.iter().all(has_real_waves),
            allowed: (target.tolerance + f64::EPSILON * size * medium.radius / 8.0) * target.scale,
            depth: target.depth(),
        }
    }

    /// Uses the instruction set `level`, and not the widest.
    #[must_use]
    pub fn on(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// The number of orders, from 0, that matter for a smooth incident field.
    pub fn mode_count(&self) -> usize {
        plan::mode_count(self)
    }

    /// The same backend and target, for another medium and wavenumber.
    pub fn with<'b>(&self, medium: &'b Resolved, k: Complex64) -> Equation<'b>
    where
        'a: 'b,
    {
        Equation::new(medium, k, self.backend, self.target)
    }

    /// The outer radius of the medium.
    pub fn radius(&self) -> f64 {
        self.medium.radius
    }

    /// The error allowed, relative to the size of the result.
    pub fn tolerance(&self) -> f64 {
        self.target.tolerance
    }

    /// The wavenumber.
    pub fn wavenumber(&self) -> Complex64 {
        if self.mirrored { self.k.conj() } else { self.k }
    }

    /// `ln |J_m(kR)|` at the rim, without its algebraic factor.
    pub fn log_size_at_rim(&self, order: usize) -> f64 {
        log_size(order as f64, self.k * self.medium.radius)
    }

    /// The number of orders past which no mode oscillates in the medium or near it.
    pub fn oscillating_count(&self) -> usize {
        let turning = self.size * self.medium.peaks.widest_turning();
        self.mode_count().max((turning + 8.0 * turning.cbrt()) as usize)
    }

    /// A bound on the entries of the T-matrix past [`Self::mode_count`].
    pub fn cut_error(&self) -> f64 {
        0.5 * (2.0 * (self.k.im * self.medium.radius - self.depth)).exp()
    }

    /// The first `count` orders, in blocks that share their intervals. Threads play no part in it.
    ///
    /// Each mode will be sampled at this many `radii`, which must fit in memory for a block.
    pub fn blocks(&self, count: usize, radii: usize) -> Vec<Range<u32>> {
        let is_layered = radii <= 256 && self.medium.pieces.iter().all(Piece::is_constant);
        let widest =
            if is_layered { 512 } else { (4_000_000 / radii.max(1)).clamp(MAX_LANES, 128) };
        let blocks = count.div_ceil(widest).max(1);
        let width = count.div_ceil(blocks).next_multiple_of(MAX_LANES).max(1);
        (0..count)
            .step_by(width)
            .map(|first| first as u32..count.min(first + width) as u32)
            .collect()
    }

    /// Solves for one block of modes.
    pub fn solve(&self, orders: Range<u32>, request: &Request) -> Result<Block, Error> {
        assert!(request.radii.is_sorted(), "samples are taken from the inside outwards");
        let plan = plan::Plan::new(self, orders.clone(), request.source)?;
        self.level.run(Solve { equation: self, plan: &plan, orders, request })
    }

    /// The outgoing waves with these `amplitudes`, from the order `first`, at positive `radii`.
    pub fn outgoing(
        &self,
        first: u32,
        amplitudes: &[Scaled],
        radii: &[f64],
    ) -> Result<Samples, Error> {
        self.level.run(Exterior { equation: self, first, amplitudes, radii })
    }

    #[inline]
    pub(crate) fn local(&self, piece: &Piece, r: f64) -> Local {
        if self.mirrored { piece.at(r).conj() } else { piece.at(r) }
    }

    pub(crate) fn exterior(&self) -> Basis {
        Basis::exterior(self.k)
    }

    /// The outgoing wave's amplitudes in the exterior's basis.
    pub(crate) fn outgoing_wave(&self) -> [Complex64; 2] {
        match (self.exterior().is_real(), self.mirrored) {
            (true, _) => [Complex64::ONE, Complex64::I],
            (false, false) => [Complex64::ZERO, Complex64::ONE],
            (false, true) => [2.0.into(), -Complex64::ONE],
        }
    }

    /// The relative error of the backend's values in one block.
    pub(crate) fn bessel_accuracy(&self, z: Complex64, highest_order: f64) -> f64 {
        self.backend.accuracy(z.l1_norm().max(highest_order)).max(f64::EPSILON)
    }
}
