//! A point source: its place, its modes, and its field in free space.

use crate::angle::Angle;
use crate::points::{MAX_PHASE, Points, Receiver, distance, radius};
use crate::synthesis::{
    AngularFactors, Excitation, Output, Radial, RadialByFrequency, RadialFunctions, RadialScales,
    Series, Spectrum,
};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Family, Place, Resolved, limits};
use radscat_special::{Native, Scaled, bessel, bessel_half_integer};
use std::f64::consts::{LN_2, PI, TAU};

/// A mode's Green's function in free space is `(i/4) J H`.
const QUARTER_I: Complex64 = Complex64::new(0.0, 0.25);
/// Far from a line source its field's modulus is this over `√(k·distance)`: about `√(2/π)/4`
/// (DLMF 10.17.5).
const HANKEL_AMPLITUDE: f64 = 0.2;
/// The e-foldings by which a series is taken past the tolerance, since many terms are left out.
const EXTRA_E_FOLDINGS: f64 = 4.0;
/// More for a sphere, whose terms lack a cylinder's factor `1/m`: the logarithm of a usual tail.
const SPHERE_E_FOLDINGS: f64 = 5.0;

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
                "the source at r = {radius} is inside the core, of radius {}",
                medium.core_radius()
            );
            return Err(Error::invalid(Place::Incident, message));
        }
        let least = CENTRE_OFFSET * medium.radius().min(1.0 / spectrum.max_wavenumber());
        Ok(Self { spectrum, at, radius: radius.max(least) })
    }

    pub(super) fn family(&self) -> Family {
        self.spectrum.medium().family()
    }

    /// The factor of each mode's Green's function in the source's field.
    pub(super) fn strength(&self) -> f64 {
        if self.family() == Family::Cylinder { 1.0 } else { 0.5 / self.radius.sqrt() }
    }

    pub(super) fn angular(&self, modes: usize) -> AngularFactors {
        AngularFactors::about(self.family(), Angle::of(self.at), modes)
    }

    /// The e-foldings by which a series is taken past the tolerance.
    pub(super) fn extra_e_foldings(&self) -> f64 {
        EXTRA_E_FOLDINGS + if self.family() == Family::Cylinder { 0.0 } else { SPHERE_E_FOLDINGS }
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
        points.find(is_singular).map_or(Ok(()), |index| Err(on_the_source(self.at, index)))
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
        let strength = self.strength();
        if self.is_inside() {
            let weight = |factor: f64| Complex64::from(strength * factor).into();
            let weights = window.into_iter().map(weight).collect();
            let excitation = Excitation::Source(self.radius);
            return Ok(RadialFunctions { equation, excitation, weights });
        }
        // By Graf's addition theorem (DLMF 10.23.7 and 10.60.3), J(kr) has the weight (i/4) H(k·radius).
        let is_distant = self.radius > DISTANT_SOURCE * equation.radius();
        let least_count = equation.mode_count();
        let log_negligible =
            equation.tolerance().ln() - self.extra_e_foldings() - equation.surface_wave_depth();
        let hankel = if self.family() == Family::Cylinder { bessel } else { bessel_half_integer };
        let mut log_largest = f64::MIN;
        let mut weights = Vec::new();
        for (order, factor) in window.into_iter().enumerate() {
            let h = hankel(&Native, order as i64, equation.wavenumber() * self.radius)?.h;
            let log_at_rim = h.exponent() as f64 * LN_2 + equation.log_size_at_rim(order);
            log_largest = log_largest.max(log_at_rim);
            // From a distant source the series ends before the window does.
            if is_distant && order >= least_count && log_at_rim < log_largest + log_negligible {
                break;
            }
            weights.push(Scaled::new(h.mantissa() * QUARTER_I * (strength * factor), h.exponent()));
        }
        Ok(RadialFunctions { equation, excitation: Excitation::Incident, weights })
    }

    /// The modes that reach the far field.
    pub(crate) fn radiating_modes(&self) -> Result<(RadialFunctions<'a>, AngularFactors), Error> {
        self.modes_with(0)
    }

    /// The same and some `more`, which reach only nearby.
    pub(crate) fn modes_with(
        &self,
        more: usize,
    ) -> Result<(RadialFunctions<'a>, AngularFactors), Error> {
        let modes = self.oscillating_count()? + FAR_FIELD_MARGIN + more;
        let radial = self.radial_functions(self.spectrum.equation(0), vec![1.0; modes])?;
        Ok((radial, self.angular(modes)))
    }
}

/// Refuses the point with this index, which is `at` the source.
pub(crate) fn on_the_source(at: [f64; 2], index: usize) -> Error {
    let message =
        format!("{at:?} is the source itself, where the field is infinite; move the point");
    Error::invalid(Place::Point(index), message)
}

/// The weight of the lowest outgoing wave in a unit source's field: `(i/4) H_0(kr)`, or
/// `exp(ikr)/4πr` (DLMF 10.16.1).
pub(crate) fn free_weight(family: Family, k: Complex64) -> Complex64 {
    match family {
        Family::Cylinder => QUARTER_I,
        // Adding zero turns a −0 into +0, so that a negative k lies above the root's cut.
        _ => QUARTER_I * ((k + Complex64::ZERO) / TAU).sqrt(),
    }
}

/// About the modulus of that field at a `distance`. Its singularity is cut off at the wavelength or
/// the size of the `medium`.
pub(crate) fn free_magnitude(medium: &Resolved, k: Complex64, distance: f64) -> f64 {
    let spreading = match medium.family() {
        Family::Cylinder => HANKEL_AMPLITUDE / (1.0 + k.norm() * distance).sqrt(),
        _ => 0.25 / PI / (distance + medium.radius().min(1.0 / k.norm())),
    };
    spreading * (-k.im * distance).exp()
}

/// `factor` times that field, at the wavenumber of `equation`.
pub(super) fn free_field<'e>(equation: Equation<'e>, factor: Complex64) -> Box<dyn Radial + 'e> {
    let weights = vec![(free_weight(equation.family(), equation.wavenumber()) * factor).into()];
    Box::new(RadialFunctions { equation, excitation: Excitation::FreeSpace, weights })
}
