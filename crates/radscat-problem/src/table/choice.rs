//! Chooses the columns of a profile table: by `columns`, by a formula's names, and by the header.

use super::header::column_name;
use super::layout::Layout;
use super::role::{Quantity, Role, mistakable, rename_pair, role, whole_role};
use crate::error::{Error, quoted};
use crate::suggest::{advice, list};
use crate::text::folded;

/// What a layer asks of its table.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Request {
    /// The entries of `columns`.
    pub(crate) picks: Vec<(String, Pick)>,
    /// The names in the layer's formulas that can only be columns.
    pub(crate) names: Vec<String>,
    /// The parameters in those formulas, with `k` and `wavelength`.
    pub(crate) variables: Vec<String>,
    /// Whether a formula gives the layer's q, n or eps, so that no column does.
    pub(crate) has_value: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Pick {
    Header(String),
    /// From 0.
    Place(usize),
}

impl Request {
    /// Whether a cell with this name makes its line a header.
    pub(super) fn knows(&self, name: &str) -> bool {
        let is_picked = |(_, pick): &(String, Pick)| matches!(pick, Pick::Header(cell) if column_name(cell) == name);
        role(name).is_some()
            || self.picks.iter().any(is_picked)
            || self.names.iter().any(|own| column_name(own) == name)
    }

    /// The first entry of `columns` that would not be read.
    pub(crate) fn idle_pick(&self) -> Option<&str> {
        let is_read = |name: &String| match role(&column_name(name)) {
            _ if self.names.contains(name) => true,
            Some(Role::Value(_)) => !self.has_value,
            Some(Role::Imaginary(quantity)) if self.has_value => {
                self.names.iter().any(|own| whole_role(own) == Some(Role::Value(quantity)))
            }
            found => found.is_some(),
        };
        self.picks.iter().map(|(name, _)| name).find(|name| !is_read(name)).map(String::as_str)
    }
}

/// The places of a quantity's column, and of the one with its imaginary part.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub(super) real: usize,
    pub(super) imaginary: Option<usize>,
}

pub(super) struct Choice {
    pub(super) radius: usize,
    /// For each of the request's names.
    pub(super) named: Vec<Parts>,
    pub(super) value: Option<(Quantity, Parts)>,
    pub(super) density: Option<Parts>,
    /// Whether `columns` names the column at each place.
    pub(super) is_picked: Vec<bool>,
}

/// A table's columns under the names that they go by.
struct Chooser<'a> {
    layout: &'a Layout<'a>,
    request: &'a Request,
    /// Empty for a column without a name, or whose name `columns` gives to another.
    names: Vec<String>,
    /// The place of each entry of `columns`.
    picked: Vec<usize>,
}

impl Choice {
    pub(super) fn new(layout: &Layout, request: &Request) -> Result<Self, Error> {
        if layout.header.is_none() && request.picks.is_empty() {
            return Err(layout.header_error(
                "without a header the values could be q, n or eps; start the table with a line \
                 such as `r,n`, or give the layer columns = { r = 1, n = 2 }",
            ));
        }
        let chooser = Chooser::new(layout, request)?;
        chooser.check_variables()?;
        let radius = chooser.find(Role::Radius)?.ok_or_else(|| chooser.missing("`r`", "r"))?;
        let named = request.names.iter().map(|name| chooser.named(name));
        let named: Vec<Parts> = named.collect::<Result<_, _>>()?;
        // A plasma's `density`, once a formula takes it up, is not the acoustic one as well.
        let is_free = |&real: &usize| named.iter().all(|parts| parts.real != real);
        let density = chooser.find(Role::Density)?.filter(is_free);
        let choice = Self {
            radius,
            value: (!request.has_value).then(|| chooser.value()).transpose()?,
            density: density.map(|real| chooser.parts(real, Some(Role::Density))).transpose()?,
            named,
            is_picked: (0..layout.width).map(|index| chooser.picked.contains(&index)).collect(),
        };
        chooser.check_leftovers(&choice).map(|()| choice)
    }
}

impl<'a> Chooser<'a> {
    fn new(layout: &'a Layout<'a>, request: &'a Request) -> Result<Self, Error> {
        let mut picked = Vec::new();
        for (name, pick) in &request.picks {
            let index = place_of(layout, pick)?;
            if let Some(earlier) = picked.iter().position(|&earlier| earlier == index) {
                let both = list(&[&request.picks[earlier].0, name], "and");
                return Err(layout.header_error(format!("{both} pick the same column; keep one")));
            }
            picked.push(index);
        }
        let mut names = layout.names();
        if !request.has_value {
            rename_pair(&mut names);
        }
        let given: Vec<String> = request.picks.iter().map(|(name, _)| column_name(name)).collect();
        let is_rival = |one: &str, other: &str| match (role(one), role(other)) {
            (Some(Role::Value(_)), Some(Role::Value(_))) if !request.has_value => true,
            (Some(one), Some(other)) => one == other,
            _ => one == other,
        };
        for name in names.iter_mut().filter(|name| given.iter().any(|own| is_rival(own, name))) {
            name.clear();
        }
        for (&index, name) in picked.iter().zip(given) {
            names[index] = name;
        }
        Ok(Self { layout, request, names, picked })
    }

    fn find(&self, wanted: Role) -> Result<Option<usize>, Error> {
        self.layout.position(|index| role(&self.names[index]) == Some(wanted))
    }

    /// The column at `real`, with the imaginary part of its `role` unless a formula names that.
    fn parts(&self, real: usize, role: Option<Role>) -> Result<Parts, Error> {
        let imaginary = role.and_then(Role::imaginary).map_or(Ok(None), |role| self.find(role))?;
        let is_named = |index: usize| {
            self.request.names.iter().any(|name| column_name(name) == self.names[index])
        };
        Ok(Parts { real, imaginary: imaginary.filter(|&index| !is_named(index)) })
    }

    fn value(&self) -> Result<(Quantity, Parts), Error> {
        let quantity = |index: usize| match role(&self.names[index]) {
            Some(Role::Value(quantity)) => Some(quantity),
            _ => None,
        };
        let real = self.layout.position(|index| quantity(index).is_some())?;
        let Some((real, quantity)) = real.zip(real.and_then(quantity)) else {
            return Err(self.missing("`q`, `n` or `eps`", "n"));
        };
        Ok((quantity, Parts { real, imaginary: self.find(Role::Imaginary(quantity))? }))
    }

    /// The column that a formula calls `name`.
    fn named(&self, name: &str) -> Result<Parts, Error> {
        let spelt = column_name(name);
        let role = whole_role(&spelt);
        let mut real =
            self.request.picks.iter().position(|pick| pick.0 == name).map(|at| self.picked[at]);
        if real.is_none() {
            real = self.layout.position(|index| self.names[index] == spelt)?;
        }
        if let (None, Some(role)) = (real, role) {
            real = self.find(role)?;
        }
        let Some(real) = real else {
            let known = self.names.iter().map(String::as_str).filter(|name| !name.is_empty());
            return Err(self.layout.header_error(format!(
                "the layer's formula has {}, which is not a parameter, a column or a name in \
                 `columns`; {}",
                quoted(name),
                advice(name, &known.collect::<Vec<_>>())
            )));
        };
        self.parts(real, role)
    }

    /// In `n = "n + i*k"` the `k` could be a column or the wavenumber.
    fn check_variables(&self) -> Result<(), Error> {
        for name in self.request.variables.iter().filter(|_| self.request.has_value) {
            let is_namesake = |&index: &usize| {
                self.names[index] == column_name(name)
                    && self.layout.heading(index).starts_with(name)
            };
            if let Some(index) = (0..self.layout.width).find(is_namesake) {
                let message = format!(
                    "{} in the layer's formula could be this column or the problem's own; rename \
                     the column with columns = {{ {name}_table = {} }}",
                    quoted(name),
                    index + 1
                );
                return Err(self.layout.source.error_at(self.layout.heading(index), message));
            }
        }
        Ok(())
    }

    /// Where the header alone decides, refuses a column that seems meant to be read.
    fn check_leftovers(&self, choice: &Choice) -> Result<(), Error> {
        let Some((quantity, value)) = choice.value else { return Ok(()) };
        let has_density = self.find(Role::Density)?.is_some();
        for (index, name) in self.names.iter().enumerate() {
            let is_picked = choice.is_picked[index];
            let is_named = choice.named.iter().any(|parts| parts.real == index);
            let meant = mistakable(name, quantity, value.imaginary.is_some(), has_density);
            if let Some(meant) =
                meant.filter(|_| !is_named && (is_picked || self.picked.is_empty()))
            {
                let cell = self.layout.heading(index);
                let message = format!(
                    "column {} would be ignored; name it `{meant}` if it is that, or `note` if not",
                    quoted(if is_picked { name } else { cell })
                );
                return Err(self.layout.source.error_at(cell, message));
            }
        }
        Ok(())
    }

    fn missing(&self, what: &str, name: &str) -> Error {
        let formula = if name == "r" { "" } else { ", or give the layer a formula in the columns" };
        self.layout.header_error(format!(
            "the table has no column {what}; write a header such as `r,n`, or pick the column with \
             columns = {{ {name} = … }}{formula}"
        ))
    }
}

/// A header may be given whole, or without its unit.
fn place_of(layout: &Layout, pick: &Pick) -> Result<usize, Error> {
    let width = layout.width;
    let wanted = match pick {
        Pick::Place(index) if *index < width => return Ok(*index),
        Pick::Place(index) => {
            let message = format!("`columns` asks for column {}, but there are {width}", index + 1);
            return Err(layout.header_error(message));
        }
        Pick::Header(wanted) => wanted,
    };
    let spelt = |cell: &str| folded(cell).replace(['µ', 'μ'], "u").replace([' ', '"'], "");
    let is_bare = |cell: &str| !wanted.contains(['(', '[']) && column_name(cell) == spelt(wanted);
    let is_stem =
        |cell: &str| folded(cell).split(['(', '[']).next().map(spelt) == Some(spelt(wanted));
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|cell| cell == wanted, &|cell| spelt(cell) == spelt(wanted), &|cell| {
            is_bare(cell) || is_stem(cell)
        }];
    for test in tests {
        if let Some(index) = layout.position(|index| test(layout.heading(index)))? {
            return Ok(index);
        }
    }
    let advice = match &layout.header {
        Some(header) => advice(wanted, &header.cells),
        None => "no header fits the rows, so give the column's place, counted from 1".into(),
    };
    Err(layout.header_error(format!("the table has no column {}; {advice}", quoted(wanted))))
}
