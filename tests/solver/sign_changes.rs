//! Media whose density or eps changes sign: superlenses, cut-off layers and poles.

use crate::oracle::{Body, Shell};
use crate::{assert_close, complex, difference, solve};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use radscat_core::Family;
use radscat_modes::{
    Complex64, Error, Incident, Interpolation, Layer, Medium, Native, Polarization, Problem,
    Profile, Solution, bessel,
};

/// Radii in the body, and the angle of the points on them.
const RADII: [f64; 5] = [0.25, 0.5, 0.625, 0.875, 1.0];
const ANGLE: f64 = 0.3;

/// The body in a sleeve of vacuum, which takes the oracle's rounding away from a resonant rim.
fn sleeved(body: &Body) -> Body {
    let mut body = body.clone();
    body.shells.push(Shell::constant(2.0, 1.0));
    body
}

fn t_error(body: &Body, solution: &Solution) -> f64 {
    let body = sleeved(body);
    let modes = 0..solution.t_matrix().len() + 3;
    let vacuum = Body::new([Shell::constant(2.0, 1.0)]);
    let exact = modes.map(|mode| body.t(solution.k(), mode) - vacuum.t(solution.k(), mode));
    difference(solution.t_matrix(), &exact.collect::<Vec<_>>())
}

/// The true error and the estimate of the field of a source at `(distance, 0)`, from `modes` modes.
fn field_errors(body: &Body, solution: &Solution, distance: f64, modes: usize) -> [f64; 2] {
    let k = solution.k();
    let mut exact = [Complex64::ZERO; RADII.len()];
    for mode in 0..modes {
        let h = bessel(&Native, mode as i64, k * distance).unwrap().h.to_complex();
        let angular = if mode == 0 { 1.0 } else { 2.0 * (mode as f64 * ANGLE).cos() };
        let samples = sleeved(body).solve(k, Family::Cylinder, mode, &RADII).samples;
        for (sum, w) in exact.iter_mut().zip(samples) {
            *sum += complex(0.0, 0.25) * h * w * angular;
        }
    }
    let points = RADII.map(|r| [r * ANGLE.cos(), r * ANGLE.sin()]);
    let field = solution.field(&Incident::point([distance, 0.0])).unwrap().total(&points).unwrap();
    [difference(&field.values, &exact), field.error_estimate]
}

fn superlens(loss: f64) -> Body {
    Body::new([Shell::constant(0.5, 1.0), Shell::constant(1.0, complex(-1.0, loss))]).in_hz()
}

fn cut_off(radius: f64, loss: f64) -> Body {
    Body::new([Shell::new(1.0, [complex(-3.0 * radius * radius, loss), 0.0.into(), 3.0.into()])])
        .in_hz()
}

#[test]
fn a_superlens_keeps_the_orders_that_it_amplifies() {
    let body = superlens(1e-8);
    let solution = Problem::new(0.01, body.medium()).tolerance(1e-3).solve().unwrap();
    let [error, estimate] = field_errors(&body, &solution, 1.6, 65);
    assert!(error < 1e-3 && estimate < 1e-3, "error {error:e}, estimate {estimate:e}");
}

#[test]
fn a_shell_at_the_plasmon_limit_is_solved() {
    for loss in [1e-2, 1e-4, 1e-6] {
        let body = superlens(loss);
        let error = t_error(&body, &Problem::new(0.1, body.medium()).solve().unwrap());
        assert!(error < 1e-12, "{error:e} at the loss {loss:e}");
    }
}

#[test]
fn eps_through_zero_keeps_its_digits_at_any_loss() {
    // Halving lands on the second radius.
    for (radius, loss) in [(0.8165, 1e-8), (0.5, 1e-8), (0.3, 1e-11), (0.7, 1e-5)] {
        let body = cut_off(radius, loss);
        let solution = solve(2.0, body.medium());
        let error = t_error(&body, &solution);
        assert!(error < 3e-14 && solution.meets_tolerance(), "{error:e} for {solution:?}");
    }
}

#[test]
fn a_table_through_zero_keeps_its_digits_between_rows_and_on_one() {
    let body = Body::new([Shell::new(1.0, [complex(-1.0, 1e-9), 2.0.into(), 0.0.into()])]).in_hz();
    for rows in [1, 3, 8, 64] {
        let radii: Vec<_> = (0..=rows).map(|i| f64::from(i) / f64::from(rows)).collect();
        let values: Vec<_> = radii.iter().map(|r| complex(2.0 * r - 1.0, 1e-9)).collect();
        for how in [Interpolation::Linear, Interpolation::Cubic] {
            let layer = Layer::eps(1.0, Profile::table(&radii, &values, how).unwrap());
            let error =
                t_error(&body, &solve(2.0, Medium::from(layer).polarization(Polarization::Hz)));
            assert!(error < 1e-13, "{error:e} with {rows} intervals");
        }
    }
}

#[test]
fn a_pole_near_the_axis_keeps_its_digits() {
    // From mpmath at 30 digits, along a path that keeps 0.3 from the pole.
    let wanted = [
        complex(-0.447_654_722_202_602_07, 0.108_809_816_275_325_2),
        complex(-0.595_191_755_379_126_4, -0.085_488_899_361_927_64),
        complex(-0.309_231_307_889_802_1, -0.099_360_165_154_491_57),
    ];
    let q = Profile::function(|r| complex(r * r - 0.5, -1e-8).inv());
    let solution = solve(2.0, Layer::q(1.0, q));
    assert_close(&solution.t_matrix()[..3], &wanted, 2e-14);
    assert!(solution.meets_tolerance());
}

#[test]
fn a_pole_on_the_axis_is_called_a_pole() {
    let poles: [fn(f64) -> f64; 4] = [
        |r| 1.0 / (r - 0.5),
        |r| 2.0 + 0.1 / (r * r - 0.3),
        |r| (r - 0.6).powi(-2),
        |r| (2.0 * r).tan(),
    ];
    for q in poles {
        let error = Problem::new(5.0, Layer::q(1.0, Profile::function(q))).solve().unwrap_err();
        let names_it = |cause: &str| cause.contains("pole") && cause.contains("loss");
        assert!(matches!(&error, Error::Unresolved { cause, .. } if names_it(cause)), "{error}");
    }
}

fn body_that_changes_sign() -> impl Strategy<Value = Body> {
    let loss = || (-10.0..-1.0f64).prop_map(|log| 10f64.powf(log));
    let crossing = (0.1..0.95, loss()).prop_map(|(radius, loss)| cut_off(radius, loss));
    // Its minimum comes near zero without crossing, where no polynomial can save the digits.
    let touching = (0.2..0.9f64, loss()).prop_map(|(r, loss)| {
        Body::new([Shell::new(1.0, [complex(r * r, loss), (-2.0 * r).into(), 1.0.into()])]).in_hz()
    });
    let shell = (0.3..0.9, -0.01..0.01f64, loss()).prop_map(|(inner, detuning, loss)| {
        let eps = complex(detuning.powi(3) - 1.0, loss);
        Body::new([Shell::constant(inner, 1.0), Shell::constant(1.0, eps)]).in_hz()
    });
    prop_oneof![crossing, touching, shell]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), cases: 48, failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_estimates_cover_the_errors_of_t_and_of_the_field(
        body in body_that_changes_sign(),
        log_k in -2.0..1.5f64,
        digits in prop_oneof![Just(13), 3..13],
    ) {
        let tolerance = 0.1f64.powi(digits);
        let solution = Problem::new(log_k.exp(), body.medium()).tolerance(tolerance).solve().unwrap();
        let (error, estimate) = (t_error(&body, &solution), solution.error_estimate());
        prop_assert!(error <= 3.0 * estimate, "T: error {error:e}, estimate {estimate:e}");
        // A field's estimate leaves out what is kept under the tolerance by design.
        let [error, estimate] = field_errors(&body, &solution, 3.0, 56);
        prop_assert!(error <= tolerance.max(3.0 * estimate), "field: error {error:e}, estimate {estimate:e}");
    }
}

#[test]
fn a_crossing_steeper_than_the_probes_keeps_its_digits() {
    let eps = |r: f64| complex((5000.0 * (r - 0.43)).tanh(), 1e-8);
    let in_hz = |medium: Medium| solve(3.0, medium.polarization(Polarization::Hz));
    let hidden = in_hz(Layer::eps(1.0, Profile::function(eps)).into());
    // In a thin layer of its own, the probes resolve it.
    let layers = [0.425, 0.436, 1.0].map(|radius| Layer::eps(radius, Profile::function(eps)));
    let shown = in_hz(layers.into_iter().fold(Medium::new(), Medium::layer));
    assert_close(hidden.t_matrix(), shown.t_matrix(), 1e-13);
    assert!(hidden.error_estimate() < 1e-12, "{hidden:?}");
}
