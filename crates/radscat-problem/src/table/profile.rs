//! A layer's profile from a table.

use radscat_modes::{Complex64 as C, Interpolation, Layer, Place, Profile, limits::TABLE_ROWS};

use super::Column;
use super::layout::{Layout, column_name};
use crate::error::{Error, Source, quoted};
use crate::suggest::nearest;

/// The three ways to give a layer's material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Q,
    N,
    Eps,
}

impl Quantity {
    pub(crate) const ALL: [Self; 3] = [Self::Q, Self::N, Self::Eps];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Q => "q",
            Self::N => "n",
            Self::Eps => "eps",
        }
    }

    pub(crate) fn layer(self, radius: f64, profile: Profile) -> Layer {
        match self {
            Self::Q => Layer::q(radius, profile),
            Self::N => Layer::n(radius, profile),
            Self::Eps => Layer::eps(radius, profile),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Radius,
    Value(Quantity),
    Imaginary(Quantity),
    Density,
    ImaginaryDensity,
}

fn role(name: &str) -> Option<Role> {
    let whole = |name: &str| match name {
        "r" | "radius" => Some(Role::Radius),
        "q" => Some(Role::Value(Quantity::Q)),
        "n" | "refractive_index" => Some(Role::Value(Quantity::N)),
        "eps" | "epsilon" | "ε" | "permittivity" => Some(Role::Value(Quantity::Eps)),
        "density" => Some(Role::Density),
        _ => None,
    };
    let part = |marks: &[&str]| {
        let stems =
            marks.iter().flat_map(|mark| [name.strip_suffix(mark), name.strip_prefix(mark)]);
        stems.flatten().find_map(|stem| whole(stem.trim_matches('_')))
    };
    match part(&["im", "imag", "imaginary", "''", "″"]) {
        Some(Role::Value(quantity)) => Some(Role::Imaginary(quantity)),
        Some(Role::Density) => Some(Role::ImaginaryDensity),
        _ => whole(name).or_else(|| part(&["re", "real", "'", "′"])),
    }
}

/// A table that has been read, with its radii ascending.
pub(crate) struct ProfileTable {
    pub(crate) quantity: Quantity,
    pub(crate) value: Profile,
    pub(crate) density: Option<Profile>,
}

impl ProfileTable {
    pub(crate) fn parse(source: &Source, interpolation: Interpolation) -> Result<Self, Error> {
        let layout = Layout::find(source, &|name| role(name).is_some())?;
        let (quantity, wanted) = columns(source, &layout)?;
        let present: Vec<Column> = wanted.iter().flatten().copied().collect();
        let mut rows = Vec::new();
        layout.read(source, &present, TABLE_ROWS, |line, cells| {
            let mut cells = cells.iter();
            let [r, re, im, density, density_im] =
                wanted.map(|column| column.and_then(|_| cells.next()).copied().unwrap_or_default());
            rows.push((line, r.re, re + C::I * im, density + C::I * density_im));
        })?;
        if rows.first().zip(rows.last()).is_some_and(|(first, last)| first.1 > last.1) {
            rows.reverse();
        }
        let radii: Vec<f64> = rows.iter().map(|row| row.1).collect();
        let profile = |values: Vec<C>| {
            Profile::table(&radii, &values, interpolation).map_err(|error| match error {
                radscat_modes::Error::InvalidInput {
                    place: Place::TableRow(row), message, ..
                } if row < rows.len() => source.error_at(rows[row].0, message),
                error => source.whole(error),
            })
        };
        let value = profile(rows.iter().map(|row| row.2).collect())?;
        let density = wanted[3].map(|_| profile(rows.iter().map(|row| row.3).collect()));
        Ok(Self { quantity, value, density: density.transpose()? })
    }
}

/// The columns for the radius, the value and the density, each of the last two with its
/// imaginary part.
fn columns(source: &Source, layout: &Layout) -> Result<(Quantity, [Option<Column>; 5]), Error> {
    let Some(header) = &layout.header else {
        let message = "without a header the values could be q, n or eps; start the table with a \
                       line such as `r,n`";
        return Err(layout.header_error(source, message.into()));
    };
    let missing = |what: &str| {
        let message = format!("the header has no column {what}; write one such as `r,n`");
        layout.header_error(source, message)
    };
    let find = |wanted: Role| layout.position(source, |name| role(name) == Some(wanted));
    let radius = find(Role::Radius)?.ok_or_else(|| missing("`r`"))?;
    let value = layout.position(source, |name| matches!(role(name), Some(Role::Value(_))))?;
    let Some(Role::Value(quantity)) = value.and_then(|at| role(&column_name(header.cells[at])))
    else {
        return Err(missing("`q`, `n` or `eps`"));
    };
    let (imaginary, density) = (find(Role::Imaginary(quantity))?, find(Role::Density)?);
    let imaginary_density = find(Role::ImaginaryDensity)?;
    for cell in &header.cells {
        let name = column_name(cell);
        if let Some(meant) = mistakable(&name, quantity, imaginary.is_some(), density.is_some()) {
            let message = format!(
                "column {} would be ignored; name it `{meant}` if it is that, or `note` if not",
                quoted(cell)
            );
            return Err(source.error_at(cell, message));
        }
    }
    let column = |index: Option<usize>, name, is_complex| {
        index.map(|index| Column { index, name, is_complex })
    };
    let columns = [
        column(Some(radius), "r", false),
        column(value, quantity.name(), imaginary.is_none()),
        column(imaginary, "the imaginary part", false),
        column(density, "density", imaginary_density.is_none()),
        column(imaginary_density, "density_im", false),
    ];
    Ok((quantity, columns))
}

/// The optional column that an unused one seems meant as. Dropping it would change the answer.
fn mistakable(name: &str, quantity: Quantity, has_loss: bool, has_density: bool) -> Option<String> {
    const LOSS: [&str; 9] =
        ["k", "kappa", "κ", "im", "imag", "imaginary", "loss", "extinction", "absorption"];
    let imaginary = format!("{}_im", quantity.name());
    let suffix = name.strip_prefix(quantity.name()).map(|rest| rest.trim_start_matches('_'));
    let (is_loss, is_density) = match role(name) {
        Some(Role::Imaginary(other)) => (other != quantity, false),
        Some(Role::ImaginaryDensity) => (false, true),
        Some(_) => (false, false),
        None => (
            LOSS.contains(&name)
                || matches!(suffix, Some("i" | "2"))
                || nearest(name, [&*imaginary]).is_some(),
            matches!(name, "rho" | "ρ") || nearest(name, ["density"]).is_some(),
        ),
    };
    let density = (is_density && !has_density).then(|| "density".into());
    (is_loss && !has_loss).then_some(imaginary).or(density)
}
