//! Derivatives of a solution with respect to its medium.

use crate::far_field::checked_angles;
use crate::field::Illumination;
use crate::incident::{Incident, invalid};
use crate::monitor::in_parallel;
use crate::solution::{CrossSections, Solution};
use crate::source::PointSource;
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
        let gradient = Gradient::new(&equation, self.medium(), unknowns)?;
        let columns = self.derivatives(&equation, &gradient)?;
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
        self.refuse_in_paper_method("derivatives")?;
        let modes = self.t_matrix().len();
        let _span = tracing::info_span!("gradient", columns = gradient.columns()).entered();
        let stage = self.0.problem.options.stage("gradient", modes);
        let blocks = in_parallel(equation.blocks(modes, gradient.radii()).into_iter(), |orders| {
            stage.advance(orders.len()).and_then(|()| gradient.block(orders))
        })?;
        let column =
            |index: usize| blocks.iter().flat_map(|block| &block[index]).copied().collect();
        let columns: Vec<Vec<Complex64>> = (0..gradient.columns()).map(column).collect();
        for column in &columns {
            if let Some(mode) = column.iter().position(|entry| !entry.is_finite()) {
                let cause = "its derivative is past the range of doubles";
                return Err(Error::unresolved(self.medium().radius(), Some(mode), cause));
            }
        }
        Ok(columns)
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
        let times_i =
            |column: &Vec<Complex64>| column.iter().map(|entry| entry * Complex64::I).collect();
        Self {
            solution: self.solution.clone(),
            columns: self.columns.iter().map(times_i).collect(),
        }
    }

    /// For each column, the derivatives of the cross-sections; `None` unless `k` is real.
    pub fn cross_sections(&self) -> Option<Vec<CrossSections>> {
        // The derivatives of |T|² and of −Re T.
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
        let field = self.solution.field(incident)?;
        let angles = checked_angles(angles)?;
        match &field.illumination {
            Illumination::Regular(_, expansion) => {
                let amplitudes = self.outgoing(&expansion.weights, field.amplitude);
                field.patterns(&amplitudes, &expansion.angular, &angles)
            }
            Illumination::Point(at) => {
                let source = PointSource::new(&self.solution, *at)?;
                if source.is_inside() {
                    return invalid("the far field's derivatives need a source outside the medium");
                }
                let (radial, angular) = source.radiating_modes()?;
                field.patterns(&self.outgoing(&radial.weights, field.amplitude), &angular, &angles)
            }
        }
    }

    /// For each column, the derivatives of the outgoing amplitudes `amplitude·weight_m·T_m`.
    fn outgoing(&self, weights: &[Scaled], amplitude: Complex64) -> Vec<Vec<Complex64>> {
        let of_mode = |(derivative, weight): (&Complex64, &Scaled)| {
            Scaled::new(derivative * weight.mantissa(), weight.exponent()).to_complex() * amplitude
        };
        self.columns
            .iter()
            .map(|column| column.iter().zip(weights).map(of_mode).collect())
            .collect()
    }
}
