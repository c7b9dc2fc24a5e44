//! Where a medium could trap a mode.

use super::Piece;

/// Bounds on the medium from the centre out to each of some radii.
#[derive(Debug)]
pub(crate) struct Peaks(Vec<Peak>);

#[derive(Clone, Copy, Debug, Default)]
struct Peak {
    radius: f64,
    /// The largest `r² |eps|` so far; infinite past a negative density, which binds surface waves.
    turning: f64,
    /// The largest `|eps|` so far.
    eps: f64,
    /// The largest `r² Re eps` so far.
    bright: f64,
}

impl Peaks {
    pub(super) fn new(pieces: &[Piece]) -> Self {
        let peaks = pieces.iter().flat_map(Piece::samples).scan(
            Peak::default(),
            |peak, (radius, local)| {
                let eps = if local.density.re < 0.0 { f64::INFINITY } else { local.eps.l1_norm() };
                let turning =
                    if radius > 0.0 { peak.turning.max(radius * radius * eps) } else { 0.0 };
                *peak = Peak {
                    radius,
                    turning,
                    eps: peak.eps.max(eps),
                    bright: peak.bright.max(radius * radius * local.eps.re),
                };
                Some(*peak)
            },
        );
        Self(peaks.collect())
    }

    pub(super) fn traps_every_order(&self) -> bool {
        self.0.last().is_some_and(|peak| peak.eps.is_infinite())
    }

    /// The highest order that oscillates anywhere, over `|k|`.
    pub(crate) fn widest_turning(&self) -> f64 {
        self.0.last().map_or(0.0, |peak| 1.02 * peak.bright.sqrt())
    }

    /// An order above which every mode decays all the way in from `r`, for wavenumbers of size `k`.
    pub(crate) fn highest_trapped(&self, k: f64, r: f64) -> f64 {
        let at = self.0.partition_point(|peak| peak.radius < r);
        // The margin covers a maximum between two samples.
        let order = |peak: &Peak| 1.02 * k * peak.turning.min(r * r * peak.eps).sqrt();
        self.0.get(at).or(self.0.last()).map_or(0.0, order)
    }
}
