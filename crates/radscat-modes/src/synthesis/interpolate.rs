//! From the modes on rings to the values at their annuli's receivers.

use super::angular::AngularFactors;
use super::batch::RingedAnnulus;
use super::memory::GRID_BYTES;
use super::nufft::{Nufft, Spoke};
use super::output::Output;
use super::rings::Rings;
use crate::angle::Angle;
use crate::monitor::in_parallel;
use crate::options::Options;
use crate::points::{Points, Receiver};
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, interpolation_weights};
use radscat_core::Error;
use radscat_simd::{Kernel, Lanes, Level};
use std::sync::{Mutex, PoisonError};

/// The receivers that one thread interpolates at a time: under 10 MB.
const RECEIVERS_PER_TASK: usize = 1 << 16;
/// Each task fills its own grid of angles, at the cost of a few receivers for each mode. With many
/// modes it takes this many receivers for each, to outweigh that.
const RECEIVERS_PER_MODE: usize = 32;
/// Frames share each receiver's weights, as long as their grids stay in the second cache together.
const SHARED_GRID_BYTES: usize = 1 << 20;
const MOST_SHARED_FRAMES: usize = 6;
/// Neighbouring receivers take one frame at a time, so that its spokes stay in the first cache.
const TILE: usize = 32;

pub(super) struct Interpolator<'a> {
    angular: &'a AngularFactors,
    points: Points<'a>,
    /// `None` for the order 0 alone, which does not depend on the angle.
    nufft: Option<Nufft>,
}

impl<'a> Interpolator<'a> {
    pub(super) fn new(angular: &'a AngularFactors, points: Points<'a>) -> Self {
        Self { angular, points, nufft: (angular.modes() > 1).then(|| Nufft::new(angular)) }
    }

    /// Adds the field of each annulus's rings to `output`, at its own among `receivers`.
    pub(super) fn add_to(
        &self,
        output: &mut Output,
        annuli: &[RingedAnnulus],
        receivers: &[Receiver],
        options: &Options,
    ) -> Result<(), Error> {
        let per_task = RECEIVERS_PER_TASK.max(RECEIVERS_PER_MODE * self.angular.modes());
        let mut tasks = Vec::new();
        for ringed in annuli {
            let own = &receivers[ringed.annulus.receivers.clone()];
            tasks.extend(own.chunks(per_task).map(|receivers| (ringed, receivers)));
        }
        let stage = options.stage("rings", tasks.len());
        // No two tasks add to the same value, so their order does not matter.
        let output = Mutex::new(output);
        let bytes_of =
            |nufft: &Nufft| nufft.grid_bytes().max(SHARED_GRID_BYTES) + nufft.work_bytes();
        let at_once = GRID_BYTES / self.nufft.as_ref().map_or(1, bytes_of);
        for tasks in tasks.chunks(at_once.max(1)) {
            in_parallel(tasks.iter(), |(ringed, receivers)| {
                self.add_task(&output, ringed, receivers);
                stage.advance(1)
            })?;
        }
        Ok(())
    }

    fn add_task(&self, output: &Mutex<&mut Output>, ringed: &RingedAnnulus, own: &[Receiver]) {
        // In the caller's order, neighbours tend to share their angles' cache lines.
        let mut receivers = own.to_vec();
        receivers.sort_unstable_by_key(|receiver| receiver.index);
        let angle_of = |receiver: &Receiver| Angle::of(self.points.at(receiver.index));
        let angles: Vec<Angle> = match self.nufft {
            Some(_) => receivers.iter().map(angle_of).collect(),
            None => Vec::new(),
        };

        let rings = &ringed.rings;
        let shared = self.nufft.as_ref().map_or(1, |nufft| SHARED_GRID_BYTES / nufft.grid_bytes());
        let frames: Vec<_> = ringed.annulus.frames.clone().zip(rings.frames()).collect();
        let mut grids = Vec::new();
        for frames in frames.chunks(shared.clamp(1, MOST_SHARED_FRAMES)) {
            let on_rings = if let Some(nufft) = &self.nufft {
                grids.resize(frames.len(), Vec::new());
                for ((_, modes), grid) in frames.iter().zip(&mut grids) {
                    nufft.fill_grid(modes, rings.stride, grid);
                }
                OnRings::Grids { nufft, grids: &grids, angles: &angles }
            } else {
                let [factor, _] = self.angular.coefficients(0);
                OnRings::Isotropic(&std::array::from_fn(|ring| {
                    let modes = &frames[0].1[ring * 2 * rings.stride..];
                    Complex64::new(modes[0], modes[rings.stride]) * factor
                }))
            };
            let values = Level::best().run(Interpolate { rings, on_rings, receivers: &receivers });
            let mut output = output.lock().unwrap_or_else(PoisonError::into_inner);
            for (&(frame, _), own) in frames.iter().zip(values.chunks_exact(receivers.len())) {
                let indices = receivers.iter().map(|receiver| receiver.index);
                output.add(frame, indices.zip(own.iter().copied()));
            }
        }
    }
}

/// The field on the rings.
enum OnRings<'a> {
    /// Each of some frames on a grid of angles, with the angle of each receiver.
    Grids { nufft: &'a Nufft, grids: &'a [Vec<Spoke>], angles: &'a [Angle] },
    /// One frame, with one value for each ring.
    Isotropic(&'a [Complex64; MAX_NODES]),
}

/// Gives a row of all the receivers for each frame.
struct Interpolate<'a> {
    rings: &'a Rings,
    on_rings: OnRings<'a>,
    receivers: &'a [Receiver],
}

impl Kernel for Interpolate<'_> {
    type Output = Vec<Complex64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self { rings, on_rings, receivers } = self;
        // The rings' own rounded radii serve as nodes, so that their rounding moves nothing.
        let barycentric = Rule::with(MAX_NODES).barycentric.map(|weight| weight * rings.half_width);
        let frames = if let OnRings::Grids { grids, .. } = on_rings { grids.len() } else { 1 };
        let mut values = vec![Complex64::ZERO; frames * receivers.len()];
        let mut weights = [[0.0; MAX_NODES]; TILE];
        let mut stencils = Vec::with_capacity(TILE);
        for (tile, receivers) in receivers.chunks(TILE).enumerate() {
            for (weights, receiver) in weights.iter_mut().zip(receivers) {
                *weights = interpolation_weights(zero, &rings.radii, &barycentric, receiver.radius);
            }
            let own = tile * TILE..tile * TILE + receivers.len();
            match on_rings {
                OnRings::Grids { nufft, grids, angles } => {
                    stencils.clear();
                    for &angle in &angles[own.clone()] {
                        stencils.push(nufft.stencil(zero, angle));
                    }
                    for (grid, row) in grids.iter().zip(values.chunks_exact_mut(angles.len())) {
                        let places = stencils.iter().zip(&weights);
                        for (value, (stencil, weights)) in row[own.clone()].iter_mut().zip(places) {
                            *value = stencil.on_rings(zero, grid, weights);
                        }
                    }
                }
                OnRings::Isotropic(field) => {
                    for (value, weights) in values[own].iter_mut().zip(&weights) {
                        *value = field.iter().zip(weights).map(|(u, w)| u * w).sum();
                    }
                }
            }
        }
        values
    }
}
