//! How the medium changes with the parameters, by the chain rule through every formula.

use std::collections::BTreeMap;

use radscat_modes::{Complex64 as C, Interface, ParameterDerivatives, Unknown};

use super::ProblemFile;
use super::description::Material;
use super::document::Term;
use super::scope::{K, Regime, Scope, WAVELENGTH};
use crate::error::{Error, quoted};
use crate::formula::{Binding, Gradient, Program};

/// The derivatives of one number with respect to the unknowns that it depends on.
type Rates = BTreeMap<usize, C>;

/// A formula whose input 0 is `r`, and whose other inputs change with the unknowns.
struct Varying {
    program: Program,
    inputs: Vec<C>,
    rates: Vec<Rates>,
}

impl ProblemFile {
    /// The named parameters as unknowns for `Solution::jacobian`, one real unknown each.
    ///
    /// They may enter values, densities and radii, also through other parameters. A parameter that
    /// changes the wavenumber, or moves a jump inside one formula, is refused. The incident field
    /// is held fixed.
    pub fn unknown(&self, names: &[impl AsRef<str>]) -> Result<Unknown, Error> {
        let (scope, description) = (self.scope(Regime::Harmonic)?, &self.shared.description);
        let rates = self.rates(&scope, names)?;
        let varying = |term: Option<&Term>| match term {
            Some(term) => Varying::new(&scope, &rates, term, &["r"]),
            None => Ok(None),
        };
        let mut profiles = Vec::new();
        for layer in &description.layers {
            let value = match &layer.material {
                Material::Formula(_, term) => Some(term),
                Material::Table(..) => None,
            };
            profiles.push([varying(value)?, varying(layer.density.as_ref())?]);
        }
        let fill = move |layer: usize, radii: &[f64], out: &mut ParameterDerivatives| {
            if let Some([Some(value), _]) = profiles.get(layer) {
                value.differentiate(radii, |unknown, at, rate| out.set_value(unknown, at, rate));
            }
            if let Some([_, Some(density)]) = profiles.get(layer) {
                density
                    .differentiate(radii, |unknown, at, rate| out.set_density(unknown, at, rate));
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
        varying.differentiate(&[0.0], |unknown, _, rate| _ = found.insert(unknown, rate));
    }
    match found.values().all(|rate| rate.is_finite()) {
        true => Ok(found),
        false => Err(scope.error(term, "this has no finite derivative at the present values")),
    }
}

impl Varying {
    /// `None` if the term depends on no unknown.
    fn new(
        scope: &Scope,
        known: &[Rates],
        term: &Term,
        coordinate: &[&str],
    ) -> Result<Option<Self>, Error> {
        let (mut inputs, mut rates, mut bindings) = (vec![C::ZERO], vec![Rates::new()], Vec::new());
        for name in &term.expression.names {
            let rate = scope.variables.index(&name.text).map(|index| &known[index]);
            bindings.push(match (scope.bind(name, coordinate)?, rate) {
                (Binding::Value(value), Some(rate)) if !rate.is_empty() => {
                    inputs.push(value);
                    rates.push(rate.clone());
                    Binding::Input(inputs.len() - 1)
                }
                (binding, _) => binding,
            });
        }
        let program = Program::compile(&term.expression, &bindings);
        if Gradient::new(&program, |input| input > 0).moves_a_jump(0) {
            let message = "an unknown moves a jump inside this formula; split the layer there, \
                           so that the unknown is in a radius";
            return Err(scope.error(term, message));
        }
        Ok((inputs.len() > 1).then_some(Self { program, inputs, rates }))
    }

    /// Calls `found(unknown, index of the radius, derivative)` once for each such pair.
    fn differentiate(&self, radii: &[f64], mut found: impl FnMut(usize, usize, C)) {
        let mut unknowns: Vec<usize> = self.rates.iter().flat_map(Rates::keys).copied().collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        let mut sums = vec![C::ZERO; unknowns.last().map_or(0, |last| last + 1)];
        let mut gradient = Gradient::new(&self.program, |input| input > 0);
        let mut inputs = self.inputs.clone();
        for (at, &r) in radii.iter().enumerate() {
            inputs[0] = r.into();
            gradient.at(&inputs, |input, slope| {
                for (&unknown, &rate) in &self.rates[input] {
                    sums[unknown] += slope.along(rate);
                }
            });
            for &unknown in &unknowns {
                found(unknown, at, std::mem::take(&mut sums[unknown]));
            }
        }
    }
}
