//! An independent solver: short Taylor steps in double-double arithmetic, for layers whose eps is
//! a quadratic in r. It shares only the Bessel values at the rim with the solver under test.

use crate::t_from_rim;
use qd::Quad;
use radscat_modes::{Boundary, Complex64, Layer, Medium, Profile};
use std::ops::{Add, Mul};

const TERMS: usize = 44;

#[derive(Clone, Debug)]
pub(crate) struct Shell {
    pub(crate) radius: f64,
    /// The coefficients of 1, r and r².
    pub(crate) eps: [Complex64; 3],
    pub(crate) density: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub(crate) core: Option<(f64, Boundary)>,
    pub(crate) shells: Vec<Shell>,
}

#[derive(Clone, Copy)]
struct Wide(Quad, Quad);

impl From<Complex64> for Wide {
    fn from(z: Complex64) -> Self {
        Self(z.re.into(), z.im.into())
    }
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }
}

impl Wide {
    const ZERO: Self = Self(Quad::ZERO, Quad::ZERO);

    fn times(self, factor: impl Into<Quad> + Copy) -> Self {
        Self(self.0 * factor.into(), self.1 * factor.into())
    }

    fn over(self, divisor: f64) -> Self {
        self.times(Quad::ONE / Quad::from(divisor))
    }

    fn rounded(self) -> Complex64 {
        Complex64::new(self.0.0, self.1.0)
    }
}

impl Shell {
    /// `(kr)² eps` in powers of `x`, where `r = start + step·x`.
    fn square(&self, k: Complex64, start: f64, step: Quad) -> [Wide; 5] {
        let mut terms = [Wide::ZERO; 5];
        for constant in self.eps.into_iter().rev().chain([Complex64::ZERO; 2]) {
            for j in (1..5).rev() {
                terms[j] = terms[j].times(start) + terms[j - 1].times(step);
            }
            terms[0] = terms[0].times(start) + constant.into();
        }
        terms.map(|term| term * k.into() * k.into())
    }

    /// `(u, r u')` of the regular solution at `end`, by Frobenius' series.
    fn start(&self, k: Complex64, order: f64, end: f64) -> [Wide; 2] {
        let (square, mut terms) =
            (self.square(k, 0.0, end.into()), vec![Wide::from(Complex64::ONE)]);
        for n in (1..TERMS).map(|n| n as f64) {
            let load = square[1..]
                .iter()
                .zip(terms.iter().rev())
                .fold(Wide::ZERO, |sum, (&a, &b)| sum + a * b);
            terms.push(load.over(-n * (2.0 * order + n)));
        }
        let add = |[u, slope]: [Wide; 2], (n, &term): (usize, &Wide)| {
            [u + term, slope + term.times(order + n as f64)]
        };
        terms.iter().enumerate().fold([Wide::ZERO; 2], add)
    }

    /// Carries `(u, r u')` from `start` to `end`.
    fn step(
        &self,
        k: Complex64,
        order: f64,
        [start, end]: [f64; 2],
        values: [Wide; 2],
    ) -> [Wide; 2] {
        let step = Quad::from(end) - Quad::from(start);
        let (square, stretch) = (self.square(k, start, step), step / Quad::from(start));
        let mut terms = vec![values];
        for n in (0..TERMS).map(|n| n as f64) {
            let load = square
                .iter()
                .zip(terms.iter().rev())
                .fold(Wide::ZERO, |sum, (&a, b)| sum + a * b[0]);
            let [u, slope] = terms[terms.len() - 1];
            let next =
                [slope + u.times(-n), u.times(order * order) + load.times(-1.0) + slope.times(-n)];
            terms.push(next.map(|term| term.times(stretch).over(n + 1.0)));
        }
        terms.into_iter().fold([Wide::ZERO; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
    }
}

impl Body {
    pub(crate) fn medium(&self) -> Medium {
        let medium = self
            .core
            .map_or(Medium::new(), |(radius, boundary)| Medium::new().core(radius, boundary));
        self.shells.iter().fold(medium, |medium, &Shell { radius, eps: [a, b, c], density }| {
            let is_constant = b == Complex64::ZERO && c == Complex64::ZERO;
            let eps = if is_constant {
                a.into()
            } else {
                Profile::function(move |r| a + r * (b + r * c))
            };
            medium.layer(Layer::eps(radius, eps).density(density))
        })
    }

    pub(crate) fn t(&self, k: Complex64, order: usize) -> Complex64 {
        let (m, one) = (order as f64, Wide::from(Complex64::ONE));
        let (mut r, [mut u, mut v]) = match self.core {
            Some((radius, Boundary::Dirichlet)) => (radius, [Wide::ZERO, one]),
            Some((radius, _)) => (radius, [one, Wide::ZERO]),
            None => (0.0, [Wide::ZERO; 2]),
        };
        for shell in &self.shells {
            let index = shell
                .eps
                .iter()
                .rev()
                .fold(0.0, |sum, term| sum * shell.radius + term.norm())
                .sqrt();
            let mut values = [u, v.times(shell.density)];
            while r < shell.radius {
                let reach = 4.0 / (k.norm() * index);
                let end = shell.radius.min(if r == 0.0 {
                    reach
                } else {
                    r + reach.min(r * (4.0 / m).min(0.25))
                });
                values = if r == 0.0 {
                    shell.start(k, m, end)
                } else {
                    shell.step(k, m, [r, end], values)
                };
                r = end;
            }
            (u, v) = (values[0], values[1].over(shell.density));
        }
        t_from_rim(order, k * r, u.rounded(), v.rounded())
    }
}
