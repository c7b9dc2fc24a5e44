//! Formulas: parsed once, bound to values, and handed to the solver as batch functions.

mod bessel;
mod complex;
mod eaton;
mod gradient;
mod operation;
mod parse;
mod program;
mod token;

use std::f64::consts::{E, PI};
use std::sync::Arc;

use radscat_modes::{CallbackError, Complex64 as C, Incident, Profile, Signal};

use crate::error::{Error, Fault, Source, quoted};
use crate::suggest::advice;
pub(crate) use {
    complex::{divide, power, square_root},
    gradient::Gradient,
    parse::{Expression, Name},
    program::{Binding, Program},
    token::is_name,
};

/// A formula of the problem file's language, on its own.
///
/// Each method takes the values of the formula's free names, such as its parameters and `k`.
///
/// ```
/// use radscat_problem::Formula;
///
/// let value = Formula::parse("sqrt(-a) + 2^3")?.value(&[("a", 4.0.into())])?;
/// assert_eq!((value.re, value.im), (8.0, 2.0));
/// # Ok::<(), radscat_problem::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    expression: Expression,
}

impl Formula {
    /// Checks the syntax and the functions. Names are looked up when the formula is used.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let expression = Expression::parse(text).map_err(|fault| source(text).report(fault))?;
        Ok(Self { text: text.into(), expression })
    }

    /// Whether the formula mentions `name`.
    pub fn uses(&self, name: &str) -> bool {
        self.expression.names.iter().any(|used| used.text == name)
    }

    /// The formula as one finite number.
    pub fn value(&self, values: &[(&str, C)]) -> Result<C, Error> {
        let value = self.compile(&[], values)?.constant().filter(|value| value.is_finite());
        value.ok_or_else(|| source(&self.text).error(0..self.text.len(), NOT_FINITE))
    }

    /// The formula as a function of `r`; a constant if it does not depend on `r`.
    pub fn profile(&self, values: &[(&str, C)]) -> Result<Profile, Error> {
        Ok(self.compile(&["r"], values)?.into_profile())
    }

    /// The formula as an incident field in `x` and `y`.
    pub fn incident(&self, values: &[(&str, C)]) -> Result<Incident, Error> {
        Ok(self.compile(&["x", "y"], values)?.into_incident())
    }

    /// The formula as a real signal in `t`.
    pub fn signal(&self, values: &[(&str, C)]) -> Result<Signal, Error> {
        Ok(self.compile(&["t"], values)?.into_signal(Error::new))
    }

    fn compile(&self, variables: &[&str], values: &[(&str, C)]) -> Result<Program, Error> {
        let bind = |name: &Name| {
            let input = variables.iter().position(|&variable| variable == name.text);
            let value = || values.iter().find(|entry| entry.0 == name.text).map(|entry| entry.1);
            let value = || value().or_else(|| constant(&name.text)).map(Binding::Value);
            input.map(Binding::Input).or_else(value).ok_or_else(|| {
                let known = variables.iter().copied().chain(values.iter().map(|entry| entry.0));
                source(&self.text).report(unknown_name(name, known))
            })
        };
        let bindings: Vec<_> = self.expression.names.iter().map(bind).collect::<Result<_, _>>()?;
        Ok(Program::compile(&self.expression, &bindings))
    }
}

pub(crate) const NOT_FINITE: &str = "this is not a finite number; look for a division by zero, an \
                                     overflow, complex numbers in a comparison, or a Bessel \
                                     function whose order is not whole";

fn source(text: &str) -> Source {
    Source { name: "formula".into(), text: text.into() }
}

/// The value of a built-in name.
pub(crate) fn constant(name: &str) -> Option<C> {
    match name {
        "pi" | "Pi" | "PI" | "π" => Some(PI.into()),
        "i" | "j" => Some(C::I),
        "e" => Some(E.into()),
        _ => None,
    }
}

pub(crate) fn unknown_name<'a>(name: &Name, known: impl Iterator<Item = &'a str>) -> Fault {
    let (text, known) = (&name.text, known.chain(["pi", "i"]).collect::<Vec<_>>());
    let message = match text.to_lowercase().as_str() {
        "nan" | "inf" | "infinity" | "true" | "false" => {
            format!("{} is not a finite number; give one", quoted(text))
        }
        "lambda" | "λ" if known.contains(&"wavelength") => {
            format!("unknown name {}; did you mean `wavelength`?", quoted(text))
        }
        _ if operation::Function::named(text).is_some() => {
            format!("{} is a function; give it an argument: {text}(…)", quoted(text))
        }
        _ => format!("unknown name {}; {}", quoted(text), advice(text, &known)),
    };
    Fault::new(name.span.clone(), message)
}

impl Program {
    pub(crate) fn into_profile(self) -> Profile {
        match self.constant() {
            Some(value) => value.into(),
            None => Profile::batch(move |radii: &[f64], out: &mut [C]| {
                self.evaluate(|_, point| radii[point], out);
                Ok(())
            }),
        }
    }

    pub(crate) fn into_incident(self) -> Incident {
        Incident::batch(move |points: &[[f64; 2]], out: &mut [C]| {
            self.evaluate(|axis, point| points[point][axis], out);
            Ok(())
        })
    }

    /// `refuse` gives a place to the complaint about a complex value.
    pub(crate) fn into_signal(
        self,
        refuse: impl Fn(String) -> Error + Send + Sync + 'static,
    ) -> Signal {
        Signal::batch(move |times: &[f64], out: &mut [f64]| {
            let mut values = vec![C::ZERO; times.len()];
            self.evaluate(|_, point| times[point], &mut values);
            for ((out, value), t) in out.iter_mut().zip(values).zip(times) {
                if value.im.abs() > 0.0 {
                    let message = format!("the signal is complex at t = {t}; use real(…)");
                    return Err(Arc::new(refuse(message)) as CallbackError);
                }
                *out = value.re;
            }
            Ok(())
        })
    }
}

#[cfg(test)]
mod tests;
