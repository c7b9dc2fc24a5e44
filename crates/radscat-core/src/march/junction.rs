//! The regular and the outgoing solution of one mode, compared at a radius inside the medium.
//!
//! At a resonance they are the same solution. Each is computed only on its way towards the mode's
//! peak, where it grows, so both keep their digits however deeply the mode is buried.

use super::pass::{Direction, Pass};
use crate::equation::Equation;
use crate::error::Error;
use crate::plan::{LeafKind, Plan, Step};
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes};
use std::f64::consts::FRAC_2_PI;

/// Where a constant layer is tried for the peak, as shares of its oscillating part. They are
/// irregular, so that they do not all fall on nodes of the wave.
const TRIALS: [f64; 3] = [0.27, 0.58, 0.81];

/// How the two solutions meet.
#[derive(Clone, Copy, Debug)]
pub struct Junction {
    /// Where they are compared.
    pub radius: f64,
    /// `y/w` of the regular solution, less that of the outgoing one. It is zero at a pole of T.
    ///
    /// For a positive `k` the imaginary part comes from the flux, and has digits of its own.
    pub mismatch: Complex64,
    /// Its error.
    pub error: f64,
    /// The part of the error that does not come from the medium's own rounding.
    pub noise: f64,
    /// For a positive `k`, the sum of the sizes of the imaginary part's terms: gain may cancel loss.
    pub flux: f64,
}

impl Equation<'_> {
    /// The junction of `mode` at `radius`, which is in a layer. The mode starts as in [`Self::jost`].
    pub fn junction(&self, mode: u32, start: f64, radius: f64) -> Result<Junction, Error> {
        let plan = Plan::with_starts(self, mode, &[start], radius)?;
        let inside = plan.steps.partition_point(|step| step.span[1] <= radius);
        self.level.run(Join { equation: self, plan: &plan, mode, edges: &[inside] })
    }

    /// The junction at the mode's peak, for `k` at a pole. A bare core has none.
    pub fn junction_at_peak(&self, mode: u32, start: f64) -> Result<Option<Junction>, Error> {
        let mut plan = Plan::with_starts(self, mode, &[start], 0.0)?;
        let order = self.family().order(mode as usize);
        plan.steps = plan.steps.iter().flat_map(|step| cut_at_trials(step, order)).collect();
        if plan.steps.is_empty() {
            return Ok(None);
        }
        let edges: Vec<_> = (1..=plan.steps.len()).collect();
        self.level.run(Join { equation: self, plan: &plan, mode, edges: &edges }).map(Some)
    }

    /// The equation without the imaginary part that rounding has left in the host's wavenumber.
    #[must_use]
    pub fn on_real_axis(self) -> Self {
        Self { k: self.k.re.into(), conjugated: false, ..self }
    }
}

/// The parts of a step between the radii at which a mode of this order may have its peak.
fn cut_at_trials(step: &Step, order: f64) -> Vec<Step> {
    let [inner, outer] = step.span;
    let LeafKind::Exact(basis) = step.leaf else { return vec![*step] };
    let turning = (order / basis.wavenumber().re.abs()).max(inner);
    let trials = TRIALS.iter().map(|share| turning + share * (outer - turning));
    let mut radii = vec![inner];
    radii.extend(trials.filter(|&r| inner < r && r < outer));
    radii.push(outer);
    radii.windows(2).map(|pair| Step { span: [pair[0], pair[1]], ..*step }).collect()
}

/// One solution at one radius. Its flux and errors are over `|w|²`, as they enter `y/w`.
#[derive(Clone, Copy)]
struct Side {
    /// `log₂ |w|`.
    size: f64,
    /// `y/w`.
    admittance: Complex64,
    /// What was absorbed on the way here.
    flux: f64,
    error: f64,
    noise: f64,
}

impl<V: Lanes> Pass<'_, V, ComplexLanes<V>> {
    /// The first mode, which has come to the radius `r`.
    #[inline(always)]
    fn side(&mut self, r: f64) -> Result<Side, Error> {
        self.change_frame(None, r)?;
        let first = |lanes: V| lanes.to_array()[0];
        let state = &self.states[0];
        let [w, y] = state.amplitudes.columns[0].map(|x| Complex64::new(first(x.re), first(x.im)));
        let balance = first(state.amplitudes.balance_out);
        let tilt = (-2.0 * balance).exp2();
        let per_square = tilt / w.norm_sqr();
        let discretization = first(state.ledger.discretization());
        Ok(Side {
            size: 0.5 * w.norm_sqr().log2() + first(state.amplitudes.exponent) + balance,
            admittance: y / w * tilt,
            flux: first(state.flux) * per_square,
            error: (first(state.ledger.rounding()) + discretization) * per_square,
            noise: (first(state.ledger.noise()) + discretization) * per_square,
        })
    }
}

struct Join<'a> {
    equation: &'a Equation<'a>,
    plan: &'a Plan,
    mode: u32,
    /// The radii to choose from, each as the number of steps inside it, ascending.
    edges: &'a [usize],
}

impl Join<'_> {
    /// `log₂` of the mode's energy density at the outer edge of `step`, up to a constant.
    ///
    /// Past the peak a solution is swamped by its own rounding, but the product stays small.
    fn energy(&self, step: &Step, regular: &Side, outgoing: &Side) -> f64 {
        let equation = self.equation;
        let piece = &equation.medium.pieces[step.piece];
        let order = equation.family().order(self.mode as usize);
        let rate_squared = equation.knr_squared(piece, step.span[1]).l1_norm() + order * order;
        let density = equation.local(piece, step.span[1]).density.l1_norm();
        regular.size + outgoing.size + (rate_squared.sqrt() / density).log2()
    }

    fn junction(&self, radius: f64, regular: &Side, outgoing: &Side) -> Junction {
        let mut mismatch = regular.admittance - outgoing.admittance;
        // The flux of H is the Wronskian of J and Y (DLMF 10.5.2).
        let radiated = FRAC_2_PI * (-2.0 * outgoing.size).exp2();
        if self.equation.finds_absorption() {
            mismatch.im = regular.flux - outgoing.flux - radiated;
        }
        Junction {
            radius,
            mismatch: if self.equation.conjugated { mismatch.conj() } else { mismatch },
            error: regular.error + outgoing.error,
            noise: regular.noise + outgoing.noise,
            flux: regular.flux.abs() + outgoing.flux.abs() + radiated,
        }
    }
}

impl Kernel for Join<'_> {
    type Output = Result<Junction, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { equation, plan, mode, edges } = self;
        let steps = &plan.steps;
        let modes = mode..mode + 1;
        let mut no_samples = Samples::default();
        let [inner_rows, outer_rows] = no_samples.split(&[], 0);

        // 1. The regular solution, out to each edge.
        let mut regular = Pass::new(zero, equation, &modes, inner_rows, Direction::Outwards);
        regular.start_at_inner_boundary(plan.at_inner_boundary);
        let mut insides = Vec::with_capacity(edges.len());
        let mut reached = 0;
        for &edge in edges {
            regular.run_from_starts(&steps[reached..edge])?;
            insides.push(regular.side(steps[edge - 1].span[1])?);
            reached = edge;
        }

        // 2. The outgoing one, in to each edge. The peak is where their product is largest.
        let mut outgoing = Pass::new(zero, equation, &modes, outer_rows, Direction::Inwards);
        outgoing.start_at_rim();
        let mut best: Option<(f64, Junction)> = None;
        let mut reached = steps.len();
        for (&edge, inside) in edges.iter().zip(&insides).rev() {
            let step = &steps[edge - 1];
            outgoing.run(&steps[edge..reached])?;
            let outside = outgoing.side(step.span[1])?;
            let energy = self.energy(step, inside, &outside);
            if best.is_none_or(|(most, _)| energy > most) {
                best = Some((energy, self.junction(step.span[1], inside, &outside)));
            }
            reached = edge;
        }
        Ok(best.expect("there is an edge to choose").1)
    }
}
