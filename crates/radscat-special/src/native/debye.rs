//! Debye's expansions (DLMF 10.19.3 and 10.19.6), away from the turning point.
//!
//! They are written in rate = sqrt(m² - z²), so that they hold down to order zero, where they are
//! Hankel's. For real z past the turning point they give the modulus and the phase function of H.

use super::coefficients::DEBYE;
use super::elementary::{angle, log_ratio, reciprocal, wide_sqrt};
use super::wave::{Wave, Waves, oscillates};
use crate::recurrence::Argument;
use crate::wide::{Wide, WideComplex};
use radscat_simd::{ComplexLanes, Lanes, Number};

/// The expansion holds where [`nearness`] is below this.
pub(super) const NEAREST: f64 = 1.0 / 50.0;

/// About one over twice the phase from the turning point. Term k is under (k-1)! nearness^k / 2π.
#[inline(always)]
pub(super) fn nearness<V: Lanes>(at: &Argument<V>, order: f64) -> V {
    let (z, m) = (at.z.high(), ComplexLanes::real(at.token().splat(order)));
    let square = (m - z) * (m + z);
    let size_squared = square.norm_sqr().max(m.re.splat(1e-100));
    let bend = square.scale_plus(m.re.splat(-0.6), m * m).norm_sqr();
    let bend = bend.max(size_squared * m.re.splat(0.36));
    (bend / (size_squared * size_squared.sqrt())).sqrt() * m.re.splat(1.5)
}

/// J and H in the lanes whose nearness is at most `nearness`.
#[inline(always)]
pub(super) fn waves<V: Lanes>(at: &Argument<V>, order: f64, nearness: f64) -> Waves<V> {
    let m = at.token().splat(order);
    let below = (-at.z).plus(Wide::exact(m));
    let rate = wide_sqrt(below * at.z.plus(Wide::exact(m)));
    let phase = phase(at, m, rate);
    let step = reciprocal(rate.high());
    let (p, terms) = (step.scale(m), terms(nearness));
    let factors = if at.is_real {
        series::<V, V>((p * p).re, step, terms)
    } else {
        series::<V, ComplexLanes<V>>(p * p, step, terms)
    };
    Waves::from_phase(phase, rate.high(), factors, oscillates(phase, -below.re.high))
}

/// m ln((m + rate) / z) - rate.
#[inline(always)]
fn phase<V: Lanes>(at: &Argument<V>, m: V, rate: WideComplex<V>) -> WideComplex<V> {
    let sum = rate.plus(Wide::exact(m));
    let (z, exponent) = at.z.split();
    let turned = sum * z.conj();
    let growth = log_ratio(sum.norm_sqr(), z.norm_sqr(), -(exponent + exponent));
    WideComplex {
        re: growth.times(m * m.splat(0.5)) - rate.re,
        im: -(angle(turned.re, -turned.im).times(m) + rate.im),
    }
}

/// The number of terms after the first, in pairs.
#[inline(always)]
fn terms(nearness: f64) -> usize {
    let (mut pairs, mut k, mut neglected) = (1, 3.0, nearness * nearness * nearness / 3.0);
    while neglected > 3e-17 && pairs < 10 {
        neglected *= k * (k + 1.0) * nearness * nearness;
        (pairs, k) = (pairs + 1, k + 2.0);
    }
    pairs
}

/// The sums of u_k and of v_k times (±step / p)^k: for J, then for H.
#[inline(always)]
fn series<V: Lanes, N: Number<V>>(
    p_squared: N,
    step: ComplexLanes<V>,
    pairs: usize,
) -> [Wave<V>; 2] {
    let (token, square) = (step.re, step * step);
    let (square, zero) = (N::new(square.re, square.im), N::real(token.splat(0.0)));
    let (mut odd, mut even) = ([zero; 2], [zero; 2]);
    for pair in (1..=pairs).rev() {
        let (odd_term, even_term) =
            (polynomials(p_squared, 2 * pair - 1), polynomials(p_squared, 2 * pair));
        for which in 0..2 {
            odd[which] = odd[which].times_plus(square, odd_term[which]);
            even[which] = (even[which] + even_term[which]) * square;
        }
    }
    let one = ComplexLanes::real(token.splat(1.0));
    let (even, odd) = (
        [even[0].complex(), even[1].complex()],
        [odd[0].complex() * step, odd[1].complex() * step],
    );
    [
        Wave { value: one + (even[0] + odd[0]), slope: one + (even[1] + odd[1]) },
        Wave { value: one + (even[0] - odd[0]), slope: one + (even[1] - odd[1]) },
    ]
}

/// u_k and v_k over p^k.
#[inline(always)]
fn polynomials<V: Lanes, N: Number<V>>(p_squared: N, k: usize) -> [N; 2] {
    let token = p_squared.re();
    let [u, v] = DEBYE[k * (k + 1) / 2 - 1 + k];
    let mut sums = [N::real(token.splat(u)), N::real(token.splat(v))];
    for &[u, v] in DEBYE[k * (k + 1) / 2 - 1..][..k].iter().rev() {
        sums[0] = sums[0].times_plus(p_squared, N::real(token.splat(u)));
        sums[1] = sums[1].times_plus(p_squared, N::real(token.splat(v)));
    }
    sums
}
