//! Sums of modes at many angles, with no radius: far fields.

use super::angular::{AngularFactors, sum_modes};
use super::legendre::SumLegendre;
use super::split::SplitComplex;
use crate::angle::Angle;
use crate::monitor::in_parallel;
use crate::options::Options;
use num_complex::Complex64;
use radscat_core::Error;
use radscat_simd::{Kernel, Lanes, Level};

/// The terms, over modes and angles, that one thread sums at a time: a few milliseconds.
const TERMS_PER_TASK: usize = 1 << 20;
/// A task has a multiple of this many angles, which fills whole groups of vectors.
const ANGLES_AT_ONCE: usize = 16;

/// For each column of terms, `Σ term·angular(θ)` at each angle.
pub(crate) fn sum_at_angles(
    columns: &[Vec<Complex64>],
    angular: &AngularFactors,
    angles: &[Angle],
    options: &Options,
) -> Result<Vec<Vec<Complex64>>, Error> {
    let modes = columns.first().map_or(0, Vec::len).min(angular.modes());
    let split = |terms: &Vec<Complex64>| SplitComplex::new(terms[..modes].iter().copied());
    let columns = &columns.iter().map(split).collect::<Vec<_>>();

    let stage = options.stage("angles", angles.len());
    let angles_per_task = (1 + TERMS_PER_TASK / (modes + 1)).next_multiple_of(ANGLES_AT_ONCE);
    let tasks = in_parallel(angles.chunks(angles_per_task), |angles| {
        let sums = match angular.legendre() {
            Some(legendre) => Level::best().run(SumLegendre { legendre, columns, modes, angles }),
            None => Level::best().run(SumFourier { angular, columns, modes, angles }),
        };
        stage.advance(angles.len()).map(|()| sums)
    })?;
    let pattern = |column: usize| tasks.iter().flat_map(|sums| &sums[column]).copied().collect();
    Ok((0..columns.len()).map(pattern).collect())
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
