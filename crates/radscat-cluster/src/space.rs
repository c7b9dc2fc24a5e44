//! The space between the bodies: its wavenumber and Bessel functions, and who watches the work.

use crate::error::Error;
use num_complex::Complex64;
use radscat_cheb::{Fft, forward_fft};
use radscat_simd::{Lanes, Level};
use radscat_special::{Backend, Node, Table};
use std::sync::{Mutex, OnceLock, PoisonError};

/// Hears of a stage's name, its parts that are done, and all its parts. An error ends the work.
type Watcher<'a> = dyn Fn(&'static str, usize, usize) -> Result<(), Error> + Sync + 'a;

/// What every step of the work needs to know.
pub struct Space<'a> {
    pub(crate) k: Complex64,
    pub(crate) tolerance: f64,
    backend: &'a dyn Backend,
    watcher: &'a Watcher<'a>,
    last_report: Mutex<(&'static str, usize, usize)>,
    /// For each power of two.
    ffts: [OnceLock<Fft>; 32],
}

impl<'a> Space<'a> {
    /// `k` is the wavenumber between the bodies.
    pub fn new(
        k: Complex64,
        tolerance: f64,
        backend: &'a dyn Backend,
        watcher: &'a Watcher<'a>,
    ) -> Self {
        let last_report = Mutex::new(("bodies", 0, 1));
        Self { k, tolerance, backend, watcher, last_report, ffts: Default::default() }
    }

    /// The forward transform of a `size` that is a power of two.
    pub(crate) fn fft(&self, size: usize) -> &Fft {
        self.ffts[size.ilog2() as usize].get_or_init(|| forward_fft(size))
    }

    pub(crate) fn report(&self, stage: &'static str, done: usize, of: usize) -> Result<(), Error> {
        *self.last_report.lock().unwrap_or_else(PoisonError::into_inner) = (stage, done, of);
        (self.watcher)(stage, done, of)
    }

    /// Repeats the last report, so that a long step can be cancelled.
    pub(crate) fn poll(&self) -> Result<(), Error> {
        let (stage, done, of) = *self.last_report.lock().unwrap_or_else(PoisonError::into_inner);
        (self.watcher)(stage, done, of)
    }

    /// The relative error of a wave that has travelled `distance`.
    pub(crate) fn wave_error(&self, distance: f64) -> f64 {
        // Rounding the distance, and then its product with k, shifts the phase by about this.
        let phase = self.k.norm() * distance;
        self.backend.accuracy(phase).max(f64::EPSILON) + 0.5 * f64::EPSILON * phase
    }
}

/// A cylinder function.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Function {
    Bessel,
    Hankel,
}

/// `J_m(kr)` and `H_m(kr)` for the orders from 0, at some distances.
pub(crate) struct Values {
    table: Table,
    nodes: Vec<Node>,
    /// A table holds the upper half plane only, so `Im k < 0` is mirrored into it.
    is_conjugated: bool,
}

impl Values {
    pub(crate) fn new() -> Self {
        Self { table: Table::new(Level::best()), nodes: Vec::new(), is_conjugated: false }
    }

    pub(crate) fn compute(
        &mut self,
        space: &Space,
        highest_order: usize,
        distances: impl Iterator<Item = f64>,
    ) -> Result<(), Error> {
        let k = Complex64::new(space.k.re, space.k.im.abs());
        self.is_conjugated = space.k.im < 0.0;
        self.nodes.clear();
        self.nodes.extend(distances.map(|r| Node { z: k * r, residual: Complex64::ZERO }));
        Ok(self.table.compute(space.backend, 0..highest_order as u32 + 1, &self.nodes)?)
    }

    /// Gives `visit` each order up to `highest`, with the mantissa and the power of two of its value.
    #[inline(always)]
    pub(crate) fn for_each(
        &self,
        function: Function,
        node: usize,
        highest: usize,
        mut visit: impl FnMut(usize, Complex64, f64),
    ) {
        let row = self.table.row(node);
        let is_real = self.table.is_real();
        let is_plain = is_real && !self.table.is_scaled();
        for order in 0..highest + 1 {
            let exponent = row.exponent[order];
            let j = Complex64::new(row.j_re[order], if is_real { 0.0 } else { row.j_im[order] });
            let h = Complex64::new(if is_real { 0.0 } else { row.h_re[order] }, row.h_im[order]);
            // J and H have opposite exponents, and their sum takes the greater.
            let sum = |j: Complex64, h: Complex64| {
                let greater = exponent.abs();
                (
                    j * Lanes::exp2(-exponent - greater) + h * Lanes::exp2(exponent - greater),
                    greater,
                )
            };
            let (value, exponent) = match function {
                Function::Bessel => (j, -exponent),
                Function::Hankel if is_plain => (j + h, 0.0),
                // A real table holds J and iY.
                Function::Hankel if is_real => sum(j, h),
                // H at the conjugate argument is the conjugate of 2J − H (DLMF 10.11.9).
                Function::Hankel if self.is_conjugated => sum(2.0 * j, -h),
                Function::Hankel => (h, exponent),
            };
            visit(order, if self.is_conjugated { value.conj() } else { value }, exponent);
        }
    }

    /// `log2` of the modulus of each value up to the order `highest`.
    pub(crate) fn log_moduli(&self, function: Function, node: usize, highest: usize) -> Vec<f64> {
        let mut logs = Vec::with_capacity(highest + 1);
        self.for_each(function, node, highest, |_, value, exponent| {
            logs.push(value.norm().log2() + exponent);
        });
        logs
    }
}
