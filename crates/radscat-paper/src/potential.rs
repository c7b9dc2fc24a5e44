//! The potential q, as Chebyshev series on pieces. This is the part of Step 2 (b) that is the same
//! for every mode, so it is done once.

use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Rule, Series};
use radscat_core::{Error, Medium, Place};

/// The nodes of a piece or a panel. The paper has 48, and asks that 12 would do.
pub(crate) const NODES: usize = MAX_NODES;
/// Every mode takes a dense solve for each piece, so more would take many minutes.
const MOST_PIECES: usize = 20_000;
/// The Chebyshev tail that rounding alone leaves, relative to the values.
pub(crate) const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Pieces down to this part of the radius cost little, as most modes need as many panels anyway.
const SHORT: f64 = 1.0 / 32.0;

/// An interval of radii.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub(crate) inner: f64,
    pub(crate) outer: f64,
}

impl Interval {
    pub(crate) fn width(self) -> f64 {
        self.outer - self.inner
    }

    /// The outer half, then the inner.
    pub(crate) fn halves(self) -> [Self; 2] {
        let middle = self.inner.midpoint(self.outer);
        [Self { inner: middle, ..self }, Self { outer: middle, ..self }]
    }

    /// The Chebyshev nodes, ascending.
    pub(crate) fn nodes(self) -> [f64; NODES] {
        std::array::from_fn(|i| self.inner + self.width() * Rule::with(NODES).fractions()[i])
    }

    /// Where `r` is, from −1 to 1.
    pub(crate) fn coordinate(self, r: f64) -> f64 {
        2.0 * (r - self.inner) / self.width() - 1.0
    }
}

/// An interval on which q is a polynomial.
#[derive(Debug)]
pub(crate) struct Piece {
    pub(crate) interval: Interval,
    q: Series,
    /// The paper's q*, the largest |q|.
    pub(crate) largest_q: f64,
    /// The largest |k·n|, or |k| if that is more.
    pub(crate) wavenumber: f64,
    /// The largest |Re(k·n)|·r. No mode of a higher order propagates here.
    pub(crate) highest_order: f64,
}

impl Piece {
    fn fit(medium: &Medium, k: Complex64, interval: Interval) -> Result<Self, Error> {
        let materials = medium.sample(&interval.nodes())?.into_iter().flatten();
        let materials: Vec<_> = materials.collect();
        if materials.iter().any(|material| material.density != Complex64::ONE) {
            return Err(unsupported(Place::Medium, "a density, mu, or Hz polarization"));
        }
        let q: Vec<_> = materials.iter().map(|material| material.q).collect();
        if !q.iter().all(|q| q.is_finite()) {
            return Err(unsupported(Place::Medium, "an infinite q"));
        }
        let wavenumbers = || materials.iter().map(|material| k * material.eps.sqrt());
        Ok(Self {
            interval,
            q: Series::fit(Rule::with(NODES), &q),
            largest_q: q.iter().map(|q| q.norm()).fold(0.0, f64::max),
            wavenumber: wavenumbers().map(Complex64::norm).fold(k.norm(), f64::max),
            highest_order: wavenumbers().map(|k| k.re.abs()).fold(0.0, f64::max) * interval.outer,
        })
    }

    pub(crate) fn q(&self, r: f64) -> Complex64 {
        self.q.at(self.interval.coordinate(r))
    }

    /// How far the series may be from the true q.
    pub(crate) fn misfit(&self) -> f64 {
        self.q.tail()
    }
}

/// Resolves q between each two of `breakpoints`. The pieces run from the rim inwards.
///
/// Correction: a narrow feature can fall between the nodes, so breakpoints must mark it.
pub(crate) fn resolve(
    medium: &Medium,
    breakpoints: &[f64],
    k: Complex64,
    tolerance: f64,
) -> Result<Vec<Piece>, Error> {
    let length = medium.radius().min(1.0 / k.norm());
    let between = |pair: &[f64]| Interval { inner: pair[0], outer: pair[1] };
    let mut pending: Vec<_> = breakpoints.windows(2).map(between).collect();
    let mut pieces = Vec::new();
    while let Some(interval) = pending.pop() {
        if pieces.len() >= MOST_PIECES {
            let what = format!("a medium that needs over {MOST_PIECES} pieces at this tolerance");
            return Err(unsupported(Place::Medium, &what));
        }
        let piece = Piece::fit(medium, k, interval)?;
        // The paper's E, with the width as a pure number. The width ends the halving at a jump.
        let is_resolved =
            piece.misfit() * interval.width() / length <= piece.largest_q * tolerance / 10.0;
        // A small q may come from n² − 1, with the rounding of 1. On a short piece, take it for that.
        let is_short = interval.width() <= SHORT * medium.radius();
        let is_rounding = piece.misfit() <= ROUNDING * (piece.largest_q + f64::from(is_short));
        let has_no_room = interval.width() <= ROUNDING * interval.outer;
        if is_resolved || is_rounding || has_no_room {
            pieces.push(piece);
        } else {
            pending.extend(interval.halves().into_iter().rev());
        }
    }
    Ok(pieces)
}

/// Refuses what the paper's method cannot do.
pub fn unsupported(place: Place, what: &str) -> Error {
    Error::invalid(place, format!("the method `paper` cannot do {what}; use the method `fast`"))
}
