//! Typed access to the sections and values of a TOML document, with errors that have a place.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::lenient::BareValues;
use crate::error::{Error, Source, quoted};
use crate::formula::Expression;
use crate::suggest::{advice, list};
use crate::text::folded;

/// A number or a formula, and where it was written.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) expression: Expression,
    pub(super) span: Range<usize>,
}

impl Term {
    pub(super) fn uses(&self, name: &str) -> bool {
        self.expression.names.iter().any(|used| used.text == name)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Document<'a> {
    pub(super) source: &'a Source,
    pub(super) bare: &'a BareValues,
}

/// A key and its value.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    document: Document<'a>,
    pub(super) key: &'a str,
    pub(super) key_span: Range<usize>,
    value: &'a Spanned<DeValue<'a>>,
}

/// The entries under one heading, in the order of the file.
pub(super) struct Section<'a> {
    source: &'a Source,
    title: &'static str,
    pub(super) span: Range<usize>,
    pub(super) entries: Vec<Entry<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn section(
        self,
        title: &'static str,
        span: Range<usize>,
        table: &'a DeTable<'a>,
    ) -> Section<'a> {
        let entry = |(key, value): (&'a Spanned<_>, _)| {
            let name: &toml::de::DeString = key.get_ref();
            Entry { document: self, key: name, key_span: key.span(), value }
        };
        let mut entries: Vec<_> = table.iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.key_span.start);
        Section { source: self.source, title, span, entries }
    }
}

impl<'a> Section<'a> {
    /// Refuses repeated keys and any but `known`. `home` says where a misplaced key belongs.
    pub(super) fn allow(
        &self,
        known: &[&str],
        home: impl Fn(&str) -> Option<String>,
    ) -> Result<(), Error> {
        let mut seen = Vec::new();
        for entry in &self.entries {
            let (key, shown) = (folded(entry.key), quoted(entry.key));
            if seen.contains(&key) {
                return Err(entry.key_error(format!("{shown} is given twice; keep one spelling")));
            }
            if !known.contains(&key.as_str()) {
                let advice = home(&key).unwrap_or_else(|| advice(&key, known));
                let title = self.title;
                return Err(entry.key_error(format!("unknown key {shown} in {title}; {advice}")));
            }
            seen.push(key);
        }
        Ok(())
    }

    pub(super) fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key || folded(entry.key) == key)
    }

    /// `example` is a value that shows what to write.
    pub(super) fn require(&self, key: &str, example: &str) -> Result<&Entry<'a>, Error> {
        self.get(key).ok_or_else(|| self.error(format!("has no `{key}`; add {key} = {example}")))
    }

    /// The coordinates of a source: three about a sphere, and two about a cylinder.
    pub(super) fn source_position(&self, is_sphere: bool) -> Result<Vec<Term>, Error> {
        match is_sphere {
            true => self.require("at", "[x, y, z]")?.vector().map(Vec::from),
            false => self.require("at", "[x, y]")?.point().map(Vec::from),
        }
    }

    pub(super) fn term(&self, key: &str) -> Result<Option<Term>, Error> {
        self.get(key).map(Entry::term).transpose()
    }

    /// The entry for the one of `keys` that is present, if any.
    pub(super) fn at_most_one(&self, keys: &[&str]) -> Result<Option<&Entry<'a>>, Error> {
        let mut found = self.entries.iter().filter(|entry| keys.contains(&&*folded(entry.key)));
        let first = found.next();
        found.next().map_or(Ok(first), |second| {
            Err(second.key_error(format!("give only one of {}", list(keys, "and"))))
        })
    }

    pub(super) fn error(&self, predicate: String) -> Error {
        self.source.error(self.span.clone(), format!("{} {predicate}", self.title))
    }
}

impl<'a> Entry<'a> {
    fn bare_span(&self) -> Option<Range<usize>> {
        self.document.bare.get(&self.value.span().start).cloned()
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.bare_span().unwrap_or(self.value.span())
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        self.document.source.error(self.span(), message)
    }

    pub(super) fn key_error(&self, message: impl Into<String>) -> Error {
        self.document.source.error(self.key_span.clone(), message)
    }

    fn expected(&self, what: &str) -> Error {
        self.error(format!("{} must be {what}", quoted(self.key)))
    }

    pub(super) fn text(&self) -> Result<&'a str, Error> {
        let bare = self.bare_span().map(|span| &self.document.source.text[span]);
        bare.or(self.value.get_ref().as_str()).ok_or_else(|| self.expected("text in quotes"))
    }

    /// The value as it stands in the file, without its quotes.
    pub(super) fn written(&self) -> &'a str {
        self.text().unwrap_or(&self.document.source.text[self.span()]).trim()
    }

    /// The value, if it is a whole number without quotes and not negative.
    pub(super) fn count(&self) -> Option<usize> {
        self.text().err().and_then(|_| self.written().parse().ok())
    }

    /// A path. In `"data\table.csv"` the backslash divides folders and does not make a tab.
    pub(super) fn path(&self) -> Result<String, Error> {
        let text = self.text()?;
        let written = self.document.source.text[self.span()].trim_matches('"');
        Ok(if text.contains(char::is_control) { written } else { text.trim() }.replace('\\', "/"))
    }

    /// Several lines in triple quotes, as a text of their own that keeps the file's line numbers.
    pub(super) fn block(&self) -> Option<Source> {
        let (source, span) = (self.document.source, self.span());
        let inside = |quotes| source.text[span.clone()].strip_prefix(quotes)?.strip_suffix(quotes);
        let text = inside("'''").or(inside("\"\"\"")).filter(|text| text.trim().contains('\n'))?;
        let above = source.text[..span.start].bytes().filter(|&byte| byte == b'\n').count();
        Some(Source { name: source.name.clone(), text: "\n".repeat(above) + text })
    }

    /// The meaning of a keyword, whatever its case.
    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Error> {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        let text = self.text().map_err(|_| self.expected(&list(&names, "or")))?;
        let found = choices.iter().find(|choice| folded(choice.0) == folded(text));
        found.map(|choice| choice.1).ok_or_else(|| {
            let advice = match folded(text).as_str() {
                "te" | "tm" | "s" | "p" if names.contains(&"Ez") => {
                    "books differ on that name, so give the field that \
                                            lies along the axis: `Ez` or `Hz`"
                        .into()
                }
                word => advice(word, &names),
            };
            self.error(format!("unknown {} {}; {advice}", folded(self.key), quoted(text)))
        })
    }

    pub(super) fn term(&self) -> Result<Term, Error> {
        let (source, span) = (self.document.source, self.span());
        let written = &source.text[span.clone()];
        let text = match self.value.get_ref() {
            DeValue::String(text) => text,
            DeValue::Integer(_) | DeValue::Float(_) => written,
            _ => return Err(self.expected("a number, or a formula in quotes such as \"1 + 0.5i\"")),
        };
        // Escapes make the text differ from what was written; then the whole value is the place.
        let offset = written.find(text).map(|at| span.start + at);
        let place = |inner: &Range<usize>| {
            offset.map_or(span.clone(), |offset| offset + inner.start..offset + inner.end)
        };
        let mut expression = Expression::parse(text)
            .map_err(|fault| source.error(place(&fault.span), fault.message))?;
        expression.names.iter_mut().for_each(|name| name.span = place(&name.span));
        Ok(Term { expression, span })
    }

    fn items(&self) -> Option<Vec<Self>> {
        let items = self.value.get_ref().as_array()?;
        Some(items.iter().map(|value| Self { value, ..self.clone() }).collect())
    }

    /// A list of numbers, or one alone.
    pub(super) fn terms(&self) -> Result<Vec<Term>, Error> {
        self.items().unwrap_or_else(|| vec![self.clone()]).iter().map(Self::term).collect()
    }

    pub(super) fn point(&self) -> Result<[Term; 2], Error> {
        match self.items().as_deref() {
            Some([x, y]) => Ok([x.term()?, y.term()?]),
            _ => Err(self.expected("a point [x, y], with decimal points")),
        }
    }

    pub(super) fn vector(&self) -> Result<[Term; 3], Error> {
        match self.items().as_deref() {
            Some([x, y, z]) => Ok([x.term()?, y.term()?, z.term()?]),
            _ => Err(self.expected("three numbers [x, y, z], with decimal points")),
        }
    }

    pub(super) fn section(&self, title: &'static str) -> Result<Section<'a>, Error> {
        let table = self.value.get_ref().as_table();
        let table = table.ok_or_else(|| self.expected(&format!("a section headed {title}")))?;
        Ok(self.document.section(title, self.value.span(), table))
    }

    /// Repeated sections, or one alone.
    pub(super) fn sections(&self) -> Vec<Self> {
        self.items().unwrap_or_else(|| vec![self.clone()])
    }
}
