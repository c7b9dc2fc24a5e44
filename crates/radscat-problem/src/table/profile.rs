//! The rows of a profile table.

use radscat_modes::{Complex64 as C, limits::TABLE_ROWS};

use super::choice::{Choice, Parts, Request};
use super::layout::Layout;
use super::read::Column;
use super::role::{Quantity, may_matter};
use crate::error::{Error, Source};
use crate::unit::Unit;

/// What a layer asked of its table, with the rows turned so that `r` ascends.
pub(crate) struct ProfileRows<'a> {
    /// The text of each row.
    pub(crate) lines: Vec<&'a str>,
    pub(crate) radii: Vec<f64>,
    /// One for each of the request's names, then those of the value and the density.
    pub(crate) columns: Vec<Vec<C>>,
    /// Which of the columns is the layer's value, if one is.
    pub(crate) value: Option<(Quantity, usize)>,
    pub(crate) density: Option<usize>,
    pub(crate) notes: Vec<String>,
}

impl<'a> ProfileRows<'a> {
    /// With the problem's `unit`, radii that the header gives in another are converted.
    pub(crate) fn parse(
        source: &'a Source,
        request: &Request,
        unit: Option<Unit>,
    ) -> Result<Self, Error> {
        let layout = Layout::find(source, &source.text, &|name| request.knows(name))?;
        let choice = Choice::new(&layout, request)?;
        let names = request.names.iter().map(String::as_str);
        let mut quantities: Vec<(&str, Parts)> = names.zip(choice.named.iter().copied()).collect();
        let mut add = |name, parts| {
            quantities.push((name, parts));
            quantities.len() - 1
        };
        let value = choice.value.map(|(quantity, parts)| (quantity, add(quantity.name(), parts)));
        let density = choice.density.map(|parts| add("density", parts));

        let mut used = vec![Column { index: choice.radius, name: "r", is_complex: false }];
        for &(name, Parts { real, imaginary }) in &quantities {
            used.push(Column { index: real, name, is_complex: imaginary.is_none() });
            let name = "the imaginary part";
            used.extend(imaginary.map(|index| Column { index, name, is_complex: false }));
        }
        let (mut lines, mut radii) = (Vec::new(), Vec::new());
        let mut columns = vec![Vec::new(); quantities.len()];
        layout.read(&used, TABLE_ROWS, |line, cells| {
            lines.push(line);
            radii.push(cells[0].re);
            let mut cells = cells[1..].iter();
            for (column, (_, parts)) in columns.iter_mut().zip(&quantities) {
                let real = cells.next().copied().unwrap_or_default();
                let imaginary = parts.imaginary.and_then(|_| cells.next());
                column.push(real + C::I * imaginary.copied().unwrap_or_default());
            }
        })?;

        if radii.first() > radii.last() {
            lines.reverse();
            radii.reverse();
            columns.iter_mut().for_each(|column| column.reverse());
        }
        let own_unit = layout.header.as_ref().and_then(|header| header.unit(choice.radius));
        if let Some((from, to)) = own_unit.zip(unit) {
            radii.iter_mut().for_each(|r| *r = from.convert(*r, to));
        }
        let notes = notes(&layout, &choice, &used);
        Ok(Self { lines, radii, columns, value, density, notes })
    }
}

/// Whoever picks a column, or writes a formula in it, has looked at the header.
fn notes(layout: &Layout, choice: &Choice, used: &[Column]) -> Vec<String> {
    let mut notes = layout.skipped_rows(used);
    let has_picks = choice.is_picked.contains(&true);
    let advice = "a profile has r, one of q, n and eps, its imaginary part, as in `n_im`, and \
                  `density`. Choose among the columns with `columns`";
    notes.extend(layout.unused_columns(used, |name| !has_picks || may_matter(name), advice));
    for column in used.iter().filter(|column| !choice.is_picked[column.index]) {
        let is_length = column.index == choice.radius;
        let advice = match is_length {
            true => "the layers' radii must be measured in the same way",
            false => "if it is something else, give the layer a formula in it",
        };
        if choice.named.iter().all(|parts| parts.real != column.index) {
            notes.extend(layout.qualified(column, is_length, advice));
        }
    }
    notes
}
