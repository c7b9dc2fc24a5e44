//! What a problem file says, checked for form but not yet evaluated.

use std::ops::Range;

use radscat_modes::{Boundary, Polarization, limits::LAYERS};
use toml::de::DeTable;

use super::cluster::ClusterDescription;
use super::document::{Document, Entry, Section, Term};
use super::host::HostDescription;
use super::incident::IncidentDescription;
use super::keys::{SECTIONS, SETTINGS, root_keys, top_level};
use super::layer::{Context, LAYER_KEYS, LayerDescription, Value};
use super::lenient::{BareValues, repaired};
use super::scope::Variables;
use super::setup::{Setup, check_parameters};
use super::substance::NamedMaterial;
use super::tables::Tables;
use crate::error::{Error, Source, quoted};
use crate::geometry::{BOUNDARIES, Geometry};
use crate::text::folded;
use crate::unit::Unit;

pub(super) struct Description {
    pub(super) variables: Variables,
    pub(super) setup: Setup,
    pub(super) unit: Option<Unit>,
    pub(super) tolerance: Option<Term>,
    pub(super) backend: Option<(String, Range<usize>)>,
    pub(super) polarization: Polarization,
    pub(super) host: Option<HostDescription>,
    pub(super) core: Option<(Term, Boundary)>,
    pub(super) layers: Vec<LayerDescription>,
    pub(super) cluster: Option<ClusterDescription>,
    pub(super) incident: Option<IncidentDescription>,
    pub(super) pulse: Option<PulseDescription>,
}

pub(super) struct PulseDescription {
    pub(super) at: Vec<Term>,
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
        root.allow(&root_keys(), |key| match key {
            "lambda" | "λ" => Some("did you mean `wavelength`?".into()),
            _ => LAYER_KEYS.contains(&key).then(|| "put a line [[layer]] above it".into()),
        })?;
        let section = |key, title| root.get(key).map(|entry| entry.section(title)).transpose();
        let backend = |entry: &Entry| Ok::<_, Error>((folded(entry.text()?), entry.span()));
        let polarizations = [("Ez", Polarization::Ez), ("Hz", Polarization::Hz)];
        let polarization = root.get("polarization").map(|entry| entry.choice(&polarizations));
        let wave = root.at_most_one(&["k", "wavelength"])?;
        let parameters = section("parameters", "[parameters]")?;
        parameters.iter().try_for_each(check_parameters)?;
        let setup = Setup::read(&root)?;
        let variables = Variables::read(document.source, wave, parameters)?;
        let unit = root.get("unit").map(unit).transpose()?;
        let mut context = Context { variables: &variables, unit, tables };
        let host = section("host", "[host]")?;
        let description = Self {
            tolerance: root.term("tolerance")?,
            backend: root.get("backend").map(backend).transpose()?,
            polarization: polarization.transpose()?.unwrap_or(Polarization::Ez),
            host: host.map(|host| HostDescription::read(&host, &mut context)).transpose()?,
            core: section("core", "[core]")?.as_ref().map(core).transpose()?,
            layers: root
                .get("layer")
                .map_or(Ok(Vec::new()), |entry| layers(entry, &mut context))?,
            cluster: section("cluster", "[cluster]")?
                .map(|cluster| ClusterDescription::read(&cluster, &mut context))
                .transpose()?,
            incident: section("incident", "[incident]")?
                .map(|section| IncidentDescription::read(section, setup.geometry))
                .transpose()?,
            pulse: section("pulse", "[pulse]")?
                .map(|section| pulse(&section, setup.geometry))
                .transpose()?,
            setup,
            unit,
            variables,
        };
        if description.layers.is_empty() && description.core.is_none() {
            let message = "it describes no medium; add a [[layer]] with a radius and one of q, n, \
                           eps, material and table, or a [core]";
            return Err(document.source.whole(message));
        }
        Ok(description)
    }

    pub(super) fn materials(&self) -> impl Iterator<Item = &NamedMaterial> {
        let of_layers = self.layers.iter().filter_map(|layer| match &layer.value {
            Value::Material(material) => Some(material),
            _ => None,
        });
        of_layers.chain(self.host.as_ref().and_then(HostDescription::material))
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

fn unit(entry: &Entry) -> Result<Unit, Error> {
    let text = entry.text()?;
    let advice = "use `nm`, `um` or `µm`, `mm`, `cm` or `m`";
    Unit::named(text).ok_or_else(|| entry.error(format!("unknown unit {}; {advice}", quoted(text))))
}

fn core(section: &Section) -> Result<(Term, Boundary), Error> {
    section.allow(&["radius", "boundary"], top_level)?;
    let radius = section.require("radius", "0.5")?.term()?;
    let boundary = section.require("boundary", "\"dirichlet\", \"neumann\" or \"conductor\"")?;
    Ok((radius, boundary.choice(&BOUNDARIES)?))
}

fn pulse(section: &Section, geometry: Geometry) -> Result<PulseDescription, Error> {
    section.allow(&["at", "signal"], top_level)?;
    Ok(PulseDescription {
        at: section.source_position(geometry.is_sphere())?,
        signal: section.require("signal", "\"exp(-4*(t - 4)^2)\"")?.term()?,
    })
}

fn layers(entry: &Entry, context: &mut Context) -> Result<Vec<LayerDescription>, Error> {
    let layer = |entry: &Entry| LayerDescription::read(&entry.section("[[layer]]")?, context);
    entry.sections().iter().map(layer).collect()
}
