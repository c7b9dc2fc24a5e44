//! A function on [−1, 1] as its Chebyshev coefficients.

use crate::rule::{MAX_NODES, Rule};
use num_complex::Complex64;
use radscat_simd::{Kernel, Lanes, Level};

/// Points evaluated together, to hide the latency of Clenshaw's recurrence.
const BATCH: usize = 24;

/// A Chebyshev series with at least one term.
#[derive(Clone, Debug, PartialEq)]
pub struct Series(Vec<Complex64>);

impl Series {
    /// The constant `value`.
    pub fn constant(value: Complex64) -> Self {
        Self(vec![value])
    }

    /// The interpolant of `values` at the nodes of `rule`.
    pub fn fit(rule: &Rule, values: &[Complex64]) -> Self {
        // Without its constant part, a nearly constant function keeps the digits of its variation.
        let middle = values[values.len() / 2];
        let coefficient = |row: &[f64; _]| -> Complex64 {
            row.iter().zip(values).map(|(weight, value)| (value - middle) * weight).sum()
        };
        let mut coefficients: Vec<_> =
            rule.analysis[..values.len()].iter().map(coefficient).collect();
        coefficients[0] += middle;
        Self(coefficients)
    }

    /// The coefficients, from that of `T_0`.
    pub fn coefficients(&self) -> &[Complex64] {
        &self.0
    }

    /// The resolution test: the size of the last two coefficients, as in [`Rule::tail`].
    pub fn tail(&self) -> f64 {
        self.0.iter().rev().take(2).map(|c| c.l1_norm()).sum()
    }

    /// Drops the trailing coefficients that are no larger than `noise`.
    pub fn chop(&mut self, noise: f64) {
        let last = self.0.iter().rposition(|c| c.l1_norm() > noise);
        self.truncate(last.unwrap_or(0) + 1);
    }

    /// Keeps the first `terms` coefficients, and at least one.
    pub fn truncate(&mut self, terms: usize) {
        self.0.truncate(terms.max(1));
        self.0.shrink_to_fit();
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.0.iter().all(|c| c.im == 0.0)
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        let mut slope = vec![Complex64::ZERO; self.0.len() + 1];
        for degree in (1..self.0.len()).rev() {
            slope[degree - 1] = slope[degree + 1] + self.0[degree] * (2 * degree) as f64;
        }
        slope[0] /= 2.0;
        slope.truncate(self.0.len());
        Self(slope)
    }

    /// The coefficients of the powers of `t` at `x = centre + scale·t`, for at most [`MAX_NODES`] terms.
    #[inline(always)]
    pub fn taylor<V: Lanes>(&self, zero: V, centre: f64, scale: f64) -> [Complex64; MAX_NODES] {
        let mut powers = [Complex64::ZERO; MAX_NODES];
        for (power, re) in powers.iter_mut().zip(expand(zero, &self.0, |c| c.re, centre, scale)) {
            power.re = re;
        }
        if !self.is_real() {
            for (power, im) in powers.iter_mut().zip(expand(zero, &self.0, |c| c.im, centre, scale))
            {
                power.im = im;
            }
        }
        powers
    }

    /// The value at `x`.
    #[inline]
    pub fn at(&self, x: f64) -> Complex64 {
        let (mut next, mut after) = (Complex64::ZERO, Complex64::ZERO);
        for coefficient in self.0[1..].iter().rev() {
            (next, after) = (next * (2.0 * x) + (coefficient - after), next);
        }
        self.0[0] + (next * x - after)
    }

    /// `(f(x) − f(a))/(x − a)`, without cancellation: Clenshaw's recurrence, differenced.
    pub fn divided_difference(&self, a: f64, x: f64) -> Complex64 {
        let [mut next, mut after] = [Complex64::ZERO; 2];
        let [mut next_difference, mut after_difference] = [Complex64::ZERO; 2];
        for coefficient in self.0[1..].iter().rev() {
            let difference = 2.0 * (next + next_difference * x) - after_difference;
            (next_difference, after_difference) = (difference, next_difference);
            (next, after) = (next * (2.0 * a) + (coefficient - after), next);
        }
        next + next_difference * x - after_difference
    }

    /// The values at `points`.
    pub fn evaluate(&self, level: Level, points: &[f64], values: &mut [Complex64]) {
        if self.0.len() < 3 || points.len() < 3 {
            values.iter_mut().zip(points).for_each(|(value, &x)| *value = self.at(x));
        } else {
            level.run(Clenshaw { series: self, points, values });
        }
    }
}

/// Clenshaw's recurrence on polynomials in `t`.
#[inline(always)]
fn expand<V: Lanes>(
    zero: V,
    coefficients: &[Complex64],
    part: impl Fn(&Complex64) -> f64,
    centre: f64,
    scale: f64,
) -> [f64; MAX_NODES] {
    // Each polynomial follows a zero, so that reading from one place earlier multiplies it by `t`.
    let mut rows = [[0.0; MAX_NODES + 1]; 2];
    let [mut next, mut after] = rows.each_mut();
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        let twice = if degree == 0 { 1.0 } else { 2.0 };
        let constant = (part(coefficient) - after[1]) + twice * centre * next[1];
        for at in (0..coefficients.len() - degree).step_by(V::LEN) {
            let partial = zero
                .load(&next[at..])
                .mul_add(zero.splat(twice * scale), -zero.load(&after[at + 1..]));
            zero.load(&next[at + 1..])
                .mul_add(zero.splat(twice * centre), partial)
                .store(&mut after[at + 1..]);
        }
        after[1] = constant;
        (next, after) = (after, next);
    }
    std::array::from_fn(|j| next[j + 1])
}

struct Clenshaw<'a> {
    series: &'a Series,
    points: &'a [f64],
    values: &'a mut [Complex64],
}

impl Kernel for Clenshaw<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let real = self.series.is_real();
        for (points, values) in self.points.chunks(BATCH).zip(self.values.chunks_mut(BATCH)) {
            let mut padded = [0.0; BATCH];
            padded[..points.len()].copy_from_slice(points);
            let re = clenshaw(zero, &self.series.0, |c| c.re, &padded);
            let im =
                if real { [0.0; BATCH] } else { clenshaw(zero, &self.series.0, |c| c.im, &padded) };
            for (value, (re, im)) in values.iter_mut().zip(re.into_iter().zip(im)) {
                *value = Complex64::new(re, im);
            }
        }
    }
}

#[inline(always)]
fn clenshaw<V: Lanes>(
    zero: V,
    coefficients: &[Complex64],
    part: impl Fn(&Complex64) -> f64,
    points: &[f64; BATCH],
) -> [f64; BATCH] {
    let mut values = [0.0; BATCH];
    for first in (0..BATCH).step_by(3 * V::LEN) {
        let (mut x, mut next, mut after) = ([zero; 3], [zero; 3], [zero; 3]);
        for i in 0..3 {
            x[i] = zero.load(&points[first + i * V::LEN..]);
        }
        for coefficient in coefficients[1..].iter().rev() {
            let coefficient = zero.splat(part(coefficient));
            for i in 0..3 {
                (next[i], after[i]) =
                    (next[i].mul_add(x[i] + x[i], coefficient - after[i]), next[i]);
            }
        }
        for i in 0..3 {
            let value = zero.splat(part(&coefficients[0])) + next[i].mul_add(x[i], -after[i]);
            value.store(&mut values[first + i * V::LEN..]);
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(function: impl Fn(f64) -> Complex64) -> Series {
        let rule = Rule::with(24);
        Series::fit(rule, &rule.nodes().iter().map(|&x| function(x)).collect::<Vec<_>>())
    }

    #[test]
    fn a_resolved_wave_is_reproduced_on_every_level() {
        let series = fit(|x| Complex64::cis(3.0 * x));
        assert!(series.tail() < 1e-15);
        let points: Vec<f64> = (0..51).map(|i| f64::from(i) / 25.0 - 1.0).collect();
        for level in Level::available() {
            let mut values = vec![Complex64::ZERO; points.len()];
            series.evaluate(level, &points, &mut values);
            for (&x, value) in points.iter().zip(values) {
                assert!((value - Complex64::cis(3.0 * x)).norm() < 4e-15);
                assert!((series.derivative().at(x) - value * 3.0 * Complex64::I).norm() < 1e-12);
            }
        }
    }

    #[test]
    fn the_exponential_has_its_taylor_coefficients() {
        let (powers, mut exact) = (fit(Complex64::cis).taylor(0.0, 0.3, 0.1), Complex64::cis(0.3));
        for (degree, power) in (1..).zip(powers) {
            assert!((power - exact).norm() < 1e-15);
            exact *= Complex64::I * 0.1 / f64::from(degree);
        }
    }

    #[test]
    fn the_tail_shows_a_kink_and_chopping_finds_the_degree() {
        assert!(fit(|x| x.abs().into()).tail() > 1e-4);
        let mut cubic = fit(|x| (x * x * x).into());
        cubic.chop(1e-15);
        assert_eq!(cubic.coefficients().len(), 4);
    }

    #[test]
    fn a_divided_difference_keeps_its_digits_between_close_points() {
        let mut cubic = fit(|x| (x * x * x).into());
        cubic.truncate(4);
        for (a, x) in [(0.3, -0.8), (0.3, 0.3 + 1e-12)] {
            assert!((cubic.divided_difference(a, x) - (a * a + a * x + x * x)).norm() < 1e-15);
        }
    }
}
