//! Tables of a material's n and k against the wavelength.

use radscat_modes::{Complex64 as C, limits::TABLE_ROWS};

use super::cells::{Separator, holds_numbers, lines};
use super::header::{column_name, header_cells, length_unit};
use super::layout::Layout;
use super::number::{marks_missing, parse_number};
use super::read::Column;
use super::role::{Quantity, Role, role};
use crate::error::{Error, Source, quoted};
use crate::unit::Unit;

/// Rows of a wavelength in µm and a value, in the order of the file.
#[derive(Default)]
pub(crate) struct OpticalTable {
    pub(crate) n: Vec<(f64, f64)>,
    pub(crate) k: Vec<(f64, f64)>,
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Wavelength,
    Index,
    Extinction,
}

fn meaning(name: &str) -> Option<Meaning> {
    match (name, role(name)) {
        ("wl" | "wavelength" | "wave_length" | "wvl" | "lambda" | "λ", _) => {
            Some(Meaning::Wavelength)
        }
        (_, Some(Role::Value(Quantity::N))) => Some(Meaning::Index),
        ("k" | "kappa" | "κ" | "extinction" | "extinction_coefficient", _)
        | (_, Some(Role::Imaginary(Quantity::N))) => Some(Meaning::Extinction),
        _ => None,
    }
}

impl OpticalTable {
    /// One table, or one of n and one of k, as refractiveindex.info exports them.
    pub(crate) fn parse(source: &Source) -> Result<Self, Error> {
        let mut table = Self::default();
        let mut unit = Unit::MICROMETRE;
        for block in blocks(source) {
            let layout = Layout::find(source, block, &|name| meaning(name).is_some())?;
            let places = places(&layout)?;
            unit = wavelength_unit(&layout, places.wavelength)?.unwrap_or(unit);
            table.read(&layout, &places, unit)?;
        }
        Ok(table)
    }

    fn read(&mut self, layout: &Layout, places: &Places, unit: Unit) -> Result<(), Error> {
        let column = |index, name, is_complex| Column { index, name, is_complex };
        let mut used = vec![column(places.wavelength, "wavelength", false)];
        used.extend(places.n.map(|index| column(index, "n", places.k.is_none())));
        used.extend(places.k.map(|index| column(index, "k", false)));
        let mut rows: Vec<(&str, f64, C)> = Vec::new();
        layout.read(&used, TABLE_ROWS, |line, cells| {
            let n = places.n.map_or(C::ZERO, |_| cells[1]);
            let k = places.k.map_or(0.0, |_| cells[cells.len() - 1].re);
            rows.push((line, unit.convert(cells[0].re, Unit::MICROMETRE), n + C::I * k));
        })?;
        if let Some(row) = rows.iter().find(|row| !(row.1 > 0.0 && row.1.is_finite())) {
            return Err(layout.source.error_at(row.0, "the wavelength must be positive"));
        }
        // The two sides of a jump are told apart by their order.
        if rows.is_sorted_by(|a, b| a.1 >= b.1) {
            rows.reverse();
        }
        let turn = rows.windows(2).find(|pair| pair[1].1 < pair[0].1);
        if let (Some(pair), None, None) = (turn, &layout.header, places.k) {
            let message = "the wavelengths turn back here, so the rows below could be k; head \
                           the rows of n with `wl,n`, and any of k with `wl,k`";
            return Err(layout.source.error_at(pair[1].0, message));
        }

        let has_k = places.k.is_some() || rows.iter().any(|row| row.2.im != 0.0);
        if (places.n.is_some() && !self.n.is_empty()) || (has_k && !self.k.is_empty()) {
            return Err(layout.header_error("the table above gives this too; keep one"));
        }
        if places.n.is_some() {
            self.n = rows.iter().map(|row| (row.1, row.2.re)).collect();
        }
        if has_k {
            self.k = rows.iter().map(|row| (row.1, row.2.im)).collect();
        }

        self.notes.extend(layout.skipped_rows(&used));
        let advice = "a material's columns are `wavelength`, `n` and `k`";
        self.notes.extend(layout.unused_columns(&used, |_| true, advice));
        let advice = "the index is n + ik, and both are pure numbers";
        self.notes
            .extend(used[1..].iter().filter_map(|used| layout.qualified(used, false, advice)));
        Ok(())
    }
}

/// The file's text, cut after the last row above each header that differs from the one before.
fn blocks(source: &Source) -> Vec<&str> {
    let mut starts = vec![0];
    let (mut heading, mut end_of_rows) = (None, None);
    for line in lines(&source.text) {
        let cells = || Separator::likeliest(line.text).split(line.text);
        let is_value = |cell: &&str| parse_number(cell).is_some() || marks_missing(cell);
        if !line.is_comment && (holds_numbers(line.text) || cells().first().is_some_and(is_value)) {
            end_of_rows = heading.as_ref().map(|_| source.span_of(line.whole).end);
        } else if let Some(found) = heading_of(line.text) {
            starts.extend(end_of_rows.take().filter(|_| heading.as_ref() != Some(&found)));
            heading = Some(found);
        }
    }
    starts.push(source.text.len());
    starts.windows(2).map(|ends| &source.text[ends[0]..ends[1]]).collect()
}

/// What the columns mean, if `line` names the wavelength and something more.
fn heading_of(line: &str) -> Option<Vec<Meaning>> {
    Separator::ALL.into_iter().find_map(|separator| {
        let cells = header_cells(line, separator);
        let found: Vec<_> = cells.iter().filter_map(|cell| meaning(&column_name(cell))).collect();
        let is_prose = separator == Separator::Space && found.len() < cells.len();
        (found.len() >= 2 && found.contains(&Meaning::Wavelength) && !is_prose).then_some(found)
    })
}

struct Places {
    wavelength: usize,
    n: Option<usize>,
    k: Option<usize>,
}

fn places(layout: &Layout) -> Result<Places, Error> {
    let advice = "write a header such as `wavelength (nm),n,k`";
    let Some(header) = &layout.header else {
        return match layout.width {
            2 | 3 => Ok(Places { wavelength: 0, n: Some(1), k: (layout.width == 3).then_some(2) }),
            width => Err(layout.header_error(format!("{width} columns have no header; {advice}"))),
        };
    };
    let names = layout.names();
    let find = |wanted| layout.position(|index| meaning(&names[index]) == Some(wanted));
    let missing = |what| layout.header_error(format!("the header has no column {what}; {advice}"));
    // In any language, a first column of lengths holds the wavelengths.
    let is_length = header.unit(0).is_some() || Unit::named(&names[0]).is_some();
    let wavelength = find(Meaning::Wavelength)?.or(is_length.then_some(0));
    let wavelength = wavelength.ok_or_else(|| missing("`wavelength`"))?;
    match (find(Meaning::Index)?, find(Meaning::Extinction)?) {
        (None, None) => Err(missing("`n`")),
        (n, k) => Ok(Places { wavelength, n, k }),
    }
}

fn wavelength_unit(layout: &Layout, index: usize) -> Result<Option<Unit>, Error> {
    let Some(header) = &layout.header else { return Ok(None) };
    let heading = layout.heading(index);
    let is_known = |text: &str| {
        length_unit(text).is_some()
            || text == "vacuum"
            || meaning(text) == Some(Meaning::Wavelength)
    };
    match header.qualifiers(index).into_iter().find(|text| !is_known(text)) {
        Some(unknown) => Err(layout.source.error_at(
            heading,
            format!("{} is not a unit of length; give wavelengths in nm or µm", quoted(&unknown)),
        )),
        None => Ok(header.unit(index).or(Unit::named(&column_name(heading)))),
    }
}
