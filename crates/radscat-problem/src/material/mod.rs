//! Materials: a refractive index against the wavelength, from the files that people have.

mod curve;
mod database;
mod dispersion;
mod yaml;

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use radscat_modes::Complex64 as C;

use crate::error::{Error, Source};
use crate::limits::MATERIAL_BYTES;
use crate::table::OpticalTable;
use crate::text::{decode, read_file};
use curve::{Curve, Curves, SLACK};

/// A refractive index n + ik against the vacuum wavelength in µm.
///
/// It is read from a YAML file of refractiveindex.info, that site's CSV or TXT export, or a table
/// of wavelength, n and perhaps k. Rows are joined by straight lines and never extrapolated.
///
/// ```
/// use radscat_problem::Material;
///
/// let metal = Material::parse("metal.csv", b"wavelength (nm),n,k\n500,1,2\n750,0.5,4")?;
/// assert_eq!(metal.range(), 0.5..=0.75);
/// assert_eq!(metal.index(0.625)?, radscat_modes::Complex64::new(0.75, 3.0));
/// assert!(metal.index(0.8).is_err());
/// # Ok::<(), radscat_problem::Error>(())
/// ```
#[derive(Clone)]
pub struct Material(Arc<Data>);

struct Data {
    source: Source,
    n: Curve,
    k: Option<Curve>,
    /// Where both are known.
    range: RangeInclusive<f64>,
    notes: Vec<String>,
}

impl Material {
    /// Reads a material's file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &read_file(path, MATERIAL_BYTES)?)
    }

    /// Reads the contents of a material's file that messages call `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::new(decode(name, bytes, MATERIAL_BYTES)?)
    }

    pub(crate) fn new(source: Source) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let Curves { n, k } = if database::is_yaml(&source) {
            database::read(&source)?
        } else {
            let table = OpticalTable::parse(&source)?;
            notes = table.notes;
            Curves { n: Curve::of_rows(table.n), k: Curve::of_rows(table.k) }
        };
        let Some(n) = n else {
            return Err(source.whole("it gives k but no refractive index n; use a file with both"));
        };
        let [of_n, of_k] = [&n, k.as_ref().unwrap_or(&n)].map(Curve::range);
        let range = of_n.start().max(*of_k.start())..=of_n.end().min(*of_k.end());
        if range.is_empty() {
            let [of_n, of_k] = [of_n, of_k].map(|range| shown_range(&range));
            return Err(source.whole(format!("it gives n {of_n} and k {of_k}, but never both")));
        }
        Ok(Self(Arc::new(Data { source, n, k, range, notes })))
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.0.source.name
    }

    /// The file's text, from which [`Self::parse`] makes the same material without the file.
    #[doc(hidden)]
    pub fn text(&self) -> &str {
        &self.0.source.text
    }

    /// The wavelengths, in µm, at which the index is known.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.0.range.clone()
    }

    /// Whether n comes from rows, and so has no curvature but at their kinks.
    pub(crate) fn is_tabulated(&self) -> bool {
        !self.0.n.is_analytic()
    }

    /// What the file holds but was not read, such as a column. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The index n + ik at a vacuum wavelength in µm. Loss is k > 0.
    ///
    /// A complex wavelength 2π/k needs a material that is all formula, and 2π/Re k in the range.
    pub fn index(&self, wavelength: impl Into<C>) -> Result<C, Error> {
        let Data { source, n, k, range, .. } = &*self.0;
        let mut wavelength = wavelength.into();
        if wavelength.im != 0.0 && !(n.is_analytic() && k.is_none()) {
            return Err(source.whole(
                "a table gives no index at a complex k; use a real k, or a formula for the \
                 material, such as Sellmeier's or Drude's",
            ));
        }
        let real = if wavelength.im == 0.0 { wavelength.re } else { wavelength.finv().re.recip() };
        if !(range.start() * (1.0 - SLACK)..=range.end() * (1.0 + SLACK)).contains(&real) {
            return Err(source.whole(format!(
                "it gives the index {}, but the wavelength is {} µm; nothing is extrapolated",
                shown_range(range),
                shown(real)
            )));
        }
        if wavelength.im == 0.0 {
            wavelength.re = real.clamp(*range.start(), *range.end());
        }
        let index = n.at(wavelength) + k.as_ref().map_or(C::ZERO, |k| C::I * k.at(wavelength));
        match index.is_finite() {
            true => Ok(index),
            false => Err(source.whole(format!("its formula is not finite at {} µm", shown(real)))),
        }
    }

    /// The derivative of the index by the wavelength in µm.
    pub(crate) fn slope(&self, wavelength: C) -> Result<C, Error> {
        let Data { source, n, k, .. } = &*self.0;
        self.index(wavelength)?;
        let slope =
            n.slope(wavelength) + k.as_ref().map_or(C::ZERO, |k| C::I * k.slope(wavelength));
        match slope.is_finite() {
            true => Ok(slope),
            false => Err(source.whole(format!("it has no slope at {} µm", shown(wavelength.re)))),
        }
    }
}

impl fmt::Debug for Material {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Material({:?}, {})", self.name(), shown_range(&self.0.range))
    }
}

fn shown_range(range: &RangeInclusive<f64>) -> String {
    match range.start() == range.end() {
        true => format!("only at {} µm", shown(*range.start())),
        false => format!("from {} to {} µm", shown(*range.start()), shown(*range.end())),
    }
}

/// A wavelength without the digits that converting its unit has spoilt.
fn shown(wavelength: f64) -> String {
    let rounded: f64 = format!("{wavelength:.14e}").parse().unwrap_or(wavelength);
    format!("{rounded:?}").trim_end_matches(".0").into()
}
