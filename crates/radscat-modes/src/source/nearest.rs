//! The field very near a source, by subtracting the singularity that it has in a uniform medium.
//!
//! The window takes nearly the same from the true field as from that of a source in a uniform
//! medium of the material around it. So the field is the windowed series, plus the uniform medium's
//! field in closed form, less its windowed series.

use super::point::{PointSource, free_field};
use super::windowed::Window;
use crate::points::{Points, Receiver, distance, radius};
use crate::synthesis::{Excitation, Output, Radial, RadialFunctions, Values};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Layer, Resolved};

/// The values, over all frames, that are worked on at once: 16 MB for the two windows.
const VALUES_AT_ONCE: usize = 1 << 19;
/// The least `Re(k·n)·radius` of the uniform medium. In a metal it could be 0, which has no waves.
const LEAST_PHASE: f64 = 1e-10;
/// The largest `|Im(k·n)|·radius` of the uniform medium: well within what the solver accepts.
const MAX_DECAY: f64 = 100.0;

/// The material around the source.
struct UniformMedium {
    density: Complex64,
    index: Complex64,
    /// Empty space out to beyond the source. The index goes into the wavenumber.
    space: Resolved,
}

impl PointSource<'_> {
    /// Adds the series at receivers inside the blur of the longest window.
    pub(super) fn add_nearest(
        &self,
        output: &mut Output,
        points: Points,
        receivers: &[Receiver],
        window: Window,
    ) -> Result<(), Error> {
        let at_once = (VALUES_AT_ONCE / self.spectrum.frame_count()).max(1);
        for receivers in receivers.chunks(at_once) {
            let position = |i: usize| points.at(receivers[i].index);
            let own = Points { count: receivers.len(), position: &position };
            let (values, error) = self.corrected_series(own, window)?;
            output.note_error(error);

            // A window of half the length shows the error that is left.
            let shorter = Window { tail: window.tail / 2, ..window };
            let (coarse, _) = self.corrected_series(own, shorter)?;
            for (value, coarse) in values.iter().zip(coarse) {
                output.note_error((value - coarse).norm());
            }

            for (frame, values) in values.chunks_exact(own.count).enumerate() {
                let indices = receivers.iter().map(|receiver| receiver.index);
                output.add(frame, indices.zip(values.iter().copied()));
            }
        }
        Ok(())
    }

    /// The values by frame and point, and their absolute error apart from the window's.
    fn corrected_series(
        &self,
        points: Points,
        window: Window,
    ) -> Result<(Vec<Complex64>, f64), Error> {
        let mut values = vec![Complex64::ZERO; self.spectrum.frame_count() * points.count];
        let mut output = Output::new(Values::Complex(&mut values), points.count);

        // 1. The windowed series.
        let receiver = |index| Receiver { radius: radius(points.at(index)), index };
        let mut receivers: Vec<_> = (0..points.count).map(receiver).collect();
        self.add_windowed(&mut output, points, receivers.clone(), window, None)?;

        // 2. Plus the uniform medium's field, where the series holds the source's own.
        receivers.retain(|receiver| !self.series_is_scattered(receiver.radius));
        let uniform = self.uniform_medium()?;
        let from_source = |&Receiver { index, .. }: &Receiver| Receiver {
            radius: distance(points.at(index), self.at),
            index,
        };
        let about_source = receivers.iter().map(from_source).collect();
        let closed_form =
            |frequency| Ok(free_field(self.uniform_equation(&uniform, frequency), uniform.density));
        let wavenumber = self.spectrum.max_wavenumber() * uniform.index.norm();
        self.add_isotropic(&mut output, points, about_source, &closed_form, wavenumber)?;

        // 3. Less its series under the same window.
        let negated_series = |frequency| {
            let factors = window.factors(self.spectrum.equation(frequency).oscillating_count());
            let strength = -uniform.density * self.strength();
            Ok(Box::new(RadialFunctions {
                equation: self.uniform_equation(&uniform, frequency),
                excitation: Excitation::Source(self.radius),
                weights: factors.iter().map(|factor| (strength * factor).into()).collect(),
            }) as Box<dyn Radial>)
        };
        self.add_modes(&mut output, points, receivers, window, &negated_series, None)?;

        let error = output.error();
        Ok((values, error))
    }

    fn uniform_medium(&self) -> Result<UniformMedium, Error> {
        let medium = self.spectrum.medium();
        let within = medium.material(self.radius.next_down().max(medium.core_radius()));
        let beyond = medium.material(self.radius);
        let space = Layer::q(2.0 * self.radius, 0.0).into();
        Ok(UniformMedium {
            // On an interface a source feels the harmonic mean of the two densities.
            density: 2.0 / (within.density.inv() + beyond.density.inv()),
            index: (0.5 * (within.eps + beyond.eps)).sqrt(),
            space: Resolved::for_family(&space, (1.0 / self.radius).into(), self.family())?,
        })
    }

    /// Any wavenumber has the right singularity; the true one leaves the least behind.
    fn uniform_equation<'e>(
        &'e self,
        uniform: &'e UniformMedium,
        frequency: usize,
    ) -> Equation<'e> {
        let equation = self.spectrum.equation(frequency);
        let z = equation.wavenumber() * uniform.index * self.radius;
        let phase = z.re.abs().max(LEAST_PHASE);
        let decay = (z.im * z.re.signum()).clamp(-MAX_DECAY, MAX_DECAY);
        equation.with(&uniform.space, Complex64::new(phase, decay) / self.radius)
    }
}
