//! The uniform expansion at the turning point, in the form of an Airy phase function.
//!
//! With s = ln(z/m), J = sqrt(-2/X') Ai(X) and H = sqrt(-2/X') (Ai - i Bi)(X) hold exactly for a
//! smooth X(s) = (2m²)^(1/3) G. G is a power series in 1/m² and in u = (z - m)/(z + m).

use super::airy;
use super::coefficients::TURNING;
use super::elementary::{lower_sqrt, reciprocal, wide_sqrt};
use super::wave::{Wave, Waves, oscillates};
use crate::recurrence::Argument;
use crate::wide::{Wide, WideComplex};
use radscat_simd::{ComplexLanes, Lanes, Number};

/// From this order on, the series covers all that Debye's expansion does not.
pub(super) const LOWEST_ORDER: f64 = 64.0;

/// 2√2 / 3, which takes m G^(3/2) to the phase (2/3) X^(3/2).
const PHASE_FACTOR: [f64; 2] = [0.9428090415820634, 9.566246218657683e-18];
/// What rounding leaves out of the series' coefficient of u², -4/5.
const QUADRATIC_REST: f64 = 4.440_892_098_500_626e-17;

/// J and H in the lanes where Debye's expansion does not hold.
#[inline(always)]
pub(super) fn waves<V: Lanes>(at: &Argument<V>, order: f64) -> Waves<V> {
    let m = Wide::exact(at.token().splat(order));
    let u = at.z.plus(-m) * at.z.plus(m).inverse();
    let (g, slope, bend) = airy_argument(u, order);
    let root = wide_sqrt(g);
    let (cube, factor) = (g * root, Wide::constant(m.high, PHASE_FACTOR) * m);
    let phase = WideComplex { re: cube.re * factor, im: cube.im * factor };

    let (size, one) = (g.high().norm_sqr(), m.high.splat(1.0));
    let size = size * size.sqrt() * factor.high * factor.high;
    let oscillates = oscillates(phase, -g.re.high);
    let rate = (slope * root.high()).scale(m.high * one.splat(-std::f64::consts::SQRT_2));
    let mut waves =
        Waves::from_phase(phase, rate, airy::factors(phase.high(), oscillates), oscillates);
    if -(-size).largest() < 1.0 {
        waves = central_waves(g.high(), slope, order).where_less(size, one, waves);
    }
    let amplitude_slope = (bend * reciprocal(slope)).scale(one.splat(-0.5));
    waves.j.slope = amplitude_slope.times_plus(waves.j.value, waves.j.slope);
    waves.h.slope = amplitude_slope.times_plus(waves.h.value, waves.h.slope);
    waves
}

/// J and H where the phase is below one, apart from the slope of their amplitude.
#[inline(always)]
fn central_waves<V: Lanes>(g: ComplexLanes<V>, slope: ComplexLanes<V>, order: f64) -> Waves<V> {
    let stretch = g.re.splat((2.0 * order * order).cbrt());
    let slope = slope.scale(stretch);
    let amplitude = reciprocal(lower_sqrt(slope.scale(stretch.splat(-0.5))));
    let [j, h] = airy::series(g.scale(stretch));
    Waves {
        j: Wave { value: j.value, slope: j.slope * slope }.times(amplitude),
        h: Wave { value: h.value, slope: h.slope * slope }.times(amplitude),
        exponent: stretch.splat(0.0),
    }
}

/// G and its first two derivatives in s.
#[inline(always)]
fn airy_argument<V: Lanes>(
    wide_u: WideComplex<V>,
    order: f64,
) -> (WideComplex<V>, ComplexLanes<V>, ComplexLanes<V>) {
    let (u, small) = (wide_u.high(), 1.0 / (order * order));
    let (token, zero) = (u.re, ComplexLanes::real(u.re.splat(0.0)));
    // |u| is under 5.6 m^(-2/3) wherever this expansion is used.
    let terms = if order < 256.0 {
        TURNING.len()
    } else if order < 4096.0 {
        22
    } else {
        13
    };
    let (mut value, mut first, mut half_second, mut cubic) = (zero, zero, zero, zero);
    for (power, row) in TURNING[..terms].iter().enumerate().rev() {
        half_second = half_second.times_plus(u, first);
        first = first.times_plus(u, value);
        let coefficient = token.splat(row[0] + correction(row, small));
        value = value.times_plus(u, ComplexLanes::real(coefficient));
        if power == 3 {
            cubic = value;
        }
    }
    // The phase is some 25 times G's relative error, so the leading terms need double-double.
    let mut g = WideComplex::exact(cubic);
    for (row, rest) in TURNING[..3].iter().zip([0.0, 0.0, QUADRATIC_REST]).rev() {
        let coefficient =
            Wide::normalized(token.splat(row[0]), token.splat(correction(row, small) + rest));
        g = (g * wide_u).plus(coefficient);
    }
    let u_slope = (ComplexLanes::real(token.splat(1.0)) - u * u).scale(token.splat(0.5));
    let bend = u_slope * ((half_second + half_second) * u_slope - u * first);
    (g, first * u_slope, bend)
}

/// The part of a coefficient that depends on the order.
#[inline(always)]
fn correction(row: &[f64; 5], small: f64) -> f64 {
    small * (row[1] + small * (row[2] + small * (row[3] + small * row[4])))
}
