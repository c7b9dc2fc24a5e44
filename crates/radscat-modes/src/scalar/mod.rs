//! A lone body in a scalar wave: a cylinder or a sphere, which differ only in their family of modes.

mod body;
mod far_field;
mod illuminated;
mod illumination;
mod near_field;

pub(crate) use body::ScalarBody;
pub(crate) use far_field::far_field_of_lowest;

use crate::cross_sections::CrossSections;
use crate::incident::Incident;
use crate::multipoles::{Derivatives, Variation};
use crate::scatterer::{Coefficients, Illuminated, Scatterer, Summary};
use illumination::ScalarField;
use radscat_core::Error;
use std::sync::Arc;

impl Scatterer for ScalarBody {
    fn summary(&self) -> Summary {
        self.summarize()
    }

    fn illuminate(self: Arc<Self>, incident: &Incident) -> Result<Arc<dyn Illuminated>, Error> {
        Ok(Arc::new(ScalarField::new(self, incident)?))
    }

    fn derivatives(&self, variation: Variation) -> Result<Derivatives<Coefficients>, Error> {
        let column = |t_matrix| Coefficients { t_matrix, ..Coefficients::default() };
        let Derivatives { columns, stretches } = self.multipoles.derivatives(variation)?;
        Ok(Derivatives { columns: columns.into_iter().map(column).collect(), stretches })
    }

    fn cross_section_derivatives(&self, column: &Coefficients) -> Option<CrossSections> {
        self.cross_section_change(&column.t_matrix)
    }
}
