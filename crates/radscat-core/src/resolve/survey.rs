//! Evenly spaced samples of a layer: they set the scale of what matters, and catch narrow features.

use crate::medium::Table;
use crate::{Error, Layer, Material, Medium};
use num_complex::Complex64;
use std::ops::Range;

/// Samples of a function, which fix the narrowest feature that is sure to be seen.
const PROBES: usize = 2048;
/// Samples of a table, whose rows hide nothing.
const TABLE_PROBES: usize = 32;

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
    pub(super) index: usize,
    pub(super) span: Range<f64>,
    pub(super) influence: Influence,
    pub(super) radii: Vec<f64>,
    pub(super) materials: Vec<Material>,
    /// The mean contrast, weighted by influence; at most 1.
    pub(super) strength: f64,
    /// The mean size of the density.
    pub(super) density: f64,
    /// One more than the mean size of eps.
    pub(super) eps: f64,
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        medium: &'a Medium,
        index: usize,
        influence: Influence,
    ) -> Result<Self, Error> {
        let layer = &medium.layers[index];
        let span = medium.inner_radius(index)..layer.radius;
        let count = if layer.profiles().any(|p| p.is_function()) { PROBES } else { TABLE_PROBES };
        // An irrational offset keeps the probes off round numbers, where formulas have their poles.
        let step = (span.end - span.start) / count as f64;
        let radii =
            (0..count as u32).map(|i| span.start + step * (f64::from(i) + 0.476_190_7)).collect();
        let mut survey = Self {
            medium,
            index,
            span,
            influence,
            radii,
            materials: Vec::new(),
            strength: 0.0,
            density: 0.0,
            eps: 1.0,
        };
        survey.materials = survey.sample(&survey.radii)?;
        let stride = count / TABLE_PROBES;
        for (radii, materials) in survey.radii.chunks(stride).zip(survey.materials.chunks(stride)) {
            let mean = materials.iter().map(Material::contrast).sum::<f64>() / count as f64;
            survey.strength += mean * survey.weight(radii[0]);
            survey.eps += materials[0].eps.l1_norm() / TABLE_PROBES as f64;
            survey.density += materials[0].density.l1_norm() / TABLE_PROBES as f64;
        }
        survey.strength = survey.strength.min(1.0);
        Ok(survey)
    }

    pub(super) fn layer(&self) -> &Layer {
        &self.medium.layers[self.index]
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
        let size = |z: Complex64| z.l1_norm();
        // The bound leaves room for the sums and products of a fit.
        match materials.iter().position(|m| (size(m.eps) + size(m.density)).min(f64::MAX) >= 1e290)
        {
            Some(at) => {
                Err(Error::unresolved(radii[at], None, unbounded(radii[at] < 1e-9 * self.span.end)))
            }
            None => Ok(materials),
        }
    }

    /// The probes strictly inside `span`.
    pub(super) fn within(&self, span: &Range<f64>) -> Range<usize> {
        let start = self.radii.partition_point(|&r| r <= span.start);
        start..self.radii.partition_point(|&r| r < span.end).max(start)
    }

    /// The layer's ends with the table rows and the declared radii between them, ascending.
    pub(super) fn cuts(&self) -> Vec<f64> {
        let of_profiles = self.layer().profiles().flat_map(|profile| {
            profile.rows().map_or(&[][..], Table::radii).iter().chain(profile.declared())
        });
        let mut cuts: Vec<f64> = of_profiles.copied().filter(|r| self.span.contains(r)).collect();
        cuts.extend([self.span.start, self.span.end]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts
    }
}

pub(super) fn unbounded(at_centre: bool) -> &'static str {
    if at_centre {
        "the medium grows too fast towards the centre; the limit is about 1/r^1.8, and from 1/r² \
         there is no regular solution. Put a core or a constant layer there"
    } else {
        "the medium is infinite there, or its singularity cannot be integrated in double precision"
    }
}
