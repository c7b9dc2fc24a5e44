//! Parses a formula into a flat list of nodes, by precedence climbing.

use std::collections::HashMap;
use std::ops::Range;

use radscat_modes::Complex64;

use super::operation::{Binary, Function, Unary};
use super::token::{Spanned, Token, tokens};
use crate::error::{Fault, quoted};
use crate::limits::{FORMULA_BYTES, FORMULA_DEPTH};
use crate::suggest::nearest;
use crate::unit::Unit;

/// One step of a formula. Operands are the indices of earlier nodes; the last node is the result.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Constant(Complex64),
    Input(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Select(usize, usize, usize),
}

impl Node {
    pub(super) fn operands(self) -> impl Iterator<Item = usize> {
        let (operands, count) = match self {
            Self::Constant(_) | Self::Input(_) => ([0; 3], 0),
            Self::Unary(_, a) => ([a, 0, 0], 1),
            Self::Binary(_, a, b) => ([a, b, 0], 2),
            Self::Select(a, b, c) => ([a, b, c], 3),
        };
        operands.into_iter().take(count)
    }

    pub(super) fn renumbered(self, new: &[usize]) -> Self {
        match self {
            Self::Constant(_) | Self::Input(_) => self,
            Self::Unary(operation, a) => Self::Unary(operation, new[a]),
            Self::Binary(operation, a, b) => Self::Binary(operation, new[a], new[b]),
            Self::Select(a, b, c) => Self::Select(new[a], new[b], new[c]),
        }
    }
}

/// A name in a formula, and where it first occurs.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Range<usize>,
}

/// A parsed formula whose names have no meaning yet: `Input(i)` stands for `names[i]`.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(super) nodes: Vec<Node>,
    pub(crate) names: Vec<Name>,
}

impl Expression {
    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        if text.len() > FORMULA_BYTES {
            let message = format!(
                "the formula is longer than the limit of {FORMULA_BYTES} bytes; use a table"
            );
            return Err(Fault::new(0..text.len(), message));
        }
        if let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
            return Ok(Self { nodes: vec![Node::Constant(value.into())], names: Vec::new() });
        }
        let expression = Self { nodes: Vec::new(), names: Vec::new() };
        let mut parser =
            Parser { text, tokens: tokens(text)?, at: 0, expression, inputs: HashMap::new() };
        parser.operators(0, 0)?;
        match parser.peek() {
            Token::End => Ok(parser.expression),
            _ => Err(parser.unexpected_after_value()),
        }
    }
}

const COMPARISON: u8 = 3;
const SIGN: u8 = 6;

fn precedence(operation: Binary) -> u8 {
    match operation {
        Binary::Or => 1,
        Binary::And => 2,
        Binary::Add | Binary::Subtract => 4,
        Binary::Multiply | Binary::Divide => 5,
        Binary::Power => SIGN + 1,
        _ => COMPARISON,
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Spanned>,
    at: usize,
    expression: Expression,
    inputs: HashMap<String, usize>,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.at].1.clone()
    }

    fn accept(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    fn push(&mut self, node: Node) -> usize {
        self.expression.nodes.push(node);
        self.expression.nodes.len() - 1
    }

    /// A value and every following operator that binds more tightly than `floor`.
    fn operators(&mut self, floor: u8, depth: usize) -> Result<usize, Fault> {
        if depth > FORMULA_DEPTH {
            let message = format!("the formula nests deeper than the limit of {FORMULA_DEPTH}");
            return Err(Fault::new(self.span(), message));
        }
        let mut left = self.value(depth + 1)?;
        let mut compared = None;
        while let Token::Operator(operation) = *self.peek() {
            let level = precedence(operation);
            if level <= floor {
                break;
            }
            self.at += 1;
            let right = self.operators(level.min(SIGN), depth + 1)?;
            left = match compared.filter(|_| level == COMPARISON) {
                // a < b < c means a < b and b < c.
                Some(middle) => {
                    let second = self.push(Node::Binary(operation, middle, right));
                    self.push(Node::Binary(Binary::And, left, second))
                }
                None => self.push(Node::Binary(operation, left, right)),
            };
            compared = (level == COMPARISON).then_some(right);
        }
        Ok(left)
    }

    fn value(&mut self, depth: usize) -> Result<usize, Fault> {
        let (token, span) = self.tokens[self.at].clone();
        self.at += usize::from(token != Token::End);
        match token {
            Token::Number(value) => Ok(self.push(Node::Constant(value))),
            Token::Name(name) if *self.peek() == Token::Open => self.call(&name, span, depth),
            Token::Name(name) => Ok(self.input(name, span)),
            Token::Operator(Binary::Add) => self.operators(SIGN, depth),
            Token::Operator(Binary::Subtract) => {
                let operand = self.operators(SIGN, depth)?;
                Ok(self.push(Node::Unary(Unary::Negate, operand)))
            }
            Token::Open => {
                let inner = self.operators(0, depth)?;
                self.close(span).map(|()| inner)
            }
            Token::End if self.at == 0 => {
                Err(Fault::new(span, "the value is empty; give a number or a formula"))
            }
            Token::End => Err(Fault::new(span, "the formula ends where a value should follow")),
            _ => {
                let found = quoted(&self.text[span.clone()]);
                Err(Fault::new(span, format!("expected a number, a name or `(` before {found}")))
            }
        }
    }

    fn input(&mut self, text: String, span: Range<usize>) -> usize {
        let names = &mut self.expression.names;
        let index = *self.inputs.entry(text.clone()).or_insert_with(|| {
            names.push(Name { text, span });
            names.len() - 1
        });
        self.push(Node::Input(index))
    }

    fn call(&mut self, name: &str, span: Range<usize>, depth: usize) -> Result<usize, Fault> {
        let function = Function::named(name).ok_or_else(|| unknown_function(name, &span))?;
        let open = self.span();
        self.at += 1;
        let mut arguments = vec![self.operators(0, depth)?];
        while self.accept(&Token::Comma) {
            arguments.push(self.operators(0, depth)?);
        }
        self.close(open)?;
        match (function, &arguments[..]) {
            (Function::Binary(Binary::Bessel(_)), &[order, _]) if self.is_fraction(order) => {
                let message = format!("the order comes first and is whole, as in {name}(0, x)");
                Err(Fault::new(span, message))
            }
            (Function::Unary(operation), &[a]) => Ok(self.push(Node::Unary(operation, a))),
            (Function::Binary(operation), &[a, b]) => Ok(self.push(Node::Binary(operation, a, b))),
            (Function::Binary(operation @ (Binary::Min | Binary::Max)), &[a, _, ..]) => {
                Ok(arguments[1..].iter().fold(a, |a, &b| self.push(Node::Binary(operation, a, b))))
            }
            (Function::If, &[a, b, c]) => Ok(self.push(Node::Select(a, b, c))),
            _ => {
                let (usage, count) = (function.usage(name), arguments.len());
                Err(Fault::new(span, format!("{} takes {usage}, not {count}", quoted(name))))
            }
        }
    }

    fn is_fraction(&self, node: usize) -> bool {
        matches!(self.expression.nodes[node], Node::Constant(value) if value.re.fract() != 0.0)
    }

    fn close(&mut self, open: Range<usize>) -> Result<(), Fault> {
        let is_closed = self.accept(&Token::Close);
        match self.peek() {
            _ if is_closed => Ok(()),
            Token::End => Err(Fault::new(open, "this `(` is never closed; add a `)`")),
            _ => Err(self.unexpected_after_value()),
        }
    }

    fn unexpected_after_value(&self) -> Fault {
        let found = quoted(&self.text[self.span()]);
        let message = match (&self.tokens[self.at - 1].0, self.peek()) {
            (_, Token::Close) => "this `)` has no `(`".into(),
            (_, Token::Comma) => {
                "unexpected comma; write a number with a decimal point and nothing between its \
                 thousands"
                    .into()
            }
            (Token::Name(name), _) if Function::named(name).is_some() => {
                format!("put the argument in brackets: {name}(…)")
            }
            (_, Token::Name(name)) if name == "if" => "write a choice as if(r < 1, a, b)".into(),
            (_, Token::Name(name)) if Unit::named(name).is_some() => {
                format!(
                    "leave out the unit {found} and give all lengths in one, or write `*` for a product"
                )
            }
            _ => format!("expected an operator before {found}; write `*` for a product"),
        };
        Fault::new(self.span(), message)
    }
}

fn unknown_function(name: &str, span: &Range<usize>) -> Fault {
    let advice = match nearest(name, Function::names()) {
        Some(known) => format!("did you mean `{known}`?"),
        None => format!(
            "write `*` before the bracket for a product, or use one of {}",
            Function::names().collect::<Vec<_>>().join(", ")
        ),
    };
    Fault::new(span.clone(), format!("unknown function {}; {advice}", quoted(name)))
}
