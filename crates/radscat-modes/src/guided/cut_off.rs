//! The mode that may lie exponentially near the host's index, where no contour can reach.
//!
//! Only `LP_0n` and `HE_1n` leave their cut-off so slowly. There `W` enters their determinant through
//! `K₀(W)` alone, which is linear in `ln W`, so two values give its zero.

use super::fibre::{Channel, Fibre, Trial};
use super::tail::{LEAST_LOG, determinant, k_0, rim_frame};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Purpose, System};

/// The zero of that linear function, on whichever sheet of the logarithm and however far it lies.
pub(super) fn zero(fibre: &Fibre, channel: Channel) -> Result<Option<Trial>, Error> {
    let Channel { order, system } = channel;
    if !matches!((system, order), (System::Scalar, 0) | (System::Hybrid, 1)) {
        return Ok(None);
    }
    let trials = [2.0, 3.0].map(|times| fibre.trial_at_log(order, (times * LEAST_LOG).into()));
    let wave = trials[0].wave;
    let radial = fibre.plan(channel, [wave.host_kappa_squared].into_iter(), false)?;
    let inner = radial.outwards(&[wave], radial.rim(), Purpose::Determinant)?[0].frame;
    let value = |trial: &Trial| -> Result<Complex64, Error> {
        // A scalar frame has been divided by K₀.
        let scale = if system == System::Scalar { k_0(trial.log) } else { Complex64::ONE };
        Ok(scale * determinant(system, &inner, &rim_frame(fibre, system, trial)?))
    };
    let [first, second] = [value(&trials[0])?, value(&trials[1])?];
    let log = trials[0].log - LEAST_LOG * first / (second - first);
    Ok(log.is_finite().then(|| fibre.trial_at_log(order, log)))
}
