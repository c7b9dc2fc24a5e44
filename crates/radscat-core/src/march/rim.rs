//! Normalises a pass's solutions, and turns their ledgers into errors.

use super::Mode;
use super::pass::Pass;
use crate::samples::lanes_of;
use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, Number};
use radscat_special::Scaled;
use std::f64::consts::TAU;

/// The results for one vector of modes.
struct Outcome<V> {
    outgoing: (ComplexLanes<V>, V),
    rounding: V,
    discretization: V,
    doubt: V,
}

/// Scales regular solutions, held in the exterior's waves, to the incident wave `J_m`.
#[inline(always)]
pub(super) fn scatter<V: Lanes, N: Number<V>>(
    pass: &mut Pass<V, N>,
    weights: &[Scaled],
) -> Vec<Mode> {
    let (zero, [of_j, of_g]) = (pass.zero, pass.equation.outgoing_wave());
    let (mut factors, mut modes) = (Vec::new(), Vec::with_capacity(pass.orders.len()));
    for (index, disc) in pass.discs.iter_mut().enumerate() {
        disc.retilt(disc.amplitudes.tilt_out);
        let (size, tilt) = (disc.amplitudes.size, disc.amplitudes.tilt_out);
        let [a, b] = disc.amplitudes.columns[0];
        let (a, b, twice) = (a.complex(), b.complex(), -(tilt + tilt));
        // With H = αJ + βG, the solution AJ + BG is (βA − αB)/β times J + T H.
        let incident = a * Number::constant(zero, of_g)
            - (b * Number::constant(zero, of_j)).scale(twice.exp2());
        let inverse = incident.inverse();
        let (weight, extra) =
            lanes_of(zero, weights, index, Complex64::ONE, pass.equation.mirrored);
        if !pass.rows.radii.is_empty() {
            let live = zero.if_less(incident.size(), zero.splat(1.0), zero);
            let factor = inverse * weight * Number::constant(zero, of_g);
            let factor = ComplexLanes {
                re: zero.if_less(live, factor.re, zero),
                im: zero.if_less(live, factor.im, zero),
            };
            factors.push((factor, extra - size - tilt));
        }
        // Outside the rim a mode behind its barrier passes through its least norm.
        let least = (a.size() * b.size() * zero.splat(2.0)).max(b.norm_sqr() * twice.exp2());
        let norm = disc.amplitudes.norm();
        disc.note_doubt(a.size().if_less(b.size(), least.min(norm), norm));
        let gain = inverse.scale((-tilt).exp2()).norm_sqr();
        let (rounding, discretization) = (disc.rounding() * gain, disc.discretization() * gain);
        let outcome = Outcome {
            outgoing: (b * inverse * weight, twice + extra),
            rounding,
            discretization,
            doubt: disc.doubt,
        };
        outcome.append(&mut modes, pass.equation.mirrored);
    }
    pass.rows.normalise(&factors, pass.equation.mirrored);
    finish(modes, &pass.nodes)
}

/// Joins the regular and the outgoing solutions, both as `(u, v)` at a source, into Green's
/// functions: `−U(r<) O(r>) / 2πW(U, O)`.
#[inline(always)]
pub(super) fn join<V: Lanes, N: Number<V>>(
    regular: &mut Pass<V, N>,
    outgoing: &mut Pass<V, N>,
    weights: &[Scaled],
) -> Vec<Mode> {
    let (zero, mirrored) = (regular.zero, regular.equation.mirrored);
    let (mut inside, mut outside, mut modes) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (within, beyond)) in regular.discs.iter_mut().zip(&mut outgoing.discs).enumerate() {
        let (weight, extra) = lanes_of(zero, weights, index, Complex64::ONE, mirrored);
        let tilt = beyond.amplitudes.tilt_out;
        within.retilt(tilt);
        beyond.retilt(tilt);
        let ([u, v], [outer_u, outer_v]) =
            (within.amplitudes.columns[0], beyond.amplitudes.columns[0]);
        let wronskian = (u * outer_v - v * outer_u).complex();
        let unborn = ComplexLanes::real(zero.if_less(u.size() + v.size(), zero, zero.splat(1.0)));
        let inverse = (wronskian + unborn).scale(zero.splat(-TAU)).inverse() * weight;
        inside.push((outer_u.complex() * inverse, extra + tilt - within.amplitudes.size));
        let outgoing = (u.complex() * inverse, extra + tilt - beyond.amplitudes.size);
        outside.push(outgoing);
        let at_source = (within.rounding() + beyond.rounding()) / wronskian.size();
        let doubt = at_source.max(within.doubt).max(beyond.doubt);
        Outcome { outgoing, rounding: zero, discretization: zero, doubt }
            .append(&mut modes, mirrored);
    }
    regular.rows.normalise(&inside, mirrored);
    outgoing.rows.normalise(&outside, mirrored);
    finish(modes, &regular.nodes)
}

impl<V: Lanes> Outcome<V> {
    #[inline(always)]
    fn append(&self, modes: &mut Vec<Mode>, mirrored: bool) {
        let (mantissa, exponent) = self.outgoing;
        let (re, im) =
            (mantissa.re.to_array(), if mirrored { -mantissa.im } else { mantissa.im }.to_array());
        let (exponent, doubt) = (exponent.to_array(), self.doubt.to_array());
        let (rounding, discretization) = (self.rounding.to_array(), self.discretization.to_array());
        modes.extend((0..V::LEN).map(|lane| Mode {
            outgoing: Scaled::new(Complex64::new(re[lane], im[lane]), exponent[lane] as i64),
            rounding: rounding[lane],
            discretization: discretization[lane],
            doubt: doubt[lane],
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
