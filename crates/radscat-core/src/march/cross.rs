//! Takes a pass across its intervals, each by its own leaf.

use super::pass::{Direction, Pass};
use crate::basis::BesselRow;
use crate::error::Error;
use crate::flux;
use crate::leaf::{BesselPanel, Leaf, Nodes, PhaseLeaf, SamplePoint, SeriesPanel};
use crate::ledger::Errors;
use crate::plan::{LeafKind, Step, refine, too_short};
use crate::tuning::MERGE_NOISE;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{Lanes, Number};
use radscat_special::{Node, Table};
use std::f64::consts::FRAC_2_PI;

/// The most failed leaves in a pass, for each interval planned: enough to halve one to an ulp.
const FAILURES: usize = 64;

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Crosses `steps`, which are listed from the inside outwards.
    pub(super) fn run(&mut self, steps: &[Step]) -> Result<(), Error> {
        let outwards = self.direction == Direction::Outwards;
        let mut pending = Vec::new();
        let mut failures = 0;
        for index in 0..steps.len() {
            pending.push(steps[if outwards { index } else { steps.len() - 1 - index }]);
            while let Some(step) = pending.pop() {
                if self.take(&step)? {
                    self.nodes[step.active - 1] += step.nodes();
                    continue;
                }
                tracing::trace!(?step, first = self.modes.start, "refining");
                failures += 1;
                if failures > FAILURES * steps.len() {
                    return Err(too_short(step.span[1], self.modes.start));
                }
                let parts = refine(self.equation, &step, self.modes.start)?;
                if outwards { pending.extend(parts.iter().rev()) } else { pending.extend(parts) }
            }
        }
        Ok(())
    }

    /// Crosses one interval, or gives `false` and changes no solution if its leaf fails.
    fn take(&mut self, step: &Step) -> Result<bool, Error> {
        let near = step.span[usize::from(self.direction == Direction::Inwards)];
        let frame = match step.leaf {
            LeafKind::Exact(basis) => return self.take_exact(step, basis, near).map(|()| true),
            LeafKind::Bessel(_) => Some(self.equation.exterior()),
            LeafKind::Series | LeafKind::Phase => None,
        };
        self.change_frame(frame, near)?;
        self.start_new_modes(step, near);
        match step.leaf {
            LeafKind::Bessel(_) => self.take_bessel_panel(step),
            LeafKind::Phase => Ok(self.take_phase_leaf(step)),
            _ => Ok(self.take_series_panel(step)),
        }
    }

    fn nodes_of(&self, step: &Step) -> Nodes {
        let piece = &self.equation.medium.pieces[step.piece];
        Nodes::new(self.equation, piece, step.span, step.nodes())
    }

    fn take_phase_leaf(&mut self, step: &Step) -> bool {
        let zero = self.zero;
        let nodes = self.nodes_of(step);
        zero.vectorize(
            #[inline(always)]
            || self.cross(&mut PhaseLeaf::new(zero, &nodes, step.budget), step),
        )
    }

    fn take_series_panel(&mut self, step: &Step) -> bool {
        let Self { zero, equation, .. } = *self;
        let piece = &equation.medium.pieces[step.piece];
        let mut terms = std::mem::take(&mut self.terms);
        let succeeded = zero.vectorize(
            #[inline(always)]
            || {
                let mut leaf =
                    SeriesPanel::new(zero, equation, piece, step.span, step.budget, &mut terms);
                self.cross(&mut leaf, step)
            },
        );
        self.terms = terms;
        succeeded
    }

    fn take_bessel_panel(&mut self, step: &Step) -> Result<bool, Error> {
        let Self { zero, equation, .. } = *self;
        let basis = equation.exterior();
        let nodes = self.nodes_of(step);
        let [inner, outer] = step.span;
        // Arrays have a fixed length, so past the last node they repeat it.
        let clamped = |i: usize| i.min(nodes.len - 1);
        let arguments: [Node; MAX_NODES] = std::array::from_fn(|i| {
            basis.node(inner, (outer - inner) * nodes.rule.fractions()[clamped(i)])
        });
        self.tabulate(&arguments[..nodes.len])?;

        let table = std::mem::replace(&mut self.table, Table::new(equation.level));
        let rows: [BesselRow; MAX_NODES] = std::array::from_fn(|i| {
            BesselRow::new(table.row(clamped(i)), &basis, &arguments[i], nodes.shift)
        });
        let accuracy = equation.bessel_accuracy(arguments[0].z, self.order(self.active - 1));
        let succeeded = zero.vectorize(
            #[inline(always)]
            || {
                let mut leaf = BesselPanel::new(zero, &nodes, &basis, &rows, accuracy, step.budget);
                self.cross(&mut leaf, step)
            },
        );
        self.table = table;
        Ok(succeeded)
    }

    /// Sets the places in the step of the radii to sample.
    #[inline(always)]
    fn locate_points(&mut self, step: &Step, needs_weights: bool) {
        let [inner, outer] = step.span;
        self.points.clear();
        for r in &self.rows.radii[self.rows_in(step)] {
            let x = (r - inner) / (0.5 * (outer - inner)) - 1.0;
            let mut weights = [0.0; MAX_NODES];
            if needs_weights {
                weights = Rule::with(step.nodes()).interpolation(self.zero, x);
            }
            self.points.push(SamplePoint { x, weights });
        }
    }

    /// The flux for each unit of `Im(b ā)` in the step's frame, if the step absorbs.
    fn flux_unit(&self, step: &Step) -> Option<f64> {
        let is_lossy = || !self.equation.medium.pieces[step.piece].is_real();
        // In the frame of J and Y it is their Wronskian.
        let unit = if self.frame.is_some() { FRAC_2_PI } else { 1.0 };
        (N::COMPLEX && self.equation.finds_absorption() && is_lossy()).then_some(unit)
    }

    #[inline(always)]
    fn cross<L: Leaf<V, N>>(&mut self, leaf: &mut L, step: &Step) -> bool {
        let zero = self.zero;
        let vectors = self.active_vectors();
        let inwards = self.direction == Direction::Inwards;
        let bias = step.bias(self.equation, self.order(0));
        let flux_unit = self.flux_unit(step);
        let rows = self.rows_in(step);
        let slopes = self.rows.has_slopes();
        self.locate_points(step, L::NEEDS_WEIGHTS);
        // Well within a wavelength of the centre, the norm of order 0 shrinks but its field does not.
        let field_per_norm = (1.0 / (self.equation.k_modulus * step.span[1])).max(1.0);

        self.crossed.clear();
        self.crossed.extend_from_slice(&self.states[..vectors]);
        // The highest orders are the likeliest to fail.
        for index in (0..vectors).rev() {
            // 1. The leaf's own two solutions.
            let orders = self.vector(index);
            let Some(crossing) = leaf.cross(orders) else { return false };
            let near = &crossing.edges[usize::from(inwards)];
            let far = &crossing.edges[usize::from(!inwards)];
            let errors = Errors {
                noise: crossing.noise,
                bias: orders.order.mul_add(zero.splat(bias.per_order), zero.splat(bias.constant)),
                truncation: crossing.truncation,
            };

            // 2. From the frame at the near edge to their amplitudes.
            let state = &mut self.crossed[index];
            state.rebalance(near.balance_out);
            state.book(&errors);
            state.merge_balanced(&near.reversed(), MERGE_NOISE * f64::EPSILON);
            if let Some(unit) = flux_unit {
                state.flux = state.flux - flux::at_edge(near, &state.amplitudes) * zero.splat(unit);
            }

            // 3. The samples in between.
            if !rows.is_empty() {
                leaf.select(&state.amplitudes, orders, slopes);
                for (row, point) in rows.clone().zip(&self.points) {
                    self.rows.put(row, orders.at, leaf.sample(point, slopes));
                }
            }

            // 4. Back to the frame, at the far edge.
            state.rebalance(far.balance_in);
            if let Some(unit) = flux_unit {
                state.flux = state.flux + flux::at_edge(far, &state.amplitudes) * zero.splat(unit);
            }
            state.merge_balanced(far, MERGE_NOISE * f64::EPSILON);
            state.book(&errors);
            if step.budget.inside {
                let norm = state.amplitudes.norm() * zero.splat(field_per_norm);
                state.ledger.record_field_error(norm);
            }
        }
        self.states[..vectors].copy_from_slice(&self.crossed);
        true
    }
}
