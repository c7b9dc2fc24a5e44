//! The bound modes of a lossless dielectric, counted by their Prüfer angles.
//!
//! The solutions from the centre and those from the host meet at the bottom of the well, at one angle
//! for each polarization. There is a mode wherever such an angle is a multiple of π. The angles are
//! continued along the radius, so two values of `n_eff` tell how many modes lie between them, however
//! close together. This is Sturm's count of nodes, and for two polarizations Maslov's index.

use super::bracket::Bracket;
use super::contour::{self, Region};
use super::fibre::{Channel, Fibre, Trial};
use super::tail::rim_frame;
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Purpose, Radial, System, Track};
use std::f64::consts::PI;

/// The coordinate that stands for the cut-off. The angles there are their limits, to rounding.
const CUT_OFF: f64 = 1e-17;
/// The rounding of an angle, in ulp of the larger of itself and π.
const ANGLE_ULPS: f64 = 8.0;

/// The coordinate of the search: `W` itself from 1 up, and `1/(1 − ln W)` below. The lowest orders
/// leave their cut-off exponentially slowly, and their angles are smooth only in this.
fn coordinate(w: f64) -> f64 {
    if w >= 1.0 { w } else { (1.0 - w.ln()).recip().max(CUT_OFF) }
}

/// The angles at one coordinate, over π. A system of one polarization has only the first.
#[derive(Clone, Copy)]
struct Sample {
    place: f64,
    turns: [f64; 2],
}

struct Counter<'a> {
    fibre: &'a Fibre,
    channel: Channel,
    radial: Radial<'a>,
    /// Where the two marches meet.
    edge: usize,
}

/// The modes above the index `lowest`, by falling `n_eff`.
pub(super) fn modes(fibre: &Fibre, channel: Channel, lowest: f64) -> Result<Vec<Trial>, Error> {
    // 1. Count between the ends. The top is a little above every index, and so clear of any mode.
    let highest = fibre.size().re * fibre.guide.highest_contrast().sqrt();
    let bottom = decay_at(fibre, lowest);
    if bottom >= highest {
        return Ok(Vec::new());
    }
    let top = highest.hypot(1.0);
    let ends = [bottom, top].map(|w| Complex64::from(-(w / fibre.size().re).powi(2)));
    let radial = fibre.plan(channel, ends.into_iter(), false)?;
    let counter = Counter { fibre, channel, edge: radial.deepest_edge(channel.order), radial };
    let mut samples = counter.sample(&[coordinate(bottom), coordinate(top)])?;
    if bottom == 0.0 {
        counter.check_cut_off(&samples[0])?;
    }
    let count = counter.brackets(&samples).len();

    // 2. A backward mode counts as −1, and so could hide another. Where there may be one, the argument
    // principle finds them all, and a sample goes between each two.
    let doubtful = fibre.forward_above(channel);
    let mut places = Vec::new();
    let mut least = count;
    if doubtful > lowest {
        let region = Region { range: [lowest, doubtful], depth: 0.0 };
        let zeros = contour::modes(fibre, channel, &region)?;
        let decays: Vec<_> = zeros.iter().map(|zero| zero.trial.argument.im).collect();
        places.extend(decays.windows(2).map(|pair| coordinate(0.5 * (pair[0] + pair[1]))));
        places.push(coordinate(decay_at(fibre, doubtful)));
        least = zeros.len();
    }
    let last_doubtful = places.last().copied();

    // 3. Sample evenly in the radial wavenumber, in which a step's modes are evenly spaced.
    let steps = count.div_ceil(channel.system.columns()) + 1;
    let squared_decay =
        |i: usize| top * top - (top * top - bottom * bottom) * (i as f64 / steps as f64).powi(2);
    places.extend((1..steps).map(|i| coordinate(squared_decay(i).sqrt())));
    samples.extend(counter.sample(&places)?);
    samples.sort_by(|a, b| a.place.total_cmp(&b.place));
    let brackets = counter.brackets(&samples);
    let is_consistent = match last_doubtful {
        Some(last) => {
            brackets.iter().filter(|(_, _, bracket)| bracket.low() < last).count() >= least
        }
        None => brackets.len() == count,
    };
    if !is_consistent {
        return Err(channel.uncounted("two counts of them disagree"));
    }

    // 4. Close all the brackets together.
    let mut places = counter.close(brackets)?;
    places.sort_by(|a, b| b.total_cmp(a));
    Ok(places.into_iter().map(|place| counter.trial(place)).collect())
}

/// `W` at an index no less than the host's.
fn decay_at(fibre: &Fibre, n_eff: f64) -> f64 {
    let host = fibre.host_index.re;
    fibre.k * fibre.radius() * ((n_eff - host) * (n_eff + host)).sqrt()
}

/// Which angle, the multiple of π that it passes, and where.
type Crossing = (usize, f64, Bracket);

impl Counter<'_> {
    fn trial(&self, place: f64) -> Trial {
        let log = if place >= 1.0 { place.ln() } else { 1.0 - place.recip() };
        let w = if place >= 1.0 { place } else { log.exp() };
        self.fibre.bound_trial(self.channel.order, w, log)
    }

    fn sample(&self, places: &[f64]) -> Result<Vec<Sample>, Error> {
        if places.is_empty() {
            return Ok(Vec::new());
        }
        let trials: Vec<_> = places.iter().map(|&place| self.trial(place)).collect();
        let waves: Vec<_> = trials.iter().map(|trial| trial.wave).collect();
        let frames = trials.iter().map(|trial| rim_frame(self.fibre, self.channel.system, trial));
        let frames = frames.collect::<Result<Vec<_>, _>>()?;
        let inner = self.radial.outwards(&waves, self.edge, Purpose::Count)?;
        let outer = self.radial.inwards(&waves, frames.into_iter(), self.edge, Purpose::Count)?;
        let sample = |(at, &place): (usize, &f64)| {
            let sum = inner[at].angle - outer[at].angle;
            let angles = match self.channel.system {
                System::Hybrid => {
                    let half_gap = half_gap(&inner[at], &outer[at], sum);
                    [0.5 * sum - half_gap, 0.5 * sum + half_gap]
                }
                _ => [sum; 2],
            };
            Sample { place, turns: angles.map(|angle| angle / PI) }
        };
        Ok(places.iter().enumerate().map(sample).collect())
    }

    fn check_cut_off(&self, sample: &Sample) -> Result<(), Error> {
        let is_whole = |turns: &f64| {
            (turns - turns.round()).abs() <= ANGLE_ULPS * f64::EPSILON * turns.abs().max(1.0)
        };
        if sample.turns.iter().any(is_whole) {
            let cause = "one is at its cut-off, to rounding; change the wavelength a little, or \
                         give a range that starts above the host's index";
            return Err(self.channel.uncounted(cause));
        }
        Ok(())
    }

    /// Every multiple of π that an angle passes between two neighbouring samples.
    fn brackets(&self, samples: &[Sample]) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        for pair in samples.windows(2) {
            for angle in 0..self.channel.system.columns() {
                let [first, second] = [pair[0], pair[1]].map(|at| at.turns[angle].floor() as i64);
                for level in (first.min(second) + 1..=first.max(second)).map(|level| level as f64) {
                    let ends = [pair[0], pair[1]].map(|at| (at.place, at.turns[angle] - level));
                    crossings.push((angle, level, Bracket::new(ends)));
                }
            }
        }
        crossings
    }

    fn close(&self, mut open: Vec<Crossing>) -> Result<Vec<f64>, Error> {
        let mut roots = Vec::new();
        while !open.is_empty() {
            let places: Vec<_> = open.iter().map(|(_, _, bracket)| bracket.next()).collect();
            let mut samples = self.sample(&places)?.into_iter();
            open.retain_mut(|(angle, level, bracket)| {
                let root =
                    samples.next().and_then(|sample| bracket.narrow(sample.turns[*angle] - *level));
                roots.extend(root);
                root.is_none()
            });
        }
        Ok(roots)
    }
}

/// Half the difference of the two angles between orthonormal frames, whose `sum` is known.
///
/// Their overlaps plus `i` times their Wronskians form a unitary matrix. But for rotations of the
/// frames it is diagonal, with these angles as its phases.
fn half_gap(inner: &Track, outer: &Track, sum: f64) -> f64 {
    let back = Complex64::cis(-0.5 * sum);
    let mut squares = [0.0; 2];
    for from_host in outer.frame {
        for from_centre in inner.frame {
            let overlap = inner.balance.product(from_host, from_centre).re;
            let entry = back * Complex64::new(overlap, from_host.wronskian(from_centre).re);
            squares = [squares[0] + entry.re * entry.re, squares[1] + entry.im * entry.im];
        }
    }
    squares[1].sqrt().atan2(squares[0].sqrt())
}
