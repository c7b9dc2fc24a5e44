//! What falls on the bodies from outside the cluster.

use crate::error::Error;
use crate::frame::{Layout, Series, Side};
use crate::graf::Translator;
use crate::response::Responses;
use crate::space::{Function, Space};
use num_complex::Complex64;
use radscat_special::Scaled;
use rayon::prelude::*;

/// Known outgoing waves.
pub struct Emitter {
    /// Their centre.
    pub centre: [f64; 2],
    /// The coefficients of `H_m(kr) e^{imθ}`, from `m = −M` to `M`.
    pub coefficients: Vec<Scaled>,
}

/// An incident field.
pub enum Excitation {
    /// A field without a source on any body.
    Regular {
        /// For each row, the coefficients of `J_m(kr) e^{imθ}` about its centre, from `m = −M` to
        /// `M`. Higher orders are negligible.
        coefficients: Vec<Vec<Scaled>>,
        /// The largest absolute error of their sum on a rim.
        error: f64,
    },
    /// A source, and the answer to it of one body alone. They fall on all the other bodies.
    Emitted {
        /// Their waves.
        emitters: Vec<Emitter>,
        /// The row of that body.
        home: usize,
    },
}

impl Excitation {
    /// The highest order that is given for the body in `row`.
    pub(crate) fn order(&self, row: usize) -> usize {
        match self {
            Self::Regular { coefficients, .. } => coefficients[row].len() / 2,
            Self::Emitted { .. } => 0,
        }
    }

    /// How far its sources lie from the origin, at most.
    pub(crate) fn reach(&self) -> f64 {
        let Self::Emitted { emitters, .. } = self else { return 0.0 };
        emitters.iter().map(|Emitter { centre: [x, y], .. }| x.hypot(*y)).fold(0.0, f64::max)
    }

    /// The stored regular coefficients about each body, with the orders of `layout`.
    pub(crate) fn received(
        &self,
        space: &Space,
        responses: &Responses,
        layout: &Layout,
    ) -> Result<Vec<Complex64>, Error> {
        let series = |Emitter { centre: [x, y], coefficients }: &Emitter| {
            Series::unscaled(Complex64::new(*x, *y), coefficients)
        };
        let emitted: Vec<Series> = match self {
            Self::Regular { .. } => Vec::new(),
            Self::Emitted { emitters, .. } => emitters.iter().map(series).collect(),
        };
        let emitted: Vec<&Series> = emitted.iter().collect();

        let frames = responses.frames(layout);
        let bodies = frames.par_iter().zip(&responses.arrangement.tree.discs);
        let start = || Translator::new(space);
        let parts = bodies.map_init(start, |translator, (frame, disc)| {
            let mut stored = vec![Complex64::ZERO; frame.len()];
            match self {
                Self::Regular { coefficients, .. } => {
                    let given = &coefficients[disc.row];
                    let shared = frame.order.min(given.len() / 2);
                    let places = stored.iter_mut().zip(frame.exponents(Side::Regular));
                    let given = &given[given.len() / 2 - shared..];
                    for ((value, scale), c) in places.skip(frame.order - shared).zip(given) {
                        *value =
                            Scaled::new(c.mantissa(), c.exponent() - scale as i64).to_complex();
                    }
                }
                Self::Emitted { home, .. } if *home == disc.row => {}
                Self::Emitted { .. } => {
                    translator.add(
                        Function::Hankel,
                        &emitted,
                        (frame, Side::Regular),
                        &mut stored,
                    )?;
                }
            }
            Ok(stored)
        });
        Ok(parts.collect::<Result<Vec<_>, Error>>()?.concat())
    }
}
