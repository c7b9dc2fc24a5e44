//! Step 2 (c) to (e): the integral equation on one interval A, and its scattering matrix.
//!
//! The scattered mode is u = Kρ + φ_ℓ H + φ_r J, where K integrates over A alone. With the incident
//! mode f·J, the density solves
//!
//! ```text
//! F ρ = ρ + k²q Kρ = −k²q (φ_ℓ H + φ_r J + f J).
//! ```
//!
//! Correction: so F⁻¹ acts on k²qH and k²qJ, not on H and J. Here ρ is held over k², and integrals
//! are over kr d(kr), so that every number is pure.

use crate::merge::{Incoming, Outgoing, Scattering};
use crate::potential::{Interval, NODES, Piece};
use crate::problem::Problem;
use crate::unbounded::Unbounded;
use nalgebra::{SMatrix, SVector};
use num_complex::Complex64;
use radscat_cheb::Rule;
use radscat_core::Error;
use std::sync::LazyLock;

/// A function, by its values at an interval's nodes.
pub(crate) type Values = SVector<Complex64, NODES>;
type Operator = SMatrix<Complex64, NODES, NODES>;

/// Entry (i, j) weighs the value at node j in the integral from −1 to node i.
static PARTIAL_WEIGHTS: LazyLock<SMatrix<f64, NODES, NODES>> = LazyLock::new(|| {
    let rule = Rule::with(NODES);
    // ∫T_d = (T_{d+1}/(d+1) − T_{d−1}/(d−1))/2, without the second term if d = 1.
    let antiderivative = |degree: usize, x: f64| {
        let term = |n: f64| if n == 0.0 { 0.0 } else { (n * x.acos()).cos() / n };
        (term(degree as f64 + 1.0) - term(degree as f64 - 1.0)) / 2.0
    };
    SMatrix::from_fn(|i, j| {
        let integral = |d| antiderivative(d, rule.nodes()[i]) - antiderivative(d, -1.0);
        (0..NODES).map(|degree| integral(degree) * rule.analysis(degree)[j]).sum()
    })
});

/// q, J and H at the nodes of one interval.
pub(crate) struct Panel<'a> {
    pub(crate) piece: &'a Piece,
    pub(crate) interval: Interval,
    pub(crate) q: Values,
    /// J in units of `2^−unit`.
    pub(crate) j: Values,
    /// H in units of `2^unit`. The kernel holds only J·H, from which the unit cancels.
    pub(crate) h: Values,
    unit: i64,
}

/// A panel whose integral equation is solved.
pub(crate) struct SolvedPanel<'a> {
    pub(crate) panel: Panel<'a>,
    pub(crate) scattering: Scattering,
    /// The weights of ∫ · kr d(kr).
    pub(crate) weights: Values,
    /// Kρ when H alone falls on the interval, and when J does.
    response_to_h: Values,
    response_to_j: Values,
}

impl<'a> Panel<'a> {
    pub(crate) fn sample(
        problem: &Problem,
        order: usize,
        piece: &'a Piece,
        interval: Interval,
    ) -> Result<Self, Error> {
        let nodes = interval.nodes();
        let waves = nodes.iter().map(|&r| problem.waves(order, r));
        let waves = waves.collect::<Result<Vec<_>, _>>()?;
        let unit = waves[NODES / 2][1].0.exponent();
        let q = Values::from_fn(|i, _| piece.q(nodes[i]));
        let j = Values::from_fn(|i, _| waves[i][0].in_units(-unit));
        let h = Values::from_fn(|i, _| waves[i][1].in_units(unit));
        Ok(Self { piece, interval, q, j, h, unit })
    }

    /// `None` if F is singular, which takes gain or Im k < 0.
    pub(crate) fn solve(self, k: Complex64) -> Option<SolvedPanel<'a>> {
        let Self { interval, q, j, h, unit, .. } = &self;
        let whole_weights = Rule::with(NODES).weights();
        let measure =
            Values::from(interval.nodes().map(|t| (k * t) * (k * interval.width() / 2.0)));
        let weights = Values::from_fn(|i, _| measure[i] * whole_weights[i]);

        // (d) K(r, t) is H(r) J(t) t below r, and J(r) H(t) t above. It has a kink at t = r, so the
        // two sides are integrated apart.
        let kernel = Operator::from_fn(|r, t| {
            let below = PARTIAL_WEIGHTS[(r, t)];
            let above = whole_weights[t] - below;
            (h[r] * j[t] * below + j[r] * h[t] * above) * measure[t]
        });
        let f = (Operator::identity() + Operator::from_fn(|r, t| q[r] * kernel[(r, t)])).lu();

        // (e) The densities that H and J raise, and their outgoing coefficients: the columns of S.
        let density_of_h = f.solve(&-q.component_mul(h))?;
        let density_of_j = f.solve(&-q.component_mul(j))?;
        let outgoing = |density: &Values, exponent: i64| Outgoing {
            left: Unbounded::new(weights.dot(&j.component_mul(density)), exponent - unit),
            right: Unbounded::new(weights.dot(&h.component_mul(density)), exponent + unit),
        };
        let from_left = outgoing(&density_of_h, *unit);
        let from_right = outgoing(&density_of_j, -unit);
        // (c) The incident mode is J, so V is the density of J, and χ is the second column.
        let scattering = Scattering { from_left, from_right, source: from_right };

        let response_to_h = kernel * density_of_h;
        let response_to_j = kernel * density_of_j;
        Some(SolvedPanel { panel: self, scattering, weights, response_to_h, response_to_j })
    }
}

impl SolvedPanel<'_> {
    /// Step 5: the scattered mode at the nodes. Correction: its first term is Kρ, not Fρ.
    pub(crate) fn scattered(&self, incoming: Incoming) -> Values {
        let Panel { j, h, unit, .. } = &self.panel;
        (h + self.response_to_h) * incoming.left.in_units(-unit)
            + (j + self.response_to_j) * incoming.right.in_units(*unit)
            + self.response_to_j * incoming.incident.in_units(*unit)
    }

    /// The scattered mode and the incident one together.
    pub(crate) fn total(&self, incoming: Incoming) -> Values {
        self.scattered(incoming) + self.panel.j * incoming.incident.in_units(self.panel.unit)
    }
}
