//! Evaluates a run of cells that fit in memory together.

use super::angular::{Spreader, sum_modes};
use super::cells::{Cell, Site};
use super::rings::{Interpolate, Mix, Rings};
use super::wave::{Radial, Wave};
use super::{Angular, BUDGET, Frames, Synthesis};
use crate::angle::Angle;
use crate::monitor::{Stage, in_parallel};
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_core::Error;
use radscat_simd::{Kernel, Lanes, Level};
use std::sync::OnceLock;

/// Cells that are interpolated between two reports of progress.
const BATCH: usize = 16;
/// A tail of the last two coefficients overstates the error of interpolation by about this.
const TAIL_OVER_ERROR: f64 = 32.0;

/// A site that is sampled at its own radius.
struct Direct {
    row: usize,
    index: usize,
    angle: Angle,
}

pub(super) struct Chunk<'a, 'w> {
    synthesis: &'a Synthesis<'a, 'w>,
    points: &'a [[f64; 2]],
    sites: &'a [Site],
    radii: Vec<f64>,
    direct: Vec<Direct>,
    /// The cells with rings. Those in the medium have their first row; the rest are sampled as they
    /// are summed, which keeps them in cache.
    ringed: Vec<(&'a Cell, Option<usize>, Rings)>,
    error_squared: f64,
}

/// One frequency at the chunk's radii.
struct Tone<'w> {
    wave: Wave<'w>,
    blocks: Vec<Radial>,
    mixes: Vec<Mix>,
    at_direct: Vec<Complex64>,
    error: f64,
}

impl<'a, 'w> Chunk<'a, 'w> {
    pub(super) fn new(
        synthesis: &'a Synthesis<'a, 'w>,
        points: &'a [[f64; 2]],
        sites: &'a [Site],
        cells: &'a [Cell],
    ) -> Self {
        let (mut radii, mut direct, mut ringed) = (Vec::new(), Vec::new(), Vec::new());
        for cell in cells {
            if cell.has_rings {
                let rings =
                    Rings::new(cell, synthesis.angular.modes(), synthesis.spectrum.frames());
                let is_inside =
                    synthesis.scales.medium.is_some_and(|medium| cell.span[0] < medium.radius());
                ringed.push((cell, is_inside.then_some(radii.len()), rings));
                // One ring outside is enough to show the size of the error there.
                radii.extend(&cell.rings()[..if is_inside { MAX_NODES } else { 1 }]);
                continue;
            }
            for &Site { radius, index } in &sites[cell.sites.clone()] {
                if radii.last() != Some(&radius) {
                    radii.push(radius);
                }
                direct.push(Direct {
                    row: radii.len() - 1,
                    index,
                    angle: Angle::of(points[index]),
                });
            }
        }
        Self { synthesis, points, sites, radii, direct, ringed, error_squared: 0.0 }
    }

    /// Adds every tone to the rings, and to `frames` at the direct sites.
    pub(super) fn accumulate(&mut self, frames: &mut Frames, stage: &Stage) -> Result<(), Error> {
        let tones = self.synthesis.spectrum.tones();
        let fitting = 2 * BUDGET / (self.radii.len() * self.synthesis.angular.modes());
        let batch = (6 * rayon::current_num_threads()).min(fitting.max(2));
        for first in (0..tones).step_by(batch) {
            let solved =
                in_parallel(first..tones.min(first + batch), |tone| self.solve(tone, stage))?;
            in_parallel(self.ringed.iter_mut(), |(_, row, rings)| {
                Level::best().run(AddTones { rings, row: *row, tones: &solved })
            })?;
            for (frame, values) in frames.values.chunks_exact_mut(frames.points).enumerate() {
                for Tone { mixes, at_direct, .. } in &solved {
                    let [of_re, of_im] = mixes[frame];
                    for (site, value) in self.direct.iter().zip(at_direct) {
                        values[site.index] += of_re * value.re + of_im * value.im;
                    }
                }
            }
            self.error_squared =
                solved.iter().fold(self.error_squared, |sum, tone| sum + tone.error * tone.error);
        }
        Ok(())
    }

    fn solve(&self, tone: usize, stage: &Stage) -> Result<Tone<'w>, Error> {
        let Synthesis { spectrum, wave, angular, .. } = self.synthesis;
        let is_alone = spectrum.tones() == 1;
        let wave = wave(tone)?;
        let blocks = wave.sample(&self.radii, is_alone.then_some(stage))?;
        stage.advance(usize::from(!is_alone))?;
        let sums = in_parallel(self.direct.chunks(256), |sites| {
            Ok(Level::best().run(SumDirect { angular, blocks: &blocks, sites }))
        })?;
        let mixes = spectrum.mix(tone);
        let gain = mixes.iter().map(|[a, b]| a.l1_norm().max(b.l1_norm())).fold(0.0, f64::max);
        let error = gain * blocks.iter().map(|block| self.error_squared(block)).sum::<f64>().sqrt();
        Ok(Tone { wave, blocks, mixes, at_direct: sums.concat(), error })
    }

    /// The modes' errors, each relative to its largest value on a spread of the radii.
    fn error_squared(&self, block: &Radial) -> f64 {
        let mut peaks = vec![0.0f64; block.orders.len()];
        for row in (0..self.radii.len()).step_by(self.radii.len().div_ceil(64)) {
            let [re, im] = block.row(row);
            peaks
                .iter_mut()
                .zip(re.iter().zip(im))
                .for_each(|(peak, (re, im))| *peak = peak.max(re * re + im * im));
        }
        let modes = block.orders.clone().zip(peaks).zip(&block.doubts);
        modes
            .map(|((order, peak), doubt)| {
                doubt * doubt * peak * self.synthesis.angular.power(order)
            })
            .sum()
    }

    /// Interpolates the rings into `frames`, and gives the cells whose rings miss their field.
    /// `size` is the largest field seen so far.
    pub(super) fn finish(
        mut self,
        frames: &mut Frames,
        spreader: &OnceLock<Spreader>,
        size: &mut f64,
        may_refine: bool,
    ) -> Result<Vec<Cell>, Error> {
        let Synthesis { spectrum, angular, residual, .. } = self.synthesis;
        let tails =
            in_parallel(self.ringed.iter(), |(.., rings)| Ok(rings.size_and_tail(angular)))?;
        *size = tails.iter().fold(*size, |size, tail| size.max(tail[0]));
        let (error, mut missed, mut kept) = (self.error_squared.sqrt(), Vec::new(), Vec::new());
        frames.error = frames.error.max(error);
        for ((cell, _, mut rings), [_, tail]) in self.ringed.drain(..).zip(tails) {
            let rounding = f64::EPSILON * (8.0 + spectrum.reach() * cell.span[1]) * *size + error;
            if may_refine
                && tail
                    > (0.5 * TAIL_OVER_ERROR * spectrum.options().tolerance * *size).max(rounding)
            {
                missed.push(cell.clone());
                continue;
            }
            frames.error = frames.error.max(error + tail / TAIL_OVER_ERROR);
            if let Some(medium) = residual {
                let materials: Vec<_> =
                    medium.sample(rings.radii())?.into_iter().flatten().collect();
                rings.apply_equation(spectrum.equation(0).wavenumber(), &materials);
            }
            kept.push((cell, rings));
        }
        let stage = spectrum.options().stage("rings", kept.len());
        for batch in kept.chunks(BATCH) {
            stage.advance(batch.len())?;
            let spreader = spreader.get_or_init(|| Spreader::new(angular));
            for (indices, values) in in_parallel(batch.iter(), |(cell, rings)| {
                Ok(self.interpolate(cell, rings, spreader))
            })? {
                for (frame, values) in frames
                    .values
                    .chunks_exact_mut(frames.points)
                    .zip(values.chunks_exact(indices.len()))
                {
                    indices.iter().zip(values).for_each(|(&index, value)| frame[index] += value);
                }
            }
        }
        Ok(missed)
    }

    fn interpolate(
        &self,
        cell: &Cell,
        rings: &Rings,
        spreader: &Spreader,
    ) -> (Vec<usize>, Vec<Complex64>) {
        // In the caller's order, neighbours tend to share their angles' cache lines.
        let mut sites = self.sites[cell.sites.clone()].to_vec();
        sites.sort_unstable_by_key(|site| site.index);
        let angular = self.synthesis.angular;
        let angle = |index: usize| {
            if angular.modes() > 1 { Angle::of(self.points[index]) } else { Angle::ZERO }
        };
        let places: Vec<_> = sites.iter().map(|site| (site.radius, angle(site.index))).collect();
        let values = Level::best().run(Interpolate { rings, angular, spreader, places: &places });
        (sites.iter().map(|site| site.index).collect(), values)
    }
}

struct AddTones<'a> {
    rings: &'a mut Rings,
    row: Option<usize>,
    tones: &'a [Tone<'a>],
}

impl Kernel for AddTones<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        for Tone { wave, blocks, mixes, .. } in self.tones {
            for block in blocks {
                if let Some(row) = self.row {
                    self.rings.add(zero, block.orders.start, |ring| block.row(row + ring), mixes);
                } else {
                    let samples = wave.extend(block, self.rings.radii())?;
                    self.rings.add(zero, block.orders.start, |ring| samples.values(ring), mixes);
                }
            }
        }
        Ok(())
    }
}

struct SumDirect<'a> {
    angular: &'a Angular,
    blocks: &'a [Radial],
    sites: &'a [Direct],
}

impl Kernel for SumDirect<'_> {
    type Output = Vec<Complex64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let (mut sums, mut factors) = (vec![Complex64::ZERO; self.sites.len()], Vec::new());
        for block in self.blocks.iter().rev() {
            for (sum, site) in sums.iter_mut().zip(self.sites) {
                self.angular.at(zero, site.angle, block.orders.clone(), &mut factors);
                *sum += sum_modes(zero, &factors, block.row(site.row));
            }
        }
        sums
    }
}
