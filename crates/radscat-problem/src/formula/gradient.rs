//! Derivatives of a formula with respect to all its inputs at once, by one pass backwards.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use radscat_modes::Complex64 as C;

use super::complex::{divide, sech};
use super::eaton::eaton90_derivative;
use super::operation::{Binary, Unary};
use super::parse::Node;
use super::program::{Program, evaluate_nodes};

/// The change of a value is `direct·dz + conjugate·conj(dz)`; `abs` and its kin need both terms.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Slope {
    direct: C,
    conjugate: C,
}

impl Slope {
    pub(crate) fn along(self, change: C) -> C {
        self.direct * change + self.conjugate * change.conj()
    }

    /// Adds the slope of a chain: `outer` after `inner`.
    fn add_chain(&mut self, outer: Self, inner: Self) {
        // A branch that is not taken, or a factor of zero, may hide an infinite slope.
        if outer != Self::default() && inner != Self::default() {
            self.direct += outer.direct * inner.direct + outer.conjugate * inner.conjugate.conj();
            self.conjugate +=
                outer.direct * inner.conjugate + outer.conjugate * inner.direct.conj();
        }
    }
}

impl<T: Into<C>> From<T> for Slope {
    fn from(direct: T) -> Self {
        Self { direct: direct.into(), conjugate: C::ZERO }
    }
}

/// Differentiates one program at point after point.
pub(crate) struct Gradient<'a> {
    nodes: &'a [Node],
    /// Whether a node depends on an input whose slope is wanted.
    active: Vec<bool>,
    values: Vec<C>,
    slopes: Vec<Slope>,
}

impl<'a> Gradient<'a> {
    pub(crate) fn new(program: &'a Program, wanted: impl Fn(usize) -> bool) -> Self {
        let nodes = &program.nodes[..];
        let (values, slopes) = (vec![C::ZERO; nodes.len()], vec![Slope::default(); nodes.len()]);
        Self { nodes, active: dependence(nodes, wanted), values, slopes }
    }

    /// Whether a wanted input moves a jump along the `radial` ones, which adds a delta to the derivative.
    pub(crate) fn moves_a_jump(&self, radial: impl Fn(usize) -> bool) -> bool {
        let varies = dependence(self.nodes, radial);
        self.nodes.iter().enumerate().any(|(at, node)| {
            let jumps = match *node {
                Node::Unary(operation, _) => operation.jumps(),
                // Each side of `and` and `or` is judged by itself.
                Node::Binary(Binary::And | Binary::Or, ..) => false,
                Node::Binary(operation, ..) => operation.jumps(),
                _ => false,
            };
            jumps && varies[at] && self.active[at]
        })
    }

    /// Whether no wanted input passes through `abs` or its kin.
    pub(crate) fn is_holomorphic(&self) -> bool {
        use Unary::{Abs, Arg, Conj, Im, Re};
        let mut active = self.nodes.iter().zip(&self.active).filter(|(_, is_active)| **is_active);
        !active.any(|(node, _)| matches!(node, Node::Unary(Abs | Arg | Conj | Im | Re, _)))
    }

    /// Calls `found(input, slope)` for each occurrence of a wanted input.
    pub(crate) fn at(&mut self, inputs: &[C], mut found: impl FnMut(usize, Slope)) {
        let Self { nodes, active, values, slopes } = self;
        evaluate_nodes(nodes, |index| inputs[index], values);
        slopes.fill(Slope::default());
        slopes[nodes.len() - 1] = 1.0.into();
        for (at, node) in nodes.iter().enumerate().rev().filter(|&(at, _)| active[at]) {
            let (outer, value) = (slopes[at], values[at]);
            match *node {
                Node::Constant(_) => {}
                Node::Input(index) => found(index, outer),
                Node::Unary(operation, a) => {
                    slopes[a].add_chain(outer, unary(operation, values[a], value));
                }
                Node::Binary(operation, a, b) => {
                    let (by_a, by_b) = binary(operation, values[a], values[b], value);
                    slopes[a].add_chain(outer, by_a.into());
                    slopes[b].add_chain(outer, by_b.into());
                }
                Node::Select(condition, yes, no) => {
                    let taken = if values[condition] == C::ZERO { no } else { yes };
                    slopes[taken].add_chain(outer, 1.0.into());
                }
            }
        }
    }
}

fn dependence(nodes: &[Node], on: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut depends = Vec::with_capacity(nodes.len());
    for node in nodes {
        depends.push(match *node {
            Node::Input(index) => on(index),
            node => node.operands().any(|operand| depends[operand]),
        });
    }
    depends
}

/// The slope at `z`, where the value is `w`. Writing it in `w` keeps it on the value's branch.
fn unary(operation: Unary, z: C, w: C) -> Slope {
    let over = |divisor: C| divide(C::ONE, divisor);
    let both = |direct: C, conjugate: C| Slope { direct, conjugate };
    Slope::from(match operation {
        Unary::Negate => -C::ONE,
        Unary::Square => 2.0 * z,
        Unary::Sqrt => over(2.0 * w),
        Unary::Cbrt => over(3.0 * w * w),
        Unary::Exp => w,
        Unary::Expm1 => z.exp(),
        Unary::Log => over(z),
        Unary::Log1p => over(1.0 + z),
        Unary::Log2 => over(LN_2 * z),
        Unary::Log10 => over(LN_10 * z),
        Unary::Sin => z.cos(),
        Unary::Cos => -z.sin(),
        Unary::Tan => 1.0 + w * w,
        Unary::Asin => over(w.cos()),
        Unary::Acos => -over(w.sin()),
        Unary::Atan => over(1.0 + z * z),
        Unary::Sinh => z.cosh(),
        Unary::Cosh => z.sinh(),
        Unary::Tanh => sech(z).powu(2),
        Unary::Sech => -w * Unary::Tanh.apply(z),
        Unary::Asinh => over(w.cosh()),
        Unary::Acosh => over(w.sinh()),
        Unary::Atanh => over(1.0 - z * z),
        Unary::Erf => FRAC_2_SQRT_PI * (-z * z).exp(),
        Unary::Erfc => -FRAC_2_SQRT_PI * (-z * z).exp(),
        Unary::Eaton90 => eaton90_derivative(z.re, w.re).into(),
        Unary::Abs if z == C::ZERO => C::ZERO,
        Unary::Abs => return both(z.conj() / (2.0 * w.re), z / (2.0 * w.re)),
        Unary::Re => return both(0.5.into(), 0.5.into()),
        Unary::Im => return both(-0.5 * C::I, 0.5 * C::I),
        Unary::Conj => return both(C::ZERO, C::ONE),
        Unary::Arg => return both(-0.5 * C::I * over(z), 0.5 * C::I * over(z.conj())),
        Unary::Sign | Unary::Step | Unary::Floor | Unary::Ceil | Unary::Round => C::ZERO,
    })
}

fn binary(operation: Binary, a: C, b: C, w: C) -> (C, C) {
    match operation {
        Binary::Add => (C::ONE, C::ONE),
        Binary::Subtract => (C::ONE, -C::ONE),
        Binary::Multiply => (b, a),
        Binary::Divide => (divide(C::ONE, b), -divide(w, b)),
        Binary::Power => (
            if b == C::ZERO { b } else { b * Binary::Power.apply(a, b - 1.0) },
            if w == C::ZERO { w } else { w * Unary::Log.apply(a) },
        ),
        Binary::Min | Binary::Max if w == a => (C::ONE, C::ZERO),
        Binary::Min | Binary::Max => (C::ZERO, C::ONE),
        Binary::Mod => (C::ONE, divide(w - a, b)),
        Binary::Atan2 => (divide(b, a * a + b * b), -divide(a, a * a + b * b)),
        // A whole order cannot be varied.
        Binary::Bessel(kind) => (f64::NAN.into(), kind.derivative(a, b)),
        Binary::Hypot => (divide(a, w), divide(b, w)),
        _ => (C::ZERO, C::ZERO),
    }
}
