//! What a problem file says, checked for form but not yet evaluated.

use std::ops::Range;
use std::sync::Arc;

use radscat_modes::{Boundary, Interpolation, Polarization, limits::LAYERS};
use toml::de::DeTable;

use super::document::{Document, Entry, Section, Term};
use super::incident::IncidentDescription;
use super::lenient::{BareValues, repaired};
use super::scope::Variables;
use super::tables::Tables;
use crate::error::{Error, Source};
use crate::table::{ProfileTable, Quantity};
use crate::text::folded;

pub(super) const SETTINGS: [&str; 5] = ["k", "wavelength", "tolerance", "backend", "polarization"];
const SECTIONS: [&str; 5] = ["parameters", "core", "layer", "incident", "pulse"];
const LAYER_KEYS: [&str; 8] =
    ["radius", "q", "n", "eps", "table", "density", "interpolation", "breakpoints"];

pub(super) struct Description {
    pub(super) variables: Variables,
    pub(super) tolerance: Option<Term>,
    pub(super) backend: Option<(String, Range<usize>)>,
    pub(super) polarization: Polarization,
    pub(super) core: Option<(Term, Boundary)>,
    pub(super) layers: Vec<LayerDescription>,
    pub(super) incident: Option<IncidentDescription>,
    pub(super) pulse: Option<PulseDescription>,
}

pub(super) struct LayerDescription {
    pub(super) radius: Term,
    pub(super) material: Material,
    pub(super) density: Option<Term>,
    pub(super) breakpoints: Vec<Term>,
}

pub(super) enum Material {
    Formula(Quantity, Term),
    Table(Arc<ProfileTable>, Range<usize>),
}

pub(super) struct PulseDescription {
    pub(super) at: [Term; 2],
    pub(super) signal: Term,
}

impl Description {
    pub(super) fn parse(source: &Source, tables: &mut Tables) -> Result<Self, Error> {
        // Counting is much quicker than parsing.
        if let Some(excess) =
            source.text.lines().filter(|line| line.trim_start().starts_with("[[")).nth(LAYERS)
        {
            let message = format!("there are more layers than the limit of {LAYERS}; use a table");
            return Err(source.error_at(excess, message));
        }
        if let Ok(root) = DeTable::parse(&source.text) {
            return Self::read(
                Document { source, bare: &BareValues::new() },
                root.get_ref(),
                tables,
            );
        }
        let (text, bare) = repaired(source, &[SETTINGS, SECTIONS].concat());
        let root = DeTable::parse(&text).map_err(|error| syntax_error(source, &error))?;
        Self::read(Document { source, bare: &bare }, root.get_ref(), tables)
    }

    fn read<'a>(
        document: Document<'a>,
        root: &'a DeTable<'a>,
        tables: &mut Tables,
    ) -> Result<Self, Error> {
        let root = document.section("the file", 0..0, root);
        root.allow(&[SETTINGS, SECTIONS].concat(), |key| match key {
            "lambda" | "λ" => Some("did you mean `wavelength`?".into()),
            _ => LAYER_KEYS.contains(&key).then(|| "put a line [[layer]] above it".into()),
        })?;
        let section = |key, title| root.get(key).map(|entry| entry.section(title)).transpose();
        let backend = |entry: &Entry| Ok::<_, Error>((folded(entry.text()?), entry.span()));
        let polarizations = [("Ez", Polarization::Ez), ("Hz", Polarization::Hz)];
        let polarization = root.get("polarization").map(|entry| entry.choice(&polarizations));
        let wave = root.at_most_one(&["k", "wavelength"])?;
        let description = Self {
            variables: Variables::read(
                document.source,
                wave,
                section("parameters", "[parameters]")?,
            )?,
            tolerance: root.term("tolerance")?,
            backend: root.get("backend").map(backend).transpose()?,
            polarization: polarization.transpose()?.unwrap_or(Polarization::Ez),
            core: section("core", "[core]")?.as_ref().map(core).transpose()?,
            layers: root.get("layer").map_or(Ok(Vec::new()), |entry| layers(entry, tables))?,
            incident: section("incident", "[incident]")?
                .map(IncidentDescription::read)
                .transpose()?,
            pulse: section("pulse", "[pulse]")?.as_ref().map(pulse).transpose()?,
        };
        if description.layers.is_empty() && description.core.is_none() {
            let message = "it describes no medium; add a [[layer]] with a radius and one of q, n, \
                           eps and table, or a [core]";
            return Err(document.source.whole(message));
        }
        Ok(description)
    }
}

fn syntax_error(source: &Source, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or(0..0);
    let line = source.text.get(source.line_around(span.start)).unwrap_or_default().trim();
    let message = match error.message() {
        message if message.contains("duplicate") && line.starts_with('[') => {
            "this section is given twice; only [[layer]], in double brackets, may repeat".into()
        }
        message if message.contains("duplicate") => {
            "this key is given twice; remove one, or start a new [[layer]] above it".into()
        }
        _ if line.ends_with('=') => "the value is missing; write it after the `=`".into(),
        message => format!("{message}; a problem file is TOML, with lines such as q = \"1 - r\""),
    };
    source.error(span, message)
}

/// TOML gives a key to the last heading above it, which surprises people.
pub(super) fn top_level(key: &str) -> Option<String> {
    SETTINGS.contains(&key).then(|| "move it to the top of the file, above every section".into())
}

fn core(section: &Section) -> Result<(Term, Boundary), Error> {
    section.allow(&["radius", "boundary"], top_level)?;
    let boundaries = [("dirichlet", Boundary::Dirichlet), ("neumann", Boundary::Neumann)];
    let radius = section.require("radius", "0.5")?.term()?;
    Ok((radius, section.require("boundary", "\"dirichlet\" or \"neumann\"")?.choice(&boundaries)?))
}

fn pulse(section: &Section) -> Result<PulseDescription, Error> {
    section.allow(&["at", "signal"], top_level)?;
    Ok(PulseDescription {
        at: section.require("at", "[x, y]")?.point()?,
        signal: section.require("signal", "\"exp(-4*(t - 4)^2)\"")?.term()?,
    })
}

fn layers(entry: &Entry, tables: &mut Tables) -> Result<Vec<LayerDescription>, Error> {
    entry.sections().iter().map(|entry| layer(&entry.section("[[layer]]")?, tables)).collect()
}

fn layer(section: &Section, tables: &mut Tables) -> Result<LayerDescription, Error> {
    section.allow(&LAYER_KEYS, |key| match key {
        "r" | "thickness" => Some("give the layer's outer `radius`".into()),
        "index" | "refractive_index" => Some("did you mean `n`?".into()),
        "permittivity" => Some("did you mean `eps`?".into()),
        "rho" => Some("did you mean `density`?".into()),
        _ => top_level(key),
    })?;
    Ok(LayerDescription {
        radius: section.require("radius", "1")?.term()?,
        material: material(section, tables)?,
        density: section.term("density")?,
        breakpoints: section.get("breakpoints").map_or(Ok(Vec::new()), Entry::terms)?,
    })
}

fn material(section: &Section, tables: &mut Tables) -> Result<Material, Error> {
    let missing = || section.error("has no material; add one of q, n, eps and table".into());
    let entry = section.at_most_one(&["q", "n", "eps", "table"])?.ok_or_else(missing)?;
    let (key, interpolation) = (folded(entry.key), section.get("interpolation"));
    if let Some(quantity) = Quantity::ALL.into_iter().find(|quantity| quantity.name() == key) {
        return match interpolation {
            Some(stray) => Err(stray.key_error("only a `table` is interpolated; remove this line")),
            None => Ok(Material::Formula(quantity, entry.term()?)),
        };
    }
    let choices = [("cubic", Interpolation::Cubic), ("linear", Interpolation::Linear)];
    let interpolation = interpolation.map_or(Ok(choices[0].1), |entry| entry.choice(&choices))?;
    let table = tables.load(entry, interpolation)?;
    match section.get("density").filter(|_| table.density.is_some()) {
        Some(second) => Err(second.key_error("the table has a density column too; keep one")),
        None => Ok(Material::Table(table, entry.span())),
    }
}
