//! A mode's field throughout the guide.
//!
//! A march is stable only while the mode grows. So one comes from the centre and one from the host,
//! and they are joined at the edge where they agree best, which is where the mode is large.

use super::fibre::{Channel, Fibre, Trial};
use super::tail::rim_frame;
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Frame, Purpose, Radial, Solution, System, Track};

/// Marches that miss each other by more than this angle are not a mode.
const LARGEST_MISS: f64 = 1e-4;

/// What a mode has beside its values inside.
#[derive(Clone, Copy)]
pub(super) struct Joint {
    /// The amplitudes of the host's frame.
    pub(super) in_host: [Complex64; 2],
    /// The Wronskian of the inner part with the outer, which at a mode is zero.
    pub(super) mismatch: Complex64,
    /// The angle by which they miss each other.
    miss: f64,
}

/// Some modes of one channel.
pub(super) struct Profiles<'a> {
    pub(super) radial: Radial<'a>,
    pub(super) solutions: Vec<Solution>,
    pub(super) joints: Vec<Joint>,
}

impl<'a> Profiles<'a> {
    pub(super) fn new(fibre: &'a Fibre, channel: Channel, trials: &[Trial]) -> Result<Self, Error> {
        let waves: Vec<_> = trials.iter().map(|trial| trial.wave).collect();
        let radial = fibre.plan(channel, waves.iter().map(|wave| wave.host_kappa_squared), true)?;
        let frames = trials.iter().map(|trial| rim_frame(fibre, channel.system, trial));
        let frames = frames.collect::<Result<Vec<_>, _>>()?;
        let inner = radial.outwards(&waves, radial.rim(), Purpose::Solution)?;
        let outer =
            radial.inwards(&waves, frames.into_iter(), radial.innermost(), Purpose::Solution)?;
        let join = |(at, trial)| join(&radial, channel.system, trial, [&inner[at], &outer[at]]);
        let (solutions, joints) = trials.iter().enumerate().map(join).unzip();
        Ok(Self { radial, solutions, joints })
    }

    /// Whether every wave is a mode.
    pub(super) fn are_modes(&self) -> bool {
        self.joints.iter().all(|joint| joint.miss <= LARGEST_MISS)
    }
}

fn join(
    radial: &Radial,
    system: System,
    trial: &Trial,
    [inner, outer]: [&Track; 2],
) -> (Solution, Joint) {
    let rim = radial.rim();
    let meet = |edge: usize| {
        let (miss, amplitudes) =
            nearest(system, &inner.frame_after(edge), &outer.frame_after(rim - edge));
        (miss, edge, amplitudes)
    };
    let closer =
        |best: (f64, usize, _), next: (f64, usize, _)| if next.0 < best.0 { next } else { best };
    let (miss, edge, amplitudes) = (radial.innermost()..rim).map(meet).fold(meet(rim), closer);

    let (outside, in_host) = outer.retrace(rim - edge, amplitudes);
    let from_host = outside[rim - edge];
    let balance = radial.balance(&trial.wave, edge);
    let amplitudes = inner.frame_after(edge).map(|column| balance.product(column, from_host));
    let (mut edges, _) = inner.retrace(edge, amplitudes);
    let mismatch = edges[edge].wronskian(from_host);
    edges.pop();
    edges.extend(outside.into_iter().rev());
    (Solution { wave: trial.wave, edges }, Joint { in_host, mismatch, miss })
}

/// The least angle between two orthonormal frames, and the amplitudes in `outer` that make it.
fn nearest(system: System, inner: &Frame, outer: &Frame) -> (f64, [Complex64; 2]) {
    if system != System::Hybrid {
        return (inner[0].wronskian(outer[0]).l1_norm(), [Complex64::ONE, Complex64::ZERO]);
    }
    let rows = inner.map(|inner| outer.map(|outer| inner.wronskian(outer)));
    let sizes = rows.map(|row| row[0].norm_sqr() + row[1].norm_sqr());
    let larger = usize::from(sizes[1] > sizes[0]);
    let size = sizes[larger].sqrt();
    if size == 0.0 {
        return (0.0, [Complex64::ONE, Complex64::ZERO]);
    }
    let determinant = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
    (determinant.l1_norm() / size, [rows[larger][1] / size, -rows[larger][0] / size])
}
