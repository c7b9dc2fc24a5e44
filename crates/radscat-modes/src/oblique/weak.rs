//! The waves that a weak medium scatters, from its polarization.
//!
//! At the rim they are a small difference of the total and the incident wave. But the Wronskian of
//! those two grows from the centre as `dW/dx = −x (n² − 1) E·E`, in which nothing cancels.

use super::rim::{host_wronskian, regular};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Harmonic, Radial, Solution, Substance, Tangential, gauss_nodes};
use radscat_special::{Backend, bessel};

/// Enough for two waves across a panel, times a polynomial of the medium.
const NODES: usize = 24;
/// Under this a Bessel function's neighbour may have underflowed, so no recurrence starts from it.
const TINY: f64 = 1e-250;

/// The amplitudes of the outgoing waves of each helicity, and their error.
#[derive(Clone, Copy, Default)]
pub(super) struct Radiated {
    pub(super) outgoing: [Complex64; 2],
    pub(super) error: f64,
}

/// What each of `solutions` radiates. They are of consecutive orders, and have the relative error
/// `accuracy`. The medium has neither a core nor a mu.
pub(super) fn radiated(
    backend: &dyn Backend,
    radial: &Radial,
    k: Complex64,
    solutions: &[Solution],
    accuracy: f64,
) -> Result<Vec<Radiated>, Error> {
    let first = solutions[0].wave;
    let kappa = first.host_kappa_squared.re.sqrt();
    let mut all = vec![Radiated::default(); solutions.len()];
    for panel in 0..radial.rim() {
        let nodes: Vec<_> =
            gauss_nodes(NODES, [panel, panel + 1].map(|edge| radial.radius(edge))).collect();
        let radii: Vec<_> = nodes.iter().map(|node| node.r).collect();
        let totals = radial.sample(solutions, panel, &radii)?;
        for (at, node) in nodes.iter().enumerate() {
            let x = k * node.r;
            let substance = radial.substance(panel, node.r);
            let weight = -x * k * node.weight / host_wronskian(&first);
            let doubt = accuracy * substance.contrast.norm() + radial.contrast_error(panel);
            let bessels = bessels(backend, first.order, solutions.len() + 1, kappa * x)?;
            for (index, (sum, Solution { wave, .. })) in all.iter_mut().zip(solutions).enumerate() {
                let total = electric(totals[index * NODES + at], wave, &substance, x);
                let incident = regular(wave, bessels[index], x / kappa * bessels[index + 1]);
                for (outgoing, incident) in sum.outgoing.iter_mut().zip(incident) {
                    let incident = electric(incident, wave, &Substance::HOST, x);
                    let terms = [0, 1, 2].map(|axis| weight * incident[axis] * total[axis]);
                    *outgoing += substance.contrast * terms.iter().sum::<Complex64>();
                    sum.error += doubt * terms.iter().map(Complex64::l1_norm).sum::<f64>();
                }
            }
        }
    }
    Ok(all)
}

/// `Er/i`, `Eθ` and `Ez`.
fn electric(
    fields: Tangential,
    wave: &Harmonic,
    substance: &Substance,
    x: Complex64,
) -> [Complex64; 3] {
    [fields.radial(wave, substance, x)[0], fields.p / x, fields.e]
}

/// `J_m(z)` for `count` orders from `first`. The recurrence is stable downwards.
fn bessels(
    backend: &dyn Backend,
    first: u32,
    count: usize,
    z: Complex64,
) -> Result<Vec<Complex64>, Error> {
    let mut values: Vec<Complex64> = Vec::with_capacity(count);
    for order in (first..first + count as u32).rev() {
        let value = match values[..] {
            [.., before, last] if last.l1_norm() > TINY => {
                f64::from(2 * order + 2) * last / z - before
            }
            _ => bessel(backend, order.into(), z)?.j.to_complex(),
        };
        values.push(value);
    }
    values.reverse();
    Ok(values)
}
