//! The modes in a rectangle of `n_eff`, counted by the argument principle.
//!
//! The wave in the host has a branch point at the host's index. Its cut runs upwards from there, so
//! that waves to the right of it decay and those to the left are outgoing. The rectangle is tiled
//! around the cut, and near the branch point the search is in `ln(n_eff − n_host)`.

use super::cut_off;
use super::fibre::{Channel, Fibre, Trial};
use super::tail::{Tail, determinant};
use num_complex::Complex64;
use radscat_core::coupled::{Purpose, Radial, System};
use radscat_core::{Error, Place};
use radscat_zeros::{Point, Rectangle, Search, Value};
use std::f64::consts::{FRAC_PI_2, PI};

/// A step of this over `n(kR)²` changes a radial phase by at most 10 radians, even at a turning
/// point. The determinant has up to four such phases, and the search can follow 100 radians.
const STEP: f64 = 50.0;
/// The longest step, over the index. It keeps the branch point's disc clear of `n_eff = 0`.
const LONGEST_STEP: f64 = 0.05;
/// The most steps along a rectangle.
const MOST_STEPS: f64 = 1e6;
/// A mode nearer than this share to the host's index has that index, to rounding. No contour goes there.
const NEAREST: f64 = 1e-17;
/// The angles of `n_eff − n_host`, from one side of the cut to the other.
const SHEET: [f64; 2] = [-PI - FRAC_PI_2, FRAC_PI_2];
/// The step in the logarithm. The determinant is nearly linear in it.
const LOG_STEP: f64 = 4.0;
/// A lossless mode is real if its imaginary part is under this share of its distance from the host's
/// index, or a few of its errors. Complex ones leave the axis as a square root.
const REAL: f64 = 1e-9;

/// `A < Re n_eff < B` and `|Im n_eff| < depth`. A depth of 0 asks for the real modes.
pub(super) struct Region {
    pub(super) range: [f64; 2],
    pub(super) depth: f64,
}

pub(super) struct Zero {
    pub(super) trial: Trial,
    /// The search's own error in `n_eff`.
    pub(super) error: f64,
    pub(super) is_real: bool,
}

/// What the variable of a search is.
#[derive(Clone, Copy, PartialEq)]
enum Chart {
    /// `n_eff`, to the right of the cut or under the branch point.
    Decaying,
    /// `n_eff`, to the left of the cut.
    Outgoing,
    /// `ln(n_eff − n_host)`.
    Logarithm,
}

impl Chart {
    /// `√(n_eff − n_host)`, on the side of the cut that this chart covers.
    fn root(self, z: Complex64, host: Complex64) -> Complex64 {
        match self {
            Self::Decaying => (z - host).sqrt(),
            Self::Outgoing => -Complex64::I * (host - z).sqrt(),
            Self::Logarithm => (0.5 * z).exp(),
        }
    }
}

/// The modes of a channel in `region`, by falling `Re n_eff`.
pub(super) fn modes(fibre: &Fibre, channel: Channel, region: &Region) -> Result<Vec<Zero>, Error> {
    // 1. A contour that hugs the real axis would pass close to every bound mode, so it is widened.
    let host = fibre.host_index;
    let [low, high] = region.range;
    let index = high.hypot(region.depth).max(host.norm());
    let step = STEP / (index * (fibre.k * fibre.radius()).powi(2));
    let step = step.min(high - low).min(LONGEST_STEP * host.norm());
    let depth = region.depth.max(0.5 * step);
    if (high - low + depth) / step > MOST_STEPS {
        let message =
            "the range of n_eff is too wide or too deep for a guide of this size; narrow it";
        return Err(Error::invalid(Place::Search, message));
    }
    let whole = Rectangle::new([low, high], [-depth, depth]);
    let slack = 0.02 * step;
    let room =
        Rectangle::new([low - slack.min(0.5 * low), high + slack], [-depth - slack, depth + slack]);

    // 2. Search each tile, and keep what lies in the region.
    let reach = 0.25 * step;
    let square =
        Rectangle::new([host.re - reach, host.re + reach], [host.im - reach, host.im + reach]);
    let mut zeros = Vec::new();
    for (chart, tile) in tiles(&square, host.re) {
        if let (Some(rectangle), Some(room)) = (common(&tile, &whole), common(&tile, &room)) {
            let search = Search::new(rectangle, step).room(room);
            zeros.extend(find(fibre, channel, chart, &room, search)?);
        }
    }
    if common(&square, &whole).is_some() {
        let disc = Rectangle::new([(NEAREST * host.norm()).ln(), (1.5 * reach).ln()], SHEET);
        let bounds = Rectangle::new(
            [host.re - 1.5 * reach, host.re + 1.5 * reach],
            [host.im - 1.5 * reach, host.im + 1.5 * reach],
        );
        if disc.diagonal().re > 0.0 {
            let found =
                find(fibre, channel, Chart::Logarithm, &bounds, Search::new(disc, LOG_STEP))?;
            zeros.extend(
                found.into_iter().filter(|zero| square.clearance(fibre.n_eff(&zero.trial)) > 0.0),
            );
        }
        zeros.extend(at_cut_off(fibre, channel)?);
    }
    zeros.retain(|Zero { trial, is_real, .. }| {
        let is_in_range = fibre.compare(trial, low).is_gt() && fibre.compare(trial, high).is_lt();
        is_in_range && (*is_real || fibre.n_eff(trial).im.abs() < region.depth)
    });
    zeros.sort_by(|a, b| fibre.n_eff(&b.trial).re.total_cmp(&fibre.n_eff(&a.trial).re));
    Ok(zeros)
}

/// The mode that is nearer to the host's index than the contours go, if there is one.
fn at_cut_off(fibre: &Fibre, channel: Channel) -> Result<Option<Zero>, Error> {
    // There n_eff − n_host = W²/(2 n_host k²R²).
    let is_near = |trial: &Trial| {
        let log =
            2.0 * trial.log - (2.0 * fibre.host_index * (fibre.k * fibre.radius()).powi(2)).ln();
        log.re < (NEAREST * fibre.host_index.norm()).ln() && SHEET[0] < log.im && log.im < SHEET[1]
    };
    let zero = |trial| Zero { trial, error: 0.0, is_real: fibre.is_lossless() };
    Ok(cut_off::zero(fibre, channel)?.filter(is_near).map(zero))
}

/// The plane outside `square`, in tiles that no cut crosses.
fn tiles(Rectangle { low, high }: &Rectangle, cut: f64) -> [(Chart, Rectangle); 5] {
    let far = f64::MAX;
    [
        (Chart::Outgoing, Rectangle::new([-far, low.re], [-far, far])),
        (Chart::Decaying, Rectangle::new([high.re, far], [-far, far])),
        (Chart::Decaying, Rectangle::new([low.re, high.re], [-far, low.im])),
        (Chart::Outgoing, Rectangle::new([low.re, cut], [high.im, far])),
        (Chart::Decaying, Rectangle::new([cut, high.re], [high.im, far])),
    ]
}

fn common(a: &Rectangle, b: &Rectangle) -> Option<Rectangle> {
    let re = [a.low.re.max(b.low.re), a.high.re.min(b.high.re)];
    let im = [a.low.im.max(b.low.im), a.high.im.min(b.high.im)];
    (re[0] < re[1] && im[0] < im[1]).then(|| Rectangle::new(re, im))
}

/// The zeros of one search, whose `n_eff` stays within `bounds`.
fn find(
    fibre: &Fibre,
    channel: Channel,
    chart: Chart,
    bounds: &Rectangle,
    search: Search,
) -> Result<Vec<Zero>, Error> {
    // One plan serves all, which keeps the determinant analytic. n_eff² has its extremes at a corner
    // or on the real axis.
    let host = fibre.host_index;
    let Rectangle { low, high } = *bounds;
    let heights = [low.im, 0.0_f64.clamp(low.im, high.im), high.im];
    let extremes =
        heights.into_iter().flat_map(|im| [low.re, high.re].map(|re| Complex64::new(re, im)));
    let radial = fibre.plan(channel, extremes.map(|n_eff| 1.0 - (n_eff / host).powu(2)), false)?;

    let trial = |z: Complex64| fibre.trial(channel.order, chart.root(z, host));
    let evaluate = |points: &[Point]| {
        let trials: Vec<_> = points.iter().map(|point| trial(point.z)).collect();
        determinants(fibre, channel.system, &radial, &trials)
    };
    let found =
        search.zeros(1, evaluate).map_err(|error| match error {
            radscat_zeros::Error::Function(error) => error,
            radscat_zeros::Error::Uncounted { cause, .. } if chart == Chart::Logarithm => channel
                .uncounted(format!("in the logarithm of n_eff less the host's index, {cause}")),
            radscat_zeros::Error::Uncounted { region, cause, .. } => channel
                .uncounted(format!("for n_eff from {} to {}, {cause}", region.low, region.high)),
        })?;

    let is_lossless = fibre.is_lossless();
    let mut zeros = Vec::new();
    for zero in &found[0] {
        let mut root = chart.root(zero.z, host);
        let offset = root * root;
        let error = zero.error * if chart == Chart::Logarithm { offset.norm() } else { 1.0 };
        let is_real =
            is_lossless && offset.re > 0.0 && offset.im.abs() <= REAL * offset.re + 4.0 * error;
        if is_real {
            root = offset.re.sqrt().into();
        }
        let trial = fibre.trial(channel.order, root);
        zeros.extend((0..zero.multiplicity).map(|_| Zero { trial, error, is_real }));
    }
    Ok(zeros)
}

/// The determinant at each trial, scaled so that it is analytic.
fn determinants(
    fibre: &Fibre,
    system: System,
    radial: &Radial,
    trials: &[Trial],
) -> Result<Vec<Value>, Error> {
    let waves: Vec<_> = trials.iter().map(|trial| trial.wave).collect();
    let tracks = radial.outwards(&waves, radial.rim(), Purpose::Determinant)?;
    let mut values = Vec::with_capacity(trials.len());
    for (trial, track) in trials.iter().zip(tracks) {
        let tail = Tail::new(fibre, system, trial)?;
        let determinant = determinant(system, &track.frame, &tail.frame_with(Complex64::ONE, 1.0)?);
        // Each host wave was over H_m, which has zeros. With W^m it has no pole at the cut-off either.
        let m = f64::from(trial.wave.order);
        let mantissa = tail.at_rim.mantissa() * Complex64::cis(m * trial.log.im);
        let exponent = tail.at_rim.exponent() as f64 + m * trial.log.re * std::f64::consts::LOG2_E;
        let mut value = Value::from(determinant * mantissa.powu(system.columns() as u32));
        value.exponent += track.exponent + system.columns() as f64 * exponent;
        values.push(value);
    }
    Ok(values)
}
