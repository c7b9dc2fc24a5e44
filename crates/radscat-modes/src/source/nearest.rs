//! The field very near a source, by subtracting the singularity that it has in a uniform medium.

use super::{PointSource, QUARTER_I};
use crate::field::radius;
use crate::synthesis::{Drive, Frames, Site, Wave};
use crate::window::Window;
use num_complex::Complex64;
use radscat_core::{Error, Layer, Resolved};

impl PointSource<'_> {
    /// Sites inside the blur of the longest window. A shorter window shows the error that is left.
    pub(super) fn add_nearest(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        sites: &[Site],
        window: Window,
    ) -> Result<(), Error> {
        let own: Vec<_> = sites.iter().map(|site| points[site.index]).collect();
        let [fine, coarse] = [window, Window { tail: window.tail / 2, ..window }]
            .map(|window| self.nearest(&own, window));
        let (fine, coarse) = (fine?, coarse?);
        let changes = fine.values.iter().zip(&coarse.values).map(|(a, b)| (a - b).norm());
        frames.error = changes.fold(frames.error.max(fine.error), f64::max);
        for (frame, values) in
            frames.values.chunks_exact_mut(frames.points).zip(fine.values.chunks_exact(own.len()))
        {
            sites.iter().zip(values).for_each(|(site, value)| frame[site.index] += value);
        }
        Ok(())
    }

    /// The windowed series, and what the window takes from a source in the material around this one.
    fn nearest(&self, points: &[[f64; 2]], window: Window) -> Result<Frames, Error> {
        let mut frames = Frames::new(self.spectrum.frames(), points.len());
        let mut sites: Vec<_> = points
            .iter()
            .enumerate()
            .map(|(index, &point)| Site { radius: radius(point), index })
            .collect();
        self.add_windowed(&mut frames, points, sites.clone(), window, None)?;

        let medium = self.spectrum.medium();
        sites.retain(|site| self.is_inside() || site.radius <= medium.radius());
        let sides = [self.radius.next_down().max(medium.core_radius()), self.radius]
            .map(|r| medium.material(r));
        // On an interface a source feels the harmonic mean of the two densities.
        let density = 2.0 / (sides[0].density.inv() + sides[1].density.inv());
        let index = (0.5 * (sides[0].eps + sides[1].eps)).sqrt();
        let space =
            Resolved::new(&Layer::q(2.0 * self.radius, 0.0).into(), (1.0 / self.radius).into())?;
        let local = |tone| {
            let equation = self.spectrum.equation(tone);
            // Any wavenumber has the right singularity; the true one leaves the least behind.
            let z = equation.wavenumber() * index * self.radius;
            let z =
                Complex64::new(z.re.abs().max(1e-10), (z.im * z.re.signum()).clamp(-100.0, 100.0));
            (equation.with(&space, z / self.radius), equation.oscillating_count())
        };
        let series = |tone| {
            let (equation, oscillating) = local(tone);
            let weights = window
                .factors(oscillating)
                .into_iter()
                .map(|factor| (-density * factor).into())
                .collect();
            Ok(Wave { equation, drive: Drive::Source(self.radius), weights })
        };
        let whole = |tone| {
            Ok(Wave {
                equation: local(tone).0,
                drive: Drive::Free,
                weights: vec![(QUARTER_I * density).into()],
            })
        };
        self.add_outgoing(
            &mut frames,
            points,
            sites.iter().map(|site| site.index),
            &whole,
            self.spectrum.reach() * index.norm(),
        )?;
        self.add_modes(&mut frames, points, sites, window, &series, None)?;
        Ok(frames)
    }
}
