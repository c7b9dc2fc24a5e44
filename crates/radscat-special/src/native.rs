//! The native backend: H upwards from orders 0 and 1, J from its ratios and the Wronskian.

use crate::{Backend, BesselError, Pair, Scaled};
use num_complex::Complex64 as C;
use std::f64::consts::{FRAC_2_PI, LN_2, PI};
use std::ops::Range;

/// The default backend, which needs no other library.
#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

impl Backend for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn pair(&self, order: u32, z: C) -> Result<Pair, BesselError> {
        Ok(sequence(order..order + 1, z, C::ZERO)[0])
    }
}

fn lowest_orders(z: C) -> (C, C, i64) {
    if z.norm() < 1.0 {
        let log = 1.0 + C::I * FRAC_2_PI * ((z / 2.0).ln() + 0.577_215_664_901_532_9);
        let (mut term, mut harmonic, mut h, mut slope) = (C::ONE, 0.0, C::ZERO, C::ZERO);
        for k in (0..14).map(f64::from) {
            let factor = log - C::I * FRAC_2_PI * harmonic;
            h += term * factor;
            slope += term * (2.0 * k * factor + C::I * FRAC_2_PI);
            term *= -z * z / (4.0 * (k + 1.0) * (k + 1.0));
            harmonic += 1.0 / (k + 1.0);
        }
        return (h, -slope * z.finv(), 0);
    }
    let (mut first, mut second) = (C::ZERO, C::ZERO);
    for t in (-56..=56).map(|i| f64::from(i) / 8.0) {
        let root = (1.0 + C::I * t * t / (2.0 * z)).sqrt();
        first += (-t * t).exp() / root;
        second += 2.0 * t * t * (-t * t).exp() * root;
    }
    let power = (z.im / LN_2).round();
    let decay = (power.mul_add(LN_2, -z.im) + power * 2.319_046_813_846_299_6e-17).exp();
    let factor = C::cis(z.re) * C::new(1.0, -1.0) * decay / (8.0 * PI * z.sqrt());
    (factor * first, -C::I * factor * second, -power as i64)
}

pub(crate) fn sequence(orders: Range<u32>, z: C, residual: C) -> Vec<Pair> {
    let w = 2.0 * z.finv();
    let (mut h, mut next, mut exponent) = lowest_orders(z);
    let mut hankel = Vec::new();
    for m in 0..orders.end {
        if m >= orders.start {
            hankel.push((h, next, exponent));
        }
        let shift = Scaled::from(next).exponent();
        let shrink = 2f64.powi(-shift as i32);
        (h, next) = (next * shrink, f64::from(m + 1) * w * (next * shrink) - h * shrink);
        exponent += shift;
    }
    let end = f64::from(orders.end);
    let damped = (end * end + 45.0 * z.norm() * z.norm() / z.im).sqrt() * 1.2;
    let start = (end.max(z.norm()) + 9.0 * z.norm().cbrt()).min(damped) as u64 + 20;
    let (mut ratio, mut pairs) = (C::ZERO, Vec::new());
    for m in (u64::from(orders.start)..start).rev() {
        let inverse = (m + 1) as f64 * w - ratio;
        ratio = if inverse == C::ZERO { C::from(1e30) } else { inverse.finv() };
        if let Some(&(h, next, exponent)) = hankel.get((m - u64::from(orders.start)) as usize) {
            let j = C::I * w / PI * (ratio * h - next).finv();
            let own = m as f64 * w / 2.0;
            let (j, h) = (j + j * residual * (own - ratio), h + residual * (own * h - next));
            pairs.push(Pair { j: Scaled::new(j, -exponent), h: Scaled::new(h, exponent) });
        }
    }
    pairs.reverse();
    pairs
}
