//! Bad input names its place, and a hopeless problem its radius.

use crate::{complex, graded, solve};
use radscat_modes::{
    Boundary, Complex64, Error, Incident, Interpolation, Layer, Medium, Place, Polarization,
    Problem, Profile, Progress,
};
use std::ops::ControlFlow;
use std::sync::Arc;

#[track_caller]
fn place<T: std::fmt::Debug>(outcome: Result<T, Error>) -> Place {
    match outcome {
        Err(Error::InvalidInput { place, .. }) => place,
        other => panic!("expected bad input, not {other:?}"),
    }
}

#[test]
fn a_bad_problem_names_its_place() {
    let disc = || Medium::from(Layer::n(1.0, 1.5));
    let short = Profile::table(&[0.0, 0.9], &[Complex64::ONE; 2], Interpolation::Linear).unwrap();
    let cases = [
        (Problem::new(0.0, disc()), Place::Wavenumber),
        (Problem::new(1e7, disc()), Place::Wavenumber),
        (Problem::new(complex(1.0, 400.0), disc()), Place::Wavenumber),
        (Problem::new(1.0, disc()).tolerance(f64::NAN), Place::Tolerance),
        (Problem::new(1.0, Medium::new()), Place::Medium),
        (Problem::new(1.0, disc().core(-1.0, Boundary::Neumann)), Place::Core),
        (Problem::new(1.0, disc().layer(Layer::n(0.5, 2.0))), Place::Radius(1)),
        (Problem::new(1.0, graded(1.0, |r| (0.5 - r).sqrt())), Place::Value(0)),
        (Problem::new(1.0, Layer::n(1.0, short)), Place::Value(0)),
        (Problem::new(1.0, Layer::eps(1.0, 1e300)), Place::Value(0)),
        (Problem::new(1.0, Layer::n(1.0, 1.5).density(0.0)), Place::Density(0)),
    ];
    for (problem, wanted) in cases {
        assert_eq!(place(problem.solve()), wanted);
    }
}

#[test]
fn a_bad_field_names_its_place() {
    let solution =
        solve(5.0, Medium::new().core(0.3, Boundary::Dirichlet).layer(Layer::n(1.0, 1.5)));
    let wrong_speed = Incident::function(|x, _| Complex64::cis(5.001 * x));
    for incident in [
        wrong_speed,
        Incident::point([0.1, 0.0]),
        Incident::plane(f64::INFINITY),
        Incident::beam([0.0; 2], 0.0, -1.0),
    ] {
        assert_eq!(place(solution.field(&incident)), Place::Incident);
    }
    for at in [[0.5, 0.0], [2.0, 0.0]] {
        let field = solution.field(&Incident::point(at)).unwrap();
        assert_eq!(place(field.total(&[[3.0, 0.0], at])), Place::Point(1));
        assert_eq!(place(field.total(&[[f64::NAN, 0.0]])), Place::Point(0));
    }
}

#[test]
fn a_hopeless_medium_names_its_radius() {
    let crossing = Medium::from(Layer::eps(1.0, Profile::function(|r| r - 0.3)))
        .polarization(Polarization::Hz);
    let cases = [
        (graded(1.0, |r| r.powi(-3)).into(), 0.0),
        (graded(1.0, |r| r.recip().sin()).into(), 0.0),
        (graded(1.0, |r| 1.0 / (r - 0.6)).into(), 0.6),
        (crossing, 0.3),
    ];
    for (medium, wanted) in cases {
        let outcome = Problem::new(5.0, medium).solve();
        assert!(
            matches!(outcome, Err(Error::Unresolved { radius, .. }) if (radius - wanted).abs() < 1e-3),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_callback_can_fail_and_a_monitor_can_cancel() {
    let broken = Profile::batch(|_, _| Err(Arc::new(std::fmt::Error)));
    let outcome = Problem::new(5.0, Layer::q(1.0, broken)).solve();
    assert!(matches!(outcome, Err(Error::Callback(cause)) if cause.is::<std::fmt::Error>()));
    let impatient = Arc::new(|_: Progress| ControlFlow::Break(()));
    assert!(matches!(
        Problem::new(5.0, Layer::q(1.0, 1.0)).monitor(impatient).solve(),
        Err(Error::Cancelled)
    ));
}
