//! From modes to values at points, for one frequency or a weighted sum of many.
//!
//! Points are grouped into annuli. One with few points is sampled at their own radii. One with
//! many is sampled on Chebyshev rings, where the frequencies are summed once for all its points.

mod angular;
mod cells;
mod chunk;
mod rings;
mod wave;

pub(crate) use angular::{Angular, sum_modes};
pub(crate) use cells::{Scales, Site};
pub(crate) use rings::Mix;
pub(crate) use wave::{Drive, Wave};

use crate::options::Options;
use cells::Cell;
use chunk::Chunk;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_core::{Equation, Error, Medium, Resolved};
use rayon::slice::ParallelSliceMut;
use std::ops::Range;
use std::sync::OnceLock;

/// The mode values held at once, unless the output is larger.
const BUDGET: usize = 4_000_000;
/// A cell whose rings miss its field is halved at most this often, then sampled point by point.
const HALVINGS: usize = 5;

/// The frequencies of a field, and how they add up to its frames.
pub(crate) trait Spectrum: Sync {
    fn medium(&self) -> &Resolved;
    fn options(&self) -> &Options;
    /// The number of frequencies.
    fn tones(&self) -> usize;
    /// The number of complex values at each point.
    fn frames(&self) -> usize;
    /// The largest `|k|`.
    fn reach(&self) -> f64;
    fn equation(&self, tone: usize) -> Equation<'_>;
    /// One for each frame. Unless it is linear over complex numbers, angular factors must be real.
    fn mix(&self, tone: usize) -> Vec<Mix>;
}

/// Values by frame and point.
pub(crate) struct Frames {
    pub(crate) values: Vec<Complex64>,
    pub(crate) points: usize,
    /// The absolute error.
    pub(crate) error: f64,
}

impl Frames {
    pub(crate) fn new(frames: usize, points: usize) -> Self {
        Self { values: vec![Complex64::ZERO; frames * points], points, error: 0.0 }
    }
}

/// The radial functions of each tone.
pub(crate) type Waves<'a, 'w> = dyn Fn(usize) -> Result<Wave<'w>, Error> + Sync + 'a;

/// One series to sum.
pub(crate) struct Synthesis<'a, 'w> {
    pub(crate) spectrum: &'a dyn Spectrum,
    pub(crate) wave: &'a Waves<'a, 'w>,
    pub(crate) angular: &'a Angular,
    pub(crate) scales: Scales<'a>,
    /// The size of the field, if the points may not show it.
    pub(crate) size: f64,
    /// Gives the residual of the equation for this medium, in place of the field.
    pub(crate) residual: Option<&'a Medium>,
}

impl Synthesis<'_, '_> {
    /// Adds the series to `frames` at the `sites` among `points`.
    pub(crate) fn add_to(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        mut sites: Vec<Site>,
    ) -> Result<(), Error> {
        let _span =
            tracing::info_span!("field", points = sites.len(), modes = self.angular.modes())
                .entered();
        sites.par_sort_unstable_by_key(|site| site.radius.to_bits());
        let mut cells = self.scales.cells(&sites, self.spectrum.options().tolerance);
        let (spreader, mut size) = (OnceLock::new(), self.size);
        for halvings in 0..=HALVINGS + 1 {
            let may_refine = halvings <= HALVINGS && self.residual.is_none();
            cells.iter_mut().for_each(|cell| {
                cell.has_rings = self.residual.is_some() || (may_refine && self.rings_pay(cell))
            });
            let chunks = self.chunks(&mut cells, frames.values.len());
            let work = chunks.len()
                * if self.spectrum.tones() == 1 {
                    self.angular.modes()
                } else {
                    self.spectrum.tones()
                };
            let stage = self.spectrum.options().stage("field", work);
            let mut missed = Vec::new();
            for range in chunks {
                let mut chunk = Chunk::new(self, points, &sites, &cells[range]);
                chunk.accumulate(frames, &stage)?;
                missed.extend(chunk.finish(frames, &spreader, &mut size, may_refine)?);
            }
            cells = missed.iter().flat_map(|cell| cell.halves(&sites)).collect();
        }
        Ok(())
    }

    /// Compares the two ways to sample a cell, in rough nanoseconds.
    fn rings_pay(&self, cell: &Cell) -> bool {
        let (modes, frames, tones) =
            (self.angular.modes() + 16, self.spectrum.frames(), self.spectrum.tones());
        let by_rings = MAX_NODES * modes * (tones * (5 + frames) + 15 * frames)
            + 100 * cell.sites.len() * frames;
        let is_wide = cell.span[1] - cell.span[0] > 1e-9 * cell.span[1];
        is_wide && by_rings < cell.sites.len() * tones * (6 * modes + 2 * frames)
    }

    /// Runs of cells that fit in memory together. A cell too large for that is cut up first.
    fn chunks(&self, cells: &mut Vec<Cell>, output: usize) -> Vec<Range<usize>> {
        let rows = (BUDGET / (self.angular.modes() + 16)).max(MAX_NODES);
        let parts = |cell: Cell| {
            let (Range { start, end }, step) =
                (cell.sites, if cell.has_rings { usize::MAX / 2 } else { rows });
            (start..end)
                .step_by(step)
                .map(move |first| Cell { sites: first..end.min(first + step), ..cell })
        };
        *cells = cells.drain(..).flat_map(parts).collect();
        let room = rows * output.div_ceil(BUDGET).max(1);
        let (mut chunks, mut used): (Vec<Range<usize>>, _) = (Vec::new(), [0; 2]);
        for (index, cell) in cells.iter().enumerate() {
            let needs = if cell.has_rings {
                [MAX_NODES, MAX_NODES * self.spectrum.frames()]
            } else {
                [cell.sites.len(), 0]
            };
            used = [used[0] + needs[0], used[1] + needs[1]];
            match chunks.last_mut() {
                Some(chunk) if used[0] <= rows && used[1] <= room => chunk.end += 1,
                _ => {
                    chunks.push(index..index + 1);
                    used = needs;
                }
            }
        }
        chunks
    }
}
