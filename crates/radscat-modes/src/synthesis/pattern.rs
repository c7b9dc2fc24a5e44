//! Sums of modes at many angles, with no radius: far fields.

use super::angular::{AngularFactors, sum_modes};
use super::legendre::SumLegendre;
use super::nufft::Nufft;
use super::split::SplitComplex;
use crate::angle::Angle;
use crate::monitor::{Stage, in_parallel};
use crate::options::Options;
use num_complex::Complex64;
use radscat_core::Error;
use radscat_simd::{Kernel, Lanes, Level};

/// The terms, over modes and angles, that one thread sums at a time: a few milliseconds.
const TERMS_PER_TASK: usize = 1 << 20;
/// A task has a multiple of this many angles, which fills whole groups of vectors.
const ANGLES_AT_ONCE: usize = 16;
/// The angles that one thread takes from a grid at a time: a millisecond.
const ANGLES_PER_TASK: usize = 1 << 14;
/// The columns that become cosine series together, and so fill the vectors there.
const COLUMNS_AT_ONCE: usize = 8;
/// The columns that share each angle's weights, as S1 and S2 do. Each holds a grid in memory.
const CIRCLES_AT_ONCE: usize = 2;

/// Rough times in nanoseconds. They only choose the faster way.
mod cost {
    /// For one term of one column, summed directly.
    pub(super) const TERM: f64 = 0.3;
    /// For a cylinder's angular factor of one mode at one angle.
    pub(super) const PHASOR: f64 = 2.0;
    /// To plan an FFT.
    pub(super) const PLAN: f64 = 3e4;
    /// For each mode's share of that plan, and then of each column's FFT.
    pub(super) const MODE: f64 = 100.0;
    /// To take one column at one angle from the grid.
    pub(super) const INTERPOLATE: f64 = 40.0;
}

/// For each column of terms, `Σ term·angular(θ)` at each angle.
pub(crate) fn sum_at_angles(
    columns: &[Vec<Complex64>],
    angular: &AngularFactors,
    angles: &[Angle],
    options: &Options,
) -> Result<Vec<Vec<Complex64>>, Error> {
    let modes = columns.first().map_or(0, Vec::len).min(angular.modes());
    let stage = options.stage("angles", angles.len() * columns.len());
    let [terms, values] = [modes, angles.len()].map(|count| (count * columns.len()) as f64);
    let per_factor = if angular.legendre().is_some() { 0.0 } else { cost::PHASOR };
    let directly = angles.len() as f64 * (cost::TERM * terms + per_factor * modes as f64);
    let by_fft = cost::PLAN + cost::MODE * (modes as f64 + terms) + cost::INTERPOLATE * values;
    if directly <= by_fft {
        sum_directly(columns, modes, angular, angles, &stage)
    } else {
        sum_by_fft(columns, modes, angular, angles, &stage)
    }
}

fn sum_by_fft(
    columns: &[Vec<Complex64>],
    modes: usize,
    angular: &AngularFactors,
    angles: &[Angle],
    stage: &Stage,
) -> Result<Vec<Vec<Complex64>>, Error> {
    let nufft = &Nufft::new(&angular.first(modes));
    let mut patterns = Vec::with_capacity(columns.len());
    for columns in columns.chunks(COLUMNS_AT_ONCE) {
        let mut rows = Vec::with_capacity(2 * modes * columns.len());
        for column in columns {
            rows.extend(column[..modes].iter().map(|term| term.re));
            rows.extend(column[..modes].iter().map(|term| term.im));
        }
        for terms in nufft.fourier_terms(&rows, modes).chunks(CIRCLES_AT_ONCE * 2 * modes) {
            let circles: Vec<_> =
                terms.chunks(2 * modes).map(|terms| nufft.circle(terms)).collect();
            let tasks = in_parallel(angles.chunks(ANGLES_PER_TASK), |angles| {
                let values = Level::best().run(FromCircles { nufft, circles: &circles, angles });
                stage.advance(angles.len() * circles.len()).map(|()| values)
            })?;
            patterns.extend(by_column(&tasks, circles.len()));
        }
    }
    Ok(patterns)
}

fn sum_directly(
    columns: &[Vec<Complex64>],
    modes: usize,
    angular: &AngularFactors,
    angles: &[Angle],
    stage: &Stage,
) -> Result<Vec<Vec<Complex64>>, Error> {
    let split = |terms: &Vec<Complex64>| SplitComplex::new(terms[..modes].iter().copied());
    let columns = &columns.iter().map(split).collect::<Vec<_>>();
    let angles_per_task = (1 + TERMS_PER_TASK / (modes + 1)).next_multiple_of(ANGLES_AT_ONCE);
    let tasks = in_parallel(angles.chunks(angles_per_task), |angles| {
        let sums = match angular.legendre() {
            Some(legendre) => Level::best().run(SumLegendre { legendre, columns, modes, angles }),
            None => Level::best().run(SumFourier { angular, columns, modes, angles }),
        };
        stage.advance(angles.len() * columns.len()).map(|()| sums)
    })?;
    Ok(by_column(&tasks, columns.len()).collect())
}

/// Joins the parts of each column, which the tasks hold in turn.
fn by_column(
    tasks: &[Vec<Vec<Complex64>>],
    columns: usize,
) -> impl Iterator<Item = Vec<Complex64>> {
    (0..columns).map(|column| {
        let parts: Vec<_> = tasks.iter().map(|task| task[column].as_slice()).collect();
        parts.concat()
    })
}

struct FromCircles<'a> {
    nufft: &'a Nufft,
    circles: &'a [SplitComplex],
    angles: &'a [Angle],
}

impl Kernel for FromCircles<'_> {
    type Output = Vec<Vec<Complex64>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let mut patterns = vec![vec![Complex64::ZERO; self.angles.len()]; self.circles.len()];
        for (at, &angle) in self.angles.iter().enumerate() {
            let stencil = self.nufft.stencil(zero, angle);
            for (pattern, circle) in patterns.iter_mut().zip(self.circles) {
                pattern[at] = stencil.on_circle(zero, circle);
            }
        }
        patterns
    }
}

/// The sum over the modes of each column, at each angle, with a mode in each lane.
struct SumFourier<'a> {
    angular: &'a AngularFactors,
    columns: &'a [SplitComplex],
    modes: usize,
    angles: &'a [Angle],
}

impl Kernel for SumFourier<'_> {
    type Output = Vec<Vec<Complex64>>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let mut patterns = vec![Vec::new(); self.columns.len()];
        let mut factors = Vec::new();
        for &angle in self.angles {
            self.angular.at(zero, angle, 0..self.modes, &mut factors);
            for (pattern, terms) in patterns.iter_mut().zip(self.columns) {
                pattern.push(sum_modes(zero, &factors, terms.parts()));
            }
        }
        patterns
    }
}
