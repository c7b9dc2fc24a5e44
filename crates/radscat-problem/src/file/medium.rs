//! Builds the solver's medium from its description.

use radscat_modes::{Layer, Medium, Profile};

use super::description::Description;
use super::document::Term;
use super::layer::{LayerDescription, Value};
use super::scope::Scope;
use crate::error::Error;
use crate::table::Quantity;

pub(super) fn build(description: &Description, scope: &Scope) -> Result<Medium, Error> {
    let mut medium = Medium::new().polarization(description.polarization);
    if let Some(host) = &description.host {
        medium = medium.host(host.build(scope)?);
    }
    if let Some((radius, boundary)) = &description.core {
        medium = medium.core(scope.real(radius)?, *boundary);
    }
    for (described, span) in description.layers.iter().zip(spans(description, scope)?) {
        medium = medium.layer(layer(described, scope, span)?);
    }
    Ok(medium)
}

/// The inner and the outer radius of each layer.
pub(super) fn spans(description: &Description, scope: &Scope) -> Result<Vec<[f64; 2]>, Error> {
    let mut inner = description.core.as_ref().map_or(Ok(0.0), |core| scope.real(&core.0))?;
    let span = |layer: &LayerDescription| {
        let outer = scope.real(&layer.radius)?;
        Ok([std::mem::replace(&mut inner, outer), outer])
    };
    description.layers.iter().map(span).collect()
}

pub(super) fn layer(
    layer: &LayerDescription,
    scope: &Scope,
    span: [f64; 2],
) -> Result<Layer, Error> {
    let [inner, outer] = span;
    let formula = |term: &Term| formula(layer, term, scope, span);
    let table = layer.table.as_ref().map(|named| &named.table);
    let column = |column: usize| table.map(|table| table.columns(span).profile(column));
    let (quantity, value) = match &layer.value {
        Value::Formula(quantity, term) => (*quantity, formula(term)?),
        Value::Material(material) => (Quantity::N, material.index(scope)?.into()),
        Value::Table => table
            .and_then(|table| table.value)
            .and_then(|(quantity, own)| Some((quantity, column(own)?)))
            .expect("a table that stands alone is read with a value"),
    };
    let breakpoint = |term: &Term| match scope.real(term)? {
        // Radii out of order are the solver's to report.
        r if outer <= inner || (inner..=outer).contains(&r) => Ok(r),
        r => Err(scope.error(term, format!("{r} lies outside the layer, from {inner} to {outer}"))),
    };
    let breakpoints = layer.breakpoints.iter().map(breakpoint).collect::<Result<Vec<_>, _>>()?;
    let declare = |profile: Profile| match breakpoints.is_empty() {
        true => profile,
        false => profile.breakpoints(breakpoints.iter().copied()),
    };
    let mut built = quantity.layer(outer, declare(value));
    if let Some(mu) = &layer.mu {
        built = built.mu(declare(formula(mu)?));
    }
    let tabulated_density = table.and_then(|table| column(table.density?));
    Ok(match layer.density.as_ref().map(formula).transpose()?.or(tabulated_density) {
        Some(density) => built.density(declare(density)),
        None => built,
    })
}

/// A formula in `r` and the columns of the layer's table.
fn formula(
    layer: &LayerDescription,
    term: &Term,
    scope: &Scope,
    span: [f64; 2],
) -> Result<Profile, Error> {
    let program = scope.compile(term, &layer.inputs())?;
    match layer.table.as_ref().filter(|_| program.reads(|input| input > 0)) {
        Some(named) => {
            let profile = named.table.columns(span).formula(program, named.table.names.len(), span);
            profile.map_err(|message| scope.source.error(named.span.clone(), message))
        }
        None => Ok(program.into_profile()),
    }
}
