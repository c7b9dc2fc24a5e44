//! The frequencies of a field, and how they add up to its frames.
//!
//! A frame is one complex value at every point. A time-harmonic field has one frequency, and a frame
//! for each component. A pulse has many frequencies, and a frame for each time or pair of times.

use crate::options::Options;
use num_complex::Complex64;
use radscat_core::{Equation, Resolved};
use std::ops::Range;

pub(crate) trait Spectrum: Sync {
    fn medium(&self) -> &Resolved;
    fn options(&self) -> &Options;
    fn frequency_count(&self) -> usize;
    fn frame_count(&self) -> usize;
    /// 1, or else the frames are the components of a vector field.
    fn components(&self) -> usize {
        1
    }
    /// The largest `|k|` in the host.
    fn max_wavenumber(&self) -> f64;
    /// The radial equation at the frequency with this index.
    fn equation(&self, frequency: usize) -> Equation<'_>;
    /// How that frequency enters each of `frames`.
    fn frame_weights(&self, frequency: usize, frames: Range<usize>) -> Vec<FrameWeight>;
}

/// One frequency's value `u` adds `of_re·Re u + of_im·Im u` to a frame.
///
/// On rings it is applied before the angular factors. So unless it is a plain product, those must be
/// real, as a point source's are.
#[derive(Clone, Copy)]
pub(crate) struct FrameWeight {
    pub(crate) of_re: Complex64,
    pub(crate) of_im: Complex64,
}

impl FrameWeight {
    /// The frame is `factor·u`.
    pub(crate) fn product(factor: Complex64) -> Self {
        Self { of_re: factor, of_im: Complex64::I * factor }
    }

    /// The frame is `Re(first·u) + i Re(second·u)`: two real values for the work of one.
    pub(crate) fn real_parts(first: Complex64, second: Complex64) -> Self {
        Self {
            of_re: Complex64::new(first.re, second.re),
            of_im: -Complex64::new(first.im, second.im),
        }
    }

    pub(super) fn is_product(self) -> bool {
        self.of_im == Complex64::I * self.of_re
    }

    #[inline]
    pub(super) fn apply(self, u: Complex64) -> Complex64 {
        self.of_re * u.re + self.of_im * u.im
    }

    /// About the factor by which an error of `u` grows.
    pub(super) fn gain(self) -> f64 {
        self.of_re.l1_norm().max(self.of_im.l1_norm())
    }
}
