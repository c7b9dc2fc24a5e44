//! A mode's field in the host, which is a Hankel function.

use super::fibre::{Fibre, Trial};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Frame, Harmonic, System, Tangential};
use radscat_special::{Scaled, bessel};
use std::f64::consts::{FRAC_2_PI, LN_2};

/// Under this `ln W` the Hankel functions are their leading terms, and a mode that is bound at all
/// has the host's index to rounding.
pub(super) const LEAST_LOG: f64 = -70.0;
/// Euler's constant.
const EULER: f64 = 0.577_215_664_901_532_9;

/// The waves in the host, from `f = H_m(κx)`, `g = x H_{m−1}(κx)/κ`, and `κ²g`.
///
/// A hybrid frame holds the two helicities, `h = −e` and `h = e`. The second is multiplied by `κ²`,
/// which leaves the frame finite and whole at a cut-off. For a bound wave the Prüfer angle is between
/// −π and 0.
fn frame(system: System, wave: &Harmonic, [f, g, kappa_squared_g]: [Complex64; 3]) -> Frame {
    let m = f64::from(wave.order);
    let small = wave.host_kappa_squared * f;
    let none = Tangential::default();
    match system {
        System::Scalar => [Tangential { e: f, q: kappa_squared_g - m * f, ..none }, none],
        System::TransverseMagnetic => [Tangential { e: small, q: kappa_squared_g, ..none }, none],
        System::TransverseElectric => [Tangential { h: small, p: kappa_squared_g, ..none }, none],
        System::Hybrid => {
            let first = g - m * f / (1.0 + wave.b);
            let second = kappa_squared_g - m * f * (1.0 + wave.b);
            [
                Tangential { e: f, h: -f, p: -first, q: first },
                Tangential { e: small, h: small, p: second, q: second },
            ]
        }
    }
}

/// `K₀(W)` of a small `W`, from `ln W` (DLMF 10.31.2).
pub(super) fn k_0(log: Complex64) -> Complex64 {
    LN_2 - EULER - log
}

/// The determinant of the Wronskians between the solutions from the centre and those of the host.
pub(super) fn determinant(system: System, inner: &Frame, host: &Frame) -> Complex64 {
    let wronskian = |i: usize, j: usize| inner[i].wronskian(host[j]);
    match system {
        System::Hybrid => wronskian(0, 0) * wronskian(1, 1) - wronskian(0, 1) * wronskian(1, 0),
        _ => wronskian(0, 0),
    }
}

/// The frame at the rim, over `H_m` there.
pub(super) fn rim_frame(fibre: &Fibre, system: System, trial: &Trial) -> Result<Frame, Error> {
    if trial.log.re >= LEAST_LOG {
        let tail = Tail::new(fibre, system, trial)?;
        return tail.frame_with(Complex64::ONE, 1.0);
    }
    // DLMF 10.30.2.
    let k_0 = k_0(trial.log);
    let x_squared = fibre.size().powu(2);
    let (g, kappa_squared_g) = match trial.wave.order {
        0 => (Complex64::ZERO, -k_0.inv()),
        1 => (x_squared * k_0, Complex64::ZERO),
        m => (x_squared / f64::from(2 * m - 2), Complex64::ZERO),
    };
    Ok(frame(system, &trial.wave, [Complex64::ONE, g, kappa_squared_g]))
}

/// The integrals over the host, in `x dx`, that give a mode's derivatives.
pub(super) struct TailIntegrals {
    /// Of the power density.
    pub(super) power: Complex64,
    /// Of `eps e² + mu h²`, or for a scalar wave of `κ²e²/ρ`.
    pub(super) axial: Complex64,
}

pub(super) struct Tail<'a> {
    fibre: &'a Fibre,
    system: System,
    trial: &'a Trial,
    /// `H_m` at the rim.
    pub(super) at_rim: Scaled,
}

impl<'a> Tail<'a> {
    pub(super) fn new(fibre: &'a Fibre, system: System, trial: &'a Trial) -> Result<Self, Error> {
        let at_rim = bessel(&*fibre.options.backend, trial.wave.order.into(), trial.argument)?.h;
        Ok(Self { fibre, system, trial, at_rim })
    }

    /// `H_{m + shift}` at `reach` times the rim's radius, over `H_m` at the rim.
    pub(super) fn hankel(&self, shift: i64, reach: f64) -> Result<Complex64, Error> {
        let order = i64::from(self.trial.wave.order) + shift;
        let value = bessel(&*self.fibre.options.backend, order, self.trial.argument * reach)?.h;
        let scale = ((value.exponent() - self.at_rim.exponent()) as f64).exp2();
        Ok(value.mantissa() / self.at_rim.mantissa() * scale)
    }

    /// The frame at `reach` times the rim's radius.
    pub(super) fn frame(&self, reach: f64) -> Result<Frame, Error> {
        self.frame_with(self.hankel(0, reach)?, reach)
    }

    pub(super) fn frame_with(&self, f: Complex64, reach: f64) -> Result<Frame, Error> {
        let Trial { wave, argument, .. } = self.trial;
        let size = self.fibre.size();
        let lower = self.hankel(-1, reach)? * reach;
        let mut values = [f, size * size * lower / argument, argument * lower];
        if argument.re == 0.0 && size.im == 0.0 {
            values = values.map(|value| value.re.into());
        }
        Ok(frame(self.system, wave, values))
    }

    /// The flux `Im(ē q + h̄ p)` that a wave with these values at the rim sends to infinity, for a
    /// real `κ`. It follows from the Wronskian of J and Y, and so has all its digits however small.
    pub(super) fn radiated(&self, Tangential { e, h, .. }: Tangential) -> f64 {
        let over_hankel =
            (-2.0 * self.at_rim.exponent() as f64).exp2() / self.at_rim.mantissa().norm_sqr();
        let flux = FRAC_2_PI * (e.norm_sqr() + h.norm_sqr()) * over_hankel;
        if self.system == System::Scalar {
            flux
        } else {
            flux / self.trial.wave.host_kappa_squared.re
        }
    }

    /// The integrals for these amplitudes of the frame, by Lommel's formula (DLMF 10.22.5). For a
    /// leaky mode they are continued from those of a bound one.
    pub(super) fn integrals(&self, amplitudes: [Complex64; 2]) -> Result<TailIntegrals, Error> {
        let Harmonic { order, b, host_kappa_squared: kappa_squared } = self.trial.wave;
        let m = f64::from(order);
        let below = [self.hankel(-1, 1.0)?, self.hankel(-2, 1.0)?];
        let above = 2.0 * m / self.trial.argument - below[0];
        let second_above = 2.0 * (m + 1.0) / self.trial.argument * above - 1.0;
        let half_area = 0.5 * self.fibre.size().powu(2);
        let of_own = half_area * (below[0] * above - 1.0);
        let of_lower = half_area * (below[1] - below[0] * below[0]);
        let of_upper = half_area * (second_above - above * above);

        // The squared amplitudes of the helicities −1 and +1.
        let [left, right] = match self.system {
            System::Scalar => {
                let norm = amplitudes[0].powu(2) * of_own;
                return Ok(TailIntegrals { power: b * norm, axial: kappa_squared * norm });
            }
            System::Hybrid => [amplitudes[0].powu(2), (kappa_squared * amplitudes[1]).powu(2)],
            _ => [(0.5 * kappa_squared * amplitudes[0]).powu(2); 2],
        };
        let large = (1.0 + b).powu(2) / kappa_squared;
        let small = kappa_squared / (1.0 + b).powu(2);
        let power = left * (large * of_lower - small * of_upper)
            + right * (large * of_upper - small * of_lower);
        Ok(TailIntegrals { power: 0.5 * power, axial: 2.0 * (left + right) * of_own })
    }
}
