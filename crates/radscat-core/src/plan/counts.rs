//! How many modes an equation has, and how they are grouped.

use super::depth::{decay_outside, is_spent};
use crate::equation::Equation;
use crate::resolve::Piece;
use crate::target::SHARPEST_RESONANCE;
use radscat_simd::MAX_LANES;
use std::ops::Range;

/// The modes in a block of a graded medium. More would share their intervals, and so stay longer
/// on panels near each other's turning points.
const GRADED_BLOCK: usize = 128;
/// The modes in a block of constant layers, whose tables then still fit in the first cache.
const LAYERED_BLOCK: usize = 512;
/// The most radii for such a block.
const LAYERED_RADII: usize = 256;
/// The samples of one block: 100 MB.
const BLOCK_SAMPLES: usize = 4_000_000;
/// The orders past a turning point, in units of its Airy width `ν^(1/3)`, in which a wave decays
/// by `exp(−(2·8)^(3/2)/3)`, or nine digits.
const AIRY_WIDTHS: f64 = 8.0;

impl Equation<'_> {
    /// The number of modes whose waves reach the medium with enough strength to matter, for a
    /// smooth incident field.
    pub fn mode_count(&self) -> usize {
        let trapped = self.medium.wells.highest_trapped(self.k_modulus, self.medium.radius);
        let is_negligible = |mode: usize| {
            let order = self.family().order(mode);
            is_spent(self, self.depth - decay_outside(self, order), order <= trapped)
        };
        // The monopole and the dipole are equally strong in a small body, so both are kept.
        let mut kept = 1;
        let mut dropped = 2;
        while !is_negligible(dropped) {
            kept = dropped;
            dropped *= 2;
        }
        while dropped - kept > 1 {
            let middle = kept.midpoint(dropped);
            *(if is_negligible(middle) { &mut dropped } else { &mut kept }) = middle;
        }
        dropped
    }

    /// The number of modes past which none oscillates in the medium or near it.
    pub fn oscillating_count(&self) -> usize {
        let turning = self.k_modulus * self.medium.wells.highest_oscillating();
        self.mode_count().max((turning + AIRY_WIDTHS * turning.cbrt()) as usize)
    }

    /// The e-foldings by which a surface wave could amplify a mode of any order.
    ///
    /// Behind an interface where the density changes sign, a wave that has decayed can grow again.
    pub fn surface_wave_depth(&self) -> f64 {
        if self.medium.binds_surface_waves() { SHARPEST_RESONANCE } else { 0.0 }
    }

    /// A bound on the entries of the T-matrix past [`Self::mode_count`].
    pub fn cut_error(&self) -> f64 {
        0.5 * (2.0 * (self.k.im * self.medium.radius - self.depth)).exp()
    }

    /// The first `count` modes, in blocks that share their intervals. Threads play no part in it.
    ///
    /// Each mode will be sampled at this many `radii`, which must fit in memory for a block.
    pub fn blocks(&self, count: usize, radii: usize) -> Vec<Range<u32>> {
        let widest = if radii <= LAYERED_RADII && self.medium.pieces.iter().all(Piece::is_constant)
        {
            LAYERED_BLOCK
        } else {
            (BLOCK_SAMPLES / radii.max(1)).clamp(MAX_LANES, GRADED_BLOCK)
        };
        let blocks = count.div_ceil(widest).max(1);
        let width = count.div_ceil(blocks).next_multiple_of(MAX_LANES).max(1);
        let block = |first: usize| first as u32..count.min(first + width) as u32;
        (0..count).step_by(width).map(block).collect()
    }
}
