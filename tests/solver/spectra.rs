//! Derivatives by the wavenumber, and at high frequency, against Cauchy's formula.

use crate::gradients::{cauchy_slope, slope};
use crate::{assert_close, complex, graded, solve};
use radscat_modes::{
    Boundary, Complex64, CrossSections, Host, Incident, Interpolation, Layer, Medium, Polarization,
    Problem, Profile, Shape, Solution, Unknown, Wave,
};

#[test]
fn the_derivative_by_k_has_nine_digits_in_every_kind_of_medium() {
    let hz = |layer: Layer| Medium::from(layer).polarization(Polarization::Hz);
    let rows = [0.0, 0.3, 0.6, 0.6, 1.0];
    let values = [1.4, 1.5, 1.2, 1.3, 1.1].map(Complex64::from);
    let heavy = graded(1.0, |r| 1.0 - r).density(Profile::function(|r: f64| 1.0 + 3.0 * r));
    let media = [
        Medium::new().core(1.0, Boundary::Dirichlet),
        Medium::new().core(0.3, Boundary::Neumann).layer(heavy),
        Medium::from(Layer::n(0.5, complex(1.5, 0.1))).layer(Layer::n(1.0, 1.2).density(2.0)),
        Medium::from(Layer::n(1.0, 1.5)).host(Host::n(1.33)),
        Layer::n(1.0, Profile::table(&rows, &values, Interpolation::Linear).unwrap()).into(),
        graded(1.0, |r| r.powf(-0.5) - 1.0).into(),
        graded(1.0, |r| -0.1 / (r * r)).into(),
        graded(10.0, |r| (-(r / 0.02).powi(2)).exp()).into(),
        hz(graded(1.0, |r| 1e-10 * (2.0 - r * r))),
        hz(Layer::eps(1.0, Profile::function(|r| complex(2.0 * r * r - 1.0, 1e-6)))),
    ];
    for medium in media {
        for k in [complex(0.3, 0.0), complex(4.0, 0.0), complex(4.0, -0.2)] {
            let jacobian = solve(k, medium.clone()).jacobian(&[Unknown::wavenumber()]).unwrap();
            let t = |step| solve(k + step, medium.clone()).t_matrix().to_vec();
            assert_close(&jacobian.t_matrix()[0], &cauchy_slope(t), 1e-9);
        }
    }
}

#[test]
fn spectra_of_cross_sections_and_far_fields_match_central_differences() {
    let lens = Layer::n(1.0, Profile::function(|r| complex(1.8 - 0.3 * r * r, 0.05)));
    let along_z = Incident::plane_3d([0.0, 0.0, 1.0]);
    let listed = |sections: CrossSections| {
        let of_all = [sections.scattering, sections.extinction, sections.absorption];
        of_all.into_iter().chain(sections.backscattering).map(Complex64::from).collect::<Vec<_>>()
    };
    for (shape, wave, incident) in [
        (Shape::Cylinder, Wave::Scalar, Incident::plane(20.0)),
        (Shape::Sphere, Wave::Scalar, along_z.clone()),
        (Shape::Sphere, Wave::Electromagnetic, along_z),
    ] {
        let medium = Medium::from(lens.clone()).host(Host::n(1.2));
        let solved = |step: f64| {
            let problem = Problem::new(3.0 + step, medium.clone()).shape(shape).wave(wave);
            problem.tolerance(1e-13).solve().unwrap()
        };
        let jacobian = solved(0.0).jacobian(&[Unknown::wavenumber()]).unwrap();
        let wanted = slope(|step| listed(solved(step).cross_sections().unwrap()));
        assert_close(&listed(jacobian.cross_sections().unwrap()[0]), &wanted, 1e-8);
        let pattern = |solution: Solution| {
            solution.field(&incident).unwrap().far_field(&[0.0, 77.0]).unwrap().values
        };
        let found = jacobian.far_field(&incident, &[0.0, 77.0]).unwrap();
        assert_close(&found[0], &slope(|step| pattern(solved(step))), 1e-8);
    }
}

#[test]
fn a_source_has_no_far_field_derivative_by_k() {
    let jacobian = solve(3.0, Layer::n(1.0, 1.5)).jacobian(&[Unknown::wavenumber()]).unwrap();
    let error = jacobian.far_field(&Incident::point([2.0, 0.0]), &[0.0]).unwrap_err();
    assert!(error.to_string().contains("needs a plane wave"), "{error}");
}

/// Here most of each integral is taken on long intervals, by Levin's method.
#[test]
fn derivatives_keep_their_digits_over_many_wavelengths() {
    const ROWS: [f64; 5] = [0.0, 0.3, 0.5, 0.8, 1.0];
    // Cauchy's circle must stay small beside a wavelength.
    const UNIT: f64 = 0.02;
    for (k, loss, polarization, shape) in [
        (complex(500.0, 0.0), 0.0, Polarization::Ez, Shape::Cylinder),
        (complex(450.0, 0.0), 1e-3, Polarization::Hz, Shape::Cylinder),
        (complex(400.0, -0.5), 0.0, Polarization::Ez, Shape::Cylinder),
        (complex(400.0, 0.0), 0.0, Polarization::Ez, Shape::Sphere),
    ] {
        // The changes of the value, the density, one row and k. A lens like this traps no wave.
        let solved = |[value, density, row, of_k]: [Complex64; 4]| {
            let mut values = ROWS.map(|r| complex(1.0 + 0.3 * (1.0 - r * r), loss) + value);
            values[2] += row;
            let table = Profile::table(&ROWS, &values, Interpolation::Cubic).unwrap();
            let mut layer = Layer::eps(1.0, table);
            if polarization == Polarization::Ez {
                layer = layer.density(Profile::function(move |r: f64| 2.0 - r + density));
            }
            let problem = Problem::new(k + of_k, Medium::from(layer).polarization(polarization));
            problem.shape(shape).wave(Wave::Scalar).tolerance(1e-13).solve().unwrap()
        };
        let solution = solved([Complex64::ZERO; 4]);
        let unknowns = [
            (Unknown::layer_value(0), 0),
            (Unknown::layer_density(0), 0),
            (Unknown::table_entries(0), 2),
            (Unknown::wavenumber(), 0),
        ];
        for (place, (unknown, column)) in unknowns.into_iter().enumerate() {
            if place == 1 && polarization == Polarization::Hz {
                continue;
            }
            let unit = if place % 2 == 0 { UNIT } else { 1.0 / UNIT };
            let wanted = cauchy_slope(|step| {
                let mut changes = [Complex64::ZERO; 4];
                changes[place] = unit * step;
                solved(changes).t_matrix().iter().map(|t| t / unit).collect()
            });
            assert_close(&solution.jacobian(&[unknown]).unwrap().t_matrix()[column], &wanted, 1e-8);
        }
    }
}
