//! Builds the solver's medium from its description.

use radscat_modes::{Layer, Medium, Profile};

use super::description::{Description, LayerDescription, Material};
use super::document::Term;
use super::scope::Scope;
use crate::error::Error;

pub(super) fn build(description: &Description, scope: &Scope) -> Result<Medium, Error> {
    let mut medium = Medium::new().polarization(description.polarization);
    let mut inner = 0.0;
    if let Some((radius, boundary)) = &description.core {
        inner = scope.real(radius)?;
        medium = medium.core(inner, *boundary);
    }
    for described in &description.layers {
        let outer = scope.real(&described.radius)?;
        medium = medium.layer(layer(described, scope, [inner, outer])?);
        inner = outer;
    }
    Ok(medium)
}

fn layer(
    layer: &LayerDescription,
    scope: &Scope,
    [inner, outer]: [f64; 2],
) -> Result<Layer, Error> {
    let formula = |term: &Term| Ok::<_, Error>(scope.compile(term, &["r"])?.into_profile());
    let (quantity, value, tabulated_density) = match &layer.material {
        Material::Formula(quantity, term) => (*quantity, formula(term)?, None),
        Material::Table(table, _) => (table.quantity, table.value.clone(), table.density.clone()),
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
    let built = quantity.layer(outer, declare(value));
    Ok(match layer.density.as_ref().map(formula).transpose()?.or(tabulated_density) {
        Some(density) => built.density(declare(density)),
        None => built,
    })
}
