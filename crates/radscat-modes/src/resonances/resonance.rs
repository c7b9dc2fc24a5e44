//! One pole of T.

use num_complex::Complex64;
use std::f64::consts::TAU;
use std::fmt;

/// The error of `Im k`, relative to itself, that a search aims to stay under.
pub(super) const Q_TOLERANCE: f64 = 1e-9;

/// Which of an electromagnetic sphere's coefficients has a pole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Multipole {
    /// `a_n`: a TM mode, whose E has a radial component.
    Electric,
    /// `b_n`: a TE mode.
    Magnetic,
}

impl fmt::Display for Multipole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Electric { "electric" } else { "magnetic" })
    }
}

/// A pole of T: a field that goes as `exp(−ikt)` with no incident wave.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resonance {
    /// A cylinder's `m ≥ 0`, or a sphere's `l` or `n`.
    pub order: u32,
    /// `None` unless the body is an electromagnetic sphere.
    pub family: Option<Multipole>,
    /// The vacuum wavenumber. A mode that decays has `Im k < 0`.
    pub k: Complex64,
    /// The error of `k`, over `|k|`.
    pub error: f64,
    /// The error of `Im k`, over `|Im k|`. It is 0 if `Im k` is under the range of doubles.
    pub q_error: f64,
}

impl Resonance {
    /// The quality factor, `Re k / 2|Im k|`. Past 1e308 it is infinite.
    pub fn q(&self) -> f64 {
        self.k.re / (2.0 * self.k.im.abs())
    }

    /// The vacuum wavelength, `2π / Re k`.
    pub fn wavelength(&self) -> f64 {
        TAU / self.k.re
    }

    /// Whether Q has nine digits. It may not if gain cancels the loss, or two poles nearly coincide.
    pub fn has_accurate_q(&self) -> bool {
        self.q_error <= Q_TOLERANCE
    }
}
