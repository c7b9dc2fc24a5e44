//! The field of a point source, outside the medium or in it.
//!
//! Near the source's radius its series converges slowly, so a smooth window ends it. That blurs
//! the field only over a small angle around the source: each point takes as many modes as put it
//! outside the blur. For the very nearest, the free-space singularity is subtracted instead.

use crate::angle::Angle;
use crate::field::{FARTHEST, radius};
use crate::synthesis::{Angular, Drive, Frames, Scales, Site, Spectrum, Synthesis, Wave, Waves};
use num_complex::Complex64;
use radscat_core::{Equation, Error, Layer, Medium, Place, Resolved, limits};
use radscat_simd::two_sum;
use radscat_special::{Native, Scaled, bessel};
use std::collections::BTreeMap;
use std::f64::consts::LN_2;

/// The most modes past those that oscillate.
const LONGEST_TAIL: usize = 1 << 16;
const QUARTER_I: Complex64 = Complex64::new(0.0, 0.25);

/// The modes of a source's series: those that oscillate, then a tail that fades out.
#[derive(Clone, Copy)]
struct Window {
    tail: usize,
    /// The e-foldings by which the window's transform falls.
    sharpness: f64,
}

impl Window {
    /// The factor of each order. The first third of the tail is left whole.
    fn factors(self, oscillating: usize) -> Vec<f64> {
        let fading = 2 * self.tail / 3;
        fade(oscillating + self.tail - fading, fading, self.sharpness)
    }
}

/// `whole` ones, then a fall to zero over `fading` more, whose transform drops by `e^−sharpness`.
pub(crate) fn fade(whole: usize, fading: usize, sharpness: f64) -> Vec<f64> {
    let mut factors = Vec::with_capacity(whole + fading);
    let (mut sum, mut lost) = (0.0, 0.0);
    for i in 0..fading {
        let square = ((2 * i + 1) as f64 / fading as f64 - 1.0).powi(2);
        let (next, error) =
            two_sum(sum, (-sharpness * square / (1.0 + (1.0 - square).sqrt())).exp());
        (sum, lost) = (next, lost + error);
        factors.push(sum + lost);
    }
    factors.iter_mut().for_each(|factor| *factor /= sum + lost);
    factors.resize(whole + fading, 1.0);
    factors.reverse();
    factors
}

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
        let radial = (site.radius
            / if sees_image { rim * (rim / self.radius) } else { self.radius })
        .ln()
        .abs();
        if !sees_image {
            self.distance(points, site.index)?;
        }
        if radial > 0.5 {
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

    /// Sites inside the blur of the longest window. A shorter window shows the error that is left.
    fn add_nearest(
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
