//! Integrals of a mode over the cross-section.
//!
//! Those without a conjugate are stationary forms. With `P` the power, `L` the axial part of the
//! energy and `M` the change of the energy with the materials, `db/d ln k = (L d ln k_host/d ln k + M)/P`.

use super::fibre::{Channel, Fibre, Trial};
use super::material::Materials;
use super::names::Lobes;
use super::profile::{Joint, Profiles};
use super::tail::Tail;
use num_complex::Complex64;
use radscat_core::Error;
use radscat_core::coupled::{Harmonic, Node, Substance, System, Tangential, gauss_nodes};
use std::f64::consts::TAU;

/// The e-foldings of the field on one interval of the host. Twelve nodes then integrate its fourth
/// power to nine digits.
const DECAY_PER_INTERVAL: f64 = 5.0;
/// The share of the intensity that is left out in the host.
const NEGLIGIBLE: f64 = 1e-10;

/// A mode's integrals. The complex ones are in `x dx`, and the rest in `r dr`.
#[derive(Clone, Copy, Default)]
pub(super) struct Integrals {
    pub(super) power: Complex64,
    pub(super) axial: Complex64,
    pub(super) of_materials: Complex64,
    /// Of `|E|²`, and of its square.
    intensity: [f64; 2],
    /// Of `2|n| Re(e h̄)`, and of `|eps e²| + |mu h²|`.
    helicity: [f64; 2],
    /// Of the parts of the transverse H with the orders `m − 1` and `m + 1`.
    pub(super) lobes: [Lobes; 2],
}

impl Integrals {
    /// `(∫|E|² dA)²/∫|E|⁴ dA`.
    pub(super) fn effective_area(&self) -> f64 {
        TAU * self.intensity[0] * (self.intensity[0] / self.intensity[1])
    }

    /// From −1 for a pure HE mode to 1 for a pure EH mode.
    pub(super) fn helicity(&self) -> f64 {
        self.helicity[0] / self.helicity[1]
    }

    fn add_intensity(&mut self, intensity: f64, Node { r, weight }: Node) {
        self.intensity[0] += weight * r * intensity;
        self.intensity[1] += weight * r * intensity * intensity;
    }

    /// Adds the intensity in the host, where it decays.
    pub(super) fn add_tail(
        &mut self,
        fibre: &Fibre,
        channel: Channel,
        trial: &Trial,
        Joint { in_host, .. }: &Joint,
    ) -> Result<(), Error> {
        let tail = Tail::new(fibre, channel.system, trial)?;
        let intensity_at = |reach: f64| -> Result<f64, Error> {
            if channel.system == System::Scalar {
                return Ok((in_host[0] * tail.hankel(0, reach)?).norm_sqr());
            }
            let frame = tail.frame(reach)?;
            let fields = frame[0] * in_host[0] + frame[1] * in_host[1];
            let x = fibre.size() * reach;
            let [radial, _] = fields.radial(&trial.wave, &Substance::HOST, x);
            Ok(fields.e.norm_sqr() + radial.norm_sqr() + fields.p.norm_sqr() / x.norm_sqr())
        };
        // The intervals are in ln(r/R).
        let mut start = 0.0_f64;
        loop {
            let decay = trial.argument.im * start.exp();
            let rate = decay.hypot(f64::from(channel.order + 1));
            let end = start + (DECAY_PER_INTERVAL / rate).min(1.0);
            let mut density = 0.0;
            for Node { r: log, weight } in gauss_nodes(12, [start, end]) {
                let r = fibre.radius() * log.exp();
                let intensity = intensity_at(log.exp())?;
                self.add_intensity(intensity, Node { r, weight: weight * r });
                density = intensity * r * r;
            }
            // Near their cut-off the lowest orders hold more in each interval than in the last.
            let is_falling = decay > 1.0 || channel.order > 2;
            if !density.is_finite()
                || (is_falling && density <= NEGLIGIBLE * rate * self.intensity[0])
            {
                return Ok(());
            }
            start = end;
        }
    }
}

/// The medium at one node.
struct Site {
    node: Node,
    x: Complex64,
    /// `x dx`.
    measure: Complex64,
    substance: Substance,
    /// The moduli of eps and mu.
    moduli: [f64; 2],
    /// The substance's derivative in `ln k`.
    slope: Option<Substance>,
}

impl Site {
    fn add_scalar(
        &self,
        sums: &mut Integrals,
        wave: &Harmonic,
        Tangential { e, q, .. }: Tangential,
    ) {
        let Self { measure, substance, x, .. } = self;
        let norm = measure * e * e / substance.mu;
        let kappa_squared = wave.kappa_squared(substance);
        sums.power += wave.b * norm;
        sums.axial += kappa_squared * norm;
        if let Some(slope) = self.slope {
            let barrier = (f64::from(wave.order) / x).powu(2) - kappa_squared;
            let of_density = measure * (q / x).powu(2) + barrier * norm / substance.mu;
            sums.of_materials += 0.5 * (slope.n_squared * norm + slope.mu * of_density);
        }
        sums.add_intensity(e.norm_sqr(), self.node);
        sums.lobes[0].add(self.node.r * e.norm_sqr());
    }

    fn add_vector(&self, sums: &mut Integrals, wave: &Harmonic, fields: Tangential) {
        let Self { measure, substance, x, node, moduli: [eps, mu], .. } = self;
        let Tangential { e, h, p, q } = fields;
        let [e_radial, h_radial] = fields.radial(wave, substance, *x);
        let e_around = p / x;
        let h_around = q / x;
        sums.power += measure * (e_radial * h_around - e_around * h_radial);
        sums.axial += measure * (substance.eps * e * e + substance.mu * h * h);
        if let Some(slope) = self.slope {
            let electric = e * e + e_radial * e_radial + e_around * e_around;
            let magnetic = h * h + h_radial * h_radial + h_around * h_around;
            sums.of_materials += 0.5 * measure * (slope.eps * electric + slope.mu * magnetic);
        }
        sums.add_intensity(e.norm_sqr() + e_radial.norm_sqr() + e_around.norm_sqr(), *node);
        let area = node.weight * node.r;
        sums.helicity[0] += area * 2.0 * (eps * mu).sqrt() * (e * h.conj()).re;
        sums.helicity[1] += area * (eps * e.norm_sqr() + mu * h.norm_sqr());
        sums.lobes[0].add(node.r * (h_radial + h_around).norm_sqr());
        sums.lobes[1].add(node.r * (h_radial - h_around).norm_sqr());
    }
}

/// The integrals of each of `profiles`, but for the intensity in the host. `materials` come with the
/// shift in `ln k` from their own wavenumber to that of `fibre`.
pub(super) fn integrate(
    fibre: &Fibre,
    channel: Channel,
    trials: &[Trial],
    Profiles { radial, solutions, joints }: &Profiles,
    materials: Option<(&Materials, f64)>,
) -> Result<Vec<Integrals>, Error> {
    let k = fibre.host_k();
    let mut all = vec![Integrals::default(); solutions.len()];
    for panel in 0..radial.rim() {
        let nodes = radial.nodes(solutions, panel);
        let radii: Vec<_> = nodes.iter().map(|node| node.r).collect();
        let found = radial.sample(solutions, panel, &radii)?;
        for (at, &node) in nodes.iter().enumerate() {
            let substance = radial.substance(panel, node.r);
            let site = Site {
                node,
                x: k * node.r,
                measure: k * k * (node.r * node.weight),
                substance,
                moduli: [substance.eps.norm_sqr().sqrt(), substance.mu.norm_sqr().sqrt()],
                slope: materials.map(|(materials, shift)| materials.slope(node.r, shift)),
            };
            for ((sums, solution), found) in
                all.iter_mut().zip(solutions).zip(found.chunks(nodes.len()))
            {
                match channel.system {
                    System::Scalar => site.add_scalar(sums, &solution.wave, found[at]),
                    _ => site.add_vector(sums, &solution.wave, found[at]),
                }
            }
        }
    }
    for ((sums, trial), joint) in all.iter_mut().zip(trials).zip(joints) {
        let outside = Tail::new(fibre, channel.system, trial)?.integrals(joint.in_host)?;
        sums.power += outside.power;
        sums.axial += outside.axial;
    }
    Ok(all)
}
