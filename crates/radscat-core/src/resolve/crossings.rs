//! Zeros of the density and poles of the medium that lie just off the real axis.
//!
//! There a profile's rounding, though small beside its other values, is large beside the value
//! itself. Pieces fitted one by one would then disagree about where the zero is, and the solution
//! feels that over the loss. One polynomial through a wide window has only a smooth error, which
//! does no harm. So near a crossing the pieces take their values from it, in a form that does not
//! cancel. For a pole the polynomial is that of the reciprocal.

use super::candidate::{Candidate, Cut};
use super::causes;
use super::fit::{Checks, Fit, Sampled};
use super::survey::{Part, Survey};
use crate::error::Error;
use crate::medium::Material;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Series};
use std::ops::Range;

/// The share of the layer that a window reaches to each side. Beyond it rounding is harmless.
const REACH: f64 = 0.25;
/// The most table rows to each side that continue a window.
const MOST_ROWS: usize = 64;
/// A zero is simple if the chords from it to the window's ends are within this share of its slope.
const SIMPLE_ZERO: f64 = 0.5;
/// Two polynomials meet if they differ by less than this share of the part's size on the layer.
const CONTINUOUS: f64 = 64.0 * f64::EPSILON;
/// The error of a fit's slope at its ends, over its tail: noise in the low terms that are kept.
const SLOPE_OVER_TAIL: f64 = 8.0;
/// Nearer to the real axis than this share of its radius, a crossing is too narrow for pieces of
/// doubles to be graded towards it.
const NARROWEST: f64 = 1e-12;
/// A bracket without a window is divided into this many parts, up to this often. A crossing that is
/// steeper still, over a millionth of the layer, passes for a jump.
const PARTS: usize = 16;
const NARROWINGS: usize = 4;
/// From a chord through the probes, Newton's method converges in fewer steps than this.
const NEWTON_STEPS: usize = 8;

/// What passes through zero.
#[derive(Clone, Copy)]
struct Vanishing {
    part: Part,
    is_reciprocal: bool,
}

impl Vanishing {
    fn of(self, material: &Material) -> Complex64 {
        let value = self.part.of(material, false);
        if self.is_reciprocal { value.finv() } else { value }
    }
}

/// One polynomial, written as `value + (r − anchor)·chord(r)`.
pub(super) struct Window {
    span: Range<f64>,
    is_reciprocal: bool,
    series: Series,
    anchor: f64,
    value: Complex64,
    /// The relative error of its slope. Where two windows meet near the zero, it makes a kink.
    pub(super) slope_error: f64,
}

impl Window {
    /// The part's value at the radius `start + offset`, right to its own rounding.
    pub(super) fn at(&self, start: f64, offset: f64) -> Complex64 {
        let value = self.polynomial(start, offset);
        if self.is_reciprocal { value.finv() } else { value }
    }

    fn polynomial(&self, start: f64, offset: f64) -> Complex64 {
        self.value + self.chord(start + offset) * ((start - self.anchor) + offset)
    }

    fn place(&self, r: f64) -> f64 {
        2.0 * (r - self.span.start) / (self.span.end - self.span.start) - 1.0
    }

    /// The slope of the chord from the anchor to `r`.
    fn chord(&self, r: f64) -> Complex64 {
        let per_radius = 2.0 / (self.span.end - self.span.start);
        self.series.divided_difference(self.place(self.anchor), self.place(r)) * per_radius
    }

    fn move_anchor(&mut self, r: f64) {
        self.anchor = r.clamp(self.span.start, self.span.end);
        self.value = self.series.at(self.place(self.anchor));
    }

    /// Moves the anchor to the real radius nearest the zero, and gives whether that is simple.
    fn anchor_at_zero(&mut self) -> bool {
        for _ in 0..NEWTON_STEPS {
            let step = self.value.fdiv(self.chord(self.anchor)).re;
            if step.is_finite() {
                self.move_anchor(self.anchor - step);
            }
        }
        let slope = self.chord(self.anchor);
        let is_straight = |r: f64| (self.chord(r) - slope).norm() < SIMPLE_ZERO * slope.norm();
        is_straight(self.span.start) && is_straight(self.span.end)
    }
}

/// The windows of one layer, for eps and for the density, each ascending.
#[derive(Default)]
pub(super) struct Crossings([Vec<Window>; 2]);

impl Crossings {
    pub(super) fn find(survey: &Survey, breakpoints: &[f64]) -> Result<Self, Error> {
        let layer = survey.layer();
        let has_density =
            survey.density_is_eps() || !survey.medium.has_constant_density(survey.index);
        let rows;
        let (radii, materials) = match (layer.has_function(), has_density) {
            (true, _) => (&survey.radii[..], &survey.materials[..]),
            (false, true) => {
                rows = survey.sample(breakpoints)?;
                (breakpoints, &rows[..])
            }
            // A table has no poles.
            (false, false) => return Ok(Self::default()),
        };
        let mut crossings = Self::default();
        if materials.iter().any(|m| m.eps.re <= 0.0 || m.density.re <= 0.0) {
            let search = Search { survey, breakpoints, radii, materials };
            crossings.0[Part::Eps as usize] = search.windows(Part::Eps, survey.density_is_eps())?;
            if has_density && !survey.density_is_eps() {
                crossings.0[Part::Density as usize] = search.windows(Part::Density, true)?;
            }
        }
        Ok(crossings)
    }

    /// The ends of the windows, which no piece may straddle.
    pub(super) fn cuts(&self) -> impl Iterator<Item = Cut> {
        self.0.iter().flatten().flat_map(|window| [window.span.start, window.span.end]).map(Cut::at)
    }

    /// The window of `part` that holds `span`.
    pub(super) fn window(&self, part: Part, span: &Range<f64>) -> Option<&Window> {
        let windows = &self.0[part as usize];
        let window = windows.get(windows.partition_point(|window| window.span.end < span.end))?;
        (window.span.start <= span.start).then_some(window)
    }
}

/// The samples between which crossings are sought.
struct Search<'a> {
    survey: &'a Survey<'a>,
    breakpoints: &'a [f64],
    radii: &'a [f64],
    materials: &'a [Material],
}

/// A crossing between two samples.
#[derive(Clone)]
struct Bracket {
    vanishing: Vanishing,
    span: Range<f64>,
}

impl Bracket {
    fn middle(&self) -> f64 {
        0.5 * (self.span.start + self.span.end)
    }
}

impl Search<'_> {
    /// The windows around the poles of `part`, and with `zeros` around its zeros.
    fn windows(&self, part: Part, zeros: bool) -> Result<Vec<Window>, Error> {
        let mut brackets = self.brackets(part);
        brackets.retain(|bracket| zeros || bracket.vanishing.is_reciprocal);
        let reach = REACH * self.survey.width();
        let mut windows = Vec::new();
        for (i, bracket) in brackets.iter().enumerate() {
            // Neighbours share the room between them.
            let middle = bracket.middle();
            let halfway = |other: &Bracket| 0.5 * (middle + other.middle());
            let low = brackets[..i].last().map_or(self.survey.span.start, halfway);
            let high = brackets.get(i + 1).map_or(self.survey.span.end, halfway);
            let room = low.max(middle - reach)..high.min(middle + reach);
            if let Some(mut window) = self.window_at_any_scale(bracket, &room)? {
                self.check_width(&window)?;
                let before = windows.len();
                windows.extend(self.continuation(bracket.vanishing, &window, room.start)?);
                windows.extend(self.continuation(bracket.vanishing, &window, room.end)?);
                if windows.len() == before {
                    window.slope_error = 0.0;
                }
                windows.push(window);
            }
        }
        windows.sort_by(|a, b| a.span.start.total_cmp(&b.span.start));
        Ok(windows)
    }

    /// The neighbouring samples between which `part` turns by more than a right angle.
    fn brackets(&self, part: Part) -> Vec<Bracket> {
        let last = self.radii.len() - 1;
        let value = |i: usize| part.of(&self.materials[i.min(last)], false);
        let size = |i: usize| value(i).l1_norm();
        // A sample on the zero itself shows only its loss, so the real parts decide as well.
        let turns = |&i: &usize| {
            (value(i) * value(i + 1).conj()).re < 0.0
                || (value(i).re > 0.0) != (value(i + 1).re > 0.0)
        };
        let bracket = |i: usize| {
            let grows_inwards = size(i) + size(i + 1) > size(i.saturating_sub(1)) + size(i + 2);
            let is_reciprocal = self.survey.layer().has_function() && grows_inwards;
            Bracket {
                vanishing: Vanishing { part, is_reciprocal },
                span: self.radii[i]..self.radii[i + 1],
            }
        };
        (0..last).filter(turns).map(bracket).collect()
    }

    /// [`Self::central_window`], for a crossing that may be steeper than the probes resolve.
    fn window_at_any_scale(
        &self,
        bracket: &Bracket,
        room: &Range<f64>,
    ) -> Result<Option<Window>, Error> {
        let mut bracket = bracket.clone();
        let mut room = room.clone();
        for _ in 0..NARROWINGS {
            let window = self.central_window(&bracket, &room)?;
            if window.is_some() || !self.survey.layer().has_function() {
                return Ok(window);
            }
            let width = bracket.span.end - bracket.span.start;
            let radius = |i: usize| bracket.span.start + width * (i as f64 / PARTS as f64);
            let radii: Vec<f64> = (0..=PARTS).map(radius).collect();
            let materials = self.survey.sample(&radii)?;
            let finer = Search { radii: &radii, materials: &materials, ..*self };
            let Some(narrower) = finer.brackets(bracket.vanishing.part).pop() else { break };
            bracket = Bracket { span: narrower.span, ..bracket };
            room = room.start.max(bracket.middle() - width)..room.end.min(bracket.middle() + width);
        }
        Ok(None)
    }

    /// The widest window in `room` that holds a simple zero, or `None` if the bracket holds a jump
    /// or a kink.
    fn central_window(
        &self,
        bracket: &Bracket,
        room: &Range<f64>,
    ) -> Result<Option<Window>, Error> {
        let middle = bracket.middle();
        let above =
            self.breakpoints.partition_point(|&r| r <= middle).min(self.breakpoints.len() - 1);
        let mut span =
            room.start.max(self.breakpoints[above - 1])..room.end.min(self.breakpoints[above]);
        loop {
            if let Some(mut window) = self.fit(bracket.vanishing, span.clone(), middle)?
                && window.anchor_at_zero()
            {
                return Ok(Some(window));
            }
            let reach = 0.5 * (middle - span.start).max(span.end - middle);
            if reach < bracket.span.end - bracket.span.start {
                return Ok(None);
            }
            span = span.start.max(middle - reach)..span.end.min(middle + reach);
        }
    }

    /// Windows past the breakpoints between `central` and `limit`, each joined exactly to the last.
    fn continuation(
        &self,
        vanishing: Vanishing,
        central: &Window,
        limit: f64,
    ) -> Result<Vec<Window>, Error> {
        let outwards = limit > central.anchor;
        let far_end = |window: &Window| if outwards { window.span.end } else { window.span.start };
        let scale = vanishing.of(&self.materials[0]).norm()
            + central.chord(central.anchor).norm() * central.anchor;
        let mut windows: Vec<Window> = Vec::new();
        while windows.len() < MOST_ROWS {
            let last = windows.last().unwrap_or(central);
            let joint = far_end(last);
            let Ok(at) = self.breakpoints.binary_search_by(|r| r.total_cmp(&joint)) else { break };
            let span = match outwards {
                true if joint < limit => joint..limit.min(self.breakpoints[at + 1]),
                false if joint > limit => limit.max(self.breakpoints[at - 1])..joint,
                _ => break,
            };
            let value = last.polynomial(joint, 0.0);
            match self.fit(vanishing, span, joint)? {
                Some(next) if (next.value - value).norm() <= CONTINUOUS * scale => {
                    windows.push(Window { value, ..next });
                }
                _ => break,
            }
        }
        Ok(windows)
    }

    /// The window on `span`, if one polynomial resolves it.
    fn fit(
        &self,
        vanishing: Vanishing,
        span: Range<f64>,
        anchor: f64,
    ) -> Result<Option<Window>, Error> {
        let candidate = &Candidate { ends: [span.start, span.end].map(Cut::at), nodes: MAX_NODES };
        let radii = &candidate.radii().collect::<Vec<_>>();
        let sampled = Sampled { candidate, radii, materials: &self.survey.sample(radii)? };
        let quantity = |material: &Material| vanishing.of(material);
        let mut fit = Fit::of_samples(&sampled, quantity, 0.0);
        if !fit.is_resolved() && !vanishing.is_reciprocal {
            // A value near zero may have come from terms of order 1.
            fit = Fit::of_samples(&sampled, quantity, 1.0);
        }
        fit.confirm(self.survey, &sampled, quantity, &mut Checks::default());
        if !(fit.is_resolved() && fit.size.is_finite()) {
            return Ok(None);
        }
        let is_reciprocal = vanishing.is_reciprocal;
        let slope_error = SLOPE_OVER_TAIL * fit.error / fit.coefficient.variation().max(fit.size);
        let series = fit.chopped(0.0, 0).series;
        let mut window =
            Window { span, is_reciprocal, series, anchor, value: Complex64::ZERO, slope_error };
        window.move_anchor(anchor);
        Ok(Some(window))
    }

    /// Refuses a crossing that is on the real axis, as far as doubles can tell.
    fn check_width(&self, window: &Window) -> Result<(), Error> {
        let distance = window.value.norm() / window.chord(window.anchor).norm();
        if distance >= NARROWEST * window.anchor {
            Ok(())
        } else if window.is_reciprocal {
            Err(causes::pole(window.anchor))
        } else {
            Err(causes::zero_density(window.anchor, self.survey.medium.polarization))
        }
    }
}
