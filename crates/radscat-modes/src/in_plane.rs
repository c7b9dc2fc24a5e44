//! Sampling by a rule in the plane `z = 0`, for callers that know only that plane.

use crate::{Complex64, Error, Field, Pulse, Samples};

type Position<'a> = &'a (dyn Fn(usize) -> [f64; 2] + Sync);

fn lifted(position: Position<'_>) -> impl Fn(usize) -> [f64; 3] + Sync {
    move |index| {
        let [x, y] = position(index);
        [x, y, 0.0]
    }
}

#[doc(hidden)]
impl Field {
    pub fn total_with(&self, count: usize, at: Position) -> Result<Samples<Complex64>, Error> {
        self.total_3d_with(count, &lifted(at))
    }

    pub fn scattered_with(&self, count: usize, at: Position) -> Result<Samples<Complex64>, Error> {
        self.scattered_3d_with(count, &lifted(at))
    }

    pub fn residual_with(&self, count: usize, at: Position) -> Result<Vec<f64>, Error> {
        self.residual_3d_with(count, &lifted(at))
    }
}

#[doc(hidden)]
impl Pulse {
    pub fn field_with(
        &self,
        count: usize,
        at: Position,
        times: &[f64],
    ) -> Result<Samples<f64>, Error> {
        self.field_3d_with(count, &lifted(at), times)
    }
}
