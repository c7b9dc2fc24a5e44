//! What is reported of each mode: its error, its group index, its dispersion and its area.
//!
//! Derivatives are in `τ = ln k`. The first comes from a mode's integrals. The second is the
//! difference of those integrals at two close wavenumbers, where no rounded root enters.

use super::fibre::{Channel, Fibre, Trial};
use super::integrals::{Integrals, integrate};
use super::material::Materials;
use super::names::Character;
use super::profile::Profiles;
use super::tail::{LEAST_LOG, Tail};
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::Solution;
use std::f64::consts::PI;

/// The modes that share a plan and a march.
const BATCH: usize = 16;
/// The shifts in `τ` for a second derivative. Near its cut-off a mode changes fast, and takes a
/// smaller one.
const SHIFTS: [f64; 4] = [1e-5, 1e-7, 1e-9, 1e-11];
/// The most that `ln W` may change over a shift. Its square is the difference's relative error.
const LARGEST_CHANGE: f64 = 1e-3;
/// Under this share of `n_eff`, the flux gives a leak with more digits than the search does. Its
/// relative error is the leak over the spacing of the modes.
const FAINT_LEAK: f64 = 1e-13;
/// `∫ K₀⁴ x dx = 7ζ(3)/8`.
const FOURTH_MOMENT: f64 = 0.875 * 1.202_056_903_159_594_3;

#[derive(Clone, Copy)]
pub(super) struct Measures {
    /// Of `n_eff`, absolute, before it is rounded.
    pub(super) error: f64,
    /// `dn_eff/dτ`.
    pub(super) slope: Complex64,
    /// `d²n_eff/dτ²`, if it was asked for and the mode is not within rounding of its cut-off.
    pub(super) curvature: Option<Complex64>,
    pub(super) effective_area: f64,
    pub(super) character: Character,
    /// `d ln W/dτ`.
    log_slope: Complex64,
}

/// The guide at a wavenumber `shift` away from that of its `materials`.
struct Shifted {
    fibre: Fibre,
    shift: f64,
}

pub(super) struct Meter<'a> {
    fibre: &'a Fibre,
    materials: Option<Materials>,
    /// For each of [`SHIFTS`], below and above. It is empty unless the curvature is wanted.
    shifted: Vec<[Shifted; 2]>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(
        fibre: &'a Fibre,
        materials: Option<Materials>,
        wants_curvature: bool,
    ) -> Result<Self, Error> {
        let at = |shift: f64| -> Result<Shifted, Error> {
            let other = match &materials {
                Some(materials) => materials.fibre_at(fibre, shift)?,
                None => Fibre { k: fibre.k * shift.exp(), ..fibre.clone() },
            };
            Ok(Shifted { shift: ((other.k - fibre.k) / fibre.k).ln_1p(), fibre: other })
        };
        let shifts = SHIFTS.iter().filter(|_| wants_curvature);
        let shifted =
            shifts.map(|&shift| Ok([at(-shift)?, at(shift)?])).collect::<Result<_, Error>>()?;
        Ok(Self { fibre, materials, shifted })
    }

    /// The measures of each of a channel's modes.
    pub(super) fn measure(
        &self,
        channel: Channel,
        trials: &[Trial],
    ) -> Result<Vec<Measures>, Error> {
        let is_spread = |trial: &Trial| trial.log.re < LEAST_LOG;
        let mut all = Vec::with_capacity(trials.len());
        for run in trials.chunk_by(|a, b| is_spread(a) == is_spread(b)) {
            if is_spread(&run[0]) {
                all.extend(run.iter().map(|trial| self.of_spread(trial)));
                continue;
            }
            for trials in run.chunks(BATCH) {
                let mut measures = self.of_batch(channel, trials)?;
                self.add_curvatures(channel, trials, &mut measures)?;
                all.extend(measures);
            }
        }
        Ok(all)
    }

    fn host_slopes(&self) -> [Complex64; 2] {
        self.materials.as_ref().map(Materials::host_slopes).unwrap_or_default()
    }

    /// A mode so near its cut-off that it is `K₀(Wr/R)` in the host, and the guide holds none of it.
    fn of_spread(&self, trial: &Trial) -> Measures {
        let [slope, curvature] = self.host_slopes();
        let reach = self.fibre.radius() * (-trial.log.re).exp();
        Measures {
            error: 0.0,
            slope,
            curvature: Some(curvature).filter(|_| !self.shifted.is_empty()),
            effective_area: 0.5 * PI / FOURTH_MOMENT * reach * reach,
            character: Character { n_eff: self.fibre.host_index, helicity: -1.0, lobes: [0; 2] },
            log_slope: Complex64::ZERO,
        }
    }

    fn of_batch(&self, channel: Channel, trials: &[Trial]) -> Result<Vec<Measures>, Error> {
        let fibre = self.fibre;
        let profiles = Profiles::new(fibre, channel, trials)?;
        if !profiles.are_modes() {
            return Err(channel.uncounted("a root of the search is not a mode"));
        }
        let materials = self.materials.as_ref().map(|materials| (materials, 0.0));
        let integrals = integrate(fibre, channel, trials, &profiles, materials)?;
        let mut all = Vec::with_capacity(trials.len());
        for (at, (trial, mut sums)) in trials.iter().zip(integrals).enumerate() {
            let joint = &profiles.joints[at];
            let mut n_eff = fibre.n_eff(trial);
            // A leaky mode grows without end in the host.
            if n_eff.re >= fibre.host_index.re {
                sums.add_tail(fibre, channel, trial, joint)?;
            } else if fibre.is_lossless() && n_eff.im.abs() < FAINT_LEAK * n_eff.re {
                let leak = self.leak(channel, trial, &profiles.solutions[at], &sums)?;
                // A backward mode's has the other sign, and keeps what the search found.
                if (leak - n_eff.im).abs() <= f64::EPSILON * n_eff.re {
                    n_eff.im = leak;
                }
            }
            // The Wronskian's derivative in b is −2P.
            let wronskian = profiles.radial.ledger(&profiles.solutions[at]) + joint.mismatch.norm();
            let error = fibre.host_index.norm() * wronskian / (2.0 * sums.power.norm());
            let [slope, log_slope] = self.slopes(fibre, 0.0, trial, &sums);
            all.push(Measures {
                error,
                slope,
                curvature: None,
                effective_area: sums.effective_area(),
                character: Character {
                    n_eff,
                    helicity: sums.helicity(),
                    lobes: sums.lobes.map(|lobes| lobes.count()),
                },
                log_slope,
            });
        }
        Ok(all)
    }

    /// `Im n_eff` of a mode that barely leaks: what it radiates, over twice the power that it carries.
    fn leak(
        &self,
        channel: Channel,
        trial: &Trial,
        solution: &Solution,
        sums: &Integrals,
    ) -> Result<f64, Error> {
        let at_rim = solution.edges[solution.edges.len() - 1];
        let flux = Tail::new(self.fibre, channel.system, trial)?.radiated(at_rim);
        Ok(self.fibre.host_index.re * flux / (2.0 * sums.power.norm()))
    }

    /// `dn_eff/dτ` and `d ln W/dτ`.
    fn slopes(&self, fibre: &Fibre, shift: f64, trial: &Trial, sums: &Integrals) -> [Complex64; 2] {
        let [first, second] = self.host_slopes();
        let of_host = first + shift * second;
        let of_size = 1.0 + of_host / fibre.host_index;
        let of_b = (of_size * sums.axial + sums.of_materials) / sums.power;
        let b = trial.wave.b;
        [of_host * b + fibre.host_index * of_b, of_size - b * of_b / trial.wave.host_kappa_squared]
    }

    fn add_curvatures(
        &self,
        channel: Channel,
        trials: &[Trial],
        measures: &mut [Measures],
    ) -> Result<(), Error> {
        for [below, above] in &self.shifted {
            let is_due = |&at: &usize| {
                let Measures { curvature, log_slope, .. } = measures[at];
                curvature.is_none() && log_slope.norm() * above.shift <= LARGEST_CHANGE
            };
            let due: Vec<_> = (0..trials.len()).filter(is_due).collect();
            if due.is_empty() {
                continue;
            }
            let modes: Vec<_> =
                due.iter().map(|&at| (trials[at], measures[at].log_slope)).collect();
            let lower = self.slopes_at(below, channel, &modes)?;
            let upper = self.slopes_at(above, channel, &modes)?;
            for ((at, lower), upper) in due.into_iter().zip(lower).zip(upper) {
                measures[at].curvature = Some((upper - lower) / (above.shift - below.shift));
            }
        }
        Ok(())
    }

    /// `dn_eff/dτ` at another wavenumber, of modes that come with their `d ln W/dτ`.
    fn slopes_at(
        &self,
        Shifted { fibre, shift }: &Shifted,
        channel: Channel,
        modes: &[(Trial, Complex64)],
    ) -> Result<Vec<Complex64>, Error> {
        // 1. Follow each mode along its tangent, and correct that by one step of Newton's method.
        let along =
            |(trial, log_slope): &(Trial, Complex64)| fibre.shifted(trial, shift * log_slope);
        let mut trials: Vec<_> = modes.iter().map(along).collect();
        let profiles = Profiles::new(fibre, channel, &trials)?;
        let integrals = integrate(fibre, channel, &trials, &profiles, None)?;
        for ((trial, joint), sums) in trials.iter_mut().zip(&profiles.joints).zip(integrals) {
            let of_b = joint.mismatch / (2.0 * sums.power);
            *trial = fibre.shifted(trial, -trial.wave.b * of_b / trial.wave.host_kappa_squared);
        }

        // 2. Integrate there.
        let profiles = Profiles::new(fibre, channel, &trials)?;
        let materials = self.materials.as_ref().map(|materials| (materials, *shift));
        let integrals = integrate(fibre, channel, &trials, &profiles, materials)?;
        let slope = |(trial, sums)| self.slopes(fibre, *shift, trial, sums)[0];
        Ok(trials.iter().zip(&integrals).map(slope).collect())
    }
}
