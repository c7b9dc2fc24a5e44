//! The loop over the modes, which are independent, and Step 6: the mode −m has the radial function
//! of m. Work runs on the current rayon pool, and sums run in a fixed order.

use crate::incident::{Expansion, Term};
use crate::mode::Mode;
use crate::problem::Problem;
use num_complex::Complex64;
use radscat_core::Error;
use rayon::prelude::*;

/// The modes of a field that are held at once, each with a value for every radius.
const BATCH: usize = 16;
/// The disc that is left out meets H_0 too, which is about this large at r = 1e-16 b.
const CENTRAL_LOGARITHM: f64 = 40.0;

/// Called after each mode. Its error ends the work.
pub type Progress<'a> = dyn Fn() -> Result<(), Error> + Sync + 'a;

/// The T-matrix, for m = 0, 1, ….
#[derive(Default)]
pub struct TMatrix {
    /// J_m gives J_m + T_m H_m outside the medium.
    pub values: Vec<Complex64>,
    /// For real k, −Re T_m − |T_m|², from the loss inside the medium.
    pub absorbed: Vec<f64>,
    /// The radial nodes that Step 2 chose for each mode. The result comes from twice as many.
    pub nodes: Vec<usize>,
    /// The largest error of a T_m, relative to the largest T_m.
    pub error_estimate: f64,
}

/// Values of a scattered field.
pub struct Scattered {
    /// In the order that was asked for.
    pub values: Vec<Complex64>,
    /// The largest error of a value, in the units of the field.
    pub error: f64,
    /// Over all angles, with each mode at its largest among the radii.
    pub root_mean_square: f64,
}

/// Solves [`Problem::mode_count`] modes.
pub fn t_matrix(problem: &Problem, progress: &Progress) -> Result<TMatrix, Error> {
    let solve = |order: usize| {
        let [coarse, fine] = Mode::coarse_and_fine(problem, order, 1.0.into())?;
        let error = (fine.radiated() - coarse.radiated()).norm() + fine.shared_error();
        if !error.is_finite() {
            let cause = "in the method `paper`, T is past the range of doubles";
            return Err(Error::unresolved(problem.radius, Some(order), cause));
        }
        progress().map(|()| (fine.radiated(), fine.absorbed(), coarse.nodes(), error))
    };
    let modes: Vec<_> =
        (0..problem.mode_count()?).into_par_iter().map(solve).collect::<Result<_, _>>()?;

    let mut t_matrix = TMatrix::default();
    let mut worst = CENTRAL_LOGARITHM * problem.centre_strength();
    for (t, absorbed, nodes, error) in modes {
        t_matrix.values.push(t);
        t_matrix.absorbed.push(absorbed);
        t_matrix.nodes.push(nodes);
        worst = worst.max(error);
    }
    let largest = t_matrix.values.iter().map(|t| t.norm()).fold(0.0, f64::max);
    // The modes that are left out are smaller than the last, and T feels R_min in the square.
    let left_out = t_matrix.values.last().map_or(0.0, |t| t.norm());
    let within_r_min = (problem.tolerance / 10.0).powi(2);
    if largest > 0.0 {
        t_matrix.error_estimate = worst.max(left_out) / largest + within_r_min;
    }
    Ok(t_matrix)
}

/// The scattered field u_s at any finite points. It solves [`Expansion::mode_count`] modes.
pub fn scattered_field(
    problem: &Problem,
    incident: &Expansion,
    points: &[[f64; 2]],
    progress: &Progress,
) -> Result<Scattered, Error> {
    let mut radii: Vec<_> = points.iter().map(|[x, y]| x.hypot(*y)).collect();
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    let site = |&[x, y]: &[f64; 2]| Site {
        ring: radii.partition_point(|&r| r < x.hypot(y)),
        angle: y.atan2(x),
    };
    let sites: Vec<_> = points.iter().map(site).collect();
    sum_modes(problem, incident, &sites, progress, |mode, _| mode.scattered(&radii))
}

/// The far field at angles in radians, as a multiple of that of H_0(kr).
pub fn far_field(
    problem: &Problem,
    incident: &Expansion,
    angles: &[f64],
    progress: &Progress,
) -> Result<Scattered, Error> {
    let sites: Vec<_> = angles.iter().map(|&angle| Site { ring: 0, angle }).collect();
    // Far away, H_m is (−i)^m H_0.
    let radial =
        |mode: &Mode, m: usize| Ok(vec![mode.radiated() * (-Complex64::I).powu(m as u32 % 4)]);
    sum_modes(problem, incident, &sites, progress, radial)
}

/// A point: its angle, and the place of its radius among those that are sampled.
struct Site {
    ring: usize,
    angle: f64,
}

/// Σ radial(mode)·(plus·e^{imθ} + minus·e^{−imθ}).
fn sum_modes(
    problem: &Problem,
    incident: &Expansion,
    sites: &[Site],
    progress: &Progress,
    radial: impl Fn(&Mode, usize) -> Result<Vec<Complex64>, Error> + Sync,
) -> Result<Scattered, Error> {
    // What both runs share, relative to a mode: Bessel values, the rounding of mθ, and R_min.
    let shared =
        |m: usize| problem.bessel_error(m) + f64::EPSILON * m as f64 + problem.tolerance / 10.0;
    let solve = |&(order, term): &(usize, &Term)| {
        let [coarse, fine] = Mode::coarse_and_fine(problem, order, term.scale)?;
        let values = radial(&fine, order)?;
        let changes = values.iter().zip(radial(&coarse, order)?).map(|(a, b)| (a - b).norm());
        let change = changes.fold(0.0, f64::max);
        let size = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        let weight = term.plus.norm() + term.minus.norm();
        let error = weight * (change + size * shared(order)) + incident.noise * size;
        progress().map(|()| (values, size, error))
    };
    let mut sums = vec![Complex64::ZERO; sites.len()];
    let mut mean_square = 0.0;
    let mut squared_error = 0.0;
    let terms: Vec<_> = incident.terms.iter().enumerate().collect();
    for batch in terms.chunks(BATCH) {
        let solved: Vec<_> = batch.par_iter().map(solve).collect::<Result<_, _>>()?;
        for (&(order, term), (values, size, error)) in batch.iter().zip(solved) {
            sums.par_iter_mut().zip(sites).for_each(|(sum, site)| {
                let turn = Complex64::cis(order as f64 * site.angle);
                *sum += values[site.ring] * (term.plus * turn + term.minus * turn.conj());
            });
            mean_square += size * size * (term.plus.norm_sqr() + term.minus.norm_sqr());
            squared_error += error * error;
        }
    }
    let centre = CENTRAL_LOGARITHM * problem.centre_strength() * incident.size;
    let error = squared_error.sqrt() + incident.neglected + centre;
    Ok(Scattered { values: sums, error, root_mean_square: mean_square.sqrt() })
}
