//! The field inside the bodies: each is a lone cylinder under the waves that fall on it.

use super::bodies::Bodies;
use crate::incident::Expansion;
use crate::monitor::{Stage, in_parallel};
use crate::points::Points;
use crate::synthesis::{Output, RadialScales, Series, Spectrum, Values};
use num_complex::Complex64;
use radscat_cluster::Incoming;
use radscat_core::Error;

/// A point inside a body.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Inside {
    pub(super) row: usize,
    pub(super) index: usize,
}

/// Adds the field at the points that are `inside`, and gives its absolute error.
pub(super) fn add(
    bodies: &Bodies,
    incoming: &Incoming,
    points: Points,
    mut inside: Vec<Inside>,
    values: &mut [Complex64],
    stage: &Stage,
) -> Result<f64, Error> {
    inside.sort_unstable();
    let by_body: Vec<&[Inside]> = inside.chunk_by(|a, b| a.row == b.row).collect();
    let fields = in_parallel(by_body.iter(), |own| {
        let row = own[0].row;
        let position = |place: usize| bodies.about(row, points.at(own[place].index));
        let own_points = Points { count: own.len(), position: &position };
        let field = sum_modes(bodies, row, incoming, own_points)?;
        stage.advance(own.len()).map(|()| field)
    })?;

    let mut error: f64 = 0.0;
    for (own, (field, own_error)) in by_body.into_iter().zip(fields) {
        own.iter().zip(field).for_each(|(point, value)| values[point.index] += value);
        error = error.max(own_error);
    }
    Ok(error)
}

/// The total field of one body at points about its centre, and its absolute error.
fn sum_modes(
    bodies: &Bodies,
    row: usize,
    incoming: &Incoming,
    points: Points,
) -> Result<(Vec<Complex64>, f64), Error> {
    let body = &**bodies.lone(row);
    let medium = body.medium();
    let expansion = Expansion::from_two_sided(&incoming.coefficients[row]);
    let series = Series {
        spectrum: body,
        radial: &|_| Ok(Box::new(expansion.radial_functions(body.equation(0)))),
        angular: &expansion.angular,
        scales: RadialScales {
            medium: Some(medium),
            wavenumber: body.max_wavenumber(),
            source: None,
        },
        magnitude: expansion.magnitude(&body.equation(0)),
        residual: None,
    };
    let mut values = vec![Complex64::ZERO; points.count];
    let mut output = Output::new(Values::Complex(&mut values), points.count);
    for zone in points.zones_outside(medium.core_radius()) {
        series.add_to(&mut output, points, zone)?;
    }
    let error = output.error();
    Ok((values, error))
}
