//! A point source: its place, its modes, and its field in free space.

use crate::angle::Angle;
use crate::points::{MAX_PHASE, Points, Receiver, distance, radius};
use crate::synthesis::{
    AngularFactors, Excitation, Output, RadialByFrequency, RadialFunctions, RadialScales, Series,
    Spectrum,
};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Place, limits};
use radscat_special::{Native, Scaled, bessel};
use std::f64::consts::LN_2;

/// A unit source has the field `(i/4) H_0(k·distance)` in free space.
pub(crate) const QUARTER_I: Complex64 = Complex64::new(0.0, 0.25);
/// Far away that field's modulus is this over `√(k·distance)`: about `√(2/π)/4` (DLMF 10.17.5).
pub(crate) const HANKEL_AMPLITUDE: f64 = 0.2;
/// The e-foldings by which a series is taken past the tolerance, since many terms are left out.
pub(super) const EXTRA_E_FOLDINGS: f64 = 4.0;

/// A source at the centre is put this far beside it, as a share of the radius or of `1/|k|`.
/// The move is far below rounding.
const CENTRE_OFFSET: f64 = 1e-30;
/// A point with a smaller `|k|·distance` is the source itself: its square would soon underflow.
const LEAST_PHASE: f64 = 1e-150;
/// From this many radii of the medium, each mode at the rim is at most 0.8 of the last, so the rest
/// of the series is no more than a few times its first term.
const DISTANT_SOURCE: f64 = 1.25;
/// The orders past those that oscillate which still reach the far field.
const FAR_FIELD_MARGIN: usize = 8;
/// A solve at the limit on `k·radius` has a few more modes than that; so may a source.
const MAX_MODES: f64 = 1.1 * limits::SIZE;

pub(crate) struct PointSource<'a> {
    pub(super) spectrum: &'a dyn Spectrum,
    pub(super) at: [f64; 2],
    /// Its distance from the centre, which is never quite 0.
    pub(super) radius: f64,
}

impl<'a> PointSource<'a> {
    pub(crate) fn new(spectrum: &'a dyn Spectrum, at: [f64; 2]) -> Result<Self, Error> {
        let medium = spectrum.medium();
        let radius = at[0].hypot(at[1]);
        if radius.is_nan() || radius * spectrum.max_wavenumber() > MAX_PHASE {
            let message =
                format!("the source's position must be finite, with k·r at most {MAX_PHASE:e}");
            return Err(Error::invalid(Place::Incident, message));
        }
        if radius < medium.core_radius() {
            let message = format!(
                "the source at {at:?} is inside the core, of radius {}",
                medium.core_radius()
            );
            return Err(Error::invalid(Place::Incident, message));
        }
        let least = CENTRE_OFFSET * medium.radius().min(1.0 / spectrum.max_wavenumber());
        Ok(Self { spectrum, at, radius: radius.max(least) })
    }

    pub(crate) fn is_inside(&self) -> bool {
        self.radius < self.spectrum.medium().radius()
    }

    /// Whether the series at the radius `r` is the scattered field, and not the total.
    pub(crate) fn series_is_scattered(&self, r: f64) -> bool {
        !self.is_inside() && r > self.spectrum.medium().radius()
    }

    /// Refuses a point on the source, unless the field wanted at its radius `is_finite` there.
    pub(crate) fn check_points(
        &self,
        points: Points,
        is_finite: impl Fn(f64) -> bool + Sync,
    ) -> Result<(), Error> {
        let least = LEAST_PHASE / self.spectrum.max_wavenumber();
        let is_singular = |point| distance(point, self.at) <= least && !is_finite(radius(point));
        let Some(index) = points.find(is_singular) else { return Ok(()) };
        let message = format!(
            "{:?} is the source itself, where the field is infinite; move the point",
            self.at
        );
        Err(Error::invalid(Place::Point(index), message))
    }

    /// Adds the source's field in free space, times `factor`, at the points whose radius `is_wanted`.
    pub(crate) fn add_free_field(
        &self,
        output: &mut Output,
        points: Points,
        is_wanted: impl Fn(f64) -> bool + Sync,
        factor: f64,
    ) -> Result<(), Error> {
        let radial = |frequency| Ok(free_field(self.spectrum.equation(frequency), factor.into()));
        let at = self.at;
        for zone in points.zones(|point| is_wanted(radius(point)).then(|| distance(point, at))) {
            self.add_isotropic(output, points, zone, &radial, self.spectrum.max_wavenumber())?;
        }
        Ok(())
    }

    /// Adds one mode of order 0 about the source. The receivers' radii are distances from it.
    pub(super) fn add_isotropic(
        &self,
        output: &mut Output,
        points: Points,
        receivers: Vec<Receiver>,
        radial: &RadialByFrequency,
        wavenumber: f64,
    ) -> Result<(), Error> {
        let series = Series {
            spectrum: self.spectrum,
            radial,
            angular: &AngularFactors::symmetric(Angle::ZERO, 1),
            scales: RadialScales { medium: None, wavenumber, source: None },
            magnitude: 0.0,
            residual: None,
        };
        series.add_to(output, points, receivers)
    }

    /// The number of orders past which no mode oscillates, at any frequency.
    pub(super) fn oscillating_count(&self) -> Result<usize, Error> {
        let count_at = |frequency| self.spectrum.equation(frequency).oscillating_count();
        let most = (0..self.spectrum.frequency_count()).map(count_at).max().unwrap_or(0);
        if most as f64 > MAX_MODES {
            let message =
                format!("the source excites {most} modes; the limit is {:e}", limits::SIZE);
            return Err(Error::invalid(Place::Incident, message));
        }
        Ok(most)
    }

    /// The source's modes in `equation`'s medium, each times its factor in `window`.
    pub(super) fn radial_functions<'e>(
        &self,
        equation: Equation<'e>,
        window: Vec<f64>,
    ) -> Result<RadialFunctions<'e>, Error> {
        if self.is_inside() {
            let weights = window.into_iter().map(|factor| Complex64::from(factor).into()).collect();
            let excitation = Excitation::Source(self.radius);
            return Ok(RadialFunctions { equation, excitation, weights });
        }
        // By Graf's addition theorem (DLMF 10.23.7), J_m(kr) has the weight (i/4) H_m(k·radius).
        let is_distant = self.radius > DISTANT_SOURCE * equation.radius();
        let least_count = equation.mode_count();
        let log_negligible = equation.tolerance().ln() - EXTRA_E_FOLDINGS;
        let mut log_largest = f64::MIN;
        let mut weights = Vec::new();
        for (order, factor) in window.into_iter().enumerate() {
            let h = bessel(&Native, order as i64, equation.wavenumber() * self.radius)?.h;
            let log_at_rim = h.exponent() as f64 * LN_2 + equation.log_size_at_rim(order);
            log_largest = log_largest.max(log_at_rim);
            // From a distant source the series ends before the window does.
            if is_distant && order >= least_count && log_at_rim < log_largest + log_negligible {
                break;
            }
            weights.push(Scaled::new(h.mantissa() * QUARTER_I * factor, h.exponent()));
        }
        Ok(RadialFunctions { equation, excitation: Excitation::Incident, weights })
    }

    /// The modes that reach the far field.
    pub(crate) fn radiating_modes(&self) -> Result<(RadialFunctions<'a>, AngularFactors), Error> {
        let modes = self.oscillating_count()? + FAR_FIELD_MARGIN;
        let radial = self.radial_functions(self.spectrum.equation(0), vec![1.0; modes])?;
        Ok((radial, AngularFactors::symmetric(Angle::of(self.at), modes)))
    }
}

/// `factor·(i/4) H_0(kr)`, at the wavenumber of `equation`.
pub(super) fn free_field(equation: Equation, factor: Complex64) -> RadialFunctions {
    let weights = vec![(QUARTER_I * factor).into()];
    RadialFunctions { equation, excitation: Excitation::FreeSpace, weights }
}
