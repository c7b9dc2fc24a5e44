//! How each kind of body answers each order.

use crate::arrangement::Arrangement;
use crate::error::Error;
use crate::frame::{Frame, Layout, moduli, scales};
use crate::space::Space;
use num_complex::Complex64;
use rayon::prelude::*;
use std::sync::Arc;

/// A body's answer to the regular wave `2^scale·J_m(kr) e^{imθ}`, where `2^scale ≈ |H_m(kR)|`.
#[derive(Clone, Copy, Debug)]
pub struct Response {
    /// `T_m·4^scale`: about the scattered wave's value on the rim.
    pub t: Complex64,
    /// The relative error of `t`.
    pub error: f64,
    /// `(−Re T_m − |T_m|²)·4^scale`, with digits of its own.
    pub absorbed: f64,
    /// About the largest modulus of the field inside the body.
    pub inside: f64,
}

/// The kinds of body in a cluster.
pub trait Kinds: Sync {
    /// The highest order that a lone body needs under a plane wave.
    fn lone_order(&self, kind: usize) -> usize;
    /// An order past which the body has no resonance.
    fn last_resonant_order(&self, kind: usize) -> usize;
    /// The response of each order from `first` on. `scales` has one entry for each order from 0.
    fn respond(&self, kind: usize, first: usize, scales: &[f64]) -> Result<Vec<Response>, Error>;
}

#[derive(Clone, Default)]
struct Known {
    radius: f64,
    scales: Arc<[f64]>,
    responses: Vec<Response>,
}

/// The responses found so far. Equal bodies share theirs.
#[derive(Clone)]
pub(crate) struct Responses {
    pub(crate) arrangement: Arc<Arrangement>,
    of_kind: Vec<Known>,
}

impl Responses {
    pub(crate) fn new(arrangement: Arc<Arrangement>) -> Self {
        let count = arrangement.kinds.iter().max().map_or(0, |last| last + 1);
        let mut of_kind = vec![Known::default(); count];
        for (&kind, disc) in arrangement.kinds.iter().zip(&arrangement.tree.discs) {
            of_kind[kind].radius = disc.radius;
        }
        Self { arrangement, of_kind }
    }

    /// Finds the responses that `layout` needs and that are still missing.
    pub(crate) fn extend(
        &mut self,
        space: &Space,
        kinds: &dyn Kinds,
        layout: &Layout,
    ) -> Result<(), Error> {
        let mut counts = vec![0; self.of_kind.len()];
        for (body, &kind) in self.arrangement.kinds.iter().enumerate() {
            counts[kind] = counts[kind].max(layout.order(body) + 1);
        }
        self.of_kind.par_iter_mut().enumerate().try_for_each(|(kind, known)| {
            let first = known.responses.len();
            if counts[kind] > first {
                space.poll()?;
                // The scales in use stay, though a longer table might round one the other way.
                let longer = scales(space, known.radius, counts[kind] - 1)?;
                known.scales = known.scales.iter().chain(&longer[first..]).copied().collect();
                known.responses.extend(kinds.respond(kind, first, &known.scales)?);
            }
            Ok(())
        })
    }

    /// One body's, from the order 0.
    pub(crate) fn of(&self, body: usize) -> &[Response] {
        &self.of_kind[self.arrangement.kinds[body]].responses
    }

    /// The response of each place in `layout`.
    pub(crate) fn along<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = &'a Response> {
        let of_body = move |body| moduli(layout.order(body)).map(move |m| &self.of(body)[m]);
        layout.bodies().flat_map(of_body)
    }

    pub(crate) fn scales(&self, body: usize) -> &Arc<[f64]> {
        &self.of_kind[self.arrangement.kinds[body]].scales
    }

    /// Each body's frame, with the orders of `layout`.
    pub(crate) fn frames(&self, layout: &Layout) -> Vec<Frame> {
        let frame = |body: usize| Frame {
            centre: self.arrangement.tree.discs[body].centre,
            radius: self.arrangement.tree.discs[body].radius,
            order: layout.order(body),
            scales: self.scales(body).clone(),
        };
        layout.bodies().map(frame).collect()
    }
}
