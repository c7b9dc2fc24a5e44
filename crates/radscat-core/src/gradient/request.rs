//! Checks the unknowns, gives them their columns, and sorts them by layer.

use super::change::{Change, Parameters};
use super::unknown::{Interface, Kind, Motion, Property, Tuning, Unknown};
use crate::{Error, Layer, Medium, Place};

/// The most entries of a Jacobian: 3.2 GB.
const MAX_ENTRIES: usize = 200_000_000;
/// However few the modes, a column takes the memory of about this many entries while it is summed.
const LEAST_COLUMN_ENTRIES: usize = 64;

pub(super) struct Requests<'a> {
    pub(super) columns: usize,
    /// For each layer, and then for the exterior.
    pub(super) layers: Vec<LayerRequests>,
    /// They may change any layer.
    pub(super) parameters: Vec<Parameters<'a>>,
    /// Their `parameter` is a column.
    pub(super) tunings: Vec<Tuning>,
}

/// What the unknowns ask of one layer, and of the interface at its inner edge.
#[derive(Default)]
pub(super) struct LayerRequests {
    /// Each is the constant 1.
    pub(super) changes: Vec<Change>,
    /// The first column of each request for the entries of its table.
    pub(super) table_columns: Vec<usize>,
    /// Each column that moves the interface, with the derivative of its radius.
    pub(super) motions: Vec<(usize, f64)>,
}

impl<'a> Requests<'a> {
    pub(super) fn new(
        unknowns: &'a [Unknown],
        medium: &Medium,
        modes: usize,
    ) -> Result<Self, Error> {
        let layers = (0..=medium.layers.len()).map(|_| LayerRequests::default()).collect();
        let mut requests = Self { columns: 0, layers, parameters: Vec::new(), tunings: Vec::new() };
        for (index, unknown) in unknowns.iter().enumerate() {
            let added = requests.add(index, unknown, medium, modes);
            added.map_err(|message| Error::invalid(Place::Unknown(index), message))?;
        }
        Ok(requests)
    }

    fn add(
        &mut self,
        index: usize,
        unknown: &'a Unknown,
        medium: &Medium,
        modes: usize,
    ) -> Result<(), String> {
        let first = self.columns;
        let count = match unknown.kind {
            Kind::Constant(layer, property) => self.add_constant(medium, layer, property)?,
            Kind::Table(layer) => self.add_table(medium, layer)?,
            Kind::Radius | Kind::Wavenumber => 1,
            Kind::Parameters(count, ref derivatives) => {
                let columns = first..first.saturating_add(count);
                let derivatives = &**derivatives;
                self.parameters.push(Parameters { unknown: index, columns, derivatives });
                count
            }
        };
        self.columns = first.saturating_add(count);
        if self.columns.saturating_mul(modes.max(LEAST_COLUMN_ENTRIES)) > MAX_ENTRIES {
            return Err(format!("the Jacobian would pass the limit of {MAX_ENTRIES} entries"));
        }
        for &Motion { parameter, interface, derivative } in &unknown.motions {
            let outside = layer_outside(medium, interface)?;
            if parameter >= count || !derivative.is_finite() {
                return Err(format!(
                    "an interface must move at a finite speed, with one of the {count} parameters"
                ));
            }
            self.layers[outside].motions.push((first + parameter, derivative));
        }
        let in_columns =
            |&tuning: &Tuning| Tuning { parameter: first + tuning.parameter, ..tuning };
        self.tunings.extend(unknown.tunings.iter().map(in_columns));
        Ok(())
    }

    /// Gives the number of columns, 1.
    fn add_constant(
        &mut self,
        medium: &Medium,
        layer: usize,
        property: Property,
    ) -> Result<usize, String> {
        checked_layer(medium, layer)?;
        if property == Property::Density && medium.density_is_eps(layer) {
            let message = "in Hz polarization, and for an electromagnetic sphere, the density is eps; \
                           vary the layer's value";
            return Err(message.into());
        }
        let change = Change { column: self.columns, property, values: Vec::new() };
        self.layers[layer].changes.push(change);
        Ok(1)
    }

    /// Gives the number of columns, one for each row.
    fn add_table(&mut self, medium: &Medium, layer: usize) -> Result<usize, String> {
        let Some(table) = checked_layer(medium, layer)?.value.rows() else {
            return Err(format!("the layer with the index {layer} has no table"));
        };
        self.layers[layer].table_columns.push(self.columns);
        Ok(table.radii().len())
    }
}

fn checked_layer(medium: &Medium, index: usize) -> Result<&Layer, String> {
    let count = medium.layers.len();
    medium.layers.get(index).ok_or_else(|| {
        format!("there is no layer with the index {index}: the medium has {count}, counted from 0")
    })
}

/// The index of the layer just outside an interface.
fn layer_outside(medium: &Medium, interface: Interface) -> Result<usize, String> {
    match interface {
        Interface::Core if medium.core.is_none() => Err("the medium has no core".into()),
        Interface::Core => Ok(0),
        Interface::Layer(index) => checked_layer(medium, index).map(|_| index + 1),
    }
}
