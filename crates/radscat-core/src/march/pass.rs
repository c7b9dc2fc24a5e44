//! A block's solutions during one pass over its intervals, in either direction.

use crate::basis::Basis;
use crate::equation::Equation;
use crate::error::Error;
use crate::leaf::{Knots, Orders, SamplePoint, Term};
use crate::plan::Step;
use crate::samples::Rows;
use crate::state::State;
use radscat_simd::{Lanes, MAX_LANES, Number};
use radscat_special::{Node, Table};
use std::ops::Range;

const LANE_NUMBERS: [f64; MAX_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Outwards,
    Inwards,
}

/// The errors of an exact leaf, which are the same for all modes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct LayerErrors {
    pub(super) bias: f64,
    pub(super) truncation: f64,
}

pub(super) struct Pass<'a, V, N> {
    pub(super) zero: V,
    pub(super) equation: &'a Equation<'a>,
    pub(super) modes: Range<u32>,
    pub(super) direction: Direction,
    /// One for each vector of modes.
    pub(super) states: Vec<State<V, N>>,
    /// How many modes have started.
    pub(super) active: usize,
    /// The waves whose amplitudes the states hold, or `None` for `(w, y)`.
    pub(super) frame: Option<Basis>,
    /// Those of the exact leaf just taken, to book when the frame changes at its far edge.
    pub(super) unbooked: LayerErrors,
    pub(super) rows: Rows<'a>,
    /// The nodes of the intervals that exactly `index + 1` modes crossed.
    pub(super) nodes: Vec<usize>,

    // Space that is used again on every interval.
    pub(super) table: Table,
    /// The states after the current leaf, kept apart until it has succeeded for every mode.
    pub(super) crossed: Vec<State<V, N>>,
    pub(super) points: Vec<SamplePoint>,
    pub(super) terms: Vec<Term<N>>,
    pub(super) knots: Option<Knots<V>>,
}

impl<'a, V: Lanes, N: Number<V>> Pass<'a, V, N> {
    pub(super) fn new(
        zero: V,
        equation: &'a Equation<'a>,
        modes: &Range<u32>,
        rows: Rows<'a>,
        direction: Direction,
    ) -> Self {
        let not_started = State::new([N::real(zero); 2], zero, zero);
        Self {
            zero,
            equation,
            modes: modes.clone(),
            direction,
            states: vec![not_started; modes.len().div_ceil(V::LEN)],
            active: 0,
            frame: None,
            unbooked: LayerErrors::default(),
            rows,
            nodes: vec![0; modes.len()],
            table: equation.family().table(equation.level),
            crossed: Vec::new(),
            points: Vec::new(),
            terms: Vec::new(),
            knots: None,
        }
    }

    /// The order of the mode at this place in the block.
    #[inline(always)]
    pub(super) fn order(&self, at: usize) -> f64 {
        self.equation.family().order(self.modes.start as usize + at)
    }

    /// The number of vectors that hold active modes.
    #[inline(always)]
    pub(super) fn active_vectors(&self) -> usize {
        self.active.div_ceil(V::LEN)
    }

    /// The active modes in the vector `index`.
    #[inline(always)]
    pub(super) fn vector(&self, index: usize) -> Orders<V> {
        let zero = self.zero;
        let at = index * V::LEN;
        let order = zero.load(&LANE_NUMBERS) + zero.splat(self.order(at));
        let highest = zero.splat(self.order(self.active - 1));
        let is_active = highest.if_less(order, zero, zero.splat(1.0));
        Orders { at, order: order.min(highest), is_active }
    }

    /// Tabulates the waves of the active modes, and of one more order for their slopes.
    pub(super) fn tabulate(&mut self, nodes: &[Node]) -> Result<(), Error> {
        let lowest = self.equation.family().whole_order(self.modes.start);
        let orders = lowest..lowest + self.active as u32 + 1;
        Ok(self.table.compute(self.equation.backend, orders, nodes)?)
    }

    /// The rows to sample in a step.
    pub(super) fn rows_in(&self, step: &Step) -> Range<usize> {
        let [inner, outer] = step.span;
        let radii = self.rows.radii;
        radii.partition_point(|&r| r < inner)..radii.partition_point(|&r| r <= outer)
    }
}
