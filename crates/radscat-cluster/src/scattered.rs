//! The waves that a solved cluster sends out, and what follows from them.

use crate::error::Error;
use crate::excitation::Excitation;
use crate::frame::{Frame, Layout, Side};
use crate::multipole::{Frames, Sources, accuracy};
use crate::orders::Bounds;
use crate::response::{Kinds, Responses};
use crate::shifts::length;
use crate::space::{Function, Space};
use crate::system::{System, sum};
use crate::tree::{Disc, Tree};
use num_complex::Complex64;
use radscat_special::Scaled;
use std::sync::Arc;

/// The share of the tolerance for the orders that a body's inside leaves out.
const INSIDE_SHARE: f64 = 0.1;

/// A cluster's answer to one excitation.
pub struct Scattered {
    pub(crate) responses: Responses,
    pub(crate) bounds: Bounds,
    pub(crate) excitation: Excitation,
    pub(crate) orders: Layout,
    pub(crate) unknowns: Vec<Complex64>,
    /// The stored regular coefficients, from the incident field and the other bodies.
    pub(crate) received: Vec<Complex64>,
    /// The steps of the iteration; none for a direct solve.
    pub steps: usize,
    /// The largest error of a body's outgoing wave, relative to the largest wave.
    pub error_estimate: f64,
    /// What puts the tolerance out of reach, unless it is rounding.
    pub limited_by: Option<String>,
}

/// Powers for a real k, in units in which the lone wave `H_0` carries 1. Each is found on its own.
pub struct Powers {
    /// What the outgoing waves carry away.
    pub scattered: f64,
    /// What the bodies absorb.
    pub absorbed: f64,
    /// `−Σ conj(a) b` over the incident field's `a`. Its real part is what that field loses.
    pub forward: Complex64,
}

/// The regular waves that fall on each body.
pub struct Incoming {
    /// For each row, the coefficients of `J_m(kr) e^{imθ}` from `m = −M` to `M`.
    pub coefficients: Vec<Vec<Scaled>>,
    /// The error of the field inside from higher orders, relative to the largest there.
    pub error: f64,
}

/// The bodies' outgoing waves, ready to be summed at points or in directions.
pub struct Radiation {
    bodies: Vec<Frame>,
    sources: Sources,
    /// `(−i)^m b_m`: far away `H_m` is `(−i)^m H_0` (DLMF 10.17.5).
    far_terms: Vec<Complex64>,
    /// What the fast sum at points adds to the error, relative to the field.
    pub error: f64,
}

impl Scattered {
    /// The size of the linear system.
    pub fn unknown_count(&self) -> usize {
        self.orders.len()
    }

    /// The powers under a regular excitation.
    pub fn powers(&self, space: &Space) -> Result<Powers, Error> {
        let system = System::new(space, &self.responses, &self.orders)?;
        let outgoing = system.outgoing(&self.unknowns);
        // The two scales cancel in the product of an outgoing and a regular coefficient.
        let inner = |regular: &[Complex64]| -> Complex64 {
            regular.iter().zip(&outgoing).map(|(a, b)| a.conj() * b).sum()
        };

        // The mean of |F|² over all angles pairs the bodies through J, as each pairs with itself.
        let standing = system.send(&self.unknowns, Function::Bessel, &system)?;
        let own: f64 = system.unscaled(&outgoing).map(|b| b.norm_sqr()).sum();
        let absorbed = self.responses.along(&self.orders).zip(&self.received);
        Ok(Powers {
            scattered: own + inner(&standing).re,
            absorbed: absorbed.map(|(response, a)| response.absorbed * a.norm_sqr()).sum(),
            forward: -inner(&self.excitation.received(space, &self.responses, &self.orders)?),
        })
    }

    /// What falls on each body, with the orders that the field inside it needs. They are more than
    /// it answers, since a wave that is barely scattered still enters.
    pub fn incoming(&self, space: &Space, kinds: &dyn Kinds) -> Result<Incoming, Error> {
        let system = System::new(space, &self.responses, &self.orders)?;
        let mut responses = self.responses.clone();
        let mut orders = self.orders.clone();
        loop {
            let probed = self.bounds.probe(&orders);
            responses.extend(space, kinds, &probed)?;
            let probe = System::new(space, &responses, &probed)?;
            let given = self.excitation.received(space, &responses, &probed)?;
            let received = sum(&given, &system.send(&self.unknowns, Function::Hankel, &probe)?);

            let inside = responses.along(&probed).zip(&received);
            let sizes: Vec<f64> =
                inside.map(|(response, &a)| response.inside * length(a)).collect();
            let scale = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let allowed = (INSIDE_SHARE * space.tolerance).max(f64::EPSILON) * scale;
            let verdict = self.bounds.judge(&orders, &probed, &sizes, allowed);
            if verdict.orders != orders {
                orders = verdict.orders;
                continue;
            }

            let mut coefficients = vec![Vec::new(); responses.arrangement.len()];
            for (body, frame) in responses.frames(&probed).iter().enumerate() {
                let terms = received[probed.of(body)].iter().zip(frame.exponents(Side::Regular));
                coefficients[responses.arrangement.tree.discs[body].row] =
                    terms.map(|(&a, exponent)| Scaled::new(a, exponent as i64)).collect();
            }
            return Ok(Incoming { coefficients, error: verdict.tail / scale });
        }
    }

    /// Prepares the outgoing waves for sums.
    pub fn radiation(&self, space: &Space) -> Result<Radiation, Error> {
        let arrangement = &self.responses.arrangement;
        let bodies = self.responses.frames(&self.orders);
        let system = System::new(space, &self.responses, &self.orders)?;
        let outgoing = system.outgoing(&self.unknowns);
        let frames = Frames::new(space, &arrangement.tree, &bodies, arrangement.smallest)?;
        let orders = bodies.iter().flat_map(|body| -(body.order as i64)..=body.order as i64);
        let far_terms = system.unscaled(&outgoing).zip(orders);
        let far_terms = far_terms.map(|(b, m)| b * (-Complex64::I).powu(m.rem_euclid(4) as u32));
        let far_terms = far_terms.collect();
        let sources = frames.merge(space, &outgoing)?;
        Ok(Radiation { sources, bodies, far_terms, error: accuracy(space) })
    }

    /// The sum of the outgoing waves at points, none of which is inside a body.
    pub fn at(
        &self,
        space: &Space,
        radiation: &Radiation,
        points: &[[f64; 2]],
    ) -> Result<Vec<Complex64>, Error> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let arrangement = &self.responses.arrangement;
        let disc = |(row, &[x, y]): (usize, &[f64; 2])| Disc {
            centre: Complex64::new(x, y),
            radius: 0.0,
            row,
        };
        let tree = Tree::new(points.iter().enumerate().map(disc).collect());
        // At its own centre a regular series is its coefficient of order 0.
        let scales: Arc<[f64]> = Arc::new([0.0]);
        let frame = |disc: &Disc| Frame {
            centre: disc.centre,
            radius: 0.0,
            order: 0,
            scales: scales.clone(),
        };
        let frames: Vec<Frame> = tree.discs.iter().map(frame).collect();
        let frames = Frames::new(space, &tree, &frames, arrangement.smallest)?;
        let sums =
            frames.receive(space, Function::Hankel, &arrangement.tree, &radiation.sources)?;

        let mut values = vec![Complex64::ZERO; points.len()];
        for (disc, sum) in tree.discs.iter().zip(sums) {
            values[disc.row] = sum;
        }
        Ok(values)
    }
}

impl Radiation {
    /// The far field about the origin, over that of `H_0`, in the `direction` of a unit number.
    pub fn towards(&self, k: Complex64, direction: Complex64) -> Complex64 {
        let mut total = Complex64::ZERO;
        let mut terms = &self.far_terms[..];
        for body in &self.bodies {
            let own;
            (own, terms) = terms.split_at(body.len());
            // Horner's rule, from the highest order on either side down to 0.
            let mut positive = Complex64::ZERO;
            let mut negative = Complex64::ZERO;
            for m in (1..=body.order).rev() {
                positive = (positive + own[body.order + m]) * direction;
                negative = (negative + own[body.order - m]) * direction.conj();
            }
            let ahead = (body.centre * direction.conj()).re;
            total += (positive + negative + own[body.order]) * (-Complex64::I * k * ahead).exp();
        }
        total
    }

    /// The terms that one direction sums.
    pub fn term_count(&self) -> usize {
        self.far_terms.len()
    }

    /// The root mean square of [`Self::towards`], if the bodies' waves did not interfere.
    pub fn far_magnitude(&self) -> f64 {
        crate::dense::norm(&self.far_terms)
    }
}
