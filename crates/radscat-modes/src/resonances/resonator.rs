//! A body whose resonances are wanted, and the course of a search.

use super::channel::{Channel, Substance};
use super::field::ResonantField;
use super::orders::highest_order;
use super::refine::Pole;
use super::resonance::{Multipole, Resonance};
use super::search_box::{SearchBox, refuse, shown};
use super::strips::{Strips, TURN_PER_STEP};
use super::survey::Survey;
use crate::geometry::{Shape, Wave, unsupported, wave_on_sphere};
use crate::monitor::{Monitor, in_parallel};
use crate::options::Options;
use num_complex::Complex64;
use radscat_core::{CallbackError, Error, Family, Medium};
use radscat_special::Backend;
use radscat_zeros::{Rectangle, Zero};
use std::sync::Arc;

/// This many orders past the highest with a pole must be counted, and have none.
const EMPTY_ORDERS: u32 = 4;
/// How far a contour keeps below and above the real axis, in steps. Sharp poles lie on the axis,
/// and following the phase past them costs more the closer they are. Below are other poles to find.
const CLEARANCE: [f64; 2] = [0.25, 1.0];
/// How far the contour lies outside the box, in steps or in units of its least `Re k`, and the room
/// that it has beyond that. The second is for a medium that is singular or unknown just outside.
const MARGINS: [f64; 2] = [1e-2, 1e-5];
/// The first box around a guess, as a share of it, and the factor by which it grows.
const FIRST_REACH: f64 = 1e-4;
const GROWTH: f64 = 3.0;
/// The poles that a thread refines at once.
const PER_THREAD: usize = 8;

/// A body whose resonances are wanted. It has no wavenumber of its own.
///
/// ```
/// use radscat_modes::{Layer, Resonator, SearchBox};
///
/// let disc = Resonator::new(Layer::n(1.0, 1.5));
/// let poles = disc.resonances(&SearchBox::range(20.0, 21.0).min_q(1000.0))?;
/// assert!(poles.iter().any(|pole| pole.order == 26 && pole.q() > 5000.0));
/// # Ok::<(), radscat_modes::Error>(())
/// ```
#[derive(Clone)]
pub struct Resonator {
    substance: Substance,
    shape: Shape,
    wave: Option<Wave>,
    options: Options,
}

impl Resonator {
    /// A cylinder of a medium that does not depend on `k`.
    pub fn new(medium: impl Into<Medium>) -> Self {
        Self::of(Substance::Fixed(medium.into()))
    }

    /// A cylinder whose medium `medium_at` gives at each complex vacuum wavenumber.
    ///
    /// Its materials must be analytic in `k`, and its radii constant.
    pub fn dispersive(
        medium_at: impl Fn(Complex64) -> Result<Medium, CallbackError> + Send + Sync + 'static,
    ) -> Self {
        Self::of(Substance::Dispersive(Arc::new(medium_at)))
    }

    fn of(substance: Substance) -> Self {
        Self { substance, shape: Shape::default(), wave: None, options: Options::default() }
    }

    /// Sets the shape, which is otherwise a cylinder.
    #[must_use]
    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Sets the kind of wave. A sphere needs it.
    #[must_use]
    pub fn wave(self, wave: Wave) -> Self {
        Self { wave: Some(wave), ..self }
    }

    /// Sets the source of Bessel values. The default is [`Native`](crate::Native).
    #[must_use]
    pub fn backend(mut self, backend: Arc<dyn Backend>) -> Self {
        self.options.backend = backend;
        self
    }

    /// Reports the progress of searches and fields to `monitor`.
    #[must_use]
    pub fn monitor(mut self, monitor: Arc<dyn Monitor>) -> Self {
        self.options.monitor = Some(monitor);
        self
    }

    /// Every pole of T in the box, by rising `Re k`, to rounding. A multiple pole is repeated.
    ///
    /// A count that cannot be vouched for is [`Error::Uncounted`], and never a shorter list. The work
    /// runs on the current rayon pool, and the result does not depend on its size.
    pub fn resonances(&self, search: &SearchBox) -> Result<Vec<Resonance>, Error> {
        let rectangle = search.rectangle()?;
        let (family, multipoles) = self.families(rectangle.high)?;
        if search.orders.as_ref().is_some_and(|orders| *orders.end() < family.whole_order(0)) {
            return refuse("an electromagnetic sphere has no order 0; its orders start at 1");
        }
        let mut poles = Vec::new();
        for &multipole in multipoles {
            let channel =
                Channel::new(&self.substance, &self.options, family, multipole, rectangle.high)?;
            poles.extend(search_channel(&channel, search, rectangle)?);
        }
        poles.retain(|pole| search.holds(pole));
        poles.sort_by(|a, b| a.k.re.total_cmp(&b.k.re));
        Ok(poles)
    }

    /// The resonance of this `order` that is nearest `k`, of either family.
    pub fn nearest(&self, order: u32, k: impl Into<Complex64>) -> Result<Resonance, Error> {
        let k = k.into();
        if !(k.is_finite() && k.re > 0.0) {
            return refuse(format!("the wavenumber must have a positive real part, but is {k}"));
        }
        let mut reach = FIRST_REACH * k.re;
        while reach < k.re {
            let around = SearchBox::range(k.re - reach, k.re + reach).depth(k.im.abs() + reach);
            let poles = self.resonances(&around.orders(order..=order))?;
            let distance = |pole: &Resonance| (pole.k - k).norm();
            match poles.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                Some(pole) if distance(&pole) <= reach => return Ok(pole),
                // One in a corner of the box may not be the nearest.
                Some(pole) => reach = distance(&pole) * (1.0 + FIRST_REACH),
                None => reach *= GROWTH,
            }
        }
        refuse(format!(
            "order {order} has no resonance near k = {}; list its resonances first",
            shown(k)
        ))
    }

    /// The field of one of this body's resonances.
    pub fn field(&self, resonance: &Resonance) -> Result<ResonantField, Error> {
        let (family, multipoles) = self.families(resonance.k)?;
        let mode = resonance.order.checked_sub(family.whole_order(0));
        let Some(mode) = mode.filter(|_| multipoles.contains(&resonance.family)) else {
            return refuse("the resonance belongs to another kind of body");
        };
        let channel =
            Channel::new(&self.substance, &self.options, family, resonance.family, resonance.k)?;
        ResonantField::new(channel, mode)
    }

    /// The radial equations of this geometry, if the medium at `k` suits it.
    fn families(&self, k: Complex64) -> Result<(Family, &'static [Option<Multipole>]), Error> {
        let medium = self.substance.at(k)?;
        let wave = match self.shape {
            Shape::Cylinder => self.wave.unwrap_or(Wave::Scalar),
            Shape::Sphere => wave_on_sphere(self.wave, &medium)?,
        };
        match (self.shape, wave) {
            (Shape::Cylinder, Wave::Scalar) => Ok((Family::Cylinder, &[None])),
            (Shape::Cylinder, Wave::Electromagnetic) => unsupported(
                "a cylinder's resonances are those of one polarization; use a scalar wave, with Ez or Hz",
            ),
            (Shape::Sphere, Wave::Scalar) => Ok((Family::ScalarSphere, &[None])),
            (Shape::Sphere, Wave::Electromagnetic) => {
                Ok((Family::VectorSphere, &[Some(Multipole::Electric), Some(Multipole::Magnetic)]))
            }
        }
    }
}

impl std::fmt::Debug for Resonator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { shape, wave, .. } = self;
        f.debug_struct("Resonator")
            .field("shape", shape)
            .field("wave", wave)
            .finish_non_exhaustive()
    }
}

/// A contour around a box, and the modes to search inside it.
struct Layout {
    contour: Rectangle,
    survey: Survey,
    modes: std::ops::Range<u32>,
}

impl Layout {
    /// The roomiest that the medium allows. The box itself is tried last, and its fault reported.
    fn new(channel: &Channel, search: &SearchBox, rectangle: Rectangle) -> Result<Self, Error> {
        let survey = Survey::new(channel, rectangle)?;
        let step = TURN_PER_STEP / survey.optical_length();
        let Rectangle { low, high } = rectangle;
        let unit = step.min(low.re);
        let [below, above] = CLEARANCE.map(|steps| (steps * step).min(high.re - low.re));
        let clear = Rectangle::new([low.re, high.re], [low.im.min(-below), high.im.max(above)]);
        for (inner, margin) in [clear, rectangle].into_iter().zip(MARGINS) {
            let widened = |by: f64| {
                let corner = Complex64::new(by, by);
                Rectangle { low: inner.low - corner, high: inner.high + corner }
            };
            let survey = Survey::new(channel, widened(2.0 * margin * unit));
            match survey
                .and_then(|survey| Self::around(channel, search, widened(margin * unit), survey))
            {
                Err(Error::InvalidInput { .. } | Error::Callback(_)) if channel.is_dispersive() => {
                }
                layout => return layout,
            }
        }
        Self::around(channel, search, rectangle, survey)
    }

    fn around(
        channel: &Channel,
        search: &SearchBox,
        contour: Rectangle,
        survey: Survey,
    ) -> Result<Self, Error> {
        let lowest = channel.family.whole_order(0);
        let modes = match &search.orders {
            Some(orders) => orders.start().saturating_sub(lowest)..orders.end() - lowest + 1,
            None => 0..(highest_order(channel, &survey)? as u32).saturating_add(1 + EMPTY_ORDERS),
        };
        Ok(Self { contour, survey, modes })
    }
}

/// The poles of one channel in the box, and perhaps some just outside.
fn search_channel(
    channel: &Channel,
    search: &SearchBox,
    rectangle: Rectangle,
) -> Result<Vec<Resonance>, Error> {
    let Layout { contour, survey, modes } =
        tracing::info_span!("survey").in_scope(|| Layout::new(channel, search, rectangle))?;

    // 1. The bound on the order is asymptotic, so the orders past it must prove empty.
    let span = tracing::info_span!("count", orders = modes.len()).entered();
    let strips = Strips::new(channel, &survey, contour);
    let mut zeros = strips.zeros(modes.clone())?;
    while search.orders.is_none()
        && zeros.iter().rev().take(EMPTY_ORDERS as usize).any(|own| !own.is_empty())
    {
        let next = zeros.len() as u32;
        zeros.extend(strips.zeros(next..next + EMPTY_ORDERS.max(next / 2))?);
    }
    drop(span);

    // 2. Each pole's error and width.
    let length = survey.optical_length();
    let mut poles = Vec::new();
    for (mode, zeros) in (modes.start..).zip(&zeros).filter(|(_, zeros)| !zeros.is_empty()) {
        let start = survey.start(channel, mode);
        for (at, &zero) in zeros.iter().enumerate() {
            if rectangle.clearance(zero.z) >= -(zero.error + MARGINS[1] / length) {
                let reach = distance_to_next(zeros, at, length.recip().min(zero.z.re));
                poles.push(Pole { channel, mode, start, zero, reach });
            }
        }
    }
    let _span = tracing::info_span!("refine", poles = poles.len()).entered();
    let stage = channel.options.stage("refining", poles.len());
    let refined = in_parallel(poles.chunks(PER_THREAD), |poles| {
        let mut refined = Vec::new();
        for pole in poles {
            refined.extend(std::iter::repeat_n(pole.resonance()?, pole.zero.multiplicity));
        }
        stage.advance(poles.len()).map(|()| refined)
    })?;
    Ok(refined.concat())
}

/// The distance from one of the ascending `zeros` to the nearest other, or `most` if that is less.
fn distance_to_next(zeros: &[Zero], at: usize, most: f64) -> f64 {
    let own = zeros[at].z;
    let is_near = |zero: &&Zero| (zero.z.re - own.re).abs() < most;
    let before = zeros[..at].iter().rev().take_while(is_near);
    let after = zeros[at + 1..].iter().take_while(is_near);
    before.chain(after).map(|zero| (zero.z - own).norm()).fold(most, f64::min)
}
