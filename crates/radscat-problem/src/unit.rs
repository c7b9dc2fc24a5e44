//! Units of length.

use crate::text::folded;

/// A unit of length, as the power of ten that it is in metres.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Unit(i32);

impl Unit {
    pub(crate) const METRE: Self = Self(0);
    pub(crate) const MICROMETRE: Self = Self(-6);

    /// The unit with this symbol or name, in any letter case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let word = folded(word).replace("meter", "metre");
        let singular = word.strip_suffix('s').filter(|stem| stem.len() > 4).unwrap_or(&word);
        Some(Self(match singular {
            "å" | "angstrom" | "ångström" => -10,
            "nm" | "nanometre" => -9,
            // The micro sign and the Greek letter look alike.
            "um" | "µm" | "μm" | "micron" | "micrometre" => -6,
            "mm" | "millimetre" => -3,
            "cm" | "centimetre" => -2,
            "m" | "metre" => 0,
            "km" | "kilometre" => 3,
            _ => return None,
        }))
    }

    /// A `length` in this unit, given in the unit `to`.
    pub(crate) fn convert(self, length: f64, to: Self) -> f64 {
        // A positive power of ten is exact, so there is one rounding.
        let factor = 10f64.powi((self.0 - to.0).abs());
        if self.0 > to.0 { length * factor } else { length / factor }
    }
}
