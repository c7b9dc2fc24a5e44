//! Complex numbers laid out for vectors.

use num_complex::Complex64;
use radscat_simd::{ComplexLanes, Lanes, MAX_LANES};

/// Complex numbers with their parts apart, and padded with zeros so that vectors can load them.
pub(super) struct SplitComplex {
    re: Vec<f64>,
    im: Vec<f64>,
}

impl SplitComplex {
    pub(super) fn new(numbers: impl Iterator<Item = Complex64>) -> Self {
        let padded = numbers.chain([Complex64::ZERO; MAX_LANES]);
        let (re, im) = padded.map(|number| (number.re, number.im)).unzip();
        Self { re, im }
    }

    #[inline]
    pub(super) fn parts(&self) -> [&[f64]; 2] {
        [&self.re, &self.im]
    }

    pub(super) fn get(&self, index: usize) -> Complex64 {
        Complex64::new(self.re[index], self.im[index])
    }

    #[inline(always)]
    pub(super) fn load<V: Lanes>(&self, zero: V, first: usize) -> ComplexLanes<V> {
        ComplexLanes { re: zero.load(&self.re[first..]), im: zero.load(&self.im[first..]) }
    }
}
