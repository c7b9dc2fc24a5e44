//! The error estimate against the true error.

use crate::oracle::{Body, Shell};
use crate::{complex, difference, graded, solve};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use radscat_modes::{Boundary, Layer, Medium, Polarization, Problem, Solution};

fn true_error(body: &Body, solution: &Solution) -> f64 {
    let orders = 0..solution.t_matrix().len() + 3;
    difference(
        solution.t_matrix(),
        &orders.map(|order| body.t(solution.k(), order)).collect::<Vec<_>>(),
    )
}

fn shell() -> impl Strategy<Value = Shell> {
    let loss = prop_oneof![3 => Just(0.0), 1 => -0.2..2.0];
    let bend = prop_oneof![Just([0.0; 2]), [-1.5..1.5, -1.5..1.5]];
    let density = prop_oneof![2 => Just(1.0), 1 => 0.1..8.0];
    (0.001..1.0, prop_oneof![4 => 0.2..6.0, 1 => -20.0..0.0], loss, bend, density).prop_map(
        |(radius, eps, loss, [b, c], density)| Shell {
            radius,
            eps: [complex(eps, loss), b.into(), c.into()],
            density,
        },
    )
}

/// Its outer radius is 1, so that the oracle's `kR` is exact.
pub(crate) fn body() -> impl Strategy<Value = Body> {
    let core = prop_oneof![3 => Just(None), 1 => Just(Some(Boundary::Dirichlet)), 1 => Just(Some(Boundary::Neumann))];
    (core, prop::collection::vec(shell(), 1..5)).prop_map(|(core, mut shells)| {
        shells[0].radius = 1.0;
        shells.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        Body { core: core.map(|boundary| (0.6 * shells[0].radius, boundary)), ..Body::new(shells) }
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_estimate_covers_the_error_of_random_media(
        body in body(),
        log_k in -1.0..3.3f64,
        damping in prop_oneof![4 => Just(0.0), 1 => -1.0..2.0],
        digits in prop_oneof![Just(13), Just(14), 3..13],
    ) {
        let tolerance = 0.1f64.powi(digits);
        let solution = Problem::new(complex(log_k.exp(), damping), body.medium()).tolerance(tolerance).solve().unwrap();
        let (error, estimate) = (true_error(&body, &solution), solution.error_estimate());
        prop_assert!(error <= 3.0 * estimate, "error {error:e}, estimate {estimate:e}");
        prop_assert!(estimate <= tolerance.max(1e-12).max(1e3 * error), "error {error:e}, estimate {estimate:e}");
    }
}

#[test]
fn the_error_follows_the_tolerance_and_so_does_the_work() {
    let body = Body::new([Shell::new(1.0, [2.0, 0.0, -1.0])]);
    let exact: Vec<_> = (0..100).map(|order| body.t(60.0.into(), order)).collect();
    let mut work = 0;
    for tolerance in [1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13] {
        let solution = Problem::new(60.0, body.medium()).tolerance(tolerance).solve().unwrap();
        let error = difference(solution.t_matrix(), &exact);
        assert!(error <= tolerance && solution.meets_tolerance(), "{error:e} at {tolerance:e}");
        let nodes = solution.nodes_per_mode().iter().sum();
        assert!(nodes > std::mem::replace(&mut work, nodes), "no more nodes at {tolerance:e}");
    }
}

#[test]
fn a_profile_in_single_precision_reports_its_noise() {
    let noisy = solve(10.0, graded(1.0, |r| f64::from(1.0 - (r as f32).powi(2))));
    let error = difference(noisy.t_matrix(), solve(10.0, graded(1.0, |r| 1.0 - r * r)).t_matrix());
    assert!(error <= 3.0 * noisy.error_estimate() && noisy.error_estimate() < 1e-5, "{noisy:?}");
}

#[test]
fn a_whispering_gallery_mode_is_kept_and_its_lost_digits_are_reported() {
    let body = Body::new([Shell::constant(1.0, 4.0)]);
    let solution = solve(17.421168203137952, Layer::n(1.0, 2.0));
    assert!(solution.t_matrix()[30].norm() > 0.9);
    let error = true_error(&body, &solution);
    assert!(!solution.meets_tolerance());
    assert!(error <= 3.0 * solution.error_estimate() && solution.error_estimate() < 1e-4);
    // Even a loose tolerance keeps a mode whose J is under 1e-5 at the rim.
    let loose = Problem::new(solution.k(), body.medium()).tolerance(1e-3).solve().unwrap();
    assert!(loose.t_matrix()[30].norm() > 0.9);
}

/// Beside a core such a layer is under a loose tolerance, and its panels may be long.
#[test]
fn a_faint_layer_around_a_core_has_an_honest_estimate() {
    let faint = graded(1.0, |r| -8e-6 * (5.0 * r).cos());
    let problem = Problem::new(411.0, Medium::new().core(0.27, Boundary::Neumann).layer(faint));
    let exact = problem.clone().tolerance(1e-13).solve().unwrap();
    for tolerance in [1e-3, 1e-4, 1e-5] {
        let loose = problem.clone().tolerance(tolerance).solve().unwrap();
        let error = difference(loose.t_matrix(), exact.t_matrix());
        assert!(error < 3.0 * loose.error_estimate(), "{tolerance}: {error}");
    }
}

#[test]
fn a_weak_medium_meets_a_tolerance_that_is_in_its_reach() {
    for (k, strength) in [(0.59, 7e-11), (370.0, -3.8e-4), (963.0, 6.5e-7)] {
        let weak = Medium::from(graded(1.0, move |r| 0.5 * strength * (5.0 * r).cos()));
        let solution = Problem::new(k, weak.polarization(Polarization::Hz)).solve().unwrap();
        assert!(solution.meets_tolerance(), "{k}: {}", solution.error_estimate());
    }
}
