//! Follows `ln f` along straight segments, in panels of five equally spaced samples.

use crate::sampler::{Evaluate, Point, sample};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The most that the phase may turn between two samples. At π its direction is unknown.
const MAX_TURN: f64 = 2.0;
/// The largest second difference of `ln f`. Two zeros between the inner samples turn the phase by
/// 2π, which does not show, but they make a second difference of at least `2 ln 3`.
const MAX_BEND: f64 = 0.7;
/// A probe lies this share of a spacing inside each end, and gives the slope there. That exposes two
/// zeros between the outer samples, and a function that makes up to 30 whole turns between samples.
const PROBE_OFFSET: f64 = 0.03;
/// How far a probe's slope may be from its spacing's. Either fault moves it by more than 3.
const MAX_SLOPE_ERROR: f64 = 1.0;
/// The shortest panel, relative to `|z|`. A probe is then still an ulp or two from its sample.
const SHORTEST: f64 = 256.0 * f64::EPSILON;
/// The panels of a segment that are tried in one round after the first, the shortest first. In noise
/// every panel fails, so this finds it out without doubling them all.
const PER_ROUND: usize = 16;
/// Boole's rule for the mean of five equally spaced samples.
const BOOLE: [f64; 5] = [7.0 / 90.0, 32.0 / 90.0, 12.0 / 90.0, 32.0 / 90.0, 7.0 / 90.0];

/// A segment along which one function is to be followed.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) function: usize,
    pub(crate) ends: [Complex64; 2],
    /// How often a first panel may be halved. A zero on the segment would never end that.
    pub(crate) halvings: usize,
}

/// A stretch on which `ln f` is smooth.
#[derive(Clone, Copy)]
pub(crate) struct Panel {
    pub(crate) ends: [Complex64; 2],
    /// `∫ d ln f`.
    pub(crate) change: Complex64,
    /// `∫ (z − ends[0]) d ln f`.
    pub(crate) moment: Complex64,
}

/// A segment's panels in the direction of its axis, or the point at which it was given up.
pub(crate) type Path = Result<Vec<Panel>, Complex64>;

/// A panel that has yet to pass.
#[derive(Clone, Copy)]
struct Draft {
    segment: usize,
    ends: [Complex64; 2],
    /// How many more times it may be halved.
    halvings: usize,
    /// `ln f` at the five samples and at the two probes.
    logs: [Complex64; 7],
}

const ALL_SAMPLES: &[usize] = &[0, 1, 2, 3, 4, 5, 6];
/// Those that a half does not inherit.
const NEW_SAMPLES: &[usize] = &[1, 3, 5, 6];

impl Draft {
    fn points(&self) -> [Complex64; 7] {
        let [start, end] = self.ends;
        let middle = 0.5 * (start + end);
        let offset = 0.25 * PROBE_OFFSET * (end - start);
        [
            start,
            0.5 * (start + middle),
            middle,
            0.5 * (middle + end),
            end,
            start + offset,
            end - offset,
        ]
    }

    fn halves(&self) -> [Self; 2] {
        let points = self.points();
        [0, 2].map(|first| {
            let mut logs = [Complex64::ZERO; 7];
            for i in 0..3 {
                logs[2 * i] = self.logs[first + i];
            }
            let ends = [points[first], points[first + 2]];
            Self { segment: self.segment, ends, halvings: self.halvings.saturating_sub(1), logs }
        })
    }

    /// `ln f` at the sample `to` less that at `from`, with the smallest turn.
    fn difference(&self, from: usize, to: usize) -> Complex64 {
        let difference = self.logs[to] - self.logs[from];
        Complex64::new(difference.re, difference.im - TAU * (difference.im / TAU).round())
    }

    /// The panel, if the samples leave no doubt of the phase. NaN and infinity fail every test.
    fn accepted(&self) -> Option<Panel> {
        let steps = [0, 1, 2, 3].map(|i| self.difference(i, i + 1));
        let is_slow = steps.iter().all(|step| step.im.abs() <= MAX_TURN);
        let is_straight =
            steps.windows(2).all(|pair| (pair[1] - pair[0]).norm_sqr() <= MAX_BEND * MAX_BEND);
        let agrees = |probed: Complex64, step: Complex64| {
            (probed / PROBE_OFFSET - step).norm_sqr() <= MAX_SLOPE_ERROR * MAX_SLOPE_ERROR
        };
        let is_probed =
            agrees(self.difference(0, 5), steps[0]) && agrees(self.difference(6, 4), steps[3]);
        if !(is_slow && is_straight && is_probed) {
            return None;
        }
        let mut change = Complex64::ZERO;
        let mut mean = Complex64::ZERO;
        for (step, weight) in steps.iter().zip(&BOOLE[1..]) {
            change += step;
            mean += weight * change;
        }
        // By parts.
        let moment = (self.ends[1] - self.ends[0]) * (change - mean);
        Some(Panel { ends: self.ends, change, moment })
    }

    fn is_shortest(&self) -> bool {
        self.halvings == 0
            || (self.ends[1] - self.ends[0]).l1_norm() <= SHORTEST * self.ends[0].l1_norm()
    }
}

/// Halves a segment until its samples are at most `step` apart.
fn first_drafts(index: usize, segment: &Segment, step: f64) -> Vec<Draft> {
    let Segment { ends, halvings, .. } = *segment;
    let mut drafts = vec![Draft { segment: index, ends, halvings, logs: [Complex64::ZERO; 7] }];
    let length = (ends[1] - ends[0]).l1_norm();
    while length > 4.0 * step * drafts.len() as f64 {
        drafts = drafts.iter().flat_map(Draft::halves).collect();
    }
    drafts.iter_mut().for_each(|draft| draft.halvings = halvings);
    drafts
}

/// Follows all the `segments` in step, with samples at most `step` apart.
pub(crate) fn follow<E>(
    evaluate: &mut Evaluate<E>,
    segments: &[Segment],
    step: f64,
) -> Result<Vec<Path>, E> {
    let mut paths: Vec<Path> = vec![Ok(Vec::new()); segments.len()];
    let mut waiting = vec![Vec::new(); segments.len()];
    let first = |(index, segment)| first_drafts(index, segment, step);
    let mut drafts: Vec<_> = segments.iter().enumerate().flat_map(first).collect();
    let mut wanted = ALL_SAMPLES;
    while !drafts.is_empty() {
        fill(evaluate, segments, &mut drafts, wanted)?;
        for draft in drafts.drain(..) {
            match (draft.accepted(), &mut paths[draft.segment]) {
                (_, Err(_)) => {}
                (Some(panel), Ok(panels)) => panels.push(panel),
                (None, path) if draft.is_shortest() => *path = Err(draft.points()[2]),
                (None, _) => waiting[draft.segment].extend(draft.halves()),
            }
        }
        for (waiting, _) in waiting.iter_mut().zip(&paths).filter(|(_, path)| path.is_ok()) {
            drafts.extend(waiting.drain(waiting.len().saturating_sub(PER_ROUND)..));
        }
        wanted = NEW_SAMPLES;
    }
    for panels in paths.iter_mut().flatten() {
        panels.sort_by(|a, b| {
            let gap = a.ends[0] - b.ends[0];
            (gap.re + gap.im).total_cmp(&0.0)
        });
    }
    Ok(paths)
}

/// Takes the samples `wanted` of every draft.
fn fill<E>(
    evaluate: &mut Evaluate<E>,
    segments: &[Segment],
    drafts: &mut [Draft],
    wanted: &[usize],
) -> Result<(), E> {
    let mut points = Vec::with_capacity(drafts.len() * wanted.len());
    for draft in drafts.iter() {
        let function = segments[draft.segment].function;
        let own = draft.points();
        points.extend(wanted.iter().map(|&i| Point { function, z: own[i] }));
    }
    let values = sample(evaluate, &points)?;
    for (draft, values) in drafts.iter_mut().zip(values.chunks(wanted.len())) {
        for (&i, value) in wanted.iter().zip(values) {
            draft.logs[i] = value.ln();
        }
    }
    Ok(())
}
