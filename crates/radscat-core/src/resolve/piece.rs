//! An interval on which the medium is a polynomial.

use crate::medium::Material;
use num_complex::Complex64;
use radscat_cheb::{MAX_NODES, Series};
use radscat_simd::Level;

/// Within this distance of 1, a value's excess over 1 has more digits than the value.
pub(super) const NEAR_ONE: f64 = 0.5;
/// The most intervals between a piece's samples: a series' last terms are too small to shape it.
const MOST_SAMPLES: usize = 12;

/// The size of a term whose imaginary part counts `loss_weight` times.
#[inline]
pub(crate) fn weighted_size(term: Complex64, loss_weight: f64) -> f64 {
    term.re.abs() + loss_weight * term.im.abs()
}

/// eps or the density on a piece. Near 1 the series holds the excess over 1, to keep its digits.
#[derive(Clone, Debug)]
pub(crate) struct Coefficient {
    pub(crate) series: Series,
    pub(crate) is_excess: bool,
}

impl Coefficient {
    pub(super) fn constant(value: Complex64, excess: Complex64) -> Self {
        let is_excess = excess.l1_norm() < NEAR_ONE;
        Self { series: Series::constant(if is_excess { excess } else { value }), is_excess }
    }

    /// The value and its excess over 1, from a value of the series.
    #[inline]
    fn split(&self, held: Complex64) -> (Complex64, Complex64) {
        if self.is_excess { (held + 1.0, held) } else { (held, held - 1.0) }
    }

    /// A bound on the series, which sets the size of its rounding.
    pub(crate) fn size(&self) -> f64 {
        self.series.coefficients()[0].l1_norm() + self.variation()
    }

    /// The largest departure from the mean.
    pub(crate) fn variation(&self) -> f64 {
        self.series.coefficients()[1..].iter().fold(0.0, |sum, c| sum + c.l1_norm())
    }
}

/// The coefficients of the equation at one radius, each beside its excess over the exterior's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Local {
    pub(crate) eps: Complex64,
    pub(crate) q: Complex64,
    pub(crate) density: Complex64,
    pub(crate) density_excess: Complex64,
}

impl Local {
    /// `eps/density − 1`. In acoustics `eps/density` is the compressibility.
    #[inline]
    pub(crate) fn compressibility_excess(&self) -> Complex64 {
        if self.density_excess == Complex64::ZERO {
            self.q
        } else if self.density_excess.l1_norm() < NEAR_ONE {
            (self.q - self.density_excess) / self.density
        } else {
            (self.eps - self.density) / self.density
        }
    }

    pub(crate) fn is_vacuum(&self) -> bool {
        self.q == Complex64::ZERO && self.density_excess == Complex64::ZERO
    }

    #[inline]
    pub(crate) fn conj(self) -> Self {
        Self {
            eps: self.eps.conj(),
            q: self.q.conj(),
            density: self.density.conj(),
            density_excess: self.density_excess.conj(),
        }
    }
}

impl From<Local> for Material {
    fn from(Local { eps, q, density, .. }: Local) -> Self {
        Self { eps, q, density }
    }
}

/// The error of a piece's polynomials, beyond the rounding of their coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Misfit {
    /// Absolute.
    pub(crate) eps: f64,
    /// Relative.
    pub(crate) density: f64,
}

/// A part of one layer on which eps and the density are resolved.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) inner: f64,
    pub(crate) outer: f64,
    pub(crate) layer: usize,
    pub(crate) eps: Coefficient,
    pub(crate) density: Coefficient,
    pub(crate) misfit: Misfit,
    /// How many times an imaginary part counts in a test of what is negligible; at least 1. It lets
    /// weak loss keep its digits beside a large real part.
    pub(crate) loss_weight: f64,
}

impl Piece {
    /// If `density_is_eps`, the density's excess has all the digits of q.
    pub(crate) fn constant(
        [inner, outer]: [f64; 2],
        layer: usize,
        Material { eps, q, density }: Material,
        density_is_eps: bool,
    ) -> Self {
        Self {
            inner,
            outer,
            layer,
            eps: Coefficient::constant(eps, q),
            density: Coefficient::constant(density, if density_is_eps { q } else { density - 1.0 }),
            misfit: Misfit::default(),
            loss_weight: 1.0,
        }
    }

    pub(crate) fn width(&self) -> f64 {
        self.outer - self.inner
    }

    /// The length of the longer series.
    pub(crate) fn terms(&self) -> usize {
        self.eps.series.coefficients().len().max(self.density.series.coefficients().len())
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.terms() == 1
    }

    pub(crate) fn is_vacuum(&self) -> bool {
        self.is_constant() && self.at(self.outer).is_vacuum()
    }

    /// A bound on the excess of eps and the density over 1, if both are near 1.
    pub(crate) fn contrast(&self) -> f64 {
        let is_near_one = self.eps.is_excess && self.density.is_excess;
        if is_near_one { self.eps.size() + self.density.size() } else { f64::INFINITY }
    }

    pub(crate) fn is_real(&self) -> bool {
        self.eps.series.is_real() && self.density.series.is_real()
    }

    /// The place in [−1, 1] of the radius `start + offset`.
    #[inline]
    pub(crate) fn coordinate(&self, start: f64, offset: f64) -> f64 {
        ((start - self.inner) + offset) / (0.5 * self.width()) - 1.0
    }

    #[inline]
    pub(crate) fn at(&self, r: f64) -> Local {
        let x = self.coordinate(r, 0.0);
        self.local(self.eps.series.at(x), self.density.series.at(x))
    }

    /// Evenly spaced radii, ends included, that are enough to see the piece's shape.
    pub(crate) fn samples(&self) -> impl Iterator<Item = (f64, Local)> {
        let count = self.terms().min(MOST_SAMPLES);
        (0..=count)
            .map(move |i| {
                if i == count {
                    self.outer
                } else {
                    self.inner + self.width() * (i as f64 / count as f64)
                }
            })
            .map(|r| (r, self.at(r)))
    }

    /// The coefficients at up to [`MAX_NODES`] places in [−1, 1].
    pub(crate) fn evaluate(&self, level: Level, places: &[f64], locals: &mut [Local]) {
        let [mut eps, mut density] = [[Complex64::ZERO; MAX_NODES]; 2];
        self.eps.series.evaluate(level, places, &mut eps[..places.len()]);
        self.density.series.evaluate(level, places, &mut density[..places.len()]);
        for (i, local) in locals[..places.len()].iter_mut().enumerate() {
            *local = self.local(eps[i], density[i]);
        }
    }

    #[inline]
    fn local(&self, eps: Complex64, density: Complex64) -> Local {
        let (eps, q) = self.eps.split(eps);
        let (density, density_excess) = self.density.split(density);
        Local { eps, q, density, density_excess }
    }
}
