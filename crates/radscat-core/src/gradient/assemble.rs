//! Turns what is asked into the terms of a gradient, layer by layer from the centre.

use super::change::{Change, Parameters, sample_changes};
use super::form::Form;
use super::quadrature::{Quadrature, probe_radii};
use super::request::{LayerRequests, Requests};
use super::response::Response;
use super::smooth::Integrand;
use super::terms::{Integral, Terms};
use super::unknown::{Property, Tuning};
use crate::equation::Equation;
use crate::medium::Quantity;
use crate::resolve::{Local, Piece};
use crate::{Error, Material, Medium, Place};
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
            let layer = &medium.layers[medium.layers.partition_point(|layer| layer.radius < r)];
            let response = Response::to_permittivity(medium, layer, &material);
            terms.add_point(column, r, response.form(k, r, &material));
        }
    }
    Ok(terms)
}

/// The columns of `requests`, for the `medium` that `equation` has resolved.
pub(super) fn jacobian<'a>(
    equation: &Equation,
    medium: &'a Medium,
    requests: Requests,
) -> Result<Terms<'a>, Error> {
    let Requests { columns, layers, ref parameters, tunings } = requests;
    let parameter_count: usize = parameters.iter().map(|group| group.columns.len()).sum();
    let widest_panel = PARAMETERS_PER_PANEL * medium.radius() / parameter_count as f64;
    let mut assembly = Assembly {
        k: equation.wavenumber(),
        shift: equation.family().shift(),
        medium,
        parameters,
        of_host: tunings.into_iter().filter(|tuning| tuning.of_host != Complex64::ZERO).collect(),
        widest_panel,
        terms: Terms::new(columns),
    };

    let mut by_layer = equation.medium.pieces.chunk_by(|a, b| a.layer == b.layer);
    let mut inside = None;
    let mut first_piece = 0;
    for (index, requests) in layers.into_iter().enumerate() {
        // The exterior comes last, and has no pieces.
        let pieces = by_layer.next().unwrap_or_default();
        let r = medium.inner_radius(index);
        let outside = pieces.first().map(|piece| piece.at(piece.inner));
        assembly.add_interface(r, inside, outside, &requests.motions);
        if let Some(last) = pieces.last() {
            assembly.add_layer(pieces, first_piece, requests)?;
            first_piece += pieces.len();
            inside = Some(last.at(last.outer));
        }
    }
    Ok(assembly.terms)
}

struct Assembly<'a, 'p> {
    k: Complex64,
    shift: f64,
    medium: &'a Medium,
    parameters: &'p [Parameters<'p>],
    /// The columns that change the host's index.
    of_host: Vec<Tuning>,
    widest_panel: f64,
    terms: Terms<'a>,
}

impl Assembly<'_, '_> {
    /// An interface that moves outwards puts the material `inside` in place of that `outside`.
    /// `None` is a core inside, and the exterior outside.
    fn add_interface(
        &mut self,
        r: f64,
        inside: Option<Local>,
        outside: Option<Local>,
        motions: &[(usize, f64)],
    ) {
        // Each form counts from the vacuum's, so that a weak jump keeps its digits. A core has none.
        let excess = |local: Local| Form::lommel_excess(self.k, r, &local);
        let of_inside = match inside {
            Some(local) => excess(local),
            None => Form::lommel(self.k, r, &Material::VACUUM, self.shift) * -Complex64::ONE,
        };
        let of_outside = outside.map(excess).unwrap_or_default();
        let jump = of_inside + of_outside * -Complex64::ONE;
        for &(column, derivative) in motions {
            self.terms.add_point(column, r, jump * Complex64::from(derivative / r));
        }
    }

    /// `first_piece` is the place of the first of its `pieces` among the medium's.
    fn add_layer(
        &mut self,
        pieces: &[Piece],
        first_piece: usize,
        requests: LayerRequests,
    ) -> Result<(), Error> {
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
            let found = self.sample(index, &radii)?;
            if found.iter().all(|change| change.constant().is_some()) {
                changes.extend(found);
                self.add_edges(piece, value, &changes);
                return Ok(());
            }
        }

        let mut quadrature = Quadrature::new(pieces, self.k.norm(), self.widest_panel)?;
        changes.extend(quadrature.refine(|radii| self.sample(index, radii))?);
        if changes.is_empty() && table_columns.is_empty() {
            return Ok(());
        }
        let forms = self.weighted_forms(index, &quadrature, &changes)?;
        let integrand = Integrand { quadrature: &quadrature, forms: &forms, changes: &changes };
        self.terms.integrals.push(Integral {
            first_row: self.terms.radii.len(),
            smooth: integrand.smooth_spans(pieces, first_piece),
            forms,
            panels: quadrature.panel_changes(&changes),
            table: layer.value.rows(),
            table_columns,
        });
        self.terms.radii.extend(quadrature.radii);
        Ok(())
    }

    /// The changes that the parameters make to the layer `index`, also through the host.
    fn sample(&self, index: usize, radii: &[f64]) -> Result<Vec<Change>, Error> {
        let mut changes = sample_changes(self.parameters, index, radii)?;
        let layer = &self.medium.layers[index];
        // Relative to a host whose index grows, an absolute n or eps falls.
        let power = match layer.quantity {
            Quantity::Contrast => return Ok(changes),
            Quantity::Index => 1.0,
            Quantity::Permittivity => 2.0,
        };
        for tuning in &self.of_host {
            let [mut values, _] = layer.evaluate(index, radii)?;
            values.iter_mut().for_each(|value| *value *= -power * tuning.of_host);
            changes.push(Change { column: tuning.parameter, property: Property::Value, values });
        }
        Ok(changes)
    }

    /// For each [`Property`] of a layer, its form at each node of `quadrature`, times the weight.
    fn weighted_forms(
        &self,
        index: usize,
        quadrature: &Quadrature,
        changes: &[Change],
    ) -> Result<[Vec<Form>; 2], Error> {
        let medium = self.medium;
        let layer = &medium.layers[index];
        let changes_density = changes.iter().any(|change| change.property == Property::Density);

        let [values, seconds] = layer.evaluate(index, &quadrature.radii)?;
        let (mut of_value, mut of_density) = (Vec::new(), Vec::new());
        for (node, (&r, &weight)) in quadrature.radii.iter().zip(&quadrature.weights).enumerate() {
            let material =
                &layer.material(&medium.host, [values[node], seconds[node]], medium.polarization);
            let weighted =
                |response: Response| response.form(self.k, r, material) * Complex64::from(weight);
            of_value.push(weighted(Response::to_value(medium, layer, material, values[node])));
            if changes_density {
                of_density.push(weighted(Response::to_second_profile(medium, layer, material)));
            }
        }
        Ok([of_value, of_density])
    }

    /// Adds constant changes of a constant layer, whose own quantity has this `value`, as
    /// differences of antiderivatives at its edges.
    fn add_edges(&mut self, piece: &Piece, value: Complex64, changes: &[Change]) {
        let medium = self.medium;
        let layer = &medium.layers[piece.layer];
        let material = &Material::from(piece.at(piece.outer));
        for (r, sign) in [(piece.inner, -1.0), (piece.outer, 1.0)] {
            if r == 0.0 {
                continue;
            }
            for change in changes {
                let response = match change.property {
                    Property::Value => Response::to_value(medium, layer, material, value),
                    Property::Density => Response::to_second_profile(medium, layer, material),
                };
                let form = response.antiderivative(self.k, r, material, self.shift);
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
