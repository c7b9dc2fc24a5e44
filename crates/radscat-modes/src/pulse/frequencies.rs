//! A run of a pulse's frequencies, as a spectrum whose frames are times.

use super::contour::Contour;
use crate::options::Options;
use crate::synthesis::{FrameWeight, Spectrum};
use num_complex::Complex64;
use radscat_core::{Equation, Leaves, Resolved, Target};
use std::ops::Range;

/// The share of the tolerance for the fields of all the frequencies.
const SOLVER_SHARE: f64 = 1.0 / 16.0;
/// One frequency is solved no better than rounding, and no worse than where that stops saving time.
const TIGHTEST_TOLERANCE: f64 = 1e-15;
const LOOSEST_TOLERANCE: f64 = 1e-3;

/// What a complex frame holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Framing {
    /// The wave at two times.
    TwoTimes,
    /// The analytic signal at one time: its real part is the wave, and its modulus the envelope.
    Analytic,
}

pub(super) struct Frequencies<'a> {
    pub(super) options: &'a Options,
    pub(super) medium: &'a Resolved,
    pub(super) contour: Contour,
    /// The place on the contour of the first of `amplitudes`.
    pub(super) first: usize,
    pub(super) amplitudes: &'a [Complex64],
    /// The signal's largest value.
    pub(super) peak: f64,
    pub(super) times: &'a [f64],
    pub(super) framing: Framing,
}

impl Frequencies<'_> {
    /// The factor of a frequency's field, of which the real part counts, at the time `t`.
    fn factor(&self, frequency: usize, t: f64) -> Complex64 {
        if t <= 0.0 {
            return Complex64::ZERO;
        }
        self.amplitudes[frequency] * self.contour.time_factor(self.first + frequency, t)
    }
}

impl Spectrum for Frequencies<'_> {
    fn medium(&self) -> &Resolved {
        self.medium
    }

    fn options(&self) -> &Options {
        self.options
    }

    fn frequency_count(&self) -> usize {
        self.amplitudes.len()
    }

    fn frame_count(&self) -> usize {
        match self.framing {
            Framing::TwoTimes => self.times.len().div_ceil(2),
            Framing::Analytic => self.times.len(),
        }
    }

    fn max_wavenumber(&self) -> f64 {
        let in_vacuum = self.contour.wavenumber(self.first + self.frequency_count());
        self.medium.host().wavenumber(in_vacuum).norm()
    }

    /// A weak frequency needs few digits. Their errors add in squares, so each has an equal part.
    fn equation(&self, frequency: usize) -> Equation<'_> {
        let strength = self.factor(frequency, self.contour.horizon).norm() / self.peak;
        let part = SOLVER_SHARE * self.options.tolerance / (self.frequency_count() as f64).sqrt();
        let tolerance = (part / strength).clamp(TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE);
        let target =
            Target { tolerance, scale: 1.0, inside: true, each_mode: false, leaves: Leaves::Any };
        let k = self.contour.wavenumber(self.first + frequency);
        Equation::new(self.medium, k, &*self.options.backend, target)
    }

    fn frame_weights(&self, frequency: usize, frames: Range<usize>) -> Vec<FrameWeight> {
        // An odd count of times leaves the last frame half empty.
        let at = |time: usize| {
            self.times.get(time).map_or(Complex64::ZERO, |&t| self.factor(frequency, t))
        };
        let weight = |frame: usize| match self.framing {
            Framing::TwoTimes => FrameWeight::real_parts(at(2 * frame), at(2 * frame + 1)),
            Framing::Analytic => FrameWeight::product(at(frame)),
        };
        frames.map(weight).collect()
    }
}
