//! The values from which modes start.

use super::pass::Pass;
use crate::basis::log_bessel;
use crate::plan::Step;
use crate::resolve::Centre;
use crate::samples::Sample;
use crate::state::State;
use num_complex::Complex64;
use radscat_simd::{Lanes, MAX_LANES, Number};
use std::f64::consts::LOG2_E;

const FIRST_ONLY: [Complex64; 2] = [Complex64::ONE, Complex64::ZERO];
const SECOND_ONLY: [Complex64; 2] = [Complex64::ZERO, Complex64::ONE];

/// How one mode starts.
#[derive(Clone, Copy, Default)]
struct Start {
    amplitudes: [Complex64; 2],
    balance: f64,
    /// How wrong it may be, as a Wronskian.
    error: f64,
}

impl Start {
    fn exact(amplitudes: [Complex64; 2]) -> Self {
        Self { amplitudes, ..Self::default() }
    }
}

impl<V: Lanes, N: Number<V>> Pass<'_, V, N> {
    /// Starts the first `count` modes, as `(w, y)`, on a core or behind a barrier.
    pub(super) fn start_at_inner_boundary(&mut self, count: usize) {
        let equation = self.equation;
        match equation.medium.centre {
            Centre::Regular => {}
            Centre::Core { is_soft, .. } => {
                let amplitudes = if is_soft { SECOND_ONLY } else { FIRST_ONLY };
                self.start(count, &|_| Start::exact(amplitudes));
            }
            Centre::Barrier { radius, power } => {
                let piece = &equation.medium.pieces[0];
                let height = -equation.knr_squared(piece, radius);
                let density = equation.local(piece, radius).density;
                let shift = equation.family().shift();
                self.start(count, &|order| {
                    let (excess, error) = rate_in_power_law(order, height, power);
                    let y = (order - shift + excess) / density;
                    Start {
                        amplitudes: [Complex64::ONE, y],
                        balance: 0.0,
                        error: error / density.norm(),
                    }
                });
            }
        }
    }

    /// Samples the starting values. A core without layers has no interval to do so on its surface.
    pub(super) fn sample_bare_core(&mut self) {
        for row in 0..self.rows.radii.len() {
            for index in 0..self.active_vectors() {
                self.rows.put(row, index * V::LEN, Sample::of(&self.states[index].amplitudes));
            }
        }
    }

    /// Starts every mode as the outgoing wave.
    pub(super) fn start_at_rim(&mut self) {
        let amplitudes = self.equation.outgoing_wave();
        self.frame = Some(self.equation.exterior());
        self.start(self.modes.len(), &|_| Start::exact(amplitudes));
    }

    /// Starts at `r` the modes that `step` is the first to carry, as growing solutions.
    ///
    /// Off the centre that is only a guess, and its whole size is booked as its error.
    pub(super) fn start_new_modes(&mut self, step: &Step, r: f64) {
        if step.active <= self.active {
            return;
        }
        match self.frame {
            Some(_) if r == 0.0 => self.start(step.active, &|_| Start::exact(FIRST_ONLY)),
            Some(basis) => self.start(step.active, &|order| {
                let balance = (-LOG2_E * log_bessel(order, basis.wavenumber() * r)).round();
                Start { amplitudes: FIRST_ONLY, balance, error: 1.0 }
            }),
            None => {
                let piece = &self.equation.medium.pieces[step.piece];
                let knr_squared = self.equation.knr_squared(piece, r);
                let density = self.equation.local(piece, r).density;
                let shift = self.equation.family().shift();
                self.start(step.active, &|order| {
                    // The WKB rate, r w'/w.
                    let barrier = order * order - knr_squared;
                    let rate = if barrier.im == 0.0 {
                        barrier.re.abs().sqrt().into()
                    } else {
                        barrier.sqrt()
                    };
                    let amplitudes = [Complex64::ONE, (rate - shift) / density];
                    Start { amplitudes, balance: 0.0, error: (rate / density).l1_norm() }
                });
            }
        }
    }

    /// Makes `count` modes active. `start` gives the values of each new one from its order.
    fn start(&mut self, count: usize, start: &dyn Fn(f64) -> Start) {
        let zero = self.zero;
        let new = self.active..count;
        for index in new.start / V::LEN..new.end.div_ceil(V::LEN) {
            let mut starts = [Start::default(); MAX_LANES];
            let mut is_new = [0.0; MAX_LANES];
            for at in new.start.max(index * V::LEN)..new.end.min((index + 1) * V::LEN) {
                starts[at % V::LEN] = start(self.order(at));
                is_new[at % V::LEN] = 1.0;
            }
            zero.vectorize(
                #[inline(always)]
                || {
                    let mut amplitudes = [N::real(zero); 2];
                    for (i, amplitude) in amplitudes.iter_mut().enumerate() {
                        let re = zero.generate(|lane| starts[lane].amplitudes[i].re);
                        let im = zero.generate(|lane| starts[lane].amplitudes[i].im);
                        *amplitude = N::new(re, im);
                    }
                    let balance = zero.generate(|lane| starts[lane].balance);
                    let error = zero.generate(|lane| starts[lane].error);
                    let started = State::new(amplitudes, balance, error);
                    self.states[index].take_lanes(started, zero.load(&is_new));
                },
            );
        }
        self.active = count;
    }
}

/// `r w'/w − ν` of the regular solution in a barrier `−(knr)² = height·(r/r₀)^β`, and its error.
///
/// `S = r w'/w` obeys `r S' + S² = ν² − (knr)²`. The root of `S(S + β) = ν(ν + β) + height` solves
/// this exactly for `β = 0`, which is an inverse square, and to first order in a low barrier.
fn rate_in_power_law(order: f64, height: Complex64, power: f64) -> (Complex64, f64) {
    // A barrier that rises inwards is so high here that any start will do.
    let beta = power.max(0.0);
    let offset = order + 0.5 * beta;
    let root = (offset * offset + height).sqrt();
    let excess = height / (root + offset);
    // The residual is −β·excess²/(2S + β), and it decays outwards at the rate 2S + β = 2·root.
    (excess, power.abs() * (excess / (2.0 * root)).norm_sqr())
}
