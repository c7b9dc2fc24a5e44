//! Functions with known zeros, drawn at random from a fixed seed.

use num_complex::Complex64;
use radscat_zeros::{Cause, Error, Point, Rectangle, Search, Value, Zero};
use std::f64::consts::{LOG2_E, PI, TAU};

const CASES: usize = 100;

/// Knuth's linear congruential generator for MMIX.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn inside(&mut self) -> Complex64 {
        Complex64::new(self.between(1.01, 4.99), self.between(-0.99, 0.99))
    }

    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }
}

fn rectangle() -> Rectangle {
    Rectangle::new([1.0, 5.0], [-1.0, 1.0])
}

fn search() -> Search {
    Search::new(rectangle(), 0.5)
}

fn product(roots: &[Complex64], z: Complex64) -> Complex64 {
    roots.iter().map(|root| z - root).product()
}

fn find(search: Search, f: impl Fn(Complex64) -> Complex64) -> Result<Vec<Zero>, Error<()>> {
    let evaluate = |points: &[Point]| Ok(points.iter().map(|point| f(point.z).into()).collect());
    Ok(search.zeros(1, evaluate)?.remove(0))
}

/// Each root is matched once, within the stated error, and no error is over `allowed`.
#[track_caller]
fn assert_found(zeros: &[Zero], roots: &[Complex64], allowed: f64) {
    let mut left = roots.to_vec();
    for zero in zeros {
        assert!(zero.error <= allowed, "{zero:?} of {roots:?}");
        for _ in 0..zero.multiplicity {
            left.sort_by(|a, b| (b - zero.z).norm().total_cmp(&(a - zero.z).norm()));
            let nearest = left.pop().expect("there are more zeros than roots");
            assert!((nearest - zero.z).norm() <= 2.0 * zero.error, "{zero:?} for {nearest}");
        }
    }
    assert!(left.is_empty(), "{left:?} of {roots:?} were missed");
}

#[test]
fn scattered_zeros_under_an_exponential() {
    let mut random = Random(1);
    for case in 0..CASES {
        let roots: Vec<_> = (0..case % 25).map(|_| random.inside()).collect();
        let rate = Complex64::new(random.between(-9.0, 9.0), random.between(-9.0, 9.0));
        let zeros = find(search(), |z| product(&roots, z) * (rate * z).exp()).unwrap();
        assert_found(&zeros, &roots, 1e-14);
    }
}

#[test]
fn clusters_are_separated() {
    let mut random = Random(2);
    for case in 0..CASES {
        let centre = random.inside();
        let gap = random.decades(-11.0, -3.0);
        let mut roots = vec![random.inside()];
        roots.extend((0..2 + case % 4).map(|_| centre + gap * (random.inside() - 3.0)));
        assert_found(&find(search(), |z| product(&roots, z)).unwrap(), &roots, 2e-12);
    }
}

#[test]
fn multiple_zeros_keep_their_count() {
    let mut random = Random(3);
    for case in 0..CASES {
        let mut roots = vec![random.inside(); 2 + case % 3];
        roots.push(random.inside());
        assert_found(&find(search(), |z| product(&roots, z)).unwrap(), &roots, 1e-11);
    }
}

#[test]
fn a_double_zero_blurred_by_rounding_is_one_cluster() {
    let mut random = Random(4);
    for _ in 0..CASES {
        let root = random.inside();
        let zeros = find(search(), |z| z * z - 2.0 * root * z + root * root).unwrap();
        assert_eq!(zeros.iter().map(|zero| zero.multiplicity).sum::<usize>(), 2);
        assert!(zeros.iter().all(|zero| (zero.z - root).norm() < 1e-6 && zero.error < 1e-5));
    }
}

#[test]
fn zeros_beside_the_contour_fall_on_their_own_side() {
    let mut random = Random(5);
    for case in 0..5 * CASES {
        // A pair on one side turns the phase by 2π between two samples.
        let along = random.between(0.0, 1.0);
        let gap = random.decades(-10.0, -1.0);
        let mut roots = vec![random.inside()];
        for _ in 0..1 + case % 3 {
            let off = gap * random.between(0.1, 1.0) * random.between(-1.0, 1.0).signum();
            let along = along + gap * random.between(-1.0, 1.0);
            roots.push(match case % 2 {
                0 => Complex64::new(1.0 + 4.0 * along, off - 1.0),
                _ => Complex64::new(5.0 + off, 2.0 * along - 1.0),
            });
        }
        let zeros = find(search(), |z| product(&roots, z)).unwrap();
        roots.retain(|&root| rectangle().clearance(root) > 0.0);
        assert_found(&zeros, &roots, 2e-12);
    }
}

#[test]
fn a_zero_on_the_contour_needs_room() {
    let room = Rectangle::new([0.5, 6.0], [-2.0, 2.0]);
    for root in [Complex64::new(3.0, 1.0), Complex64::new(1.0, 0.123), Complex64::new(5.0, -1.0)] {
        let roots = [root, Complex64::new(2.0, 0.0)];
        let error = find(search(), |z| product(&roots, z)).unwrap_err();
        let Error::Uncounted { cause: Cause::Contour(z), .. } = error else { panic!("{error:?}") };
        assert!((z - root).norm() < 1e-9);
        assert_found(&find(search().room(room), |z| product(&roots, z)).unwrap(), &roots, 1e-14);
    }
}

#[test]
fn a_branch_point_just_outside() {
    let mut random = Random(6);
    for _ in 0..CASES {
        let gap = random.decades(-11.0, -1.0);
        let branch = Complex64::new(1.0 - gap, random.between(-0.9, 0.9));
        let roots = [branch + gap * random.between(2.0, 9.0), random.inside()];
        let f = |z: Complex64| {
            assert!(rectangle().clearance(z) >= 0.0);
            ((z - branch).sqrt() - (roots[0] - branch).sqrt()) * (z - roots[1])
                / (z - branch).powi(3)
        };
        assert_found(&find(search(), f).unwrap(), &roots, 1e-12);
    }
}

#[test]
fn whole_turns_between_samples_are_seen() {
    for turns in 1..=15 {
        let rate = f64::from(turns) * TAU / 0.5;
        let roots: Vec<_> =
            (0..2000).map(|n| Complex64::from((f64::from(n) + 0.5) * PI / rate)).collect();
        let inside: Vec<_> =
            roots.into_iter().filter(|&z| rectangle().clearance(z) > 0.0).collect();
        assert_found(&find(search(), |z| (rate * z).cos()).unwrap(), &inside, 1e-13);
    }
}

#[test]
fn what_is_not_analytic_is_an_error() {
    let centre = Complex64::new(3.1, 0.2);
    let cause = |f: &dyn Fn(Complex64) -> Complex64| match find(search(), f) {
        Err(Error::Uncounted { cause, .. }) => cause,
        other => panic!("{other:?}"),
    };
    assert_eq!(cause(&|z| (z - centre).inv()), Cause::Pole);
    assert!(matches!(cause(&|z| (z - centre).sqrt()), Cause::Contour(_)));
    assert!(matches!(cause(&|_| f64::NAN.into()), Cause::Contour(_)));
    assert!(matches!(cause(&|z| Complex64::cis(1e15 * z.norm())), Cause::Contour(_)));
    let hollow = |z| if rectangle().clearance(z) > 0.1 { f64::NAN.into() } else { z - centre };
    assert_eq!(cause(&hollow), Cause::Inseparable(1));
    assert_eq!(search().zeros(1, |_| Err("stop")), Err(Error::Function("stop")));
}

#[test]
fn functions_share_points_and_cost_grows_with_the_zeros() {
    let cost = |length: f64| {
        let mut distinct = 0;
        let evaluate = |points: &[Point]| -> Result<Vec<Value>, ()> {
            distinct += points.chunk_by(|a, b| a.z == b.z).count();
            // The factor e^(3z) is far past the range of doubles.
            let value = |&Point { function, z }: &Point| Value {
                mantissa: (z - 0.1 * function as f64).sin() * Complex64::cis(3.0 * z.im),
                exponent: 3.0 * z.re * LOG2_E,
            };
            Ok(points.iter().map(value).collect())
        };
        let search = Search::new(Rectangle::new([-0.55, length * PI - 0.55], [-1.0, 1.0]), 1.0);
        for (function, zeros) in search.zeros(20, evaluate).unwrap().iter().enumerate() {
            assert_eq!(zeros.len(), length as usize);
            for (n, zero) in zeros.iter().enumerate() {
                assert!((zero.z - (n as f64 * PI + 0.1 * function as f64)).norm() < 1e-12);
            }
        }
        distinct as f64 / (20.0 * length)
    };
    for length in [10.0, 300.0] {
        assert!(cost(length) < 12.0, "{} points for each zero", cost(length));
    }
}
