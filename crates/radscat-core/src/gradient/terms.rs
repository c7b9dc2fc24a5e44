//! Turns unknowns into the terms of a gradient, layer by layer from the centre.

use super::form::Form;
use super::quadrature::{Change, Family, Quadrature};
use super::unknown::{Interface, Kind, Unknown};
use super::{Gradient, Integral};
use crate::medium::Quantity;
use crate::resolve::Piece;
use crate::{Equation, Error, Layer, Material, Medium, Place, Polarization};
use num_complex::Complex64;

/// The most entries of a Jacobian: 3.2 GB.
const ENTRIES: usize = 200_000_000;

/// What the unknowns ask of one layer, and of the interface inside it.
#[derive(Default)]
struct Wishes {
    changes: Vec<Change>,
    table_columns: Vec<usize>,
    motions: Vec<(usize, f64)>,
}

impl<'a> Gradient<'a> {
    /// The columns of `unknowns`, in order.
    pub fn new(
        equation: &'a Equation<'a>,
        medium: &'a Medium,
        unknowns: &[Unknown],
    ) -> Result<Self, Error> {
        let mut wishes: Vec<Wishes> =
            (0..=medium.layers.len()).map(|_| Wishes::default()).collect();
        let (mut gradient, mut families) = (Self::empty(equation, 0), Vec::new());
        for (index, unknown) in unknowns.iter().enumerate() {
            let (first, fault) =
                (gradient.columns, |message| Error::invalid(Place::Unknown(index), message));
            gradient.columns =
                first.saturating_add(note(unknown, medium, first, &mut wishes).map_err(fault)?);
            if gradient.columns.saturating_mul(equation.mode_count().max(64)) > ENTRIES {
                return Err(fault(format!(
                    "the Jacobian would pass the limit of {ENTRIES} entries"
                )));
            }
            if let Kind::Parameters(_, derivatives) = &unknown.kind {
                families.push(Family {
                    unknown: index,
                    columns: first..gradient.columns,
                    derivatives: &**derivatives,
                });
            }
        }
        let mut layers = equation.medium.pieces.chunk_by(|a, b| a.layer == b.layer);
        let mut inside = None;
        for (index, wishes) in wishes.into_iter().enumerate() {
            let (r, pieces) = (medium.inner_radius(index), layers.next());
            let outside = pieces.map_or(Material::VACUUM, |pieces| pieces[0].at(r).into());
            gradient.add_motions(r, inside, outside, &wishes.motions);
            if let Some(pieces @ [.., last]) = pieces {
                gradient.add_layer(medium, pieces, wishes, &families)?;
                inside = Some(last.at(last.outer).into());
            }
        }
        Ok(gradient)
    }

    /// An interface that moves outwards puts the material `inside` in place of that `outside`.
    fn add_motions(
        &mut self,
        r: f64,
        inside: Option<Material>,
        outside: Material,
        motions: &[(usize, f64)],
    ) {
        let lommel = |material: Material| Form::lommel(self.equation.wavenumber(), r, &material);
        let jump =
            inside.map(lommel).unwrap_or_default().plus(lommel(outside).times(-Complex64::ONE));
        for &(column, speed) in motions {
            self.add_term(column, r, jump.times((speed / r).into()));
        }
    }

    fn add_layer(
        &mut self,
        medium: &'a Medium,
        pieces: &[Piece],
        wishes: Wishes,
        families: &[Family],
    ) -> Result<(), Error> {
        let Wishes { mut changes, table_columns, .. } = wishes;
        if changes.is_empty() && table_columns.is_empty() && families.is_empty() {
            return Ok(());
        }
        let (index, k) = (pieces[0].layer, self.equation.wavenumber());
        let (layer, is_hz) = (&medium.layers[index], medium.polarization == Polarization::Hz);
        // Several nodes to a parameter, so that none falls between them.
        let parameters: usize = families.iter().map(|family| family.columns.len()).sum();
        let widest = 4.0 * medium.radius() / parameters as f64;
        if let ([piece], Some(value)) = (pieces, layer.value.constant())
            && has_closed_form(piece, k)
        {
            let found =
                Quadrature::probe([piece.inner, piece.outer], widest)?.sample(index, families)?;
            if found.iter().all(|change| change.shape.iter().all(|&entry| entry == change.shape[0]))
            {
                changes.extend(found);
                self.add_constant_layer(piece, slope_of_eps(layer, value), is_hz, &changes);
                return Ok(());
            }
        }
        let mut quadrature = Quadrature::new(pieces, k.norm(), widest)?;
        changes.extend(quadrature.resolve(index, families)?);
        let wants_density = changes.iter().any(|change| change.is_density) && !is_hz;
        let ([values, densities], mut forms) =
            (layer.evaluate(index, &quadrature.radii)?, [Vec::new(), Vec::new()]);
        for (i, (&r, &weight)) in quadrature.radii.iter().zip(&quadrature.weights).enumerate() {
            let material = layer.material(values[i], densities[i], medium.polarization);
            forms[0].push(
                Form::of_eps(k, r, &material, is_hz).times(slope_of_eps(layer, values[i]) * weight),
            );
            forms[1].extend(
                wants_density.then(|| Form::of_density(k, r, &material).times(weight.into())),
            );
        }
        self.integrals.push(Integral {
            first_row: self.radii.len(),
            forms,
            tiles: quadrature.tiles(&changes),
            table: layer.value.rows(),
            table_columns,
        });
        self.radii.extend(quadrature.radii);
        Ok(())
    }

    /// Uniform changes of a constant layer are differences of forms at its edges.
    fn add_constant_layer(
        &mut self,
        piece: &Piece,
        slope_of_eps: Complex64,
        is_hz: bool,
        changes: &[Change],
    ) {
        let material = Material::from(piece.at(piece.outer));
        for (r, sign) in
            [(piece.inner, -1.0), (piece.outer, 1.0)].into_iter().filter(|edge| edge.0 > 0.0)
        {
            let flux = Form::flux(&material);
            let of_eps =
                Form::lommel(self.equation.wavenumber(), r, &material).times(0.5 / material.eps);
            let of_value = if is_hz { of_eps.plus(flux) } else { of_eps }.times(slope_of_eps);
            for change in changes {
                let size = change.shape.first().copied().unwrap_or(Complex64::ONE) * sign;
                self.add_term(
                    change.column,
                    r,
                    if change.is_density { flux } else { of_value }.times(size),
                );
            }
        }
    }
}

/// Whether the layer is constant, and thick enough that its edges' forms do not cancel.
fn has_closed_form(piece: &Piece, k: Complex64) -> bool {
    let square = (k.norm() * piece.outer).powi(2) * piece.at(piece.outer).eps.norm();
    piece.is_constant() && square.min(1.0) * piece.width() > 1e-5 * piece.outer
}

fn slope_of_eps(layer: &Layer, value: Complex64) -> Complex64 {
    if layer.quantity == Quantity::Index { 2.0 * value } else { Complex64::ONE }
}

/// Files what `unknown`, whose columns start at `column`, asks of each layer. Gives their number.
fn note(
    unknown: &Unknown,
    medium: &Medium,
    column: usize,
    wishes: &mut [Wishes],
) -> Result<usize, String> {
    let layer = |index: usize| {
        let count = medium.layers.len();
        medium.layers.get(index).ok_or_else(|| {
            format!(
                "there is no layer with the index {index}: the medium has {count}, counted from 0"
            )
        })
    };
    let columns = match unknown.kind {
        Kind::Density(_) if medium.polarization == Polarization::Hz => {
            return Err("in Hz polarization the density is eps; vary the layer's value".into());
        }
        Kind::Value(index) | Kind::Density(index) => {
            layer(index)?;
            let is_density = matches!(unknown.kind, Kind::Density(_));
            wishes[index].changes.push(Change { column, is_density, shape: Vec::new() });
            1
        }
        Kind::Table(index) => {
            let table = layer(index)?
                .value
                .rows()
                .ok_or_else(|| format!("the layer with the index {index} has no table"))?;
            wishes[index].table_columns.push(column);
            table.radii().len()
        }
        Kind::Radius => 1,
        Kind::Parameters(count, _) => count,
    };
    for &(parameter, interface, speed) in &unknown.motions {
        let outside = match interface {
            Interface::Core => medium.core.map(|_| 0).ok_or("the medium has no core")?,
            Interface::Layer(index) => layer(index).map(|_| index + 1)?,
        };
        if parameter >= columns || !speed.is_finite() {
            return Err(format!(
                "an interface must move at a finite speed, with one of the {columns} parameters"
            ));
        }
        wishes[outside].motions.push((column + parameter, speed));
    }
    Ok(columns)
}
