//! The families of modes that obey the one radial equation,
//!
//! ```text
//! r w' = s w + ρ y,      r y' = (ν² − s² − (knr)²) w/ρ − s y.
//! ```
//!
//! `w` and `y` are continuous, and in a constant layer `w` is a Bessel function of order `ν`.

use radscat_simd::Level;
use radscat_special::Table;

/// Which orders `ν` and which shift `s` the radial equation has. Modes count from 0 in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `ν = m` and `s = 0`. The field is `w`.
    Cylinder,
    /// `ν = l + ½` and `s = ½`. The field is `w/√r`.
    ScalarSphere,
    /// `ν = n + ½` from `n = 1`, and `s = −½`. The Debye potential times `r` is `w√r`.
    ///
    /// A medium in Hz polarization gives Mie's `−a_n`, and one in Ez polarization `−b_n`.
    VectorSphere,
}

impl Family {
    /// The order `ν` of a mode.
    #[inline(always)]
    pub fn order(self, mode: usize) -> f64 {
        self.lowest_order() + mode as f64
    }

    /// The order of mode 0, which alone has a field at the centre.
    #[inline(always)]
    pub(crate) fn lowest_order(self) -> f64 {
        match self {
            Self::Cylinder => 0.0,
            Self::ScalarSphere => 0.5,
            Self::VectorSphere => 1.5,
        }
    }

    /// The shift `s`.
    #[inline(always)]
    pub fn shift(self) -> f64 {
        match self {
            Self::Cylinder => 0.0,
            Self::ScalarSphere => 0.5,
            Self::VectorSphere => -0.5,
        }
    }

    /// The dimension of space. A small body's T-matrix goes as `kr` to this power.
    pub(crate) fn dimension(self) -> i32 {
        if self == Self::Cylinder { 2 } else { 3 }
    }

    /// An empty table for Bessel functions of this family's orders.
    pub(crate) fn table(self, level: Level) -> Table {
        if self == Self::Cylinder { Table::new(level) } else { Table::half_integer(level) }
    }

    /// The whole part of a mode's order: its place in such a table, and the `m`, `l` or `n` by
    /// which people know it.
    pub fn whole_order(self, mode: u32) -> u32 {
        mode + u32::from(self == Self::VectorSphere)
    }
}
