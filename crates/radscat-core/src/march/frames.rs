//! Starts modes, and converts their amplitudes where the frame changes.

use super::pass::Pass;
use crate::basis::{Basis, Waves, log_size};
use crate::disc::{Disc, Errors};
use crate::plan::Step;
use crate::{Boundary, Error};
use num_complex::Complex64;
use radscat_simd::{Lanes, MAX_LANES, Number};
use std::f64::consts::LOG2_E;

/// How one mode starts.
#[derive(Clone, Copy, Default)]
struct Start {
    amplitudes: [Complex64; 2],
    tilt: f64,
    /// How wrong it may be, as a Wronskian.
    error: f64,
}

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    pub(super) fn start_at_core(&mut self, modes: usize) {
        let is_soft = matches!(self.equation.medium.core, Some((_, Boundary::Dirichlet)));
        let amplitudes = [f64::from(!is_soft).into(), f64::from(is_soft).into()];
        self.start(modes, &|_| Start { amplitudes, ..Start::default() });
    }

    pub(super) fn start_at_rim(&mut self) {
        let amplitudes = self.equation.outgoing_wave();
        self.frame = Some(self.equation.exterior());
        self.start(self.orders.len(), &|_| Start { amplitudes, ..Start::default() });
    }

    /// Starts at `r` the modes that `step` is the first to carry, as growing solutions.
    pub(super) fn start_modes(&mut self, step: &Step, r: f64) {
        if step.alive <= self.alive {
            return;
        }
        let regular = Start { amplitudes: [Complex64::ONE, Complex64::ZERO], ..Start::default() };
        let local = self.equation.local(&self.equation.medium.pieces[step.piece], r);
        let square = (self.equation.k * r).powi(2) * local.eps;
        match self.frame {
            Some(_) if r == 0.0 => self.start(step.alive, &|_| regular),
            Some(basis) => self.start(step.alive, &|order| {
                let tilt = (-LOG2_E * log_size(order, basis.wavenumber() * r)).round();
                Start { tilt, error: 1.0, ..regular }
            }),
            None => self.start(step.alive, &|order| {
                let barrier = order * order - square;
                let rate =
                    if barrier.im == 0.0 { barrier.re.abs().sqrt().into() } else { barrier.sqrt() };
                let slope = rate / local.density;
                Start { amplitudes: [Complex64::ONE, slope], tilt: 0.0, error: slope.l1_norm() }
            }),
        }
    }

    /// Starts the modes from the last that is alive up to `alive`.
    fn start(&mut self, alive: usize, start: &dyn Fn(f64) -> Start) {
        let (zero, first) = (self.zero, f64::from(self.orders.start));
        for index in self.alive / V::LEN..alive.div_ceil(V::LEN) {
            let mut starts = [Start::default(); MAX_LANES];
            for at in self.alive.max(index * V::LEN)..alive.min((index + 1) * V::LEN) {
                starts[at % V::LEN] = start(first + at as f64);
            }
            zero.vectorize(
                #[inline(always)]
                || {
                    let mut amplitudes = [N::real(zero); 2];
                    for (i, amplitude) in amplitudes.iter_mut().enumerate() {
                        let re = zero.generate(|lane| starts[lane].amplitudes[i].re);
                        *amplitude =
                            N::new(re, zero.generate(|lane| starts[lane].amplitudes[i].im));
                    }
                    let (tilt, error) = (
                        zero.generate(|lane| starts[lane].tilt),
                        zero.generate(|lane| starts[lane].error),
                    );
                    let (order, born) = (
                        self.own_orders(index),
                        [self.alive, alive].map(|count| first + count as f64),
                    );
                    self.discs[index].replace(&Disc::new(amplitudes, tilt, error), order, born);
                },
            );
        }
        self.alive = alive;
    }

    /// Converts the amplitudes, at the radius `r`, to `frame`.
    pub(super) fn change_frame(&mut self, frame: Option<Basis>, r: f64) -> Result<(), Error> {
        match frame {
            Some(basis) => self.enter(basis, r, [0.0; 2]),
            None => self.leave(r),
        }
    }

    /// Converts the amplitudes to those of `basis`, and books `errors`: a bias and a truncation.
    pub(super) fn enter(&mut self, basis: Basis, r: f64, errors: [f64; 2]) -> Result<(), Error> {
        if self.frame == Some(basis) && self.owed == [0.0; 2] {
            return Ok(());
        }
        if self.frame == Some(basis) {
            let owed = std::mem::take(&mut self.owed);
            return self.convert(
                &basis,
                r,
                Conversion::None,
                [owed[0] + errors[0], owed[1] + errors[1]],
            );
        }
        self.leave(r)?;
        self.frame = Some(basis);
        self.convert(&basis, r, Conversion::ToWaves, errors)
    }

    fn leave(&mut self, r: f64) -> Result<(), Error> {
        let owed = std::mem::take(&mut self.owed);
        self.frame
            .take()
            .map_or(Ok(()), |basis| self.convert(&basis, r, Conversion::FromWaves, owed))
    }

    fn convert(
        &mut self,
        basis: &Basis,
        r: f64,
        conversion: Conversion,
        [bias, truncation]: [f64; 2],
    ) -> Result<(), Error> {
        if self.alive == 0 {
            return Ok(());
        }
        let (zero, node) = (self.zero, basis.node(r, 0.0));
        self.tabulate(&[node])?;
        let accuracy = self.equation.bessel_accuracy(node.z, self.highest_order(self.alive));
        zero.vectorize(
            #[inline(always)]
            || {
                let waves = Waves { row: self.table.row(0), z: node.z, is_real: basis.is_real() };
                let errors = Errors {
                    noise: zero,
                    bias: zero.splat(bias),
                    truncation: zero.splat(truncation),
                };
                for index in 0..self.alive.div_ceil(V::LEN) {
                    let orders = self.vector(index);
                    let (edge, disc) = (
                        basis.edge::<V, N>(&waves, orders.at, orders.order),
                        &mut self.discs[index],
                    );
                    if conversion == Conversion::ToWaves {
                        disc.retilt(edge.tilt_out);
                        disc.merge_aligned(&edge.reversed(), accuracy);
                    } else {
                        disc.retilt(edge.tilt_in);
                    }
                    disc.charge(&errors);
                    if self.equation.target.inside {
                        disc.note_doubt(disc.amplitudes.norm());
                    }
                    if conversion == Conversion::FromWaves {
                        disc.merge_aligned(&edge, accuracy);
                    }
                }
            },
        );
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Conversion {
    ToWaves,
    FromWaves,
    None,
}
