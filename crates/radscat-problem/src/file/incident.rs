//! The `[incident]` section.

use std::ops::Range;

use radscat_modes::Incident;

use super::document::{Entry, Section, Term};
use super::keys::top_level;
use super::scope::Scope;
use crate::error::Error;
use crate::geometry::{ALONG_Z, Geometry};

/// A kind of incident field, and its keys.
type Kind = (&'static str, &'static [&'static str]);

const ON_CYLINDER: &[Kind] = &[
    ("plane", &["angle"]),
    ("point", &["at"]),
    ("beam", &["waist", "angle", "rayleigh"]),
    ("mode", &["order"]),
    ("formula", &["u"]),
];
const ON_VECTOR_CYLINDER: &[Kind] = &[("plane", &["angle", "elevation"])];
const ON_SCALAR_SPHERE: &[Kind] = &[("plane", &["direction"]), ("point", &["at"])];
const ON_VECTOR_SPHERE: &[Kind] = &[("plane", &["direction", "e"])];

pub(super) struct IncidentDescription {
    wave: Wave,
    /// It belongs to the problem, whose T-matrices depend on it.
    pub(super) elevation: Option<Term>,
    amplitude: Option<Term>,
    span: Range<usize>,
}

enum Wave {
    Plane { angle: Option<Term> },
    PlaneInSpace { direction: Option<[Term; 3]>, e: Option<Box<[Term; 3]>> },
    Point { at: Vec<Term> },
    Beam { waist: [Term; 2], angle: Option<Term>, rayleigh: Term },
    Mode { order: Term },
    Formula { u: Term },
}

impl IncidentDescription {
    pub(super) fn read(section: Section, geometry: Geometry) -> Result<Self, Error> {
        let kinds = kinds_on(geometry);
        let (kind, keys) = section.get("kind").map_or(Ok(kinds[0]), |entry| kind(entry, kinds))?;
        section.allow(&[&["kind", "amplitude"], keys].concat(), |key| {
            let owner = kinds.iter().find(|kind| kind.1.contains(&key));
            let advice = owner.map(|owner| format!("it goes with kind = \"{}\"", owner.0));
            advice.or_else(|| other_geometry(key, geometry)).or_else(|| top_level(key))
        })?;
        let vector = |key| section.get(key).map(Entry::vector).transpose();
        let angle = section.term("angle")?;
        let wave = match kind {
            "point" => Wave::Point { at: section.source_position(geometry.is_sphere())? },
            "beam" => Wave::Beam {
                waist: section.require("waist", "[x, y]")?.point()?,
                angle,
                rayleigh: section.require("rayleigh", "8")?.term()?,
            },
            "mode" => Wave::Mode { order: section.require("order", "0")?.term()? },
            "formula" => Wave::Formula { u: section.require("u", "\"exp(i*k*x)\"")?.term()? },
            _ if geometry.is_sphere() => Wave::PlaneInSpace {
                direction: vector("direction")?,
                e: vector("e")?.map(Box::new),
            },
            _ => Wave::Plane { angle },
        };
        let elevation = section.term("elevation")?;
        Ok(Self { wave, elevation, amplitude: section.term("amplitude")?, span: section.span })
    }

    /// Where to point when the solver refuses this field.
    pub(super) fn span(&self) -> Range<usize> {
        match &self.wave {
            Wave::Point { at } => at[0].span.start..at[at.len() - 1].span.end,
            Wave::Mode { order: term } | Wave::Formula { u: term } => term.span.clone(),
            Wave::Plane { .. } | Wave::PlaneInSpace { .. } | Wave::Beam { .. } => self.span.clone(),
        }
    }

    pub(super) fn build(&self, scope: &Scope) -> Result<Incident, Error> {
        let degrees =
            |angle: &Option<Term>| angle.as_ref().map_or(Ok(0.0), |term| scope.real(term));
        let incident = match &self.wave {
            Wave::Plane { angle } => Incident::plane(degrees(angle)?),
            Wave::PlaneInSpace { direction, e } => {
                let direction = direction.as_ref().map_or(Ok(ALONG_Z), |terms| scope.vector(terms));
                let plane = Incident::plane_3d(direction?);
                match e.as_deref() {
                    Some([x, y, z]) => {
                        plane.e([scope.complex(x)?, scope.complex(y)?, scope.complex(z)?])
                    }
                    None => plane,
                }
            }
            Wave::Point { at } => Incident::point_3d(scope.vector(at)?),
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

/// The fields that a geometry takes, the default first.
fn kinds_on(geometry: Geometry) -> &'static [Kind] {
    match (geometry.is_sphere(), geometry.is_electromagnetic()) {
        (false, false) => ON_CYLINDER,
        (false, true) => ON_VECTOR_CYLINDER,
        (true, false) => ON_SCALAR_SPHERE,
        (true, true) => ON_VECTOR_SPHERE,
    }
}

fn kind(entry: &Entry, kinds: &[Kind]) -> Result<Kind, Error> {
    let among = |kinds: &[Kind]| {
        entry.choice(&kinds.iter().map(|&kind| (kind.0, kind)).collect::<Vec<_>>())
    };
    among(kinds).map_err(|unknown| match among(ON_CYLINDER) {
        Ok(("point", _)) => entry.error("a `point` source needs a scalar wave; use `plane`"),
        Ok((name, _)) => entry.error(format!("`{name}` needs a cylinder in a scalar wave")),
        Err(_) => unknown,
    })
}

/// Advice on a key that belongs to another shape or wave.
fn other_geometry(key: &str, geometry: Geometry) -> Option<String> {
    let advice = match (key, geometry.is_sphere()) {
        ("angle" | "elevation", true) => "a plane wave on a sphere takes direction = [x, y, z]",
        ("e", true) | ("elevation", false) => "it needs wave = \"electromagnetic\"",
        ("polarization", true) => "light on a sphere takes e = [x, y, z]",
        ("direction", false) => "it needs shape = \"sphere\"; a cylinder takes `angle`",
        ("e", false) => "it needs shape = \"sphere\"; a cylinder takes `polarization`",
        _ => return None,
    };
    Some(advice.into())
}
