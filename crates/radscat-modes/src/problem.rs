//! A time-harmonic problem, and the driver that solves all its modes.

use crate::method::Method;
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::paper::PaperProblem;
use crate::solution::Solved;
use crate::{Monitor, Solution};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Medium, Mode, Request, Resolved, Target};
use radscat_special::Backend;
use std::sync::Arc;

/// Solves again at most this often, when the first result shows that it aimed too low.
const RETRIES: usize = 3;

/// A medium at one wavenumber.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) k: Complex64,
    pub(crate) medium: Medium,
    pub(crate) method: Method,
    pub(crate) options: Options,
}

impl Problem {
    /// `k` is the wavenumber outside the medium, real or complex. A [`Layer`](crate::Layer) is a medium.
    pub fn new(k: impl Into<Complex64>, medium: impl Into<Medium>) -> Self {
        Self {
            k: k.into(),
            medium: medium.into(),
            method: Method::Fast,
            options: Options::default(),
        }
    }

    /// Sets the error allowed in every `T_m`, relative to the largest. The default is 1e-12.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = tolerance;
        self
    }

    /// Sets the source of Bessel values. The default is [`Native`](crate::Native).
    #[must_use]
    pub fn backend(mut self, backend: Arc<dyn Backend>) -> Self {
        self.options.backend = backend;
        self
    }

    /// Sets the algorithm, for the T-matrix and for fields. The default is [`Method::Fast`].
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Reports the progress of the solve, and of its fields and gradients, to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Arc<dyn Monitor>) -> Self {
        self.options.monitor = Some(monitor);
        self
    }

    /// Finds the T-matrix, on the current rayon pool. The result does not depend on its size.
    ///
    /// When rounding puts the tolerance out of reach this gives the best result that it can:
    /// see [`Solution::meets_tolerance`].
    pub fn solve(&self) -> Result<Solution, Error> {
        self.options.check()?;
        let resolved =
            tracing::info_span!("resolve").in_scope(|| Resolved::new(&self.medium, self.k))?;
        if self.method == Method::Paper {
            return self.solve_as_in_the_paper(resolved);
        }
        let tolerance = self.options.tolerance;
        let k = self.medium.surroundings().wavenumber(self.k);
        let growth = (2.0 * k.im.abs() * resolved.radius()).exp();
        let mut target = Target::new(&resolved, self.k, tolerance);
        let mut retries = RETRIES;
        loop {
            let equation = Equation::new(&resolved, self.k, &*self.options.backend, target);
            let modes = self.solve_modes(&equation)?;
            let t_matrix: Vec<_> = modes.iter().map(|mode| mode.outgoing.to_complex()).collect();
            let worst = |error: fn(&Mode) -> f64| modes.iter().map(error).fold(0.0, f64::max);
            let largest = t_matrix.iter().map(|t| t.re.abs().max(t.im.abs())).fold(0.0, f64::max);
            let removable = worst(|mode| mode.discretization).max(equation.cut_error());
            let wanted = (0.5 * tolerance * largest).max(0.5 * worst(|mode| mode.rounding));
            if largest > 0.0 && removable > wanted && retries > 0 && target.scale > 1e-250 {
                let tighter = (largest / growth).min(target.scale * wanted / removable / 4.0);
                (target.scale, retries) = (tighter.max(1e-250), retries - 1);
                continue;
            }
            let error = worst(|mode| mode.rounding + mode.discretization).max(equation.cut_error());
            let error_estimate =
                if largest > 0.0 { error / largest + 2.0 * f64::EPSILON } else { 0.0 };
            let nodes = modes.iter().map(|mode| mode.nodes).collect();
            let absorbed = modes.iter().map(|mode| mode.absorbed).collect();
            let solved = Solved {
                problem: self.clone(),
                resolved,
                target,
                t_matrix,
                absorbed,
                nodes,
                error_estimate,
                paper: None,
            };
            return Ok(Solution(Arc::new(solved)));
        }
    }

    fn solve_as_in_the_paper(&self, resolved: Resolved) -> Result<Solution, Error> {
        let paper = PaperProblem::new(self.k, &self.medium, &resolved, &self.options)?;
        let t_matrix = paper.t_matrix()?;
        Ok(Solution(Arc::new(Solved {
            problem: self.clone(),
            target: Target::new(&resolved, self.k, self.options.tolerance),
            resolved,
            t_matrix: t_matrix.values,
            absorbed: t_matrix.absorbed,
            nodes: t_matrix.nodes,
            error_estimate: t_matrix.error_estimate,
            paper: Some(paper),
        })))
    }

    fn solve_modes(&self, equation: &Equation) -> Result<Vec<Mode>, Error> {
        let count = equation.mode_count();
        let _span = tracing::info_span!("modes", count).entered();
        let stage = self.options.stage("modes", count);
        let blocks = in_parallel(equation.blocks(count, 0).into_iter(), |orders| {
            let modes = equation.solve(orders, &Request::default())?.modes;
            stage.advance(modes.len()).map(|()| modes)
        })?;
        Ok(blocks.concat())
    }
}
