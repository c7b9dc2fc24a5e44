//! The rows of a cluster's table: each body's centre, and its values of some parameters.

use std::ops::Range;

use radscat_modes::{Cluster, Complex64 as C};

use super::header::column_name;
use super::layout::Layout;
use super::read::Column;
use crate::error::{Error, Source, quoted};
use crate::unit::Unit;

const AXES: [&str; 2] = ["x", "y"];

pub(crate) struct BodyRows {
    /// Where each row stands in the table's text.
    pub(crate) spans: Vec<Range<usize>>,
    pub(crate) centres: Vec<[f64; 2]>,
    /// The parameters that have a column, by their place in the list that was given.
    pub(crate) parameters: Vec<usize>,
    /// Their values in each row.
    pub(crate) values: Vec<Vec<C>>,
    pub(crate) notes: Vec<String>,
}

impl BodyRows {
    /// With the problem's `unit`, lengths that the header gives in another are converted.
    pub(crate) fn parse(
        source: &Source,
        parameters: &[&str],
        unit: Option<Unit>,
    ) -> Result<Self, Error> {
        let spellings: Vec<String> = parameters.iter().map(|name| column_name(name)).collect();
        let is_known = |name: &str| AXES.contains(&name) || spellings.iter().any(|own| own == name);
        let layout = Layout::find(source, &source.text, &is_known)?;

        let mut used = centre_columns(&layout, parameters)?;
        let mut found = Vec::new();
        for (place, &name) in parameters.iter().enumerate() {
            if let Some(index) = parameter_column(&layout, parameters, &spellings, place)?
                && used.iter().all(|column| column.index != index)
            {
                used.push(Column { index, name, is_complex: true });
                found.push(place);
            }
        }
        let convert = conversions(&layout, &used, unit)?;

        let (spans, centres, values) = Default::default();
        let mut rows =
            Self { spans, centres, parameters: found, values, notes: notes(&layout, &used) };
        layout.read(&used, Cluster::MAX_BODIES, |line, cells| {
            let mut cells = cells.iter().zip(&convert).map(|(cell, units)| match units {
                Some([from, to]) => C::new(from.convert(cell.re, *to), from.convert(cell.im, *to)),
                None => *cell,
            });
            rows.spans.push(source.span_of(line));
            rows.centres.push([(); 2].map(|()| cells.next().unwrap_or_default().re));
            rows.values.push(cells.collect());
        })?;
        Ok(rows)
    }
}

fn centre_columns<'a>(layout: &Layout, parameters: &[&str]) -> Result<Vec<Column<'a>>, Error> {
    let names = layout.names();
    let column = |(place, name): (usize, &'a str)| {
        // A parameter `X` may stand beside the column `x`.
        let is_parameter = |heading: &str| heading != name && parameters.contains(&heading);
        let index = match layout.header {
            Some(_) => layout.position(|i| names[i] == name && !is_parameter(layout.heading(i)))?,
            None => (layout.width == AXES.len()).then_some(place),
        };
        index.map(|index| Column { index, name, is_complex: false }).ok_or_else(|| {
            let fault = match layout.header {
                Some(_) => format!("the header has no column `{name}`"),
                None => format!("the table has {} columns and no header", layout.width),
            };
            layout
                .header_error(format!("{fault}; name `x`, `y` and any parameters in a header line"))
        })
    };
    AXES.into_iter().enumerate().map(column).collect()
}

/// The column headed by the parameter at `place`. Letter case counts only where two parameters
/// differ in nothing else.
fn parameter_column(
    layout: &Layout,
    parameters: &[&str],
    spellings: &[String],
    place: usize,
) -> Result<Option<usize>, Error> {
    let names = layout.names();
    let is_unique = spellings.iter().filter(|&other| *other == spellings[place]).count() == 1
        && !AXES.contains(&&*spellings[place]);
    layout.position(|index| {
        let heading = layout.heading(index);
        let bare = heading.split(['(', '[']).next().unwrap_or(heading).trim();
        bare == parameters[place]
            || (is_unique && !heading.is_empty() && names[index] == spellings[place])
    })
}

/// For each column, the units to convert it from and to. Without the problem's `unit` there is
/// nothing to convert to, so the columns must agree.
fn conversions(
    layout: &Layout,
    used: &[Column],
    unit: Option<Unit>,
) -> Result<Vec<Option<[Unit; 2]>>, Error> {
    let own = |column: &Column| layout.header.as_ref()?.unit(column.index);
    let mut lengths = used.iter().filter_map(|column| Some((column.index, own(column)?)));
    if let (None, Some((first, its_unit))) = (unit, lengths.next())
        && let Some((other, _)) = lengths.find(|&(_, unit)| unit != its_unit)
    {
        let [first, other] = [first, other].map(|index| quoted(layout.heading(index)));
        return Err(layout.header_error(format!(
            "columns {first} and {other} are in different units; give the problem's with `unit`"
        )));
    }
    Ok(used.iter().map(|column| own(column).zip(unit).map(Into::into)).collect())
}

fn notes(layout: &Layout, used: &[Column]) -> Vec<String> {
    let mut notes = layout.skipped_rows(used);
    let advice = "a cluster has x, y and any of the file's [parameters]. To vary a radius, say, \
                  add size = 1 there, write radius = \"size\", and name the column `size`";
    notes.extend(layout.unused_columns(used, |_| true, advice));
    for column in &used[..AXES.len()] {
        notes.extend(layout.qualified(column, true, "the radii must be measured in the same way"));
    }
    notes
}
