//! How long a panel may be. A leaf that then misses its goal is split.

use super::choose::Spot;
use crate::leaf::Goal;
use radscat_cheb::{MAX_NODES, NODE_COUNTS};

/// The largest integral of a Bessel panel's kernel; its series cancels beyond that.
const STRONGEST_KERNEL: f64 = 3.0;

/// The integrand on a trial Bessel panel: the medium's polynomial times two waves.
struct Integrand {
    /// Its size.
    strength: f64,
    /// Its size for a unit change of eps.
    lever: f64,
    /// The half phase of one wave.
    phase: f64,
    /// `h/r` in the middle.
    stretch: f64,
    /// The panel's share of its piece.
    share: f64,
}

impl Spot<'_> {
    /// The width of the longest good series panel that ends at this spot.
    pub(super) fn series_panel(&self) -> f64 {
        // The series loses about e^phase/4 ulp to cancellation.
        let longest = (self.equation.allowed / (8.0 * f64::EPSILON)).ln().clamp(3.5, 6.0);
        let (at_outer, density) = (self.rate(self.square_at(self.outer)), &self.piece.density);
        // It converges only up to the nearest zero of r or of the density.
        let steady = 0.25 * self.piece.width() * self.local.density.l1_norm() / density.variation();
        let width_for = |rate: f64| self.outer * (2.0 * longest / (rate + longest)).min(2.0 / 3.0);
        let mut width = width_for(at_outer).min(self.room).min(steady);
        for _ in 0..8 {
            let rate = self
                .rate(self.square_at(self.outer - width))
                .max(self.rate(self.square_at(self.outer - 0.5 * width)));
            if width <= 1.05 * width_for(rate) {
                break;
            }
            width = width_for(rate).max(0.25 * width);
        }
        self.evened(width)
    }

    /// The width and the node count of the longest good Bessel panel that ends at this spot.
    pub(super) fn bessel_panel(&self) -> (f64, usize) {
        let rate = self.rate(self.square_at(self.outer));
        let mut width = self.room.min(self.outer * (18.0 / rate).min(0.75));
        for _ in 0..200 {
            let integrand = self.integrand(width);
            let (excess, overload) =
                (self.excess(&integrand, MAX_NODES), integrand.strength / STRONGEST_KERNEL);
            if excess <= 1.0 && overload <= 1.0 {
                break;
            }
            width *= (0.97 * excess.powf(-0.04).min(1.0 / overload)).clamp(0.1, 0.97);
        }
        let width = self.evened(width);
        let integrand = self.integrand(width);
        let enough = NODE_COUNTS.into_iter().find(|&nodes| self.excess(&integrand, nodes) <= 1.0);
        (width, enough.unwrap_or(MAX_NODES))
    }

    /// Equal panels to the end of a piece leave no sliver. Towards the centre they shrink instead.
    fn evened(&self, width: f64) -> f64 {
        let is_near = self.room < 4.0 * width && self.room < 0.75 * self.outer;
        if is_near { self.room / (self.room / width).ceil() } else { width }
    }

    fn integrand(&self, width: f64) -> Integrand {
        let (inner, middle) = (self.outer - width, self.outer - 0.5 * width);
        let (stretch, share) = (0.5 * width / middle, width / self.piece.width());
        let mut integrand = Integrand { strength: 0.0, lever: 0.0, phase: 0.0, stretch, share };
        for r in [inner, middle, self.outer] {
            let (local, z_squared) = (self.local_at(r), (self.equation.k * r).powi(2));
            let (rate, size) = (self.rate(z_squared), z_squared.l1_norm());
            let waves = stretch / self.slowest_rate(z_squared);
            let of_density = self.orders[1].powi(2) / local.density.l1_norm() + rate * rate;
            let contrast = size * local.stiffness_excess().l1_norm()
                + of_density * local.density_excess.l1_norm();
            integrand.phase =
                integrand.phase.max(stretch * rate.max(self.rate(z_squared * local.eps)));
            integrand.strength = integrand.strength.max(waves * contrast);
            integrand.lever = integrand.lever.max(waves * size);
        }
        integrand
    }

    /// The error of a Bessel panel, from a model of its Chebyshev tail, over the error allowed.
    fn excess(&self, integrand: &Integrand, nodes: usize) -> f64 {
        let Integrand { strength, lever, phase, stretch, share } = *integrand;
        let (goal, falls) = (self.goal(stretch, phase), coefficient_bounds(2.0 * phase, stretch));
        let mut tail = strength * falls[nodes - 2];
        let density_lever = strength.max(phase + stretch) / self.local.density.l1_norm();
        for (coefficient, mut weight) in
            [(&self.piece.eps, lever), (&self.piece.density, density_lever)]
        {
            for (degree, term) in coefficient.series.coefficients().iter().enumerate().skip(1) {
                weight *= share;
                tail += weight * term.l1_norm() * falls[(nodes - 2).saturating_sub(degree)];
            }
        }
        let excess = tail * goal.tail_gain(nodes, strength) / goal.reachable(strength);
        if !goal.inside {
            return excess;
        }
        // Values between the nodes come from interpolating the solution itself.
        let interpolation = coefficient_bounds(phase, stretch)[nodes];
        excess.max(interpolation / (self.equation.target.tolerance / 16.0).max(f64::EPSILON))
    }

    /// The goal of an interval: its share of the error, by length in `ln r` or in phase.
    pub(super) fn goal(&self, stretch: f64, half_phase: f64) -> Goal {
        let share = stretch.max(half_phase.min(4.0) / 256.0);
        Goal { error: self.equation.allowed / 8.0 * share, inside: self.equation.target.inside }
    }
}

/// Bounds on the Chebyshev coefficients of a wave of half phase `phase` over `1 + stretch·x`.
fn coefficient_bounds(phase: f64, stretch: f64) -> [f64; MAX_NODES + 1] {
    // The pole's coefficients fall by this factor at each degree.
    let pole = stretch / (1.0 + (1.0 - stretch * stretch).sqrt());
    let (mut bounds, mut wave) = ([2.0; MAX_NODES + 1], 2.0);
    for (degree, bound) in bounds.iter_mut().enumerate().skip(1) {
        wave *= phase * (0.5 / degree as f64) + pole;
        *bound = wave.min(2.0);
    }
    bounds
}
