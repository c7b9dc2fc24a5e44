//! How the medium changes with the parameters and the wavelength, by the chain rule through every formula.

use radscat_modes::{Complex64 as C, Interface, ParameterDerivatives, Unknown};

use super::ProblemFile;
use super::document::Term;
use super::layer::Value;
use super::medium::spans;
use super::scope::{K, Regime, Scope, WAVELENGTH};
use super::varying::{Rates, Varying, rates_of, scaled};
use crate::error::{Error, quoted};
use crate::formula::Name;

impl ProblemFile {
    /// The named parameters, `k` or `wavelength` as unknowns for `Solution::jacobian`, one real
    /// unknown each.
    ///
    /// They may enter values, materials, densities, mu, radii, the wavenumber and the host's index,
    /// also through other parameters. One that changes the host's density, or moves a jump inside
    /// one formula, is refused. The incident field's own formulas are held fixed.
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
            let of_material = match &layer.value {
                Value::Material(material) => material.rates(&scope, &rates[WAVELENGTH])?,
                _ => Rates::new(),
            };
            let [value, density] = [layer.formula(), layer.second_formula()].map(varying);
            profiles.push((value?, of_material, density?, columns));
        }
        let fill = move |layer: usize, radii: &[f64], out: &mut ParameterDerivatives| {
            let Some((value, of_material, density, columns)) = profiles.get(layer) else {
                return Ok(());
            };
            let inputs = match columns {
                Some((columns, count)) => columns.inputs(*count, radii)?,
                None => vec![radii.iter().map(C::from).collect()],
            };
            if let Some(value) = value {
                value.differentiate(&inputs, radii.len(), |i, at, rate| out.set_value(i, at, rate));
            }
            for (&unknown, &rate) in of_material {
                (0..radii.len()).for_each(|at| out.set_value(unknown, at, rate));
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
        for (&parameter, &rate) in &rates[K] {
            unknown = unknown.tuning(parameter, rate, C::ZERO);
        }
        if let Some(host) = &description.host {
            for (parameter, rate) in host.rates(&scope, &rates)? {
                unknown = unknown.tuning(parameter, C::ZERO, rate);
            }
        }
        Ok(unknown)
    }

    /// Refuses an unknown in a part that the solver has no derivative for.
    fn check_fixed_parts(&self, scope: &Scope, rates: &[Rates]) -> Result<(), Error> {
        let description = &self.shared.description;
        let of_host = description.host.iter().filter_map(|host| host.density.as_ref());
        let magnetic = description.layers.iter().filter(|layer| layer.mu.is_some());
        let mut fixed = of_host.chain(magnetic.filter_map(|layer| layer.density.as_ref()));
        let varies =
            |name: &Name| scope.variables.index(&name.text).is_some_and(|at| !rates[at].is_empty());
        match fixed.find(|term| term.expression.names.iter().any(varies)) {
            Some(term) => Err(scope.error(
                term,
                "this depends on an unknown, but there are no derivatives for the host's density, \
                 or for a density beside mu",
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
            if rates[index].len() > 1 {
                return Err(Error::new(format!("{} is listed twice", quoted(name))));
            }
        }
        let follow = |rates: &mut [Rates], index: usize| {
            let is_free = rates[index].is_empty() && !self.values.contains_key(&index);
            if let Some(term) = variables.definitions[index].as_ref().filter(|_| is_free) {
                rates[index] = rates_of(scope, rates, term)?;
            }
            Ok::<_, Error>(())
        };
        for &index in &variables.order {
            if index != K {
                follow(&mut rates, index)?;
                continue;
            }
            // k and the wavelength are one quantity, and their product is constant.
            if rates[K].is_empty() && rates[WAVELENGTH].is_empty() && !self.overrides_wave() {
                follow(&mut rates, K)?;
                follow(&mut rates, WAVELENGTH)?;
            }
            if let [Some(k), Some(wavelength)] = [scope.values[K], scope.values[WAVELENGTH]] {
                let through_k = scaled(&rates[K], -wavelength / k);
                let through_wavelength = scaled(&rates[WAVELENGTH], -k / wavelength);
                rates[K].extend(through_wavelength);
                rates[WAVELENGTH].extend(through_k);
            }
        }
        Ok(rates)
    }
}
