//! The words and signs of a phrase. An edit needs no grammar, since the reader judges each result.

use crate::lang::Span;
use crate::lang::sites::{Phrase, Purpose};

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
    pub class: Class,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Name,
    Number,
    Truth,
    Assign,
    Compare(Comparison),
    /// `&&` or `||`.
    Join,
    Not,
    /// `+` or `-`.
    Sum,
    /// `*`, `/` or `%`.
    Product,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

const LONG_SIGNS: [&str; 17] = [
    "==", "!=", "<>", "/=", "<=", ">=", "&&", "||", ":=", "<-", "->", "++", "--", "+=", "-=", "::",
    "<<",
];

/// Words and signs of which each is the first thing to try in place of the other.
const OPPOSITES: [[&str; 2]; 11] = [
    ["true", "false"],
    ["True", "False"],
    ["TRUE", "FALSE"],
    ["&&", "||"],
    ["and", "or"],
    ["AND", "OR"],
    ["∧", "∨"],
    ["+", "-"],
    ["++", "--"],
    ["+=", "-="],
    ["max", "min"],
];

pub fn opposite(text: &str) -> Option<&'static str> {
    let pair = OPPOSITES.iter().find(|pair| pair.contains(&text))?;
    pair.iter().copied().find(|other| *other != text)
}

pub fn tokens(source: &str, phrase: Phrase) -> Vec<Token<'_>> {
    let is_letter = |sign: char| sign.is_alphanumeric() || sign == '_';
    let word_length = |text: &str| text.find(|sign| !is_letter(sign)).unwrap_or(text.len());
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = phrase.span.of(source).trim_start();
    while let Some(first) = rest.chars().next() {
        let follows_operand = tokens.last().is_some_and(Token::ends_operand);
        let length = if is_letter(first) {
            word_length(rest)
        } else if is_negative_numeral(rest) && !follows_operand {
            1 + word_length(&rest[1..])
        } else {
            let long = LONG_SIGNS.iter().find(|sign| rest.starts_with(**sign));
            long.map_or(first.len_utf8(), |sign| sign.len())
        };
        let start = phrase.span.end as usize - rest.len();
        let text = &rest[..length];
        tokens.push(Token {
            text,
            span: Span::new(start, start + length),
            class: class(text, phrase.purpose),
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

impl Token<'_> {
    fn ends_operand(&self) -> bool {
        matches!(self.class, Class::Name | Class::Number | Class::Truth)
            || [")", "]"].contains(&self.text)
    }
}

fn is_negative_numeral(text: &str) -> bool {
    text.strip_prefix('-')
        .is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
}

fn class(text: &str, purpose: Purpose) -> Class {
    match &text.to_ascii_lowercase()[..] {
        "true" | "false" => Class::Truth,
        "=" if purpose == Purpose::Test => Class::Compare(Comparison::Equal),
        "=" | ":=" | "<-" | "←" => Class::Assign,
        "==" => Class::Compare(Comparison::Equal),
        "!=" | "<>" | "/=" | "≠" => Class::Compare(Comparison::Unequal),
        "<" => Class::Compare(Comparison::Less),
        "<=" | "≤" => Class::Compare(Comparison::AtMost),
        ">" => Class::Compare(Comparison::Greater),
        ">=" | "≥" => Class::Compare(Comparison::AtLeast),
        "&&" | "||" | "and" | "or" | "∧" | "∨" => Class::Join,
        "!" | "not" | "¬" => Class::Not,
        "+" | "-" => Class::Sum,
        "*" | "/" | "%" | "mod" => Class::Product,
        _ if is_negative_numeral(text) => Class::Number,
        _ if text.starts_with(|first: char| first.is_ascii_digit()) => Class::Number,
        _ if text.starts_with(|first: char| first.is_alphabetic() || first == '_') => Class::Name,
        _ => Class::Other,
    }
}

/// The text of the token at `at`, or nothing beyond either end.
pub fn text_at<'a>(tokens: &[Token<'a>], at: usize) -> &'a str {
    tokens.get(at).map_or("", |token| token.text)
}

pub fn class_at(tokens: &[Token], at: usize) -> Class {
    tokens.get(at).map_or(Class::Other, |token| token.class)
}

/// Whether the token is a number, or a name that is no function, array, object or field.
pub fn is_atom(tokens: &[Token], at: usize) -> bool {
    let leads_on = ["(", "[", ".", "->", "::"].contains(&text_at(tokens, at + 1));
    let is_part = [".", "->", "::", "&"].contains(&text_at(tokens, at.wrapping_sub(1)));
    matches!(class_at(tokens, at), Class::Name | Class::Number) && !leads_on && !is_part
}

/// Whether the tokens from `first` to `last` are no part of a longer sum or product.
pub fn stands_alone(tokens: &[Token], first: usize, last: usize) -> bool {
    let is_arithmetic = |at| matches!(class_at(tokens, at), Class::Sum | Class::Product);
    !is_arithmetic(first.wrapping_sub(1)) && !is_arithmetic(last + 1)
}

/// The span of a sum such as `1 - i` that starts at `at`.
pub fn short_sum(tokens: &[Token], at: usize) -> Option<Span> {
    let is_sum = is_atom(tokens, at)
        && class_at(tokens, at + 1) == Class::Sum
        && is_atom(tokens, at + 2)
        && stands_alone(tokens, at, at + 2);
    is_sum.then(|| tokens[at].span.to(tokens[at + 2].span))
}

/// The place of the bracket that closes the one at `open`.
pub fn closer(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(open) {
        match token.text {
            "(" | "[" => depth += 1,
            ")" | "]" if depth == 1 => return Some(at),
            ")" | "]" => depth -= 1,
            _ => {}
        }
    }
    None
}
