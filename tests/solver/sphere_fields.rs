//! Fields in and around spheres, at one frequency and in time.

use crate::spheres::{ALONG_Z, WAVES, coated_lens, sphere};
use crate::{assert_close, complex};
use radscat_modes::{
    Boundary, Complex64, Host, Incident, Layer, Medium, Profile, Pulse, Signal, Solution, Wave,
};
use std::f64::consts::PI;

type Point = [f64; 3];

/// The centre, the axis, and points inside and outside a unit sphere.
const POINTS: [Point; 6] = [
    [0.0; 3],
    [0.0, 0.0, 0.5],
    [0.0, 0.0, -1.5],
    [0.3, -0.4, 0.2],
    [0.6, 0.1, -0.6],
    [-1.0, 2.0, 0.5],
];

fn total(solution: &Solution, incident: &Incident, points: &[Point]) -> Vec<Complex64> {
    solution.field(incident).unwrap().total_3d(points).unwrap().values
}

fn distance(a: Point, b: Point) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
}

#[test]
fn empty_space_leaves_circular_light_alone() {
    let k = 12.0;
    let direction = [2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0];
    let (u, v) = ([3.0, -6.0, 2.0], [6.0, 2.0, -3.0]);
    let e: [Complex64; 3] = std::array::from_fn(|i| complex(u[i], v[i]) / 98f64.sqrt());
    let incident = Incident::plane_3d(direction).e(e.map(|part| 3.0 * part));
    let wanted = POINTS.map(|point| {
        let phase = Complex64::cis(k * (0..3).map(|i| point[i] * direction[i]).sum::<f64>());
        // H is the direction across E, which for this light is −iE.
        [e.map(|part| part * phase), e.map(|part| -Complex64::I * part * phase)]
    });
    let found = total(&sphere(k, Layer::q(1.0, 0.0), Wave::Electromagnetic), &incident, &POINTS);
    assert_close(&found, wanted.as_flattened().as_flattened(), 1e-13);
}

#[test]
fn a_tiny_sphere_holds_the_uniform_field_of_electrostatics() {
    let eps = complex(-4.0, 1.0);
    let solution = sphere(1e-15, Layer::eps(1.0, eps), Wave::Electromagnetic);
    for point in &POINTS[..2] {
        let found = total(&solution, &Incident::plane_3d(ALONG_Z), &[*point]);
        assert_close(&found[..3], &[3.0 / (eps + 2.0)], 1e-13);
    }
}

#[test]
fn tangential_fields_and_normal_fluxes_are_continuous() {
    let (eps, mu) = (complex(4.0, 0.5), complex(2.0, 0.1));
    let outer =
        Layer::eps(1.0, Profile::function(|r| 3.0 - r)).mu(Profile::function(|r| 1.0 + r * r));
    let medium = Medium::new()
        .core(0.25, Boundary::Conductor)
        .layer(Layer::eps(0.5, eps).mu(mu))
        .layer(outer);
    let solution = sphere(6.0, medium, Wave::Electromagnetic);
    let incident = Incident::plane_3d([1.0, 2.0, 2.0]).e([2.0, 1.0, -2.0]);
    // Along x, the first component of each vector is the normal one.
    let sides = [(0.5f64, [eps, mu], [2.5, 1.25]), (1.0, [2.0.into(), 2.0.into()], [1.0, 1.0])];
    for (radius, inside, outside) in sides {
        let [mut within, mut beyond] = [radius * (1.0 - 1e-15), radius * (1.0 + 1e-15)]
            .map(|x| total(&solution, &incident, &[[x, 0.0, 0.0]]));
        for vector in 0..2 {
            within[3 * vector] *= inside[vector];
            beyond[3 * vector] *= outside[vector];
        }
        assert_close(&within, &beyond, 1e-12);
    }
    let on_conductor = total(&solution, &incident, &[[0.25 + 1e-16, 0.0, 0.0]]);
    assert!(
        on_conductor[1..4].iter().all(|part| part.norm() < 1e-13) && on_conductor[0].norm() > 0.01
    );
}

#[test]
fn the_far_field_is_the_field_at_a_large_radius() {
    let (k, r, angle) = (4.0, 2f64.powi(24), 50f64);
    let (sin, cos) = angle.to_radians().sin_cos();
    let spherical_wave = Complex64::cis(k * r) / r;
    let points = [[r * sin, 0.0, r * cos], [0.0, r * sin, r * cos]];
    let sources = [
        Incident::plane_3d(ALONG_Z),
        Incident::point_3d([0.0, 0.0, -2.0]),
        Incident::point_3d([0.0, 0.0, -0.4]),
    ];
    for incident in &sources {
        let field = sphere(k, coated_lens(), Wave::Scalar).field(incident).unwrap();
        let near = field.scattered_3d(&points[..1]).unwrap().values[0];
        assert_close(&[near / spherical_wave], &field.far_field(&[angle]).unwrap().values, 1e-5);
    }
    // E_θ in the plane of E gives S2, and E across the other plane S1.
    let field = sphere(k, coated_lens(), Wave::Electromagnetic).field(&sources[0]).unwrap();
    let near = field.scattered_3d(&points).unwrap().values;
    let amplitudes =
        [near[6], near[0] * cos - near[2] * sin].map(|e| e * complex(0.0, -k) / spherical_wave);
    assert_close(&amplitudes, &field.far_field(&[angle]).unwrap().values, 1e-5);
}

#[test]
fn a_picture_agrees_with_its_points_taken_alone() {
    let axis = |i: u32| f64::from(i) / 40.0 - 1.5;
    let grid: Vec<Point> = (0..121 * 121).map(|i| [axis(i % 121), 0.0, axis(i / 121)]).collect();
    let few: Vec<usize> =
        (60..grid.len()).step_by(484).chain((7..grid.len()).step_by(1013)).collect();
    let plane_wave = Incident::plane_3d(ALONG_Z);
    let cases = [
        (WAVES[0], &plane_wave),
        (WAVES[1], &plane_wave),
        (WAVES[0], &Incident::point_3d([0.2, 0.3, 0.1])),
    ];
    for (wave, incident) in cases {
        let field = sphere(15.0, coated_lens(), wave).field(incident).unwrap();
        let picture = field.total_3d(&grid).unwrap();
        let alone = field.total_3d(&few.iter().map(|&i| grid[i]).collect::<Vec<_>>()).unwrap();
        let parts = field.components();
        let picked: Vec<_> =
            few.iter().flat_map(|i| &picture.values[i * parts..][..parts]).copied().collect();
        assert_close(&picked, &alone.values, 1e-12);
        assert!(picture.error_estimate < 1e-12, "{:e}", picture.error_estimate);
    }
}

#[test]
fn a_source_in_empty_space_has_its_closed_form() {
    let k = complex(9.0, 0.3);
    let solution = sphere(k, Layer::q(1.0, 0.0), Wave::Scalar);
    for at in [[0.1, 0.2, 1.4], [0.3, -0.4, 0.21], [0.0, 0.0, 0.500_01], [0.0, 0.0, 1e-9]] {
        let free = |point| {
            (Complex64::I * k * distance(point, at)).exp() / (4.0 * PI * distance(point, at))
        };
        for point in POINTS {
            assert_close(
                &total(&solution, &Incident::point_3d(at), &[point]),
                &[free(point)],
                1e-11,
            );
        }
    }
}

#[test]
fn source_and_receiver_can_change_places() {
    let heavy = Layer::n(1.0, Profile::function(|r| complex(1.5 - 0.3 * r, 0.01)))
        .density(Profile::function(|r| 2.0 - r * r));
    let solution = sphere(8.0, heavy, Wave::Scalar);
    for (i, &a) in POINTS.iter().enumerate() {
        for &b in &POINTS[..i] {
            let [there, back] = [[a, b], [b, a]]
                .map(|[from, to]| total(&solution, &Incident::point_3d(from), &[to]));
            assert_close(&there, &back, 1e-12);
        }
    }
}

#[test]
fn the_scalar_field_solves_its_equation() {
    let field = sphere(8.0, coated_lens(), Wave::Scalar).field(&Incident::plane(20.0)).unwrap();
    let residuals = field.residual(&[[0.3, 0.2], [0.1, 0.8], [1.5, -0.4]]).unwrap();
    assert!(residuals.iter().all(|&residual| residual < 1e-8), "{residuals:?}");
}

#[test]
fn a_pulse_in_a_uniform_host_is_the_retarded_signal() {
    let signal = |t: f64| (-4.0 * (t - 3.0).powi(2)).exp();
    let (index, times) = (1.25, [2.0, 3.5, 4.5, 6.0]);
    let medium = Medium::from(Layer::n(1.0, index)).host(Host::n(index));
    for at in [[0.2, 0.3, -0.1], [0.0, 1.5, 1.0]] {
        let pulse = Pulse::sphere(medium.clone(), at, Signal::function(signal)).tolerance(1e-9);
        let found: Vec<_> = pulse
            .field_3d(&POINTS, &times)
            .unwrap()
            .values
            .into_iter()
            .map(Complex64::from)
            .collect();
        let retarded = |t: f64| {
            POINTS.map(|point| {
                Complex64::from(
                    signal(t - index * distance(point, at)) / (4.0 * PI * distance(point, at)),
                )
            })
        };
        assert_close(&found, times.map(retarded).as_flattened(), 1e-9);
    }
}

#[test]
fn a_pulse_from_the_centre_crosses_an_interface_with_fresnels_factor() {
    // r·u obeys the wave equation on a line. Its first echo returns after the times below.
    let signal = |t: f64| (-16.0 * (t - 1.5).powi(2)).exp();
    let (index, r) = (2.0, 3.0);
    let pulse =
        Pulse::sphere(Layer::n(1.0, index), [0.0; 3], Signal::function(signal)).tolerance(1e-9);
    let times = [5.0, 5.5, 6.0, 7.0];
    let found: Vec<_> = pulse
        .field_3d(&[[0.0, r, 0.0]], &times)
        .unwrap()
        .values
        .into_iter()
        .map(Complex64::from)
        .collect();
    let passed =
        |t: f64| 2.0 * index / (index + 1.0) * signal(t - index - (r - 1.0)) / (4.0 * PI * r);
    assert_close(&found, &times.map(|t| Complex64::from(passed(t))), 1e-9);
}
