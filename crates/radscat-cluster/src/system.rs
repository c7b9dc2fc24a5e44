//! The linear system at one choice of orders.
//!
//! Its unknowns are `z = b/√|T|`. They obey `z = phase·(given + K z)`, where `phase = T/|T|` and K is
//! Graf's translation between two factors `√|T|`. In these an error weighs alike in the near field
//! and in the far field, and an order that scatters little has a small row and a small column.

use crate::error::Error;
use crate::frame::{Layout, moduli};
use crate::multipole::Frames;
use crate::response::Responses;
use crate::space::{Function, Space};
use num_complex::Complex64;
use radscat_simd::Lanes;

/// The bodies, with the orders of one layout.
pub(crate) struct System<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) responses: &'a Responses,
    frames: Frames<'a>,
    /// `t/√|t|` at each place, which turns a stored regular coefficient into an unknown.
    answers: Vec<Complex64>,
    /// `√|t|`, which turns an unknown into a stored outgoing coefficient.
    strengths: Vec<f64>,
}

/// `√|t|` and `t/|t|`.
pub(crate) fn strength_and_phase(t: Complex64) -> (f64, Complex64) {
    let modulus = crate::shifts::length(t);
    (modulus.sqrt(), if modulus > 0.0 { t / modulus } else { Complex64::ZERO })
}

impl<'a> System<'a> {
    pub(crate) fn new(
        space: &'a Space<'a>,
        responses: &'a Responses,
        layout: &Layout,
    ) -> Result<Self, Error> {
        let arrangement = &*responses.arrangement;
        let frames =
            Frames::new(space, &arrangement.tree, &responses.frames(layout), arrangement.smallest)?;
        let parts = responses.along(layout).map(|response| strength_and_phase(response.t));
        let (answers, strengths) =
            parts.map(|(strength, phase)| (strength * phase, strength)).unzip();
        Ok(Self { space, responses, frames, answers, strengths })
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.frames.layout
    }

    /// The stored outgoing coefficients of some unknowns.
    pub(crate) fn outgoing(&self, unknowns: &[Complex64]) -> Vec<Complex64> {
        unknowns.iter().zip(&self.strengths).map(|(z, strength)| z * strength).collect()
    }

    /// The `b_m` of stored outgoing coefficients. Those that underflow do not reach the far field.
    pub(crate) fn unscaled(&self, outgoing: &[Complex64]) -> impl Iterator<Item = Complex64> {
        let scales = self.layout().bodies().flat_map(move |body| {
            moduli(self.layout().order(body)).map(move |m| self.responses.scales(body)[m])
        });
        outgoing.iter().zip(scales).map(|(b, scale)| b * Lanes::exp2(-scale))
    }

    /// The unknowns with which the bodies answer stored regular coefficients.
    pub(crate) fn answer(&self, regular: &[Complex64]) -> Vec<Complex64> {
        regular.iter().zip(&self.answers).map(|(a, answer)| a * answer).collect()
    }

    /// The stored regular coefficients that each body receives from the others, with the orders of
    /// `receiver`.
    pub(crate) fn send(
        &self,
        unknowns: &[Complex64],
        function: Function,
        receiver: &Self,
    ) -> Result<Vec<Complex64>, Error> {
        let sources = self.frames.merge(self.space, &self.outgoing(unknowns))?;
        receiver.frames.receive(self.space, function, &self.responses.arrangement.tree, &sources)
    }

    /// The system's matrix times `unknowns`.
    pub(crate) fn apply(&self, unknowns: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let answers = self.answer(&self.send(unknowns, Function::Hankel, self)?);
        Ok(difference(unknowns, &answers))
    }
}

pub(crate) fn difference(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub(crate) fn sum(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}
