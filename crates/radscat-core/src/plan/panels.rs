//! How long a panel may be. A leaf that then misses its budget is split.

use super::interval::NextInterval;
use crate::resolve::weighted_size;
use crate::tuning::LONGEST_SERIES_PANEL;
use radscat_cheb::{MAX_NODES, NODE_COUNTS};

/// The half phase of a series panel at the tightest tolerance. It then loses 8 ulp to cancellation.
pub(crate) const SHORTEST_SERIES_PANEL: f64 = 3.5;
/// The widest series panel over its outer radius: `h/r` is then ½, and `1/r` converges as `2^−n`.
const WIDEST_SERIES_PANEL: f64 = 2.0 / 3.0;
/// A series panel's width over the distance in which the density could reach zero.
const SHARE_OF_DENSITY_SCALE: f64 = 0.25;
/// A width within this factor of the best is good enough.
const NEAR_ENOUGH: f64 = 1.05;
/// The trials of a series panel's width, and the most that one trial shrinks it.
const SERIES_TRIALS: usize = 8;
const SERIES_SHRINK: f64 = 0.25;

/// The largest integral of a Bessel panel's kernel; its series cancels beyond that.
const STRONGEST_KERNEL: f64 = 3.0;
/// The phase across the longest Bessel panel: 24 nodes cannot integrate a product of longer waves.
const LONGEST_BESSEL_PANEL: f64 = 18.0;
/// The widest Bessel panel over its outer radius, which keeps it clear of G's singularity.
const WIDEST_BESSEL_PANEL: f64 = 0.75;
/// The trials of a Bessel panel's width, and the range of factors by which one trial shrinks it.
const BESSEL_TRIALS: usize = 200;
const BESSEL_SHRINK: [f64; 2] = [0.1, 0.97];
/// The tail falls about as the width to the power of the nodes.
const TAIL_POWER: f64 = (MAX_NODES + 1) as f64;
/// The largest tail of two waves. Past it their series has not begun to fall, and its tail says
/// nothing of the error, however faint the medium.
const LARGEST_TAIL: f64 = 0.01;
/// The share of the tolerance for interpolating a field between nodes.
const SHARE_OF_INTERPOLATION: f64 = 1.0 / 16.0;

/// Panels are made equal over at most this many of them at the end of a piece.
const EVENED_PANELS: f64 = 4.0;

/// The integrand on a trial Bessel panel: the medium's polynomial times two waves.
#[derive(Default)]
struct Integrand {
    /// The size of its integral.
    strength: f64,
    /// The same for a unit change of eps.
    strength_per_eps: f64,
    /// Of one wave.
    half_phase: f64,
    h_over_r: f64,
    share_of_piece: f64,
}

impl NextInterval<'_> {
    /// The width of the longest good series panel.
    pub(super) fn series_panel(&self) -> f64 {
        // 1. The series loses about e^phase/4 ulp to cancellation, and may use half of what is allowed.
        let affordable = (self.equation.allowed / (8.0 * f64::EPSILON)).ln();
        let half_phase = affordable.clamp(SHORTEST_SERIES_PANEL, LONGEST_SERIES_PANEL);
        let width_at = |rate: f64| {
            self.outer * (2.0 * half_phase / (rate + half_phase)).min(WIDEST_SERIES_PANEL)
        };
        let rate_at = |depth: f64| self.fastest_rate(self.knr_squared(self.outer - depth));

        // 2. It converges only up to the nearest zero of r or of the density.
        let density_scale =
            self.piece.width() * self.local.density.l1_norm() / self.piece.density.variation();
        let mut width =
            width_at(rate_at(0.0)).min(self.room).min(SHARE_OF_DENSITY_SCALE * density_scale);

        // 3. The waves may be faster further in.
        for _ in 0..SERIES_TRIALS {
            let best = width_at(rate_at(width).max(rate_at(0.5 * width)));
            if width <= NEAR_ENOUGH * best {
                break;
            }
            width = best.max(SERIES_SHRINK * width);
        }
        self.evened(width)
    }

    /// The width and the node count of the longest good Bessel panel.
    pub(super) fn bessel_panel(&self) -> (f64, usize) {
        let rate = self.fastest_rate(self.knr_squared(self.outer));
        let widest = self.outer * (LONGEST_BESSEL_PANEL / rate).min(WIDEST_BESSEL_PANEL);
        let mut width = self.room.min(widest);
        for _ in 0..BESSEL_TRIALS {
            let integrand = self.integrand(width);
            let excess = self.error_over_budget(&integrand, MAX_NODES);
            let overload = integrand.strength / STRONGEST_KERNEL;
            if excess <= 1.0 && overload <= 1.0 {
                break;
            }
            let [least, most] = BESSEL_SHRINK;
            let needed = excess.powf(-1.0 / TAIL_POWER).min(1.0 / overload);
            width *= (most * needed).clamp(least, most);
        }
        let width = self.evened(width);
        let integrand = self.integrand(width);
        let is_enough = |&nodes: &usize| self.error_over_budget(&integrand, nodes) <= 1.0;
        (width, NODE_COUNTS.into_iter().find(is_enough).unwrap_or(MAX_NODES))
    }

    /// Equal panels to the end of a piece leave no sliver. Towards the centre they shrink instead.
    fn evened(&self, width: f64) -> f64 {
        let is_near_end = self.room < EVENED_PANELS * width;
        let is_far_from_centre = self.room < WIDEST_BESSEL_PANEL * self.outer;
        if is_near_end && is_far_from_centre {
            self.room / (self.room / width).ceil()
        } else {
            width
        }
    }

    fn integrand(&self, width: f64) -> Integrand {
        let h_over_r = self.h_over_r(width);
        let share_of_piece = width / self.piece.width();
        let mut integrand = Integrand { h_over_r, share_of_piece, ..Integrand::default() };
        for r in [self.outer - width, self.outer - 0.5 * width, self.outer] {
            let local = self.local_at(r);
            let z_squared = (self.equation.k * r).powi(2);
            let rate = self.fastest_rate(z_squared);
            // The sizes of δb J² and δa J̃², in the terms of `leaf/bessel_panel.rs`.
            let of_waves = h_over_r / self.slowest_exterior_rate(z_squared);
            let of_index = z_squared.l1_norm() * local.compressibility_excess().l1_norm();
            let per_density = self.orders[1].powi(2) / local.density.l1_norm() + rate * rate;
            let contrast = of_index + per_density * local.density_excess.l1_norm();
            let fastest = rate.max(self.fastest_rate(z_squared * local.eps));
            integrand.half_phase = integrand.half_phase.max(h_over_r * fastest);
            integrand.strength = integrand.strength.max(of_waves * contrast);
            integrand.strength_per_eps =
                integrand.strength_per_eps.max(of_waves * z_squared.l1_norm());
        }
        integrand
    }

    /// The error of a Bessel panel, from a model of its Chebyshev tail, over the error allowed.
    fn error_over_budget(&self, integrand: &Integrand, nodes: usize) -> f64 {
        let Integrand { strength, strength_per_eps, half_phase, h_over_r, .. } = *integrand;
        let budget = self.budget(h_over_r, half_phase);

        // 1. The tail of two waves, times each term of the medium.
        let of_waves = coefficient_bounds(2.0 * half_phase, h_over_r);
        let strength_per_density =
            strength.max(half_phase + h_over_r) / self.local.density.l1_norm();
        let mut tail = strength * of_waves[nodes - 2];
        for (coefficient, mut weight) in
            [(&self.piece.eps, strength_per_eps), (&self.piece.density, strength_per_density)]
        {
            for (degree, &term) in coefficient.series.coefficients().iter().enumerate().skip(1) {
                weight *= integrand.share_of_piece;
                let size = weighted_size(term, self.piece.loss_weight);
                tail += weight * size * of_waves[(nodes - 2).saturating_sub(degree)];
            }
        }
        let at_edges = tail * budget.error_per_tail(nodes, strength) / budget.reachable(strength);
        let at_edges = at_edges.max(of_waves[nodes - 2] / LARGEST_TAIL);
        if !budget.inside {
            return at_edges;
        }

        // 2. Values between the nodes come from interpolating the solution itself.
        let allowed = (SHARE_OF_INTERPOLATION * self.equation.target.tolerance).max(f64::EPSILON);
        at_edges.max(coefficient_bounds(half_phase, h_over_r)[nodes] / allowed)
    }
}

/// Bounds on the Chebyshev coefficients of `exp(i·half_phase·x)/(1 + x·h/r)`.
///
/// The wave's are `2J_n(half_phase) ≤ 2(half_phase/2)^n/n!` (DLMF 10.12.3 and 10.14.4).
fn coefficient_bounds(half_phase: f64, h_over_r: f64) -> [f64; MAX_NODES + 1] {
    // The pole's coefficients fall by this factor at each degree.
    let of_pole = h_over_r / (1.0 + (1.0 - h_over_r * h_over_r).sqrt());
    let mut bounds = [2.0; MAX_NODES + 1];
    let mut product = 2.0;
    for (degree, bound) in bounds.iter_mut().enumerate().skip(1) {
        product *= half_phase * (0.5 / degree as f64) + of_pole;
        *bound = product.min(2.0);
    }
    bounds
}
