//! Derivatives of a solution with respect to its medium.

use crate::far_field::directions;
use crate::field::Cause;
use crate::incident::invalid;
use crate::monitor::in_parallel;
use crate::source::PointSource;
use crate::{CrossSections, Incident, Solution};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Gradient, Unknown};
use radscat_special::Scaled;

/// Derivatives steer a search, and need fewer digits than the solution that they belong to.
const TOLERANCE: f64 = 1e-10;

/// The derivatives of a solution with respect to some unknowns of its medium.
#[derive(Clone, Debug)]
pub struct Jacobian {
    solution: Solution,
    columns: Vec<Vec<Complex64>>,
}

impl Solution {
    /// The derivatives with respect to `unknowns`, to about 1e-9 of each one's largest entry.
    ///
    /// ```
    /// use radscat_modes::{Layer, Problem, Unknown};
    ///
    /// let solve = |n| Problem::new(5.0, Layer::n(1.0, n)).solve();
    /// let jacobian = solve(1.5)?.jacobian(&[Unknown::layer_value(0)])?;
    /// let rise = solve(1.5 + 1e-6)?.t_matrix()[0] - solve(1.5 - 1e-6)?.t_matrix()[0];
    /// assert!((jacobian.t_matrix()[0][0] - rise / 2e-6).norm() < 1e-7);
    /// # Ok::<(), radscat_modes::Error>(())
    /// ```
    pub fn jacobian(&self, unknowns: &[Unknown]) -> Result<Jacobian, Error> {
        let equation = self.field_equation(self.tolerance().max(TOLERANCE));
        let columns =
            self.derivatives(&equation, &Gradient::new(&equation, self.medium(), unknowns)?)?;
        Ok(Jacobian { solution: self.clone(), columns })
    }

    /// `S_m(r)` at each radius, for `m = 0, 1, …`, such that `δT_m = ∫ S_m(r) δeps(r) dr`.
    ///
    /// In Hz polarization it includes the change of the density.
    pub fn sensitivity(&self, radii: &[f64]) -> Result<Vec<Vec<Complex64>>, Error> {
        let equation = self.field_equation(self.tolerance());
        self.derivatives(&equation, &Gradient::sensitivity(&equation, self.medium(), radii)?)
    }

    fn derivatives(
        &self,
        equation: &Equation,
        gradient: &Gradient,
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let modes = self.t_matrix().len();
        let _span = tracing::info_span!("gradient", columns = gradient.columns()).entered();
        let stage = self.0.problem.options.stage("gradient", modes);
        let blocks = in_parallel(equation.blocks(modes, gradient.radii()).into_iter(), |orders| {
            stage.advance(orders.len()).and_then(|()| gradient.block(orders))
        })?;
        let column = |index: usize| {
            blocks.iter().flat_map(|block| &block[index]).copied().collect::<Vec<_>>()
        };
        let columns: Vec<_> = (0..gradient.columns()).map(column).collect();
        match columns.iter().find_map(|column| column.iter().position(|entry| !entry.is_finite())) {
            Some(mode) => Err(Error::unresolved(
                self.medium().radius(),
                Some(mode),
                "its derivative is past the range of doubles",
            )),
            None => Ok(columns),
        }
    }
}

impl Jacobian {
    /// The number of columns.
    pub fn unknowns(&self) -> usize {
        self.columns.len()
    }

    /// For each column, the derivatives of the entries of [`Solution::t_matrix`].
    pub fn t_matrix(&self) -> &[Vec<Complex64>] {
        &self.columns
    }

    /// The Jacobian for the imaginary parts of the same unknowns, such as a layer's loss.
    #[must_use]
    pub fn imaginary(&self) -> Self {
        let turn =
            |column: &Vec<Complex64>| column.iter().map(|entry| entry * Complex64::I).collect();
        Self { solution: self.solution.clone(), columns: self.columns.iter().map(turn).collect() }
    }

    /// For each column, the derivatives of the cross-sections; `None` unless `k` is real.
    pub fn cross_sections(&self) -> Option<Vec<CrossSections>> {
        let shares =
            |(t, change): (&Complex64, &Complex64)| (2.0 * (t.conj() * change).re, -change.re);
        let widths = |column: &Vec<Complex64>| {
            self.solution.widths(self.solution.t_matrix().iter().zip(column).map(shares))
        };
        self.solution.cross_sections().and_then(|_| self.columns.iter().map(widths).collect())
    }

    /// For each column, the derivatives of the far field of `incident` at `angles`, in degrees.
    ///
    /// A point source must lie outside the medium.
    pub fn far_field(
        &self,
        incident: &Incident,
        angles: &[f64],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let (field, angles) = (self.solution.field(incident)?, directions(angles)?);
        let patterns = |weights: &[Scaled], angular| {
            let term = |(change, weight): (&Complex64, &Scaled)| {
                Scaled::new(change * weight.mantissa(), weight.exponent()).to_complex()
                    * field.amplitude
            };
            let terms: Vec<Vec<_>> = self
                .columns
                .iter()
                .map(|column| column.iter().zip(weights).map(term).collect())
                .collect();
            field.patterns(&terms, angular, &angles)
        };
        match &field.cause {
            Cause::Smooth(_, expansion) => patterns(&expansion.weights, &expansion.angular),
            Cause::Point(at) => {
                let source = PointSource::new(&self.solution, *at)?;
                if source.is_inside() {
                    return invalid("the far field's derivatives need a source outside the medium");
                }
                let (wave, angular) = source.distant()?;
                patterns(&wave.weights, &angular)
            }
        }
    }
}
