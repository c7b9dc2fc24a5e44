//! A tabulated profile, and its interpolant.

use super::spline::Spline;
use crate::{Error, Place, limits};
use num_complex::Complex64;
use radscat_simd::{Lanes, Number};
use std::ops::Range;

/// How a table is read between its rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// The not-a-knot cubic spline.
    #[default]
    Cubic,
    /// Straight lines.
    Linear,
}

/// Values at ascending radii. A repeated radius is a jump, and starts a new spline.
#[derive(Debug)]
pub(crate) struct Table {
    radii: Vec<f64>,
    values: Vec<Complex64>,
    /// The spline's derivative at each row; empty for straight lines.
    slopes: Vec<Complex64>,
}

impl Table {
    pub(crate) fn new(
        radii: &[f64],
        values: &[Complex64],
        how: Interpolation,
    ) -> Result<Self, Error> {
        check(radii, values)?;
        let mut table = Self { radii: radii.to_vec(), values: values.to_vec(), slopes: Vec::new() };
        if how == Interpolation::Cubic {
            let slopes = |run: Range<usize>| Spline::new(&radii[run.clone()]).slopes(&values[run]);
            table.slopes = runs(radii).flat_map(slopes).collect();
        }
        Ok(table)
    }

    /// The radii of the rows.
    pub(crate) fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The first row of the interval that holds `r`.
    fn interval(&self, r: f64) -> usize {
        self.radii.partition_point(|&knot| knot < r).clamp(1, self.radii.len() - 1) - 1
    }

    /// The weights at `r` of the rise over the interval `i`, and of the slopes at its two ends.
    fn weights(&self, i: usize, r: f64) -> [f64; 3] {
        let width = self.radii[i + 1] - self.radii[i];
        let t = (r - self.radii[i]) / width;
        if self.slopes.is_empty() {
            return [t, 0.0, 0.0];
        }
        let bend = width * t * (1.0 - t);
        [t * t * (3.0 - 2.0 * t), bend * (1.0 - t), -bend * t]
    }

    pub(crate) fn at(&self, r: f64) -> Complex64 {
        let i = self.interval(r);
        let [rise, start, end] = self.weights(i, r);
        let bend = self.slopes.get(i..i + 2).map_or(Complex64::ZERO, |s| s[0] * start + s[1] * end);
        self.values[i] + ((self.values[i + 1] - self.values[i]) * rise + bend)
    }

    /// The derivative of `Σ weight · interpolant(radius)` with respect to each row's value.
    #[inline(always)]
    pub(crate) fn transpose<V: Lanes, N: Number<V>>(
        &self,
        zero: V,
        radii: &[f64],
        weights: &[N],
    ) -> Vec<N> {
        let zero = zero.splat(0.0);
        let mut of_values = vec![N::real(zero); self.radii.len()];
        let (mut of_slopes, mut i) = (of_values.clone(), 0);
        for (&r, &weight) in radii.iter().zip(weights) {
            if !(self.radii[i] < r && r <= self.radii[i + 1]) {
                i = self.interval(r);
            }
            let [rise, start, end] = self.weights(i, r);
            for (row, of_value, of_slope) in [(i, 1.0 - rise, start), (i + 1, rise, end)] {
                of_values[row] = weight.scale_plus(zero.splat(of_value), of_values[row]);
                of_slopes[row] = weight.scale_plus(zero.splat(of_slope), of_slopes[row]);
            }
        }
        for run in runs(&self.radii).filter(|_| !self.slopes.is_empty()) {
            let spline = Spline::new(&self.radii[run.clone()]);
            spline.add_transposed(&mut of_slopes[run.clone()], &mut of_values[run]);
        }
        of_values
    }
}

fn check(radii: &[f64], values: &[Complex64]) -> Result<(), Error> {
    let fault = |row, message: String| Err(Error::invalid(Place::TableRow(row), message));
    let rows = radii.len();
    if rows != values.len() {
        let message = format!("there are {rows} radii but {} values", values.len());
        return fault(rows.min(values.len()), message);
    }
    if rows < 2 {
        return fault(0, "a table needs at least two rows".into());
    }
    if rows > limits::TABLE_ROWS {
        return fault(limits::TABLE_ROWS, format!("the limit is {} rows", limits::TABLE_ROWS));
    }
    for (row, (&r, value)) in radii.iter().zip(values).enumerate() {
        if !(r.is_finite() && r >= 0.0) {
            return fault(row, format!("r must be finite and not negative, but is {r}"));
        }
        if !value.is_finite() {
            return fault(row, format!("the value at r = {r} is not a finite number"));
        }
        if row > 0 && r < radii[row - 1] {
            return fault(row, format!("r = {r} follows r = {}; sort the rows", radii[row - 1]));
        }
    }
    match runs(radii).find(|run| run.len() < 2) {
        Some(run) => fault(
            run.start,
            format!(
                "the row at r = {} has no neighbour to interpolate to; a jump is one radius given \
                 twice, with other rows on both sides",
                radii[run.start]
            ),
        ),
        None => Ok(()),
    }
}

/// The rows between jumps.
fn runs(radii: &[f64]) -> impl Iterator<Item = Range<usize>> {
    radii.chunk_by(|a, b| a < b).scan(0, |start, run| {
        *start += run.len();
        Some(*start - run.len()..*start)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const RADII: [f64; 10] = [0.0, 0.1, 0.5, 0.6, 1.0, 1.0, 1.2, 1.5, 1.5, 2.0];

    /// A cubic, a parabola and a line, which runs of five, three and two rows reproduce.
    fn exact(r: f64, run: usize) -> Complex64 {
        Complex64::new([r * r * r - r, 3.0 - r * r, 2.0 * r][run], r)
    }

    fn values() -> Vec<Complex64> {
        RADII.iter().zip([0, 0, 0, 0, 0, 1, 1, 1, 2, 2]).map(|(&r, run)| exact(r, run)).collect()
    }

    #[test]
    fn splines_reproduce_polynomials_between_jumps() {
        let table = Table::new(&RADII, &values(), Interpolation::Cubic).unwrap();
        for (r, run) in [(0.03, 0), (0.55, 0), (0.93, 0), (1.1, 1), (1.4, 1), (1.7, 2)] {
            assert!((table.at(r) - exact(r, run)).norm() < 2e-15, "r = {r}");
        }
    }

    #[test]
    fn the_transpose_gives_the_same_weighted_sum() {
        let values: Vec<_> = (0..10).map(|i| Complex64::cis(f64::from(i * i))).collect();
        let (radii, weights): (Vec<_>, Vec<_>) =
            (0..20).map(f64::from).map(|i| (0.05 + 0.1 * i, i.cos())).unzip();
        for how in [Interpolation::Cubic, Interpolation::Linear] {
            let table = Table::new(&RADII, &values, how).unwrap();
            let direct: Complex64 =
                radii.iter().zip(&weights).map(|(&r, weight)| weight * table.at(r)).sum();
            let rows = table.transpose(0.0, &radii, &weights);
            let by_rows: Complex64 = rows.iter().zip(&values).map(|(a, b)| a * b).sum();
            assert!((direct - by_rows).norm() < 1e-13);
        }
    }

    #[test]
    fn a_radius_given_three_times_names_its_row() {
        let fault = Table::new(&[0.0, 1.0, 1.0, 1.0, 2.0], &values()[..5], Interpolation::Linear);
        assert!(matches!(fault, Err(Error::InvalidInput { place: Place::TableRow(2), .. })));
    }
}
