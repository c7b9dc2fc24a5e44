//! The terms of `k ∂T/∂k`, with the medium fixed relative to the host.
//!
//! A greater wavenumber is the same as a stretched medium: each interface moves with the speed `r`,
//! and each profile `f` changes by `−r f'`. Those terms are as small as the medium is weak. On a
//! piece they sum to the integral of `2 eps` times the form of eps, which has no `1/ρ²` in it.

use super::change::Change;
use super::form::Form;
use super::quadrature::Quadrature;
use super::smooth::Integrand;
use super::terms::{Integral, Terms};
use super::unknown::Property;
use crate::equation::Equation;
use crate::resolve::Piece;
use crate::{Error, Material};
use num_complex::Complex64;
use std::slice::from_ref;

/// The one column.
pub(super) fn terms<'a>(equation: &Equation) -> Result<Terms<'a>, Error> {
    let k = equation.wavenumber();
    let vacuum = |r: f64| Form::lommel(k, r, &Material::VACUUM, equation.family().shift());
    // Lommel's form counts from the vacuum's. A core, like a summed piece, has none.
    let edge = |piece: Option<&Piece>, r: f64| match piece.filter(|piece| !is_summed(piece)) {
        Some(piece) => Form::lommel_excess(k, r, &piece.at(r)),
        None => vacuum(r) * -Complex64::ONE,
    };

    let mut terms = Terms::new(1);
    let mut inside = None;
    for (index, piece) in equation.medium.pieces.iter().enumerate() {
        let r = piece.inner;
        if r > 0.0 {
            terms.add_point(0, r, edge(inside, r) + edge(Some(piece), r) * -Complex64::ONE);
        }
        if !piece.is_constant() {
            add_integral(&mut terms, k, piece, index)?;
        }
        inside = Some(piece);
    }
    terms.add_point(0, equation.medium.radius, edge(inside, equation.medium.radius));
    Ok(terms)
}

/// Whether the piece takes the summed form: near a zero of the density the other would cancel.
fn is_summed(piece: &Piece) -> bool {
    piece.density.variation() > 0.0 && !piece.density.is_excess
}

/// `index` is the place of the piece among the medium's.
fn add_integral(terms: &mut Terms, k: Complex64, piece: &Piece, index: usize) -> Result<(), Error> {
    let slopes = [&piece.eps, &piece.density].map(|profile| profile.series.derivative());
    let form_at = |r: f64| {
        let material = &Material::from(piece.at(r));
        if is_summed(piece) {
            return Form::of_eps(k, r, material) * (2.0 * material.eps);
        }
        let [of_eps, of_density] = slopes
            .each_ref()
            .map(|slope| -r * slope.at(piece.coordinate(r, 0.0)) / (0.5 * piece.width()));
        Form::of_eps(k, r, material) * of_eps + Form::of_density(k, r, material) * of_density
    };

    let quadrature = Quadrature::new(from_ref(piece), k.norm(), f64::INFINITY)?;
    let nodes = quadrature.radii.iter().zip(&quadrature.weights);
    let weighted = nodes.map(|(&r, &weight)| form_at(r) * Complex64::from(weight)).collect();
    let forms = [weighted, Vec::new()];
    let changes = [Change { column: 0, property: Property::Value, values: Vec::new() }];
    let integrand = Integrand { quadrature: &quadrature, forms: &forms, changes: &changes };
    terms.integrals.push(Integral {
        first_row: terms.radii.len(),
        smooth: integrand.smooth_spans(from_ref(piece), index),
        forms,
        panels: quadrature.panel_changes(&changes),
        table: None,
        table_columns: Vec::new(),
    });
    terms.radii.extend(quadrature.radii);
    Ok(())
}
