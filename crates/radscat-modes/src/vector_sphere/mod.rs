//! A sphere in an electromagnetic wave, in the conventions of Bohren and Huffman, *Absorption and
//! Scattering of Light by Small Particles* (1983), chapter 4.
//!
//! The electric multipoles are the radial equation's modes with the density eps, and the magnetic
//! ones those with the density mu.

mod angular;
mod body;
mod components;
mod field;

pub(crate) use body::VectorSphere;

use crate::cross_sections::CrossSections;
use crate::incident::Incident;
use crate::multipoles::{Derivatives, Variation};
use crate::scatterer::{Coefficients, Illuminated, Scatterer, Summary};
use field::VectorField;
use num_complex::Complex64;
use radscat_core::Error;
use std::sync::Arc;

/// A sphere's four Mueller elements `[S11, S12, S33, S34]`, from its far field `[S1, S2]`.
pub fn mueller([s1, s2]: [Complex64; 2]) -> [f64; 4] {
    // Bohren and Huffman's (4.77).
    let product = s2 * s1.conj();
    let (first, second) = (s1.norm_sqr(), s2.norm_sqr());
    [0.5 * (second + first), 0.5 * (second - first), product.re, product.im]
}

impl Scatterer for VectorSphere {
    fn summary(&self) -> Summary {
        self.summarize()
    }

    fn illuminate(self: Arc<Self>, incident: &Incident) -> Result<Arc<dyn Illuminated>, Error> {
        Ok(Arc::new(VectorField { sphere: self, wave: incident.on_vector_sphere()? }))
    }

    fn derivatives(&self, variation: Variation) -> Result<Derivatives<Coefficients>, Error> {
        let electric = self.electric.derivatives(variation)?;
        let magnetic = self.magnetic.derivatives(variation)?;
        let pairs = electric.columns.iter().zip(&magnetic.columns);
        let columns = pairs.map(|(a, b)| body::mie_coefficients(a, b)).collect();
        Ok(Derivatives { columns, stretches: electric.stretches })
    }

    fn cross_section_derivatives(&self, column: &Coefficients) -> Option<CrossSections> {
        self.cross_section_change(column)
    }
}
