//! Derivatives against central differences and Cauchy's formula.

use crate::{assert_close, complex, solve};
use radscat_modes::{
    Boundary, Complex64, Incident, Interface, Interpolation, Layer, Medium, Polarization, Problem,
    Profile, Shape, Solution, Unknown, Wave,
};
use std::f64::consts::TAU;

const K: f64 = 6.0;
const ROWS: [f64; 6] = [0.9, 1.0, 1.1, 1.15, 1.3, 1.4];

/// By the order of `unknowns`: the changes made to the medium.
type Changes = [f64; 16];

fn bump(r: f64) -> f64 {
    (-200.0 * (r - 0.8).powi(2)).exp()
}

fn medium(polarization: Polarization, boundary: Option<Boundary>, d: Changes) -> Medium {
    let values: Vec<_> = ROWS
        .iter()
        .zip(&d[8..])
        .map(|(r, d)| complex(1.2 + 0.3 * (5.0 * r).sin() + d, 0.02))
        .collect();
    let mut layers = [
        Layer::n(0.6 + d[0], complex(1.6 + d[1], 0.05)),
        Layer::q(
            1.0 + d[2] + 0.5 * d[15],
            Profile::function(move |r| 2.0 - r + d[3] + d[14] * bump(r) + d[15] * r),
        ),
        Layer::n(1.3 + d[4], Profile::table(&ROWS, &values, Interpolation::Cubic).unwrap()),
    ];
    if polarization == Polarization::Ez {
        layers[0] = layers[0].clone().density(2.0 + d[5]);
        layers[1] = layers[1].clone().density(Profile::function(move |r| 1.0 + r + d[6]));
    }
    let medium =
        boundary.map_or(Medium::new(), |boundary| Medium::new().core(0.25 + d[7], boundary));
    layers.into_iter().fold(medium.polarization(polarization), Medium::layer)
}

fn unknowns() -> Vec<(usize, Unknown)> {
    let parameters = Unknown::parameters(2, |layer, radii, derivatives| {
        for (i, &r) in radii.iter().enumerate().filter(|_| layer == 1) {
            derivatives.set_value(0, i, bump(r));
            derivatives.set_value(1, i, r);
        }
        Ok(())
    });
    let singles = [
        Unknown::layer_radius(0),
        Unknown::layer_value(0),
        Unknown::layer_radius(1),
        Unknown::layer_value(1),
        Unknown::layer_radius(2),
        Unknown::layer_density(0),
        Unknown::layer_density(1),
        Unknown::core_radius(),
    ];
    let groups =
        [(8, Unknown::table_entries(2)), (14, parameters.moving(1, Interface::Layer(1), 0.5))];
    singles.into_iter().enumerate().chain(groups).collect()
}

/// The fourth-order central difference of `result` at 0.
pub(crate) fn slope(result: impl Fn(f64) -> Vec<Complex64>) -> Vec<Complex64> {
    let h = 2e-5;
    let [a, b, c, d] = [-2.0 * h, -h, h, 2.0 * h].map(result);
    a.iter()
        .zip(b)
        .zip(c)
        .zip(d)
        .map(|(((a, b), c), d)| (8.0 * (c - b) - (d - a)) / (12.0 * h))
        .collect()
}

fn changed(index: usize, step: f64) -> Changes {
    std::array::from_fn(|i| if i == index { step } else { 0.0 })
}

#[test]
fn every_kind_of_unknown_matches_central_differences() {
    for polarization in [Polarization::Ez, Polarization::Hz] {
        for boundary in [None, Some(Boundary::Dirichlet), Some(Boundary::Neumann)] {
            let solution = solve(K, medium(polarization, boundary, [0.0; 16]));
            for (first, unknown) in unknowns() {
                let applies = !((polarization == Polarization::Hz && [5, 6].contains(&first))
                    || (boundary.is_none() && first == 7));
                let jacobian = solution.jacobian(&[unknown]);
                assert_eq!(jacobian.is_ok(), applies);
                for (index, column) in
                    (first..).zip(jacobian.iter().flat_map(|jacobian| jacobian.t_matrix()))
                {
                    let t = |step| {
                        solve(K, medium(polarization, boundary, changed(index, step)))
                            .t_matrix()
                            .to_vec()
                    };
                    assert_close(column, &slope(t), 1e-8);
                }
            }
        }
    }
}

#[test]
fn far_fields_and_cross_sections_match_central_differences() {
    let solved = |step: Complex64| {
        solve(K, Medium::from(Layer::n(0.5, complex(1.6, 0.1) + step)).layer(Layer::n(1.0, 1.2)))
    };
    let real = solved(Complex64::ZERO).jacobian(&[Unknown::layer_value(0)]).unwrap();
    for (direction, jacobian) in [(Complex64::I, real.imaginary()), (Complex64::ONE, real)] {
        for incident in [
            Incident::plane(20.0),
            Incident::point([1.5, 1.0]),
            Incident::beam([0.0, 0.3], 0.0, 2.0).amplitude(3.0),
        ] {
            let pattern = |solution: Solution| {
                solution.field(&incident).unwrap().far_field(&[0.0, 77.0]).unwrap().values
            };
            assert_close(
                &jacobian.far_field(&incident, &[0.0, 77.0]).unwrap()[0],
                &slope(|h| pattern(solved(direction * h))),
                1e-8,
            );
        }
        let listed = |widths: radscat_modes::CrossSections| {
            [widths.scattering, widths.extinction, widths.absorption].map(Complex64::from).to_vec()
        };
        let wanted = slope(|h| listed(solved(direction * h).cross_sections().unwrap()));
        assert_close(&listed(jacobian.cross_sections().unwrap()[0]), &wanted, 1e-8);
    }
}

#[test]
fn the_sensitivity_integrates_to_the_change_of_t() {
    for polarization in [Polarization::Ez, Polarization::Hz] {
        let solved = |height: f64| {
            let eps = Profile::function(move |r| complex(2.0 - 0.3 * r + height * bump(r), 0.1));
            solve(complex(K, -0.2), Medium::from(Layer::eps(1.5, eps)).polarization(polarization))
        };
        let radii: Vec<f64> = (0..=150).rev().map(|i| f64::from(i) / 100.0).collect();
        let rows = solved(0.0).sensitivity(&radii).unwrap();
        let integral = |order: usize| {
            rows.iter().zip(&radii).map(|(row, &r)| row[order] * bump(r) / 100.0).sum()
        };
        let found: Vec<_> = (0..rows[0].len()).map(integral).collect();
        assert_close(&found, &slope(|height| solved(height).t_matrix().to_vec()), 1e-8);
    }
}

/// The derivative at 0 by Cauchy's formula, on a circle so small that its error is rounding.
pub(crate) fn cauchy_slope(result: impl Fn(Complex64) -> Vec<Complex64>) -> Vec<Complex64> {
    let nodes = 8;
    let mut sums = Vec::new();
    for node in 0..nodes {
        let step = Complex64::from_polar(5e-4, TAU * f64::from(node) / f64::from(nodes));
        let values = result(step);
        sums.resize(sums.len().max(values.len()), Complex64::ZERO);
        sums.iter_mut().zip(values).for_each(|(sum, t)| *sum += t / (step * f64::from(nodes)));
    }
    sums
}

/// Checks the derivative with respect to `a` of the medium `eps = base + a·shape`, at `a = 0`.
#[track_caller]
fn assert_nine_digits(
    k: f64,
    polarization: Polarization,
    base: impl Fn(f64) -> Complex64 + Copy + Send + Sync + 'static,
    shape: impl Fn(f64) -> f64 + Copy + Send + Sync + 'static,
) {
    let solved = |a: Complex64| {
        let eps = Profile::function(move |r| base(r) + a * shape(r));
        solve(k, Medium::from(Layer::eps(2.0, eps)).polarization(polarization))
    };
    let amplitude = Unknown::parameters(1, move |_, radii, derivatives| {
        radii.iter().enumerate().for_each(|(i, &r)| derivatives.set_value(0, i, shape(r)));
        Ok(())
    });
    let jacobian = solved(Complex64::ZERO).jacobian(&[amplitude]).unwrap();
    assert_close(&jacobian.t_matrix()[0], &cauchy_slope(|a| solved(a).t_matrix().to_vec()), 1e-9);
}

#[test]
fn the_amplitude_of_a_smooth_profile_has_nine_digits() {
    let shapes: [fn(f64) -> f64; 6] = [
        |r| (-(r / 0.7).powi(2)).exp(),
        |r| (-(r / 0.2).powi(2)).exp(),
        |r| (-((r - 1.2) / 0.3).powi(2)).exp(),
        |r| 1.0 / (1.0 + 9.0 * r * r),
        |r| (11.0 * r).cos() * (-r).exp(),
        |_| 1.0,
    ];
    for shape in shapes {
        for k in [0.5, 6.4, 12.0, 31.0] {
            for (polarization, a) in [(Polarization::Ez, 1.0), (Polarization::Hz, -0.3)] {
                // A little loss keeps the resonances outside Cauchy's circle.
                assert_nine_digits(
                    k,
                    polarization,
                    move |r| complex(1.0 + a * shape(r), 0.02),
                    shape,
                );
            }
        }
    }
}

#[test]
fn a_density_that_nearly_vanishes_costs_no_digits() {
    for loss in [0.1, 0.01] {
        assert_nine_digits(3.0, Polarization::Hz, move |r| complex(r * r - 1.0, loss), |r| 2.0 - r);
    }
}

#[test]
fn a_jump_in_a_change_is_found_even_beside_the_edge_of_a_panel() {
    // The medium itself is uniform, so nothing else shows the jump. Panels halve at r = 1.
    for edge in [0.777, 0.9995, 1.0005, 1.9995] {
        let inside = Unknown::parameters(1, move |_, radii, derivatives| {
            let within = radii.iter().enumerate().filter(|&(_, &r)| r < edge);
            within.for_each(|(i, _)| derivatives.set_value(0, i, 1.0));
            Ok(())
        });
        let found = solve(2.0, Layer::q(2.0, 0.5)).jacobian(&[inside]).unwrap();
        let layered = Medium::from(Layer::q(edge, 0.5)).layer(Layer::q(2.0, 0.5));
        let wanted = solve(2.0, layered).jacobian(&[Unknown::layer_value(0)]).unwrap();
        assert_close(&found.t_matrix()[0], &wanted.t_matrix()[0], 1e-9);
    }
}

/// With no layer around it, a core's surface is also the rim.
#[test]
fn a_bare_core_has_the_derivative_of_a_coated_one() {
    for boundary in [Boundary::Dirichlet, Boundary::Neumann] {
        for shape in [Shape::Cylinder, Shape::Sphere] {
            let bare = Medium::new().core(1.0, boundary);
            let [bare, coated] = [bare.clone(), bare.layer(Layer::n(1.1, 1.0))].map(|medium| {
                let solution = Problem::new(4.0, medium).shape(shape).wave(Wave::Scalar).solve();
                solution.unwrap().jacobian(&[Unknown::core_radius()]).unwrap()
            });
            assert_close(&bare.t_matrix()[0], &coated.t_matrix()[0], 1e-11);
        }
    }
}
