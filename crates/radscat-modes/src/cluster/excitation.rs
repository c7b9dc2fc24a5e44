//! An incident field as series about each body.
//!
//! A source may lie on a rim or inside a body, where its series would barely converge. So the body
//! nearest to it, its home, is first solved alone, and the cluster adds a smooth correction to that.

use super::bodies::{Bodies, in_body};
use crate::incident::{Incident, RegularWave, ScalarIncident, invalid, two_sided};
use crate::monitor::in_parallel;
use crate::points::radius;
use crate::scatterer::{Illuminated, Scatterer};
use crate::source::{PointSource, free_magnitude, free_weight};
use crate::synthesis::Spectrum;
use num_complex::Complex64;
use radscat_cluster::{Emitter, Excitation, limits};
use radscat_core::{Error, Family};
use radscat_special::Scaled;
use std::sync::Arc;

/// The share of the tolerance for the first order that the home's waves leave out at a neighbour.
const HOME_SHARE: f64 = 1e-3;
/// The most orders that a close neighbour adds to those waves.
const MOST_ADDED_ORDERS: usize = 2 * limits::ORDER;

/// The part of the field that is known before the bodies are coupled.
pub(super) enum Given {
    Regular(RegularWave),
    Source {
        at: [f64; 2],
        home: usize,
        /// The field of the source and its home alone, about that body's centre.
        lone: Arc<dyn Illuminated>,
    },
}

pub(super) struct Illumination {
    pub(super) given: Given,
    /// About the largest modulus of the incident field on a body.
    pub(super) magnitude: f64,
    /// The relative error of the series, where the excitation does not carry it.
    pub(super) error: f64,
}

impl Given {
    pub(super) fn is(&self, incident: &ScalarIncident) -> bool {
        match (self, incident) {
            (Self::Regular(own), ScalarIncident::Regular(other)) => own.is_same_as(other),
            (Self::Source { at, .. }, ScalarIncident::Point(other, _)) => at == other,
            _ => false,
        }
    }
}

pub(super) fn expand(
    bodies: &Bodies,
    incident: ScalarIncident,
) -> Result<(Illumination, Excitation), Error> {
    match incident {
        ScalarIncident::Regular(wave) => expand_regular(bodies, wave),
        ScalarIncident::Point(at, _) => expand_source(bodies, at),
    }
}

fn expand_regular(bodies: &Bodies, wave: RegularWave) -> Result<(Illumination, Excitation), Error> {
    let stage = bodies.options.stage("bodies", bodies.placed.len());
    let series = in_parallel(bodies.placed.iter().enumerate(), |(row, body)| {
        let equation = bodies.lone(row).equation(0);
        let series = wave.expand_about(body.centre, &equation).map_err(|e| in_body(e, row))?;
        let magnitude = series.magnitude(&equation);
        stage.advance(1)?;
        Ok((two_sided(&series.weights, &series.angular), [magnitude, magnitude * series.error]))
    })?;
    let [magnitude, error] =
        [0, 1].map(|part| series.iter().map(|(_, sizes)| sizes[part]).fold(0.0, f64::max));
    let coefficients = series.into_iter().map(|(coefficients, _)| coefficients).collect();
    let illumination = Illumination { given: Given::Regular(wave), magnitude, error: 0.0 };
    Ok((illumination, Excitation::Regular { coefficients, error }))
}

fn expand_source(bodies: &Bodies, at: [f64; 2]) -> Result<(Illumination, Excitation), Error> {
    let Some((home, to_rim)) = bodies.arrangement.nearest(at, f64::INFINITY, None) else {
        return invalid("the source's position must be finite");
    };
    let body = bodies.lone(home);
    let centre = bodies.placed[home].centre;
    let offset = bodies.about(home, at);
    let lone = body.clone().illuminate(&Incident::point(offset)).map_err(|e| in_body(e, home))?;

    // 1. The home's waves are singular at the source, or at its image in the rim. On the nearest
    //    other rim they fall by this ratio with each order.
    let rim = body.medium().radius();
    let singular = radius(offset).min(rim * (rim / radius(offset)));
    let neighbour = bodies.arrangement.nearest(centre, f64::INFINITY, Some(home));
    let ratio = neighbour.map_or(0.0, |(_, distance)| singular / distance.max(rim));
    let wanted = (HOME_SHARE * bodies.options.tolerance).ln() / -ratio.ln().abs();
    let added = (wanted.ceil() as usize).min(MOST_ADDED_ORDERS);
    let error = if added == MOST_ADDED_ORDERS { ratio.powi(added as i32) } else { 0.0 };

    // 2. Those waves. From a source inside they are the whole field, and otherwise the scattered.
    let source = PointSource::new(&**body, offset)?;
    let (radial, angular) = source.modes_with(added)?;
    let mut amplitudes = vec![Scaled::from(Complex64::ZERO); radial.weights.len()];
    for block in radial.sample_blocks(&[], None)? {
        amplitudes[block.orders].copy_from_slice(&block.outgoing);
    }
    let mut emitters = vec![Emitter { centre, coefficients: two_sided(&amplitudes, &angular) }];
    let k = bodies.wavenumber();
    if !source.is_inside() {
        let coefficients = vec![free_weight(Family::Cylinder, k).into()];
        emitters.push(Emitter { centre: at, coefficients });
    }

    let magnitude = free_magnitude(body.medium(), k, to_rim.max(0.0));
    let illumination = Illumination { given: Given::Source { at, home, lone }, magnitude, error };
    Ok((illumination, Excitation::Emitted { emitters, home }))
}
