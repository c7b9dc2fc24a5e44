//! Derivatives of a solution with respect to its medium and its wavenumber.

use crate::angle::checked_angles;
use crate::cross_sections::CrossSections;
use crate::geometry::{Shape, Wave, unsupported};
use crate::incident::Incident;
use crate::multipoles::{Derivatives, Variation};
use crate::scatterer::Coefficients;
use crate::solution::Solution;
use num_complex::Complex64;
use radscat_core::{Error, Unknown};

/// The derivatives of a solution with respect to some unknowns.
#[derive(Clone, Debug)]
pub struct Jacobian {
    solution: Solution,
    // Each by column, and then by order.
    t_matrix: Vec<Vec<Complex64>>,
    a: Vec<Vec<Complex64>>,
    b: Vec<Vec<Complex64>>,
    /// For each column, the derivative of the logarithm of the wavenumber in the host.
    stretches: Vec<Complex64>,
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
        let Derivatives { columns, stretches } =
            self.scatterer().derivatives(Variation::Unknowns(unknowns))?;
        let mut jacobian = Jacobian {
            solution: self.clone(),
            t_matrix: Vec::new(),
            a: Vec::new(),
            b: Vec::new(),
            stretches,
        };
        for Coefficients { t_matrix, a, b, .. } in columns {
            jacobian.t_matrix.push(t_matrix);
            jacobian.a.push(a);
            jacobian.b.push(b);
        }
        Ok(jacobian)
    }

    /// `S_m(r)` at each radius, for `m = 0, 1, …`, such that `δT_m = ∫ S_m(r) δeps(r) dr`.
    ///
    /// In Hz polarization it includes the change of the density. The wave must be scalar.
    pub fn sensitivity(&self, radii: &[f64]) -> Result<Vec<Vec<Complex64>>, Error> {
        if self.wave() != Wave::Scalar {
            return unsupported(
                "the sensitivity needs a scalar wave; take the Jacobian for a table's entries",
            );
        }
        let columns = self.scatterer().derivatives(Variation::Radii(radii))?.columns;
        Ok(columns.into_iter().map(|column| column.t_matrix).collect())
    }
}

impl Jacobian {
    /// The number of columns.
    pub fn unknowns(&self) -> usize {
        self.t_matrix.len()
    }

    /// For each column, the derivatives of the entries of [`Solution::t_matrix`].
    pub fn t_matrix(&self) -> &[Vec<Complex64>] {
        &self.t_matrix
    }

    /// For each column, the derivatives of the entries of [`Solution::a`].
    pub fn a(&self) -> &[Vec<Complex64>] {
        &self.a
    }

    /// For each column, the derivatives of the entries of [`Solution::b`].
    pub fn b(&self) -> &[Vec<Complex64>] {
        &self.b
    }

    /// The Jacobian for the imaginary parts of the same unknowns, such as a layer's loss.
    #[must_use]
    pub fn imaginary(&self) -> Self {
        let mut turned = self.clone();
        let columns = turned.t_matrix.iter_mut().chain(&mut turned.a).chain(&mut turned.b);
        columns.flatten().chain(&mut turned.stretches).for_each(|entry| *entry *= Complex64::I);
        turned
    }

    /// For each column, the derivatives of the cross-sections, if the solution has them.
    pub fn cross_sections(&self) -> Option<Vec<CrossSections>> {
        let sections = self.solution.cross_sections()?;
        // At a fixed T, a width goes as 1/k and an area as 1/k².
        let power = if self.solution.shape() == Shape::Sphere { -2.0 } else { -1.0 };
        let of_column = |(column, stretch): (Coefficients, &Complex64)| {
            let through_t = self.solution.scatterer().cross_section_derivatives(&column)?;
            Some(through_t.plus(power * stretch.re, sections))
        };
        self.columns().zip(&self.stretches).map(of_column).collect()
    }

    /// For each column, the derivatives of the far field of `incident` at `angles`, in degrees.
    ///
    /// A point source must lie outside the medium. A change of the wavenumber needs a plane wave.
    pub fn far_field(
        &self,
        incident: &Incident,
        angles: &[f64],
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let field = self.solution.field(incident)?;
        let mut columns: Vec<_> = self.columns().collect();
        // At a fixed T, a scalar pattern goes as 1/√k or 1/k. S1 and S2 hold no such factor.
        let power = if self.solution.shape() == Shape::Sphere { -1.0 } else { -0.5 };
        for (column, &stretch) in columns.iter_mut().zip(&self.stretches) {
            if stretch != Complex64::ZERO && !incident.is_plane() {
                return unsupported(
                    "the far field's derivative by the wavenumber or the host needs a plane wave",
                );
            }
            let entries = column.t_matrix.iter_mut().zip(self.solution.t_matrix());
            entries.for_each(|(derivative, t)| *derivative += power * stretch * t);
        }
        let mut patterns =
            field.illuminated.far_field_derivatives(&columns, &checked_angles(angles)?)?;
        patterns.iter_mut().flatten().for_each(|value| *value *= field.amplitude);
        Ok(patterns)
    }

    fn columns(&self) -> impl Iterator<Item = Coefficients> {
        (0..self.unknowns()).map(|column| Coefficients {
            t_matrix: self.t_matrix[column].clone(),
            a: self.a[column].clone(),
            b: self.b[column].clone(),
            ..Coefficients::default()
        })
    }
}
