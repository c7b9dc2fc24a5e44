use super::*;
use crate::basis::BesselRow;
use crate::equation::Equation;
use crate::transfer::Transfer;
use crate::{Layer, Profile, Resolved, Target};
use nalgebra::{DMatrix, Matrix2};
use radscat_cheb::{Halves, MAX_NODES, Rule};
use radscat_special::{Native, Table, bessel};
use std::f64::consts::FRAC_PI_2;

const BUDGET: ErrorBudget = ErrorBudget { error: 1e-16, inside: false };

fn contrast(r: f64) -> f64 {
    0.5 + 0.3 * r * r
}

fn with_equation<R>(k: f64, job: impl FnOnce(&Equation) -> R) -> R {
    let medium =
        Resolved::new(&Layer::q(2.0, Profile::function(contrast)).into(), k.into()).unwrap();
    job(&Equation::new(&medium, k.into(), &Native, Target::new(&medium, k.into(), 1e-15)))
}

/// From the inner edge to the outer.
fn across(mut leaf: impl Leaf<f64, f64>, order: f64) -> Transfer<f64, f64> {
    let [inner, outer] = leaf.cross(Orders { at: 0, order, is_active: 1.0 }).unwrap().edges;
    inner.reversed().merge(&outer)
}

fn series(equation: &Equation, span: [f64; 2], order: f64) -> Transfer<f64, f64> {
    across(
        SeriesPanel::new(0.0, equation, &equation.medium.pieces[0], span, BUDGET, &mut Vec::new()),
        order,
    )
}

/// The matrix without its scales.
fn plain(matrix: Transfer<f64, f64>) -> Matrix2<f64> {
    let scaling = |balance: f64| Matrix2::new(balance.exp2(), 0.0, 0.0, (-balance).exp2());
    scaling(matrix.balance_out)
        * Matrix2::from(matrix.columns)
        * scaling(-matrix.balance_in)
        * matrix.exponent.exp2()
}

fn assert_close(found: Matrix2<f64>, wanted: Matrix2<f64>, bound: f64) {
    assert!((found - wanted).norm() < bound * wanted.norm(), "{found} is not {wanted}");
}

#[test]
fn a_merge_is_the_solve_of_the_union_and_is_associative() {
    with_equation(6.0, |equation| {
        for order in [0.0, 7.0, 15.0] {
            let [a, b, c] =
                [[1.0, 1.1], [1.1, 1.35], [1.35, 1.5]].map(|span| series(equation, span, order));
            assert_close(
                plain(a.merge(&b).merge(&c)),
                plain(series(equation, [1.0, 1.5], order)),
                4e-15,
            );
            assert_close(plain(a.merge(&b.merge(&c))), plain(a.merge(&b).merge(&c)), 1e-15);
        }
    });
}

#[test]
fn a_phase_leaf_is_the_merge_of_many_panels() {
    with_equation(300.0, |equation| {
        let nodes = Nodes::new(equation, &equation.medium.pieces[0], [1.0, 1.5], MAX_NODES);
        // One mode that oscillates, and one behind its barrier.
        for order in [40.0, 1100.0] {
            let edge = |i: u8| 1.0 + f64::from(i) / 256.0;
            let panels = (0..128).map(|i| series(equation, [edge(i), edge(i + 1)], order));
            let merged = panels.reduce(|inner, outer| inner.merge(&outer)).unwrap();
            let whole = across(PhaseLeaf::new(0.0, &nodes, BUDGET), order);
            assert_close(
                plain(whole) / whole.exponent.exp2(),
                plain(merged) / whole.exponent.exp2(),
                2e-13,
            );
        }
    });
}

#[test]
fn a_bessel_panel_is_the_dense_solve_of_the_integral_equation() {
    const N: usize = MAX_NODES;
    let (k, order, rule) = (6.0, 5, Rule::with(N));
    let radii: Vec<f64> = rule.fractions().iter().map(|fraction| 1.0 + 0.5 * fraction).collect();
    let found = with_equation(k, |equation| {
        let (basis, mut table) = (equation.exterior(), Table::new(equation.level));
        let arguments: Vec<_> = radii.iter().map(|&r| basis.node(r, 0.0)).collect();
        table.compute(&Native, order..order + 2, &arguments).unwrap();
        let waves: Vec<_> =
            (0..N).map(|i| BesselRow::new(table.row(i), &basis, &arguments[i], 0.0)).collect();
        let nodes = Nodes::new(equation, &equation.medium.pieces[0], [1.0, 1.5], N);
        plain(across(
            BesselPanel::new(0.0, &nodes, &basis, &waves, f64::EPSILON, BUDGET),
            order.into(),
        ))
    });

    // The integral from the inner edge to each node, of the interpolant that is 1 at one node.
    let mut integral = DMatrix::zeros(N, N);
    for (i, node, sign) in (0..N / 2).flat_map(|i| [(i, N / 2 + i, 1.0), (i, N / 2 - 1 - i, -1.0)])
    {
        let (mut input, mut output) = (Halves::<f64, 1>::filled(0.0), Halves::filled(0.0));
        (input.even[i], input.odd[i]) = ([1.0], [sign]);
        rule.integral.apply(&input, &mut output);
        let [[even], [odd]] = rule.integral_to_end.apply(&input);
        for j in 0..N / 2 {
            integral[(N / 2 + j, node)] = output.odd[j][0] + output.even[j][0] - (odd - even);
            integral[(N / 2 - 1 - j, node)] = output.odd[j][0] - output.even[j][0] - (odd - even);
        }
    }
    let h = |r: f64| bessel(&Native, order.into(), (k * r).into()).unwrap().h.to_complex();
    let waves = DMatrix::from_fn(N, 2, |i, column| [h(radii[i]).re, h(radii[i]).im][column]);
    let source = |j: usize| 0.25 * FRAC_PI_2 * k * k * contrast(radii[j]) * radii[j];
    let green = |i: usize, j: usize| waves[(i, 0)] * waves[(j, 1)] - waves[(i, 1)] * waves[(j, 0)];
    let system = DMatrix::from_fn(N, N, |i, j| {
        f64::from(i == j) - integral[(i, j)] * green(i, j) * source(j)
    });
    let fields = system.lu().solve(&waves).unwrap();
    let wanted = Matrix2::from_fn(|row, column| {
        let term =
            |j: usize| rule.weights()[j] * source(j) * waves[(j, 1 - row)] * fields[(j, column)];
        f64::from(row == column) + [1.0, -1.0][row] * (0..N).map(term).sum::<f64>()
    });
    assert_close(found, wanted, 1e-14);
}
