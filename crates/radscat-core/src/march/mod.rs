//! Solves one block of modes: merges its intervals in turn, and reads off the result.

mod exact;
mod frames;
mod pass;
mod rim;

use crate::Error;
use crate::equation::Equation;
use crate::plan::Plan;
use crate::samples::Samples;
use pass::{Direction, Pass};
use radscat_simd::{ComplexLanes, Kernel, Lanes, Number};
use radscat_special::Scaled;
use std::ops::Range;

/// What is wanted of a block, beyond its outgoing waves.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// Ascending radii in the medium, at which to sample each mode's solution.
    pub radii: &'a [f64],
    /// Whether to sample `v = r u'/density` too.
    pub slopes: bool,
    /// The radius of a point source inside the medium. Each mode's solution is then its Green's
    /// function, and otherwise the total field of `J_m(kr)`.
    pub source: Option<f64>,
    /// For each order from 0, a factor for its solution; 1 past the end.
    pub weights: &'a [Scaled],
}

/// The solution for one mode.
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    /// The amplitude of `H_m(kr)` outside. Without a source or a weight it is `T_m`.
    pub outgoing: Scaled,
    /// The absolute error of `T_m` from rounding and from the fit of the medium.
    pub rounding: f64,
    /// The absolute error of `T_m` that a tighter tolerance would remove.
    pub discretization: f64,
    /// The relative error of the samples.
    pub doubt: f64,
    /// The nodes of all the mode's intervals.
    pub nodes: usize,
}

/// The solution for a block of modes.
pub struct Block {
    /// By order.
    pub modes: Vec<Mode>,
    /// At the radii requested.
    pub samples: Samples,
}

pub(crate) struct Solve<'a> {
    pub(crate) equation: &'a Equation<'a>,
    pub(crate) plan: &'a Plan,
    pub(crate) orders: Range<u32>,
    pub(crate) request: &'a Request<'a>,
}

impl Kernel for Solve<'_> {
    type Output = Result<Block, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        // The outgoing solution is complex even in a real medium.
        if self.equation.is_real && self.request.source.is_none() {
            self.solve::<V, V>(zero)
        } else {
            self.solve::<V, ComplexLanes<V>>(zero)
        }
    }
}

impl Solve<'_> {
    fn solve<V: Lanes, N: Number<V>>(self, zero: V) -> Result<Block, Error> {
        let Self { equation, plan, ref orders, request } = self;
        let source = request.source.unwrap_or(f64::INFINITY);
        let weights = request.weights.get(orders.start as usize..).unwrap_or_default();
        let mut samples = Samples::new(request.radii.len(), orders.len(), request.slopes);
        let [inside, outside] =
            samples.split(request.radii, request.radii.partition_point(|&r| r <= source));
        let (within, beyond) =
            plan.steps.split_at(plan.steps.partition_point(|step| step.span[1] <= source));

        let mut regular =
            Pass::<V, N>::new(zero, equation, orders.clone(), inside, Direction::Outwards);
        regular.start_at_core(plan.at_core);
        regular.run(within)?;
        let modes = if request.source.is_some() {
            let mut outgoing =
                Pass::<V, N>::new(zero, equation, orders.clone(), outside, Direction::Inwards);
            outgoing.start_at_rim();
            outgoing.run(beyond)?;
            regular.change_frame(None, source)?;
            outgoing.change_frame(None, source)?;
            zero.vectorize(
                #[inline(always)]
                || rim::join(&mut regular, &mut outgoing, weights),
            )
        } else {
            regular.change_frame(Some(equation.exterior()), equation.medium.radius)?;
            zero.vectorize(
                #[inline(always)]
                || rim::scatter(&mut regular, weights),
            )
        };
        let is_finite =
            |mode: &Mode| mode.outgoing.mantissa().is_finite() && !mode.rounding.is_nan();
        if let Some(at) = modes.iter().position(|mode| !is_finite(mode)) {
            let cause = "its response is infinite: k is at a pole of the T-matrix, or the medium is past the range of doubles";
            return Err(Error::unresolved(
                equation.medium.radius,
                Some(orders.start as usize + at),
                cause,
            ));
        }
        Ok(Block { modes, samples })
    }
}
