//! Problem files.

mod cluster;
mod derivatives;
mod description;
mod document;
mod entries;
mod host;
mod incident;
mod keys;
mod layer;
mod lenient;
mod medium;
mod members;
mod parts;
mod places;
mod resonator;
mod scope;
mod setup;
mod snapshot;
mod substance;
mod tables;
mod varying;
mod waveguide;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use radscat_modes::{
    Backend, Complex64 as C, Incident, Medium, Method, Problem, Pulse, Shape, Wave,
};

use crate::error::{Error, Source, quoted};
use crate::geometry::Geometry;
use crate::limits::PROBLEM_BYTES;
use crate::suggest::advice;
use crate::text::{decode, folded, read_file};
use description::Description;
use scope::{K, Regime, Scope, Variables, WAVELENGTH};
pub use snapshot::Snapshot;
use tables::Tables;

const DEFAULT_TOLERANCE: f64 = 1e-12;

/// A problem file that has been read, with its tables and materials.
///
/// Clones share what was read, so a sweep changes a value and builds the problem again cheaply.
#[derive(Clone)]
pub struct ProblemFile {
    shared: Arc<Shared>,
    /// Values that replace the file's, by the index of the variable.
    values: BTreeMap<usize, C>,
    tolerance: Option<f64>,
    backend: Option<String>,
    method: Option<Method>,
}

struct Shared {
    source: Source,
    tables: BTreeMap<String, Source>,
    notes: Vec<String>,
    description: Description,
}

impl ProblemFile {
    /// Reads a problem file, and the tables and materials that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse(&path.display().to_string(), &read_file(path, PROBLEM_BYTES)?, folder)
    }

    /// Reads the contents of a problem file that messages call `name`, with tables from `folder`.
    pub fn parse(name: &str, bytes: &[u8], folder: impl AsRef<Path>) -> Result<Self, Error> {
        let tables = Tables::new(Some(folder.as_ref()), BTreeMap::new());
        Self::new(decode(name, bytes, PROBLEM_BYTES)?, tables)
    }

    fn new(source: Source, mut tables: Tables) -> Result<Self, Error> {
        let description = Description::parse(&source, &mut tables)?;
        let Tables { texts, mut notes, .. } = tables;
        notes.extend(members::idle_columns(&source, &description));
        notes.dedup();
        let shared = Arc::new(Shared { source, tables: texts, notes, description });
        Ok(Self { shared, values: BTreeMap::new(), tolerance: None, backend: None, method: None })
    }

    /// What the tables and materials hold but was not read, or may have been misread: an unused
    /// column of numbers, say. Each is one line that names its place. Show them to the user.
    pub fn notes(&self) -> &[String] {
        &self.shared.notes
    }

    /// Refuses a wavenumber at which a material has no index. A sweep calls this for each of its
    /// values before it solves any. Every other fault is left for [`Self::problem`] to report.
    pub fn check_materials(&self) -> Result<(), Error> {
        let mut materials = self.shared.description.materials().peekable();
        match materials.peek().map(|_| self.scope(Regime::Harmonic)) {
            Some(Ok(scope)) => materials.try_for_each(|material| material.index(&scope).map(drop)),
            _ => Ok(()),
        }
    }

    /// The problem with another value for `k`, `wavelength` or a parameter.
    pub fn with(&self, name: &str, value: impl Into<C>) -> Result<Self, Error> {
        let (index, value, mut file) = (self.variable(name)?, value.into(), self.clone());
        if !value.is_finite() {
            return Err(Error::new(format!("{} must be finite, not {value}", quoted(name))));
        }
        self.check_not_a_column(index)?;
        if index <= WAVELENGTH {
            file.values.retain(|&index, _| index > WAVELENGTH);
        }
        file.values.insert(index, value);
        Ok(file)
    }

    /// The problem with another tolerance.
    pub fn with_tolerance(&self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self.clone() }
    }

    /// The problem with another Bessel backend.
    pub fn with_backend(&self, name: &str) -> Self {
        Self { backend: Some(folded(name)), ..self.clone() }
    }

    /// The problem with another method.
    pub fn with_method(&self, method: Method) -> Self {
        Self { method: Some(method), ..self.clone() }
    }

    /// The algorithm.
    pub fn method(&self) -> Method {
        self.method.unwrap_or(self.shared.description.setup.method)
    }

    /// The body's shape.
    pub fn shape(&self) -> Shape {
        self.geometry().shape
    }

    /// The kind of wave, if the file names it.
    pub fn wave(&self) -> Option<Wave> {
        self.geometry().wave
    }

    #[doc(hidden)]
    pub fn geometry(&self) -> Geometry {
        self.shared.description.setup.geometry
    }

    /// The wavenumber outside the medium; with a host, that of the vacuum.
    pub fn k(&self) -> Result<C, Error> {
        self.scope(Regime::Harmonic)?.k()
    }

    /// The parameters and their values, in the order of the file. Those that need the wavenumber
    /// are left out if there is none.
    pub fn parameters(&self) -> Result<Vec<(&str, C)>, Error> {
        let values = self.scope(Regime::Harmonic)?.values;
        let named = self.variables().names.iter().zip(values).skip(WAVELENGTH + 1);
        Ok(named.filter_map(|(name, value)| Some((name.as_str(), value?))).collect())
    }

    /// The tolerance.
    pub fn tolerance(&self) -> Result<f64, Error> {
        self.tolerance_in(&self.scope(Regime::Harmonic)?)
    }

    /// The Bessel backend.
    pub fn backend(&self) -> Result<Arc<dyn Backend>, Error> {
        let written = self.shared.description.backend.as_ref().filter(|_| self.backend.is_none());
        let name = self.backend.as_ref().or(written.map(|backend| &backend.0));
        radscat_modes::backend(name.map_or("native", String::as_str)).map_err(|error| {
            let error = Error::from(radscat_modes::Error::Backend(error));
            self.shared.source.place(error, written.map(|backend| backend.1.clone()))
        })
    }

    /// The medium at the problem's wavenumber.
    pub fn medium(&self) -> Result<Medium, Error> {
        medium::build(&self.shared.description, &self.scope(Regime::Harmonic)?)
    }

    /// The incident field: unless the file has another, a plane wave along +x, or +z on a sphere.
    pub fn incident(&self) -> Result<Incident, Error> {
        match &self.shared.description.incident {
            Some(incident) => incident.build(&self.scope(Regime::Harmonic)?),
            None => Ok(self.geometry().default_incident()),
        }
    }

    /// The elevation of the incident plane wave, in degrees.
    #[doc(hidden)]
    pub fn elevation(&self) -> Result<f64, Error> {
        let written =
            self.shared.description.incident.as_ref().and_then(|wave| wave.elevation.as_ref());
        written.map_or(Ok(0.0), |term| self.scope(Regime::Harmonic)?.real(term))
    }

    /// The time-harmonic problem. Give the errors of its solution to [`Self::explain`].
    pub fn problem(&self) -> Result<Problem, Error> {
        let scope = self.scope(Regime::Harmonic)?;
        let k = scope.k()?;
        let medium = medium::build(&self.shared.description, &scope)?;
        let problem = self.geometry().problem(k, medium).method(self.method());
        let problem = match self.cluster()? {
            Some(cluster) => problem.cluster(cluster),
            None => problem,
        };
        let problem = problem.elevation(self.elevation()?);
        Ok(problem.backend(self.backend()?).tolerance(self.tolerance_in(&scope)?))
    }

    /// The problem of the `[pulse]` section. Its medium must not depend on the frequency.
    pub fn pulse(&self) -> Result<Pulse, Error> {
        let (medium, at) = self.pulse_geometry()?;
        let (scope, described) = (self.scope(Regime::Pulse)?, self.pulse_section()?);
        let (shared, span) = (self.shared.clone(), described.signal.span.clone());
        let refuse = move |message| shared.source.error(span.clone(), message);
        let signal = scope.compile(&described.signal, &["t"])?.into_signal(refuse);
        let pulse = self.geometry().pulse(medium, at, signal).backend(self.backend()?);
        Ok(pulse.tolerance(self.tolerance_in(&scope)?))
    }

    /// The medium and the source point of the pulse.
    #[doc(hidden)]
    pub fn pulse_geometry(&self) -> Result<(Medium, [f64; 3]), Error> {
        self.require_lone_body("a pulse")?;
        self.geometry().check_pulse(self.method()).map_err(|error| self.explain(error))?;
        let (described, scope) = (self.pulse_section()?, self.scope(Regime::Pulse)?);
        Ok((self.pulse_medium()?, scope.vector(&described.at)?))
    }

    /// The medium, if it does not depend on the frequency.
    #[doc(hidden)]
    pub fn pulse_medium(&self) -> Result<Medium, Error> {
        self.require_lone_body("a pulse")?;
        medium::build(&self.shared.description, &self.scope(Regime::Pulse)?)
    }

    /// The tables and materials that were read from files.
    #[doc(hidden)]
    pub fn table_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.shared.tables.values().map(|table| PathBuf::from(&table.name))
    }

    fn pulse_section(&self) -> Result<&description::PulseDescription, Error> {
        let at = if self.geometry().is_sphere() { "[x, y, z]" } else { "[x, y]" };
        let message =
            format!("it has no [pulse] section; add one with at = {at} and a signal in t");
        self.shared.description.pulse.as_ref().ok_or_else(|| self.shared.source.whole(message))
    }

    fn tolerance_in(&self, scope: &Scope) -> Result<f64, Error> {
        let written = || self.shared.description.tolerance.as_ref().map(|term| scope.real(term));
        self.tolerance.map(Ok).or_else(written).unwrap_or(Ok(DEFAULT_TOLERANCE))
    }

    fn variables(&self) -> &Variables {
        &self.shared.description.variables
    }

    fn variable(&self, name: &str) -> Result<usize, Error> {
        self.variables().index(name).ok_or_else(|| {
            let names: Vec<&str> = self.variables().names.iter().map(String::as_str).collect();
            let advice = advice(name, &names);
            self.shared.source.whole(format!("it has no parameter {}; {advice}", quoted(name)))
        })
    }

    fn overrides_wave(&self) -> bool {
        self.values.contains_key(&K) || self.values.contains_key(&WAVELENGTH)
    }

    fn scope(&self, regime: Regime) -> Result<Scope<'_>, Error> {
        Scope::new(&self.shared.source, self.variables(), &self.values, regime)
    }
}

impl fmt::Debug for ProblemFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ProblemFile")
            .field("name", &self.shared.source.name)
            .finish_non_exhaustive()
    }
}
