//! Every reference case holds, and the accuracy matrix tells a wrong backend from a right one.

use radscat_modes::{
    Backend, BesselError, Complex64, Native, Pair, Scaled, backend, backend_names,
};
use std::sync::Arc;
use xtask::reference::{Case, Value};
use xtask::verify::Matrix;

fn check_folder(folder: &str) {
    let cases = Case::load_folder(folder).unwrap();
    assert!(!cases.is_empty());
    let mut failures = Vec::new();
    for case in cases {
        let checks = case.run(Arc::new(Native), 1.0, 0.0).expect(&case.name).checks;
        let failed = checks.iter().filter(|check| !check.holds());
        failures.extend(failed.map(|check| format!("{}: {check:?}", case.name)));
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn the_papers_cases_hold() {
    check_folder("paper");
}

#[test]
fn other_media_hold() {
    check_folder("media");
}

#[test]
fn spheres_hold() {
    check_folder("sphere");
}

#[test]
fn resonances_hold() {
    check_folder("resonances");
}

#[test]
fn oblique_cylinders_hold() {
    check_folder("oblique");
}

#[test]
fn guided_modes_hold() {
    check_folder("guided");
}

#[test]
fn clusters_hold() {
    check_folder("cluster");
}

#[test]
fn high_frequencies_hold() {
    check_folder("high");
}

#[test]
fn the_benchmarks_cases_hold() {
    check_folder("speed");
}

#[test]
fn the_papers_pulse_holds() {
    let check = Case::load("pulse/luneburg").unwrap().check_pulse().unwrap();
    assert!(check.holds(), "{check:?}");
}

fn failures(backends: &[Arc<dyn Backend>]) -> Vec<String> {
    let cases = [Case::load("speed/small").unwrap()];
    Matrix::measure(backends, &Value::load_all().unwrap(), &cases, 0.0).failures()
}

#[test]
fn every_backend_that_is_built_in_holds() {
    let backends: Vec<_> = backend_names().into_iter().map(|name| backend(name).unwrap()).collect();
    assert_eq!(failures(&backends), [""; 0]);
}

/// The native values, changed.
struct Wrong(fn(u32, Complex64, Pair) -> Result<Pair, BesselError>);

impl Backend for Wrong {
    fn name(&self) -> &str {
        "wrong"
    }

    fn pair(&self, order: u32, z: Complex64) -> Result<Pair, BesselError> {
        self.0(order, z, Native.pair(order, z)?)
    }
}

#[test]
fn a_backend_that_is_off_in_the_ninth_digit_fails() {
    let found = failures(&[Arc::new(Wrong(|order, _, Pair { j, h }| {
        let factor = if order % 2 == 0 { 1.0 + 1e-9 } else { 1.0 };
        Ok(Pair { j, h: Scaled::new(h.mantissa() * factor, h.exponent()) })
    }))]);
    for row in ["small argument", "turning point", "lower half plane", "speed/small"] {
        assert!(found.iter().any(|failure| failure.contains(row)), "{row}: {found:#?}");
    }
}

#[test]
fn a_backend_that_declines_nearly_everything_fails() {
    let found = failures(&[Arc::new(Wrong(|order, z, pair| match order {
        0 => Ok(pair),
        _ => Err(BesselError::declined("wrong", order, z, "it is lazy")),
    }))]);
    assert!(found.iter().any(|failure| failure.contains("declines")), "{found:#?}");
}
