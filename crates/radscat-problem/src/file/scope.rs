//! The values of `k`, `wavelength` and the parameters, which may be written in terms of each other.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::TAU;

use radscat_modes::Complex64 as C;

use super::document::{Entry, Section, Term};
use super::keys::{SETTINGS, top_level};
use crate::error::{Error, Source, quoted};
use crate::formula::{Binding, NOT_FINITE, Name, Program, constant, divide, is_name, unknown_name};
use crate::text::folded;

/// The first two variables. They are one quantity, so at most one has a definition.
pub(super) const K: usize = 0;
pub(super) const WAVELENGTH: usize = 1;

pub(super) struct Variables {
    pub(super) names: Vec<String>,
    pub(super) definitions: Vec<Option<Term>>,
    /// Each variable comes after those that it is written in.
    pub(super) order: Vec<usize>,
    indices: HashMap<String, usize>,
}

impl Variables {
    pub(super) fn read(
        source: &Source,
        wave: Option<&Entry>,
        parameters: Option<Section>,
    ) -> Result<Self, Error> {
        let mut names = vec!["k".to_owned(), "wavelength".to_owned()];
        let mut definitions = vec![None, None];
        if let Some(entry) = wave {
            definitions[if folded(entry.key) == "k" { K } else { WAVELENGTH }] =
                Some(entry.term()?);
        }
        for entry in parameters.iter().flat_map(|section| &section.entries) {
            check_name(entry)?;
            names.push(entry.key.into());
            definitions.push(Some(entry.term()?));
        }
        let indices = names.iter().cloned().zip(0..).collect();
        let mut variables = Self { names, definitions, order: Vec::new(), indices };
        variables.order = variables.sorted(source)?;
        Ok(variables)
    }

    pub(super) fn index(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    pub(super) fn wave_definition(&self) -> Option<&Term> {
        self.definitions[K].as_ref().or(self.definitions[WAVELENGTH].as_ref())
    }

    /// The names in a variable's definition, with `k` standing for `wavelength` too.
    fn needs(&self, variable: usize) -> Vec<(usize, &Name)> {
        let term = match variable {
            K => self.wave_definition(),
            _ => self.definitions[variable].as_ref(),
        };
        let names = term.iter().flat_map(|term| &term.expression.names);
        let merged = |index| if index == WAVELENGTH { K } else { index };
        names.filter_map(|name| Some((merged(self.index(&name.text)?), name))).collect()
    }

    /// A depth-first search with a stack of its own, since a chain may be long.
    fn sorted(&self, source: &Source) -> Result<Vec<usize>, Error> {
        let count = self.names.len();
        let (mut entered, mut done, mut order) = (vec![false; count], vec![false; count], vec![]);
        let mut stack: Vec<usize> = (0..count).rev().filter(|&index| index != WAVELENGTH).collect();
        while let Some(&variable) = stack.last() {
            if std::mem::replace(&mut entered[variable], true) {
                stack.pop();
                order.extend((!std::mem::replace(&mut done[variable], true)).then_some(variable));
                continue;
            }
            for (needed, name) in self.needs(variable).into_iter().filter(|need| !done[need.0]) {
                if entered[needed] {
                    let message = format!("{} is defined in terms of itself", quoted(&name.text));
                    return Err(source.error(name.span.clone(), message));
                }
                stack.push(needed);
            }
        }
        Ok(order)
    }
}

fn check_name(entry: &Entry) -> Result<(), Error> {
    let name = entry.key;
    let key = if name == "K" { name.into() } else { folded(name) };
    let why = match top_level(&key).filter(|_| SETTINGS.contains(&&*key)) {
        Some(advice) => advice,
        None if matches!(name, "i" | "pi" | "and" | "or") => "formulas already use it".into(),
        None if !is_name(name) => "use letters, digits and `_`, and start with a letter".into(),
        None => return Ok(()),
    };
    Err(entry.key_error(format!("{} cannot name a parameter; {why}", quoted(name))))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Regime {
    Harmonic,
    /// There is no one wavenumber.
    Pulse,
}

/// The variables, evaluated.
pub(super) struct Scope<'a> {
    pub(super) source: &'a Source,
    pub(super) variables: &'a Variables,
    /// `None` for what needs a wavenumber when there is none.
    pub(super) values: Vec<Option<C>>,
    pub(super) regime: Regime,
}

impl<'a> Scope<'a> {
    pub(super) fn new(
        source: &'a Source,
        variables: &'a Variables,
        overrides: &BTreeMap<usize, C>,
        regime: Regime,
    ) -> Result<Self, Error> {
        let mut scope =
            Self { source, variables, values: vec![None; variables.names.len()], regime };
        for &variable in &variables.order {
            if variable != K {
                scope.values[variable] = match overrides.get(&variable) {
                    Some(&value) => Some(value),
                    None => scope.defined(variable)?,
                };
            } else if regime == Regime::Harmonic {
                scope.set_wave(overrides)?;
            }
        }
        Ok(scope)
    }

    fn set_wave(&mut self, overrides: &BTreeMap<usize, C>) -> Result<(), Error> {
        let given = match [K, WAVELENGTH].map(|index| overrides.get(&index).copied()) {
            [None, None] => [self.defined(K)?, self.defined(WAVELENGTH)?],
            given => given,
        };
        if let Some(value) = given[WAVELENGTH].filter(|z| z.im == 0.0 && z.re <= 0.0) {
            let error = Error::new(format!("the wavelength must be positive, not {}", value.re));
            let written =
                self.variables.wave_definition().filter(|_| !overrides.contains_key(&WAVELENGTH));
            return Err(self.source.place(error, written.map(|term| term.span.clone())));
        }
        let other = |value: C| divide(TAU.into(), value);
        self.values[K] = given[K].or(given[WAVELENGTH].map(other));
        self.values[WAVELENGTH] = given[WAVELENGTH].or(given[K].map(other));
        Ok(())
    }

    fn defined(&self, variable: usize) -> Result<Option<C>, Error> {
        let lacks_value = |name: &Name| {
            self.variables.index(&name.text).is_some_and(|index| self.values[index].is_none())
        };
        let term = self.variables.definitions[variable].as_ref();
        let term = term.filter(|term| !term.expression.names.iter().any(lacks_value));
        term.map(|term| self.complex(term)).transpose()
    }

    pub(super) fn k(&self) -> Result<C, Error> {
        let message = "the wavenumber is missing; add k = … or wavelength = … at the top";
        self.values[K].ok_or_else(|| self.source.whole(message))
    }

    /// The meaning of `name` in a formula whose own variables are `inputs`.
    pub(super) fn bind(&self, name: &Name, inputs: &[&str]) -> Result<Binding, Error> {
        let refuse = |why: &str| {
            Err(self.source.error(name.span.clone(), format!("{} {why}", quoted(&name.text))))
        };
        let input = inputs.iter().position(|&input| input == name.text);
        match (input, self.variables.index(&name.text).map(|index| self.values[index])) {
            (Some(_), Some(_)) => refuse("is both a coordinate and a parameter; rename the latter"),
            (Some(input), None) => Ok(Binding::Input(input)),
            (None, Some(Some(value))) => Ok(Binding::Value(value)),
            (None, Some(None)) if self.regime == Regime::Pulse => refuse(
                "depends on the frequency, and a pulse has many; describe the medium and the \
                 signal without k and wavelength",
            ),
            (None, Some(None)) => refuse("needs the wavenumber; add k = … or wavelength = …"),
            (None, None) if name.text == "r" => {
                refuse("is known only in q, n, eps, mu and density of a layer")
            }
            (None, None) => constant(&name.text).map(Binding::Value).ok_or_else(|| {
                let known = self.variables.names.iter().map(String::as_str);
                self.source.report(unknown_name(name, inputs.iter().copied().chain(known)))
            }),
        }
    }

    pub(super) fn compile(&self, term: &Term, inputs: &[&str]) -> Result<Program, Error> {
        let bindings = term.expression.names.iter().map(|name| self.bind(name, inputs));
        let program = Program::compile(&term.expression, &bindings.collect::<Result<Vec<_>, _>>()?);
        match program.constant() {
            Some(value) if !value.is_finite() => Err(self.error(term, NOT_FINITE)),
            _ => Ok(program),
        }
    }

    pub(super) fn complex(&self, term: &Term) -> Result<C, Error> {
        self.compile(term, &[])?.constant().ok_or_else(|| self.error(term, NOT_FINITE))
    }

    pub(super) fn real(&self, term: &Term) -> Result<f64, Error> {
        match self.complex(term)? {
            value if value.im == 0.0 => Ok(value.re),
            value => Err(self.error(term, format!("this must be real, but it is {value}"))),
        }
    }

    pub(super) fn integer(&self, term: &Term) -> Result<i64, Error> {
        match self.real(term)? {
            value if value.abs() > 1e15 => Err(self.error(term, format!("{value:e} is too large"))),
            value if value.fract() == 0.0 => Ok(value as i64),
            value => Err(self.error(term, format!("this must be a whole number, not {value}"))),
        }
    }

    pub(super) fn point(&self, [x, y]: &[Term; 2]) -> Result<[f64; 2], Error> {
        Ok([self.real(x)?, self.real(y)?])
    }

    /// A point or a direction in space. Of two coordinates, z is 0.
    pub(super) fn vector(&self, terms: &[Term]) -> Result<[f64; 3], Error> {
        let mut vector = [0.0; 3];
        for (part, term) in vector.iter_mut().zip(terms) {
            *part = self.real(term)?;
        }
        Ok(vector)
    }

    pub(super) fn error(&self, term: &Term, message: impl Into<String>) -> Error {
        self.source.error(term.span.clone(), message)
    }
}
