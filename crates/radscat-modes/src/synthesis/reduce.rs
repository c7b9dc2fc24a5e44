//! The way in to a series: it is first cut down to what its receivers can see.

use super::output::{Output, Values};
use super::radial::Radial;
use super::sector::{Sector, SectorFunctions};
use super::series::Series;
use crate::angle::Angle;
use crate::points::{Points, Receiver};
use num_complex::Complex64;
use radscat_core::Error;
use rayon::prelude::*;

/// With fewer modes than this, finding those that reach a radius costs as much as it saves.
const MANY_MODES: usize = 512;
/// A sector serves pictures. Fewer receivers than this are summed one by one anyway.
const MANY_RECEIVERS: usize = 256;

impl Series<'_, '_> {
    /// Adds the series to `output` at the `receivers` among `points`.
    pub(crate) fn add_to(
        &self,
        output: &mut Output,
        points: Points,
        receivers: Vec<Receiver>,
    ) -> Result<(), Error> {
        if self.angular.modes() < MANY_MODES || self.spectrum.frequency_count() > 1 {
            return self.sum(output, points, receivers);
        }
        // 1. Deep in a medium only the low orders are left.
        let farthest = receivers.iter().map(|receiver| receiver.radius).fold(0.0, f64::max);
        let fewer =
            (self.radial)(0)?.modes_within(farthest)?.map(|count| self.angular.first(count));
        let series = Series { angular: fewer.as_ref().unwrap_or(self.angular), ..*self };

        // 2. A narrow range of angles needs only some of the orders.
        let angles = receivers.iter().map(|receiver| Angle::of(points.at(receiver.index)));
        let may_be_sector = receivers.len() >= MANY_RECEIVERS && series.is_one_fourier_series();
        match may_be_sector.then(|| Sector::around(angles, series.angular)).flatten() {
            Some(sector) => series.sum_in_sector(&sector, output, points, receivers),
            None => series.sum(output, points, receivers),
        }
    }

    fn is_one_fourier_series(&self) -> bool {
        self.angular.legendre().is_none()
            && self.residual.is_none()
            && self.spectrum.frame_count() == 1
            && self.spectrum.frame_weights(0, 0..1)[0].is_product()
    }

    fn sum_in_sector(
        &self,
        sector: &Sector,
        output: &mut Output,
        points: Points,
        mut receivers: Vec<Receiver>,
    ) -> Result<(), Error> {
        // 1. The receivers as points of their own, in the new series' directions.
        let indices: Vec<usize> = receivers.iter().map(|receiver| receiver.index).collect();
        (0..).zip(&mut receivers).for_each(|(place, receiver)| receiver.index = place);
        let position = |place: usize| sector.position(Angle::of(points.at(indices[place])));

        // 2. That series.
        let radial = |frequency: usize| -> Result<Box<dyn Radial>, Error> {
            let plain = (self.radial)(frequency)?;
            Ok(Box::new(SectorFunctions { sector, plain, plain_angular: self.angular }))
        };
        let series = Series { radial: &radial, angular: &sector.angular(), ..*self };
        let mut sums = vec![Complex64::ZERO; indices.len()];
        let mut own = Output::new(Values::Complex(&mut sums), indices.len());
        series.sum(&mut own, Points { count: indices.len(), position: &position }, receivers)?;
        output.note_error(own.error());

        // 3. Back to the plain one.
        sums.par_iter_mut().enumerate().for_each(|(at, sum)| *sum *= sector.factor(position(at)));
        output.add(0, indices.iter().copied().zip(sums));
        Ok(())
    }
}
