//! Turns what is asked into the terms of a gradient, layer by layer from the centre.

use super::change::{Change, Parameters, sample_changes};
use super::form::Form;
use super::quadrature::{Quadrature, probe_radii};
use super::request::{LayerRequests, Requests};
use super::terms::{Integral, Terms};
use super::unknown::Property;
use crate::medium::Quantity;
use crate::resolve::Piece;
use crate::{Error, Layer, Material, Medium, Place, Polarization};
use num_complex::Complex64;

/// The parameters to a panel, if they were spread evenly over the radius. Each then has several
/// nodes, so that none falls between them.
const PARAMETERS_PER_PANEL: f64 = 4.0;
/// The forms at a constant layer's two edges must differ by this share of themselves. Their
/// difference then keeps 11 digits.
const LEAST_EDGE_DIFFERENCE: f64 = 1e-5;

/// A column for each radius, with the form of eps there.
pub(super) fn sensitivity<'a>(
    k: Complex64,
    medium: &Medium,
    radii: &[f64],
) -> Result<Terms<'a>, Error> {
    let materials = medium.sample(radii)?;
    if let Some(at) = radii.iter().position(|&r| r > medium.radius()) {
        let message =
            format!("r = {} is outside the medium; add a layer with q = 0 to reach it", radii[at]);
        return Err(Error::invalid(Place::Point(at), message));
    }
    let mut columns: Vec<usize> = (0..radii.len()).collect();
    columns.sort_by(|&a, &b| radii[a].total_cmp(&radii[b]));
    let mut terms = Terms::new(radii.len());
    for column in columns {
        // At the centre, and in a core, the column stays 0.
        let r = radii[column];
        if let Some(material) = materials[column].filter(|_| r > 0.0 && !medium.layers.is_empty()) {
            terms.add_point(column, r, Form::of_eps(k, r, &material, medium.polarization));
        }
    }
    Ok(terms)
}

/// The columns of `requests`, for a medium that is resolved into `pieces`.
pub(super) fn jacobian<'a>(
    k: Complex64,
    medium: &'a Medium,
    pieces: &[Piece],
    requests: Requests,
) -> Result<Terms<'a>, Error> {
    let Requests { columns, layers, ref parameters } = requests;
    let parameter_count: usize = parameters.iter().map(|group| group.columns.len()).sum();
    let widest_panel = PARAMETERS_PER_PANEL * medium.radius() / parameter_count as f64;
    let mut assembly = Assembly { k, medium, parameters, widest_panel, terms: Terms::new(columns) };

    let mut by_layer = pieces.chunk_by(|a, b| a.layer == b.layer);
    let mut inside = None;
    for (index, requests) in layers.into_iter().enumerate() {
        // The exterior comes last, and has no pieces.
        let pieces = by_layer.next().unwrap_or_default();
        let r = medium.inner_radius(index);
        let outside = pieces.first().map_or(Material::VACUUM, |piece| piece.at(r).into());
        assembly.add_interface(r, inside, outside, &requests.motions);
        if let Some(last) = pieces.last() {
            assembly.add_layer(pieces, requests)?;
            inside = Some(last.at(last.outer).into());
        }
    }
    Ok(assembly.terms)
}

struct Assembly<'a, 'p> {
    k: Complex64,
    medium: &'a Medium,
    parameters: &'p [Parameters<'p>],
    widest_panel: f64,
    terms: Terms<'a>,
}

impl Assembly<'_, '_> {
    /// An interface that moves outwards puts the material `inside` in place of that `outside`.
    fn add_interface(
        &mut self,
        r: f64,
        inside: Option<Material>,
        outside: Material,
        motions: &[(usize, f64)],
    ) {
        let lommel = |material: Material| Form::lommel(self.k, r, &material);
        let jump = inside.map(lommel).unwrap_or_default() + lommel(outside) * -Complex64::ONE;
        for &(column, derivative) in motions {
            self.terms.add_point(column, r, jump * Complex64::from(derivative / r));
        }
    }

    fn add_layer(&mut self, pieces: &[Piece], requests: LayerRequests) -> Result<(), Error> {
        let LayerRequests { mut changes, table_columns, .. } = requests;
        if changes.is_empty() && table_columns.is_empty() && self.parameters.is_empty() {
            return Ok(());
        }
        let index = pieces[0].layer;
        let layer = &self.medium.layers[index];

        // Constant changes of a constant layer have a closed form.
        if let ([piece], Some(value)) = (pieces, layer.value.constant())
            && has_closed_form(piece, self.k)
        {
            let radii = probe_radii(piece, self.widest_panel)?;
            let found = sample_changes(self.parameters, index, &radii)?;
            if found.iter().all(|change| change.constant().is_some()) {
                changes.extend(found);
                self.add_edges(piece, eps_per_value(layer, value), &changes);
                return Ok(());
            }
        }

        let mut quadrature = Quadrature::new(pieces, self.k.norm(), self.widest_panel)?;
        changes.extend(quadrature.refine(|radii| sample_changes(self.parameters, index, radii))?);
        self.terms.integrals.push(Integral {
            first_row: self.terms.radii.len(),
            forms: self.weighted_forms(index, &quadrature, &changes)?,
            panels: quadrature.panel_changes(&changes),
            table: layer.value.rows(),
            table_columns,
        });
        self.terms.radii.extend(quadrature.radii);
        Ok(())
    }

    /// For each [`Property`] of a layer, its form at each node of `quadrature`, times the weight.
    fn weighted_forms(
        &self,
        index: usize,
        quadrature: &Quadrature,
        changes: &[Change],
    ) -> Result<[Vec<Form>; 2], Error> {
        let layer = &self.medium.layers[index];
        let polarization = self.medium.polarization;
        let changes_density = polarization != Polarization::Hz
            && changes.iter().any(|change| change.property == Property::Density);

        let [values, densities] = layer.evaluate(index, &quadrature.radii)?;
        let (mut of_value, mut of_density) = (Vec::new(), Vec::new());
        for (node, (&r, &weight)) in quadrature.radii.iter().zip(&quadrature.weights).enumerate() {
            let material = layer.material(values[node], densities[node], polarization);
            let of_eps = Form::of_eps(self.k, r, &material, polarization);
            of_value.push(of_eps * (eps_per_value(layer, values[node]) * weight));
            if changes_density {
                of_density.push(Form::of_density(self.k, r, &material) * Complex64::from(weight));
            }
        }
        Ok([of_value, of_density])
    }

    /// Adds constant changes of a constant layer, as differences of antiderivatives at its edges.
    fn add_edges(&mut self, piece: &Piece, eps_per_value: Complex64, changes: &[Change]) {
        let material = Material::from(piece.at(piece.outer));
        for (r, sign) in [(piece.inner, -1.0), (piece.outer, 1.0)] {
            if r == 0.0 {
                continue;
            }
            let of_density = Form::flux(&material);
            let mut of_eps = Form::lommel(self.k, r, &material) * (0.5 / material.eps);
            if self.medium.polarization == Polarization::Hz {
                of_eps = of_eps + of_density;
            }
            for change in changes {
                let form = match change.property {
                    Property::Value => of_eps * eps_per_value,
                    Property::Density => of_density,
                };
                let amount = change.constant().unwrap_or_default();
                self.terms.add_point(change.column, r, form * (amount * sign));
            }
        }
    }
}

/// Whether the layer is constant, and its edges' forms do not cancel: they do in a thin layer, and
/// at low frequency.
fn has_closed_form(piece: &Piece, k: Complex64) -> bool {
    let phase_squared = (k.norm() * piece.outer).powi(2) * piece.at(piece.outer).eps.norm();
    let difference = phase_squared.min(1.0) * piece.width() / piece.outer;
    piece.is_constant() && difference > LEAST_EDGE_DIFFERENCE
}

/// The derivative of eps with respect to the layer's own quantity, where that has this `value`.
fn eps_per_value(layer: &Layer, value: Complex64) -> Complex64 {
    if layer.quantity == Quantity::Index { 2.0 * value } else { Complex64::ONE }
}
