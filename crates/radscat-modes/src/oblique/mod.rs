//! A cylinder in an electromagnetic plane wave of any elevation.
//!
//! The fields `e`, `h`, `p` and `q` are those of `radscat_core::coupled`.

mod body;
mod field;
mod rim;
mod weak;

pub(crate) use body::ObliqueCylinder;

use crate::incident::Incident;
use crate::scatterer::{Illuminated, Scatterer, Summary};
use field::ObliqueField;
use radscat_core::Error;
use std::sync::Arc;

impl Scatterer for ObliqueCylinder {
    fn summary(&self) -> Summary {
        self.summarize()
    }

    fn illuminate(self: Arc<Self>, incident: &Incident) -> Result<Arc<dyn Illuminated>, Error> {
        Ok(Arc::new(ObliqueField { cylinder: self, angle: incident.on_vector_cylinder()? }))
    }
}
