//! The two methods against each other, through the public interface.

use radscat_modes::{
    Complex64 as C, Error, Incident, Layer, Method, Problem, Profile, Progress, Unknown,
};
use std::ops::ControlFlow;
use std::sync::Arc;

/// A lossy lens with a jump and a narrow ring inside its one function.
fn problem() -> Problem {
    let q = |r: f64| {
        let ring = 5.0 * (-((r - 0.81) / 2e-3).powi(2)).exp();
        C::new(1.0 - r * r + ring + f64::from(r < 0.37), 0.02)
    };
    Problem::new(6.0, Layer::q(1.0, Profile::function(q)))
}

fn distance(a: &[C], b: &[C]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).norm()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn the_methods_agree_on_every_incident_field() {
    let fast = problem().solve().unwrap();
    let paper = problem().method(Method::Paper).solve().unwrap();
    assert_eq!((fast.method(), paper.method()), (Method::Fast, Method::Paper));
    assert!(paper.meets_tolerance() && paper.t_matrix() != fast.t_matrix());
    assert!(distance(paper.t_matrix(), fast.t_matrix()) < 1e-12);

    let points = [[0.0, 0.0], [1e-20, 0.0], [0.2, -0.3], [0.0, 0.81], [1.0, 0.0], [-30.0, 4.0]];
    for incident in [
        Incident::plane(25.0).amplitude(C::I),
        Incident::point([1.2, 0.9]),
        Incident::beam([-2.0, 0.3], 10.0, 1.5),
        Incident::mode(-3),
    ] {
        let [fast, paper] = [&fast, &paper].map(|solution| solution.field(&incident).unwrap());
        for (wanted, found) in [
            (fast.total(&points), paper.total(&points)),
            (fast.scattered(&points), paper.scattered(&points)),
            (fast.far_field(&[0.0, 130.0]), paper.far_field(&[0.0, 130.0])),
        ] {
            let (wanted, found) = (wanted.unwrap(), found.unwrap());
            assert!(distance(&found.values, &wanted.values) < 2e-12, "{incident:?}");
            assert!(found.error_estimate < 1e-12, "{incident:?}: {:e}", found.error_estimate);
        }
    }
}

#[test]
fn the_methods_agree_on_weak_absorption_in_a_host() {
    let medium = radscat_core::Medium::from(Layer::n(1.0, C::new(1.6, 1e-12)));
    let problem = Problem::new(4.0, medium.host(radscat_core::Host::n(1.33)));
    let fast = problem.solve().unwrap();
    let paper = problem.method(Method::Paper).solve().unwrap();
    assert!(distance(paper.t_matrix(), fast.t_matrix()) < 1e-12);
    let [fast, paper] = [fast, paper].map(|solution| solution.cross_sections().unwrap().absorption);
    assert!((paper / fast - 1.0).abs() < 1e-9, "{paper:e}, {fast:e}");
}

#[test]
fn the_papers_method_refuses_by_name_and_can_be_cancelled() {
    let problem = Problem::new(2.0, Layer::n(1.0, 1.5)).method(Method::Paper);
    let solution = problem.solve().unwrap();
    let field = solution.field(&Incident::plane(0.0)).unwrap();
    for (refusal, name) in [
        (solution.field(&Incident::point([0.5, 0.0])).err(), "source"),
        (solution.jacobian(&[Unknown::layer_value(0)]).err(), "derivatives"),
        (field.residual(&[[0.1, 0.0]]).err(), "residuals"),
        (field.total(&vec![[0.1, 0.0]; 1_000_001]).err(), "million"),
    ] {
        let message = refusal.expect(name).to_string();
        assert!(message.contains("`paper` cannot") && message.contains(name), "{message}");
    }
    let cancelled = problem.monitor(Arc::new(|_: Progress| ControlFlow::Break(()))).solve();
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}
