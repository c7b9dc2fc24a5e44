//! Tables, at every vector level, against single values, which reach each order another way.

use num_complex::Complex64 as C;
use radscat_simd::{Level, MAX_LANES};
use radscat_special::{
    Backend, BesselError, Native, Node, Pair, Scaled, Table, bessel, bessel_half_integer,
};
use std::ops::Range;

/// The native values, seen as those of a backend that has single values only.
struct SinglesOnly;

impl Backend for SinglesOnly {
    fn name(&self) -> &str {
        "singles"
    }
    fn pair(&self, order: u32, z: C) -> Result<Pair, BesselError> {
        Native.pair(order, z)
    }
    fn half_integer_pair(&self, l: u32, z: C) -> Result<Pair, BesselError> {
        Native.half_integer_pair(l, z)
    }
}

fn new_table(level: Level, half: bool) -> Table {
    if half { Table::half_integer(level) } else { Table::new(level) }
}

fn single(index: i64, half: bool, z: C) -> Pair {
    if half { bessel_half_integer(&Native, index, z) } else { bessel(&Native, index, z) }.unwrap()
}

fn in_units(value: Scaled, unit: f64) -> C {
    Scaled::new(value.mantissa(), value.exponent() - unit as i64).to_complex()
}

/// The worst error of a row, in units in the last place of the envelope.
fn row_error(table: &Table, index: usize, orders: Range<u32>, half: bool, z: C) -> f64 {
    let row = table.row(index);
    let mut worst = 0.0f64;
    for (i, order) in orders.enumerate() {
        let here = single(order.into(), half, z);
        let (j, h) = (in_units(here.j, -row.exponent[i]), in_units(here.h, row.exponent[i]));
        assert!(h.norm().log2().abs() < 150.0, "order {order} at {z}: {h}");
        let (j_error, h_error) = if table.is_real() {
            ((row.j_re[i] - j.re).abs(), (row.h_im[i] - h.im).abs())
        } else {
            (
                (C::new(row.j_re[i], row.j_im[i]) - j).norm(),
                (C::new(row.h_re[i], row.h_im[i]) - h).norm(),
            )
        };
        assert!(j_error.is_finite() && h_error.is_finite(), "order {order} at {z}");
        // |J H| is about 2 / (pi rate), apart from the zeros of J.
        let m = f64::from(order) + if half { 0.5 } else { 0.0 };
        let rate = (z * z - m * m).norm().sqrt() + m.powf(2.0 / 3.0) + 1.0;
        let envelope = j.norm().max(0.6 / (rate * h.norm()));
        worst = worst.max(j_error / envelope).max(h_error / h.norm());
    }
    worst / f64::EPSILON
}

fn check_nodes(backend: &dyn Backend, orders: Range<u32>, nodes: &[Node], ulps: f64) {
    for (level, half) in Level::available().flat_map(|l| [(l, false), (l, true)]) {
        let mut table = new_table(level, half);
        // What a table held before must not matter.
        table.compute(&Native, 900..990, &[exact(C::new(1e-9, 1e-9)); 11]).unwrap();
        table.compute(backend, orders.clone(), nodes).unwrap();
        let mut scaled = false;
        for (index, node) in nodes.iter().enumerate() {
            let z = node.z + node.residual;
            let error = row_error(&table, index, orders.clone(), half, z);
            assert!(
                error <= ulps,
                "{}, {orders:?}, half {half}, at {z}: {error} ulp",
                level.name()
            );
            let row = table.row(index);
            assert!(row.j_re.len() >= orders.len() + MAX_LANES);
            assert!(
                [row.j_re, row.j_im, row.h_re, row.h_im].concat().iter().all(|x| x.is_finite())
            );
            scaled |= row.exponent.iter().any(|&exponent| exponent != 0.0);
        }
        assert_eq!(table.is_scaled(), scaled);
    }
}

fn exact(z: C) -> Node {
    Node { z, residual: C::ZERO }
}

/// Rounding adds up at random along the window, and along the walk to it.
fn check(orders: Range<u32>, arguments: impl IntoIterator<Item = C>) {
    let nodes: Vec<Node> = arguments.into_iter().map(exact).collect();
    let ulps = 2.0 * (orders.len() as f64 + 64.0).sqrt();
    check_nodes(&Native, orders.clone(), &nodes, ulps);
    // A difference of neighbouring values loses the cube root of the order at a turning point.
    check_nodes(&SinglesOnly, orders.clone(), &nodes, ulps + 4.0 * f64::from(orders.end).cbrt());
}

const DIRECTIONS: [C; 6] =
    [C::ONE, C::new(1.0, 1e-3), C::new(0.8, 0.6), C::I, C::new(-0.99, 0.02), C::new(-1.0, 0.0)];

#[test]
fn panels_hold_in_every_regime() {
    for direction in DIRECTIONS {
        for (orders, start) in [
            (0..8, 0.01),
            (0..20, 0.7),
            (5..45, 17.0),
            (0..130, 61.3),
            (63..70, 100.1),
            (64..194, 30.0),
            (200..330, 628.3),
            (590..720, 628.3),
            (1_999_000..1_999_100, 2e6),
            (1_999_950..2_000_050, 2e6),
        ] {
            check(orders, (0..26).map(|i| direction * (start + 0.2371 * f64::from(i))));
        }
    }
}

#[test]
fn unrelated_nodes_share_a_vector() {
    let sizes = [1.37e-150, 1.37e-7, 0.37, 1.0, 9.1, 77.7, 301.0, 600.3, 5e3, 2.0001e6, 1e9];
    for direction in DIRECTIONS {
        for orders in [0..1, 0..512, 500..1012, 2_000_000..2_000_200] {
            check(orders.clone(), sizes.map(|size| direction * size));
            sizes.iter().for_each(|size| check(orders.clone(), [direction * size]));
        }
    }
}

#[test]
fn rounding_that_repeats_stays_under_half_a_unit_a_step() {
    // 2/z is within rounding of an integer, so each step rounds its coefficient the same way.
    check_nodes(&Native, 0..512, &[1e-7, 0.1, 0.4].map(|x| exact(C::from(x))), 256.0);
}

#[test]
fn the_residual_is_part_of_the_argument() {
    for direction in [C::ONE, C::new(1.0, 1e-3), C::new(-1.0, 0.25)] {
        for (orders, size) in [(0..64, 1e6), (9000..9064, 1e4), (9990..10054, 1e4)] {
            // A sum that is exact, so that single values can check it.
            let (z, residual) = (direction * size, C::new(2f64.powi(-31), 0.0));
            for backend in [&Native as &dyn Backend, &SinglesOnly] {
                check_nodes(backend, orders.clone(), &[Node { z, residual }], 60.0);
            }
        }
    }
}

#[test]
fn a_residual_below_the_last_place_turns_the_phase() {
    let mut table = Table::new(Level::best());
    let (z, residual) = (C::from(1e9), C::from(3e-8));
    table.compute(&Native, 0..100, &[Node { z, residual }]).unwrap();
    for order in 0..100 {
        let h = Native.pair(order, z).unwrap().h.to_complex() * C::cis(residual.re);
        assert!((table.row(0).h_im[order as usize] - h.im).abs() < 3e-15 * h.norm());
    }
}

#[test]
fn beside_the_real_axis_im_j_is_right_relative_to_itself() {
    let arguments = [1e-3f64, 0.37, 2.404_825_557_695_773, 13.3, 61.3, 301.0, 628.3, 5e3];
    for (level, half) in Level::available().flat_map(|l| [(l, false), (l, true)]) {
        let mut table = new_table(level, half);
        for (orders, loss) in [(0..200, 1e-12), (0..8, 1e-30), (590..720, 1e-12), (0..64, 1e-9)] {
            let nodes = arguments.map(|x| exact(C::new(x, loss * x.min(1.0))));
            table.compute(&Native, orders.clone(), &nodes).unwrap();
            for (node, Node { z, .. }) in nodes.into_iter().enumerate() {
                let row = table.row(node);
                for (i, order) in orders.clone().enumerate() {
                    // Im J = Im z J′(Re z) at these losses, with J′ from DLMF 10.6.1.
                    let [below, here, above] = [-1, 0, 1].map(|step| {
                        let j = single(i64::from(order) + step, half, z.re.into()).j;
                        in_units(j, -row.exponent[i]).re
                    });
                    let error = row.j_im[i] / z.im - (below - above) / 2.0;
                    let envelope = below.abs() + here.abs() + above.abs();
                    assert!(error.abs() < 1e-13 * envelope, "{order} at {z}: {}", error / envelope);
                }
            }
        }
    }
}

#[test]
fn no_digits_are_lost_on_leaving_the_real_axis() {
    for loss in [1e-7, 1e-5, 1e-4, 5e-4, 9e-4, 2e-3] {
        check(0..130, [0.02, 0.9, 3.1, 40.7, 129.0, 500.1].map(|x| C::new(x, loss)));
    }
}

#[test]
fn every_backend_starts_a_table_at_a_zero() {
    use std::f64::consts::PI;
    // Zeros of J_0, J_1, J_8, Y_0, and of J and Y of order 1/2.
    let zeros = [8.653_727_912_911_013, 3.831_705_970_207_512_5, 12.225_092_264_004_656];
    let zeros = zeros.into_iter().chain([3.957_678_419_314_858, PI, 2.0 * PI, 1.5 * PI, 2.5 * PI]);
    let nodes: Vec<Node> = zeros.map(|x| exact(x.into())).collect();
    for name in radscat_special::backend_names() {
        for orders in [0..8, 1..9, 0..40] {
            check_nodes(&*radscat_special::backend(name).unwrap(), orders, &nodes, 200.0);
        }
    }
}

#[test]
fn bad_nodes_are_errors() {
    for z in [C::ZERO, C::new(f64::NAN, 0.0), C::new(1.0, -1.0), C::from(1e-250), C::from(1e20)] {
        assert!(Table::new(Level::best()).compute(&Native, 0..8, &[exact(z)]).is_err(), "{z}");
    }
}
