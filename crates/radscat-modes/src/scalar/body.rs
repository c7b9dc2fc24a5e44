//! The T-matrix of a scalar wave, and its cross-sections.

use crate::cross_sections::{CrossSections, backward_sum, derivatives, overlap};
use crate::multipoles::{Multipoles, error_estimate};
use crate::options::Options;
use crate::scatterer::{Coefficients, Summary};
use crate::synthesis::{FrameWeight, Spectrum};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Family, Medium, Resolved};
use std::f64::consts::PI;
use std::ops::Range;

pub(crate) struct ScalarBody {
    pub(crate) multipoles: Multipoles,
}

impl ScalarBody {
    pub(crate) fn solve(
        medium: &Medium,
        k: Complex64,
        family: Family,
        options: &Options,
    ) -> Result<Self, Error> {
        Ok(Self { multipoles: Multipoles::solve(medium.clone(), k, family, options)? })
    }

    pub(super) fn is_sphere(&self) -> bool {
        self.multipoles.family() == Family::ScalarSphere
    }

    pub(super) fn summarize(&self) -> Summary {
        let multipoles = &self.multipoles;
        let cross_sections = multipoles.real_wavenumber().map(|k| self.cross_sections(k));
        Summary {
            coefficients: Coefficients {
                t_matrix: multipoles.t.clone(),
                ..Coefficients::default()
            },
            cross_sections,
            asymmetry: (cross_sections.is_some() && self.is_sphere()).then(|| self.asymmetry()),
            nodes: multipoles.nodes.clone(),
            error_estimate: error_estimate(&[multipoles]),
            has_gain: multipoles.has_gain(),
        }
    }

    fn cross_sections(&self, k: f64) -> CrossSections {
        let [scattering, absorption] = self.multipoles.scattering_and_absorption(k);
        let sections = CrossSections::new(scattering, absorption);
        if !self.is_sphere() {
            return sections;
        }
        // 4π|f(180°)|², where f = Σ (2l + 1) T_l P_l/ik.
        let backward = backward_sum(Family::ScalarSphere, &self.multipoles.t) / k;
        sections.with_backscattering(4.0 * PI * backward.norm_sqr())
    }

    /// `∫|f|² cos θ/∫|f|²`, by the recurrence of `P_l` (DLMF 18.9.1).
    fn asymmetry(&self) -> f64 {
        // In units of the largest, so that a tiny sphere's squares do not underflow.
        let largest = self.multipoles.largest();
        if largest == 0.0 {
            return 0.0;
        }
        let t = |l: usize| self.multipoles.t.get(l).map_or(Complex64::ZERO, |t| t / largest);
        let (mut forward, mut total) = (0.0, 0.0);
        for l in (0..self.multipoles.t.len()).rev() {
            forward += (2 * l + 2) as f64 * overlap(t(l), t(l + 1));
            total += (2 * l + 1) as f64 * t(l).norm_sqr();
        }
        forward / total
    }

    /// The derivatives of the cross-sections, for the derivatives `changes` of T.
    pub(super) fn cross_section_change(&self, changes: &[Complex64]) -> Option<CrossSections> {
        let t = &self.multipoles.t;
        let family = self.multipoles.family();
        let k = self.multipoles.real_wavenumber()?;
        let [scattering, extinction] = derivatives(family, k, t, changes);
        let backscattering = self.is_sphere().then(|| {
            8.0 * PI * overlap(backward_sum(family, t) / k, backward_sum(family, changes) / k)
        });
        Some(CrossSections {
            scattering,
            extinction,
            absorption: extinction - scattering,
            backscattering,
        })
    }
}

impl Spectrum for ScalarBody {
    fn medium(&self) -> &Resolved {
        &self.multipoles.resolved
    }
    fn options(&self) -> &Options {
        &self.multipoles.options
    }
    fn frequency_count(&self) -> usize {
        1
    }
    fn frame_count(&self) -> usize {
        1
    }
    fn max_wavenumber(&self) -> f64 {
        self.multipoles.wavenumber().norm()
    }
    fn equation(&self, _: usize) -> Equation<'_> {
        self.multipoles.field_equation()
    }
    fn frame_weights(&self, _: usize, _: Range<usize>) -> Vec<FrameWeight> {
        vec![FrameWeight::product(Complex64::ONE)]
    }
}
