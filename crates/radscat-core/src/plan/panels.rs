//! How long a panel may be, and with how many nodes, from a model of its integrand's Chebyshev tail.

use super::choose::Spot;
use crate::leaf::Goal;
use radscat_cheb::{MAX_NODES, NODE_COUNTS};

/// The largest integral of a Bessel panel's kernel; its series cancels beyond that.
const STRONGEST_KERNEL: f64 = 3.0;

/// The frame of a panel's integral equation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    Bessel,
    Plain,
}

/// An integrand on a trial panel: the medium's polynomial times waves and powers of r.
struct Integrand {
    /// Its size.
    strength: f64,
    /// Its size for a unit change of the medium.
    lever: f64,
    /// The half phase of the solutions, and that of the integrand.
    phases: [f64; 2],
    /// `h/r` in the middle.
    stretch: f64,
    /// The panel's share of its piece.
    share: f64,
}

impl Spot<'_> {
    /// The width and the node count of the longest good panel that ends at this spot.
    pub(super) fn panel(&self, frame: Frame) -> (f64, usize) {
        let longest_phase = if frame == Frame::Bessel { 9.0 } else { self.longest_plain_phase() };
        let rate = self.rate(self.square_at(self.outer)).max(0.5);
        let mut width = self.room.min(self.outer * (2.0 * longest_phase / rate).min(0.75));
        for _ in 0..200 {
            let integrand = self.integrand(frame, width);
            let cap = if frame == Frame::Bessel { STRONGEST_KERNEL } else { longest_phase };
            let overload = integrand.strength / cap;
            let excess = self.excess(&integrand, MAX_NODES);
            if excess <= 1.0 && overload <= 1.001 {
                break;
            }
            width *= (0.97 * excess.powf(-0.05).min(1.0 / overload)).clamp(0.1, 0.97);
        }
        // Equal panels to the end of the piece leave no sliver.
        let width =
            if self.room < 4.0 * width { self.room / (self.room / width).ceil() } else { width };
        let integrand = self.integrand(frame, width);
        let enough = NODE_COUNTS.into_iter().find(|&nodes| self.excess(&integrand, nodes) <= 1.0);
        (width, enough.unwrap_or(MAX_NODES))
    }

    /// The plain series loses `e^phase/4` ulp to cancellation.
    fn longest_plain_phase(&self) -> f64 {
        (self.equation.allowed / (8.0 * f64::EPSILON)).ln().clamp(3.5, 6.0)
    }

    fn integrand(&self, frame: Frame, width: f64) -> Integrand {
        let (inner, middle) = (self.outer - width, self.outer - 0.5 * width);
        let (stretch, share) = (0.5 * width / middle, width / self.piece.width());
        let (mut phase, mut strength, mut lever) = (0.0f64, 0.0f64, 0.0f64);
        for r in [inner, middle, self.outer] {
            let (local, z_squared) =
                (self.equation.local(self.piece, r), (self.equation.k * r).powi(2));
            let stretch = 0.5 * width / r;
            let rate = self.rate(z_squared * local.eps);
            phase = phase.max(stretch * rate);
            let size = z_squared.l1_norm();
            if frame == Frame::Plain {
                lever = lever.max(stretch * size / rate.max(1e-200));
                continue;
            }
            let free_rate = self.rate(z_squared);
            phase = phase.max(stretch * free_rate);
            // The squared size of the waves, which is largest at a turning point.
            let waves = stretch / self.distance(z_squared).sqrt().max(size.cbrt()).max(1.0);
            let density = local.density_excess.l1_norm();
            let of_density =
                density * (self.orders[1].powi(2) / local.density.l1_norm() + free_rate.powi(2));
            strength =
                strength.max(waves * (size * local.stiffness_excess().l1_norm() + of_density));
            lever = lever.max(waves * size);
        }
        match frame {
            Frame::Plain => {
                Integrand { strength: phase, lever, phases: [phase, phase], stretch, share }
            }
            Frame::Bessel => {
                Integrand { strength, lever, phases: [phase, 2.0 * phase], stretch, share }
            }
        }
    }

    /// The predicted error of a panel over the error allowed.
    fn excess(&self, integrand: &Integrand, nodes: usize) -> f64 {
        let Integrand { strength, lever, phases: [wave, product], stretch, share } = *integrand;
        let goal = self.goal(stretch, wave);
        let falls = coefficient_bounds(product, stretch);
        let mut tail = strength * falls[nodes - 2];
        let density_lever = strength.max(wave + stretch) / self.local.density.l1_norm();
        for (coefficient, lever) in [(&self.piece.eps, lever), (&self.piece.density, density_lever)]
        {
            let mut weight = lever;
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
        let interpolation = coefficient_bounds(wave, 0.5 * stretch)[nodes];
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
    let mut bounds = [2.0; MAX_NODES + 1];
    let mut wave = 2.0;
    for degree in 1..=MAX_NODES {
        wave *= phase * (0.5 / degree as f64) + pole;
        bounds[degree] = wave.min(2.0);
    }
    bounds
}
