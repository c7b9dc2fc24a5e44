//! The ways that only large problems take, against the plain ones.

use crate::oracle::{Body, Shell};
use crate::{FAMILIES, assert_close, complex, difference, graded, solve};
use radscat_core::{Equation, Family, Leaves, Mode, Request, Resolved, Target};
use radscat_modes::{
    Complex64, Incident, Interpolation, Layer, Medium, Native, Polarization, Problem, Profile,
    Shape, Solution, Wave,
};

/// A lens a hundred wavelengths across, in each geometry.
fn lenses() -> [(Solution, Incident); 3] {
    let problem = Problem::new(300.0, graded(1.0, |r| 1.0 - r * r)).tolerance(1e-13);
    let ball = |wave| problem.clone().shape(Shape::Sphere).wave(wave).solve().unwrap();
    let along_z = Incident::plane_3d([0.0, 0.0, 1.0]);
    [
        (problem.solve().unwrap(), Incident::point([1.3, 0.7])),
        (ball(Wave::Scalar), along_z.clone()),
        (ball(Wave::Electromagnetic), along_z),
    ]
}

#[test]
fn a_far_field_at_many_angles_is_that_at_each() {
    let angles: Vec<f64> = (0..=6000).map(|i| f64::from(i) * 0.03).collect();
    for (solution, incident) in lenses() {
        let field = solution.field(&incident).unwrap();
        let all = field.far_field(&angles).unwrap().values;
        let found: Vec<_> = all.chunks(field.far_field_components()).step_by(125).collect();
        let singly = angles.iter().step_by(125).map(|&one| field.far_field(&[one]).unwrap().values);
        assert_close(&found.concat(), &singly.flatten().collect::<Vec<_>>(), 1e-13);
    }
}

#[test]
fn a_close_up_is_the_field_at_each_of_its_points() {
    let solution = solve(1500.0, graded(1.0, |r| 1.0 - r * r));
    // At the centre, inside, across the rim and the cut of the angle, and outside.
    for [x, y] in [[0.0, 0.0], [0.4, 0.45], [-1.0, 0.0], [0.1, -2.0]] {
        let step = |i: u32| 5e-4 * (f64::from(i) - 19.5);
        let points: Vec<_> = (0..1600).map(|i| [x + step(i % 40), y + step(i / 40)]).collect();
        // The far point keeps every order in the plain sum.
        let few: Vec<_> = points.iter().step_by(123).copied().chain([[3.0, 0.0]]).collect();
        for incident in [Incident::plane(30.0), Incident::point([0.5, 0.3])] {
            let field = solution.field(&incident).unwrap();
            let close_up = field.total(&points).unwrap();
            let found: Vec<_> = close_up.values.iter().step_by(123).copied().collect();
            assert_close(&found, &field.total(&few).unwrap().values[..found.len()], 1e-11);
            assert!(close_up.error_estimate < 1e-10, "{}", close_up.error_estimate);
        }
    }
}

/// T, its error estimate in the same units, and the nodes of all modes.
fn run(medium: &Medium, k: Complex64, family: Family, tolerance: f64, leaves: Leaves) -> Run {
    let resolved = Resolved::for_family(medium, k, family).unwrap();
    let target = Target { leaves, ..Target::new(&resolved, k, tolerance) };
    let equation = Equation::new(&resolved, k, &Native, target);
    let blocks = equation.blocks(equation.mode_count(), 0).into_iter();
    let modes: Vec<Mode> = blocks
        .flat_map(|modes| equation.solve(modes, &Request::default()).unwrap().modes)
        .collect();
    let t: Vec<_> = modes.iter().map(|mode| mode.outgoing.to_complex()).collect();
    let error = modes.iter().map(|mode| mode.rounding + mode.discretization).fold(0.0, f64::max);
    let estimate = error / t.iter().map(|t| t.norm()).fold(0.0, f64::max);
    Run { t, estimate, nodes: modes.iter().map(|mode| mode.nodes).sum() }
}

struct Run {
    t: Vec<Complex64>,
    estimate: f64,
    nodes: usize,
}

#[test]
fn a_faint_medium_keeps_its_own_digits_on_long_intervals() {
    let faint = |q: Complex64| Layer::q(1.0, Profile::function(move |r: f64| q * (1.0 - r * r)));
    let density = Profile::function(|r: f64| 1.0 + 2e-6 * (1.0 - 0.5 * r));
    let real = complex(1200.0, 0.0);
    let cases = [
        (real, faint(complex(-2e-9, 0.0)).into()),
        (real, faint(complex(-2e-6, 1e-7)).into()),
        (real, Medium::from(faint(complex(1e-5, 0.0))).polarization(Polarization::Hz)),
        (real, faint(complex(1e-6, 0.0)).density(density).into()),
        (complex(1200.0, -0.5), faint(complex(3e-6, 0.0)).into()),
    ];
    for ((k, medium), family) in cases.iter().flat_map(|case| FAMILIES.map(|own| (case, own))) {
        let [found, panels] = [Leaves::Any, Leaves::BesselPanels]
            .map(|leaves| run(medium, *k, family, 1e-12, leaves));
        let error = difference(&found.t, &panels.t);
        let covered = error <= 3.0 * (found.estimate + panels.estimate);
        assert!(covered && found.estimate < 1e-11, "{error:e}, estimate {:e}", found.estimate);
        assert!(2 * found.nodes < panels.nodes, "{} and {} nodes", found.nodes, panels.nodes);
    }
}

#[test]
fn a_faint_lens_has_the_t_matrix_of_extended_precision() {
    let (k, q) = (complex(700.0, 0.0), 0.5f64.powi(17));
    let lens = Body::new([Shell::new(1.0, [1.0 + q, 0.0, -q])]);
    let found = solve(k, graded(1.0, move |r| q * (1.0 - r * r)));
    let largest = found.t_matrix()[0].norm();
    for order in [0, 1, 150, 400, 650, 700] {
        // The oracle's T of vacuum shows what its Bessel values lack.
        let exact = lens.t(k, order) - Body::new([Shell::constant(1.0, 1.0)]).t(k, order);
        let error = (found.t_matrix()[order] - exact).norm() / largest;
        assert!(error <= 3.0 * found.error_estimate(), "order {order}: {error:e}");
    }
    assert!(found.error_estimate() < 1e-12, "{}", found.error_estimate());
}

#[test]
fn a_rough_table_is_solved_to_its_tolerance() {
    let radii: Vec<f64> = (0..=300).map(|row| f64::from(row) / 300.0).collect();
    let k = complex(900.0, 0.0);
    for (loss, polarization, family) in [
        (0.0, Polarization::Ez, Family::Cylinder),
        (1e-4, Polarization::Ez, Family::ScalarSphere),
        (0.0, Polarization::Hz, Family::VectorSphere),
    ] {
        // The squares, as angles, have no pattern.
        let index = |r: &f64| complex(1.1 - 0.1 * r * r + 1e-3 * (9e4 * r * r).sin(), loss);
        let values: Vec<_> = radii.iter().map(index).collect();
        let table = Profile::table(&radii, &values, Interpolation::Cubic).unwrap();
        let medium = Medium::from(Layer::n(1.0, table)).polarization(polarization);
        let wanted = run(&medium, k, family, 1e-13, Leaves::BesselPanels);
        for tolerance in [1e-4, 1e-8, 1e-12] {
            let found = run(&medium, k, family, tolerance, Leaves::Any);
            let error = difference(&found.t, &wanted.t);
            let covered = error <= 3.0 * (found.estimate + wanted.estimate);
            assert!(covered && error <= tolerance.max(1e-11), "{error:e} at {tolerance:e}");
        }
    }
}
