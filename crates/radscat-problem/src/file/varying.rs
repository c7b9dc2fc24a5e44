//! One formula's derivatives with respect to the unknowns, through the variables in it.

use std::collections::BTreeMap;

use radscat_modes::Complex64 as C;

use super::document::Term;
use super::scope::Scope;
use crate::error::Error;
use crate::formula::{Binding, Gradient, Program};

/// The derivatives of one number with respect to the unknowns that it depends on.
pub(super) type Rates = BTreeMap<usize, C>;

/// A formula whose first inputs depend on `r`, and whose other inputs change with the unknowns.
pub(super) struct Varying {
    program: Program,
    /// The value and the rates of each of those other inputs.
    variables: Vec<(C, Rates)>,
}

impl Varying {
    /// `None` if the term depends on no unknown. `known` has the rates of the scope's variables.
    pub(super) fn new(
        scope: &Scope,
        known: &[Rates],
        term: &Term,
        radial: &[&str],
    ) -> Result<Option<Self>, Error> {
        let (mut variables, mut bindings) = (Vec::new(), Vec::new());
        for name in &term.expression.names {
            let rate = scope.variables.index(&name.text).map(|index| &known[index]);
            bindings.push(match (scope.bind(name, radial)?, rate) {
                (Binding::Value(value), Some(rate)) if !rate.is_empty() => {
                    variables.push((value, rate.clone()));
                    Binding::Input(radial.len() + variables.len() - 1)
                }
                (binding, _) => binding,
            });
        }
        let program = Program::compile(&term.expression, &bindings);
        let is_radial = |input: usize| input < radial.len();
        if Gradient::new(&program, |input| !is_radial(input)).moves_a_jump(is_radial) {
            let message = "an unknown moves a jump inside this formula; split the layer there, \
                           so that the unknown is in a radius";
            return Err(scope.error(term, message));
        }
        Ok((!variables.is_empty()).then_some(Self { program, variables }))
    }

    /// Calls `found(unknown, point, derivative)` once for each such pair. `radial` has the values
    /// of the first inputs at each of the `points`.
    pub(super) fn differentiate(
        &self,
        radial: &[Vec<C>],
        points: usize,
        mut found: impl FnMut(usize, usize, C),
    ) {
        let rates = self.variables.iter().map(|variable| &variable.1);
        let mut unknowns: Vec<usize> = rates.flat_map(Rates::keys).copied().collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        let mut sums = vec![C::ZERO; unknowns.last().map_or(0, |last| last + 1)];
        let mut gradient = Gradient::new(&self.program, |input| input >= radial.len());
        let mut inputs = vec![C::ZERO; radial.len()];
        inputs.extend(self.variables.iter().map(|variable| variable.0));
        for point in 0..points {
            inputs.iter_mut().zip(radial).for_each(|(input, values)| *input = values[point]);
            gradient.at(&inputs, |input, slope| {
                for (&unknown, &rate) in &self.variables[input - radial.len()].1 {
                    sums[unknown] += slope.along(rate);
                }
            });
            for &unknown in &unknowns {
                found(unknown, point, std::mem::take(&mut sums[unknown]));
            }
        }
    }
}

/// The rates of a formula without `r`. `known` has those of the scope's variables.
pub(super) fn rates_of(scope: &Scope, known: &[Rates], term: &Term) -> Result<Rates, Error> {
    let mut found = Rates::new();
    if let Some(varying) = Varying::new(scope, known, term, &[])? {
        varying.differentiate(&[], 1, |unknown, _, rate| _ = found.insert(unknown, rate));
    }
    match found.values().all(|rate| rate.is_finite()) {
        true => Ok(found),
        false => Err(scope.error(term, "this has no finite derivative at the present values")),
    }
}

pub(super) fn scaled(rates: &Rates, factor: C) -> Rates {
    rates.iter().map(|(&unknown, rate)| (unknown, rate * factor)).collect()
}
