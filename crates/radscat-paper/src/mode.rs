//! Steps 2 to 5 for one mode.

use crate::intervals;
use crate::merge::{Incoming, Outgoing, Tree};
use crate::panel::{Panel, SolvedPanel};
use crate::potential::NODES;
use crate::problem::{GREEN, Problem};
use crate::unbounded::Unbounded;
use num_complex::Complex64;
use radscat_cheb::{Rule, Series};
use radscat_core::Error;
use std::f64::consts::FRAC_PI_2;

/// The answer to an incident mode `incident`·J_m(kr).
pub(crate) struct Mode<'a> {
    problem: &'a Problem,
    order: usize,
    /// In ascending order, and what falls on each.
    panels: Vec<SolvedPanel<'a>>,
    incoming: Vec<Incoming>,
    /// Of the whole medium.
    pub(crate) outgoing: Outgoing,
}

impl<'a> Mode<'a> {
    /// The mode on the panels of Step 2, and again on their halves. The second is the result, and
    /// the first shows its error.
    pub(crate) fn coarse_and_fine(
        problem: &'a Problem,
        order: usize,
        incident: Unbounded,
    ) -> Result<[Self; 2], Error> {
        let coarse = intervals::choose(problem, order)?;
        let mut fine = Vec::new();
        for panel in &coarse {
            for half in panel.interval.halves().into_iter().filter(|half| half.width() > 0.0) {
                fine.push(Panel::sample(problem, order, panel.piece, half)?);
            }
        }
        let solve = |panels| Self::solve(problem, order, panels, incident);
        Ok([solve(coarse)?, solve(fine)?])
    }

    fn solve(
        problem: &'a Problem,
        order: usize,
        inwards: Vec<Panel<'a>>,
        incident: Unbounded,
    ) -> Result<Self, Error> {
        let singular = || {
            let cause = "the method `paper` finds its integral equation singular at this k";
            Error::unresolved(problem.radius, Some(order), cause)
        };
        // Step 2.
        let panels = inwards.into_iter().rev().map(|panel| panel.solve(problem.k));
        let panels: Vec<_> = panels.collect::<Option<_>>().ok_or_else(singular)?;

        // Step 3.
        let leaves: Vec<_> = panels.iter().map(|panel| panel.scattering).collect();
        let tree = Tree::upward_pass(&leaves);

        // Step 4. No density lies within the whole medium or around it, so its φ is zero.
        let on_whole = Incoming { left: 0.0.into(), right: 0.0.into(), incident };
        let mut incoming = Vec::new();
        tree.downward_pass(on_whole, &mut incoming);

        let outgoing = tree.scattering.apply(on_whole);
        if !outgoing.left.0.mantissa().is_finite() {
            return Err(singular());
        }
        Ok(Self { problem, order, panels, incoming, outgoing })
    }

    /// The coefficient of H_m(kr) outside the medium. For a unit incident mode it is T_m.
    pub(crate) fn radiated(&self) -> Complex64 {
        (self.outgoing.left * GREEN.into()).to_complex()
    }

    pub(crate) fn nodes(&self) -> usize {
        NODES * self.panels.len()
    }

    /// Step 5: the scattered mode at ascending radii.
    pub(crate) fn scattered(&self, radii: &[f64]) -> Result<Vec<Complex64>, Error> {
        let mut values = Vec::with_capacity(radii.len());
        let up_to = |r: f64| radii.partition_point(|&radius| radius <= r);

        // Within R_min it is α_r J.
        for &r in &radii[..up_to(self.panels[0].panel.interval.inner)] {
            let j = match r * self.problem.k.norm() {
                0.0 => f64::from(self.order == 0).into(),
                _ => self.problem.waves(self.order, r)?[0],
            };
            values.push((self.outgoing.right * j).to_complex());
        }
        // On a panel it is interpolated from the nodes.
        for (solved, &incoming) in self.panels.iter().zip(&self.incoming) {
            let interval = solved.panel.interval;
            let series = Series::fit(Rule::with(NODES), solved.scattered(incoming).as_slice());
            let own = &radii[values.len()..up_to(interval.outer)];
            values.extend(own.iter().map(|&r| series.at(interval.coordinate(r))));
        }
        // Outside the medium it is α_ℓ H.
        for &r in &radii[values.len()..] {
            let [_, h] = self.problem.waves(self.order, r)?;
            values.push((self.outgoing.left * h).to_complex());
        }
        Ok(values)
    }

    /// For real k, the absorbed part −Re T − |T|², which keeps its digits when the loss is weak.
    pub(crate) fn absorbed(&self) -> f64 {
        self.intensity_integral(|panel, node| panel.q[node].im) * self.problem.k.re.signum()
    }

    /// The error of T_m that both runs share: that of q, and of J and H, which acts like one of q.
    pub(crate) fn shared_error(&self) -> f64 {
        let relative = self.problem.bessel_error(self.order);
        self.intensity_integral(|panel, node| {
            panel.piece.misfit() + relative * panel.q[node].norm()
        })
    }

    /// (π/2)|k²| ∫ weight |u|² r dr. A change δq changes T_m by (iπ/2) k² ∫ δq u² r dr.
    fn intensity_integral(&self, weight: impl Fn(&Panel, usize) -> f64) -> f64 {
        let mut sum = 0.0;
        for (solved, &incoming) in self.panels.iter().zip(&self.incoming) {
            for (node, u) in solved.total(incoming).iter().enumerate() {
                sum += weight(&solved.panel, node) * u.norm_sqr() * solved.weights[node].norm();
            }
        }
        FRAC_PI_2 * sum
    }
}
