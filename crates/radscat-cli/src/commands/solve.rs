use std::collections::BTreeMap;
use std::io::{self, Write};

use radscat_modes::{Complex64 as C, Jacobian, Method, Shape, Solution, Wave};
use serde::Serialize;

use crate::args::ProblemOptions;
use crate::coefficients::{Coefficients, coefficients, mode_count};
use crate::console::Demand;
use crate::failure::Outcome;
use crate::input::Job;
use crate::output::{Destination, number};

/// The T-matrix or the Mie coefficients, an error estimate and the cross-sections
#[derive(clap::Args)]
pub(crate) struct Solve {
    /// Print one JSON object, with all the coefficients
    #[arg(long)]
    json: bool,
    /// Add the derivatives by these: k, wavelength or parameters
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    jacobian: Vec<String>,
    #[command(flatten)]
    problem: ProblemOptions,
}

/// What a geometry lacks is left out. What it has only for a real wavenumber is otherwise null.
#[derive(Serialize)]
struct Answer<'a> {
    k: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    modes: Option<usize>,
    #[serde(flatten)]
    coefficients: BTreeMap<&'static str, Vec<Order>>,
    #[serde(flatten)]
    cluster: Option<Cluster>,
    error_estimate: f64,
    cross_sections: Option<CrossSections>,
    #[serde(flatten)]
    sphere: Option<Sphere>,
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<String>,
    backend: &'a str,
    seconds: f64,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    jacobian: BTreeMap<String, Derivatives>,
}

/// Those by one unknown.
#[derive(Serialize)]
struct Derivatives {
    #[serde(flatten)]
    coefficients: BTreeMap<&'static str, Vec<[f64; 2]>>,
    cross_sections: Option<CrossSections>,
}

/// The coefficients of one order.
#[derive(Serialize)]
#[serde(untagged)]
enum Order {
    One([f64; 2]),
    Several(Vec<[f64; 2]>),
}

#[derive(Serialize)]
struct CrossSections {
    scattering: f64,
    extinction: f64,
    absorption: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    backscattering: Option<f64>,
}

#[derive(Serialize)]
struct Sphere {
    efficiencies: Option<CrossSections>,
    asymmetry: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target_strength: Option<f64>,
}

#[derive(Clone, Copy, Serialize)]
struct Cluster {
    bodies: usize,
    unknowns: usize,
    iterations: usize,
}

impl Solve {
    pub(crate) fn run(self) -> Outcome {
        let job = Job::load(&self.problem)?;
        let unknown = (!self.jacobian.is_empty()).then(|| job.file.unknown(&self.jacobian));
        let unknown = unknown.transpose()?;
        let (solution, seconds) = job.solve()?;
        let limited_by = solution.cluster().and_then(|cluster| cluster.limited_by);
        Demand::of(&solution).check(solution.error_estimate(), limited_by.as_deref());
        let mut answer = Answer::new(&solution, seconds);
        if let Some(unknown) = unknown {
            let found = job.run(|| solution.jacobian(&[unknown]))?;
            answer.jacobian.extend(self.jacobian.into_iter().zip(Derivatives::of(&found)));
        }
        Destination::STDOUT.write(|out| match self.json {
            true => writeln!(out, "{}", serde_json::to_string(&answer)?),
            false => answer.summarise(out, &solution),
        })
    }
}

impl<'a> Answer<'a> {
    fn new(solution: &'a Solution, seconds: f64) -> Self {
        let method = solution.method();
        Self {
            k: parts(&solution.k()),
            modes: mode_count(solution),
            coefficients: coefficients(solution)
                .iter()
                .map(|list| (list.name, orders(list)))
                .collect(),
            cluster: solution.cluster().map(|found| Cluster {
                bodies: found.bodies,
                unknowns: found.unknowns,
                iterations: found.iterations,
            }),
            error_estimate: solution.error_estimate(),
            cross_sections: solution.cross_sections().map(CrossSections::from),
            sphere: (solution.shape() == Shape::Sphere).then(|| Sphere::new(solution)),
            method: (method != Method::default()).then(|| method.to_string()),
            backend: solution.backend_name(),
            seconds,
            jacobian: BTreeMap::new(),
        }
    }

    fn summarise(&self, out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
        let mut lines = vec![("k", complex(self.k))];
        lines.extend(self.modes.map(|modes| ("modes", modes.to_string())));
        if let Some(Cluster { bodies, unknowns, iterations }) = self.cluster {
            let counts = [("bodies", bodies), ("unknowns", unknowns), ("iterations", iterations)];
            lines.extend(counts.map(|(name, count)| (name, count.to_string())));
        }
        for list in coefficients(solution) {
            let lowest = list.lowest.iter().zip(list.values);
            lines.extend(lowest.map(|(&name, value)| (name, complex(parts(value)))));
        }
        let efficiencies = self.sphere.as_ref().and_then(|sphere| sphere.efficiencies.as_ref());
        let mut efficiencies = efficiencies.into_iter().flat_map(CrossSections::named);
        for (name, size) in self.cross_sections.iter().flat_map(CrossSections::named) {
            lines.push(match efficiencies.next() {
                Some((_, share)) => {
                    (name, format!("{:25}efficiency {}", number(size), number(share)))
                }
                None => (name, number(size)),
            });
        }
        if let Some(Sphere { asymmetry, target_strength, .. }) = self.sphere {
            lines.extend(asymmetry.map(|g| ("asymmetry", number(g))));
            lines.extend(
                target_strength.map(|level| ("target strength", format!("{} dB", number(level)))),
            );
        }
        let (estimate, tolerance) = (self.error_estimate, solution.tolerance());
        lines.push(("error estimate", format!("{estimate:.1e} (tolerance {tolerance:e})")));
        lines.extend(self.method.clone().map(|method| ("method", method)));
        lines.push(("backend", self.backend.into()));
        lines.push(("time", duration(self.seconds)));
        lines.iter().try_for_each(|(name, value)| writeln!(out, "{name:16}{value}"))?;
        self.jacobian.iter().try_for_each(|(name, derivatives)| derivatives.summarise(out, name))
    }
}

impl Derivatives {
    fn of(jacobian: &Jacobian) -> impl Iterator<Item = Self> {
        let sections = jacobian.cross_sections();
        let lists = [("t_matrix", jacobian.t_matrix()), ("a", jacobian.a()), ("b", jacobian.b())];
        (0..jacobian.unknowns()).map(move |column| {
            let own = lists.iter().filter(|(_, columns)| !columns[column].is_empty());
            let pairs = |columns: &[Vec<C>]| columns[column].iter().map(parts).collect();
            Self {
                coefficients: own.map(|&(name, columns)| (name, pairs(columns))).collect(),
                cross_sections: sections.as_ref().map(|sections| sections[column].into()),
            }
        })
    }

    fn summarise(&self, out: &mut dyn Write, unknown: &str) -> io::Result<()> {
        writeln!(out, "\nderivatives by {unknown}")?;
        for (&name, values) in &self.coefficients {
            let lowest = if name == "t_matrix" { "T_0".into() } else { format!("{name}_1") };
            writeln!(out, "{lowest:16}{}", complex(values[0]))?;
        }
        let mut sections = self.cross_sections.iter().flat_map(CrossSections::named);
        sections.try_for_each(|(name, slope)| writeln!(out, "{name:16}{}", number(slope)))
    }
}

impl Sphere {
    fn new(solution: &Solution) -> Self {
        Self {
            efficiencies: solution.efficiencies().map(CrossSections::from),
            asymmetry: solution.asymmetry(),
            target_strength: solution.target_strength().filter(|_| solution.wave() == Wave::Scalar),
        }
    }
}

impl From<radscat_modes::CrossSections> for CrossSections {
    fn from(sections: radscat_modes::CrossSections) -> Self {
        let radscat_modes::CrossSections {
            scattering, extinction, absorption, backscattering, ..
        } = sections;
        Self { scattering, extinction, absorption, backscattering }
    }
}

impl CrossSections {
    fn named(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let of_all = [
            ("scattering", self.scattering),
            ("extinction", self.extinction),
            ("absorption", self.absorption),
        ];
        of_all.into_iter().chain(self.backscattering.map(|area| ("backscattering", area)))
    }
}

fn orders(list: &Coefficients) -> Vec<Order> {
    let order = |values: &[C]| match values {
        [value] => Order::One(parts(value)),
        _ => Order::Several(values.iter().map(parts).collect()),
    };
    list.values.chunks(list.lowest.len()).map(order).collect()
}

fn parts(z: &C) -> [f64; 2] {
    [z.re, z.im]
}

fn complex([re, im]: [f64; 2]) -> String {
    match im {
        0.0 => number(re),
        _ => format!("{} {} {}i", number(re), if im < 0.0 { '-' } else { '+' }, number(im.abs())),
    }
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.3} ms", 1e3 * seconds),
        ..1.0 => format!("{:.1} ms", 1e3 * seconds),
        _ => format!("{seconds:.2} s"),
    }
}
