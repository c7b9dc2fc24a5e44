//! The paper's method against closed forms and against `tests/reference/paper`.

use num_complex::Complex64 as C;
use radscat_core::{Boundary, Error, Layer, Medium, Polarization, Profile};
use radscat_paper::{Expansion, Problem, TMatrix, far_field, scattered_field, t_matrix};
use radscat_special::{Backend, BesselError, Native, Pair, Scaled, bessel};
use std::f64::consts::PI;
use std::sync::Arc;

fn problem(k: impl Into<C>, medium: impl Into<Medium>, tolerance: f64) -> Result<Problem, Error> {
    Problem::new(k.into(), &medium.into(), &[], tolerance, Arc::new(Native))
}

fn solve(problem: &Problem) -> TMatrix {
    t_matrix(problem, &|| Ok(())).unwrap()
}

fn graded(radius: f64, q: fn(f64) -> f64) -> Medium {
    Layer::q(radius, Profile::function(q)).into()
}

fn expand(problem: &Problem, field: impl Fn([f64; 2]) -> C) -> Result<Expansion, Error> {
    Expansion::new(problem, &|points| Ok(points.iter().map(|&point| field(point)).collect()))
}

fn plane(k: C, degrees: f64) -> impl Fn([f64; 2]) -> C {
    let direction = C::cis(degrees.to_radians());
    move |[x, y]| (C::I * k * (x * direction.re + y * direction.im)).exp()
}

fn point_source(k: C, [a, b]: [f64; 2]) -> impl Fn([f64; 2]) -> C {
    move |[x, y]| C::I / 4.0 * bessel(&Native, 0, k * (x - a).hypot(y - b)).unwrap().h.to_complex()
}

fn ratio(a: Scaled, b: Scaled) -> C {
    Scaled::new(a.mantissa() / b.mantissa(), a.exponent() - b.exponent()).to_complex()
}

/// T_m of a unit disc of index n, from the logarithmic derivatives of DLMF 10.6.2.
fn disc(k: C, n: C, m: i64) -> C {
    let at = |z: C| [m, m + 1].map(|order| bessel(&Native, order, z).unwrap());
    let ([inside, next_inside], [outside, next]) = (at(k * n), at(k));
    let inside = n * ratio(next_inside.j, inside.j);
    -ratio(outside.j, outside.h) * (ratio(next.j, outside.j) - inside)
        / (ratio(next.h, outside.h) - inside)
}

fn largest(values: impl Iterator<Item = C>) -> f64 {
    values.map(C::norm).max_by(f64::total_cmp).unwrap()
}

#[test]
fn discs_have_their_closed_form_and_an_honest_estimate() {
    let real = |k: f64, n: f64| (C::from(k), C::from(n));
    for (k, n) in [
        real(0.3, 1.5),
        real(7.0, 0.4),
        real(-7.0, 2.0),
        // J_m(kr) is 1e-200 and less where these modes live.
        real(0.5, 200.0),
        (C::from(5.0), C::new(0.2, 8.0)),
        (C::from(9.0), C::new(1.3, -0.05)),
        (C::new(6.0, 4.0), C::from(1.5)),
        (C::new(6.0, -2.0), C::from(1.5)),
        (C::new(0.0, 3.0), C::from(1.5)),
    ] {
        for tolerance in [1e-5, 1e-12] {
            let found = solve(&problem(k, Layer::n(1.0, n), tolerance).unwrap());
            let orders = 0..found.values.len() + 10;
            let wanted: Vec<_> = orders.map(|m| disc(k, n, m as i64)).collect();
            let padded = found.values.iter().chain([&C::ZERO; 10]);
            let error =
                largest(padded.zip(&wanted).map(|(a, b)| a - b)) / largest(wanted.iter().copied());
            let estimate = found.error_estimate;
            assert!(error <= 3.0 * estimate, "{k}, {n}: {error:e}, {estimate:e}");
            // Rounding grows with the contrast, since every panel is described by free waves.
            let reachable = tolerance.max(4.0 * f64::EPSILON * n.norm_sqr());
            assert!(
                error <= reachable && estimate <= reachable,
                "{k}, {n}: {error:e}, {estimate:e}"
            );
        }
    }
}

#[test]
fn absorption_keeps_its_digits_however_weak() {
    let absorbed = |loss: f64| {
        solve(&problem(4.0, Layer::n(1.0, C::new(1.33, loss)), 1e-12).unwrap()).absorbed
    };
    for (m, found) in absorbed(0.1).into_iter().enumerate() {
        let t = disc(4.0.into(), C::new(1.33, 0.1), m as i64);
        assert!((found + t.re + t.norm_sqr()).abs() < 1e-14, "{m}");
    }
    assert!((absorbed(1e-20)[1] / absorbed(1e-12)[1] / 1e-8 - 1.0).abs() < 1e-10);
    assert!(absorbed(0.0).iter().all(|&part| part == 0.0));
}

#[test]
fn a_discs_far_field_is_the_sum_of_its_closed_forms() {
    let (k, n) = (C::from(6.0), C::from(1.4));
    let problem = problem(k, Layer::n(1.0, n), 1e-12).unwrap();
    let angles = [0.0, 1.0, PI];
    let incident = expand(&problem, plane(k, 30.0)).unwrap();
    let found = far_field(&problem, &incident, &angles, &|| Ok(())).unwrap();
    for (angle, value) in angles.into_iter().zip(found.values) {
        let term = |m: i64| disc(k, n, m.abs()) * C::cis(m as f64 * (angle - PI / 6.0));
        assert!((value - (-30..=30).map(term).sum::<C>()).norm() < 1e-12, "{angle}");
    }
}

/// Holds T and the total field to ten times the bounds of `tests/reference/README.md`.
fn check_case(name: &str, k: C, medium: Medium, incident: impl Fn([f64; 2]) -> C) {
    let path = format!("{}/../../tests/reference/paper/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let case: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let rows = |key: &str| serde_json::from_value::<Vec<Vec<f64>>>(case[key].clone()).unwrap();
    let bound = 10.0 * (1e-13 + 2.0 * f64::EPSILON * k.norm() * medium.radius());
    let problem = problem(k, medium, 1e-13).unwrap();

    let found = solve(&problem);
    let wanted: Vec<_> = rows("t").iter().map(|row| C::new(row[1], row[2])).collect();
    let error = |m: usize| found.values.get(m).unwrap_or(&C::ZERO) - wanted[m];
    let error = largest((0..wanted.len()).map(error)) / largest(wanted.iter().copied());
    assert!(error <= bound.min(3.0 * found.error_estimate), "{name}: T is off by {error:e}");

    let points: Vec<_> = rows("field").iter().map(|row| [row[0], row[1]]).collect();
    let wanted: Vec<_> = rows("field").iter().map(|row| C::new(row[2], row[3])).collect();
    let expansion = expand(&problem, &incident).unwrap();
    let found = scattered_field(&problem, &expansion, &points, &|| Ok(())).unwrap();
    let error =
        largest((0..points.len()).map(|i| found.values[i] + incident(points[i]) - wanted[i]));
    let size = largest(wanted.into_iter()).max(expansion.size);
    assert!(error <= bound * size, "{name}: the field is off by {:e}", error / size);
    assert!(error <= 3.0 * found.error + 8.0 * f64::EPSILON * size, "{name}: {error:e}");
}

#[test]
fn reference_cases_hold() {
    let annulus = Medium::from(Layer::q(1.5, 0.0));
    let annulus = annulus.layer(Layer::q(2.0, Profile::function(|r| 3.0 * (7.0 * r).sin())));
    let dense = Layer::n(1.5, Profile::function(|r| 10.0 - 2.0 * r)).into();
    let lens = graded(2.0, |r| 1.0 - r * r / 4.0);
    for (name, k, medium, degrees) in [
        ("annulus", 25.0.into(), annulus, 200.0),
        (
            "bessel-zero",
            19.409_415_226_435_012.into(),
            graded(1.0, |r| 2.0 * (3.0 * r).cos()),
            90.0,
        ),
        ("bump-minus", 40.0.into(), graded(0.625, |r| -1.5 * (-160.0 * r * r).exp()), 0.0),
        ("dense", 8.0.into(), dense, 0.0),
        ("growing", C::new(12.0, -0.5), lens.clone(), 10.0),
        ("static", 1e-6.into(), graded(1.0, |r| 4.0 * (1.0 - r)), 30.0),
        ("weak", 10.0.into(), graded(3.0, |r| 1e-4 * (-r * r).exp()), 0.0),
    ] {
        check_case(name, k, medium, plane(k, degrees));
    }
    let k = C::new(12.0, 1.5);
    check_case("damped", k, lens, point_source(k, [-3.0, 4.0]));
}

#[test]
fn a_jump_inside_a_function_is_found_by_halving() {
    let jump = graded(1.5, |r| if r < 1.0 { 1.25 } else { 0.0 });
    let found = solve(&problem(3.0, jump, 1e-11).unwrap()).values;
    let errors = found.iter().zip(0..).map(|(t, m)| t - disc(3.0.into(), 1.5.into(), m));
    assert!(largest(errors) < 1e-11);
}

#[test]
fn what_it_cannot_do_is_refused_by_name() {
    let glass = Medium::from(Layer::n(1.0, 1.5));
    let beside_the_rim =
        || expand(&problem(1.0, glass.clone(), 1e-12)?, point_source(C::ONE, [1.0001, 0.0]));
    for (refusal, name) in [
        (problem(1.0, glass.clone().core(0.5, Boundary::Neumann), 1e-12).err(), "core"),
        (problem(1.0, glass.clone().polarization(Polarization::Hz), 1e-12).err(), "Hz"),
        (problem(1.0, Layer::n(1.0, 1.0).density(2.0), 1e-12).err(), "density"),
        (problem(1.0, graded(1.0, |r| -2.0 / (r * r)), 1e-12).err(), "singularity"),
        (problem(1.0, graded(1.0, |r| f64::from((r as f32).sin())), 1e-12).err(), "pieces"),
        (problem(1e5, glass.clone(), 1e-12).err(), "cost"),
        (beside_the_rim().err(), "beside the rim"),
    ] {
        let message = refusal.expect(name).to_string();
        assert!(message.contains("`paper` cannot") && message.contains(name), "{message}");
    }
}

#[test]
fn progress_can_cancel() {
    let problem = problem(5.0, Layer::n(1.0, 1.5), 1e-12).unwrap();
    assert!(matches!(t_matrix(&problem, &|| Err(Error::Cancelled)), Err(Error::Cancelled)));
}

#[test]
fn every_bessel_value_comes_from_the_backend() {
    /// H is off in the ninth digit, as its accuracy admits.
    struct Rough;
    impl Backend for Rough {
        fn name(&self) -> &str {
            "rough"
        }
        fn pair(&self, order: u32, z: C) -> Result<Pair, BesselError> {
            let Pair { j, h } = Native.pair(order, z)?;
            Ok(Pair { j, h: Scaled::new(h.mantissa() * (1.0 + 1e-9), h.exponent()) })
        }
        fn accuracy(&self, _: f64) -> f64 {
            1e-9
        }
    }
    let glass = Layer::n(1.0, 1.5).into();
    let found = solve(&Problem::new(5.0.into(), &glass, &[], 1e-12, Arc::new(Rough)).unwrap());
    let error = (found.values[2] - disc(5.0.into(), 1.5.into(), 2)).norm();
    assert!(error > 1e-11 && error < found.error_estimate, "{error:e}");
}
