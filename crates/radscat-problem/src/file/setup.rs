//! The keys `shape`, `wave` and `method`.

use std::ops::Range;

use radscat_modes::Method;

use super::document::{Entry, Section};
use super::keys::top_level;
use crate::error::{Error, quoted};
use crate::geometry::{Geometry, SHAPES, WAVES, method_named};
use crate::text::folded;

pub(super) struct Setup {
    pub(super) geometry: Geometry,
    pub(super) method: Method,
    /// Where to point when the solver refuses the geometry: at `wave`, or else at `shape`.
    pub(super) geometry_span: Option<Range<usize>>,
    pub(super) method_span: Option<Range<usize>>,
}

impl Setup {
    pub(super) fn read(root: &Section) -> Result<Self, Error> {
        let [shape, wave, method] = ["shape", "wave", "method"].map(|key| root.get(key));
        let geometry = Geometry {
            shape: shape.map(|entry| entry.choice(&SHAPES)).transpose()?.unwrap_or_default(),
            wave: wave.map(|entry| entry.choice(&WAVES)).transpose()?,
        };
        if let Some((shape, refusal)) = shape.zip(geometry.check().err()) {
            return Err(shape.error(refusal));
        }
        if let Some(entry) = root.get("polarization").filter(|_| geometry.is_sphere()) {
            return Err(entry.key_error(
                "`polarization` is for a cylinder; light on a sphere takes e = [x, y, z] in [incident]",
            ));
        }
        let named = |entry: &Entry| method_named(entry.written()).map_err(|why| entry.error(why));
        Ok(Self {
            geometry,
            method: method.map(named).transpose()?.unwrap_or_default(),
            geometry_span: wave.or(shape).map(Entry::span),
            method_span: method.map(Entry::span),
        })
    }
}

/// Refuses one of these keys that has slipped under `[parameters]`, where its word has no value.
pub(super) fn check_parameters(parameters: &Section) -> Result<(), Error> {
    for entry in &parameters.entries {
        let key = folded(entry.key);
        let is_setting = match key.as_str() {
            "shape" => entry.choice(&SHAPES).is_ok(),
            "wave" => entry.choice(&WAVES).is_ok(),
            "method" => method_named(entry.written()).is_ok(),
            _ => false,
        };
        if is_setting && parameters.get(&folded(entry.written())).is_none() {
            let advice = top_level(&key).unwrap_or_default();
            return Err(entry.key_error(format!("{} is no parameter; {advice}", quoted(&key))));
        }
    }
    Ok(())
}
