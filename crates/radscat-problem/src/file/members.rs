//! Builds a cluster: the file's body, once for each set of values in the table.

use std::collections::BTreeSet;

use radscat_modes::{Cluster, Complex64 as C};

use super::description::Description;
use super::document::Term;
use super::layer::{LayerDescription, Value};
use super::scope::{Regime, Scope};
use super::{ProblemFile, medium};
use crate::error::{Error, Source, quoted};

impl ProblemFile {
    /// The bodies of the `[cluster]` section, under the file's incident field.
    pub fn cluster(&self) -> Result<Option<Cluster>, Error> {
        let description = &self.shared.description;
        let Some(described) = &description.cluster else { return Ok(None) };
        let k = self.k()?;
        let mut media = Vec::new();
        for (row, values) in described.kinds() {
            let mut overrides = self.values.clone();
            overrides.extend(described.variables.iter().copied().zip(values.iter().copied()));
            let scope =
                Scope::new(&self.shared.source, self.variables(), &overrides, Regime::Harmonic);
            let with_row = |error: Error| match values {
                [] => error,
                _ => error.remark(&format!("with the values in row {} of the cluster", row + 1)),
            };
            let scope = scope.map_err(with_row)?;
            if scope.k()? != k {
                let message = "this row's values change the wavenumber, which all bodies share";
                return Err(described.row_error(row, message));
            }
            media.push(medium::build(description, &scope).map_err(with_row)?);
        }
        Ok(Some(Cluster::of_rows(media, described.bodies()).incident(self.incident()?)))
    }

    /// Whether the file has a `[cluster]` section.
    #[doc(hidden)]
    pub fn has_cluster(&self) -> bool {
        self.shared.description.cluster.is_some()
    }

    /// The columns of the cluster's table that are read, by name.
    #[doc(hidden)]
    pub fn cluster_columns(&self) -> Vec<(String, Vec<C>)> {
        let cluster = self.shared.description.cluster.as_ref();
        cluster.map_or_else(Vec::new, |cluster| cluster.columns(&self.variables().names))
    }

    /// Refuses a cluster, since `what` takes only one body, such as "a pulse".
    #[doc(hidden)]
    pub fn require_lone_body(&self, what: &str) -> Result<(), Error> {
        self.shared.description.cluster.as_ref().map_or(Ok(()), |cluster| {
            let message = format!("{what} takes a lone body, and not a cluster");
            Err(self.shared.source.error(cluster.span.clone(), message))
        })
    }

    /// Refuses to change a variable that each row of a cluster sets for itself.
    pub(super) fn check_not_a_column(&self, variable: usize) -> Result<(), Error> {
        match &self.shared.description.cluster {
            Some(cluster) if cluster.variables.contains(&variable) => Err(Error::new(format!(
                "{} is a column of the cluster's table, so a value for it would have no effect; \
                     multiply it by another parameter, and change that",
                quoted(&self.variables().names[variable])
            ))),
            _ => Ok(()),
        }
    }
}

/// A note for each column of the cluster on which the body does not depend.
pub(super) fn idle_columns(source: &Source, description: &Description) -> Vec<String> {
    let Some(cluster) = &description.cluster else { return Vec::new() };
    let variables = &description.variables;
    let mut pending: Vec<&Term> = description.layers.iter().flat_map(terms).collect();
    pending.extend(description.core.as_ref().map(|core| &core.0));
    let mut used = BTreeSet::new();
    while let Some(term) = pending.pop() {
        for variable in term.expression.names.iter().filter_map(|name| variables.index(&name.text))
        {
            if used.insert(variable) {
                pending.extend(&variables.definitions[variable]);
            }
        }
    }
    let note = |&variable: &usize| {
        let name = quoted(&variables.names[variable]);
        let message =
            format!("the cluster's column {name} has no effect: no layer or core uses it");
        source.note(&source.text[cluster.span.clone()], message)
    };
    cluster.variables.iter().filter(|variable| !used.contains(variable)).map(note).collect()
}

fn terms(layer: &LayerDescription) -> impl Iterator<Item = &Term> {
    let value = if let Value::Formula(_, term) = &layer.value { Some(term) } else { None };
    let optional = value.into_iter().chain(&layer.density).chain(&layer.mu);
    optional.chain([&layer.radius]).chain(&layer.breakpoints)
}
