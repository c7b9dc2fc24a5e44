//! A Bessel backend from outside radscat. It gives single values; tables follow by recurrence.
#![allow(clippy::print_stdout)]

use radscat_modes::{Backend, BesselError, Complex64, Layer, Pair, Problem};
use std::f64::consts::PI;
use std::sync::Arc;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// The power series of J and Y (DLMF 10.2.2 and 10.8.1).
struct PowerSeries;

impl Backend for PowerSeries {
    fn name(&self) -> &str {
        "power series"
    }

    fn pair(&self, order: u32, z: Complex64) -> Result<Pair, BesselError> {
        if z.norm() > 6.0 || order > 100 {
            let reason = "the series is for |z| up to 6 and orders up to 100";
            return Err(BesselError::declined(self.name(), order, z, reason));
        }
        let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
        let digamma = |n: u32| (1..n).map(|i| 1.0 / f64::from(i)).sum::<f64>() - EULER_GAMMA;
        let half = z / 2.0;
        let (mut j, mut pi_y) = (Complex64::ZERO, Complex64::ZERO);
        for k in 0..30 {
            let term =
                half.powu(order) * (-half * half).powu(k) / factorial(k) / factorial(order + k);
            j += term;
            pi_y += term * (2.0 * half.ln() - digamma(k + 1) - digamma(order + k + 1));
        }
        for k in 0..order {
            pi_y -=
                half.inv().powu(order) * half.powu(2 * k) * factorial(order - k - 1) / factorial(k);
        }
        // Values past the range of a double would need `Scaled::new(mantissa, exponent)`.
        Ok(Pair { j: j.into(), h: (j + Complex64::I * pi_y / PI).into() })
    }

    /// The terms cancel, more so as |z| grows. This goes into the solution's error estimate.
    fn accuracy(&self, _reach: f64) -> f64 {
        1e-13
    }
}

fn main() -> Result<(), radscat_modes::Error> {
    let lens = Layer::q(1.0, radscat_modes::Profile::function(|r| 1.0 - r * r));
    let problem = Problem::new(3.0, lens).tolerance(1e-10);
    let native = problem.solve()?;
    let own = problem.backend(Arc::new(PowerSeries)).solve()?;
    for solution in [&native, &own] {
        let (t, estimate) = (solution.t_matrix()[0], solution.error_estimate());
        println!("{:>12}: T_0 = {t:.14} ± {estimate:.0e}", solution.backend_name());
    }
    assert!((own.t_matrix()[0] - native.t_matrix()[0]).norm() < 1e-10);
    Ok(())
}
