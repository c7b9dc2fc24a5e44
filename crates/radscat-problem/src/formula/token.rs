//! Splits a formula into tokens.

use std::ops::Range;

use radscat_modes::Complex64;

use super::operation::Binary;
use crate::error::{Fault, quoted};
use crate::text::plain;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Complex64),
    Name(String),
    Operator(Binary),
    Open,
    Close,
    Comma,
    End,
}

pub(super) type Spanned = (Token, Range<usize>);

/// The tokens of `text`, the last of which is `End`.
pub(super) fn tokens(text: &str) -> Result<Vec<Spanned>, Fault> {
    let (mut offsets, chars): (Vec<usize>, Vec<char>) =
        text.char_indices().map(|(at, c)| (at, plain(c))).unzip();
    offsets.push(text.len());
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(&c) = chars.get(at) {
        let span = |length: usize| offsets[at]..offsets[at + length];
        at += match c {
            ' ' => 1,
            '²' | '³' => {
                let power = if c == '²' { 2.0 } else { 3.0 };
                tokens.push((Token::Operator(Binary::Power), span(1)));
                tokens.push((Token::Number(power.into()), span(1)));
                1
            }
            _ => {
                let (token, length) = next(&chars[at..]);
                tokens.push((token.map_err(|why| Fault::new(span(length), why))?, span(length)));
                length
            }
        };
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}

fn next(rest: &[char]) -> (Result<Token, String>, usize) {
    let operator = |operation, length| (Ok(Token::Operator(operation)), length);
    match rest {
        ['0'..='9', ..] | ['.', '0'..='9', ..] => number(rest),
        [c, ..] if c.is_alphabetic() || *c == '_' => word(rest),
        ['*', '*', ..] => operator(Binary::Power, 2),
        ['<', '=', ..] => operator(Binary::AtMost, 2),
        ['>', '=', ..] => operator(Binary::AtLeast, 2),
        ['=', '=', ..] => operator(Binary::Equal, 2),
        ['!', '=', ..] => operator(Binary::Unequal, 2),
        ['&', '&', ..] => operator(Binary::And, 2),
        ['|', '|', ..] => operator(Binary::Or, 2),
        ['+', ..] => operator(Binary::Add, 1),
        ['-', ..] => operator(Binary::Subtract, 1),
        ['*', ..] => operator(Binary::Multiply, 1),
        ['/', ..] => operator(Binary::Divide, 1),
        ['^', ..] => operator(Binary::Power, 1),
        ['<', ..] => operator(Binary::Less, 1),
        ['>', ..] => operator(Binary::Greater, 1),
        ['≤', ..] => operator(Binary::AtMost, 1),
        ['≥', ..] => operator(Binary::AtLeast, 1),
        ['(', ..] => (Ok(Token::Open), 1),
        [')', ..] => (Ok(Token::Close), 1),
        [',', ..] => (Ok(Token::Comma), 1),
        _ => (Err(stray(rest[0])), 1),
    }
}

fn stray(c: char) -> String {
    let advice = match c {
        '[' | ']' | '{' | '}' => "group with round brackets",
        '|' => "write abs(x) for |x|",
        '=' => "give the right-hand side alone, or compare with ==",
        ';' => "separate arguments with commas, and use a decimal point",
        '.' => "write functions and operators without a prefix, as in exp(-r^2)",
        '%' => "start a comment with #, or write mod(a, b) for a remainder",
        '°' => "leave it out: keys take degrees, and functions radians",
        '√' => "write sqrt(x)",
        _ => "a formula has numbers, names, functions, brackets and + - * / ^",
    };
    format!("unexpected {} in a formula; {advice}", quoted(&c.to_string()))
}

/// Whether a formula would read `text` as one name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(continues_name)
}

fn continues_name(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && !matches!(c, '²' | '³')
}

fn word(rest: &[char]) -> (Result<Token, String>, usize) {
    let length = rest.iter().take_while(|&&c| continues_name(c)).count();
    let name: String = rest[..length].iter().collect();
    let token = match name.as_str() {
        "and" => Token::Operator(Binary::And),
        "or" => Token::Operator(Binary::Or),
        _ => Token::Name(name),
    };
    (Ok(token), length)
}

fn number(rest: &[char]) -> (Result<Token, String>, usize) {
    let run = |from: usize, more: &[char]| {
        from + rest[from..].iter().take_while(|c| c.is_ascii_digit() || more.contains(c)).count()
    };
    let mut length = run(0, &['.', '_']);
    length = match rest[length..] {
        ['e' | 'E' | 'd' | 'D', '0'..='9', ..] => run(length + 1, &['.']),
        ['e' | 'E' | 'd' | 'D', '+' | '-', '0'..='9', ..] => run(length + 2, &['.']),
        _ => length,
    };
    let written: String = rest[..length].iter().collect();
    let imaginary = matches!(rest.get(length), Some('i' | 'j' | 'I' | 'J'))
        && !rest.get(length + 1).is_some_and(|&c| continues_name(c));
    let token = match written.replace('_', "").replace(['d', 'D'], "e").parse::<f64>() {
        Ok(value) if value.is_infinite() => {
            Err(format!("{} is past the largest number, 1.8e308", quoted(&written)))
        }
        Ok(value) if imaginary => Ok(Token::Number(Complex64::new(0.0, value))),
        Ok(value) => Ok(Token::Number(value.into())),
        Err(_) => Err(format!("{} is not a number; write it like 1234.5e-6", quoted(&written))),
    };
    (token, length + usize::from(imaginary))
}
