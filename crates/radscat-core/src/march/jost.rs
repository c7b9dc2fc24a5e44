//! The Jost function, whose zeros are the poles of T.
//!
//! It is the amplitude of the incident wave in the regular solution. A scattering solve starts each
//! mode wherever suits its `k`, which leaves a factor that is not analytic. Here every mode starts
//! at a fixed radius with `w = 1`, or at the centre as `r^ν`.

use super::pass::{Direction, Pass};
use crate::equation::Equation;
use crate::error::Error;
use crate::plan::{LeafKind, Plan, Step};
use crate::samples::Samples;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Kernel, Lanes, Number};
use radscat_special::Scaled;
use std::f64::consts::LOG2_E;

impl Equation<'_> {
    /// The Jost function of the modes from `first`, one for each of the ascending `starts`.
    ///
    /// It is analytic in `k` if the starts stay the same. Each must be 0, or so deep in its mode's
    /// barrier that the values there do not matter. Without a body the function is constant.
    pub fn jost(&self, first: u32, starts: &[f64]) -> Result<Vec<Scaled>, Error> {
        let plan = Plan::with_starts(self, first, starts, 0.0)?;
        self.level.run(Jost { equation: self, plan: &plan, first, count: starts.len() })
    }
}

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Crosses the steps of [`Plan::with_starts`]. Off the centre, modes start as `(w, y)`.
    pub(super) fn run_from_starts(&mut self, steps: &[Step]) -> Result<(), Error> {
        for run in steps.chunk_by(|a, b| a.active == b.active) {
            let inner = run[0].span[0];
            if run[0].active > self.active && inner > 0.0 {
                self.change_frame(None, inner)?;
                self.start_new_modes(&run[0], inner);
            }
            self.run(run)?;
        }
        Ok(())
    }
}

struct Jost<'a> {
    equation: &'a Equation<'a>,
    plan: &'a Plan,
    first: u32,
    count: usize,
}

impl Jost<'_> {
    /// How many modes start at the centre as `J_ν(κr)`, and that `κ`.
    fn at_centre(&self) -> (usize, Complex64) {
        match self.plan.steps.first().filter(|step| step.span[0] == 0.0) {
            Some(Step { leaf: LeafKind::Exact(basis), active, .. }) => {
                (*active, basis.wavenumber())
            }
            Some(step) => (step.active, self.equation.k),
            None => (0, self.equation.k),
        }
    }

    /// The incident amplitudes of solutions that are held in the exterior's waves.
    #[inline(always)]
    fn incident<V: Lanes>(&self, pass: &mut Pass<V, ComplexLanes<V>>) -> Vec<(Complex64, f64)> {
        let [alpha, beta] = self.equation.outgoing_wave();
        let ratio = ComplexLanes::constant(pass.zero, alpha / beta);
        let mut incident = Vec::with_capacity(pass.states.len() * V::LEN);
        for state in &mut pass.states {
            // With H = αJ + βG, the solution AJ + BG is (A − αB/β) J and an outgoing wave.
            let balance = state.amplitudes.balance_out;
            state.rebalance(balance);
            let [a, b] = state.amplitudes.columns[0];
            let mantissa = a - (b * ratio).scale((-(balance + balance)).exp2());
            let re = mantissa.re.to_array();
            let im = mantissa.im.to_array();
            let exponent = (state.amplitudes.exponent + balance).to_array();
            incident.extend((0..V::LEN).map(|i| (Complex64::new(re[i], im[i]), exponent[i])));
        }
        incident
    }

    /// Multiplies by `k^ν`, and divides by `κ^ν` where a mode started as `J_ν(κr)`.
    fn normalised(&self, incident: &[(Complex64, f64)]) -> Vec<Scaled> {
        let equation = self.equation;
        let (at_centre, kappa) = self.at_centre();
        let log_k = equation.k.ln();
        let log_ratio = log_k - kappa.ln();
        let value = |(at, &(mantissa, exponent)): (usize, &(Complex64, f64))| {
            let order = equation.family().order(self.first as usize + at);
            let log = order * if at < at_centre { log_ratio } else { log_k };
            let doublings = LOG2_E * log.re;
            let whole = doublings.floor();
            let mantissa = mantissa * Complex64::from_polar((doublings - whole).exp2(), log.im);
            let mantissa = if equation.conjugated { mantissa.conj() } else { mantissa };
            Scaled::new(mantissa, (exponent + whole) as i64)
        };
        incident[..self.count].iter().enumerate().map(value).collect()
    }
}

impl Kernel for Jost<'_> {
    type Output = Result<Vec<Scaled>, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { equation, plan, first, count } = self;
        let mut no_samples = Samples::default();
        let [rows, _] = no_samples.split(&[], 0);
        let modes = first..first + count as u32;
        let mut regular = Pass::new(zero, equation, &modes, rows, Direction::Outwards);
        regular.start_at_inner_boundary(plan.at_inner_boundary);
        regular.run_from_starts(&plan.steps)?;
        regular.change_frame(Some(equation.exterior()), equation.medium.radius)?;
        Ok(self.normalised(&self.incident(&mut regular)))
    }
}
