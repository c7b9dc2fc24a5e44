//! What a layer or the host is made of, where that is a material's file or an index with loss.

use std::ops::Range;

use radscat_modes::Complex64 as C;

use super::document::{Entry, Section};
use super::scope::{Regime, Scope, WAVELENGTH};
use super::tables::Tables;
use super::varying::{Rates, scaled};
use crate::error::Error;
use crate::material::Material;
use crate::table::parse_number;
use crate::unit::Unit;

/// The value of a `material` key.
pub(super) struct NamedMaterial {
    pub(super) material: Material,
    /// That of the problem's lengths.
    unit: Unit,
    pub(super) span: Range<usize>,
}

impl NamedMaterial {
    pub(super) fn read(
        entry: &Entry,
        unit: Option<Unit>,
        tables: &mut Tables,
    ) -> Result<Self, Error> {
        let message = "a material needs to know the unit of the lengths; add unit = \"nm\", or \
                       another, at the top of the file";
        let unit = unit.ok_or_else(|| entry.error(message))?;
        Ok(Self { material: tables.material(entry)?, unit, span: entry.span() })
    }

    /// The refractive index at the problem's wavelength.
    pub(super) fn index(&self, scope: &Scope) -> Result<C, Error> {
        self.evaluate(scope, |wavelength| self.material.index(wavelength))
    }

    /// How that changes with the unknowns, if the wavelength has these rates.
    pub(super) fn rates(&self, scope: &Scope, of_wavelength: &Rates) -> Result<Rates, Error> {
        if of_wavelength.is_empty() {
            return Ok(Rates::new());
        }
        let slope = self.evaluate(scope, |wavelength| self.material.slope(wavelength))?;
        Ok(scaled(of_wavelength, slope * self.unit.convert(1.0, Unit::MICROMETRE)))
    }

    /// A `function` of the wavelength in µm.
    fn evaluate(
        &self,
        scope: &Scope,
        function: impl Fn(C) -> Result<C, Error>,
    ) -> Result<C, Error> {
        let refuse = |message: &str| scope.source.error(self.span.clone(), message);
        if scope.regime == Regime::Pulse {
            return Err(refuse(
                "a material depends on the frequency, and a pulse has many; give a constant n",
            ));
        }
        let wavelength = scope.k().map(|_| scope.values[WAVELENGTH].unwrap_or_default())?;
        let convert = |part: f64| self.unit.convert(part, Unit::MICROMETRE);
        let wavelength = C::new(convert(wavelength.re), convert(wavelength.im));
        function(wavelength).map_err(|error| refuse(error.message()))
    }
}

/// Opticians write n and k for the parts of the index. Moved to the top, such a `k` would be taken
/// for the wavenumber, and the loss would be gone.
pub(super) fn extinction_advice(section: &Section, key: &str) -> Option<String> {
    if !matches!(key, "k" | "kappa" | "κ" | "n_im" | "extinction") {
        return None;
    }
    let (n, k) = (section.get("n")?.written(), section.get(key)?.written());
    let is_number = parse_number(k).is_some_and(|k| k.im == 0.0);
    let loss = match k.strip_prefix('-') {
        Some(size) if is_number => format!("- {size}i"),
        None if is_number => format!("+ {k}i"),
        _ => format!("+ i*({k})"),
    };
    let other = if key == "k" { ". The wavenumber k is set above every section" } else { "" };
    Some(format!(
        "an extinction coefficient is the imaginary part of the index, so write \
         n = \"{n} {loss}\"{other}"
    ))
}
