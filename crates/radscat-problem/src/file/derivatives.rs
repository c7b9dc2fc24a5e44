//! How the medium changes with the parameters, by the chain rule through every formula.

use radscat_modes::{Complex64 as C, Interface, ParameterDerivatives, Unknown};

use super::ProblemFile;
use super::document::Term;
use super::host::HostDescription;
use super::medium::spans;
use super::scope::{K, Regime, Scope, WAVELENGTH};
use super::varying::{Rates, Varying};
use crate::error::{Error, quoted};
use crate::formula::Name;

impl ProblemFile {
    /// The named parameters as unknowns for `Solution::jacobian`, one real unknown each.
    ///
    /// They may enter values, densities, mu and radii, also through other parameters. A parameter
    /// that changes the wavenumber or the host, or moves a jump inside one formula, is refused. The
    /// incident field is held fixed.
    pub fn unknown(&self, names: &[impl AsRef<str>]) -> Result<Unknown, Error> {
        let (scope, description) = (self.scope(Regime::Harmonic)?, &self.shared.description);
        let rates = self.rates(&scope, names)?;
        self.check_fixed_parts(&scope, &rates)?;
        let mut profiles = Vec::new();
        for (layer, span) in description.layers.iter().zip(spans(description, &scope)?) {
            let varying = |term: Option<&Term>| match term {
                Some(term) => Varying::new(&scope, &rates, term, &layer.inputs()),
                None => Ok(None),
            };
            let table = layer.table.as_ref().map(|named| &named.table);
            let columns = table.map(|table| (table.columns(span).clone(), table.names.len()));
            profiles.push((varying(layer.formula())?, varying(layer.second_formula())?, columns));
        }
        let fill = move |layer: usize, radii: &[f64], out: &mut ParameterDerivatives| {
            let Some((value, density, columns)) = profiles.get(layer) else { return Ok(()) };
            let inputs = match columns {
                Some((columns, count)) => columns.inputs(*count, radii)?,
                None => vec![radii.iter().map(C::from).collect()],
            };
            if let Some(value) = value {
                value.differentiate(&inputs, radii.len(), |i, at, rate| out.set_value(i, at, rate));
            }
            if let Some(density) = density {
                density.differentiate(&inputs, radii.len(), |i, at, rate| {
                    out.set_density(i, at, rate)
                });
            }
            Ok(())
        };
        let mut unknown = Unknown::parameters(names.len(), fill);
        let core = description.core.iter().map(|core| (Interface::Core, &core.0));
        let layers = description.layers.iter().enumerate();
        for (interface, radius) in core.chain(layers.map(|(i, l)| (Interface::Layer(i), &l.radius)))
        {
            for (parameter, rate) in rates_of(&scope, &rates, radius)? {
                unknown = unknown.moving(parameter, interface, rate.re);
            }
        }
        Ok(unknown)
    }

    /// Refuses an unknown in a part that the solver has no derivative for.
    fn check_fixed_parts(&self, scope: &Scope, rates: &[Rates]) -> Result<(), Error> {
        let description = &self.shared.description;
        let of_host = description.host.iter().flat_map(HostDescription::formulas);
        let magnetic = description.layers.iter().filter(|layer| layer.mu.is_some());
        let mut fixed = of_host.chain(magnetic.filter_map(|layer| layer.density.as_ref()));
        let varies =
            |name: &Name| scope.variables.index(&name.text).is_some_and(|at| !rates[at].is_empty());
        match fixed.find(|term| term.expression.names.iter().any(varies)) {
            Some(term) => Err(scope.error(
                term,
                "this depends on an unknown, but there are no derivatives for the host, or for \
                 a density beside mu",
            )),
            None => Ok(()),
        }
    }

    /// The rates of every variable.
    fn rates(&self, scope: &Scope, names: &[impl AsRef<str>]) -> Result<Vec<Rates>, Error> {
        let variables = scope.variables;
        let mut rates = vec![Rates::new(); variables.names.len()];
        for (unknown, name) in names.iter().map(AsRef::as_ref).enumerate() {
            let index = self.variable(name)?;
            rates[index].insert(unknown, C::ONE);
            if index <= WAVELENGTH {
                return Err(Error::new(format!("{} is not one of the [parameters]", quoted(name))));
            }
            if rates[index].len() > 1 {
                return Err(Error::new(format!("{} is listed twice", quoted(name))));
            }
        }
        for &index in variables.order.iter().filter(|&&index| index != K) {
            let is_free = rates[index].is_empty() && !self.values.contains_key(&index);
            if let Some(term) = variables.definitions[index].as_ref().filter(|_| is_free) {
                rates[index] = rates_of(scope, &rates, term)?;
            }
        }
        match variables.wave_definition().filter(|_| !self.overrides_wave()) {
            Some(term) if !rates_of(scope, &rates, term)?.is_empty() => Err(scope.error(
                term,
                "the wavenumber depends on an unknown; derivatives are for the medium alone",
            )),
            _ => Ok(rates),
        }
    }
}

fn rates_of(scope: &Scope, rates: &[Rates], term: &Term) -> Result<Rates, Error> {
    let mut found = Rates::new();
    if let Some(varying) = Varying::new(scope, rates, term, &[])? {
        varying.differentiate(&[], 1, |unknown, _, rate| _ = found.insert(unknown, rate));
    }
    match found.values().all(|rate| rate.is_finite()) {
        true => Ok(found),
        false => Err(scope.error(term, "this has no finite derivative at the present values")),
    }
}
