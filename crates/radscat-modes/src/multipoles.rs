//! The T-matrix of one family of modes: the driver that solves all its blocks.

use crate::cross_sections::{extinction_sign, sum_over_modes};
use crate::monitor::in_parallel;
use crate::options::Options;
use num_complex::Complex64;
use radscat_core::{
    Equation, Error, Family, Gradient, Medium, Mode, Request, Resolved, Target, Unknown,
};

/// Solves again at most this often, when a result shows that its target aimed too low.
const RETRIES: usize = 3;
/// The share of the tolerance, or of the rounding, that discretization may have.
const DISCRETIZATION_SHARE: f64 = 0.5;
/// How far below its need a repeated solve aims, so that one repeat is usually enough.
const RETRY_MARGIN: f64 = 4.0;
/// Under this size of T, the rounding of the whole field is large beside it.
const WEAK_SCATTERING: f64 = 0.1;
/// The rounding that is not worth a second solve: these ulp, and more for each radian of `kR`.
const USUAL_ULPS: f64 = 400.0;
const USUAL_ULPS_PER_RADIAN: f64 = 4.0;
/// The ulps of the last division that forms T.
const FINAL_ULPS: f64 = 2.0;
/// Derivatives steer a search, and need fewer digits than the solution that they belong to.
const JACOBIAN_TOLERANCE: f64 = 1e-10;

/// What to differentiate with respect to.
#[derive(Clone, Copy)]
pub(crate) enum Variation<'a> {
    Unknowns(&'a [Unknown]),
    /// The permittivity at each of these radii.
    Radii(&'a [f64]),
}

/// The derivatives by some unknowns.
pub(crate) struct Derivatives<C> {
    pub(crate) columns: Vec<C>,
    /// For each, the derivative of the logarithm of the wavenumber in the host.
    pub(crate) stretches: Vec<Complex64>,
}

pub(crate) struct Multipoles {
    pub(crate) medium: Medium,
    pub(crate) resolved: Resolved,
    pub(crate) options: Options,
    /// In vacuum.
    k: Complex64,
    target: Target,
    pub(crate) t: Vec<Complex64>,
    /// `−Re T − |T|²` of each mode, for a real wavenumber.
    absorbed: Vec<f64>,
    pub(crate) nodes: Vec<usize>,
    /// The largest absolute error of an entry of `t`.
    pub(crate) error: f64,
}

impl Multipoles {
    pub(crate) fn solve(
        medium: Medium,
        k: Complex64,
        family: Family,
        options: &Options,
    ) -> Result<Self, Error> {
        let resolved =
            tracing::info_span!("resolve").in_scope(|| Resolved::for_family(&medium, k, family))?;
        let mut found = Self {
            target: Target::new(&resolved, k, options.tolerance),
            medium,
            resolved,
            options: options.clone(),
            k,
            t: Vec::new(),
            absorbed: Vec::new(),
            nodes: Vec::new(),
            error: 0.0,
        };
        for retry in 0..=RETRIES {
            match found.solve_modes(retry == 0)? {
                Some(scale) if retry < RETRIES => found.target.scale = scale,
                _ => break,
            }
        }
        Ok(found)
    }

    /// Solves at the present target. Gives a lower scale for it, if that would mend the result.
    fn solve_modes(&mut self, is_first: bool) -> Result<Option<f64>, Error> {
        let equation = Equation::new(&self.resolved, self.k, &*self.options.backend, self.target);
        let modes = solve_blocks(&equation, &self.options)?;
        let cut_error = equation.cut_error();
        let k = equation.wavenumber();
        let size = k.norm() * equation.radius();
        let growth = (2.0 * k.im.abs() * equation.radius()).exp();

        // 1. The results. Only a positive k has a flux; for a negative one the difference must do.
        self.t = modes.iter().map(|mode| mode.outgoing.to_complex()).collect();
        self.nodes = modes.iter().map(|mode| mode.nodes).collect();
        self.absorbed = if equation.finds_absorption() || self.resolved.is_lossless() {
            // Adding zero turns a −0 into +0.
            modes.iter().map(|mode| mode.absorbed + 0.0).collect()
        } else {
            let sign = extinction_sign(equation.family(), k.re);
            self.t.iter().map(|t| sign * t.re - t.norm_sqr()).collect()
        };

        // 2. Their error. In a host, the wavenumber is itself a rounded product.
        let worst = |error: fn(&Mode) -> f64| modes.iter().map(error).fold(0.0, f64::max);
        let largest = self.largest();
        let ulps = FINAL_ULPS + if k == self.k { 0.0 } else { size };
        self.error = worst(|mode| mode.rounding + mode.discretization).max(cut_error)
            + ulps * f64::EPSILON * largest;

        // 3. Whether T is smaller than the target's guess, or a resonance has amplified its errors.
        let removable = worst(|mode| mode.discretization).max(cut_error);
        let wanted = DISCRETIZATION_SHARE
            * (self.options.tolerance * largest).max(worst(|mode| mode.rounding));
        let mut error_over_goal = removable / wanted;

        // 4. In a weak medium a lower scale also removes rounding: fewer leaves hold the whole field.
        if is_first && largest < WEAK_SCATTERING * growth {
            let usual_rounding = (USUAL_ULPS + USUAL_ULPS_PER_RADIAN * size) * f64::EPSILON;
            let goal = self.options.tolerance.max(usual_rounding) * largest;
            error_over_goal = error_over_goal.max(self.error / goal);
        }

        // 5. The scale that would meet the goal.
        let scale = self.target.scale;
        let lower = (largest / growth).min(scale / error_over_goal / RETRY_MARGIN);
        let would_help = largest > 0.0 && error_over_goal > 1.0 && scale > Target::LEAST_SCALE;
        Ok(would_help.then_some(lower.max(Target::LEAST_SCALE)))
    }

    /// The largest part of an entry of `t`.
    pub(crate) fn largest(&self) -> f64 {
        self.t.iter().map(|t| t.re.abs().max(t.im.abs())).fold(0.0, f64::max)
    }

    pub(crate) fn family(&self) -> Family {
        self.resolved.family()
    }

    /// The wavenumber in the host.
    pub(crate) fn wavenumber(&self) -> Complex64 {
        self.resolved.host().wavenumber(self.k)
    }

    /// That wavenumber, if it is real: only then are there cross-sections.
    pub(crate) fn real_wavenumber(&self) -> Option<f64> {
        let k = self.wavenumber();
        (k.im == 0.0).then_some(k.re)
    }

    pub(crate) fn has_gain(&self) -> bool {
        self.resolved.has_gain(self.k)
    }

    /// Its parts of the scattering and the absorption cross-section, at the real wavenumber `k`.
    pub(crate) fn scattering_and_absorption(&self, k: f64) -> [f64; 2] {
        let scattering = sum_over_modes(self.family(), k, self.t.iter().map(Complex64::norm_sqr));
        [scattering, sum_over_modes(self.family(), k, self.absorbed.iter().copied())]
    }

    /// The radial equation, aiming at the field inside the medium.
    pub(crate) fn field_equation(&self) -> Equation<'_> {
        self.equation_inside(self.options.tolerance)
    }

    fn equation_inside(&self, tolerance: f64) -> Equation<'_> {
        let target = Target { inside: true, tolerance, ..self.target };
        Equation::new(&self.resolved, self.k, &*self.options.backend, target)
    }

    /// The derivatives of `t`.
    pub(crate) fn derivatives(
        &self,
        variation: Variation,
    ) -> Result<Derivatives<Vec<Complex64>>, Error> {
        let equation = &match variation {
            Variation::Unknowns(_) => {
                self.equation_inside(self.options.tolerance.max(JACOBIAN_TOLERANCE))
            }
            Variation::Radii(_) => self.field_equation(),
        };
        let gradient = match variation {
            Variation::Unknowns(unknowns) => Gradient::new(equation, &self.medium, unknowns)?,
            Variation::Radii(radii) => Gradient::sensitivity(equation, &self.medium, radii)?,
        };
        let mut columns = self.columns(equation, &gradient)?;
        let stretches = gradient.stretches().to_vec();
        if stretches.iter().any(|&stretch| stretch != Complex64::ZERO) {
            let stretched = self.columns(equation, &Gradient::stretch(equation)?)?.concat();
            for (column, stretch) in columns.iter_mut().zip(&stretches) {
                column.iter_mut().zip(&stretched).for_each(|(sum, term)| *sum += stretch * term);
            }
        }
        Ok(Derivatives { columns, stretches })
    }

    /// A gradient's entries, by column and mode.
    fn columns(
        &self,
        equation: &Equation,
        gradient: &Gradient,
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let _span = tracing::info_span!("gradient", columns = gradient.columns()).entered();
        let stage = self.options.stage("gradient", self.t.len());
        let blocks =
            in_parallel(equation.blocks(self.t.len(), gradient.radii()).into_iter(), |modes| {
                stage.advance(modes.len()).and_then(|()| gradient.block(modes))
            })?;
        let column =
            |index: usize| blocks.iter().flat_map(|block| &block[index]).copied().collect();
        let columns: Vec<Vec<Complex64>> = (0..gradient.columns()).map(column).collect();
        for column in &columns {
            if let Some(mode) = column.iter().position(|entry| !entry.is_finite()) {
                let cause = "its derivative is past the range of doubles";
                return Err(Error::unresolved(self.medium.radius(), Some(mode), cause));
            }
        }
        Ok(columns)
    }
}

/// The largest error of any entry of `families`, over their largest entry.
pub(crate) fn error_estimate(families: &[&Multipoles]) -> f64 {
    let largest = families.iter().map(|family| family.largest()).fold(0.0, f64::max);
    let error = families.iter().map(|family| family.error).fold(0.0, f64::max);
    if largest > 0.0 { error / largest } else { 0.0 }
}

fn solve_blocks(equation: &Equation, options: &Options) -> Result<Vec<Mode>, Error> {
    let count = equation.mode_count();
    let _span = tracing::info_span!("modes", count).entered();
    let stage = options.stage("modes", count);
    let blocks = in_parallel(equation.blocks(count, 0).into_iter(), |modes| {
        let modes = equation.solve(modes, &Request::default())?.modes;
        stage.advance(modes.len()).map(|()| modes)
    })?;
    Ok(blocks.concat())
}
