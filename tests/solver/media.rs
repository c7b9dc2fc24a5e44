//! T-matrices against closed forms, and against the same medium described another way.

use crate::{assert_close, complex, graded, solve, t_from_rim, waves};
use radscat_modes::{
    Boundary, Complex64, Interpolation, Layer, Medium, Polarization, Profile, Solution,
};
use std::f64::consts::PI;

fn each_order(solution: &Solution, t: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
    (0..solution.t_matrix().len() + 2).map(t).collect()
}

#[test]
fn a_homogeneous_disc_has_its_closed_form() {
    let indices = [
        complex(1.5, 0.0),
        complex(0.25, 0.0),
        complex(1.5, 0.5),
        complex(1.5, -0.125),
        complex(0.0, 3.0),
    ];
    for k in [
        complex(0.5, 0.0),
        complex(12.0, 0.0),
        complex(12.0, 1.5),
        complex(12.0, -0.5),
        complex(-6.0, 0.0),
    ] {
        for (n, polarization) in
            indices.into_iter().flat_map(|n| [(n, Polarization::Ez), (n, Polarization::Hz)])
        {
            let solution = solve(k, Medium::from(Layer::n(1.0, n)).polarization(polarization));
            let density = if polarization == Polarization::Hz { n * n } else { Complex64::ONE };
            let t = |order| {
                t_from_rim(order, k, waves(order, k * n)[0], waves(order, k * n)[1] / density)
            };
            assert_close(solution.t_matrix(), &each_order(&solution, t), 1e-13);
        }
    }
}

#[test]
fn a_bare_core_has_its_closed_form() {
    for (boundary, part) in [(Boundary::Dirichlet, 0), (Boundary::Neumann, 1)] {
        for k in [1e-5, 9.0] {
            let solution = solve(k, Medium::new().core(1.0, boundary));
            let t = |order| -waves(order, k.into())[part] / waves(order, k.into())[part + 2];
            assert_close(solution.t_matrix(), &each_order(&solution, t), 1e-13);
        }
    }
}

#[test]
fn eps_like_one_over_r_has_its_closed_form() {
    // u = J_2m(2k√r).
    let solution = solve(7.0, Layer::eps(1.0, Profile::function(|r| 1.0 / r)));
    let t = |order| {
        t_from_rim(
            order,
            7.0.into(),
            waves(2 * order, 14.0.into())[0],
            waves(2 * order, 14.0.into())[1] / 2.0,
        )
    };
    assert_close(solution.t_matrix(), &each_order(&solution, t), 1e-13);
}

#[test]
fn a_graded_density_has_its_closed_form() {
    // With density r² and eps 1, order 0 has u = r J_1(kr) and v = k J_0(kr).
    let k = Complex64::from(5.0);
    let shell = Layer::eps(1.0, 1.0).density(Profile::function(|r| r * r));
    let [[j1, _, h1, _], [j0, _, h0, _]] = [waves(1, k), waves(0, k)];
    let at_core = -waves(1, 0.25 * k)[0] / waves(1, 0.25 * k)[2];
    let solution = solve(k, Medium::new().core(0.25, Boundary::Dirichlet).layer(shell));
    assert_close(
        &solution.t_matrix()[..1],
        &[t_from_rim(0, k, j1 + at_core * h1, k * (j0 + at_core * h0))],
        1e-13,
    );
}

#[test]
fn a_weak_medium_keeps_its_relative_accuracy() {
    // The Born term (iπ/2) k² q ∫ J² r dr is exact to 1e-19, and Lommel gives the integral.
    let (k, q) = (8.0, 1e-20);
    let born = |order: usize| {
        let [j, slope, ..] = waves(order, k.into());
        complex(0.0, 0.25 * PI * q) * ((k * k - (order * order) as f64) * j * j + slope * slope)
    };
    for layer in [Layer::q(1.0, q), graded(1.0, move |_| q)] {
        let solution = solve(k, layer);
        assert_close(solution.t_matrix(), &each_order(&solution, born), 1e-13);
    }
}

#[test]
fn splitting_a_layer_changes_nothing() {
    let split = |count: u32, layer: &dyn Fn(f64) -> Layer| {
        (1..=count).fold(Medium::new(), |medium, i| {
            medium.layer(layer(2.0 * f64::from(i) / f64::from(count)))
        })
    };
    let layers: [&dyn Fn(f64) -> Layer; 3] =
        [&|r| Layer::n(r, 1.3), &|r| Layer::n(r, complex(1.3, 0.2)).density(2.0), &|r| {
            graded(r, |r| 0.5 * (3.0 * r).cos())
        }];
    for layer in layers {
        let whole = solve(9.0, layer(2.0));
        for count in [2, 37, 3000] {
            assert_close(solve(9.0, split(count, layer)).t_matrix(), whole.t_matrix(), 1e-13);
        }
    }
}

#[test]
fn any_unit_of_length_gives_the_same_t_matrix() {
    let in_unit =
        |unit: f64| solve(11.0 / unit, graded(2.0 * unit, move |r| (-(r / unit).powi(2)).exp()));
    for unit in [1e-30, 1e-9, 3e7] {
        assert_close(in_unit(unit).t_matrix(), in_unit(1.0).t_matrix(), 1e-13);
    }
}

#[test]
fn jumps_kinks_and_narrow_rings_are_found_undeclared() {
    type Case = (fn(f64) -> f64, &'static [f64]);
    let cases: [Case; 4] = [
        (|r| if r < 0.7 { 2.0 } else { (r - 1.3).abs() }, &[0.7, 1.3, 2.0]),
        (|r| 1.0 + 0.03 * (1.0 - (r - 1.99).abs() / 0.005).max(0.0), &[1.985, 1.99, 1.995, 2.0]),
        (|r| if (0.4321..0.4332).contains(&r) { 30.0 } else { 0.0 }, &[0.4321, 0.4332, 2.0]),
        (|r| 0.5 + 40.0 * (-((r - 1.2345) / 0.002).powi(2)).exp(), &[1.22, 1.2345, 1.25, 2.0]),
    ];
    for (q, radii) in cases {
        let declared =
            radii.iter().fold(Medium::new(), |medium, &radius| medium.layer(graded(radius, q)));
        assert_close(
            solve(10.0, graded(2.0, q)).t_matrix(),
            solve(10.0, declared).t_matrix(),
            2e-13,
        );
    }
}

#[test]
fn a_breakpoint_reveals_a_feature_too_narrow_to_find() {
    let q = |r: f64| 1e5 * (-((r - 0.6) / 1e-6).powi(2)).exp();
    let hinted = solve(10.0, Layer::q(1.0, Profile::function(q).breakpoints([0.6])));
    let split = Medium::from(Layer::q(0.59998, 0.0)).layer(graded(0.60002, q));
    assert_close(hinted.t_matrix(), solve(10.0, split).t_matrix(), 1e-12);
}

#[test]
fn a_table_of_a_cubic_is_that_cubic() {
    let n = |r: f64| complex(1.5 - 0.2 * r * r * r, 0.05 * r);
    for rows in [5, 2001] {
        let radii: Vec<f64> = (0..rows).map(|i| f64::from(i) / f64::from(rows - 1)).collect();
        let values: Vec<_> = radii.iter().map(|&r| n(r)).collect();
        let table = Profile::table(&radii, &values, Interpolation::Cubic).unwrap();
        assert_close(
            solve(14.0, Layer::n(1.0, table)).t_matrix(),
            solve(14.0, Layer::n(1.0, Profile::function(n))).t_matrix(),
            1e-13,
        );
    }
}

#[test]
fn a_metal_hides_what_is_inside_it() {
    let eps = || Profile::function(|r| complex(-4e6 * r, 1e4));
    let hollow = Medium::new().core(0.5, Boundary::Neumann).layer(Layer::eps(1.0, eps()));
    assert_close(
        solve(5.0, hollow).t_matrix(),
        solve(5.0, Layer::eps(1.0, eps())).t_matrix(),
        1e-13,
    );
}

#[test]
fn a_thin_wire_in_a_graded_medium_is_the_limit_of_one_in_a_constant_sleeve() {
    let wire = || Medium::new().core(1e-40, Boundary::Dirichlet);
    let sleeved = wire().layer(Layer::q(1e-9, 1.0)).layer(graded(1.0, |r| 1.0 + r));
    assert_close(
        solve(5.0, wire().layer(graded(1.0, |r| 1.0 + r))).t_matrix(),
        solve(5.0, sleeved).t_matrix(),
        1e-13,
    );
}

#[test]
fn loss_absorbs_and_gain_is_flagged() {
    let [lossless, lossy, active] =
        [0.0, 0.1, -0.1].map(|loss| solve(5.0, Layer::n(1.0, complex(1.5, loss))));
    let absorption = |solution: &Solution| solution.cross_sections().unwrap().absorption;
    assert!(absorption(&lossless) == 0.0 && absorption(&lossy) > 0.1 && absorption(&active) < -0.1);
    assert_eq!([&lossless, &lossy, &active].map(Solution::has_gain), [false, false, true]);
    assert!(solve(complex(5.0, 0.1), Layer::n(1.0, 1.5)).cross_sections().is_none());
}
