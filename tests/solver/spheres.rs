//! Spheres through the library: coefficients, cross-sections and far fields.

use crate::oracle::{Body, Shell};
use crate::{assert_close, complex};
use radscat_core::Family;
use radscat_modes::{
    Boundary, Complex64, Error, Host, Incident, Layer, Medium, Place, Polarization, Problem,
    Profile, Shape, Solution, Unknown, Wave, mueller,
};
use std::f64::consts::PI;

pub(crate) const WAVES: [Wave; 2] = [Wave::Scalar, Wave::Electromagnetic];
pub(crate) const ALONG_Z: [f64; 3] = [0.0, 0.0, 1.0];

pub(crate) fn sphere(k: impl Into<Complex64>, medium: impl Into<Medium>, wave: Wave) -> Solution {
    Problem::new(k, medium).shape(Shape::Sphere).wave(wave).tolerance(1e-13).solve().unwrap()
}

fn light(k: f64, medium: impl Into<Medium>) -> Solution {
    sphere(k, medium, Wave::Electromagnetic)
}

fn far_field(solution: &Solution, angles: &[f64]) -> Vec<Complex64> {
    solution.field(&Incident::plane_3d(ALONG_Z)).unwrap().far_field(angles).unwrap().values
}

pub(crate) fn coated_lens() -> Medium {
    let lens = Layer::eps(0.7, Profile::function(|r| complex(3.0 - r * r, 0.1)));
    Medium::from(lens).layer(Layer::eps(1.0, complex(2.0, 0.02)))
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, bound: f64) {
    assert!((found / wanted - 1.0).abs() <= bound, "{found:e} is not {wanted:e}");
}

#[test]
fn the_coefficients_are_those_of_the_oracle() {
    let body = Body::new([
        Shell::new(0.6, [complex(4.0, 0.3), 0.0.into(), (-2.0).into()]),
        Shell::constant(1.0, 2.25),
    ]);
    let solution = light(9.0, body.medium());
    for (found, body) in [(solution.a(), body.clone().in_hz()), (solution.b(), body)] {
        let exact = |mode| -body.solve(9.0.into(), Family::VectorSphere, mode, &[]).t;
        assert_close(found, &(0..found.len() + 2).map(exact).collect::<Vec<_>>(), 1e-13);
    }
}

#[test]
fn the_example_of_bohren_and_huffman_has_its_efficiencies() {
    let found = light(2.0 * PI / 0.6328, Layer::n(0.525, 1.55)).efficiencies().unwrap();
    assert!((found.extinction - 3.10543).abs() < 1e-5, "{found:?}");
    assert!((found.backscattering.unwrap() - 2.92534).abs() < 1e-5, "{found:?}");
    assert_eq!(found.absorption, 0.0);
}

#[test]
fn a_tiny_sphere_follows_rayleigh() {
    let x = 1e-8;
    for eps in [complex(2.25, 1e-14), complex(-5.0, 0.3)] {
        let found = light(x, Layer::eps(1.0, eps)).efficiencies().unwrap();
        let polarizability = (eps - 1.0) / (eps + 2.0);
        assert_near(found.scattering, 8.0 / 3.0 * x.powi(4) * polarizability.norm_sqr(), 1e-13);
        assert_near(found.backscattering.unwrap(), 1.5 * found.scattering, 1e-13);
        assert_near(found.absorption, 12.0 * x * eps.im / (eps + 2.0).norm_sqr(), 1e-12);
    }
}

#[test]
fn the_far_field_obeys_the_optical_theorem_and_holds_the_cross_sections() {
    let k = 7.0;
    // The midpoint rule in θ is Fejér's rule, once each value has its weight.
    let count = 200;
    let angles: Vec<f64> =
        (0..count).map(|i| (f64::from(i) + 0.5) * 180.0 / f64::from(count)).collect();
    let weight = |theta: f64| {
        let sum: f64 = (1..=count / 2)
            .map(f64::from)
            .map(|j| (2.0 * j * theta).cos() / (4.0 * j * j - 1.0))
            .sum();
        2.0 / f64::from(count) * (1.0 - 2.0 * sum)
    };
    for wave in WAVES {
        let solution = sphere(k, coated_lens(), wave);
        let differential = |angles: &[f64]| -> Vec<f64> {
            let values = far_field(&solution, angles);
            match wave {
                Wave::Scalar => values.iter().map(|f| f.norm_sqr()).collect(),
                _ => values.as_chunks().0.iter().map(|&s| mueller(s)[0] / (k * k)).collect(),
            }
        };
        let moment = |power: i32| -> f64 {
            let term = |(angle, value): (&f64, f64)| {
                weight(angle.to_radians()) * angle.to_radians().cos().powi(power) * value
            };
            2.0 * PI * angles.iter().zip(differential(&angles)).map(term).sum::<f64>()
        };
        let forward = far_field(&solution, &[0.0])[0];
        let forward = if wave == Wave::Scalar { forward.im } else { forward.re / k };
        let areas = solution.cross_sections().unwrap();
        assert_near(areas.extinction, 4.0 * PI / k * forward, 1e-13);
        assert_near(areas.scattering, moment(0), 1e-13);
        assert_near(solution.asymmetry().unwrap(), moment(1) / moment(0), 1e-13);
        assert_near(areas.backscattering.unwrap(), 4.0 * PI * differential(&[180.0])[0], 1e-12);
    }
}

#[test]
fn exchanging_eps_and_mu_exchanges_a_and_b() {
    let graded = || Profile::function(|r| complex(3.0 - r, 0.2));
    let one = light(6.0, Layer::eps(1.0, graded()).mu(complex(1.5, 0.1)));
    let other = light(6.0, Layer::eps(1.0, complex(1.5, 0.1)).mu(graded()));
    assert_close(one.a(), other.b(), 1e-13);
    assert_close(one.b(), other.a(), 1e-13);
    // Kerker's sphere, with eps = mu, sends nothing back.
    let matched = light(6.0, Layer::eps(1.0, graded()).mu(graded())).efficiencies().unwrap();
    assert!(matched.backscattering.unwrap() < 1e-26, "{matched:?}");
}

#[test]
fn a_host_only_changes_the_units() {
    let index = complex(1.4, 0.05);
    for (shape, wave) in
        [(Shape::Cylinder, WAVES[0]), (Shape::Sphere, WAVES[0]), (Shape::Sphere, WAVES[1])]
    {
        let solve = |k: Complex64, medium: Medium| {
            Problem::new(k, medium).shape(shape).wave(wave).solve().unwrap()
        };
        let hosted = solve(5.0.into(), Medium::from(Layer::n(1.0, 2.0)).host(Host::n(index)));
        let bare = solve(5.0 * index, Layer::n(1.0, 2.0 / index).into());
        let [found, wanted] = [&hosted, &bare].map(|solution| {
            let field = solution.field(&Incident::plane(30.0)).unwrap();
            [
                field.total(&[[0.3, 0.2], [2.0, 1.0]]).unwrap().values,
                field.far_field(&[40.0]).unwrap().values,
            ]
            .concat()
        });
        assert_close(&found, &wanted, 1e-13);
        assert!(hosted.cross_sections().is_none() && !hosted.has_gain());
    }
}

#[test]
fn derivatives_match_central_differences() {
    let solve = |wave: Wave, [value, second, radius, outer]: [f64; 4]| {
        let second = |layer: Layer| match wave {
            Wave::Scalar => layer.density(1.3 + second),
            _ => layer.mu(1.3 + second),
        };
        let lens =
            Layer::eps(0.7 + radius, Profile::function(move |r| complex(3.0 + value - r * r, 0.1)));
        let host = if wave == Wave::Scalar { Host::n(1.2).density(0.8) } else { Host::n(1.2) };
        sphere(
            4.0,
            Medium::from(second(lens)).layer(second(Layer::eps(1.0, 2.0 + outer))).host(host),
            wave,
        )
    };
    let results = |solution: &Solution| {
        let areas = solution.cross_sections().unwrap();
        let areas = [areas.scattering, areas.extinction, areas.backscattering.unwrap()]
            .map(Complex64::from);
        [far_field(solution, &[0.0, 50.0, 170.0]), areas.into()].concat()
    };
    let unknowns = [
        Unknown::layer_value(0),
        Unknown::layer_density(0),
        Unknown::layer_radius(0),
        Unknown::layer_value(1),
        Unknown::layer_density(1),
    ];
    for wave in WAVES {
        let jacobian = solve(wave, [0.0; 4]).jacobian(&unknowns).unwrap();
        let patterns =
            jacobian.far_field(&Incident::plane_3d(ALONG_Z), &[0.0, 50.0, 170.0]).unwrap();
        let mut columns: Vec<Vec<Complex64>> = patterns;
        for (column, areas) in columns.iter_mut().zip(jacobian.cross_sections().unwrap()) {
            column.extend(
                [areas.scattering, areas.extinction, areas.backscattering.unwrap()]
                    .map(Complex64::from),
            );
        }
        // The second parameter changes both layers.
        let of_outer = columns.pop().unwrap();
        columns[1].iter_mut().zip(of_outer).for_each(|(sum, term)| *sum += term);
        for (parameter, column) in columns.iter().enumerate() {
            let step = 1e-6;
            let [up, down] = [step, -step].map(|step| {
                results(&solve(
                    wave,
                    std::array::from_fn(|i| if i == parameter { step } else { 0.0 }),
                ))
            });
            let wanted: Vec<_> =
                up.iter().zip(down).map(|(up, down)| (up - down) / (2.0 * step)).collect();
            assert_close(column, &wanted, 2e-8);
        }
    }
}

#[test]
fn what_a_sphere_cannot_do_is_refused_by_name() {
    let glass = || Medium::from(Layer::eps(1.0, 2.0));
    let ball = |medium: Medium| Problem::new(3.0, medium).shape(Shape::Sphere);
    let place = |error: Error| match error {
        Error::InvalidInput { place, .. } => place,
        other => panic!("{other}"),
    };
    let problems = [
        (ball(glass()), Place::Geometry),
        (ball(glass().polarization(Polarization::Hz)).wave(Wave::Scalar), Place::Geometry),
        (ball(Layer::eps(1.0, 2.0).mu(2.0).into()).wave(Wave::Scalar), Place::Mu(0)),
        (ball(Layer::n(1.0, 2.0).mu(2.0).into()).wave(Wave::Electromagnetic), Place::Mu(0)),
        (ball(glass().core(0.5, Boundary::Conductor)).wave(Wave::Scalar), Place::Core),
        (ball(glass().core(0.5, Boundary::Neumann)).wave(Wave::Electromagnetic), Place::Core),
        (
            ball(Layer::n(1.0, 2.0).density(2.0).into()).wave(Wave::Electromagnetic),
            Place::Density(0),
        ),
    ];
    for (problem, wanted) in problems {
        assert_eq!(place(problem.solve().unwrap_err()), wanted);
    }
    let incidents = [
        (Wave::Scalar, Incident::mode(2)),
        (Wave::Scalar, Incident::plane_3d([0.0; 3])),
        (Wave::Scalar, Incident::plane_3d(ALONG_Z).e([1.0, 0.0, 0.0])),
        (Wave::Electromagnetic, Incident::point_3d([2.0; 3])),
        (Wave::Electromagnetic, Incident::plane_3d(ALONG_Z).e([1.0, 0.0, 0.1])),
    ];
    for (wave, incident) in incidents {
        assert_eq!(
            place(sphere(3.0, glass(), wave).field(&incident).unwrap_err()),
            Place::Incident
        );
    }
}
