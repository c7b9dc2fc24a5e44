//! The changes of one layer's profiles that the columns of a Jacobian stand for.

use super::unknown::{Derivatives, ParameterDerivatives, Property};
use crate::{Error, Place};
use num_complex::Complex64;
use std::ops::Range;

/// The derivative of one of a layer's properties with respect to one unknown.
pub(super) struct Change {
    pub(super) column: usize,
    pub(super) property: Property,
    /// At some radii; empty for the constant 1.
    pub(super) values: Vec<Complex64>,
}

impl Change {
    /// Its value, if that is the same at every radius.
    pub(super) fn constant(&self) -> Option<Complex64> {
        let first = self.values.first().copied().unwrap_or(Complex64::ONE);
        self.values.iter().all(|&value| value == first).then_some(first)
    }
}

/// The parameters of one [`Unknown::parameters`](super::unknown::Unknown::parameters).
pub(super) struct Parameters<'a> {
    /// Its place among the unknowns.
    pub(super) unknown: usize,
    pub(super) columns: Range<usize>,
    pub(super) derivatives: &'a Derivatives,
}

/// The changes that `parameters` make to a layer at `radii`, apart from those that are 0.
pub(super) fn sample_changes(
    parameters: &[Parameters],
    layer: usize,
    radii: &[f64],
) -> Result<Vec<Change>, Error> {
    let mut changes = Vec::new();
    for Parameters { unknown, columns, derivatives } in parameters {
        let mut found = ParameterDerivatives::new(columns.len(), radii.len());
        derivatives(layer, radii, &mut found).map_err(Error::Callback)?;
        if !found.is_valid {
            let message = format!(
                "a derivative in layer {} is not finite, or its index is out of range",
                layer + 1
            );
            return Err(Error::invalid(Place::Unknown(*unknown), message));
        }
        for (column, by_property) in columns.clone().zip(found.columns) {
            for (property, values) in Property::ALL.into_iter().zip(by_property) {
                if !values.is_empty() {
                    changes.push(Change { column, property, values });
                }
            }
        }
    }
    Ok(changes)
}
