//! The place in a file that a solver's error is about.

use std::ops::Range;

use radscat_modes::{Method, Place};

use super::ProblemFile;
use super::description::Description;
use crate::error::Error;

impl ProblemFile {
    /// A solver's error, with the place in this file that it is about.
    pub fn explain(&self, error: radscat_modes::Error) -> Error {
        let cluster = self.shared.description.cluster.as_ref();
        if let Some(in_table) = cluster.and_then(|cluster| cluster.explain(&error)) {
            return in_table;
        }
        let span = match &error {
            radscat_modes::Error::InvalidInput { place, .. } => self.span_of(place),
            radscat_modes::Error::Unresolved { radius, .. } => self.span_at(*radius),
            _ => None,
        };
        self.shared.source.place(error.into(), span)
    }

    /// The material of the layer that holds `radius`.
    fn span_at(&self, radius: f64) -> Option<Range<usize>> {
        let layer = self.medium().ok()?.interfaces().partition_point(|&outer| outer < radius);
        let described = self.shared.description.layers.get(layer)?;
        let has_second = described.density.is_some() || described.mu.is_some();
        // With two formulas there is no telling which is at fault.
        self.span_of(&if has_second { Place::Radius(layer) } else { Place::Value(layer) })
    }

    fn span_of(&self, place: &Place) -> Option<Range<usize>> {
        let Description { setup, tolerance, host, core, layers, incident, pulse, .. } =
            &self.shared.description;
        let term = match *place {
            Place::Wavenumber if !self.overrides_wave() => self.variables().wave_definition()?,
            Place::Tolerance if self.tolerance.is_none() => tolerance.as_ref()?,
            Place::Geometry if self.method() == Method::Fast => return setup.geometry_span.clone(),
            Place::Geometry if self.method.is_none() => return setup.method_span.clone(),
            Place::Cluster => return Some(self.shared.description.cluster.as_ref()?.span.clone()),
            Place::Core => &core.as_ref()?.0,
            Place::Host => return Some(host.as_ref()?.span.clone()),
            Place::Mu(layer) => layers.get(layer)?.mu.as_ref()?,
            Place::Radius(layer) => &layers.get(layer)?.radius,
            Place::Density(layer) if layers.get(layer)?.density.is_some() => {
                layers[layer].density.as_ref()?
            }
            Place::Value(layer) | Place::Density(layer) => return layers.get(layer)?.value_span(),
            Place::Incident => return Some(incident.as_ref()?.span()),
            Place::Signal => &pulse.as_ref()?.signal,
            _ => return None,
        };
        Some(term.span.clone())
    }
}
