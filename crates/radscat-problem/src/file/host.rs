//! The `[host]` section: the uniform medium around the body.

use std::ops::Range;

use radscat_modes::Host;

use super::document::{Section, Term};
use super::keys::top_level;
use super::layer::Context;
use super::scope::{Scope, WAVELENGTH};
use super::substance::{NamedMaterial, extinction_advice};
use super::varying::{Rates, rates_of, scaled};
use crate::error::Error;
use crate::text::folded;

pub(super) struct HostDescription {
    index: Index,
    pub(super) density: Option<Term>,
    pub(super) span: Range<usize>,
}

enum Index {
    Vacuum,
    N(Term),
    Eps(Term),
    Material(NamedMaterial),
}

impl HostDescription {
    pub(super) fn read(section: &Section, context: &mut Context) -> Result<Self, Error> {
        section.allow(&["n", "eps", "material", "density"], |key| match key {
            "q" => {
                Some("q is a layer's contrast with the host; give the host's `n` or `eps`".into())
            }
            _ => extinction_advice(section, key).or_else(|| top_level(key)),
        })?;
        let index = match section.at_most_one(&["n", "eps", "material"])? {
            None => Index::Vacuum,
            Some(entry) if folded(entry.key) == "n" => Index::N(entry.term()?),
            Some(entry) if folded(entry.key) == "eps" => Index::Eps(entry.term()?),
            Some(entry) => {
                Index::Material(NamedMaterial::read(entry, context.unit, context.tables)?)
            }
        };
        Ok(Self { index, density: section.term("density")?, span: section.span.clone() })
    }

    pub(super) fn material(&self) -> Option<&NamedMaterial> {
        if let Index::Material(material) = &self.index { Some(material) } else { None }
    }

    /// The rates of the logarithm of its index. `known` has those of the scope's variables.
    pub(super) fn rates(&self, scope: &Scope, known: &[Rates]) -> Result<Rates, Error> {
        let (rates, unit) = match &self.index {
            Index::Vacuum => return Ok(Rates::new()),
            Index::N(term) => (rates_of(scope, known, term)?, scope.complex(term)?),
            Index::Eps(term) => (rates_of(scope, known, term)?, 2.0 * scope.complex(term)?),
            Index::Material(material) => {
                (material.rates(scope, &known[WAVELENGTH])?, material.index(scope)?)
            }
        };
        Ok(scaled(&rates, unit.inv()))
    }

    pub(super) fn build(&self, scope: &Scope) -> Result<Host, Error> {
        let host = match &self.index {
            Index::Vacuum => Host::default(),
            Index::N(term) => Host::n(scope.complex(term)?),
            Index::Eps(term) => Host::eps(scope.complex(term)?),
            Index::Material(material) => Host::n(material.index(scope)?),
        };
        match &self.density {
            Some(density) => Ok(host.density(scope.complex(density)?)),
            None => Ok(host),
        }
    }
}
