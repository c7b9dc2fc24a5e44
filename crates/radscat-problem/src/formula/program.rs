//! A formula with its names bound and its constants folded, evaluated many points at a time.

use std::f64::consts::E;

use radscat_modes::Complex64 as C;

use super::operation::{Binary, Unary, above_cut, select};
use super::parse::{Expression, Node};

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Binding {
    Value(C),
    Input(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) nodes: Vec<Node>,
}

impl Program {
    /// `bindings[i]` is the meaning of the expression's name `i`.
    pub(crate) fn compile(expression: &Expression, bindings: &[Binding]) -> Self {
        let mut nodes = Vec::with_capacity(expression.nodes.len());
        let mut new = Vec::with_capacity(expression.nodes.len());
        for node in &expression.nodes {
            let node = match node.renumbered(&new) {
                Node::Input(name) => match bindings[name] {
                    Binding::Value(value) => Node::Constant(value),
                    Binding::Input(input) => Node::Input(input),
                },
                node => simplified(node, &nodes),
            };
            new.push(nodes.len());
            nodes.push(node);
        }
        Self { nodes: needed(&nodes) }
    }

    /// The value, if it depends on no input.
    pub(crate) fn constant(&self) -> Option<C> {
        match self.nodes[..] {
            [Node::Constant(value)] => Some(above_cut(value)),
            _ => None,
        }
    }

    /// Whether it depends on one of the `wanted` inputs.
    pub(crate) fn reads(&self, wanted: impl Fn(usize) -> bool) -> bool {
        self.nodes.iter().any(|node| matches!(*node, Node::Input(input) if wanted(input)))
    }

    /// Whether it is a constant plus constant multiples of the `allowed` inputs.
    pub(crate) fn is_affine(&self, allowed: impl Fn(usize) -> bool) -> bool {
        let is_constant = |at: usize| matches!(self.nodes[at], Node::Constant(_));
        self.nodes.iter().all(|node| match *node {
            Node::Input(input) => allowed(input),
            Node::Constant(_)
            | Node::Unary(Unary::Negate, _)
            | Node::Binary(Binary::Add | Binary::Subtract, ..) => true,
            Node::Binary(Binary::Multiply, a, b) => is_constant(a) || is_constant(b),
            Node::Binary(Binary::Divide, _, divisor) => is_constant(divisor),
            _ => false,
        })
    }

    /// Like [`Self::evaluate`], for inputs that may be complex.
    pub(crate) fn evaluate_complex(&self, input: impl Fn(usize, usize) -> C, out: &mut [C]) {
        let mut values = vec![C::ZERO; self.nodes.len()];
        for (point, out) in out.iter_mut().enumerate() {
            evaluate_nodes(&self.nodes, |index| input(index, point), &mut values);
            *out = above_cut(values[values.len() - 1]);
        }
    }

    /// Sets `out[point]` to the value where each input is `input(index, point)`.
    pub(crate) fn evaluate(&self, input: impl Fn(usize, usize) -> f64, out: &mut [C]) {
        let mut registers = Registers::new(self.nodes.len(), out.len());
        let lanes = registers.lanes;
        for (chunk, out) in out.chunks_mut(lanes).enumerate() {
            for (at, &node) in self.nodes.iter().enumerate() {
                registers
                    .run(at, node, out.len(), |index, lane| input(index, chunk * lanes + lane));
            }
            for (lane, value) in out.iter_mut().enumerate() {
                *value = above_cut(registers.get(self.nodes.len() - 1, lane));
            }
        }
    }
}

/// Sets the value of every node at one point.
pub(super) fn evaluate_nodes(nodes: &[Node], input: impl Fn(usize) -> C, values: &mut [C]) {
    for (at, node) in nodes.iter().enumerate() {
        values[at] = match *node {
            Node::Input(index) => input(index),
            node => node.value(|operand| values[operand]),
        };
    }
}

fn simplified(node: Node, nodes: &[Node]) -> Node {
    let constant = |at: usize| match nodes[at] {
        Node::Constant(value) => Some(value),
        _ => None,
    };
    match node {
        Node::Unary(operation, a) => {
            constant(a).map_or(node, |a| Node::Constant(operation.apply(a)))
        }
        Node::Binary(operation, a, b) => match (operation, constant(a), constant(b)) {
            // The rounding of e would be multiplied by the exponent.
            (Binary::Power, Some(base), _) if base == E.into() => {
                simplified(Node::Unary(Unary::Exp, b), nodes)
            }
            (_, Some(a), Some(b)) => Node::Constant(operation.apply(a, b)),
            (Binary::Power, _, Some(power)) if power == 2.0.into() => Node::Unary(Unary::Square, a),
            _ => node,
        },
        Node::Select(condition, yes, no) => match constant(condition) {
            Some(value) if value.is_nan() => Node::Constant(value),
            Some(C::ZERO) => nodes[no],
            Some(_) => nodes[yes],
            None => node,
        },
        _ => node,
    }
}

/// The nodes that the last one depends on.
fn needed(nodes: &[Node]) -> Vec<Node> {
    let mut used = vec![false; nodes.len()];
    used[nodes.len() - 1] = true;
    for (at, node) in nodes.iter().enumerate().rev() {
        if used[at] {
            node.operands().for_each(|operand| used[operand] = true);
        }
    }
    let (mut kept, mut new) = (Vec::new(), vec![0; nodes.len()]);
    for (at, node) in nodes.iter().enumerate().filter(|&(at, _)| used[at]) {
        new[at] = kept.len();
        kept.push(node.renumbered(&new));
    }
    kept
}

/// The values of every node at some points. A node stays real until one of its values is not.
struct Registers {
    lanes: usize,
    re: Vec<f64>,
    /// Empty until a node is complex.
    im: Vec<f64>,
    is_real: Vec<bool>,
}

impl Registers {
    fn new(nodes: usize, points: usize) -> Self {
        let lanes = (16_384 / nodes).min(points).clamp(1, 64);
        Self { lanes, re: vec![0.0; nodes * lanes], im: Vec::new(), is_real: vec![true; nodes] }
    }

    fn get(&self, node: usize, lane: usize) -> C {
        let at = node * self.lanes + lane;
        C::new(self.re[at], if self.is_real[node] { 0.0 } else { self.im[at] })
    }

    fn run(&mut self, at: usize, node: Node, count: usize, input: impl Fn(usize, usize) -> f64) {
        self.is_real[at] = node.operands().all(|operand| self.is_real[operand])
            && self.run_real(at, node, count, input);
        if !self.is_real[at] {
            self.run_complex(at, node, count);
        }
    }

    /// Whether real arithmetic was enough.
    fn run_real(
        &mut self,
        at: usize,
        node: Node,
        count: usize,
        input: impl Fn(usize, usize) -> f64,
    ) -> bool {
        let (earlier, out) = self.re.split_at_mut(at * self.lanes);
        let out = &mut out[..count];
        let row = |node: usize| &earlier[node * self.lanes..][..count];
        match node {
            Node::Constant(value) if value.im != 0.0 => return false,
            Node::Constant(value) => out.fill(value.re),
            Node::Input(index) => {
                out.iter_mut().enumerate().for_each(|(lane, out)| *out = input(index, lane));
            }
            Node::Unary(Unary::Negate, a) => zip(out, row(a), row(a), |a, _| -a),
            Node::Unary(Unary::Square, a) => zip(out, row(a), row(a), |a, _| a * a),
            Node::Binary(Binary::Add, a, b) => zip(out, row(a), row(b), |a, b| a + b),
            Node::Binary(Binary::Subtract, a, b) => zip(out, row(a), row(b), |a, b| a - b),
            Node::Binary(Binary::Multiply, a, b) => zip(out, row(a), row(b), |a, b| a * b),
            Node::Binary(Binary::Divide, a, b) => zip(out, row(a), row(b), |a, b| a / b),
            Node::Unary(operation, a) => {
                let function = operation.real();
                zip(out, row(a), row(a), |a, _| function(a));
                return !out.iter().any(|value| value.is_nan());
            }
            Node::Binary(operation, a, b) => {
                zip(out, row(a), row(b), operation.real());
                return !out.iter().any(|value| value.is_nan());
            }
            Node::Select(condition, yes, no) => {
                for (lane, out) in out.iter_mut().enumerate() {
                    let value = |node| C::from(row(node)[lane]);
                    *out = select(value(condition), value(yes), value(no)).re;
                }
            }
        }
        true
    }

    fn run_complex(&mut self, at: usize, node: Node, count: usize) {
        self.im.resize(self.re.len(), 0.0);
        for lane in 0..count {
            let value = node.value(|operand| self.get(operand, lane));
            self.re[at * self.lanes + lane] = value.re;
            self.im[at * self.lanes + lane] = value.im;
        }
    }
}

impl Node {
    /// The value of a node that is not an input.
    pub(super) fn value(self, operand: impl Fn(usize) -> C) -> C {
        match self {
            Self::Constant(value) => value,
            Self::Input(_) => unreachable!("inputs are set by the caller"),
            Self::Unary(operation, a) => operation.apply(operand(a)),
            Self::Binary(operation, a, b) => operation.apply(operand(a), operand(b)),
            Self::Select(a, b, c) => select(operand(a), operand(b), operand(c)),
        }
    }
}

#[inline(always)]
fn zip(out: &mut [f64], a: &[f64], b: &[f64], function: impl Fn(f64, f64) -> f64) {
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = function(a, b);
    }
}
