//! Step 2 (a) and (b): one mode's intervals, from the rim inwards to R_min.

use crate::panel::{Panel, Values};
use crate::potential::{Interval, NODES, Piece, ROUNDING};
use crate::problem::Problem;
use radscat_cheb::{Rule, Series};
use radscat_core::Error;
use std::f64::consts::PI;

/// An interval that is too long after this many halvings is failing on noise.
const MOST_HALVINGS: usize = 12;

/// The panels of the mode `order`, from the rim inwards. There is at least one.
///
/// Correction: R_min is where the mode itself has decayed by ε/10, not where J_m(kr) has. In a dense
/// medium it lives far inside m/k.
pub(crate) fn choose(problem: &Problem, order: usize) -> Result<Vec<Panel<'_>>, Error> {
    let m = order as f64;
    let turning_point = innermost_turning_point(problem, m);
    let mut decay = 0.0;
    let mut panels = Vec::new();
    for piece in &problem.pieces {
        let mut outer = piece.interval.outer;
        while outer > piece.interval.inner {
            let panel = next_panel(problem, order, piece, outer)?;
            let inner = panel.interval.inner;
            panels.push(panel);
            if outer <= turning_point {
                // The WKB rate in ln r, at its least.
                let rate = (m * m - (piece.wavenumber * outer).powi(2)).max(0.0).sqrt();
                decay += rate * (outer / inner).ln();
            }
            if (-decay).exp() < problem.tolerance / 10.0 {
                return Ok(panels);
            }
            outer = inner;
        }
    }
    Ok(panels)
}

/// A radius within which |k·n|·r < m, so that nothing can trap the mode.
fn innermost_turning_point(problem: &Problem, m: f64) -> f64 {
    let within = |piece: &Piece| {
        let r = m / piece.wavenumber;
        (r <= piece.interval.outer).then_some(r.max(piece.interval.inner))
    };
    problem.pieces.iter().rev().find_map(within).unwrap_or(problem.radius)
}

/// The longest panel that ends at `outer` and passes the test.
fn next_panel<'a>(
    problem: &Problem,
    order: usize,
    piece: &'a Piece,
    outer: f64,
) -> Result<Panel<'a>, Error> {
    // (a) Half a wavelength. Correction: the local one, not 2π/k. The other two limits keep the
    // powers r^±m, and the singularity of H at the centre, in hand.
    let longest = (PI / piece.wavenumber).min(PI * outer / order as f64).min(outer / 2.0);
    let mut interval = Interval { inner: (outer - longest).max(piece.interval.inner), outer };

    // (b) The test cannot see below the error of J and H, or that of their argument.
    let phase = (problem.k.norm() * outer).max(order as f64);
    let noise = 4.0 * problem.bessel_error(order) + ROUNDING * phase;
    let allowed = noise.max(problem.tolerance / 10.0);
    for _ in 0..MOST_HALVINGS {
        let panel = Panel::sample(problem, order, piece, interval)?;
        if tail(&panel) * interval.width() / longest <= allowed * piece.largest_q {
            return Ok(panel);
        }
        [interval, _] = interval.halves();
    }
    let cause = format!(
        "the method `paper` cannot resolve J and H; the backend `{}` may be less accurate than it says",
        problem.backend.name()
    );
    Err(Error::unresolved(outer, Some(order), cause))
}

/// The last Chebyshev coefficients of q(J/J*)² and q(H/H*)², where J* and H* are the largest values.
///
/// The paper tests q, J and H apart, with nodes to spare for such products, which S integrates.
fn tail(panel: &Panel) -> f64 {
    let of = |wave: &Values| {
        let product = panel.q.component_mul(wave).component_mul(wave);
        let largest_square = wave.iter().map(|value| value.norm_sqr()).fold(0.0, f64::max);
        Series::fit(Rule::with(NODES), product.as_slice()).tail() / largest_square
    };
    of(&panel.j).max(of(&panel.h))
}
