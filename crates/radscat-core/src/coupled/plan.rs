//! The panels of a march, from the rim inwards, for a group of waves.

use super::frame::Balance;
use super::guide::{Guide, Segment, Stretch, Substance};
use super::harmonic::{Harmonic, System};
use super::series::Expansion;
use crate::error::Error;
use crate::plan::{SHORTEST_SERIES_PANEL, too_short};
use crate::target::SHARPEST_RESONANCE;
use num_complex::Complex64;
use radscat_special::Backend;

/// The most panels, beyond those that the pieces force.
const PANELS: usize = 200_000;
/// The panels allowed for each piece, in addition.
const PANELS_PER_PIECE: usize = 8;
/// The widest panel over its outer radius. Then `δ = ⅓`, and `1/r` converges as fast as the waves.
const WIDEST: f64 = 0.25;
/// The most that eps or mu may change on a panel, over its value.
const LARGEST_CHANGE: f64 = 0.25;
/// The nearest zero of eps or mu, in panel widths: the series then reaches rounding in 80 terms.
/// A polynomial of high degree has zeros just outside a disc on which it barely changes.
const NEAREST_ZERO: f64 = 1.6;
/// The powers of `n²` may add up to this many times its variation on the piece, and so cancel.
const LARGEST_CANCELLATION: f64 = 8.0;
/// A width within this factor of the best is good enough.
const NEAR_ENOUGH: f64 = 1.15;
/// A width that fails a test shrinks by this factor.
const SHRINK: f64 = 0.7;
/// Under this loss, relative to `n²`, Bessel functions would not keep the digits of the absorption.
const WEAK_LOSS: f64 = 1e-3;

/// The waves that share a plan.
#[derive(Clone, Debug)]
pub struct Spread {
    /// The lowest and the highest order.
    pub orders: [u32; 2],
    /// Every wave's `1 − b²` lies in the convex hull of these.
    pub host_kappa_squared: Vec<Complex64>,
    /// Whether solutions will be sampled inside the medium.
    pub inside: bool,
    /// Whether weak loss must keep its own digits.
    pub absorption: bool,
}

/// How the innermost panel is crossed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// From the surface of a core.
    Core,
    /// From any values, deep in a barrier.
    Barrier,
    /// By Frobenius's series.
    Centre,
    /// By Bessel functions.
    Disc,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub(super) span: [f64; 2],
    pub(super) segment: usize,
    /// At the inner edge.
    pub(super) substance: Substance,
    /// A bound on the change of `n²`.
    pub(super) variation: f64,
}

/// The radial problem of a group of waves, with its panels.
pub struct Radial<'a> {
    pub(super) guide: &'a Guide,
    pub(super) backend: &'a dyn Backend,
    pub(super) system: System,
    /// The host's.
    pub(super) k: Complex64,
    pub(super) origin: Origin,
    /// From the inside outwards. Panel `j` lies between the edges `j` and `j + 1`.
    pub(super) panels: Vec<Panel>,
    pub(super) is_real: bool,
}

impl<'a> Radial<'a> {
    /// Plans the march for the vacuum wavenumber `k`.
    pub fn new(
        guide: &'a Guide,
        k: Complex64,
        backend: &'a dyn Backend,
        system: System,
        spread: &Spread,
    ) -> Result<Self, Error> {
        let k = guide.resolved.host.wavenumber(k);
        let planner = Planner::new(guide, k, system, spread);
        let (origin, mut panels) = planner.descend()?;
        panels.reverse();
        let is_real = k.im == 0.0 && guide.is_lossless();
        Ok(Self { guide, backend, system, k, origin, panels, is_real })
    }

    /// The last edge, which is the rim.
    pub fn rim(&self) -> usize {
        self.panels.len()
    }

    /// The innermost edge that a march from the rim can reach.
    pub fn innermost(&self) -> usize {
        usize::from(matches!(self.origin, Origin::Centre | Origin::Disc))
    }

    /// The radius of an edge.
    pub fn radius(&self, edge: usize) -> f64 {
        self.panels.get(edge).map_or(self.guide.resolved.radius, |panel| panel.span[0])
    }

    /// The panel that holds `r`, unless the waves are negligible there or `r` is outside. An
    /// edge belongs to the panel inside it.
    pub fn panel_at(&self, r: f64) -> Option<usize> {
        let panel = self.panels.partition_point(|panel| panel.span[1] < r);
        (r >= self.radius(0) && panel < self.rim()).then_some(panel)
    }

    /// The edge at the bottom of the well of `order`, where its bound modes oscillate.
    pub fn deepest_edge(&self, order: u32) -> usize {
        let depth = |&edge: &usize| {
            let panel = &self.panels[edge - 1];
            let r = panel.span[1];
            // The 1 keeps order 0 away from the centre, where its second solution is singular.
            let centrifugal = (f64::from(order).powi(2) + 1.0) / (self.k.norm_sqr() * r * r);
            self.guide.segment(panel.segment).at(r).contrast.re - centrifugal
        };
        let depths = (1..=self.rim()).map(|edge| (depth(&edge), edge));
        depths.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, edge)| edge)
    }

    /// The weights at an edge: those of the panel inside it, if there is one.
    pub fn balance(&self, wave: &Harmonic, edge: usize) -> Balance {
        let (substance, variation, r) = match self.panels.get(edge.saturating_sub(1)) {
            Some(panel) => (&panel.substance, panel.variation, panel.span[1]),
            None => (&Substance::HOST, 0.0, self.guide.resolved.radius),
        };
        Balance::new(self.system, wave, substance, variation, self.k.norm_sqr() * r * r)
    }
}

struct Planner<'a> {
    guide: &'a Guide,
    k: Complex64,
    spread: &'a Spread,
    /// An order whose barrier holds back every wave of the group.
    barrier_order: f64,
}

impl<'a> Planner<'a> {
    fn new(guide: &'a Guide, k: Complex64, system: System, spread: &'a Spread) -> Self {
        // A hybrid mode's transverse field has the order m − 1, and in a strong guide the mode is
        // bound from the cut-off of order m − 2.
        let lowered = if system == System::Hybrid { 2 } else { 0 };
        Self { guide, k, spread, barrier_order: spread.orders[0].saturating_sub(lowered).into() }
    }

    /// The panels from the rim inwards.
    fn descend(&self) -> Result<(Origin, Vec<Panel>), Error> {
        let first_well = self.first_well();
        // The start's error falls twice as fast as the wave grows, but the wave itself is cut off.
        let mut depth = SHARPEST_RESONANCE * if self.spread.inside { 1.0 } else { 0.5 };
        let most = PANELS + PANELS_PER_PIECE * self.guide.segments().len();
        let mut panels = Vec::new();
        for (at, segment) in self.guide.segments().enumerate().rev() {
            let [floor, mut outer] = segment.span;
            while outer > floor {
                if let Some((origin, panel)) = self.last_panel(at, &segment, outer) {
                    panels.push(panel);
                    return Ok((origin, panels));
                }
                let panel = self.next_panel(at, &segment, outer)?;
                panels.push(panel);
                if outer <= first_well {
                    depth -= self.decay(&panel);
                }
                outer = panel.span[0];
                if depth <= 0.0 {
                    return Ok((Origin::Barrier, panels));
                }
                if panels.len() > most {
                    let cause = format!("it needs more than the limit of {PANELS} intervals");
                    let order = self.spread.orders[0] as usize;
                    return Err(Error::unresolved(outer, Some(order), cause));
                }
            }
        }
        Ok((Origin::Core, panels))
    }

    /// The square of the radial wavenumber, at each corner of the spread.
    fn wavenumbers_squared(&self, substance: &Substance) -> impl Iterator<Item = Complex64> {
        let contrast = substance.contrast;
        self.spread.host_kappa_squared.iter().map(move |host| self.k * self.k * (contrast + host))
    }

    /// A bound on its modulus, where `n²` is within `variation` of `substance`.
    fn fastest(&self, substance: &Substance, variation: f64) -> f64 {
        let largest = self.wavenumbers_squared(substance).map(|square| square.norm_sqr());
        largest.fold(0.0, f64::max).sqrt() + self.k.norm_sqr() * variation
    }

    /// Its largest real part and its least imaginary part in size.
    fn least_damped(&self, substance: &Substance, variation: f64) -> (f64, f64) {
        let slack = self.k.norm_sqr() * variation;
        let mut highest = f64::MIN;
        let mut losses = [f64::MAX, f64::MIN];
        for square in self.wavenumbers_squared(substance) {
            highest = highest.max(square.re);
            losses = [losses[0].min(square.im), losses[1].max(square.im)];
        }
        (highest + slack, (losses[0].max(-losses[1]) - slack).max(0.0))
    }

    /// The radius inside which no wave of the group can ring.
    fn first_well(&self) -> f64 {
        let well = |stretch: &Stretch| {
            let ends = stretch.ends.map(|end| self.least_damped(&end, stretch.margin));
            let highest = ends[0].0.max(ends[1].0);
            let is_damped = ends[0].1.min(ends[1].1) >= highest;
            let turning = self.barrier_order / highest.sqrt();
            (!is_damped && turning < stretch.span[1]).then_some(turning.max(stretch.span[0]))
        };
        let first = self.guide.stretches.iter().find_map(well).unwrap_or(f64::INFINITY);
        first.min(self.guide.first_sign_change())
    }

    /// The least e-foldings of any wave across a panel: the real part of `√(m² − κ²x²)`.
    fn decay(&self, panel: &Panel) -> f64 {
        let (highest, loss) = self.least_damped(&panel.substance, panel.variation);
        let rate = |r: f64| {
            Complex64::new(self.barrier_order.powi(2) - highest * r * r, loss * r * r).sqrt().re
        };
        let [inner, outer] = panel.span;
        rate(inner).min(rate(outer)) * (outer / inner).ln()
    }

    /// One panel from the centre to `outer`, if that can be crossed.
    fn last_panel(&self, at: usize, segment: &Segment, outer: f64) -> Option<(Origin, Panel)> {
        if segment.span[0] > 0.0 {
            return None;
        }
        let expansion = Expansion::new(segment, self.k, [0.0, outer]);
        let substance = expansion.substance;
        let variation = expansion.variations()[0];
        let panel = Panel { span: [0.0, outer], segment: at, substance, variation };
        // So far out the waves and their slopes are still positive, which fixes the Prüfer angle.
        let reach = f64::from(self.spread.orders[0] + 1);
        let is_near = self.fastest(&substance, variation) * outer * outer <= reach;
        if is_near && is_smooth(segment, &expansion) {
            return Some((Origin::Centre, panel));
        }
        let is_weak =
            |value: Complex64| value.im != 0.0 && value.im.abs() < WEAK_LOSS * value.re.abs();
        let has_weak_loss =
            [substance.n_squared, substance.eps, substance.mu].into_iter().any(is_weak);
        let is_disc = segment.is_constant()
            && !self.spread.inside
            && !(self.spread.absorption && has_weak_loss);
        is_disc.then_some((Origin::Disc, panel))
    }

    /// The longest good panel that ends at `outer`. It may be crossed from either edge.
    fn next_panel(&self, at: usize, segment: &Segment, outer: f64) -> Result<Panel, Error> {
        let highest_order = f64::from(self.spread.orders[1]);
        let width_for = |substance: &Substance, variation: f64| {
            let (highest, _) = self.least_damped(substance, -variation);
            let waves = self.fastest(substance, variation) * outer * outer;
            // In a barrier the order and the wavenumber add up, and in a well they compete.
            let is_well = highest > 0.0 && self.spread.host_kappa_squared.len() == 1;
            let centrifugal = highest_order * highest_order;
            let rate = if is_well { waves.max(centrifugal) } else { waves + centrifugal }.sqrt();
            outer * (SHORTEST_SERIES_PANEL / (rate + SHORTEST_SERIES_PANEL)).min(WIDEST)
        };
        let room = outer - segment.span[0];
        let mut width = width_for(&segment.at(outer), 0.0).min(room);
        loop {
            let inner =
                if width < room { (outer - width).max(segment.span[0]) } else { segment.span[0] };
            if inner >= outer || width.is_nan() {
                return Err(too_short(outer, self.spread.orders[0]));
            }
            let outwards = Expansion::new(segment, self.k, [inner, outer]);
            let substance = outwards.substance;
            let variation = outwards.variations()[0];
            let longest = width_for(&substance, variation);
            if width <= NEAR_ENOUGH * longest
                && is_smooth(segment, &outwards)
                && is_smooth(segment, &Expansion::new(segment, self.k, [outer, inner]))
            {
                return Ok(Panel { span: [inner, outer], segment: at, substance, variation });
            }
            width *= SHRINK;
        }
    }
}

/// Whether the medium's powers neither cancel nor bring a zero of eps or mu near.
fn is_smooth(segment: &Segment, expansion: &Expansion) -> bool {
    let [n_squared, eps, mu] = expansion.variations();
    n_squared <= LARGEST_CANCELLATION * segment.index.eps.variation()
        && eps <= LARGEST_CHANGE * expansion.substance.eps.norm()
        && mu <= LARGEST_CHANGE * expansion.substance.mu.norm()
        && expansion.has_no_zero_within(NEAREST_ZERO)
}
