//! The `[incident]` section.

use std::ops::Range;

use radscat_modes::Incident;

use super::document::{Section, Term};
use super::keys::top_level;
use super::scope::Scope;
use crate::error::Error;

const KINDS: [(&str, &[&str]); 5] = [
    ("plane", &["angle"]),
    ("point", &["at"]),
    ("beam", &["waist", "angle", "rayleigh"]),
    ("mode", &["order"]),
    ("formula", &["u"]),
];

pub(super) struct IncidentDescription {
    wave: Wave,
    amplitude: Option<Term>,
    span: Range<usize>,
}

enum Wave {
    Plane { angle: Option<Term> },
    Point { at: [Term; 2] },
    Beam { waist: [Term; 2], angle: Option<Term>, rayleigh: Term },
    Mode { order: Term },
    Formula { u: Term },
}

impl IncidentDescription {
    pub(super) fn read(section: Section) -> Result<Self, Error> {
        let choices = KINDS.map(|kind| (kind.0, kind));
        let (kind, keys) =
            section.get("kind").map_or(Ok(KINDS[0]), |kind| kind.choice(&choices))?;
        section.allow(&[&["kind", "amplitude"], keys].concat(), |key| {
            let owner = KINDS.iter().find(|kind| kind.1.contains(&key));
            let advice = owner.map(|owner| format!("it goes with kind = \"{}\"", owner.0));
            advice.or_else(|| top_level(key))
        })?;
        let angle = section.term("angle")?;
        let wave = match kind {
            "point" => Wave::Point { at: section.require("at", "[x, y]")?.point()? },
            "beam" => Wave::Beam {
                waist: section.require("waist", "[x, y]")?.point()?,
                angle,
                rayleigh: section.require("rayleigh", "8")?.term()?,
            },
            "mode" => Wave::Mode { order: section.require("order", "0")?.term()? },
            "formula" => Wave::Formula { u: section.require("u", "\"exp(i*k*x)\"")?.term()? },
            _ => Wave::Plane { angle },
        };
        Ok(Self { wave, amplitude: section.term("amplitude")?, span: section.span })
    }

    /// Where to point when the solver refuses this field.
    pub(super) fn span(&self) -> Range<usize> {
        match &self.wave {
            Wave::Point { at: [x, y] } => x.span.start..y.span.end,
            Wave::Mode { order: term } | Wave::Formula { u: term } => term.span.clone(),
            Wave::Plane { .. } | Wave::Beam { .. } => self.span.clone(),
        }
    }

    pub(super) fn build(&self, scope: &Scope) -> Result<Incident, Error> {
        let degrees =
            |angle: &Option<Term>| angle.as_ref().map_or(Ok(0.0), |term| scope.real(term));
        let incident = match &self.wave {
            Wave::Plane { angle } => Incident::plane(degrees(angle)?),
            Wave::Point { at } => Incident::point(scope.point(at)?),
            Wave::Beam { waist, angle, rayleigh } => {
                Incident::beam(scope.point(waist)?, degrees(angle)?, scope.real(rayleigh)?)
            }
            Wave::Mode { order } => Incident::mode(scope.integer(order)?),
            Wave::Formula { u } => scope.compile(u, &["x", "y"])?.into_incident(),
        };
        match &self.amplitude {
            Some(amplitude) => Ok(incident.amplitude(scope.complex(amplitude)?)),
            None => Ok(incident),
        }
    }
}
