//! One solution throughout the medium: its values, its samples and its ledger of errors.

use super::frame::Tangential;
use super::guide::Substance;
use super::harmonic::Harmonic;
use super::march::Track;
use super::plan::{Origin, Radial};
use super::series::Start;
use crate::error::Error;
use crate::gradient::GaussRule;
use crate::tuning::{MEDIUM_BIAS, NOISE_SPREAD, SERIES_NOISE};
use num_complex::Complex64;

/// Under this phase a panel's fourth powers need only six nodes.
const SHORT_PANEL: f64 = 0.25;
/// The planner keeps a panel's true phase under this. A balance's rate is only a bound on it.
const LONGEST_PHASE: f64 = 4.0;

/// One solution, by its values at the edges of the panels.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Its order and axial wavenumber.
    pub wave: Harmonic,
    /// From the innermost edge. At the centre it is the coefficient of `r^m`.
    pub edges: Vec<Tangential>,
}

/// A node of a quadrature in `r`.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Its radius.
    pub r: f64,
    /// Its weight.
    pub weight: f64,
}

/// Gauss's rule with 6, 12, 18 or 24 nodes on an interval.
pub fn gauss_nodes(count: usize, [inner, outer]: [f64; 2]) -> impl Iterator<Item = Node> {
    let rule = GaussRule::with(count);
    let node = move |(r, weight): (f64, &f64)| Node { r, weight: 0.5 * (outer - inner) * weight };
    rule.nodes_on(inner, outer).zip(&rule.weights).map(node)
}

impl Track {
    /// The frame after this many panels.
    pub fn frame_after(&self, panels: usize) -> [Tangential; 2] {
        self.history[panels].0
    }

    /// The solution that has `amplitudes` in the frame after this many `panels`: its values at the
    /// edges up to there, and its amplitudes in the frame that the march was given.
    ///
    /// Going back against the march undoes its growth, and so is stable.
    pub fn retrace(
        &self,
        panels: usize,
        mut amplitudes: [Complex64; 2],
    ) -> (Vec<Tangential>, [Complex64; 2]) {
        let mut values = vec![Tangential::default(); panels + 1];
        for (value, (frame, growth)) in values.iter_mut().zip(&self.history).rev() {
            *value = frame[0] * amplitudes[0] + frame[1] * amplitudes[1];
            amplitudes = growth.undo(amplitudes);
        }
        (values, amplitudes)
    }
}

impl Radial<'_> {
    /// Each solution at each of `radii` in a panel, solution by solution. The plan must be for the
    /// inside.
    pub fn sample(
        &self,
        solutions: &[Solution],
        panel: usize,
        radii: &[f64],
    ) -> Result<Vec<Tangential>, Error> {
        debug_assert!(self.origin != Origin::Disc);
        let start = |Solution { wave, edges }: &Solution| Start {
            wave: *wave,
            fields: edges[panel],
            balance: self.balance(wave, panel + 1),
        };
        let starts: Vec<_> = solutions.iter().map(start).collect();
        let panel = &self.panels[panel];
        let [inner, outer] = panel.span;
        let places: Vec<_> = radii.iter().map(|r| (r - inner) / (outer - inner)).collect();
        let mut found = self.advance(panel, panel.span, &starts, &places)?;
        if inner == 0.0 {
            for (solution, found) in solutions.iter().zip(found.chunks_mut(places.len())) {
                for (value, place) in found.iter_mut().zip(&places) {
                    *value = *value * place.powi(solution.wave.order as i32);
                }
            }
        }
        Ok(found)
    }

    /// The substance at a radius of a panel.
    pub fn substance(&self, panel: usize, r: f64) -> Substance {
        self.guide.segment(self.panels[panel].segment).at(r)
    }

    /// The rounding and the misfit of `n²` on a panel.
    pub fn contrast_error(&self, panel: usize) -> f64 {
        let piece = self.guide.segment(self.panels[panel].segment).index;
        MEDIUM_BIAS * f64::EPSILON * piece.eps.size() + piece.misfit.eps
    }

    /// Nodes on a panel that integrate a product of up to four of these solutions.
    pub fn nodes(&self, solutions: &[Solution], panel: usize) -> Vec<Node> {
        let span @ [inner, outer] = self.panels[panel].span;
        let rate = |solution: &Solution| self.balance(&solution.wave, panel + 1).rate;
        let phase = solutions.iter().map(rate).fold(0.0, f64::max) * (outer - inner) / outer;
        let is_plain = self.guide.segment(self.panels[panel].segment).index.terms() <= 4;
        if inner > 0.0 {
            return gauss_nodes(if phase < SHORT_PANEL && is_plain { 6 } else { 12 }, span)
                .collect();
        }
        // At the centre the factor r^m crowds a high order towards the edge.
        let cuts = [0.0, 0.6 * outer, 0.9 * outer, outer];
        cuts.windows(2).flat_map(|span| gauss_nodes(12, [span[0], span[1]])).collect()
    }

    /// A bound on the change that rounding and the medium's misfit make in the Wronskian of
    /// `solution` with itself. The error of a T-matrix, or of a mode's `b`, is proportional to it.
    pub fn ledger(&self, Solution { wave, edges }: &Solution) -> f64 {
        let mut noise_squared = 0.0;
        let mut bias = 0.0;
        for (at, panel) in self.panels.iter().enumerate() {
            let balance = self.balance(wave, at + 1);
            let [inner, outer] = panel.span;
            let sizes = [edges[at], edges[at + 1]].map(|fields| balance.norm_sqr(fields));
            let size = if inner == 0.0 { sizes[1] } else { 0.5 * (sizes[0] + sizes[1]) };
            let length = (outer - inner) / outer;
            let phase = balance.rate * length;

            // 1. The series cancels as in the scalar panel. A disc has the error of its backend.
            let noise = if inner == 0.0 && self.origin == Origin::Disc {
                self.backend.accuracy(balance.rate)
            } else {
                let cancellation = 1.0 + 0.25 * phase.min(LONGEST_PHASE).powi(2);
                f64::EPSILON * (1.0 + SERIES_NOISE * phase * cancellation)
            };
            noise_squared += (noise * size).powi(2);

            // 2. An error of n² acts over the radial wavenumber, and one of eps or mu on every term.
            let segment = self.guide.segment(panel.segment);
            let of_index = self.contrast_error(at);
            let of_density = segment.pieces().map(|piece| piece.misfit.density).fold(0.0, f64::max);
            let of_density = of_density + MEDIUM_BIAS * f64::EPSILON;
            let x_squared = self.k.norm_sqr() * outer * outer;
            bias += size * (of_index * x_squared / balance.rate * length + of_density * phase);
        }
        NOISE_SPREAD * noise_squared.sqrt() + bias
    }
}
