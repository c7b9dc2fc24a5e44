//! Clusters against the lone body, and against the identities that any solution obeys.

use crate::{assert_close, complex};
use radscat_modes::{
    Boundary, Cluster, Complex64, Error, Host, Incident, Layer, Medium, Method, Native,
    Polarization, Problem, Profile, Progress, Shape, Solution, Wave, bessel,
};
use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::ops::ControlFlow;
use std::sync::Arc;

const TOLERANCE: f64 = 1e-11;

fn coated() -> Medium {
    Medium::new().layer(Layer::n(0.5, Complex64::new(2.5, 0.05))).layer(Layer::n(1.0, 1.4))
}

fn lens() -> Layer {
    Layer::eps(0.8, Profile::function(|r: f64| 2.0 - r * r))
}

fn cored() -> Medium {
    Medium::new().core(0.3, Boundary::Neumann).layer(Layer::n(0.6, 1.2).density(2.0))
}

/// The centres and radii of `mixed`.
const MIXED: [([f64; 2], f64); 4] =
    [([0.2, -0.1], 1.0), ([2.4, 0.3], 1.0), ([0.9, 2.0], 0.8), ([-1.5, 0.7], 0.6)];

/// Coated, graded and cored bodies, turned by `angle` about the origin, under a wave along it.
fn mixed(k: impl Into<Complex64>, angle: f64) -> Solution {
    let at = |row: usize| turned(MIXED[row].0, angle);
    let cluster = Cluster::new([at(0), at(1)]).bodies(lens(), [at(2)]).bodies(cored(), [at(3)]);
    let cluster = cluster.incident(Incident::plane(angle));
    Problem::new(k, coated()).cluster(cluster).tolerance(TOLERANCE).solve().unwrap()
}

/// `side` by `side` centres, five apart and shaken.
fn lattice(side: usize) -> Cluster {
    let centre = |row: usize| {
        let shake = 0.9 * Complex64::cis((row * row) as f64);
        [5.0 * (row % side) as f64 + shake.re, 5.0 * (row / side) as f64 + shake.im]
    };
    Cluster::new((0..side * side).map(centre))
}

fn turned([x, y]: [f64; 2], degrees: f64) -> [f64; 2] {
    let point = Complex64::new(x, y) * Complex64::cis(degrees.to_radians());
    [point.re, point.im]
}

/// A spiral through the bodies and the gaps.
fn spiral(count: usize, reach: f64) -> Vec<[f64; 2]> {
    (1..=count).map(|i| turned([reach * i as f64 / count as f64, 0.0], 137.5 * i as f64)).collect()
}

/// The total field, which must meet the tolerance.
#[track_caller]
fn total(solution: &Solution, incident: &Incident, points: &[[f64; 2]]) -> Vec<Complex64> {
    let samples = solution.field(incident).unwrap().total(points).unwrap();
    assert!(samples.error_estimate <= solution.tolerance(), "{:e}", samples.error_estimate);
    samples.values
}

#[test]
fn one_body_off_the_origin_is_the_lone_body_shifted() {
    let centre = [7.0, -3.0];
    let moved = |[x, y]: [f64; 2]| [x + centre[0], y + centre[1]];
    let local = spiral(40, 2.5);
    let points: Vec<_> = local.iter().copied().map(moved).collect();
    let angles = [0.0, 50.0, 200.0];
    for k in [Complex64::new(3.0, 0.0), Complex64::new(3.0, -0.1), Complex64::new(-2.0, 0.0)] {
        let problem = Problem::new(k, coated().host(Host::n(1.1))).tolerance(TOLERANCE);
        let lone = problem.solve().unwrap();
        let cluster = problem.cluster(Cluster::new([centre])).solve().unwrap();
        let phase = |degrees: f64| (Complex64::I * 1.1 * k * turned(centre, -degrees)[0]).exp();
        let pairs = [
            (Incident::plane(30.0).amplitude(phase(30.0)), Incident::plane(30.0)),
            (Incident::point([0.3, 0.6]), Incident::point(moved([0.3, 0.6]))),
            (Incident::point([1.5, 0.2]), Incident::point(moved([1.5, 0.2]))),
            (Incident::beam([-1.0, 0.5], 10.0, 3.0), Incident::beam(moved([-1.0, 0.5]), 10.0, 3.0)),
        ];
        for (own, shifted) in pairs {
            let [wanted, found] = [lone.field(&own).unwrap(), cluster.field(&shifted).unwrap()];
            let values = |samples: Result<radscat_modes::Samples<_>, _>| samples.unwrap().values;
            assert_close(&values(found.total(&points)), &values(wanted.total(&local)), TOLERANCE);
            let scattered = values(wanted.scattered(&local));
            assert_close(&values(found.scattered(&points)), &scattered, TOLERANCE);
            let far = values(wanted.far_field(&angles));
            let far: Vec<_> = far.iter().zip(angles).map(|(f, angle)| f / phase(angle)).collect();
            assert_close(&values(found.far_field(&angles)), &far, TOLERANCE);
        }
        let widths = |solution: &Solution| {
            let widths = solution.cross_sections()?;
            Some([widths.scattering, widths.extinction, widths.absorption].map(Complex64::from))
        };
        assert_eq!(widths(&cluster).is_some(), k.im == 0.0);
        if let Some(found) = widths(&cluster) {
            assert_close(&found, &widths(&lone).unwrap(), TOLERANCE);
        }
    }
}

#[test]
fn energy_balances_and_agrees_with_the_far_field() {
    let glass = Problem::new(1.0, Layer::n(1.0, 1.5)).cluster(lattice(12)).tolerance(1e-9);
    let glass = glass.solve().unwrap();
    assert!(glass.cluster().unwrap().iterations > 0 && glass.t_matrix().is_empty());
    assert_eq!(glass.cross_sections().unwrap().absorption, 0.0);
    let lossy = mixed(2.0, 0.0);
    assert_eq!(lossy.cluster().map(|c| [c.bodies, c.iterations]), Some([4, 0]));

    let angles: Vec<f64> = (0..360).map(f64::from).collect();
    for solution in [glass, lossy] {
        assert!(solution.meets_tolerance());
        let far = solution.field(&Incident::plane(0.0)).unwrap().far_field(&angles).unwrap().values;
        let scattering = TAU * far.iter().map(Complex64::norm_sqr).sum::<f64>() / 360.0;
        let extinction =
            -(8.0 * PI / solution.k().re).sqrt() * (far[0] * Complex64::cis(FRAC_PI_4)).re;
        let widths = solution.cross_sections().unwrap();
        assert_close(
            &[widths.scattering, widths.extinction, widths.absorption].map(Complex64::from),
            &[scattering, extinction, extinction - scattering].map(Complex64::from),
            solution.tolerance(),
        );
    }
}

#[test]
fn source_and_receiver_may_change_places() {
    // In a gap, beside a rim, far away, and inside three of the bodies.
    let places = [[1.3, 0.1], [0.2, 0.9001], [-9.0, 4.0], [0.3, 0.1], [1.2, 2.3], [-1.5, 0.2]];
    for k in [Complex64::new(2.0, 0.0), Complex64::new(2.0, 0.2)] {
        let solution = mixed(k, 0.0);
        let from = |source: usize| {
            let others: Vec<_> = places.iter().copied().filter(|&p| p != places[source]).collect();
            let mut values = total(&solution, &Incident::point(places[source]), &others);
            values.insert(source, Complex64::ZERO);
            values
        };
        let green: Vec<_> = (0..places.len()).map(from).collect();
        let swapped: Vec<_> =
            (0..places.len()).flat_map(|i| green.iter().map(move |row| row[i])).collect();
        assert_close(&green.concat(), &swapped, TOLERANCE);
    }
}

#[test]
fn turning_the_whole_turns_the_field() {
    let points = spiral(60, 4.0);
    let moved: Vec<_> = points.iter().map(|&point| turned(point, 71.0)).collect();
    let wanted = total(&mixed(2.0, 0.0), &Incident::plane(0.0), &points);
    assert_close(&total(&mixed(2.0, 71.0), &Incident::plane(71.0), &moved), &wanted, TOLERANCE);
}

/// Points just inside and just outside a rim.
fn across_rim((centre, radius): ([f64; 2], f64)) -> [Vec<[f64; 2]>; 2] {
    [1.0 - 1e-14, 1.0 + 1e-14].map(|share| {
        let on_rim = (0..24).map(|i| turned([share * radius, 0.0], 15.0 * f64::from(i)));
        on_rim.map(|[x, y]| [x + centre[0], y + centre[1]]).collect()
    })
}

#[test]
fn every_incident_field_is_continuous_at_each_rim() {
    let solution = mixed(2.0, 0.0);
    let incidents = [
        Incident::plane(40.0),
        Incident::mode(-3),
        Incident::beam([0.0, 1.0], -20.0, 2.0),
        Incident::point([1.3, 0.1]),
        Incident::point([2.0, 0.4]),
    ];
    let rims = MIXED.map(across_rim);
    let [inside, outside] = [0, 1].map(|side| rims.each_ref().map(|rim| &rim[side][..]).concat());
    for incident in &incidents {
        let wanted = total(&solution, incident, &outside);
        assert_close(&total(&solution, incident, &inside), &wanted, TOLERANCE);
    }
}

#[test]
fn a_function_gives_the_field_of_the_wave_that_it_describes() {
    let points = spiral(60, 4.0);
    for (k, order) in [(complex(2.0, 0.0), 2), (complex(2.0, -0.1), -5), (complex(-2.0, 0.2), 1)] {
        let solution = mixed(k, 0.0);
        let mode = Incident::function(move |x, y| {
            let j = bessel(&Native, order, k * x.hypot(y)).unwrap().j.to_complex();
            j * Complex64::cis(order as f64 * y.atan2(x))
        });
        let found = solution.field(&mode).unwrap().total(&points).unwrap().values;
        assert_close(&found, &total(&solution, &Incident::mode(order), &points), TOLERANCE);
    }
}

#[test]
fn a_picture_equals_its_points_taken_one_by_one() {
    let problem = Problem::new(1.0, Layer::n(1.0, 1.5)).cluster(lattice(12)).tolerance(1e-9);
    let solution = problem.solve().unwrap();
    let field = solution.field(&Incident::plane(0.0)).unwrap();
    let grid: Vec<_> =
        (0..14_400).map(|i| [i % 120, i / 120].map(|n| 0.5 * f64::from(n))).collect();
    let picture: Vec<_> = field.total(&grid).unwrap().values.into_iter().step_by(97).collect();
    let singly: Vec<_> = grid.iter().step_by(97).map(|&point| field.at(point).unwrap()).collect();
    assert_close(&picture, &singly, 1e-10);
}

fn wires(k: f64, eps: Complex64, distance: f64) -> Problem {
    let wire = Medium::from(Layer::eps(1.0, eps)).polarization(Polarization::Hz);
    Problem::new(k, wire).cluster(Cluster::new([[0.0, -0.5 * distance], [0.0, 0.5 * distance]]))
}

#[test]
fn the_estimate_covers_the_error_in_a_metal_pair_s_gap() {
    let points = [[0.0, 0.0], [0.05, 0.0], [0.01, 0.02], [0.1, -0.03], [1.0, 1.0], [0.0, 3.0]];
    let pair = wires(0.5, Complex64::new(-4.0, 0.3), 2.02);
    let field = |tolerance: f64| {
        let solution = pair.clone().tolerance(tolerance).solve().unwrap();
        solution.field(&Incident::plane(20.0)).unwrap().total(&points).unwrap()
    };
    let finest = field(1e-12);
    for tolerance in [1e-3, 1e-6, 1e-9] {
        let found = field(tolerance);
        assert!(found.error_estimate <= tolerance);
        assert_close(&found.values, &finest.values, found.error_estimate);
    }
}

/// Large bodies need so many orders that little is left out, and the fast sum's error shows.
#[test]
fn the_estimate_covers_the_fast_sum_at_points() {
    let pair =
        Problem::new(28.0, Layer::n(1.0, 3.4)).cluster(Cluster::new([[0.0, 0.0], [3.5, 0.3]]));
    let points: Vec<_> = (0..72).map(|i| turned([1.05, 0.0], 5.0 * f64::from(i))).collect();
    let [coarse, fine] = [1e-5, TOLERANCE].map(|tolerance| {
        let solution = pair.clone().tolerance(tolerance).solve().unwrap();
        solution.field(&Incident::plane(0.0)).unwrap().total(&points).unwrap()
    });
    assert_close(&coarse.values, &fine.values, coarse.error_estimate);
}

/// Static dipoles in line, across the wave: each has `α/(1 − α/d²)` with `α = (eps − 1)/(eps + 1)`,
/// and the next multipole adds a share of order `1/d⁶`.
#[test]
fn tiny_bodies_keep_their_digits() {
    let polarizability = 0.5 / (1.0 - 0.5 / 1e4);
    for k in [1e-10, 1e-40] {
        let solution = wires(k, 3.0.into(), 100.0).solve().unwrap();
        assert!(solution.meets_tolerance(), "{:e}", solution.error_estimate());
        let wanted = 2.0 * (PI * polarizability).powi(2) * k.powi(3);
        let widths = solution.cross_sections().unwrap();
        for found in [widths.scattering, widths.extinction] {
            assert!((found / wanted - 1.0).abs() < 1e-11, "{found:e} for {wanted:e}");
        }
    }
}

/// The pair needs hundreds of orders, far more than all of so many bodies could have.
#[test]
fn one_close_pair_in_a_crowd_gets_its_orders() {
    let specks = (0..200).map(|i| [5.0 + f64::from(i % 20), f64::from(i / 20)]);
    let pair = wires(0.2, complex(-12.0, 0.5), 2.005).tolerance(1e-6);
    let crowd = Cluster::new([[0.0, -1.0025], [0.0, 1.0025]])
        .bodies(Medium::from(Layer::n(1e-5, 1.5)).polarization(Polarization::Hz), specks);
    let in_the_gap = |problem: Problem| {
        total(&problem.solve().unwrap(), &Incident::plane(0.0), &[[0.0, 0.0], [0.04, 0.0]])
    };
    assert_close(&in_the_gap(pair.clone().cluster(crowd)), &in_the_gap(pair), 1e-6);
}

#[test]
fn bodies_that_touch_report_the_accuracy_reached() {
    let chain = Cluster::new((0..30).map(|i| [2.0 * f64::from(i), 0.0]));
    let rigid = Medium::new().core(1.0, Boundary::Neumann);
    match Problem::new(0.3, rigid).cluster(chain.incident(Incident::plane(90.0))).solve() {
        Ok(solution) => {
            assert!(!solution.meets_tolerance());
            assert!(solution.cluster().unwrap().limited_by.unwrap().contains("orders of body"));
        }
        Err(error) => assert!(error.to_string().contains("orders of body"), "{error}"),
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let problem = Problem::new(1.0, Layer::n(1.0, 1.5)).cluster(lattice(16)).tolerance(1e-6);
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| problem.solve().unwrap().cross_sections())
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_monitor_can_stop_the_iteration() {
    let stop = |progress: Progress| match progress.stage {
        "digits" => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let problem = Problem::new(1.0, Layer::n(1.0, 1.5)).cluster(lattice(12));
    assert!(matches!(problem.monitor(Arc::new(stop)).solve(), Err(Error::Cancelled)));
}

#[test]
fn what_a_cluster_cannot_be_is_refused_by_name() {
    let rod = Problem::new(1.0, Layer::n(1.0, 1.5));
    let pair = || Cluster::new([[0.0, 0.0], [3.0, 0.0]]);
    let in_water = Medium::from(Layer::n(1.0, 1.5)).host(Host::n(1.33));
    let crowd = (0..=Cluster::MAX_BODIES).map(|i| [3.0 * i as f64, 0.0]);
    let cases = [
        (rod.clone().cluster(pair().bodies(lens(), [[4.0, 1.0]])), "rows 2 and 3 overlap"),
        (rod.clone().cluster(pair()).shape(Shape::Sphere), "not of spheres"),
        (rod.clone().cluster(pair()).wave(Wave::Electromagnetic), "only a scalar wave"),
        (rod.clone().cluster(pair()).method(Method::Paper), "`paper`"),
        (rod.clone().cluster(Cluster::new([[3.0, 0.0]]).incident(Incident::mode(1 << 40))), "±2e6"),
        (rod.clone().cluster(Cluster::new([])), "no bodies"),
        (rod.clone().cluster(Cluster::new([[f64::NAN, 0.0]])), "body 1: its centre"),
        (rod.clone().cluster(Cluster::new(crowd)), "the limit is 50000"),
        (rod.clone().cluster(pair().bodies(in_water, [[0.0, 5.0]])), "body 3: its host"),
        (rod.cluster(pair().bodies(Layer::n(-1.0, 2.0), [[0.0, 5.0]])), "body 3 of the cluster"),
        (Problem::new(3e3, Layer::n(1.0, 1.5)).cluster(pair()), "2000 orders"),
    ];
    for (problem, words) in cases {
        let message = problem.solve().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
