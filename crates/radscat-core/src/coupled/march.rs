//! Carries frames across the panels, outwards from the centre or inwards from the rim.

use super::frame::{Balance, Frame, Growth, Tangential};
use super::harmonic::{Harmonic, System};
use super::plan::{Origin, Panel, Radial};
use super::series::{Expansion, Start};
use super::start::{Disc, leading, on_core};
use crate::error::Error;
use crate::resolve::Centre;
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The radians that a Prüfer angle may turn between two samples, at the rate of its balance. The
/// change of eps and mu on a panel adds at most half to that, which leaves it under π.
const TURN_PER_SAMPLE: f64 = 2.0;
/// The most samples of a panel. Only a nearly vanishing eps or mu asks for more.
const MOST_SAMPLES: f64 = 4096.0;

/// What a march is for, and so what it keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The last frame and its scale, which together are analytic in `b`.
    Determinant,
    /// The last frame and its Prüfer angle. The medium must be real and positive.
    Count,
    /// Every frame.
    Solution,
}

/// One wave's march.
#[derive(Clone, Debug)]
pub struct Track {
    /// At the last edge, orthonormal in its balance.
    pub frame: Frame,
    /// For a determinant: the binary logarithm of the factor by which it has been divided.
    pub exponent: f64,
    /// For a count: the Prüfer angle, continued from the start. It is continuous in `b`.
    pub angle: f64,
    /// The weights at that edge.
    pub balance: Balance,
    /// For a solution: the frame at each edge passed, and how it came from the one before.
    pub(super) history: Vec<(Frame, Growth)>,
}

impl Track {
    /// The angle of `frame` is taken within π of `angle`.
    fn new(system: System, frame: Frame, balance: Balance, angle: f64) -> Self {
        let mut track = Self { frame, exponent: 0.0, angle, balance, history: Vec::new() };
        track.turn_to(balance.prufer(system, &frame));
        track
    }

    /// Continues the angle to that of `next`, which is less than π away.
    fn turn_to(&mut self, next: Complex64) {
        let principal = next.arg();
        self.angle = principal + TAU * ((self.angle - principal) / TAU).round();
    }

    /// Continues the angle through `path`, whose steps each turn by less than π.
    fn follow(&mut self, system: System, path: impl Iterator<Item = Complex64>) {
        let mut last = self.balance.prufer(system, &self.frame);
        let first = last;
        let mut turns = 0.0;
        for next in path {
            let is_left_turn = last.re * next.im > last.im * next.re;
            match (last.im.is_sign_positive(), next.im.is_sign_positive()) {
                (true, false) if is_left_turn => turns += 1.0,
                (false, true) if !is_left_turn => turns -= 1.0,
                _ => {}
            }
            last = next;
        }
        self.angle += last.arg() - first.arg() + TAU * turns;
    }

    /// Changes the weights. One at a time, each moves the Prüfer determinant along a straight line.
    fn rebalance(&mut self, system: System, purpose: Purpose, balance: Balance) {
        if purpose == Purpose::Count {
            let halfway = Balance { electric: balance.electric, ..self.balance };
            let frame = self.frame;
            self.follow(system, [halfway, balance].iter().map(|at| at.prufer(system, &frame)));
        }
        self.balance = balance;
    }

    fn arrive(&mut self, system: System, purpose: Purpose) {
        let growth = self.balance.orthonormalize(system, &mut self.frame);
        match purpose {
            Purpose::Determinant => self.exponent += growth.determinant().log2(),
            Purpose::Count => {}
            Purpose::Solution => self.history.push((self.frame, growth)),
        }
    }
}

impl Radial<'_> {
    /// Marches the regular solutions of each wave out to the edge `to`.
    pub fn outwards(
        &self,
        waves: &[Harmonic],
        to: usize,
        purpose: Purpose,
    ) -> Result<Vec<Track>, Error> {
        let tracks = waves.iter().map(|wave| self.start(wave, purpose));
        let mut tracks = tracks.collect::<Result<Vec<_>, _>>()?;
        for at in usize::from(self.origin == Origin::Disc)..to {
            for (track, wave) in tracks.iter_mut().zip(waves) {
                track.rebalance(self.system, purpose, self.balance(wave, at + 1));
            }
            let panel = &self.panels[at];
            self.cross(panel, panel.span, waves, &mut tracks, purpose)?;
            tracks.iter_mut().for_each(|track| track.arrive(self.system, purpose));
        }
        self.finish(tracks, purpose)
    }

    /// Marches each wave's frame from the rim in to the edge `to`. For a count, their Prüfer angles
    /// must be within π of −π/2.
    pub fn inwards(
        &self,
        waves: &[Harmonic],
        frames: impl Iterator<Item = Frame>,
        to: usize,
        purpose: Purpose,
    ) -> Result<Vec<Track>, Error> {
        let start = |(wave, frame)| {
            let mut track =
                Track::new(self.system, frame, self.balance(wave, self.rim()), -FRAC_PI_2);
            track.arrive(self.system, purpose);
            track
        };
        let mut tracks: Vec<_> = waves.iter().zip(frames).map(start).collect();
        for at in (to..self.rim()).rev() {
            let panel = &self.panels[at];
            self.cross(panel, [panel.span[1], panel.span[0]], waves, &mut tracks, purpose)?;
            for (track, wave) in tracks.iter_mut().zip(waves) {
                track.rebalance(self.system, purpose, self.balance(wave, at));
                track.arrive(self.system, purpose);
            }
        }
        self.finish(tracks, purpose)
    }

    /// The track at the first edge, or for a disc at its rim.
    fn start(&self, wave: &Harmonic, purpose: Purpose) -> Result<Track, Error> {
        let system = self.system;
        let balance = self.balance(wave, 0);
        let mut track = match self.origin {
            Origin::Core => {
                let centre = self.guide.resolved.centre;
                let is_soft = matches!(centre, Centre::Core { is_soft: true, .. });
                Track::new(system, on_core(system, is_soft), balance, -FRAC_PI_2)
            }
            Origin::Barrier | Origin::Centre => {
                let Panel { span, substance, .. } = &self.panels[0];
                let frame = leading(system, wave, substance, self.k * span[0]);
                Track::new(system, frame, balance, -FRAC_PI_2)
            }
            Origin::Disc => {
                let Panel { span, substance, .. } = &self.panels[0];
                let disc = Disc::new(self.backend, system, wave, substance, self.k * span[1])?;
                let mut track = Track::new(system, disc.frame, balance, disc.angle);
                track.exponent = system.columns() as f64 * disc.exponent;
                if purpose == Purpose::Solution {
                    // A disc is not sampled, so its centre has no frame.
                    let growth = balance.orthonormalize(system, &mut { disc.frame });
                    track.history.push((Frame::default(), growth));
                }
                track
            }
        };
        track.arrive(system, purpose);
        Ok(track)
    }

    /// Takes each track's frame from one edge of a panel to the other.
    fn cross(
        &self,
        panel: &Panel,
        span: [f64; 2],
        waves: &[Harmonic],
        tracks: &mut [Track],
        purpose: Purpose,
    ) -> Result<(), Error> {
        let system = self.system;
        let columns = system.columns();
        let is_counted = purpose == Purpose::Count;
        let samples =
            if is_counted && span[0] > 0.0 { self.samples(panel, waves, tracks)? } else { 1 };
        let places: Vec<f64> = (1..=samples).map(|i| i as f64 / samples as f64).collect();
        let mut starts = Vec::with_capacity(waves.len() * columns);
        for (&wave, Track { frame, balance, .. }) in waves.iter().zip(&*tracks) {
            starts.extend(frame[..columns].iter().map(|&fields| Start {
                wave,
                fields,
                balance: *balance,
            }));
        }
        let found = self.advance(panel, span, &starts, &places)?;
        for (track, found) in tracks.iter_mut().zip(found.chunks(columns * samples)) {
            let frame = |i: usize| [found[i], found.get(samples + i).copied().unwrap_or_default()];
            let balance = track.balance;
            if is_counted && span[0] > 0.0 {
                track.follow(system, (0..samples).map(|i| balance.prufer(system, &frame(i))));
            } else if is_counted {
                track.angle = -FRAC_PI_2;
                track.turn_to(balance.prufer(system, &frame(0)));
            }
            track.frame = frame(samples - 1);
        }
        Ok(())
    }

    /// The samples of a panel between which no Prüfer angle turns by π.
    fn samples(&self, panel: &Panel, waves: &[Harmonic], tracks: &[Track]) -> Result<usize, Error> {
        let over_index = panel.substance.n_squared.l1_norm().sqrt().recip();
        let speed = |(wave, track): (&Harmonic, &Track)| match self.system {
            System::Hybrid => {
                2.0 * (track.balance.rate + wave.b.re * f64::from(wave.order) * over_index)
            }
            _ => track.balance.rate,
        };
        let [inner, outer] = panel.span;
        let turn =
            waves.iter().zip(tracks).map(speed).fold(0.0, f64::max) * (outer - inner) / inner;
        let samples = (turn / TURN_PER_SAMPLE).ceil().max(1.0);
        if samples <= MOST_SAMPLES { Ok(samples as usize) } else { Err(vanishing(inner)) }
    }

    pub(super) fn advance(
        &self,
        panel: &Panel,
        span: [f64; 2],
        starts: &[Start],
        places: &[f64],
    ) -> Result<Vec<Tangential>, Error> {
        let expansion = Expansion::new(&self.guide.segment(panel.segment), self.k, span);
        let found = expansion.advance(self.system == System::Scalar, self.is_real, starts, places);
        found.ok_or_else(|| vanishing(panel.span[1]))
    }

    fn finish(&self, mut tracks: Vec<Track>, purpose: Purpose) -> Result<Vec<Track>, Error> {
        for track in &mut tracks {
            if !track.frame.iter().all(|&fields| track.balance.norm_sqr(fields).is_finite()) {
                return Err(vanishing(self.guide.resolved.radius));
            }
            if purpose == Purpose::Count {
                // The sum of the steps has the right number of turns, and the frame has the digits.
                track.turn_to(track.balance.prufer(self.system, &track.frame));
            }
        }
        Ok(tracks)
    }
}

fn vanishing(radius: f64) -> Error {
    let cause = "eps or mu is so near zero that the radial fields, which are divided by it, have \
                 no digits";
    Error::unresolved(radius, None, cause)
}
