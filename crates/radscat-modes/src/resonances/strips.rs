//! Finds the zeros of the Jost function, a strip of the rectangle and a block of modes at a time.

use super::channel::Channel;
use super::search_box::{refuse, shown};
use super::survey::{SAME_ZERO, Survey};
use crate::monitor::{Stage, in_parallel};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_zeros::{Cause, Point, Rectangle, Search, Value, Zero};
use std::ops::Range;

/// The radians that the phase may turn between the first samples, away from zeros.
pub(super) const TURN_PER_STEP: f64 = 1.5;
/// The steps across a strip, and the modes in a block. Their samples take a few megabytes.
const STRIP_STEPS: f64 = 128.0;
const BLOCK: u32 = 64;
/// Strips reach this share of a step into their neighbours, so that no zero falls between two.
const OVERLAP: f64 = 0.01;
/// The limits on the steps up a strip, and on the steps along the rectangle times the modes.
const MOST_STEPS_UP: f64 = 2e4;
const MOST_SAMPLES: f64 = 1e8;
/// Modes at one wavenumber share a solve if they are this close: a solve costs about so many modes.
const LARGEST_GAP: usize = 24;
/// The wavenumbers that a thread takes at once.
const PER_THREAD: usize = 32;
/// The secant method stops at a step this small, relative to `|k|`. What is left is rounding.
const LAST_STEP: f64 = 1e-13;

/// What is searched.
pub(super) struct Strips<'a> {
    channel: &'a Channel,
    survey: &'a Survey,
    /// Inside the survey's rectangle, which is the room for moving a contour off a zero.
    contour: Rectangle,
    step: f64,
}

/// A block of modes, with what their Jost functions need.
struct Block {
    first: u32,
    starts: Vec<f64>,
    /// For each of the survey's zeros of a density, the order of each mode's pole there.
    poles: Vec<Vec<i32>>,
}

impl<'a> Strips<'a> {
    pub(super) fn new(channel: &'a Channel, survey: &'a Survey, contour: Rectangle) -> Self {
        Self { channel, survey, contour, step: TURN_PER_STEP / survey.optical_length() }
    }

    /// The zeros inside the contour of each of the `modes`, by rising real part.
    pub(super) fn zeros(&self, modes: Range<u32>) -> Result<Vec<Vec<Zero>>, Error> {
        let steps = self.contour.diagonal() / self.step;
        if steps.im > MOST_STEPS_UP || (1.0 + steps.l1_norm()) * modes.len() as f64 > MOST_SAMPLES {
            return refuse(format!(
                "the box spans {:.1e} by {:.1e} radians of the body's optical size, in {} orders, \
                 which is past the limit; narrow it, or give fewer orders. Are k and the radii in \
                 the same unit?",
                TURN_PER_STEP * steps.re,
                TURN_PER_STEP * steps.im,
                modes.len()
            ));
        }
        let strips = (steps.re / STRIP_STEPS).ceil().max(1.0) as usize;
        let edges: Vec<_> = (0..=strips).map(|at| self.edge(at, strips)).collect();
        let firsts: Vec<_> = modes.clone().step_by(BLOCK as usize).collect();

        let stage = self.channel.options.stage("counting", firsts.len() * strips);
        let found = in_parallel(0..firsts.len() * strips, |job| {
            let first = firsts[job / strips];
            let block = self.block(first..modes.end.min(first + BLOCK))?;
            let zeros =
                self.search(&block, [edges[job % strips], edges[job % strips + 1]], &stage)?;
            stage.advance(1).map(|()| zeros)
        })?;

        let mut zeros = Vec::with_capacity(modes.len());
        for block in found.chunks(strips) {
            for at in 0..block[0].len() {
                let mut joined = block[0][at].clone();
                for (strip, &edge) in block.iter().zip(&edges).skip(1) {
                    join(&mut joined, &strip[at], edge, OVERLAP * self.step);
                }
                zeros.push(joined);
            }
        }
        Ok(zeros)
    }

    fn edge(&self, at: usize, strips: usize) -> f64 {
        let share = at as f64 / strips as f64;
        (1.0 - share) * self.contour.low.re + share * self.contour.high.re
    }

    fn block(&self, modes: Range<u32>) -> Result<Block, Error> {
        let Self { channel, survey, .. } = *self;
        let first = modes.start;
        let starts: Vec<_> = modes.map(|mode| survey.start(channel, mode)).collect();

        // How often 1/density enters depends on the mode and on the neighbouring layers. So the
        // pole's order is read from the growth towards it.
        let orders_of_pole = |&zero: &Complex64| {
            let inwards = (survey.rectangle.centre().re - zero.re).signum();
            let offset = 100.0 * SAME_ZERO * zero.norm() * inwards;
            let jost = |k| channel.at(k, |equation| equation.jost(first, &starts));
            let pairs = jost(zero + offset)?.into_iter().zip(jost(zero + 2.0 * offset)?);
            let growth = pairs.map(|(near, far)| value(near).over(value(far)).norm());
            Ok(growth.map(|growth| growth.log2().round().max(0.0) as i32).collect())
        };
        let poles =
            survey.density_zeros.iter().map(orders_of_pole).collect::<Result<_, Error>>()?;
        Ok(Block { first, starts, poles })
    }

    fn search(
        &self,
        block: &Block,
        [left, right]: [f64; 2],
        stage: &Stage,
    ) -> Result<Vec<Vec<Zero>>, Error> {
        let Rectangle { low, high } = self.contour;
        let overlap = OVERLAP * self.step;
        let across = [(left - overlap).max(low.re), (right + overlap).min(high.re)];
        let search = Search::new(Rectangle::new(across, [low.im, high.im]), self.step);
        let evaluate = |points: &[Point]| {
            let runs: Vec<_> = points.chunk_by(|a, b| a.z == b.z).collect();
            tracing::trace!(values = points.len(), wavenumbers = runs.len());
            let values = in_parallel(runs.chunks(PER_THREAD), |runs| {
                let mut values = Vec::new();
                runs.iter().try_for_each(|run| self.evaluate(block, run, &mut values))?;
                // This lets the monitor cancel.
                stage.advance(0).map(|()| values)
            })?;
            Ok(values.concat())
        };
        let zeros = search
            .room(self.survey.rectangle)
            .tolerance(LAST_STEP)
            .zeros(block.starts.len(), evaluate);
        zeros.map_err(|error| match error {
            radscat_zeros::Error::Function(error) => error,
            radscat_zeros::Error::Uncounted { function, region, cause } => {
                self.uncounted(block.first + function as u32, region, cause)
            }
        })
    }

    /// Appends the Jost functions at `points`, which have one wavenumber and ascending modes.
    fn evaluate(
        &self,
        block: &Block,
        points: &[Point],
        values: &mut Vec<Value>,
    ) -> Result<(), Error> {
        let k = points[0].z;
        self.channel.at(k, |equation| {
            for run in points.chunk_by(|a, b| b.function - a.function <= LARGEST_GAP) {
                let lowest = run[0].function;
                let starts = &block.starts[lowest..=run[run.len() - 1].function];
                let jost = equation.jost(block.first + lowest as u32, starts)?;
                for point in run {
                    let mut value = value(jost[point.function - lowest]);
                    for (zero, orders) in self.survey.density_zeros.iter().zip(&block.poles) {
                        value.mantissa *= (k / zero - 1.0).powi(orders[point.function]);
                    }
                    values.push(value);
                }
            }
            Ok(())
        })
    }

    fn uncounted(&self, mode: u32, region: Rectangle, cause: Cause) -> Error {
        let why = match cause {
            Cause::Contour(k) => format!(
                "near k = {}, T jumps, is lost in rounding, or has a pole on an edge that cannot be \
                 moved. A smooth or weak medium loses its digits far below the axis, so try a \
                 smaller depth",
                shown(k)
            ),
            Cause::Pole => "the medium is not analytic in k there".into(),
            Cause::Inseparable(count) => {
                format!("the count is {count}, but T jumps there or is lost in rounding")
            }
        };
        let Rectangle { low, high } = region;
        Error::uncounted(format!(
            "the resonances of {} with Re k from {} to {} and Im k from {} to {}: {why}",
            self.channel.name(mode),
            shown(low.re.into()),
            shown(high.re.into()),
            shown(low.im.into()),
            shown(high.im.into()),
        ))
    }
}

fn value(number: radscat_special::Scaled) -> Value {
    Value { mantissa: number.mantissa(), exponent: number.exponent() as f64 }
}

/// Adds the next strip's zeros. Both strips have those within `overlap` of `edge`, each with its
/// own rounding, so they are parted in the widest gap there.
fn join(zeros: &mut Vec<Zero>, next: &[Zero], edge: f64, overlap: f64) {
    let shared = zeros.partition_point(|zero| zero.z.re < edge - overlap);
    let mut marks = vec![edge - overlap, edge + overlap];
    let places = zeros[shared..].iter().chain(next).map(|zero| zero.z.re);
    marks.extend(places.filter(|re| (re - edge).abs() < overlap));
    marks.sort_by(f64::total_cmp);
    let widest = marks.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let parting = widest.map_or(edge, |gap| gap[0].midpoint(gap[1]));
    zeros.truncate(zeros.partition_point(|zero| zero.z.re < parting));
    zeros.extend(next.iter().filter(|zero| zero.z.re >= parting));
}
