//! The solutions that a march carries, and how they are kept apart.

use super::guide::Substance;
use super::harmonic::{Harmonic, System};
use num_complex::Complex64;
use std::ops::{Add, Mul};

/// The fields that are continuous across an interface, as the module's equations name them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tangential<N = Complex64> {
    /// `Ez`, or a scalar wave.
    pub e: N,
    /// `Hz/i`.
    pub h: N,
    /// `kr·Eθ`.
    pub p: N,
    /// `kr·Hθ/i`, or a scalar wave's `r u′/ρ`.
    pub q: N,
}

impl<N: Copy> Tangential<N> {
    #[inline(always)]
    pub(super) fn map<M>(self, f: impl Fn(N) -> M) -> Tangential<M> {
        Tangential { e: f(self.e), h: f(self.h), p: f(self.p), q: f(self.q) }
    }

    #[inline(always)]
    pub(super) fn zip(self, other: Self, f: impl Fn(N, N) -> N) -> Self {
        Self {
            e: f(self.e, other.e),
            h: f(self.h, other.h),
            p: f(self.p, other.p),
            q: f(self.q, other.q),
        }
    }
}

impl Tangential {
    /// The Wronskian with `other`.
    pub fn wronskian(self, other: Self) -> Complex64 {
        self.e * other.q - self.q * other.e + self.h * other.p - self.p * other.h
    }

    /// The imaginary part of each field.
    pub fn im(self) -> Self {
        self.map(|value| value.im.into())
    }

    /// `Er/i` and `Hr` at `x = kr`.
    pub fn radial(self, wave: &Harmonic, substance: &Substance, x: Complex64) -> [Complex64; 2] {
        let Self { e, h, p, q } = self;
        let m = f64::from(wave.order);
        [(wave.b * q - m * h) / (substance.eps * x), (m * e - wave.b * p) / (substance.mu * x)]
    }

    pub(super) fn is_real(&self) -> bool {
        [self.e, self.h, self.p, self.q].iter().all(|value| value.im == 0.0)
    }
}

impl Add for Tangential {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl<F: Copy> Mul<F> for Tangential
where
    Complex64: Mul<F, Output = Complex64>,
{
    type Output = Self;
    #[inline]
    fn mul(self, factor: F) -> Self {
        self.map(|value| value * factor)
    }
}

/// The solutions that meet a condition at the centre, or at the rim. The second is zero unless the
/// system is hybrid.
pub type Frame = [Tangential; 2];

/// The weights that make the four fields alike in size on a panel: `e` and `h` are multiplied by
/// theirs, and `q` and `p` divided. So the Wronskian is kept.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    pub(super) electric: f64,
    pub(super) magnetic: f64,
    /// With these weights, a bound on each coefficient of the equations.
    pub(super) rate: f64,
}

impl Balance {
    /// For a panel that ends at `|x|² = x_squared`, on which `n²` is within `variation` of
    /// `substance`.
    pub(super) fn new(
        system: System,
        wave: &Harmonic,
        substance: &Substance,
        variation: f64,
        x_squared: f64,
    ) -> Self {
        let m_squared = f64::from(wave.order).powi(2);
        let kappa_squared = wave.kappa_squared(substance).l1_norm() + variation;
        let mu = substance.mu.l1_norm();
        if system == System::Scalar {
            let rate = (1.0 + m_squared + kappa_squared * x_squared).sqrt();
            return Self { electric: (rate / mu).sqrt(), magnetic: 1.0, rate };
        }
        let eps = substance.eps.l1_norm();
        let coupling = (kappa_squared / (eps * mu)).max(1.0);
        let rate = (1.0 + coupling * m_squared + kappa_squared * x_squared).sqrt();
        let ratio = (x_squared * eps * mu + m_squared) / rate;
        Self { electric: (ratio / mu).sqrt(), magnetic: (ratio / eps).sqrt(), rate }
    }

    /// The weighted fields.
    #[inline]
    pub(super) fn weigh(&self, Tangential { e, h, p, q }: Tangential) -> Tangential {
        let Self { electric, magnetic, .. } = *self;
        Tangential {
            e: e * electric,
            h: h * magnetic,
            p: p * magnetic.recip(),
            q: q * electric.recip(),
        }
    }

    /// The scalar product of the weighted fields, with `first` conjugated.
    #[inline]
    pub fn product(&self, first: Tangential, second: Tangential) -> Complex64 {
        let Tangential { e, h, p, q } =
            self.weigh(first).zip(self.weigh(second), |a, b| a.conj() * b);
        e + h + p + q
    }

    /// The squared norm of the weighted fields.
    #[inline]
    pub fn norm_sqr(&self, fields: Tangential) -> f64 {
        let Tangential { e, h, p, q } = self.weigh(fields).map(|value| value.norm_sqr());
        e + h + p + q
    }

    /// For a real frame, `det(X + iY)`, where X holds the weighted `e` and `h`, and Y `q` and `p`.
    /// It is never zero, and its angle is the sum of the frame's Prüfer angles.
    #[inline]
    pub(super) fn prufer(&self, system: System, frame: &Frame) -> Complex64 {
        let rows = |fields: Tangential| {
            let Tangential { e, h, p, q } = self.weigh(fields);
            [Complex64::new(e.re, q.re), Complex64::new(h.re, p.re)]
        };
        let first = rows(frame[0]);
        match system {
            System::Scalar | System::TransverseMagnetic => first[0],
            System::TransverseElectric => first[1],
            System::Hybrid => {
                let second = rows(frame[1]);
                first[0] * second[1] - first[1] * second[0]
            }
        }
    }

    /// Makes `frame` orthonormal, by Gram and Schmidt. Left alone, both of its solutions would turn
    /// towards the one that grows faster.
    pub(super) fn orthonormalize(&self, system: System, frame: &mut Frame) -> Growth {
        let first = self.norm_sqr(frame[0]).sqrt();
        frame[0] = frame[0] * first.recip();
        if system != System::Hybrid {
            return Growth { diagonal: [first, 1.0], overlap: Complex64::ZERO };
        }
        let overlap = self.product(frame[0], frame[1]);
        frame[1] = frame[1] + frame[0] * -overlap;
        let second = self.norm_sqr(frame[1]).sqrt();
        frame[1] = frame[1] * second.recip();
        Growth { diagonal: [first, second], overlap }
    }
}

/// The upper triangular matrix that takes an orthonormal frame to the one that it came from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    diagonal: [f64; 2],
    overlap: Complex64,
}

impl Growth {
    pub(super) fn determinant(&self) -> f64 {
        self.diagonal[0] * self.diagonal[1]
    }

    /// A solution's amplitudes in the earlier frame, from those in the orthonormal one.
    pub(super) fn undo(&self, [first, second]: [Complex64; 2]) -> [Complex64; 2] {
        let second = second / self.diagonal[1];
        [(first - self.overlap * second) / self.diagonal[0], second]
    }
}
