//! Fields and far fields.

use crate::{assert_close, complex, graded, solve, waves};
use radscat_modes::{
    Boundary, Complex64, Incident, Layer, Medium, Native, Polarization, Problem, Scaled, Shape,
    Solution, Wave, bessel,
};
use std::f64::consts::PI;

fn lens() -> Medium {
    Medium::new()
        .core(0.2, Boundary::Dirichlet)
        .layer(Layer::n(0.5, complex(1.8, 0.02)).density(3.0))
        .layer(graded(1.0, |r| 2.0 - r))
}

fn grid(side: u32, extent: f64) -> Vec<[f64; 2]> {
    let axis = |i: u32| extent * (2.0 * f64::from(i) / f64::from(side - 1) - 1.0);
    (0..side * side).map(|i| [axis(i % side), axis(i / side)]).collect()
}

fn total(solution: &Solution, incident: &Incident, points: &[[f64; 2]]) -> Vec<Complex64> {
    solution.field(incident).unwrap().total(points).unwrap().values
}

fn incidents() -> [Incident; 6] {
    [
        Incident::plane(33.0).amplitude(complex(0.0, 2.0)),
        Incident::beam([-2.0, 0.3], 10.0, 1.5),
        Incident::mode(-5),
        Incident::point([3.0, 1.0]),
        Incident::point([1.01, 0.05]),
        Incident::point([0.1, -0.7]),
    ]
}

#[test]
fn empty_space_leaves_every_incident_field_alone() {
    let points = grid(12, 1.4);
    for k in [complex(9.0, 0.0), complex(9.0, 0.7), complex(9.0, -0.4)] {
        let solution = solve(k, Layer::q(1.0, 0.0));
        for incident in incidents() {
            let field = solution.field(&incident).unwrap();
            let [total, scattered] = [field.total(&points), field.scattered(&points)]
                .map(|samples| samples.unwrap().values);
            let incident: Vec<_> =
                total.iter().zip(scattered).map(|(total, scattered)| total - scattered).collect();
            assert_close(&total, &incident, 1e-13);
        }
    }
}

#[test]
fn incident_fields_have_their_closed_forms() {
    let (k, [x, y]) = (9.0, [0.3, -0.6]);
    let solution = solve(k, Layer::q(1.0, 0.0));
    let s = (complex(x + 2.0, -1.5).powi(2) + y * y).sqrt();
    let cases = [
        (Incident::plane(90.0), Complex64::cis(k * y)),
        (
            Incident::point([2.0, 0.0]),
            complex(0.0, 0.25) * waves(0, (k * (x - 2.0f64).hypot(y)).into())[2],
        ),
        (
            Incident::mode(-3),
            -waves(3, (k * x.hypot(y)).into())[0] * Complex64::cis(-3.0 * y.atan2(x)),
        ),
        (
            Incident::beam([-2.0, 0.0], 0.0, 1.5),
            waves(0, k * s)[0] / waves(0, complex(0.0, k * 1.5))[0],
        ),
    ];
    for (incident, wanted) in cases {
        assert_close(&total(&solution, &incident, &[[x, y]]), &[wanted], 1e-13);
    }
}

#[test]
fn a_source_in_a_disc_has_its_closed_form() {
    // At the centre it excites order 0 alone: (iρ/4)(H + cJ)(knr) inside.
    let (k, n, density) = (complex(6.0, 0.0), 1.5, 2.0);
    let ([j, j_slope, h, h_slope], [.., outer, outer_slope]) = (waves(0, k * n), waves(0, k));
    let c = (h_slope * outer / density - h * outer_slope)
        / (j * outer_slope - j_slope * outer / density);
    let [j, _, h, _] = waves(0, 0.5 * k * n);
    let found = total(
        &solve(k, Layer::n(1.0, n).density(density)),
        &Incident::point([0.0; 2]),
        &[[0.0, 0.5]],
    );
    assert_close(&found, &[complex(0.0, 0.25 * density) * (h + c * j)], 1e-13);
}

#[test]
fn source_and_receiver_can_change_places() {
    let solution = solve(12.0, lens());
    let places = [
        [0.3, 0.1],
        [0.0, 0.5],
        [-0.6, 0.45],
        [0.45, 0.6],
        [0.46, 0.61],
        [0.0, -1.0],
        [1.001, 0.0],
        [-4.0, 2.0],
    ];
    for (i, &a) in places.iter().enumerate() {
        let forwards = total(&solution, &Incident::point(a), &places[i + 1..]);
        for (&b, forwards) in places[i + 1..].iter().zip(forwards) {
            let backwards = total(&solution, &Incident::point(b), &[a])[0];
            assert!((forwards - backwards).norm() < 1e-13, "{a:?} and {b:?}");
        }
    }
}

#[test]
fn a_surface_plasmon_carries_a_near_source_round_the_wire() {
    // It has the order 120, far past the modes that oscillate.
    let (k, eps, r) = (complex(20.0, 0.0), complex(-1.03, 1e-4), 1.02);
    let solution = solve(k, Medium::from(Layer::eps(1.0, eps)).polarization(Polarization::Hz));
    let size = |order: i64, z: Complex64| bessel(&Native, order, z).unwrap();
    let ratio = |a: Scaled, b: Scaled| {
        Scaled::new(a.mantissa() / b.mantissa(), a.exponent() - b.exponent()).to_complex()
    };
    let term = |m: i64| {
        let z = k * eps.sqrt();
        let inner = (m as f64 - z * ratio(size(m + 1, z).j, size(m, z).j)) / eps;
        let (rim, next) = (size(m, k), size(m + 1, k));
        let [of_j, of_h] =
            [ratio(next.j, rim.j), ratio(next.h, rim.h)].map(|rise| m as f64 - k * rise);
        // T H(kr)², with J H at the rim from the Wronskian.
        let product = complex(0.0, 2.0 / PI) / (of_h - of_j);
        let weight = if m == 0 { 1.0 } else { 2.0 } * (m as f64 * PI / 2.0).cos();
        complex(0.0, 0.25 * weight) * (of_j - inner) / (inner - of_h)
            * product
            * ratio(size(m, k * r).h, rim.h).powi(2)
    };
    let found = solution.field(&Incident::point([r, 0.0])).unwrap().scattered(&[[0.0, r]]).unwrap();
    assert_close(&found.values, &[(0..1200).map(term).sum()], 1e-10);
}

#[test]
fn the_field_is_right_a_hair_from_a_source() {
    let (at, solution) = ([0.6, 0.0], solve(5.0, Layer::q(1.0, 0.0)));
    let field = solution.field(&Incident::point(at)).unwrap();
    let rest = field.scattered(&[[0.6, 1e-7], [0.60001, 0.0]]).unwrap();
    assert!(rest.values.iter().all(|value| value.norm() < 1e-11), "{rest:?}");
}

#[test]
fn a_function_gives_the_field_of_the_wave_that_it_describes() {
    // J_0 vanishes on the rim, so one circle could not fix the expansion.
    let k = 8.653727912911013;
    let (solution, points) = (solve(k, lens()), grid(8, 1.5));
    let wave = Incident::function(move |x, y| Complex64::cis(k * (0.6 * x + 0.8 * y)));
    assert_close(
        &total(&solution, &wave, &points),
        &total(&solution, &Incident::plane(0.8f64.atan2(0.6).to_degrees()), &points),
        1e-13,
    );
}

#[test]
fn a_grid_agrees_with_its_points_taken_alone() {
    let (solution, points) = (solve(15.0, lens()), grid(160, 1.5));
    let few: Vec<_> = points.iter().step_by(211).copied().collect();
    for incident in incidents() {
        let sampled: Vec<_> =
            total(&solution, &incident, &points).into_iter().step_by(211).collect();
        assert_close(&sampled, &total(&solution, &incident, &few), 1e-13);
    }
}

#[test]
fn a_grid_too_large_to_take_at_once_agrees_with_its_points_taken_alone() {
    let side = 1500;
    let position = |i: usize| [i % side, i / side].map(|step| step as f64 / 500.0 - 1.4995);
    let few: Vec<_> = (0..side * side).step_by(9973).map(position).collect();
    let in_space = |i: usize| [position(i)[0], position(i)[1], 0.0];
    let solution = solve(5.0, lens());
    for incident in [Incident::plane(33.0), Incident::point([3.0, 1.0])] {
        let whole =
            solution.field(&incident).unwrap().total_3d_with(side * side, &in_space).unwrap();
        let sampled: Vec<_> = whole.values.into_iter().step_by(9973).collect();
        assert_close(&sampled, &total(&solution, &incident, &few), 1e-13);
    }
}

#[test]
fn a_dense_ray_is_right_wherever_its_annuli_fall() {
    let ray: Vec<_> = (1..=6000).map(|i| [f64::from(i) / 5000.0, 0.01]).collect();
    let few: Vec<_> = ray.iter().step_by(100).copied().collect();
    for k in (0..40).map(|i| 8.0 + 0.11 * f64::from(i)) {
        let (solution, incident) =
            (solve(k, graded(1.0, |r| 2.0 / r - 2.0)), Incident::plane(20.0));
        let sampled: Vec<_> = total(&solution, &incident, &ray).into_iter().step_by(100).collect();
        assert_close(&sampled, &total(&solution, &incident, &few), 1e-13);
    }
}

#[test]
fn the_field_is_continuous_solves_the_equation_and_vanishes_in_a_core() {
    let solution = solve(15.0, lens());
    for incident in incidents() {
        let field = solution.field(&incident).unwrap();
        let [inside, outside] = [-1e-15, 1e-15]
            .map(|gap| field.total(&[[0.5 + gap, 0.0], [0.0, 1.0 + gap]]).unwrap().values);
        assert!(inside.iter().zip(outside).all(|(a, b)| (a - b).norm() < 1e-12));
        assert_eq!(field.at([0.1, 0.1]).unwrap(), Complex64::ZERO);
        let residual = field.residual(&[[0.3, 0.1], [-0.7, 0.2], [-1.5, 1.0]]).unwrap();
        assert!(residual.iter().all(|&size| size > 0.0 && size < 1e-9), "{residual:?}");
    }
}

#[test]
fn the_far_field_is_the_field_at_a_large_radius() {
    let (k, r, solution) = (4.0, 2f64.powi(30), solve(4.0, lens()));
    for incident in incidents() {
        let field = solution.field(&incident).unwrap();
        let distant = field.scattered(&[[r, 0.0], [0.0, r], [-r, 0.0]]).unwrap().values;
        let pattern: Vec<_> =
            distant.iter().map(|u| u * r.sqrt() * Complex64::cis(-k * r)).collect();
        assert_close(&field.far_field(&[0.0, 90.0, 180.0]).unwrap().values, &pattern, 1e-5);
    }
}

#[test]
fn the_far_field_obeys_the_optical_theorem_and_carries_the_scattered_power() {
    let (k, solution) = (15.0, solve(15.0, lens()));
    let angles: Vec<f64> = (0..180).map(|i| 30.0 + 2.0 * f64::from(i)).collect();
    let pattern =
        solution.field(&Incident::plane(30.0)).unwrap().far_field(&angles).unwrap().values;
    let widths = solution.cross_sections().unwrap();
    let extinction = -(8.0 * PI / k).sqrt() * (pattern[0] * Complex64::cis(PI / 4.0)).re;
    let scattering = pattern.iter().map(Complex64::norm_sqr).sum::<f64>() * PI / 90.0;
    assert!(
        (extinction - widths.extinction).abs() < 1e-13
            && (scattering - widths.scattering).abs() < 1e-13
    );
}

/// Rounding puts some of these points just inside the core, and the rest on it or just outside.
#[test]
fn the_field_on_a_core_is_the_limit_from_outside() {
    for (shape, wave, boundary) in [
        (Shape::Cylinder, Wave::Scalar, Boundary::Neumann),
        (Shape::Cylinder, Wave::Electromagnetic, Boundary::Conductor),
        (Shape::Sphere, Wave::Scalar, Boundary::Neumann),
        (Shape::Sphere, Wave::Electromagnetic, Boundary::Conductor),
    ] {
        let bare = Medium::new().core(0.7, boundary);
        for medium in [bare.clone(), bare.layer(Layer::n(1.0, 1.5))] {
            let solution = Problem::new(4.0, medium).shape(shape).wave(wave).solve().unwrap();
            let field = solution.field(&Incident::plane(0.0)).unwrap();
            // Few points are summed directly, and many through rings.
            for count in [20, 3000] {
                let [on, off] = [0.7, 0.7 + 1e-13].map(|r| {
                    let at = |i: u32| [r * f64::from(i).cos(), r * f64::from(i).sin()];
                    field.total(&Vec::from_iter((0..count).map(at))).unwrap().values
                });
                assert_close(&on, &off, 1e-11);
            }
        }
    }
}
