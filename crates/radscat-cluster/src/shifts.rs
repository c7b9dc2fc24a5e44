//! The factors `W_p = Z_p(kd) e^{ipθ}` of Graf's theorem, for one offset.

use crate::space::{Function, Values};
use num_complex::Complex64;
use radscat_simd::{Lanes, MAX_LANES};

/// `W_p` for `p` from `−reach` on, padded so that a vector can be loaded from any place.
#[derive(Default)]
pub(crate) struct Shifts {
    reach: usize,
    pub(crate) re: Vec<f64>,
    pub(crate) im: Vec<f64>,
    pub(crate) exponent: Vec<f64>,
}

impl Shifts {
    /// From the values at one `node`, whose direction is the unit number `turn`.
    #[inline(always)]
    pub(crate) fn fill(
        &mut self,
        values: &Values,
        function: Function,
        node: usize,
        turn: Complex64,
        reach: usize,
    ) {
        self.reach = reach;
        if self.re.len() < 2 * reach + MAX_LANES {
            for plane in [&mut self.re, &mut self.im, &mut self.exponent] {
                plane.resize(2 * reach + MAX_LANES, 0.0);
            }
        }
        let [re, im, exponents] = [&mut self.re[..], &mut self.im[..], &mut self.exponent[..]];
        let mut phasor = Complex64::ONE;
        let mut parity = 1.0;
        values.for_each(
            function,
            node,
            reach,
            #[inline(always)]
            |p, value, exponent| {
                // Z_−p = (−1)^p Z_p (DLMF 10.4.1 and 10.4.2).
                let up = value * phasor;
                let down = value * parity * phasor.conj();
                (re[reach + p], im[reach + p], exponents[reach + p]) = (up.re, up.im, exponent);
                (re[reach - p], im[reach - p], exponents[reach - p]) = (down.re, down.im, exponent);
                phasor *= turn;
                parity = -parity;
            },
        );
    }

    /// `W_p·2^exponent`.
    #[inline]
    pub(crate) fn get(&self, p: isize, exponent: f64) -> Complex64 {
        let place = self.reach.wrapping_add_signed(p);
        Complex64::new(self.re[place], self.im[place])
            * Lanes::exp2(self.exponent[place] + exponent)
    }
}

/// The length of an offset, which is at least `least`, and its direction.
#[inline(always)]
pub(crate) fn polar(offset: Complex64, least: f64) -> (f64, Complex64) {
    let length = length(offset);
    if length > least { (length, offset / length) } else { (least, Complex64::ONE) }
}

/// The modulus, without the cost of `hypot` where its square is in range.
#[inline(always)]
pub(crate) fn length(offset: Complex64) -> f64 {
    let square = offset.norm_sqr();
    if square.is_normal() { square.sqrt() } else { offset.norm() }
}
