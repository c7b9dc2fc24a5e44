//! Cylinders in an electromagnetic wave, against the scalar path and identities.

use crate::{assert_close, complex, graded};
use radscat_modes::{
    Boundary, Complex64, Error, Incident, Layer, Medium, Polarization, Problem, Profile, Solution,
    Wave,
};
use std::f64::consts::PI;

fn lit(k: impl Into<Complex64>, medium: Medium, elevation: f64) -> Solution {
    let problem = Problem::new(k, medium).wave(Wave::Electromagnetic).elevation(elevation);
    problem.tolerance(1e-13).solve().unwrap()
}

fn entry(solution: &Solution, at: usize) -> Vec<Complex64> {
    solution.t_matrices().iter().map(|matrix| matrix[at]).collect()
}

fn lens() -> Medium {
    graded(1.0, |r| 1.0 - r * r).into()
}

#[test]
fn normal_incidence_agrees_with_the_scalar_path() {
    let magnetic = Layer::eps(1.0, Profile::function(|r: f64| complex(3.0 - r, 0.1))).mu(1.5);
    let ring = |r: f64| (-((r - 0.6) / 0.2).powi(2)).exp();
    let media = [
        (complex(30.0, 0.0), lens()),
        (
            complex(4.0, 0.3),
            Medium::from(Layer::n(0.5, 3.0)).layer(Layer::eps(1.0, complex(-5.0, 0.5))),
        ),
        (complex(7.0, 0.0), Medium::new().core(0.3, Boundary::Conductor).layer(magnetic)),
        (complex(12.0, 0.0), graded(1.0, |r| 1e-9 * (-r * r).exp()).into()),
        (complex(1e-3, 0.0), Layer::q(1.0, 1e-6).into()),
        // Its first piece has a high degree, and is crossed from the centre.
        (complex(2.0, 0.0), graded(1.0, move |r| (1.0 + 0.7 * ring(r)).powi(2) - 1.0).into()),
    ];
    for (k, medium) in media {
        let vector = lit(k, medium.clone(), 0.0);
        assert!(vector.error_estimate() < 1e-12, "{k}: {}", vector.error_estimate());
        let scalar = |polarization| crate::solve(k, medium.clone().polarization(polarization));
        assert_close(&entry(&vector, 0), scalar(Polarization::Ez).t_matrix(), 2e-13);
        assert_close(&entry(&vector, 3), scalar(Polarization::Hz).t_matrix(), 2e-13);
        assert!(entry(&vector, 1).iter().all(|t| t.norm() < 1e-14));
    }
}

#[test]
fn a_lossless_cylinder_is_unitary_and_reciprocal_up_to_grazing() {
    for elevation in [20.0, -70.0, 89.9999] {
        for &[ee, eh, he, hh] in lit(15.0, lens(), elevation).t_matrices() {
            assert!((ee.re + ee.norm_sqr() + he.norm_sqr()).abs() < 1e-13);
            assert!((hh.re + hh.norm_sqr() + eh.norm_sqr()).abs() < 1e-13);
            assert!((eh + he).norm() < 1e-13);
        }
    }
}

#[test]
fn the_far_field_is_the_limit_of_the_field_and_gives_the_extinction() {
    let (k, elevation) = (3.0, 40.0_f64);
    let kappa = k * elevation.to_radians().cos();
    for (polarization, own) in [(Polarization::Ez, 0), (Polarization::Hz, 1)] {
        let medium = Medium::from(Layer::n(1.0, complex(1.7, 0.1))).polarization(polarization);
        let solution = lit(k, medium, elevation);
        let field = solution.field(&Incident::plane(25.0)).unwrap();
        let far = field.far_field(&[25.0, 90.0]).unwrap().values;

        let r = 1e7;
        let near = field.scattered_3d(&[[0.0, r, 0.0]]).unwrap().values;
        let spreading = Complex64::cis(kappa * r) / r.sqrt();
        assert_close(&[near[2] / spreading, near[5] / spreading], &far[2..], 1e-6);

        let forward = far[own] * Complex64::cis(PI / 4.0) * (8.0 * PI / kappa).sqrt();
        assert!((solution.cross_sections().unwrap().extinction + forward.re).abs() < 1e-12);
    }
}

#[test]
fn what_it_cannot_do_is_refused() {
    let refusal = |error: Error| error.to_string();
    let problem = || Problem::new(2.0, lens());
    assert!(refusal(problem().elevation(10.0).solve().unwrap_err()).contains("electromagnetic"));
    let along = problem().wave(Wave::Electromagnetic).elevation(90.0);
    assert!(refusal(along.solve().unwrap_err()).contains("between −90 and 90"));
    let source = lit(2.0, lens(), 10.0).field(&Incident::point([3.0, 0.0]));
    assert!(refusal(source.unwrap_err()).contains("only a plane wave"));
}
