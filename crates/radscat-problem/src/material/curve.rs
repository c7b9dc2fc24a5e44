//! One of n and k against the wavelength in µm.

use std::ops::RangeInclusive;

use radscat_modes::Complex64 as C;

use super::dispersion::Dispersion;

/// A wavelength may miss a row by the rounding of its unit and of 2π/k.
pub(super) const SLACK: f64 = 8.0 * f64::EPSILON;
/// The relative step of a difference along the imaginary axis. Its square is the error. At a real
/// wavelength nothing cancels, and at a complex one rounding leaves nine digits.
const COMPLEX_STEP: f64 = 1e-7;

pub(super) enum Curve {
    Formula(Dispersion, RangeInclusive<f64>),
    /// One or more, by ascending wavelength. A repeated wavelength is a jump.
    Rows(Vec<(f64, f64)>),
}

/// What a file gives.
#[derive(Default)]
pub(super) struct Curves {
    pub(super) n: Option<Curve>,
    pub(super) k: Option<Curve>,
}

impl Curve {
    /// From rows of a wavelength and a value, in any order; `None` if there are none.
    pub(super) fn of_rows(mut rows: Vec<(f64, f64)>) -> Option<Self> {
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        (!rows.is_empty()).then_some(Self::Rows(rows))
    }

    pub(super) fn range(&self) -> RangeInclusive<f64> {
        match self {
            Self::Formula(_, range) => range.clone(),
            Self::Rows(rows) => rows[0].0..=rows[rows.len() - 1].0,
        }
    }

    pub(super) fn is_analytic(&self) -> bool {
        matches!(self, Self::Formula(..))
    }

    /// The value at a wavelength in the range, which is real unless the curve is analytic.
    pub(super) fn at(&self, wavelength: C) -> C {
        match self {
            Self::Formula(dispersion, _) => dispersion.index(wavelength),
            Self::Rows(rows) => interpolate(rows, wavelength.re).into(),
        }
    }

    /// The derivative there. At a row it is the mean of those on its two sides.
    pub(super) fn slope(&self, wavelength: C) -> C {
        match self {
            Self::Formula(dispersion, _) => {
                // The square has no branch cut, and is real for a real wavelength.
                let step = C::I * COMPLEX_STEP * wavelength.norm();
                let [above, below] = [step, -step].map(|step| dispersion.index(wavelength + step));
                (above * above - below * below) / (4.0 * step * dispersion.index(wavelength))
            }
            Self::Rows(rows) => {
                let margin = SLACK * wavelength.re;
                let first = rows.partition_point(|row| row.0 < wavelength.re - margin);
                let last = rows.partition_point(|row| row.0 <= wavelength.re + margin);
                let near = &rows[first.saturating_sub(1)..rows.len().min(last + 1)];
                let lines = near.windows(2).filter(|ends| ends[0].0 < ends[1].0);
                let slopes = lines.map(|ends| (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0));
                (slopes.clone().sum::<f64>() / slopes.count() as f64).into()
            }
        }
    }
}

/// At a jump this gives the value on the side of the longer wavelengths.
fn interpolate(rows: &[(f64, f64)], wavelength: f64) -> f64 {
    let next = rows.partition_point(|row| row.0 <= wavelength).max(1);
    let (start, value) = rows[next - 1];
    match rows.get(next) {
        Some(&(end, later)) => value + (later - value) * ((wavelength - start) / (end - start)),
        None => value,
    }
}
