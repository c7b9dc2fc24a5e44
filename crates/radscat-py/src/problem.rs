//! A problem from a file or from Python objects, and the work that starts from it.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::path::PathBuf;
use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use radscat_modes::{
    self as modes, Backend, Complex64 as C, Error, Incident, Medium, Method, Pulse,
};
use radscat_problem::{ProblemFile, Snapshot, method_named};

use crate::cluster::Cluster;
use crate::error::{bad_input, exception, explained};
use crate::incident::{Wave, signal, source_position};
use crate::objects::{NO_WAVENUMBER, Objects, Variables};
use crate::parts::Parts;
use crate::points::Points;
use crate::run::{monitor, run};
use crate::setup::{Setup, SetupNames};
use crate::solution::{Samples, Solution, samples};
use crate::value::Value;

/// Below this `|k|·radius` the modes are too few to repay waking other threads.
const LARGE_SIZE: f64 = 100.0;
/// With this many values, or lines, one block of modes can take too long for Ctrl-C to wait.
const LONG: usize = 1000;

/// A file's name, text, tables, changed values, changed tolerance and changed backend.
type Stored =
    (String, String, BTreeMap<String, String>, BTreeMap<String, C>, Option<f64>, Option<String>);

#[pyclass(frozen, module = "radscat._native")]
pub(crate) struct Problem {
    source: Source,
    is_long: bool,
    /// That of Python objects; a file has its own.
    cluster: Option<Py<Cluster>>,
}

enum Source {
    File(ProblemFile),
    Objects(Box<Objects>),
}

#[pymethods]
impl Problem {
    /// `wave` is the wavenumber, or the wavelength if its flag is set. `parameters` has their
    /// values, and the names of those that depend on the frequency.
    #[new]
    fn new(
        parts: Parts,
        setup: Setup,
        wave: Option<(Value, bool)>,
        parameters: (Vec<(String, C)>, Vec<String>),
        tolerance: Value,
        backend: &str,
        cluster: Option<Py<Cluster>>,
    ) -> PyResult<Self> {
        let (values, dispersive) = parameters;
        let variables = Variables::new(wave, values, dispersive)?;
        let backend = modes::backend(&backend.to_lowercase());
        let backend = backend.map_err(|error| exception(Error::from(error)))?;
        let is_long = parts.entries() > LONG;
        let source =
            Source::Objects(Box::new(Objects { parts, setup, variables, tolerance, backend }));
        Ok(Self { source, is_long, cluster })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::of_file(run(py, false, || ProblemFile::load(path))?)
    }

    #[staticmethod]
    fn restore(stored: Stored) -> PyResult<Self> {
        let mut to = Snapshot::default();
        (to.name, to.text, to.tables, to.values, to.tolerance, to.backend) = stored;
        Self::of_file(ProblemFile::from_snapshot(to))
    }

    fn store(&self) -> PyResult<Stored> {
        let Snapshot { name, text, tables, values, tolerance, backend, .. } =
            self.require_file()?.snapshot();
        Ok((name, text, tables, values, tolerance, backend))
    }

    /// The method that replaces a file's own.
    fn changed_method(&self) -> PyResult<Option<String>> {
        Ok(self.require_file()?.snapshot().method.map(|method| method.to_string()))
    }

    fn replace(
        &self,
        values: Vec<(String, Value)>,
        tolerance: Option<Value>,
        backend: Option<String>,
        method: Option<&str>,
    ) -> PyResult<Self> {
        let mut file = self.require_file()?.clone();
        let changes = values.iter().map(|(_, value)| value).chain(&tolerance);
        for formula in changes.filter(|change| matches!(change, Value::Formula(_))) {
            if let Some((name, _)) = self.names()?.iter().find(|(name, _)| formula.uses(name)) {
                return bad_input(format!(
                    "a change to a loaded problem cannot use `{name}`; write that in its file"
                ));
            }
        }
        if let Some(tolerance) = tolerance {
            file = file.with_tolerance(tolerance.real("tolerance", &[])?);
        }
        if let Some(backend) = backend {
            file = file.with_backend(&backend);
            file.backend().map_err(exception)?;
        }
        if let Some(method) = method {
            file = file.with_method(method_named(method).or_else(bad_input)?);
        }
        for (name, value) in &values {
            file = file.with(name, value.number(name, &[])?).map_err(exception)?;
        }
        Ok(Self { source: Source::File(file), is_long: self.is_long, cluster: None })
    }

    /// What the file's tables hold but was not read.
    fn notes(&self) -> Vec<String> {
        self.file().map_or(Vec::new(), |file| file.notes().to_vec())
    }

    /// Refuses a wavenumber at which a material has no index.
    fn check_materials(&self) -> PyResult<()> {
        match &self.source {
            Source::File(file) => file.check_materials().map_err(exception),
            Source::Objects(objects) => objects.check_materials(),
        }
    }

    fn k(&self) -> Option<C> {
        match &self.source {
            Source::File(file) => file.k().ok(),
            Source::Objects(objects) => objects.variables.k(),
        }
    }

    fn parameters(&self) -> PyResult<Vec<(&str, C)>> {
        match &self.source {
            Source::File(file) => file.parameters().map_err(exception),
            Source::Objects(objects) => Ok(objects.variables.parameters()),
        }
    }

    fn tolerance(&self) -> PyResult<f64> {
        match &self.source {
            Source::File(file) => file.tolerance().map_err(exception),
            Source::Objects(objects) => {
                objects.tolerance.real("tolerance", &objects.variables.names())
            }
        }
    }

    fn setup_names(&self) -> SetupNames {
        self.setup().names()
    }

    fn backend_name(&self) -> PyResult<String> {
        Ok(self.backend()?.name().into())
    }

    /// The core's radius or 0, then the radius of each layer.
    fn radii(&self) -> PyResult<Vec<f64>> {
        Ok(radii(&self.medium()?))
    }

    /// The same for each of a cluster's bodies, or for the lone one.
    fn radii_of_bodies(&self, py: Python<'_>) -> PyResult<Vec<Vec<f64>>> {
        let own = self.medium()?;
        Ok(match self.k().map(|k| self.bodies(py, k)).transpose()?.flatten() {
            Some(cluster) => cluster.members(&own).map(|(_, medium)| radii(medium)).collect(),
            None => vec![radii(&own)],
        })
    }

    /// Those of a file's table.
    fn cluster_columns(&self) -> Vec<(String, Vec<C>)> {
        self.file().map_or_else(Vec::new, ProblemFile::cluster_columns)
    }

    fn eps<'py>(&self, r: PyReadonlyArray1<'py, f64>) -> PyResult<Bound<'py, PyArray1<C>>> {
        let (py, medium, radii) = (r.py(), self.medium()?, r.as_slice()?.to_vec());
        let materials = self.run(py, false, move || medium.sample(&radii))?;
        let eps = materials.iter().map(|found| found.map_or(f64::NAN.into(), |found| found.eps));
        Ok(PyArray1::from_iter(py, eps))
    }

    /// The length of a file's unit, in metres.
    fn unit(&self) -> Option<f64> {
        self.file()?.unit_in_metres()
    }

    /// `wave` is the problem's own incident field, unless that is its file's. A cluster's solve
    /// depends on it, and a cylinder's on its elevation.
    fn solve(this: Bound<'_, Self>, wave: Option<Wave>) -> PyResult<Solution> {
        let own = this.get();
        let elevation = own.elevation(wave.as_ref())?;
        let (problem, is_large) = own.harmonic()?;
        let mut problem = problem.elevation(elevation).monitor(monitor());
        if let Some(cluster) = own.bodies(this.py(), own.wavenumber()?)? {
            problem = problem.cluster(cluster.incident(own.incident(wave)?));
        }
        let solved = own.run(this.py(), is_large, move || problem.solve())?;
        Ok(Solution { solved, elevation, is_large, problem: this.unbind() })
    }

    /// Without a `source`, that of the file's `[pulse]` section.
    fn pulse<'py>(
        &self,
        source: Option<(Vec<Value>, Value)>,
        points: Points,
        t: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Samples<'py, f64>> {
        self.require_lone_body("a pulse")?;
        let pulse = match (source, self.file()) {
            (Some((at, signal)), _) => self.pulse_from(&at, signal)?,
            (None, Some(file)) => file.pulse().map_err(exception)?,
            (None, None) => return bad_input("the pulse has no source; give at and signal"),
        };
        let (py, times) = (t.py(), t.as_slice()?.to_vec());
        let found = self.run(py, true, move || {
            pulse.monitor(monitor()).field_3d_with(
                points.count(),
                &|index| points.at(index),
                &times,
            )
        })?;
        samples(py, found, 1)
    }
}

impl Problem {
    fn of_file(file: Result<ProblemFile, radscat_problem::Error>) -> PyResult<Self> {
        let file = file.map_err(exception)?;
        let Snapshot { text, tables, .. } = file.snapshot();
        let lines = tables.values().chain([&text]).flat_map(|text| text.lines());
        Ok(Self { is_long: lines.count() > LONG, source: Source::File(file), cluster: None })
    }

    pub(crate) fn objects(&self) -> Option<&Objects> {
        if let Source::Objects(objects) = &self.source { Some(objects) } else { None }
    }

    fn wavenumber(&self) -> PyResult<C> {
        match (&self.source, self.k()) {
            (_, Some(k)) => Ok(k),
            (Source::File(file), None) => file.k().map_err(exception),
            (_, None) => bad_input(NO_WAVENUMBER),
        }
    }

    /// The time-harmonic problem, and whether its solve repays waking other threads.
    pub(crate) fn harmonic(&self) -> PyResult<(modes::Problem, bool)> {
        let k = self.wavenumber()?;
        let medium = self.medium()?;
        let Setup { geometry, method } = self.setup();
        let is_slow = self.is_long || method != Method::Fast || self.has_cluster();
        let is_large = is_slow || k.norm() * medium.radius() > LARGE_SIZE;
        let problem = geometry.problem(k, medium).method(method).tolerance(self.tolerance()?);
        Ok((problem.backend(self.backend()?), is_large))
    }

    /// The medium of Python objects at another wavenumber. `formulas` is a file with their
    /// parameters, if any of them is a formula.
    pub(crate) fn medium_at(&self, formulas: Option<&ProblemFile>, k: C) -> PyResult<Medium> {
        let Some(objects) = self.objects() else { return bad_input("this problem is from a file") };
        let formulas = formulas.map(|file| file.with("k", k)).transpose().map_err(exception)?;
        let mut names = match &formulas {
            Some(file) => file.parameters().map_err(exception)?,
            None => objects.variables.parameters(),
        };
        let wavelength = if k.im == 0.0 { (TAU / k.re).into() } else { TAU * k.finv() };
        names.extend([("k", k), ("wavelength", wavelength)]);
        objects.parts.medium(&names, false)
    }

    /// That of `wave`, or else of the file's incident field.
    pub(crate) fn elevation(&self, wave: Option<&Wave>) -> PyResult<f64> {
        match (wave, self.file()) {
            (Some(wave), _) => wave.elevation(&self.names()?),
            (None, Some(file)) => file.elevation().map_err(exception),
            (None, None) => Ok(0.0),
        }
    }

    fn file(&self) -> Option<&ProblemFile> {
        if let Source::File(file) = &self.source { Some(file) } else { None }
    }

    pub(crate) fn require_file(&self) -> PyResult<&ProblemFile> {
        self.file().map_or_else(|| bad_input("this problem is not from a file"), Ok)
    }

    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_large: bool,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        run(py, is_large, work)?.map_err(|error| explained(self.file(), error))
    }

    /// `wave`, or else the file's incident field, or else the geometry's own plane wave.
    pub(crate) fn incident(&self, wave: Option<Wave>) -> PyResult<Incident> {
        let geometry = self.setup().geometry;
        match (wave, self.file()) {
            (Some(wave), _) => wave.build(&self.names()?, geometry),
            (None, Some(file)) => file.incident().map_err(exception),
            (None, None) => Ok(geometry.default_incident()),
        }
    }

    fn setup(&self) -> Setup {
        match &self.source {
            Source::File(file) => Setup { geometry: file.geometry(), method: file.method() },
            Source::Objects(objects) => objects.setup,
        }
    }

    fn names(&self) -> PyResult<Vec<(&str, C)>> {
        if let Source::Objects(objects) = &self.source {
            return Ok(objects.variables.names());
        }
        let wave = self.k().map(|k| [k, TAU * k.finv()]);
        let mut names = self.parameters()?;
        names.extend(["k", "wavelength"].into_iter().zip(wave.into_iter().flatten()));
        Ok(names)
    }

    fn backend(&self) -> PyResult<Arc<dyn Backend>> {
        match &self.source {
            Source::File(file) => file.backend().map_err(exception),
            Source::Objects(objects) => Ok(objects.backend.clone()),
        }
    }

    fn medium(&self) -> PyResult<Medium> {
        match &self.source {
            Source::File(file) => file.medium().map_err(exception),
            Source::Objects(objects) => objects.medium(),
        }
    }

    fn has_cluster(&self) -> bool {
        self.cluster.is_some() || self.file().is_some_and(ProblemFile::has_cluster)
    }

    fn bodies(&self, py: Python<'_>, k: C) -> PyResult<Option<modes::Cluster>> {
        match &self.source {
            Source::File(file) => file.cluster().map_err(exception),
            Source::Objects(objects) => {
                let build = |variables: &Variables| objects.parts.medium(&variables.names(), false);
                self.cluster.as_ref().map(|cluster| cluster.get().of(py, k, build)).transpose()
            }
        }
    }

    /// Refuses a cluster, since `what` takes only one body.
    pub(crate) fn require_lone_body(&self, what: &str) -> PyResult<()> {
        match self.has_cluster() {
            true => bad_input(format!("{what} takes a lone body, and not a cluster")),
            false => Ok(()),
        }
    }

    /// A pulse with its own source, whether or not the problem has one.
    fn pulse_from(&self, at: &[Value], given: Value) -> PyResult<Pulse> {
        let Setup { geometry, method } = self.setup();
        geometry.check_pulse(method).map_err(exception)?;
        let medium = match &self.source {
            Source::File(file) => file.pulse_medium().map_err(exception)?,
            Source::Objects(objects) => objects.steady_medium(at, &given)?,
        };
        let names = self.parameters()?;
        let at = at.iter().map(|part| part.real("at", &names)).collect::<PyResult<Vec<_>>>()?;
        let pulse = geometry.pulse(medium, source_position(&at, geometry)?, signal(given, &names)?);
        Ok(pulse.tolerance(self.tolerance()?).backend(self.backend()?))
    }
}

fn radii(medium: &modes::Medium) -> Vec<f64> {
    [vec![medium.core_radius().unwrap_or(0.0)], medium.interfaces()].concat()
}
