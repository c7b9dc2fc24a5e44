//! `radscat-problem`, and the keys of a problem file.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::sync::Arc;

use radscat_modes::{
    Backend, Complex64 as C, Incident, Medium, Method, Problem, Profile, Pulse, Resonator, Shape,
    Signal, Unknown, Wave,
};
use radscat_problem::{
    Error, Formula, Material, ProblemFile, Snapshot, limits, parse_points, parse_points_3d,
};

use crate::implement;

type Getter<T> = fn(&ProblemFile) -> Result<T, Error>;
type Evaluator<T> = fn(&Formula, &[(&str, C)]) -> Result<T, Error>;

/// With `INCIDENTS` and `GEOMETRIES`, this has every key and keyword.
const FILES: [&str; 2] = [
    "k = 2\ntolerance = 1e-9\nbackend = 'native'\npolarization = 'Ez'\n\
     [parameters]\na = 0.5\n\
     [core]\nradius = 0.2\nboundary = 'dirichlet'\n\
     [[layer]]\nradius = 0.4\nq = 'a*r'\ndensity = 2\nbreakpoints = [0.3]\n\
     [[layer]]\nradius = 0.6\nn = 1.5\n\
     [[layer]]\nradius = 0.8\neps = 2\n\
     [[layer]]\nradius = 1\ninterpolation = 'linear'\n\
     table = '''\nr,n,density\n0.8,1.2,1\n1,1,2\n'''\n\
     [pulse]\nat = [2, 0]\nsignal = 'exp(-4*(t - 3)^2)'\n",
    "wavelength = 3\npolarization = 'Hz'\n\
     [core]\nradius = 0.2\nboundary = 'neumann'\n\
     [[layer]]\nradius = 1\ninterpolation = 'cubic'\n\
     table = '''\nr,eps,eps_im\n0,2,0.1\n0.5,3,0\n1,1,0\n'''\n",
];
const INCIDENTS: [&str; 5] = [
    "kind = 'plane'\nangle = 30\namplitude = 2",
    "kind = 'point'\nat = [3, 0]",
    "kind = 'beam'\nwaist = [-3, 0]\nrayleigh = 4\nangle = 10",
    "kind = 'mode'\norder = 2",
    "kind = 'formula'\nu = 'exp(i*k*y)'",
];
const GEOMETRIES: [&str; 4] = [
    "wavelength = 800\nunit = 'nm'\nshape = 'sphere'\nwave = 'electromagnetic'\n\
     [host]\nn = 1.33\n\
     [core]\nradius = 20\nboundary = 'conductor'\n\
     [[layer]]\nradius = 40\neps = 2\nmu = 2\n\
     [[layer]]\nradius = 60\nmaterial = '''\nwavelength,n,k\n0.5,1,2\n1,0.2,6\n'''\n\
     [incident]\ndirection = [0, 1, 0]\ne = [1, 0, 'i']",
    "k = 2\nshape = 'sphere'\nwave = 'scalar'\n\
     [host]\neps = 2\ndensity = 3\n\
     [[layer]]\nradius = 1\nn = '1 + dn*besselj(0, r)'\nside = 'mean'\n\
     columns = { r = 'position', dn = 2 }\ntable = '''\nposition,step\n-1,0\n0,0.2\n1,0\n'''\n\
     [incident]\nkind = 'point'\nat = [0, 0, 2]",
    "k = 2\nshape = 'cylinder'\nwave = 'electromagnetic'\nmethod = 'fast'\n\
     [[layer]]\nradius = 1\nn = 1.5\n\
     [incident]\nelevation = 30",
    "k = 1\nmethod = 'paper'\ntolerance = 1e-6\n[[layer]]\nradius = 1\nn = 1.5",
];

#[test]
fn every_geometry_is_read() -> Result<(), Error> {
    let _: fn(&ProblemFile) -> (Shape, Option<Wave>) = |file| (file.shape(), file.wave());
    let _: fn(&ProblemFile) -> &[String] = ProblemFile::notes;
    let _: fn(&ProblemFile, Method) -> Method = |file, method| file.with_method(method).method();
    let _: fn(&ProblemFile) -> Option<Method> = |file| file.snapshot().method;
    let _: fn(&ProblemFile, usize, Option<&str>) -> Result<Unknown, Error> =
        ProblemFile::table_entries;
    let _: Getter<()> = ProblemFile::check_materials;
    let _: Getter<Resonator> = ProblemFile::resonator;

    let points: Vec<[f64; 3]> = parse_points_3d("points", b"x,y,z\n70,0,1")?;
    for text in GEOMETRIES {
        let file = ProblemFile::parse("keys.toml", text.as_bytes(), ".")?;
        let field = file.problem()?.solve()?.field(&file.incident()?)?.total_3d(&points)?;
        assert!(field.values.iter().any(|value| value.norm() > 0.0), "{text}");
    }
    Ok(())
}

#[test]
fn materials() -> Result<(), Error> {
    implement!(Material => Clone + Debug);
    let _: fn(&Material) -> &[String] = Material::notes;
    let metal = Material::parse("metal", b"wavelength,n,k\n0.5,1,2\n1,2,6")?;
    let (name, range): (&str, RangeInclusive<f64>) = (metal.name(), metal.range());
    assert_eq!((name, range), ("metal", 0.5..=1.0));
    assert_eq!([metal.index(0.75)?, metal.index(C::ONE)?], [C::new(1.5, 4.0), C::new(2.0, 6.0)]);
    assert!(Material::load("no such file").is_err());
    Ok(())
}

#[test]
fn every_key_is_read() -> Result<(), Error> {
    for (file, incident) in FILES.iter().flat_map(|file| INCIDENTS.map(|wave| (file, wave))) {
        let text = format!("{file}[incident]\n{incident}");
        let file = ProblemFile::parse("keys.toml", text.as_bytes(), ".")?;
        assert!(file.problem()?.solve()?.field(&file.incident()?)?.at([1.5, 1.0])?.norm() > 0.0);
    }
    Ok(())
}

#[test]
fn files_and_snapshots() -> Result<(), Error> {
    implement!(ProblemFile => Clone + Debug);
    implement!(Snapshot => Clone + Debug + Default + PartialEq);
    let _: Getter<C> = ProblemFile::k;
    let _: Getter<f64> = ProblemFile::tolerance;
    let _: Getter<Arc<dyn Backend>> = ProblemFile::backend;
    let _: Getter<Medium> = ProblemFile::medium;
    let _: Getter<Incident> = ProblemFile::incident;
    let _: Getter<Problem> = ProblemFile::problem;
    let _: Getter<Pulse> = ProblemFile::pulse;
    let _: fn(&ProblemFile, radscat_modes::Error) -> Error = ProblemFile::explain;

    let file = ProblemFile::parse("keys.toml", FILES[0].as_bytes(), std::path::PathBuf::new())?;
    let file = file.with("a", 0.25)?.with("k", C::ONE)?.with_tolerance(1e-6).with_backend("native");
    let _: (Unknown, Unknown) = (file.unknown(&["a"])?, file.unknown(&[String::from("a")])?);
    let Snapshot { name, text, tables, values, tolerance, backend, .. } = file.snapshot();
    let _: (&String, &String, &BTreeMap<String, String>) = (&name, &text, &tables);
    let _: (&BTreeMap<String, C>, Option<f64>, &Option<String>) = (&values, tolerance, &backend);
    let mut copy = Snapshot::default();
    (copy.name, copy.text, copy.tables) = (name, text, tables);
    (copy.values, copy.tolerance, copy.backend) = (values, tolerance, backend);
    assert_eq!(ProblemFile::from_snapshot(copy)?.parameters()?, [("a", C::from(0.25))]);
    Ok(())
}

#[test]
fn formulas_points_and_errors() -> Result<(), Error> {
    implement!(Formula => Clone + Debug);
    implement!(Error => Clone + std::error::Error + From<radscat_modes::Error>);
    let _: Evaluator<Profile> = Formula::profile;
    let _: Evaluator<Incident> = Formula::incident;
    let _: Evaluator<Signal> = Formula::signal;
    let _: fn(&Error) -> &str = Error::message;
    let _: fn(&Error) -> Option<usize> = Error::line;
    let _: fn(&Error) -> Option<&radscat_modes::Error> = Error::solver_error;

    let formula = Formula::parse("2*a")?;
    assert!(formula.uses("a") && formula.value(&[("a", C::I)])? == 2.0 * C::I);
    let points: Vec<[f64; 2]> = parse_points("points", b"y,x\n1,2")?;
    assert_eq!(points, [[2.0, 1.0]]);
    assert!(ProblemFile::load("no such file").is_err_and(|error| error.is_bad_input()));
    Ok(())
}

/// A limit may rise, but input that was taken stays so.
const _: () = {
    assert!(limits::PROBLEM_BYTES >= 16_u64 << 20);
    assert!(limits::TABLE_BYTES >= 128_u64 << 20);
    assert!(limits::DERIVED_ROWS >= 2000_usize);
    assert!(limits::MATERIAL_BYTES >= 16_u64 << 20);
    assert!(limits::MATERIAL_DEPTH >= 32_usize);
    assert!(limits::POINTS_BYTES >= 256_u64 << 20);
    assert!(limits::LINE_BYTES >= 100_000_usize);
    assert!(limits::POINTS >= 5_000_000_usize);
    assert!(limits::FORMULA_BYTES >= 100_000_usize);
    assert!(limits::FORMULA_DEPTH >= 200_usize);
};

#[test]
fn clusters() -> Result<(), Error> {
    let _: Getter<Option<radscat_modes::Cluster>> = ProblemFile::cluster;
    let text = "k = 1\n[parameters]\na = 1\n[core]\nradius = 'a'\nboundary = 'neumann'\n\
        [cluster]\ntable = '''\nx,y,a\n0,0,1\n5,0,2\n'''";
    let file = ProblemFile::parse("pair.toml", text.as_bytes(), ".")?;
    assert!(file.problem()?.solve()?.cluster().is_some());
    Ok(())
}
