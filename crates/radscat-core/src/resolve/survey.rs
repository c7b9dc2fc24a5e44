//! Evenly spaced samples of a layer: they set the scale of what matters, and catch narrow features.

use super::causes;
use crate::error::Error;
use crate::medium::{Layer, Material, Medium, Quantity, Table};
use num_complex::Complex64;
use std::ops::Range;

/// Samples of a function, which fix the narrowest feature that is sure to be seen.
const PROBES: usize = 2048;
/// Samples of a table, whose rows hide nothing.
const TABLE_PROBES: usize = 32;
/// A probe's place in its cell. It is off every round number, where formulas have their poles.
const PROBE_OFFSET: f64 = 0.476_190_7;
/// A value this large counts as infinite. It leaves room for the sums and products of a fit.
const LARGEST_VALUE: f64 = 1e290;
/// Within this share of the layer's radius, an infinity belongs to the centre.
const AT_CENTRE: f64 = 1e-9;
/// Weak loss is weighted up to this share of the contrast, so it has two digits fewer than that.
const WEIGHTED_LOSS: f64 = 1e-2;

/// How much a change of the medium at each radius moves the T-matrix.
#[derive(Clone, Copy)]
pub(super) struct Influence {
    /// Inside this radius a change counts by its area, not its width.
    pub(super) near_zone: f64,
    /// `|Im k|`: the square of a wave grows outwards at twice this rate.
    pub(super) growth: f64,
}

pub(super) struct Survey<'a> {
    pub(super) medium: &'a Medium,
    /// The layer's place in the medium.
    pub(super) index: usize,
    pub(super) span: Range<f64>,
    pub(super) influence: Influence,
    /// Those of the probes.
    pub(super) radii: Vec<f64>,
    pub(super) materials: Vec<Material>,
    /// The mean contrast, weighted by influence; at most 1.
    pub(super) strength: f64,
    /// The mean size of the density.
    pub(super) density: f64,
    /// One more than the mean size of eps.
    pub(super) eps: f64,
    /// The most that a piece's `loss_weight` needs to be.
    pub(super) loss_weight: f64,
}

impl<'a> Survey<'a> {
    /// Surveys the layer `index` from the radius `inner`.
    pub(super) fn new(
        medium: &'a Medium,
        index: usize,
        inner: f64,
        influence: Influence,
    ) -> Result<Self, Error> {
        let layer = &medium.layers[index];
        let count = if layer.has_function() { PROBES } else { TABLE_PROBES };
        let spacing = (layer.radius - inner) / count as f64;
        let probe = |i: u32| inner + spacing * (f64::from(i) + PROBE_OFFSET);
        let mut survey = Self {
            medium,
            index,
            span: inner..layer.radius,
            influence,
            radii: (0..count as u32).map(probe).collect(),
            materials: Vec::new(),
            strength: 0.0,
            density: 0.0,
            eps: 1.0,
            loss_weight: 1.0,
        };
        survey.materials = survey.sample(&survey.radii)?;
        survey.take_means();
        Ok(survey)
    }

    fn take_means(&mut self) {
        let count = self.radii.len();
        let group = count / TABLE_PROBES;
        let mut loss = 0.0;
        for (radii, materials) in self.radii.chunks(group).zip(self.materials.chunks(group)) {
            let weight = self.weight(radii[0]) / count as f64;
            let add = |[contrast, loss]: [f64; 2], material: &Material| {
                [contrast + material.contrast(), loss + material.loss()]
            };
            let sums = materials.iter().fold([0.0; 2], add);
            self.strength += weight * sums[0];
            loss += weight * sums[1];
            self.eps += materials[0].eps.l1_norm() / TABLE_PROBES as f64;
            self.density += materials[0].density.l1_norm() / TABLE_PROBES as f64;
        }
        self.strength = self.strength.min(1.0);
        // Only a real k has an absorption.
        if loss.is_normal() && self.influence.growth == 0.0 {
            self.loss_weight = (WEIGHTED_LOSS * self.strength / loss).max(1.0);
        }
    }

    pub(super) fn layer(&self) -> &Layer {
        &self.medium.layers[self.index]
    }

    pub(super) fn density_is_eps(&self) -> bool {
        self.medium.density_is_eps(self.index)
    }

    pub(super) fn width(&self) -> f64 {
        self.span.end - self.span.start
    }

    /// The influence of the radius `r`, relative to the layer's largest.
    pub(super) fn weight(&self, r: f64) -> f64 {
        let Influence { near_zone, growth } = self.influence;
        let damping = if growth > 0.0 { (2.0 * growth * (r - self.span.end)).exp() } else { 1.0 };
        (r / near_zone.min(self.span.end)).min(1.0) * damping
    }

    pub(super) fn sample(&self, radii: &[f64]) -> Result<Vec<Material>, Error> {
        let materials = self.medium.materials(self.index, radii)?;
        // `min` also turns a NaN into a large number.
        let size = |m: &Material| (m.eps.l1_norm() + m.density.l1_norm()).min(f64::MAX);
        match materials.iter().position(|material| size(material) >= LARGEST_VALUE) {
            Some(at) if radii[at] < AT_CENTRE * self.span.end => {
                Err(causes::singular_centre(radii[at]))
            }
            Some(at) => Err(causes::pole(radii[at])),
            None => Ok(materials),
        }
    }

    /// The probes strictly inside `span`.
    pub(super) fn within(&self, span: &Range<f64>) -> Range<usize> {
        let start = self.radii.partition_point(|&r| r <= span.start);
        start..self.radii.partition_point(|&r| r < span.end).max(start)
    }

    /// The layer's ends with the table rows and the declared radii between them, ascending.
    pub(super) fn breakpoints(&self) -> Vec<f64> {
        let of_profiles = self.layer().profiles().flat_map(|profile| {
            profile.rows().map_or(&[][..], Table::radii).iter().chain(profile.declared())
        });
        let mut radii: Vec<f64> = of_profiles.copied().filter(|r| self.span.contains(r)).collect();
        radii.extend([self.span.start, self.span.end]);
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        radii
    }

    /// The size at which the layer's own quantity was rounded, as it shows in q if `is_excess` and
    /// otherwise in eps. Whichever of them is 1 off from what the user gave has lost digits.
    pub(super) fn rounding_unit(&self, is_excess: bool) -> f64 {
        let gave_excess = self.layer().quantity == Quantity::Contrast;
        f64::from(gave_excess != is_excess)
    }
}

/// eps or the density, as a part of a [`Material`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Eps,
    Density,
}

impl Part {
    /// Its value in `material`, or with `is_excess` its excess over 1.
    #[inline]
    pub(super) fn of(self, material: &Material, is_excess: bool) -> Complex64 {
        match (self, is_excess) {
            (Self::Eps, true) => material.q,
            (Self::Eps, false) => material.eps,
            (Self::Density, _) => material.density - f64::from(is_excess),
        }
    }
}
