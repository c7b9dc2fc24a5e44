//! `mie` against the general path, and against the Rayleigh limit.

use radscat_modes::{Complex64, Error, Layer, Problem, Progress, Shape, Wave, mie, mie_many};
use std::ops::ControlFlow;
use std::sync::Arc;

fn spheres() -> Vec<(Complex64, f64)> {
    let dielectrics = [(1.5, 0.0), (1.33, 1e-9), (1.5, 0.01), (0.75, 0.0), (4.0, 1e-13)];
    let others = [(10.0, 10.0), (0.0, 3.0), (1e-7, 2.0), (1.000_001, 0.0), (1.5, -0.001)];
    let sizes = [1e-20, 1e-5, 0.02, 0.3, 1.1, 5.3, 31.7, 140.0, 700.0];
    let indices = dielectrics.into_iter().chain(others);
    indices.flat_map(|(re, im)| sizes.map(|x| (Complex64::new(re, im), x))).collect()
}

#[test]
fn it_agrees_with_the_general_path() {
    let spheres = spheres();
    for (&(n, x), together) in spheres.iter().zip(mie_many(&spheres, None).unwrap()) {
        let problem = Problem::new(x, Layer::n(1.0, n)).shape(Shape::Sphere);
        let solution = problem.wave(Wave::Electromagnetic).tolerance(1e-13).solve().unwrap();
        let wanted = solution.efficiencies().unwrap();
        let back = wanted.backscattering.unwrap();
        for found in [together, mie(n, x).unwrap()] {
            let bound = found.error_estimate + 10.0 * solution.error_estimate();
            let errors = [
                found.scattering / wanted.scattering - 1.0,
                found.extinction / wanted.extinction - 1.0,
                (found.backscattering - back) / back.max(wanted.scattering),
                found.asymmetry - solution.asymmetry().unwrap(),
            ];
            assert!(errors.iter().all(|error| error.abs() < bound), "{n}, {x}: {errors:?}");
            let gap = (found.absorption - wanted.absorption).abs();
            assert!(gap <= 1e-10 * wanted.absorption.abs(), "{n}, {x}: {found:?}");
        }
    }
}

#[test]
fn a_tiny_sphere_keeps_its_digits() {
    for n in [Complex64::new(1.5, 1e-30), Complex64::new(1.0 + 1e-8, 0.0)] {
        for x in [1e-50, 1e-9] {
            let polarizability = (n - 1.0) * (n + 1.0) / (n * n + 2.0);
            let found = mie(n, x).unwrap();
            let scattering = 8.0 / 3.0 * x.powi(4) * polarizability.norm_sqr();
            let absorption = 4.0 * x * polarizability.im;
            assert!((found.scattering / scattering - 1.0).abs() < 1e-14, "{n}, {x}");
            assert!((found.absorption - absorption).abs() <= 1e-14 * absorption, "{n}, {x}");
        }
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let spheres: Vec<_> = (1..2000).map(|i| (Complex64::new(1.5, 0.01), i as f64 / 9.0)).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| mie_many(&spheres, None).unwrap())
    });
    assert!(one == three);
}

#[test]
fn bad_input_names_its_sphere() {
    for (n, x) in [(0.0, 1.0), (f64::NAN, 1.0), (1.5, 0.0), (1.5, 3e6), (1e20, 1.0)] {
        let error = mie_many(&[(1.5.into(), 1.0), (n.into(), x)], None).unwrap_err();
        assert!(error.to_string().starts_with("sphere 2: "), "{error}");
    }
}

#[test]
fn a_monitor_cancels() {
    let stop = Arc::new(|_: Progress| ControlFlow::Break(()));
    let error = mie_many(&spheres(), Some(stop)).unwrap_err();
    assert!(matches!(error.cause, Error::Cancelled) && error.sphere.is_none());
}
