//! The names that the textbooks give to modes.

use super::fibre::Channel;
use num_complex::Complex64;
use radscat_core::coupled::System;
use std::collections::HashSet;

/// A dip to this share of a peak's intensity, which is half its field, separates two lobes.
const DIP: f64 = 0.25;
/// A ring that is under this share of one inside it belongs to the cladding, such as a tube's wall or
/// a Bragg mirror. A core's rings are about equal.
const FAINT: f64 = 0.1;
/// A hybrid mode whose helicity is under this is a mixture of HE and EH.
const MIXED: f64 = 0.7;

/// Counts a mode's rings, from its intensity times the radius, at rising radii.
#[derive(Clone, Copy, Default)]
pub(super) struct Lobes {
    passed: u32,
    last_peak: f64,
    highest_peak: f64,
    /// The largest value since the last dip, or after a peak the least.
    extreme: f64,
    is_falling: bool,
}

impl Lobes {
    #[inline]
    pub(super) fn add(&mut self, intensity: f64) {
        if self.is_falling {
            self.is_falling = DIP * intensity <= self.extreme;
            self.extreme = if self.is_falling { self.extreme.min(intensity) } else { intensity };
        } else if intensity < DIP * self.extreme {
            *self = Self {
                passed: self.passed + u32::from(self.extreme > FAINT * self.highest_peak),
                last_peak: self.extreme,
                highest_peak: self.highest_peak.max(self.extreme),
                extreme: intensity,
                is_falling: true,
            };
        } else {
            self.extreme = self.extreme.max(intensity);
        }
    }

    /// A lobe that the rim cuts short counts if it has risen far enough.
    pub(super) fn count(&self) -> u32 {
        let least = (DIP * self.last_peak).max(FAINT * self.highest_peak);
        self.passed + u32::from(!self.is_falling && self.extreme > least)
    }
}

/// What a mode's name depends on.
#[derive(Clone, Copy)]
pub(super) struct Character {
    pub(super) n_eff: Complex64,
    /// Negative for an HE mode, and positive for an EH mode: Snitzer's criterion.
    pub(super) helicity: f64,
    /// The rings that it has as an HE and as an EH mode, or 0 if every mode above it is listed.
    pub(super) lobes: [u32; 2],
}

/// The names of a channel's modes, which come by falling `Re n_eff`.
pub(super) fn names(channel: Channel, modes: &[Character]) -> Vec<String> {
    let families = match channel.system {
        System::Scalar => ["LP"; 2],
        System::TransverseElectric => ["TE"; 2],
        System::TransverseMagnetic => ["TM"; 2],
        System::Hybrid => ["HE", "EH"],
    };
    let is_eh =
        if channel.system == System::Hybrid { eh_modes(modes) } else { vec![false; modes.len()] };
    let mut numbers = [0; 2];
    let mut taken = HashSet::new();
    let name = |(mode, is_eh): (&Character, bool)| {
        let family = usize::from(is_eh);
        numbers[family] =
            if mode.lobes[family] > 0 { mode.lobes[family] } else { numbers[family] + 1 };
        while !taken.insert((family, numbers[family])) {
            numbers[family] += 1;
        }
        let comma = if channel.order > 9 || numbers[family] > 9 { "," } else { "" };
        format!("{}{}{comma}{}", families[family], channel.order, numbers[family])
    };
    modes.iter().zip(is_eh).map(name).collect()
}

/// In a graded core `EH_mn` and `HE_m,n+1` nearly coincide, and mix. Each such pair gets one name of
/// each family.
fn eh_modes(modes: &[Character]) -> Vec<bool> {
    let mut is_eh: Vec<_> = modes.iter().map(|mode| mode.helicity > 0.0).collect();
    // The first mode has no partner.
    let mut at = 1;
    while let Some([first, second]) = modes.get(at..at + 2) {
        let is_close =
            (first.n_eff - second.n_eff).norm() < (modes[at - 1].n_eff - first.n_eff).norm();
        if is_close && first.helicity.abs() < MIXED && second.helicity.abs() < MIXED {
            is_eh[at] = first.helicity > second.helicity;
            is_eh[at + 1] = !is_eh[at];
            at += 1;
        }
        at += 1;
    }
    is_eh
}
