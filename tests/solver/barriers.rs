//! Centres that are singular and repel the wave.

use crate::{assert_close, complex, graded, solve, t_from_rim};
use radscat_modes::{Boundary, Complex64, Error, Incident, Layer, Medium, Place, Problem, Profile};

fn lennard_jones(r: f64) -> f64 {
    -4.0 * (r.powi(-12) - r.powi(-6))
}

/// `J_ν(z)` and `z J_ν'(z)`, up to a common factor, from the power series.
fn bessel_of_any_order(order: f64, z: f64) -> [Complex64; 2] {
    let (mut term, mut sums) = (1.0, [0.0; 2]);
    for n in (0..40).map(f64::from) {
        sums = [sums[0] + term, sums[1] + (order + 2.0 * n) * term];
        term *= -0.25 * z * z / ((n + 1.0) * (order + n + 1.0));
    }
    sums.map(Complex64::from)
}

#[test]
fn an_inverse_square_only_shifts_the_order() {
    // The weakest never decays enough within the range of doubles.
    for strength in [2.0, 1e-2, 1e-6] {
        let solution = solve(1.0, graded(2.0, move |r| -strength / (r * r)));
        let t = |m: usize| {
            let [u, v] = bessel_of_any_order(((m * m) as f64 + strength).sqrt(), 2.0);
            t_from_rim(m, 2.0.into(), u, v)
        };
        assert_close(solution.t_matrix(), &(0..20).map(t).collect::<Vec<_>>(), 1e-12);
        assert!(solution.meets_tolerance(), "{solution:?}");
    }
}

#[test]
fn a_barrier_just_weaker_than_an_inverse_square_is_solved() {
    // For eps = −1/r^1.9 the modes are I_20m(20 k r^0.05), so u = Σ c_n r^(m + n/10).
    let k = 0.1f64;
    let solution = solve(k, Layer::eps(1.0, Profile::function(|r: f64| -r.powf(-1.9))));
    let t = |m: usize| {
        let (mut term, mut u, mut v) = (1.0, 0.0, 0.0);
        for n in (0..60).map(f64::from) {
            u += term;
            v += (m as f64 + 0.1 * n) * term;
            term *= 100.0 * k * k / ((n + 1.0) * (20.0 * m as f64 + n + 1.0));
        }
        t_from_rim(m, k.into(), u.into(), v.into())
    };
    assert_close(solution.t_matrix(), &(0..8).map(t).collect::<Vec<_>>(), 1e-12);
}

#[test]
fn lennard_jones_is_the_same_around_any_core_behind_its_wall() {
    let solution = solve(6.0, graded(4.0, lennard_jones));
    let cored =
        solve(6.0, Medium::new().core(0.5, Boundary::Neumann).layer(graded(4.0, lennard_jones)));
    assert_close(solution.t_matrix(), cored.t_matrix(), 1e-13);
    assert_close(
        &solution.t_matrix()[..1],
        &[complex(-0.997_100_476_879_057, 0.053_769_097_878_005)],
        1e-12,
    );

    let points = [[0.0, 0.0], [0.1, 0.0], [0.0, 0.9], [2.0, 1.0]];
    let [free, around_core] = [&solution, &cored].map(|solution| {
        solution.field(&Incident::plane(0.0)).unwrap().total(&points).unwrap().values
    });
    assert_close(&free, &around_core, 1e-13);
}

#[test]
fn a_source_behind_the_barrier_is_refused() {
    let field = solve(6.0, graded(4.0, lennard_jones)).field(&Incident::point([0.1, 0.0]));
    let outcome = field.and_then(|field| field.at([0.11, 0.0]));
    assert!(
        matches!(outcome, Err(Error::InvalidInput { place: Place::Incident, .. })),
        "{outcome:?}"
    );
}

#[test]
fn an_attractive_centre_is_refused_even_behind_a_wall() {
    let buckingham = |r: f64| r.powi(-6) - 1e6 * (-12.0 * r).exp();
    for layer in [graded(4.0, |r| 2.0 / (r * r)), graded(4.0, buckingham)] {
        let error = Problem::new(6.0, layer).solve().unwrap_err();
        assert!(error.to_string().contains("towards the centre"), "{error}");
    }
}
