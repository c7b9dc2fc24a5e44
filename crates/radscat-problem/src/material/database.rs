//! A file of the refractiveindex.info database.

use super::curve::{Curve, Curves};
use super::dispersion::Dispersion;
use super::yaml::{Field, entries};
use crate::error::{Error, Source, quoted};
use crate::table::parse_number;
use crate::text::folded;

/// Files get renamed, so the text decides: the database's have a list under `DATA`.
pub(super) fn is_yaml(source: &Source) -> bool {
    let has_key = |key: &str| {
        let starts =
            |line: &str| line.get(..key.len()).is_some_and(|s| s.eq_ignore_ascii_case(key));
        source.text.lines().any(|line| starts(line.trim_start_matches([' ', '\t', '\u{a0}', '-'])))
    };
    let name = source.name.to_lowercase();
    (has_key("data:") && has_key("type:")) || name.ends_with(".yml") || name.ends_with(".yaml")
}

pub(super) fn read(source: &Source) -> Result<Curves, Error> {
    curves(source).or_else(|error| {
        let mended = ["  ", "    "].into_iter().map(|tab| as_pasted(source, tab));
        let mut changed = mended.filter(|mended| mended.text.trim_end() != source.text.trim_end());
        changed.find_map(|mended| curves(&mended).ok()).ok_or(error)
    })
}

/// The text without what pasting it adds and YAML forbids: a code fence, no-break spaces, and tabs
/// that indent.
fn as_pasted(source: &Source, tab: &str) -> Source {
    let mend = |line: &str| {
        let content = line.trim_start();
        let indent = line[..line.len() - content.len()].replace('\t', tab);
        if content.starts_with("```") { "\n".into() } else { indent + content + "\n" }
    };
    let text = source.text.replace('\u{a0}', " ").lines().map(mend).collect();
    Source { name: source.name.clone(), text }
}

fn curves(source: &Source) -> Result<Curves, Error> {
    let entries = entries(source)?;
    if entries.is_empty() {
        return Err(source.whole("it has no entries under `DATA`, and so no refractive index"));
    }
    let mut all = Curves::default();
    for fields in &entries {
        let entry = Entry { source, fields };
        let kind = entry.field(&["type"])?;
        let Curves { n, k } = entry.curves(kind)?;
        for (name, known, found) in [("n", &mut all.n, n), ("k", &mut all.k, k)] {
            if found.is_some_and(|curve| known.replace(curve).is_some()) {
                let message = format!("an earlier entry gives {name} too; keep one");
                return Err(kind.error(source, &kind.text, message));
            }
        }
    }
    Ok(all)
}

struct Entry<'a> {
    source: &'a Source,
    fields: &'a [Field],
}

impl Entry<'_> {
    fn curves(&self, kind: &Field) -> Result<Curves, Error> {
        let refuse = |message: String| kind.error(self.source, &kind.text, message);
        match folded(&kind.text).split_whitespace().collect::<Vec<_>>()[..] {
            ["tabulated", "n"] => self.columns().map(|[n]| Curves { n, k: None }),
            ["tabulated", "k"] => self.columns().map(|[k]| Curves { n: None, k }),
            ["tabulated", "nk"] => self.columns().map(|[n, k]| Curves { n, k }),
            ["tabulated", "n2"] => Err(refuse(
                "n2 is the nonlinear index, not the refractive index; use a file of n".into(),
            )),
            ["formula", number] if number.parse::<usize>().is_ok() => {
                let field = self.field(&["coefficients"])?;
                let coefficients = self.numbers(field, &field.text)?;
                if coefficients.is_empty() {
                    return Err(refuse("this formula has no coefficients".into()));
                }
                let dispersion = Dispersion::new(number.parse().unwrap_or(0), &coefficients);
                let curve = Curve::Formula(dispersion.map_err(refuse)?, self.range()?);
                Ok(Curves { n: Some(curve), k: None })
            }
            _ => Err(refuse(format!(
                "unknown type {}; use `formula 1` to `formula 9`, or `tabulated` with n, k or nk",
                quoted(&kind.text)
            ))),
        }
    }

    fn range(&self) -> Result<std::ops::RangeInclusive<f64>, Error> {
        // Older releases of the database call it `range`.
        let field = self.field(&["wavelength_range", "range"])?;
        match self.numbers(field, &field.text)?[..] {
            [shortest, longest] if 0.0 < shortest && shortest <= longest => Ok(shortest..=longest),
            _ => {
                let message = "the range must be two wavelengths in µm, the shorter first";
                Err(field.error(self.source, &field.text, message))
            }
        }
    }

    /// The `N` columns beside the wavelengths.
    fn columns<const N: usize>(&self) -> Result<[Option<Curve>; N], Error> {
        let field = self.field(&["data"])?;
        let mut columns = [const { Vec::new() }; N];
        for line in field.text.lines() {
            let row = line.split('#').next().unwrap_or_default().trim();
            let refuse = |message: String| Err(field.error(self.source, row, message));
            match self.numbers(field, row)?[..] {
                [] => {}
                [wavelength, ..] if wavelength <= 0.0 => {
                    return refuse("the wavelength must be positive".into());
                }
                [wavelength, ref values @ ..] if values.len() == N => {
                    for (column, &value) in columns.iter_mut().zip(values) {
                        column.push((wavelength, value));
                    }
                }
                ref found => {
                    let count = found.len();
                    return refuse(format!(
                        "this row has {count} numbers, but its type has {}",
                        N + 1
                    ));
                }
            }
        }
        if columns[0].is_empty() {
            return Err(field.error(self.source, "", "this table has no rows"));
        }
        Ok(columns.map(Curve::of_rows))
    }

    /// The numbers in `text`, a slice of the field's.
    fn numbers(&self, field: &Field, text: &str) -> Result<Vec<f64>, Error> {
        let number = |word: &str| {
            let value = parse_number(word).filter(|value| value.im == 0.0 && !word.contains(','));
            value.map(|value| value.re).ok_or_else(|| {
                let advice = "write numbers with a decimal point, and spaces between them";
                field.error(
                    self.source,
                    text,
                    format!("{} is not a number; {advice}", quoted(word)),
                )
            })
        };
        text.split_whitespace().map(number).collect()
    }

    /// The one field with any of these names.
    fn field(&self, names: &[&str]) -> Result<&Field, Error> {
        let mut found = self.fields.iter().filter(|field| names.contains(&&*field.key));
        let missing = format!("an entry under `DATA` has no `{}`", names[0]);
        match (found.next(), found.next(), self.fields.first()) {
            (Some(field), None, _) => Ok(field),
            (_, Some(second), _) => {
                let message = format!("`{}` is given twice; start each entry with a `-`", names[0]);
                Err(second.error(self.source, "", message))
            }
            (None, _, Some(first)) => Err(first.error(self.source, "", missing)),
            (None, _, None) => Err(self.source.whole(missing)),
        }
    }
}
