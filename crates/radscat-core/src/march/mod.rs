//! Solves one block of modes: merges its intervals in turn, and reads off the result.
//!
//! `pass.rs` holds the solutions on their way. `start.rs` begins them, `frames.rs` changes their
//! frame, `exact.rs` and `cross.rs` take them over intervals, and `rim.rs` normalises them.
//! For resonances, `jost.rs` and `junction.rs` read the same passes in other ways.

mod block;
mod cross;
mod exact;
mod frames;
mod jost;
mod junction;
mod pass;
mod rim;
mod start;

pub use block::{Block, Mode, Request};
pub use junction::Junction;

use crate::equation::Equation;
use crate::error::Error;
use crate::plan::Plan;
use crate::samples::Samples;
use pass::{Direction, Pass};
use radscat_simd::{ComplexLanes, Kernel, Lanes, Number};
use std::ops::Range;

impl Equation<'_> {
    /// Solves for one block of modes.
    pub fn solve(&self, modes: Range<u32>, request: &Request) -> Result<Block, Error> {
        assert!(request.radii.is_sorted(), "samples are taken from the inside outwards");
        let plan = Plan::new(self, modes.clone(), request.source)?;
        let first = modes.start as usize;
        let block = self.level.run(Solve { equation: self, plan: &plan, modes, request })?;
        let is_finite =
            |mode: &Mode| mode.outgoing.mantissa().is_finite() && !mode.rounding.is_nan();
        if let Some(at) = block.modes.iter().position(|mode| !is_finite(mode)) {
            let cause = "its response is infinite: k is at a pole of the T-matrix, or the medium \
                         is past the range of doubles";
            return Err(Error::unresolved(self.medium.radius, Some(first + at), cause));
        }
        Ok(block)
    }
}

struct Solve<'a> {
    equation: &'a Equation<'a>,
    plan: &'a Plan,
    modes: Range<u32>,
    request: &'a Request<'a>,
}

impl Kernel for Solve<'_> {
    type Output = Result<Block, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        match self.request.source {
            // The outgoing solution is complex even in a real medium.
            Some(source) => self.radiate(zero, source),
            None if self.equation.is_real => self.scatter::<V, V>(zero),
            None => self.scatter::<V, ComplexLanes<V>>(zero),
        }
    }
}

impl Solve<'_> {
    fn samples(&self) -> Samples {
        Samples::new(self.request.radii.len(), self.modes.len(), self.request.slopes)
    }

    /// The total field of an incident `J_ν`: the regular solution, scaled at the rim.
    fn scatter<V: Lanes, N: Number<V>>(self, zero: V) -> Result<Block, Error> {
        let Self { equation, plan, ref modes, request } = self;
        let mut samples = self.samples();
        let [rows, _] = samples.split(request.radii, request.radii.len());

        let mut regular = Pass::<V, N>::new(zero, equation, modes, rows, Direction::Outwards);
        regular.start_at_inner_boundary(plan.at_inner_boundary);
        if plan.steps.is_empty() {
            regular.sample_bare_core();
        }
        regular.run(&plan.steps)?;
        regular.change_frame(Some(equation.exterior()), equation.medium.radius)?;
        let modes = zero.vectorize(
            #[inline(always)]
            || rim::scatter(&mut regular, request.weights_from(modes.start)),
        );
        Ok(Block { modes, samples })
    }

    /// The Green's function: the regular solution up to the source, and the outgoing one beyond.
    fn radiate<V: Lanes>(self, zero: V, source: f64) -> Result<Block, Error> {
        let Self { equation, plan, ref modes, request } = self;
        let mut samples = self.samples();
        let [inner_rows, outer_rows] =
            samples.split(request.radii, request.radii.partition_point(|&r| r <= source));
        let (inner_steps, outer_steps) =
            plan.steps.split_at(plan.steps.partition_point(|step| step.span[1] <= source));

        let mut regular =
            Pass::<V, ComplexLanes<V>>::new(zero, equation, modes, inner_rows, Direction::Outwards);
        regular.start_at_inner_boundary(plan.at_inner_boundary);
        regular.run(inner_steps)?;
        regular.change_frame(None, source)?;

        let mut outgoing = Pass::new(zero, equation, modes, outer_rows, Direction::Inwards);
        outgoing.start_at_rim();
        outgoing.run(outer_steps)?;
        outgoing.change_frame(None, source)?;

        let modes = zero.vectorize(
            #[inline(always)]
            || rim::join(&mut regular, &mut outgoing, request.weights_from(modes.start)),
        );
        Ok(Block { modes, samples })
    }
}
