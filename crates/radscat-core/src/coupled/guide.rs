//! A cylinder's medium as polynomial pieces, with eps and mu each right to its own rounding.

use crate::basis::log_bessel;
use crate::error::Error;
use crate::medium::{Medium, Polarization};
use crate::resolve::{Centre, Local, Piece, Resolved};
use crate::target::SHARPEST_RESONANCE;
use num_complex::Complex64;

/// A piece's polynomial passes the largest of its samples by less than this share of its variation.
const BETWEEN_SAMPLES: f64 = 0.1;
/// The samples for each term of a polynomial that make this so: `1/cos(π/8) = 1.08`.
const SAMPLES_PER_TERM: usize = 4;

/// The medium at one radius, relative to the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Substance {
    /// `eps·mu`.
    pub n_squared: Complex64,
    /// `n² − 1`, with all its digits.
    pub contrast: Complex64,
    /// The permittivity; 1 for a scalar wave.
    pub eps: Complex64,
    /// The permeability, or a scalar wave's density.
    pub mu: Complex64,
}

impl Substance {
    /// The host itself.
    pub const HOST: Self = Self {
        n_squared: Complex64::ONE,
        contrast: Complex64::ZERO,
        eps: Complex64::ONE,
        mu: Complex64::ONE,
    };

    fn signs(&self) -> [bool; 2] {
        [self.eps.re > 0.0, self.mu.re > 0.0]
    }
}

/// An interval on which `n²`, eps and mu are each one polynomial.
#[derive(Clone, Copy)]
pub(super) struct Segment<'a> {
    pub(super) span: [f64; 2],
    /// Its `eps` is `n²`.
    pub(super) index: &'a Piece,
    /// The pieces whose densities are eps and mu, unless that is 1.
    pub(super) eps: Option<&'a Piece>,
    pub(super) mu: Option<&'a Piece>,
}

impl Segment<'_> {
    pub(super) fn at(&self, r: f64) -> Substance {
        let Local { eps: n_squared, q: contrast, density, .. } = self.index.at(r);
        let density_of = |piece: Option<&Piece>| match piece {
            Some(piece) if std::ptr::eq(piece, self.index) => density,
            Some(piece) => piece.at(r).density,
            None => Complex64::ONE,
        };
        Substance { n_squared, contrast, eps: density_of(self.eps), mu: density_of(self.mu) }
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = &Piece> {
        [Some(self.index), self.eps, self.mu].into_iter().flatten()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.pieces().all(Piece::is_constant)
    }
}

/// The part of a segment between two neighbouring samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) span: [f64; 2],
    pub(super) ends: [Substance; 2],
    /// How far `n²` may go beyond its values at the ends.
    pub(super) margin: f64,
}

/// A cylinder, resolved for waves that travel along it.
#[derive(Debug)]
pub struct Guide {
    /// In Hz polarization for an electromagnetic wave, so that its density is eps.
    pub(super) resolved: Resolved,
    /// In Ez polarization, if some layer has a mu.
    magnetic: Option<Resolved>,
    is_scalar: bool,
    /// Each segment's outer radius, and its pieces in the two media.
    cuts: Vec<(f64, [usize; 2])>,
    pub(super) stretches: Vec<Stretch>,
}

impl Guide {
    /// Resolves `medium` for a scalar wave of the vacuum wavenumber `k`.
    pub fn scalar(medium: &Medium, k: Complex64) -> Result<Self, Error> {
        Self::new(Resolved::new(medium, k)?, None, true)
    }

    /// The same for an electromagnetic wave.
    pub fn electromagnetic(medium: &Medium, k: Complex64) -> Result<Self, Error> {
        medium.check_electromagnetic()?;
        let resolve = |polarization| Resolved::new(&medium.clone().polarization(polarization), k);
        let is_magnetic = medium.layers.iter().any(|layer| layer.mu.is_some());
        let electric = resolve(Polarization::Hz)?;
        Self::new(electric, is_magnetic.then(|| resolve(Polarization::Ez)).transpose()?, false)
    }

    fn new(resolved: Resolved, magnetic: Option<Resolved>, is_scalar: bool) -> Result<Self, Error> {
        for medium in [Some(&resolved), magnetic.as_ref()].into_iter().flatten() {
            if let Centre::Barrier { radius, .. } = medium.centre {
                let cause = "a wave along the axis needs a medium that is finite at the centre; \
                             put a core there";
                return Err(Error::unresolved(radius, None, cause));
            }
        }
        let pieces = [&resolved.pieces, &magnetic.as_ref().unwrap_or(&resolved).pieces];
        let mut cuts = Vec::new();
        let mut at = [0, 0];
        while let (Some(first), Some(second)) = (pieces[0].get(at[0]), pieces[1].get(at[1])) {
            let outer = first.outer.min(second.outer);
            cuts.push((outer, at));
            at[0] += usize::from(first.outer == outer);
            at[1] += usize::from(second.outer == outer);
        }
        let mut guide = Self { resolved, magnetic, is_scalar, cuts, stretches: Vec::new() };
        guide.stretches = guide.segments().flat_map(stretches).collect();
        Ok(guide)
    }

    /// The pieces of `n²`, for what does not depend on the kind of wave.
    pub fn resolved(&self) -> &Resolved {
        &self.resolved
    }

    pub(super) fn segment(&self, at: usize) -> Segment<'_> {
        let (outer, [first, second]) = self.cuts[at];
        let inner = at.checked_sub(1).map_or(self.resolved.core_radius(), |at| self.cuts[at].0);
        let index = &self.resolved.pieces[first];
        let mu = self.magnetic.as_ref().map(|magnetic| &magnetic.pieces[second]);
        let (eps, mu) = if self.is_scalar { (None, Some(index)) } else { (Some(index), mu) };
        Segment { span: [inner, outer], index, eps, mu }
    }

    pub(super) fn segments(
        &self,
    ) -> impl DoubleEndedIterator<Item = Segment<'_>> + ExactSizeIterator {
        (0..self.cuts.len()).map(|at| self.segment(at))
    }

    /// The substance just outside the radius `r`, which is not in the core.
    pub fn at(&self, r: f64) -> Substance {
        match self.cuts.partition_point(|&(outer, _)| outer <= r) {
            at if at < self.cuts.len() => self.segment(at).at(r),
            _ => Substance::HOST,
        }
    }

    /// Radii and substances from the inside outwards, close enough to show the medium's shape. An
    /// interface comes twice.
    pub fn samples(&self) -> impl Iterator<Item = (f64, Substance)> {
        self.stretches.iter().flat_map(|stretch| stretch.span.into_iter().zip(stretch.ends))
    }

    /// A bound on `Re n² − 1`.
    pub fn highest_contrast(&self) -> f64 {
        let highest = |Stretch { ends, margin, .. }: &Stretch| {
            ends[0].contrast.re.max(ends[1].contrast.re) + margin
        };
        self.stretches.iter().map(highest).fold(0.0, f64::max)
    }

    /// Whether there is no body at all.
    pub fn is_empty(&self) -> bool {
        let is_vacuum = |segment: Segment| segment.pieces().all(Piece::is_vacuum);
        self.resolved.core_radius() == 0.0 && self.segments().all(is_vacuum)
    }

    /// Whether it has neither a core nor a mu, so that `n²` says everything.
    pub fn is_plain(&self) -> bool {
        self.resolved.core_radius() == 0.0 && self.samples().all(|(_, at)| at.mu == Complex64::ONE)
    }

    /// Whether the medium is real, relative to its host.
    pub fn is_lossless(&self) -> bool {
        self.resolved.is_lossless() && self.magnetic.as_ref().is_none_or(Resolved::is_lossless)
    }

    /// Whether eps and mu have positive real parts everywhere, so that there is no surface wave.
    pub fn is_positive(&self) -> bool {
        self.samples().all(|(_, substance)| substance.signs() == [true; 2])
    }

    /// The orders that matter in a plane wave whose radial wavenumber times the radius is `size`.
    pub fn order_count(&self, size: Complex64) -> u32 {
        // T falls twice as fast as the wave, which leaves room for any resonance but a surface wave's.
        let depth = SHARPEST_RESONANCE * if self.is_positive() { 1.0 } else { 2.0 };
        // The transverse fields of order m hold the wave of order m − 1.
        let matters = |order: u32| size.im.abs() - log_bessel(f64::from(order - 1), size) < depth;
        (2..).find(|&order| !matters(order)).unwrap_or(u32::MAX)
    }

    /// The least radius at which eps or mu changes its sign.
    pub(super) fn first_sign_change(&self) -> f64 {
        let signs = self.stretches.first().map(|stretch| stretch.ends[0].signs());
        let differs =
            |stretch: &&Stretch| stretch.ends.iter().any(|end| Some(end.signs()) != signs);
        self.stretches.iter().find(differs).map_or(f64::INFINITY, |stretch| stretch.span[0])
    }
}

fn stretches(segment: Segment<'_>) -> Vec<Stretch> {
    let [inner, outer] = segment.span;
    let degree = segment.pieces().map(Piece::terms).max().unwrap_or(1) - 1;
    let count = (SAMPLES_PER_TERM * degree).max(1);
    let sample = |i: usize| {
        let share = (std::f64::consts::FRAC_PI_2 * i as f64 / count as f64).sin().powi(2);
        let r = if i == count { outer } else { inner + share * (outer - inner) };
        (r, segment.at(r))
    };
    let samples: Vec<_> = (0..=count).map(sample).collect();
    let margin = BETWEEN_SAMPLES * segment.index.eps.variation();
    let stretch = |pair: &[(f64, Substance)]| Stretch {
        span: [pair[0].0, pair[1].0],
        ends: [pair[0].1, pair[1].1],
        margin,
    };
    samples.windows(2).map(stretch).collect()
}
