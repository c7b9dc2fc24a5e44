//! Takes a pass across its intervals, each by its own leaf.

use super::pass::{Direction, Pass};
use crate::basis::BesselRow;
use crate::equation::Equation;
use crate::error::Error;
use crate::flux;
use crate::leaf::{
    BesselPanel, Contrast, ErrorBudget, Knots, LEAST_MODES_FOR_KNOTS, Leaf, Nodes, PhaseLeaf,
    SamplePoint, SeriesPanel, Stack, WeakPhase, WeakPhaseLeaf,
};
use crate::ledger::Errors;
use crate::plan::{Bias, LeafKind, StackPlan, Step, refine, too_short};
use crate::tuning::MERGE_NOISE;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{Lanes, Number};
use radscat_special::{Node, Table};
use std::f64::consts::FRAC_2_PI;
use std::slice::from_ref;

/// The most failed leaves in a pass, for each interval planned: enough to halve one to an ulp.
const FAILURES: usize = 64;
/// A stack's panels take this share of their budgets. They are many, and more terms cost little.
const SHARE_IN_STACK: f64 = 1.0 / 64.0;

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Crosses `steps`, which are listed from the inside outwards.
    pub(super) fn run(&mut self, steps: &[Step]) -> Result<(), Error> {
        let mut failures_left = FAILURES * steps.len();
        if self.direction == Direction::Inwards {
            return steps
                .iter()
                .rev()
                .try_for_each(|step| self.take_whole(step, &mut failures_left));
        }
        let mut rest = steps;
        while let Some(first) = rest.first() {
            let next_radius = self.rows.radii.get(self.rows_in(first).start).copied();
            let end = next_radius.unwrap_or(f64::INFINITY);
            let stack = StackPlan::new(self.equation, rest, self.order(0), end);
            let taken;
            (taken, rest) = rest.split_at(stack.as_ref().map_or(1, |stack| stack.panels));
            if !stack.map_or(Ok(false), |stack| self.take_stack(taken, &stack))? {
                taken.iter().try_for_each(|step| self.take_whole(step, &mut failures_left))?;
            }
        }
        Ok(())
    }

    /// Crosses one interval, in parts if its leaf fails.
    fn take_whole(&mut self, step: &Step, failures_left: &mut usize) -> Result<(), Error> {
        let mut pending = Vec::new();
        let mut next = Some(*step);
        while let Some(step) = next {
            if self.take(&step)? {
                self.nodes[step.active - 1] += step.nodes();
            } else {
                tracing::trace!(?step, first = self.modes.start, "refining");
                let too_many = || too_short(step.span[1], self.modes.start);
                *failures_left = failures_left.checked_sub(1).ok_or_else(too_many)?;
                let is_sampled = !self.rows_in(&step).is_empty();
                let parts =
                    refine(&Equation { is_sampled, ..*self.equation }, &step, self.modes.start)?;
                match self.direction {
                    Direction::Outwards => pending.extend(parts.iter().rev()),
                    Direction::Inwards => pending.extend(parts),
                }
            }
            next = pending.pop();
        }
        Ok(())
    }

    /// Crosses one interval, or gives `false` and changes no solution if its leaf fails.
    fn take(&mut self, step: &Step) -> Result<bool, Error> {
        let near = step.span[usize::from(self.direction == Direction::Inwards)];
        let frame = match step.leaf {
            LeafKind::Exact(basis) => return self.take_exact(step, basis, near).map(|()| true),
            LeafKind::WeakPhase if !self.rows_in(step).is_empty() => return Ok(false),
            LeafKind::Bessel(_) | LeafKind::WeakPhase => Some(self.equation.exterior()),
            LeafKind::Series | LeafKind::Phase => None,
        };
        self.change_frame(frame, near)?;
        self.start_new_modes(step, near);
        match step.leaf {
            LeafKind::Bessel(_) => self.take_bessel_panel(step),
            LeafKind::Phase => Ok(self.take_phase_leaf(step)),
            LeafKind::WeakPhase => self.take_weak_phase_leaf(step),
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
            || self.cross(&mut PhaseLeaf::new(zero, &nodes, step.budget), from_ref(step)),
        )
    }

    fn take_weak_phase_leaf(&mut self, step: &Step) -> Result<bool, Error> {
        let Self { zero, equation, .. } = *self;
        let basis = equation.exterior();
        let nodes = self.nodes_of(step);
        let contrast =
            Contrast::new(equation, &equation.medium.pieces[step.piece], step.span, &nodes);
        let arguments = step.span.map(|r| basis.node(r, 0.0));
        self.tabulate(&arguments)?;

        let table = std::mem::replace(&mut self.table, Table::new(equation.level));
        let rows = [0, 1].map(|i| BesselRow::new(table.row(i), &basis, &arguments[i], nodes.shift));
        let accuracy = equation.bessel_accuracy(arguments[1].z, self.order(self.active - 1));
        let waves = (&rows, basis.wronskian(), accuracy);
        let knots = (self.active >= LEAST_MODES_FOR_KNOTS).then(|| self.take_knots());
        let succeeded = zero.vectorize(
            #[inline(always)]
            || {
                let phase = WeakPhase::new(zero, &nodes, &contrast, step.budget);
                let mut leaf = WeakPhaseLeaf::new(zero, phase, waves, knots.as_ref());
                self.cross(&mut leaf, from_ref(step))
            },
        );
        self.table = table;
        self.knots = knots;
        Ok(succeeded)
    }

    /// The knots of the active modes. Put them back for the next leaf.
    fn take_knots(&mut self) -> Knots<V> {
        let zero = self.zero;
        let range = [self.order(0), self.order(self.active - 1)];
        self.knots.take().filter(|knots| knots.range == range).unwrap_or_else(|| {
            zero.vectorize(
                #[inline(always)]
                || Knots::new(zero, range),
            )
        })
    }

    /// Crosses series panels as one leaf, or gives `false` and changes no solution.
    fn take_stack(&mut self, steps: &[Step], plan: &StackPlan) -> Result<bool, Error> {
        let Self { zero, equation, .. } = *self;
        self.change_frame(None, steps[0].span[0])?;
        self.start_new_modes(&steps[0], steps[0].span[0]);
        let knots = self.take_knots();
        let succeeded = zero.vectorize(
            #[inline(always)]
            || {
                let mut stack = Stack::<V, N>::new(&knots, plan.balance);
                for Step { span, piece, budget, .. } in steps {
                    let piece = &equation.medium.pieces[*piece];
                    let budget = ErrorBudget { error: SHARE_IN_STACK * budget.error, ..*budget };
                    let mut panel =
                        SeriesPanel::new(zero, equation, piece, *span, budget, &mut self.terms);
                    if !stack.push(zero, &mut panel) {
                        return false;
                    }
                }
                stack.close(plan.allowed) && self.cross(&mut stack, steps)
            },
        );
        self.knots = Some(knots);
        if succeeded {
            self.nodes[self.active - 1] += steps.len() * MAX_NODES;
        }
        Ok(succeeded)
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
                self.cross(&mut leaf, from_ref(step))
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
                self.cross(&mut leaf, from_ref(step))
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

    /// Crosses a `leaf` that covers these `steps`. Only one step alone may have radii to sample.
    #[inline(always)]
    fn cross<L: Leaf<V, N>>(&mut self, leaf: &mut L, steps: &[Step]) -> bool {
        let zero = self.zero;
        let step = &steps[steps.len() - 1];
        let vectors = self.active_vectors();
        let inwards = self.direction == Direction::Inwards;
        let bias = Bias::of(steps, self.equation, self.order(0));
        let flux_unit = steps.iter().find_map(|step| self.flux_unit(step));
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
