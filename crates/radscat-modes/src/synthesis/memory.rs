//! Divides annuli into batches that fit in memory. Each batch solves the modes again.
//!
//! With a zone of receivers, these limits keep the memory beside the output under about 250 MB.
//! One frame on one annulus cannot be divided, so it passes them from about 100,000 modes on.

use super::annuli::Annulus;
use super::series::Series;
use num_complex::Complex64;
use radscat_cheb::MAX_NODES;
use radscat_simd::MAX_LANES;
use std::ops::Range;

/// For the sums over frequencies that a batch holds, on its rings and at its other receivers.
const SUM_BYTES: usize = 80_000_000;
/// For the samples of the radial functions, of all the frequencies that are solved at once.
const SAMPLE_BYTES: usize = 96_000_000;
/// For the grids of angles, of all the threads. The samples are gone by then.
pub(super) const GRID_BYTES: usize = 128_000_000;
/// One mode at one radius: its two parts and its exponent.
const BYTES_PER_SAMPLE: usize = 3 * size_of::<f64>();
/// The index, angle, row and radius of a receiver that is sampled at its own radius.
const BYTES_PER_RECEIVER: usize = 40;
/// Frequencies for each thread between two sums, so that threads seldom wait for the slowest.
const FREQUENCIES_PER_THREAD: usize = 6;

impl Series<'_, '_> {
    /// The modes, and two vectors more for the padding and the fixed cost of each radius.
    pub(super) fn padded_modes(&self) -> usize {
        self.angular.modes() + 2 * MAX_LANES
    }

    /// Runs of `annuli` that fit in memory together. One too large for that is cut up first.
    pub(super) fn batches(&self, annuli: Vec<Annulus>) -> Vec<Vec<Annulus>> {
        let mut batches: Vec<Vec<Annulus>> = Vec::new();
        let mut radii = 0;
        let mut sum_bytes = 0;
        for annulus in annuli.into_iter().flat_map(|annulus| self.cut_up(annulus)) {
            radii += self.sampled_radii(&annulus);
            sum_bytes += self.sum_bytes(&annulus);
            let fits = radii <= self.max_radii() && sum_bytes <= SUM_BYTES;
            match batches.last_mut() {
                Some(batch) if fits && batch[0].frames == annulus.frames => batch.push(annulus),
                _ => {
                    radii = self.sampled_radii(&annulus);
                    sum_bytes = self.sum_bytes(&annulus);
                    batches.push(vec![annulus]);
                }
            }
        }
        batches
    }

    /// How many frequencies to solve in parallel, for a batch with these radii and frames.
    pub(super) fn frequencies_at_once(&self, radii: usize, frames: usize) -> usize {
        let samples = radii * self.bytes_per_radius();
        let frame_weights = frames * 2 * size_of::<Complex64>();
        let fitting = SAMPLE_BYTES / (samples + frame_weights);
        fitting.clamp(1, FREQUENCIES_PER_THREAD * rayon::current_num_threads())
    }

    /// The radii of a batch. A pulse leaves room for two frequencies at once.
    fn max_radii(&self) -> usize {
        let frequencies = self.spectrum.frequency_count().min(2);
        (SAMPLE_BYTES / (frequencies * self.bytes_per_radius())).max(MAX_NODES)
    }

    /// A vector field also holds the values and slopes that its components are formed from.
    fn bytes_per_radius(&self) -> usize {
        let columns = 2 * self.spectrum.components() - 1;
        self.padded_modes() * columns * BYTES_PER_SAMPLE
    }

    fn sampled_radii(&self, annulus: &Annulus) -> usize {
        if annulus.has_rings { MAX_NODES } else { annulus.receivers.len() }
    }

    fn sum_bytes(&self, annulus: &Annulus) -> usize {
        if annulus.has_rings {
            annulus.frames.len() * self.bytes_per_ring_frame()
        } else {
            annulus.receivers.len() * bytes_per_receiver(annulus)
        }
    }

    fn bytes_per_ring_frame(&self) -> usize {
        MAX_NODES * self.padded_modes() * size_of::<Complex64>()
    }

    /// Divides the frames of an annulus with rings, and the receivers of one without.
    fn cut_up(&self, annulus: Annulus) -> Vec<Annulus> {
        if annulus.has_rings {
            let most = SUM_BYTES / self.bytes_per_ring_frame();
            let parts = divide(annulus.frames.clone(), most);
            parts.map(|frames| Annulus { frames, ..annulus.clone() }).collect()
        } else {
            let most = self.max_radii().min(SUM_BYTES / bytes_per_receiver(&annulus));
            let parts = divide(annulus.receivers.clone(), most);
            parts.map(|receivers| Annulus { receivers, ..annulus.clone() }).collect()
        }
    }
}

fn bytes_per_receiver(annulus: &Annulus) -> usize {
    BYTES_PER_RECEIVER + annulus.frames.len() * size_of::<Complex64>()
}

/// `range` in parts of length `most`, or 1 if that is 0. The last may be shorter.
pub(super) fn divide(range: Range<usize>, most: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    let step = most.max(1);
    range.step_by(step).map(move |first| first..end.min(first + step))
}
