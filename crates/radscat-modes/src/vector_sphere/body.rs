//! The Mie coefficients, and their cross-sections.

use crate::cross_sections::{CrossSections, backward_sum, derivatives, overlap};
use crate::multipoles::{Multipoles, error_estimate};
use crate::options::Options;
use crate::scatterer::{Coefficients, Summary};
use num_complex::Complex64;
use radscat_core::{Error, Family, Medium, Polarization};
use std::f64::consts::PI;

pub(crate) struct VectorSphere {
    pub(super) electric: Multipoles,
    pub(super) magnetic: Multipoles,
}

impl VectorSphere {
    pub(crate) fn solve(medium: &Medium, k: Complex64, options: &Options) -> Result<Self, Error> {
        let solve = |polarization| {
            let medium = medium.clone().polarization(polarization);
            Multipoles::solve(medium, k, Family::VectorSphere, options)
        };
        Ok(Self { electric: solve(Polarization::Hz)?, magnetic: solve(Polarization::Ez)? })
    }

    pub(super) fn coefficients(&self) -> Coefficients {
        mie_coefficients(&self.electric.t, &self.magnetic.t)
    }

    pub(super) fn error_estimate(&self) -> f64 {
        error_estimate(&[&self.electric, &self.magnetic])
    }

    pub(super) fn summarize(&self) -> Summary {
        let coefficients = self.coefficients();
        let k = self.electric.real_wavenumber();
        let nodes_of =
            |family: &Multipoles, mode: usize| family.nodes.get(mode).copied().unwrap_or(0);
        let nodes = |mode| nodes_of(&self.electric, mode).max(nodes_of(&self.magnetic, mode));
        let largest = self.electric.largest().max(self.magnetic.largest());
        Summary {
            cross_sections: k.map(|k| self.cross_sections(k, &coefficients)),
            asymmetry: k.map(|_| asymmetry(&coefficients, largest)),
            nodes: (0..coefficients.a.len()).map(nodes).collect(),
            error_estimate: self.error_estimate(),
            has_gain: self.electric.has_gain() || self.magnetic.has_gain(),
            coefficients,
        }
    }

    fn cross_sections(&self, k: f64, coefficients: &Coefficients) -> CrossSections {
        let electric = self.electric.scattering_and_absorption(k);
        let magnetic = self.magnetic.scattering_and_absorption(k);
        CrossSections::new(electric[0] + magnetic[0], electric[1] + magnetic[1])
            .with_backscattering(4.0 * PI * (backward_amplitude(coefficients) / k).norm_sqr())
    }

    /// The derivatives of the cross-sections, for one column of derivatives of `a` and `b`.
    pub(super) fn cross_section_change(&self, column: &Coefficients) -> Option<CrossSections> {
        let k = self.electric.real_wavenumber()?;
        let own = self.coefficients();
        let electric = derivatives(Family::VectorSphere, k, &own.a, &column.a);
        let magnetic = derivatives(Family::VectorSphere, k, &own.b, &column.b);
        let scattering = electric[0] + magnetic[0];
        // Those formulas are for T, which is −a or −b.
        let extinction = -(electric[1] + magnetic[1]);
        let backward = overlap(backward_amplitude(&own) / k, backward_amplitude(column) / k);
        Some(CrossSections {
            scattering,
            extinction,
            absorption: extinction - scattering,
            backscattering: Some(8.0 * PI * backward),
        })
    }
}

/// `a` and `b`, equally long, from the T of the two families.
pub(super) fn mie_coefficients(electric: &[Complex64], magnetic: &[Complex64]) -> Coefficients {
    let count = electric.len().max(magnetic.len());
    let negated = |t: &[Complex64]| {
        t.iter().map(|t| -t).chain(std::iter::repeat(Complex64::ZERO)).take(count).collect()
    };
    Coefficients { a: negated(electric), b: negated(magnetic), ..Coefficients::default() }
}

/// `S1(180°)`.
fn backward_amplitude(Coefficients { a, b, .. }: &Coefficients) -> Complex64 {
    // The difference comes first, since for a large or a matched sphere it is the small quantity.
    let differences: Vec<_> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    0.5 * backward_sum(Family::VectorSphere, &differences)
}

/// Bohren and Huffman's `⟨cos θ⟩`, from their section 4.5.
fn asymmetry(Coefficients { a, b, .. }: &Coefficients, largest: f64) -> f64 {
    if largest == 0.0 {
        return 0.0;
    }
    let (mut forward, mut total) = (0.0, 0.0);
    let [mut next_a, mut next_b] = [Complex64::ZERO; 2];
    for (mode, (a, b)) in a.iter().zip(b).enumerate().rev() {
        let n = (mode + 1) as f64;
        // In units of the largest, so that a tiny sphere's squares do not underflow.
        let (a, b) = (a / largest, b / largest);
        forward += n * (n + 2.0) / (n + 1.0) * (overlap(a, next_a) + overlap(b, next_b));
        forward += (2.0 * n + 1.0) / (n * (n + 1.0)) * overlap(a, b);
        total += (2.0 * n + 1.0) * (a.norm_sqr() + b.norm_sqr());
        (next_a, next_b) = (a, b);
    }
    2.0 * forward / total
}
