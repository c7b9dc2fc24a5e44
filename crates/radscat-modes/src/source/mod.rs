//! The field of a point source, outside the medium or in it.
//!
//! Near the source's radius its series converges slowly, so a smooth window ends it. That blurs
//! the field only over a small angle around the source: each point takes as many modes as put it
//! outside the blur. For the very nearest, the free-space singularity is subtracted instead.

mod nearest;

use crate::angle::Angle;
use crate::field::{FARTHEST, radius};
use crate::synthesis::{Angular, Drive, Frames, Scales, Site, Spectrum, Synthesis, Wave, Waves};
use crate::window::Window;
use num_complex::Complex64;
use radscat_core::{Equation, Error, Medium, Place, limits};
use radscat_special::{Native, Scaled, bessel};
use std::collections::BTreeMap;
use std::f64::consts::LN_2;

/// The most modes past those that oscillate.
const LONGEST_TAIL: usize = 1 << 16;
pub(crate) const QUARTER_I: Complex64 = Complex64::new(0.0, 0.25);

pub(crate) struct PointSource<'a> {
    spectrum: &'a dyn Spectrum,
    at: [f64; 2],
    radius: f64,
}

impl<'a> PointSource<'a> {
    pub(crate) fn new(spectrum: &'a dyn Spectrum, at: [f64; 2]) -> Result<Self, Error> {
        let (medium, radius) = (spectrum.medium(), at[0].hypot(at[1]));
        if radius.is_nan() || radius * spectrum.reach() > FARTHEST {
            return Err(Error::invalid(
                Place::Incident,
                format!("the source's position must be finite, with k·r at most {FARTHEST:e}"),
            ));
        }
        if radius < medium.core_radius() {
            let message = format!(
                "the source at {at:?} is inside the core, of radius {}",
                medium.core_radius()
            );
            return Err(Error::invalid(Place::Incident, message));
        }
        // A source at the centre is the limit of one beside it.
        let least = 1e-30 * medium.radius().min(1.0 / spectrum.reach());
        Ok(Self { spectrum, at, radius: radius.max(least) })
    }

    /// Whether the series is the total field everywhere, and not the scattered field outside.
    pub(crate) fn is_inside(&self) -> bool {
        self.radius < self.spectrum.medium().radius()
    }

    /// The source's own field, times `factor`, at the points with these indices.
    pub(crate) fn add_free(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        indices: impl Iterator<Item = usize>,
        factor: f64,
    ) -> Result<(), Error> {
        let wave = |tone| {
            Ok(Wave {
                equation: self.spectrum.equation(tone),
                drive: Drive::Free,
                weights: vec![(QUARTER_I * factor).into()],
            })
        };
        self.add_outgoing(frames, points, indices, &wave, self.spectrum.reach())
    }

    fn add_outgoing(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        indices: impl Iterator<Item = usize>,
        wave: &Waves,
        wavenumber: f64,
    ) -> Result<(), Error> {
        let site = |index: usize| self.distance(points, index).map(|radius| Site { radius, index });
        let scales = Scales { medium: None, wavenumber, source: None };
        let angular = &Angular::symmetric(Angle::ZERO, 1);
        let synthesis =
            Synthesis { spectrum: self.spectrum, wave, angular, scales, size: 0.0, residual: None };
        synthesis.add_to(frames, points, indices.map(site).collect::<Result<_, _>>()?)
    }

    fn distance(&self, points: &[[f64; 2]], index: usize) -> Result<f64, Error> {
        let distance = radius([points[index][0] - self.at[0], points[index][1] - self.at[1]]);
        if distance * self.spectrum.reach() > 1e-150 {
            return Ok(distance);
        }
        let message = format!(
            "{:?} is the source itself, where the field is infinite; move the point",
            self.at
        );
        Err(Error::invalid(Place::Point(index), message))
    }

    /// The series at `sites`, or with a `residual` medium that of the equation.
    pub(crate) fn add_series(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        sites: Vec<Site>,
        residual: Option<&Medium>,
    ) -> Result<(), Error> {
        let tolerances =
            (0..self.spectrum.tones()).map(|tone| self.spectrum.equation(tone).tolerance());
        let sharpness = 4.0 - tolerances.fold(1.0, f64::min).max(1e-15).ln();
        let shortest = (self.oscillating()? / 2).clamp(128, LONGEST_TAIL / 4);
        // By the length of their tail, in steps of a factor of four.
        let mut groups: BTreeMap<usize, (f64, Vec<Site>)> = BTreeMap::new();
        for site in sites {
            let tail = sharpness / self.separation(points, site)?;
            let mut class = shortest;
            while (class as f64) < tail && class <= LONGEST_TAIL {
                class *= 4;
            }
            let class = if tail > LONGEST_TAIL as f64 { usize::MAX } else { class };
            let group = groups.entry(class).or_default();
            group.0 = group.0.max(tail);
            group.1.push(site);
        }
        for (longest, sites) in groups.into_values() {
            let window =
                Window { tail: (longest.ceil() as usize).clamp(3, LONGEST_TAIL), sharpness };
            if longest <= LONGEST_TAIL as f64 || residual.is_some() {
                self.add_windowed(frames, points, sites, window, residual)?;
            } else {
                self.add_nearest(frames, points, &sites, window)?;
            }
        }
        Ok(())
    }

    fn oscillating(&self) -> Result<usize, Error> {
        let counts =
            (0..self.spectrum.tones()).map(|tone| self.spectrum.equation(tone).oscillating_count());
        let most = counts.max().unwrap_or(0);
        if most as f64 > 1.1 * limits::SIZE {
            let message =
                format!("the source excites {most} modes; the limit is {:e}", limits::SIZE);
            return Err(Error::invalid(Place::Incident, message));
        }
        Ok(most)
    }

    /// The e-foldings by which each mode of the tail reduces the window's error at a site.
    fn separation(&self, points: &[[f64; 2]], site: Site) -> Result<f64, Error> {
        let rim = self.spectrum.medium().radius();
        let sees_image = site.radius > rim && !self.is_inside();
        let singular = if sees_image { rim * (rim / self.radius) } else { self.radius };
        let radial = (site.radius / singular).ln().abs();
        if !sees_image {
            self.distance(points, site.index)?;
        }
        // A surface wave may have any order, and would carry the blur all the way round.
        if radial > 0.5 || self.spectrum.medium().binds_surface_waves() {
            return Ok(radial / 1.75);
        }
        // The chord between the two directions is a little less than the angle.
        let chord =
            radius([0, 1].map(|i| points[site.index][i] / site.radius - self.at[i] / self.radius));
        Ok(radius([radial / 1.75, chord.min(2.0) / 3.0]))
    }

    /// The weights of the modes that give the source's field in `equation`'s medium.
    fn wave<'w>(&self, equation: Equation<'w>, factors: Vec<f64>) -> Result<Wave<'w>, Error> {
        if self.radius < equation.radius() {
            let weights =
                factors.into_iter().map(|factor| Complex64::from(factor).into()).collect();
            return Ok(Wave { equation, drive: Drive::Source(self.radius), weights });
        }
        // Graf's addition theorem (DLMF 10.23.7).
        let (mut weights, mut largest, least) = (Vec::new(), f64::MIN, equation.mode_count());
        for (order, factor) in factors.into_iter().enumerate() {
            let h = bessel(&Native, order as i64, equation.wavenumber() * self.radius)?.h;
            let size = h.exponent() as f64 * LN_2 + equation.log_size_at_rim(order);
            largest = largest.max(size);
            // From a distant source the series ends before the window does.
            if order >= least
                && self.radius > 1.25 * equation.radius()
                && size < largest + equation.tolerance().ln() - 4.0
            {
                break;
            }
            weights.push(Scaled::new(h.mantissa() * QUARTER_I * factor, h.exponent()));
        }
        Ok(Wave { equation, drive: Drive::Incident, weights })
    }

    /// The modes that reach the far field.
    pub(crate) fn distant(&self) -> Result<(Wave<'a>, Angular), Error> {
        let (equation, modes) = (self.spectrum.equation(0), self.oscillating()? + 8);
        Ok((self.wave(equation, vec![1.0; modes])?, Angular::symmetric(Angle::of(self.at), modes)))
    }

    fn add_windowed(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        sites: Vec<Site>,
        window: Window,
        residual: Option<&Medium>,
    ) -> Result<(), Error> {
        let wave = |tone| {
            let equation = self.spectrum.equation(tone);
            let factors = window.factors(equation.oscillating_count());
            self.wave(equation, factors)
        };
        self.add_modes(frames, points, sites, window, &wave, residual)
    }

    fn add_modes(
        &self,
        frames: &mut Frames,
        points: &[[f64; 2]],
        sites: Vec<Site>,
        window: Window,
        wave: &Waves,
        residual: Option<&Medium>,
    ) -> Result<(), Error> {
        let (spectrum, modes) = (self.spectrum, self.oscillating()? + window.tail);
        let source = Some((self.radius, 8.0 * self.radius / modes as f64));
        let scales =
            Scales { medium: Some(spectrum.medium()), wavenumber: spectrum.reach(), source };
        let angular = &Angular::symmetric(Angle::of(self.at), modes);
        Synthesis { spectrum, wave, angular, scales, size: 0.0, residual }
            .add_to(frames, points, sites)
    }
}
