//! The error of a solution.
//!
//! Each cause is written as a residual of the system, and the inverse turns that into an error of
//! the unknowns. So every part includes what the cluster's own resonances make of it.

use crate::dense::largest;
use crate::error::Error;
use crate::excitation::Excitation;
use crate::frame::{Series, Side, moduli};
use crate::graf::Translator;
use crate::skeleton::Inverse;
use crate::space::Function;
use crate::system::{System, difference};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The bodies at which the fast product is compared with the direct sum.
const SAMPLED_BODIES: usize = 12;
/// The multiples of this number fill [0, 1) evenly, and fall in step with no lattice.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_894_9;

/// Relative errors, by cause.
pub(crate) struct Errors {
    /// Of the orders that are left out.
    pub(crate) truncation: f64,
    /// Of the residual that is left.
    pub(crate) iteration: f64,
    /// Of the bodies' T-matrices, the incident field, the product and the arithmetic.
    pub(crate) rounding: f64,
}

impl Errors {
    pub(crate) fn total(&self) -> f64 {
        self.truncation + self.iteration + self.rounding
    }
}

pub(crate) struct Solved<'a> {
    pub(crate) system: &'a System<'a>,
    /// The same with more orders.
    pub(crate) probe: &'a System<'a>,
    pub(crate) inverse: &'a Inverse,
    /// How much the inverse understates an error.
    pub(crate) amplification: f64,
    pub(crate) unknowns: &'a [Complex64],
    /// The stored regular coefficients, with the probe's orders.
    pub(crate) received: &'a [Complex64],
}

impl Solved<'_> {
    /// `tail` is the relative size, on a rim, of the orders that are left out.
    pub(crate) fn errors(&self, excitation: &Excitation, tail: f64) -> Result<Errors, Error> {
        let Self { system, probe, unknowns, .. } = *self;
        let layout = system.layout();

        // 1. The residual.
        let answers = probe.answer(self.received);
        let iteration = self.effect(difference(&layout.adopt(probe.layout(), &answers), unknowns));

        // 2. The orders left out would send waves to the other bodies too.
        let mut left_out = answers;
        probe.layout().paste(&mut left_out, layout, &vec![Complex64::ZERO; layout.len()]);
        let feedback =
            self.effect(system.answer(&probe.send(&left_out, Function::Hankel, system)?));

        // 3. Equal bodies have equal errors in T, which add up in step.
        let errors = system.responses.along(layout).map(|response| response.error);
        let of_bodies = self.effect(unknowns.iter().zip(errors).map(|(z, e)| z * e).collect());

        // 4. The errors of the waves received differ from body to body.
        let reach = system.responses.arrangement.reach().max(excitation.reach());
        let of_phases = system.space.wave_error(reach);
        let given = excitation.received(system.space, system.responses, probe.layout())?;
        let of_product = self.product_errors(&given)?;
        let of_incident = match excitation {
            Excitation::Regular { error, .. } => *error,
            Excitation::Emitted { .. } => 0.0,
        };
        let unit_answers = system.answer(&vec![Complex64::ONE; layout.len()]);
        let orders = layout.bodies().flat_map(|body| moduli(layout.order(body)));
        let noise = orders.enumerate().map(|(place, order)| {
            let of_received = of_product.get(order).unwrap_or(&0.0) + of_incident;
            let size =
                of_phases * unknowns[place].norm() + of_received * unit_answers[place].norm();
            Complex64::from_polar(size, TAU * ((place * place) as f64 * GOLDEN_RATIO).fract())
        });
        let of_noise = self.effect(noise.collect());

        Ok(Errors { truncation: tail + feedback, iteration, rounding: of_bodies + of_noise })
    }

    /// The relative error that a residual causes, in the far field or on the rims, whichever is
    /// greater.
    fn effect(&self, residual: Vec<Complex64>) -> f64 {
        let error = self.inverse.apply(self.system.layout(), residual);
        let ratio = |error: f64, size: f64| if error == 0.0 { 0.0 } else { error / size };
        let on_rims = |unknowns: &[Complex64]| largest(self.system.outgoing(unknowns));
        let near = ratio(on_rims(&error), on_rims(self.unknowns));
        // An inverse that lacks the weak orders does not pass their errors on to the strong ones.
        // The unknowns, in which a weak order weighs more than far away, make up for that.
        let is_whole = self.inverse.layout == *self.system.layout();
        let far_away = |unknowns: &[Complex64]| match is_whole {
            true => largest(self.system.unscaled(&self.system.outgoing(unknowns))),
            false => largest(unknowns.iter().copied()),
        };
        let far = ratio(far_away(&error), far_away(self.unknowns));
        self.amplification * if near > far { near } else { far }
    }

    /// For each order, the largest difference of a stored regular coefficient from its direct sum,
    /// at a few bodies. `given` is the incident field's part of them.
    fn product_errors(&self, given: &[Complex64]) -> Result<Vec<f64>, Error> {
        let Self { system, probe, .. } = *self;
        let outgoing = system.outgoing(self.unknowns);
        let frames = system.responses.frames(system.layout());
        let series =
            |body| Series::new(&frames[body], Side::Outgoing, &outgoing[system.layout().of(body)]);
        let series: Vec<Series> = system.layout().bodies().map(series).collect();

        let fast = system.layout().adopt(probe.layout(), &difference(self.received, given));
        let mut translator = Translator::new(system.space);
        let mut errors: Vec<f64> = Vec::new();
        for sample in 0..SAMPLED_BODIES.min(frames.len()) {
            system.space.poll()?;
            let body = ((sample as f64 * GOLDEN_RATIO).fract() * frames.len() as f64) as usize;
            let others: Vec<&Series> = series[..body].iter().chain(&series[body + 1..]).collect();
            let mut direct = vec![Complex64::ZERO; frames[body].len()];
            translator.add(
                Function::Hankel,
                &others,
                (&frames[body], Side::Regular),
                &mut direct,
            )?;
            errors.resize(errors.len().max(frames[body].order + 1), 0.0);
            let differences = difference(&direct, &fast[system.layout().of(body)]);
            for (order, difference) in moduli(frames[body].order).zip(differences) {
                errors[order] = errors[order].max(difference.norm());
            }
        }
        Ok(errors)
    }
}
