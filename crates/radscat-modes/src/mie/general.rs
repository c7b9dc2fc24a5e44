//! A sphere by the general path.

use super::sphere::Sphere;
use super::sums::{Mie, Sums};
use crate::geometry::{Shape, Wave};
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::solution::Solution;
use radscat_core::{Error, Layer};
use std::sync::Arc;

/// About what the formula reaches.
const TOLERANCE: f64 = 1e-14;

pub(super) fn solve(sphere: &Sphere, monitor: Option<&Arc<dyn Monitor>>) -> Result<Mie, Error> {
    let mut problem = Problem::new(sphere.x, Layer::n(1.0, sphere.n))
        .shape(Shape::Sphere)
        .wave(Wave::Electromagnetic)
        .tolerance(TOLERANCE);
    if let Some(monitor) = monitor {
        problem = problem.monitor(monitor.clone());
    }
    let solution = problem.solve()?;
    let efficiencies = solution.efficiencies().expect("a sphere at a real k has efficiencies");
    Ok(Mie {
        scattering: efficiencies.scattering,
        extinction: efficiencies.extinction,
        absorption: efficiencies.absorption,
        backscattering: efficiencies.backscattering.unwrap_or_default(),
        asymmetry: solution.asymmetry().unwrap_or_default(),
        error_estimate: error_estimate(&solution),
    })
}

/// The error of the efficiencies, if every coefficient has the solution's estimate.
fn error_estimate(solution: &Solution) -> f64 {
    let largest = solution.a().iter().chain(solution.b()).map(|a| a.norm()).fold(0.0, f64::max);
    if largest == 0.0 {
        return 0.0;
    }
    let error = solution.error_estimate();
    let mut sums = Sums::default();
    for (mode, (a, b)) in solution.a().iter().zip(solution.b()).enumerate() {
        let weight = (2 * mode + 3) as f64;
        let [a, b] = [a, b].map(|coefficient| coefficient.unscale(largest));
        sums.scattered += weight * (a.norm_sqr() + b.norm_sqr());
        sums.scattered_error += weight * 2.0 * (a.norm() + b.norm()) * error;
        sums.backward_error_squared += 2.0 * (weight * error).powi(2);
    }
    sums.efficiencies(1.0, 1.0).error_estimate
}
