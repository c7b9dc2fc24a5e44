//! Where a medium could trap a mode.

use super::piece::Piece;

/// A factor on every order here, which covers a maximum between two samples.
const MARGIN: f64 = 1.02;

/// Bounds on the medium from the centre out to each of some radii.
#[derive(Debug)]
pub(crate) struct Wells(Vec<Bounds>);

#[derive(Clone, Copy, Debug, Default)]
struct Bounds {
    radius: f64,
    /// A bound on `|eps|` so far, also between samples. It is infinite past a negative density,
    /// which binds surface waves.
    eps: f64,
    /// The largest sample of `r² |eps|` so far; infinite likewise.
    r_squared_eps: f64,
    /// The largest `r² Re eps` so far.
    r_squared_re_eps: f64,
}

impl Wells {
    pub(super) fn new(pieces: &[Piece]) -> Self {
        let mut bounds = Bounds::default();
        let samples = pieces.iter().flat_map(|piece| {
            let range = 2.0 * piece.eps.variation();
            piece.samples().map(move |(radius, local)| (radius, local, range))
        });
        let widened = samples.map(|(radius, local, range)| {
            let eps = if local.density.re < 0.0 { f64::INFINITY } else { local.eps.l1_norm() };
            bounds.radius = radius;
            bounds.eps = bounds.eps.max((MARGIN * MARGIN * eps).min(eps + range));
            if radius > 0.0 {
                bounds.r_squared_eps = bounds.r_squared_eps.max(radius * radius * eps);
            }
            bounds.r_squared_re_eps = bounds.r_squared_re_eps.max(radius * radius * local.eps.re);
            bounds
        });
        Self(widened.collect())
    }

    pub(super) fn traps_every_order(&self) -> bool {
        self.0.last().is_some_and(|bounds| bounds.eps.is_infinite())
    }

    /// The highest order that oscillates anywhere, over `|k|`.
    pub(crate) fn highest_oscillating(&self) -> f64 {
        self.0.last().map_or(0.0, |bounds| MARGIN * bounds.r_squared_re_eps.sqrt())
    }

    /// An order above which every mode decays all the way in from `r`, for wavenumbers of size `k`.
    pub(crate) fn highest_trapped(&self, k: f64, r: f64) -> f64 {
        let at = self.0.partition_point(|bounds| bounds.radius < r);
        // A surface wave lies on an interface, so one at r itself counts, with its outer side.
        if self
            .0
            .get(at + 1)
            .is_some_and(|outside| outside.radius <= r && outside.eps.is_infinite())
        {
            return f64::INFINITY;
        }
        let order = |bounds: &Bounds| {
            let square = (MARGIN * MARGIN * bounds.r_squared_eps).min(r * r * bounds.eps);
            // A sphere's barrier is l(l + 1) = ν² − ¼.
            (k * k * square + 0.25).sqrt()
        };
        self.0.get(at).or(self.0.last()).map_or(0.0, order)
    }
}
