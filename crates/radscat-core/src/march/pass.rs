//! One pass over a block's intervals, in either direction.

use crate::Error;
use crate::basis::{Basis, Waves};
use crate::disc::{Disc, Errors};
use crate::equation::Equation;
use crate::leaf::{BesselPanel, Leaf, Nodes, Orders, PhaseLeaf, Probe, SeriesPanel, Term};
use crate::plan::{Method, Step, refine, too_short};
use crate::samples::Rows;
use radscat_cheb::{MAX_NODES, Rule};
use radscat_simd::{Lanes, Number};
use radscat_special::{Node, Table};
use std::ops::Range;

/// The most failed leaves in a pass, for each interval planned.
const RETRIES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Outwards,
    Inwards,
}

pub(super) struct Pass<'a, V, N> {
    pub(super) zero: V,
    pub(super) equation: &'a Equation<'a>,
    pub(super) orders: Range<u32>,
    pub(super) rows: Rows<'a>,
    direction: Direction,
    /// One for each vector of modes.
    pub(super) discs: Vec<Disc<V, N>>,
    /// The discs after the current leaf, kept apart until it has succeeded for every mode.
    merged: Vec<Disc<V, N>>,
    /// How many modes have started.
    pub(super) alive: usize,
    /// The waves whose amplitudes the discs hold, or `None` for `(u, v)`.
    pub(super) frame: Option<Basis>,
    /// The errors of the exact step just taken, to book at its far edge.
    pub(super) owed: [f64; 2],
    pub(super) table: Table,
    probes: Vec<Probe>,
    terms: Vec<Term<N>>,
    /// The nodes of the intervals that exactly `index + 1` modes crossed.
    pub(super) nodes: Vec<usize>,
}

impl<'a, V: Lanes, N: Number<V>> Pass<'a, V, N> {
    pub(super) fn new(
        zero: V,
        equation: &'a Equation<'a>,
        orders: Range<u32>,
        rows: Rows<'a>,
        direction: Direction,
    ) -> Self {
        let unborn = Disc::new([N::real(zero); 2], zero, zero);
        Self {
            zero,
            equation,
            rows,
            direction,
            discs: vec![unborn; orders.len().div_ceil(V::LEN)],
            merged: Vec::new(),
            alive: 0,
            frame: None,
            owed: [0.0; 2],
            table: Table::new(equation.level),
            probes: Vec::new(),
            terms: Vec::new(),
            nodes: vec![0; orders.len()],
            orders,
        }
    }

    /// Crosses `steps`, which are listed from the inside outwards.
    pub(super) fn run(&mut self, steps: &[Step]) -> Result<(), Error> {
        let (mut pending, mut failures) = (Vec::new(), 0);
        for index in 0..steps.len() {
            let outwards = self.direction == Direction::Outwards;
            pending.push(steps[if outwards { index } else { steps.len() - 1 - index }]);
            while let Some(step) = pending.pop() {
                if self.take(&step)? {
                    self.nodes[step.alive - 1] += step.nodes();
                    continue;
                }
                tracing::trace!(?step, first = self.orders.start, "refining");
                failures += 1;
                if failures > RETRIES * steps.len() {
                    return Err(too_short(step.span[1], self.orders.start));
                }
                let parts = refine(self.equation, &step, self.orders.start)?;
                if outwards { pending.extend(parts.iter().rev()) } else { pending.extend(parts) }
            }
        }
        Ok(())
    }

    pub(super) fn highest_order(&self, alive: usize) -> f64 {
        f64::from(self.orders.start) + alive as f64 - 1.0
    }

    /// The modes in the vector `index`.
    #[inline(always)]
    pub(super) fn vector(&self, index: usize) -> Orders<V> {
        let (zero, at) = (self.zero, index * V::LEN);
        let order = self.own_orders(index);
        let highest = zero.splat(self.highest_order(self.alive));
        Orders {
            at,
            order: order.min(highest),
            live: highest.if_less(order, zero, zero.splat(1.0)),
        }
    }

    #[inline(always)]
    pub(super) fn own_orders(&self, index: usize) -> V {
        let lanes = self.zero.load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        lanes + self.zero.splat(f64::from(self.orders.start) + (index * V::LEN) as f64)
    }

    /// Tabulates the waves of the live modes, and of one more order for their slopes.
    pub(super) fn tabulate(&mut self, nodes: &[Node]) -> Result<(), Error> {
        let first = self.orders.start;
        Ok(self.table.compute(
            self.equation.backend,
            first..first + self.alive as u32 + 1,
            nodes,
        )?)
    }

    /// Crosses one interval, or gives `false` and changes no solution if its leaf fails.
    fn take(&mut self, step: &Step) -> Result<bool, Error> {
        let (equation, zero) = (self.equation, self.zero);
        let near = step.span[usize::from(self.direction == Direction::Inwards)];
        let bias = step.bias(equation);
        let frame = match step.method {
            Method::Exact(basis) => return self.take_exact(step, basis, near, bias).map(|()| true),
            Method::Bessel(_) => Some(equation.exterior()),
            Method::Series | Method::Phase => None,
        };
        self.change_frame(frame, near)?;
        self.start_modes(step, near);
        let piece = &equation.medium.pieces[step.piece];
        let nodes = || Nodes::new(equation, piece, step.span, step.nodes());
        Ok(match step.method {
            Method::Bessel(_) => self.take_bessel_panel(step, &nodes(), bias)?,
            Method::Phase => zero.vectorize(
                #[inline(always)]
                || self.cross(&mut PhaseLeaf::new(zero, &nodes(), step.goal), step, bias),
            ),
            _ => {
                let mut terms = std::mem::take(&mut self.terms);
                let crossed = zero.vectorize(
                    #[inline(always)]
                    || {
                        self.cross(
                            &mut SeriesPanel::new(
                                zero, equation, piece, step.span, step.goal, &mut terms,
                            ),
                            step,
                            bias,
                        )
                    },
                );
                self.terms = terms;
                crossed
            }
        })
    }

    fn take_bessel_panel(
        &mut self,
        step: &Step,
        nodes: &Nodes,
        bias: [f64; 2],
    ) -> Result<bool, Error> {
        let (basis, zero, [inner, outer]) = (self.equation.exterior(), self.zero, step.span);
        let fractions = nodes.rule.fractions();
        let arguments: [Node; MAX_NODES] = std::array::from_fn(|i| {
            basis.node(inner, (outer - inner) * fractions[i.min(nodes.len - 1)])
        });
        self.tabulate(&arguments[..nodes.len])?;
        let table = std::mem::replace(&mut self.table, Table::new(self.equation.level));
        let waves: [Waves; MAX_NODES] = std::array::from_fn(|i| Waves {
            row: table.row(i.min(nodes.len - 1)),
            z: arguments[i].z,
            is_real: basis.is_real(),
        });
        let accuracy =
            self.equation.bessel_accuracy(arguments[0].z, self.highest_order(self.alive));
        let crossed = zero.vectorize(
            #[inline(always)]
            || {
                self.cross(
                    &mut BesselPanel::new(zero, nodes, &basis, &waves, accuracy, step.goal),
                    step,
                    bias,
                )
            },
        );
        self.table = table;
        Ok(crossed)
    }

    /// The radii to sample in a step.
    pub(super) fn wanted(&self, step: &Step) -> Range<usize> {
        let radii = self.rows.radii;
        radii.partition_point(|&r| r < step.span[0])..radii.partition_point(|&r| r <= step.span[1])
    }

    #[inline(always)]
    fn cross<L: Leaf<V, N>>(&mut self, leaf: &mut L, step: &Step, bias: [f64; 2]) -> bool {
        let (wanted, slopes, [inner, outer]) =
            (self.wanted(step), self.rows.has_slopes(), step.span);
        self.probes.clear();
        for r in &self.rows.radii[wanted.clone()] {
            let x = (r - inner) / (0.5 * (outer - inner)) - 1.0;
            let weights = if L::NEEDS_WEIGHTS {
                Rule::with(step.nodes()).interpolation(self.zero, x)
            } else {
                [0.0; MAX_NODES]
            };
            self.probes.push(Probe { x, weights });
        }
        let (vectors, inwards) =
            (self.alive.div_ceil(V::LEN), self.direction == Direction::Inwards);
        // Well within a wavelength of the centre, the norm of order 0 shrinks but its field does not.
        let least_rate = (1.0 / (self.equation.size * outer)).max(1.0);
        self.merged.clear();
        self.merged.extend_from_slice(&self.discs[..vectors]);
        // The highest orders are the likeliest to fail.
        for index in (0..vectors).rev() {
            let orders = self.vector(index);
            let Some(crossing) = leaf.cross(orders) else { return false };
            let (near, far) =
                (&crossing.edges[usize::from(inwards)], &crossing.edges[usize::from(!inwards)]);
            let errors = Errors {
                noise: crossing.noise,
                bias: orders.order.mul_add(self.zero.splat(bias[1]), self.zero.splat(bias[0])),
                truncation: crossing.truncation,
            };
            let disc = &mut self.merged[index];
            disc.retilt(near.tilt_out);
            disc.charge(&errors);
            disc.merge_aligned(&near.reversed(), 0.3 * f64::EPSILON);
            if !wanted.is_empty() {
                leaf.focus(&disc.amplitudes, orders, slopes);
                for (radius, probe) in wanted.clone().zip(&self.probes) {
                    self.rows.put(radius, orders.at, leaf.sample(probe, slopes));
                }
            }
            disc.retilt(far.tilt_in);
            disc.merge_aligned(far, 0.3 * f64::EPSILON);
            disc.charge(&errors);
            if step.goal.inside {
                disc.note_doubt(disc.amplitudes.norm() * self.zero.splat(least_rate));
            }
        }
        self.discs[..vectors].copy_from_slice(&self.merged);
        true
    }
}
