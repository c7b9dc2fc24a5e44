//! A `[[layer]]` section.

use std::ops::Range;
use std::sync::Arc;

use super::document::{Entry, Section, Term};
use super::keys::top_level;
use super::scope::Variables;
use super::substance::{NamedMaterial, extinction_advice};
use super::tables::Tables;
use crate::error::{Error, quoted};
use crate::formula::{constant, is_name};
use crate::measured::{ProfileTable, Reading, Side};
use crate::table::{Pick, Quantity, Request};
use crate::text::folded;
use crate::unit::Unit;

pub(super) const LAYER_KEYS: [&str; 12] = [
    "radius",
    "q",
    "n",
    "eps",
    "material",
    "table",
    "density",
    "mu",
    "breakpoints",
    "interpolation",
    "columns",
    "side",
];
const TABLE_KEYS: [&str; 3] = ["interpolation", "columns", "side"];

pub(super) struct LayerDescription {
    pub(super) radius: Term,
    pub(super) value: Value,
    pub(super) table: Option<NamedTable>,
    pub(super) density: Option<Term>,
    pub(super) mu: Option<Term>,
    pub(super) breakpoints: Vec<Term>,
}

/// What gives a layer its q, n or eps.
pub(super) enum Value {
    /// In `r`, and in the columns of the layer's table.
    Formula(Quantity, Term),
    /// The table's own column for it.
    Table,
    Material(NamedMaterial),
}

pub(super) struct NamedTable {
    pub(super) table: Arc<ProfileTable>,
    pub(super) span: Range<usize>,
}

/// What a section needs from the rest of the file.
pub(super) struct Context<'a, 'b> {
    pub(super) variables: &'a Variables,
    pub(super) unit: Option<Unit>,
    pub(super) tables: &'a mut Tables<'b>,
}

impl LayerDescription {
    pub(super) fn read(section: &Section, context: &mut Context) -> Result<Self, Error> {
        section.allow(&LAYER_KEYS, |key| match key {
            "r" | "thickness" => Some("give the layer's outer `radius`".into()),
            "index" | "refractive_index" => Some("did you mean `n`?".into()),
            "permittivity" => Some("did you mean `eps`?".into()),
            "permeability" | "µ" | "μ" => Some("did you mean `mu`?".into()),
            "rho" => Some("did you mean `density`?".into()),
            _ => extinction_advice(section, key).or_else(|| top_level(key)),
        })?;
        let mut layer = Self {
            radius: section.require("radius", "1")?.term()?,
            value: value(section, context)?,
            table: None,
            density: section.term("density")?,
            mu: section.term("mu")?,
            breakpoints: section.get("breakpoints").map_or(Ok(Vec::new()), Entry::terms)?,
        };
        if let Some(entry) = section.get("table") {
            layer.table = Some(layer.read_table(section, entry, context)?);
        } else if let Some(stray) = TABLE_KEYS.iter().find_map(|key| section.get(key)) {
            let key = quoted(stray.key);
            return Err(stray.key_error(format!("{key} is only for a `table`; remove this line")));
        }
        Ok(layer)
    }

    pub(super) fn formula(&self) -> Option<&Term> {
        if let Value::Formula(_, term) = &self.value { Some(term) } else { None }
    }

    /// The formula for mu, or else for the density. The solver differentiates by whichever it is.
    pub(super) fn second_formula(&self) -> Option<&Term> {
        self.mu.as_ref().or(self.density.as_ref())
    }

    /// Where the layer's q, n or eps is given.
    pub(super) fn value_span(&self) -> Option<Range<usize>> {
        match &self.value {
            Value::Formula(_, term) => Some(term.span.clone()),
            Value::Table => self.table.as_ref().map(|table| table.span.clone()),
            Value::Material(material) => Some(material.span.clone()),
        }
    }

    /// The variables of the layer's formulas: `r`, then the table's columns.
    pub(super) fn inputs(&self) -> Vec<&str> {
        let columns = self.table.iter().flat_map(|named| &named.table.names);
        std::iter::once("r").chain(columns.map(String::as_str)).collect()
    }

    fn read_table(
        &self,
        section: &Section,
        entry: &Entry,
        context: &mut Context,
    ) -> Result<NamedTable, Error> {
        let columns = section.get("columns");
        let picks = columns.map_or(Ok(Vec::new()), |entry| picks(entry, context.variables))?;
        let request = self.request(picks, context.variables);
        if request.has_value && request.names.is_empty() {
            return Err(entry.key_error(
                "give only one of `q`, `n`, `eps` and `table`, unless the formula is in the \
                 table's columns, as in n = \"1.444 + dn\"",
            ));
        }
        if let Some((idle, columns)) = request.idle_pick().zip(columns) {
            return Err(columns.error(format!(
                "{} would not be read; name `r`, the layer's value and `density`, or the names \
                 in the layer's formulas",
                quoted(idle)
            )));
        }
        let sides =
            [("positive", Side::Positive), ("negative", Side::Negative), ("mean", Side::Mean)];
        let interpolation = section.get("interpolation");
        let is_linear =
            interpolation.map(|entry| entry.choice(&[("cubic", false), ("linear", true)]));
        let reading = Reading {
            request,
            side: section.get("side").map(|entry| entry.choice(&sides)).transpose()?,
            is_linear: is_linear.transpose()?.unwrap_or(false),
            unit: context.unit,
        };
        let table = context.tables.profile(entry, reading)?;
        match section.get("density").filter(|_| table.density.is_some()) {
            Some(second) => Err(second.key_error("the table has a density column too; keep one")),
            None => Ok(NamedTable { table, span: entry.span() }),
        }
    }

    fn request(&self, picks: Vec<(String, Pick)>, variables: &Variables) -> Request {
        let mut request =
            Request { picks, has_value: self.formula().is_some(), ..Request::default() };
        let formulas = self.formula().into_iter().chain(&self.density).chain(&self.mu);
        for name in formulas.flat_map(|term| &term.expression.names).map(|name| &name.text) {
            let is_picked = request.picks.iter().any(|pick| pick.0 == *name);
            if variables.index(name).is_some() {
                request.variables.push(name.clone());
            } else if name != "r" && (is_picked || constant(name).is_none()) {
                request.names.push(name.clone());
            }
        }
        request.names.sort();
        request.names.dedup();
        request
    }
}

fn value(section: &Section, context: &mut Context) -> Result<Value, Error> {
    section.at_most_one(&["material", "table"])?;
    let Some(entry) = section.at_most_one(&["q", "n", "eps", "material"])? else {
        let missing = "has no material; add one of q, n, eps, material and table";
        return section
            .get("table")
            .map(|_| Value::Table)
            .ok_or_else(|| section.error(missing.into()));
    };
    match Quantity::ALL.into_iter().find(|quantity| quantity.name() == folded(entry.key)) {
        Some(quantity) => Ok(Value::Formula(quantity, entry.term()?)),
        None => NamedMaterial::read(entry, context.unit, context.tables).map(Value::Material),
    }
}

/// The entries of `columns`.
fn picks(columns: &Entry, variables: &Variables) -> Result<Vec<(String, Pick)>, Error> {
    let section = columns.section("`columns`").map_err(|_| {
        columns.error("`columns` must name each column, as in { r = \"Position\", n = 3 }")
    })?;
    let pick = |entry: &Entry| {
        let name = entry.key;
        let is_taken = variables.index(name).is_some() && !matches!(name, "r" | "q" | "n" | "eps");
        if !is_name(name) || is_taken || matches!(name, "i" | "pi") {
            let advice = match name {
                "k" => "that is the wavenumber, and an extinction coefficient is `n_im`",
                _ => "use letters, digits and `_`, and no name of a parameter or a constant",
            };
            return Err(entry.key_error(format!("{} cannot name a column; {advice}", quoted(name))));
        }
        let pick = match (entry.count(), entry.text()) {
            (Some(place @ 1..), _) => Pick::Place(place - 1),
            (None, Ok(header)) => Pick::Header(header.into()),
            _ => return Err(entry.error("give a header in quotes, or a place counted from 1")),
        };
        Ok((name.to_owned(), pick))
    };
    section.entries.iter().map(pick).collect()
}
