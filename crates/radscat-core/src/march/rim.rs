//! Normalises a pass's solutions, and turns their ledgers into errors.

use super::block::Mode;
use super::pass::Pass;
use crate::samples::ScaledLanes;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};
use radscat_special::Scaled;
use std::f64::consts::{FRAC_PI_2, TAU};

/// One vector of [`Mode`]s.
struct Outcome<V> {
    outgoing: ScaledLanes<V>,
    absorbed: V,
    rounding: V,
    noise: V,
    discretization: V,
    relative_error: V,
    field_error: V,
}

/// Scales regular solutions, held in the exterior's waves, to the incident wave `J`.
#[inline(always)]
pub(super) fn scatter<V: Lanes, N: Number<V>>(
    pass: &mut Pass<V, N>,
    weights: &[Scaled],
) -> Vec<Mode> {
    let zero = pass.zero;
    let conjugated = pass.equation.conjugated;
    let [alpha, beta] = pass.equation.outgoing_wave();
    let alpha = ComplexLanes::constant(zero, alpha);
    let beta = ComplexLanes::constant(zero, beta);
    let mut factors = Vec::new();
    let mut modes = Vec::with_capacity(pass.states.len() * V::LEN);
    for (index, state) in pass.states.iter_mut().enumerate() {
        let weight = ScaledLanes::load(zero, weights, index, Complex64::ONE, conjugated);
        let balance = state.amplitudes.balance_out;
        state.rebalance(balance);
        let [a, b] = state.amplitudes.columns[0];
        let (a, b) = (a.complex(), b.complex());
        // B/A is the stored b/a times two to this power.
        let ratio_exponent = -(balance + balance);

        // 1. With H = αJ + βG, the solution AJ + BG is (βA − αB)/β times J + T H.
        let incident = a * beta - (b * alpha).scale(ratio_exponent.exp2());
        let inverse = incident.inverse();
        let outgoing = ScaledLanes {
            mantissa: b * inverse * weight.mantissa,
            exponent: ratio_exponent + weight.exponent,
        };

        // 2. The same factor scales the samples. Lanes past the block have none.
        if !pass.rows.radii.is_empty() {
            let factor = inverse * weight.mantissa * beta;
            let mantissa = ComplexLanes {
                re: zero.if_less(incident.size(), factor.re, zero),
                im: zero.if_less(incident.size(), factor.im, zero),
            };
            let exponent = weight.exponent - state.amplitudes.exponent - balance;
            factors.push(ScaledLanes { mantissa, exponent });
        }

        // 3. Outside the rim, a mode behind its barrier passes through its least norm.
        let norm = state.amplitudes.norm();
        let where_equal = a.size() * b.size() * zero.splat(2.0);
        let least = where_equal.max(b.norm_sqr() * ratio_exponent.exp2()).min(norm);
        state.ledger.record_field_error(a.size().if_less(b.size(), least, norm));

        // 4. A Wronskian reaches T over the incident amplitude squared, and so does the flux, which
        //    is (2/π)(Re T + |T|²) for J + T H.
        let gain = inverse.scale((-balance).exp2()).norm_sqr();
        let rounding = state.ledger.rounding();
        let discretization = state.ledger.discretization();
        let t_over_gain = (b * incident).norm_sqr().sqrt().max(zero.splat(f64::MIN_POSITIVE));
        let outcome = Outcome {
            outgoing,
            absorbed: state.flux * gain * zero.splat(-FRAC_PI_2),
            rounding: rounding * gain,
            noise: state.ledger.noise() * gain,
            discretization: discretization * gain,
            relative_error: (rounding + discretization) / t_over_gain,
            field_error: state.ledger.field_error,
        };
        outcome.append(&mut modes, conjugated);
    }
    pass.rows.normalise(&factors, conjugated);
    finish(modes, &pass.nodes)
}

/// Joins the regular solutions `U` and the outgoing ones `O`, both as `(w, y)` at a source, into
/// Green's functions: `−U(r<) O(r>) / 2πW(U, O)`.
#[inline(always)]
pub(super) fn join<V: Lanes>(
    regular: &mut Pass<V, ComplexLanes<V>>,
    outgoing: &mut Pass<V, ComplexLanes<V>>,
    weights: &[Scaled],
) -> Vec<Mode> {
    let zero = regular.zero;
    let conjugated = regular.equation.conjugated;
    let mut inner_factors = Vec::new();
    let mut outer_factors = Vec::new();
    let mut modes = Vec::new();
    for (index, (inner, outer)) in regular.states.iter_mut().zip(&mut outgoing.states).enumerate() {
        let weight = ScaledLanes::load(zero, weights, index, Complex64::ONE, conjugated);

        // 1. The Wronskian, at one balance. Lanes past the block have none, and divide by 1.
        let balance = outer.amplitudes.balance_out;
        inner.rebalance(balance);
        outer.rebalance(balance);
        let [inner_w, inner_y] = inner.amplitudes.columns[0];
        let [outer_w, outer_y] = outer.amplitudes.columns[0];
        let wronskian = inner_w * outer_y - inner_y * outer_w;
        let padding = zero.if_less(inner_w.size() + inner_y.size(), zero, zero.splat(1.0));
        let divisor = (wronskian + ComplexLanes::real(padding)).scale(zero.splat(-TAU));
        let inverse = divisor.inverse() * weight.mantissa;

        // 2. Each solution's factor has the other's value at the source.
        let exponent = weight.exponent + balance;
        inner_factors.push(ScaledLanes {
            mantissa: outer_w * inverse,
            exponent: exponent - inner.amplitudes.exponent,
        });
        let outer_factor = ScaledLanes {
            mantissa: inner_w * inverse,
            exponent: exponent - outer.amplitudes.exponent,
        };
        outer_factors.push(outer_factor);

        // 3. Both ledgers are errors of that Wronskian.
        let of_inner = inner.ledger.rounding() + inner.ledger.discretization();
        let of_outer = outer.ledger.rounding() + outer.ledger.discretization();
        let at_source = (of_inner + of_outer) / wronskian.size();
        let outcome = Outcome {
            outgoing: outer_factor,
            absorbed: zero,
            rounding: zero,
            noise: zero,
            discretization: zero,
            relative_error: at_source,
            field_error: at_source.max(inner.ledger.field_error).max(outer.ledger.field_error),
        };
        outcome.append(&mut modes, conjugated);
    }
    regular.rows.normalise(&inner_factors, conjugated);
    outgoing.rows.normalise(&outer_factors, conjugated);
    finish(modes, &regular.nodes)
}

impl<V: Lanes> Outcome<V> {
    #[inline(always)]
    fn append(&self, modes: &mut Vec<Mode>, conjugate: bool) {
        let ScaledLanes { mantissa, exponent } = self.outgoing;
        let re = mantissa.re.to_array();
        let im = if conjugate { -mantissa.im } else { mantissa.im }.to_array();
        let exponent = exponent.to_array();
        let absorbed = self.absorbed.to_array();
        let rounding = self.rounding.to_array();
        let noise = self.noise.to_array();
        let discretization = self.discretization.to_array();
        let relative_error = self.relative_error.to_array();
        let field_error = self.field_error.to_array();
        modes.extend((0..V::LEN).map(|lane| Mode {
            outgoing: Scaled::new(Complex64::new(re[lane], im[lane]), exponent[lane] as i64),
            absorbed: absorbed[lane],
            rounding: rounding[lane],
            noise: noise[lane],
            discretization: discretization[lane],
            relative_error: relative_error[lane],
            field_error: field_error[lane],
            nodes: 0,
        }));
    }
}

/// Drops the lanes past the block, and counts each mode's nodes.
fn finish(mut modes: Vec<Mode>, nodes: &[usize]) -> Vec<Mode> {
    modes.truncate(nodes.len());
    let mut total = 0;
    for (mode, nodes) in modes.iter_mut().zip(nodes).rev() {
        total += nodes;
        mode.nodes = total;
    }
    modes
}
