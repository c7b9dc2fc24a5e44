//! Absorption keeps its own digits, however weak the loss.

use crate::oracle::{Body, Shell};
use crate::{complex, solve};
use radscat_core::Family;
use radscat_modes::{Boundary, Complex64, Layer, Medium, Profile};

fn absorption(k: f64, medium: impl Into<Medium>) -> f64 {
    solve(k, medium).cross_sections().unwrap().absorption
}

/// Homogeneous, graded, weak, coated, cored and metallic bodies, with the loss in various places.
fn bodies(loss: f64) -> Vec<Body> {
    let lossy = |re: f64| complex(re, loss);
    let zero = Complex64::ZERO;
    let shells = [
        vec![Shell::constant(1.0, lossy(1.77))],
        vec![Shell::constant(1.0, lossy(1.0001))],
        vec![Shell::constant(1.0, lossy(-4.0))],
        vec![Shell::new(1.0, [lossy(2.0), zero, (-0.9).into()])],
        vec![Shell::new(1.0, [1.5.into(), zero, lossy(0.0)])],
        vec![Shell::constant(0.7, lossy(4.0)), Shell::constant(1.0, 2.0)],
        vec![
            Shell::constant(0.5, -9.0),
            Shell::constant(0.999, 2.0),
            Shell::constant(1.0, lossy(3.0)),
        ],
    ];
    let mut bodies: Vec<_> = shells.map(Body::new).into();
    bodies.push(Body { core: Some((0.4, Boundary::Dirichlet)), ..bodies[0].clone() });
    bodies.iter().flat_map(|body| [body.clone(), body.clone().in_hz()]).collect()
}

fn assert_absorbs(body: &Body, k: f64) {
    let solution = solve(k, body.medium());
    let share = |mode: usize| {
        let absorbed = body.solve(k.into(), Family::Cylinder, mode, &[]).absorbed;
        absorbed * if mode == 0 { 4.0 } else { 8.0 } / k
    };
    let exact: f64 = (0..solution.t_matrix().len() + 2).map(share).sum();
    let error = (solution.cross_sections().unwrap().absorption / exact - 1.0).abs();
    assert!(error < 1e-9, "{error:e} at k = {k} for {body:?}");
}

#[test]
fn weak_and_strong_loss_have_nine_digits() {
    for loss in [1e-15, 1e-12, 1e-8, 1e-6, 1e-5, 1e-3, 1.0] {
        for body in bodies(loss) {
            assert_absorbs(&body, 1e-3);
            assert_absorbs(&body, 7.0);
        }
    }
}

#[test]
fn phase_functions_keep_weak_loss() {
    for loss in [1e-13, 1e-5] {
        let lens =
            Body::new([Shell::new(1.0, [complex(2.0, loss), 0.0.into(), complex(-1.0, loss)])]);
        assert_absorbs(&lens, 130.0);
        assert_absorbs(&lens.in_hz(), 130.0);
    }
}

#[test]
fn weak_loss_of_any_shape_is_proportional_to_its_size() {
    let ring = |loss: f64| {
        let n = move |r: f64| complex(1.33, loss * (-400.0 * (r - 0.6) * (r - 0.6)).exp());
        Layer::n(1.0, Profile::function(n))
    };
    let [weak, weaker] = [1e-12, 1e-30].map(|loss| absorption(10.0, ring(loss)) / loss);
    // Between these two, Richardson's rule removes the term of second order.
    let [coarse, fine] = [2e-6, 1e-6].map(|loss| absorption(10.0, ring(loss)) / loss);
    for found in [weak, weaker] {
        assert!((found / (2.0 * fine - coarse) - 1.0).abs() < 1e-9, "{found} and {fine}");
    }
}

#[test]
fn without_loss_it_is_exactly_zero() {
    for body in bodies(0.0) {
        assert_eq!(absorption(7.0, body.medium()), 0.0);
    }
}

#[test]
fn a_negative_wavenumber_turns_gain_into_the_same_loss() {
    let [positive, negative] =
        [1.0, -1.0].map(|sign| absorption(3.0 * sign, Layer::n(1.0, complex(1.5, 0.1 * sign))));
    assert!((negative / positive - 1.0).abs() < 1e-13, "{negative} and {positive}");
}
