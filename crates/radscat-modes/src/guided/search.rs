//! What is asked of a waveguide, and the search through its orders.

use super::contour::{self, Region};
use super::fibre::{Channel, Fibre};
use super::material::{Materials, MediumAt};
use super::measure::Meter;
use super::mode::GuidedMode;
use super::names::{Character, names};
use super::{bound, orders};
use crate::geometry::{Shape, Wave, unsupported};
use crate::method::Method;
use crate::monitor::{Monitor, in_parallel};
use crate::problem::Problem;
use radscat_core::{CallbackError, Error, Medium, Place};
use std::f64::consts::{PI, TAU};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// In m/s.
const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// 1 s/m² in ps/(nm·km).
const DISPERSION_UNIT: f64 = 1e6;
/// The most orders of one search, and the most modes that a uniform core would have in them.
const MOST_ORDERS: f64 = 20_000.0;
const MOST_MODES: f64 = 1e6;

/// A cylinder as a waveguide, and which of its modes are wanted.
///
/// ```
/// use radscat_modes::{Host, Layer, Medium, Problem, Wave, Waveguide};
///
/// let fibre = Medium::from(Layer::n(4.1, 1.4504)).host(Host::n(1.4447));
/// let problem = Problem::new(std::f64::consts::TAU / 1.55, fibre).wave(Wave::Electromagnetic);
/// let modes = Waveguide::new(problem).modes()?;
/// assert_eq!(modes.len(), 1);
/// assert_eq!(modes[0].name(), "HE11");
/// # Ok::<(), radscat_modes::Error>(())
/// ```
#[derive(Clone)]
pub struct Waveguide {
    problem: Problem,
    range: Option<[f64; 2]>,
    depth: Option<f64>,
    orders: Option<RangeInclusive<u32>>,
    medium_at: Option<MediumAt>,
    unit: Option<f64>,
}

impl Waveguide {
    /// Asks for every bound mode of a cylinder. The problem needs its [`Wave`], and a real `k`.
    pub fn new(problem: Problem) -> Self {
        Self { problem, range: None, depth: None, orders: None, medium_at: None, unit: None }
    }

    /// Asks for the modes with `low < Re n_eff < high`. Without a depth, only the real ones.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Asks for the modes of the range with `|Im n_eff| < depth`: lossy ones, plasmons, and under the
    /// host's index the leaky ones.
    #[must_use]
    pub fn depth(self, depth: f64) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Asks only for these orders `m`.
    #[must_use]
    pub fn orders(self, orders: RangeInclusive<u32>) -> Self {
        Self { orders: Some(orders), ..self }
    }

    /// Gives the medium at other vacuum wavenumbers, within 0.4% of the problem's, so that the group
    /// index and the dispersion include those of its materials. Its radii must not change.
    #[must_use]
    pub fn dispersive(
        self,
        medium_at: impl Fn(f64) -> Result<Medium, CallbackError> + Send + Sync + 'static,
    ) -> Self {
        Self { medium_at: Some(Arc::new(medium_at)), ..self }
    }

    /// Gives the unit of the lengths, in metres, which the dispersion needs.
    #[must_use]
    pub fn unit(self, metres: f64) -> Self {
        Self { unit: Some(metres), ..self }
    }

    /// Reports the progress of the search, and of its modes' fields, to `monitor`.
    #[must_use]
    pub fn monitor(self, monitor: Arc<dyn Monitor>) -> Self {
        Self { problem: self.problem.monitor(monitor), ..self }
    }

    /// Finds the modes, once for each order `m ≥ 0`, by falling `Re n_eff`.
    ///
    /// The list is complete: a count that cannot be vouched for is an error.
    pub fn modes(&self) -> Result<Vec<GuidedMode>, Error> {
        self.check()?;
        let Problem { k, medium, wave, options, .. } = &self.problem;
        let fibre = Arc::new(Fibre::new(medium, k.re, *wave == Some(Wave::Scalar), options)?);
        let scope = self.scope(&fibre)?;
        let channels = self.channels(&fibre, &scope)?;
        let materials = self.medium_at.as_ref().map(|medium_at| Materials::new(&fibre, medium_at));
        let meter = Meter::new(&fibre, materials.transpose()?.flatten(), self.unit.is_some())?;

        let stage = options.stage("orders", channels.len());
        let found = in_parallel(channels.into_iter(), |channel| {
            let modes = self.modes_of(&fibre, &scope, &meter, channel)?;
            stage.advance(1).map(|()| modes)
        })?;
        let mut modes: Vec<_> = found.into_iter().flatten().collect();
        modes.sort_by(|a, b| b.n_eff().re.total_cmp(&a.n_eff().re));
        Ok(modes)
    }

    fn check(&self) -> Result<(), Error> {
        let Problem { k, shape, wave, method, options, .. } = &self.problem;
        options.check()?;
        #[cfg(feature = "cluster")]
        if self.problem.cluster.is_some() {
            return unsupported("a search for guided modes takes a lone body, and not a cluster");
        }
        if *shape != Shape::Cylinder {
            return unsupported("only a cylinder guides modes; a sphere has resonances");
        } else if *method != Method::Fast {
            return unsupported("the method `paper` finds no guided modes");
        } else if wave.is_none() {
            return unsupported(
                "guided modes need their wave: \"electromagnetic\" for HE, EH, TE and TM, or \
                 \"scalar\" for LP",
            );
        } else if !(k.im == 0.0 && k.re > 0.0) {
            return Err(Error::invalid(
                Place::Wavenumber,
                "for guided modes it must be real and positive",
            ));
        }
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        let fault = match (self.range, self.depth) {
            (Some([low, high]), _) if !(is_positive(low) && is_positive(high - low)) => {
                format!(
                    "n_eff must run upwards from a positive number, but runs from {low} to {high}"
                )
            }
            (_, Some(depth)) if !is_positive(depth) => {
                format!("the depth must be positive, but is {depth}")
            }
            (None, Some(_)) => "a depth needs a range of n_eff".into(),
            _ if self.orders.as_ref().is_some_and(RangeInclusive::is_empty) => {
                "the first order must not be above the last".into()
            }
            _ if self.unit.is_some_and(|unit| !is_positive(unit)) => {
                return Err(Error::invalid(Place::Medium, "its unit must be a positive length"));
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(Place::Search, fault))
    }

    fn scope(&self, fibre: &Fibre) -> Result<Scope, Error> {
        let host = fibre.host_index.re;
        if fibre.is_dielectric() {
            let [low, high] = self.range.unwrap_or([host, f64::INFINITY]);
            let region = self.depth.map(|depth| Region { range: [low, high], depth });
            return Ok(Scope { bound_above: (high > host).then_some(low.max(host)), region });
        }
        let is_lossless = fibre.is_lossless();
        let region = match (self.range, self.depth) {
            (Some(range), Some(depth)) => Region { range, depth },
            (Some([low, high]), None) if is_lossless => {
                Region { range: [low.max(host), high], depth: 0.0 }
            }
            _ => {
                let reason = if is_lossless || !fibre.guide.is_positive() {
                    "a metal guides plasmons, whose n_eff has no upper bound"
                } else {
                    "the medium has loss or gain, so its modes are complex"
                };
                let message = format!(
                    "{reason}; give a range of n_eff, which for bound modes starts at the host's \
                     {host}, and a depth"
                );
                return Err(Error::invalid(Place::Search, message));
            }
        };
        Ok(Scope { bound_above: None, region: Some(region) })
    }

    fn channels(&self, fibre: &Fibre, scope: &Scope) -> Result<Vec<Channel>, Error> {
        let of_bound = scope.bound_above.map_or(0.0, |lowest| orders::highest_bound(fibre, lowest));
        let of_region =
            scope.region.as_ref().map_or(0.0, |region| orders::highest_in(fibre, region));
        let (first, last) = self.orders.clone().map_or((0, u32::MAX), RangeInclusive::into_inner);
        let last = of_bound.max(of_region).min(last.into()).floor();
        let count = last + 1.0 - f64::from(first);
        if count > MOST_ORDERS || count * of_bound / PI > MOST_MODES {
            let message = format!(
                "with an index of up to {:.4e}, this guide may hold more than the limit of \
                 {MOST_ORDERS} orders or {MOST_MODES:e} modes; choose the orders, narrow the range, or \
                 put a core where the index is infinite",
                fibre.highest_index()
            );
            return Err(Error::invalid(Place::Search, message));
        }
        Ok((first..=last as u32).flat_map(|order| fibre.channels(order)).collect())
    }

    fn modes_of(
        &self,
        fibre: &Arc<Fibre>,
        scope: &Scope,
        meter: &Meter,
        channel: Channel,
    ) -> Result<Vec<GuidedMode>, Error> {
        // 1. Every bound mode down to the range's foot, so that each has its place in its family.
        let mut trials = match scope.bound_above {
            Some(lowest) => bound::modes(fibre, channel, lowest)?,
            None => Vec::new(),
        };
        let counted = trials.len();
        let mut errors = vec![0.0; counted];

        // 2. The rest of the region. A dielectric has nothing else where its modes are forward.
        if let Some(Region { range: [low, mut high], depth }) = scope.region {
            let is_dielectric = fibre.is_dielectric();
            if is_dielectric {
                high = high.min(fibre.host_index.re.max(fibre.forward_above(channel)));
            }
            if low < high {
                let zeros = contour::modes(fibre, channel, &Region { range: [low, high], depth })?;
                for zero in zeros.into_iter().filter(|zero| !(is_dielectric && zero.is_real)) {
                    trials.push(zero.trial);
                    errors.push(zero.error);
                }
            }
        }

        // 3. Measure and name them.
        let measures = meter.measure(channel, &trials)?;
        let mut characters: Vec<Character> = measures.iter().map(|mode| mode.character).collect();
        characters[..counted].iter_mut().for_each(|character| character.lobes = [0; 2]);
        let highest = self.range.map_or(f64::INFINITY, |[_, high]| high);
        let mut modes = Vec::with_capacity(trials.len());
        for (at, name) in names(channel, &characters).into_iter().enumerate() {
            let measures = &measures[at];
            let n_eff = measures.character.n_eff;
            // D = −(1/cλ) dn_g/d ln k.
            let dispersion = self.unit.zip(measures.curvature).map(|(unit, curvature)| {
                let wavelength = unit * TAU / fibre.k;
                -DISPERSION_UNIT * (measures.slope + curvature).re / (SPEED_OF_LIGHT * wavelength)
                    + 0.0
            });
            modes.extend((at >= counted || n_eff.re < highest).then(|| GuidedMode {
                fibre: fibre.clone(),
                channel,
                trial: trials[at],
                name,
                n_eff,
                group_index: (n_eff + measures.slope).re,
                dispersion,
                effective_area: measures.effective_area,
                error: measures.error + errors[at],
            }));
        }
        Ok(modes)
    }
}

/// Where each kind of search looks.
struct Scope {
    /// The index above which a dielectric's bound modes are wanted.
    bound_above: Option<f64>,
    region: Option<Region>,
}

impl fmt::Debug for Waveguide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Waveguide")
            .field("problem", &self.problem)
            .field("range", &self.range)
            .field("depth", &self.depth)
            .field("orders", &self.orders)
            .finish_non_exhaustive()
    }
}
