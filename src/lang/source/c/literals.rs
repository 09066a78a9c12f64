//! The values and types of literals.

use super::token::Token;
use crate::lang::source::ast::IntType;
use crate::lang::source::translation::{excerpt, not_read, unescape};
use crate::lang::{Diagnostic, Language, Result};

const TIME_UNITS: &[&str] = &["ns", "us", "ms", "min", "s", "h"];

pub enum Number {
    Int { value: i128, ty: IntType },
    Float(f64),
}

/// A length of time, such as `10ms`, is its bare number, since sleeping does nothing.
pub fn number(token: &Token) -> Result<Number> {
    let spelling = token.text.replace('\'', "").to_ascii_lowercase();
    let without_unit = TIME_UNITS.iter().find_map(|it| spelling.strip_suffix(it));
    let spelling = without_unit.unwrap_or(&spelling);
    integer(spelling)
        .or_else(|| float(spelling))
        .ok_or_else(|| {
            let what = format!("the number `{}`", excerpt(&token.text));
            not_read(token.span, &what, "write a plain number of at most 64 bits")
        })
}

/// Its type is the first that holds it, of those that C17 6.4.4.1 lists for its form.
fn integer(spelling: &str) -> Option<Number> {
    let bare = spelling.trim_end_matches(['u', 'l', 'z']);
    let suffix = &spelling[bare.len()..];
    let (radix, digits) = match bare.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ if bare.starts_with('0') => (8, bare),
        _ => (10, bare),
    };
    let value = i128::from(u64::from_str_radix(digits, radix).ok()?);
    let is_unsigned = suffix.contains('u');
    let is_long = suffix.contains(['l', 'z']);
    let fits = |ty: &IntType| value < 1 << (ty.bits - u8::from(ty.is_signed));
    let is_allowed = |ty: &IntType| {
        let has_sign = ty.is_signed != is_unsigned || (radix != 10 && !ty.is_signed);
        has_sign && (ty.bits == 64 || !is_long)
    };
    let candidates = [IntType::INT, IntType::unsigned(32), IntType::LONG];
    let ty = candidates.into_iter().filter(is_allowed).find(fits);
    Some(Number::Int {
        value,
        ty: ty.unwrap_or(IntType::SIZE),
    })
}

fn float(spelling: &str) -> Option<Number> {
    let bare = spelling.trim_end_matches(['f', 'l']);
    let value = bare.parse().ok().filter(|_| bare.contains(['.', 'e']));
    value.map(Number::Float)
}

pub fn character(token: &Token) -> Result<i128> {
    let letters: Vec<char> = quoted(token, '\'')?.chars().collect();
    let is_wide = !token.text.starts_with('\'');
    match letters[..] {
        [letter] if is_wide => Ok(u32::from(letter).into()),
        [letter] if token.text.is_ascii() && letter <= '\u{ff}' => Ok((letter as i8).into()),
        _ => Err(not_read(
            token.span,
            "a character literal that is not one byte",
            "put text in double quotes",
        )),
    }
}

/// What adjacent strings come to. The format macros of <inttypes.h> may stand among them.
pub fn text(tokens: &[Token]) -> Result<String> {
    tokens.iter().map(piece_of_text).collect()
}

fn piece_of_text(token: &Token) -> Result<String> {
    if token.is_word() {
        return format_macro(&token.text).ok_or_else(|| {
            let message = format!("`{}` stands next to a string, but is no macro", token.text);
            Diagnostic::new(token.span, message, "add a comma, or define it")
        });
    }
    let prefix = token.text.split('"').next().unwrap_or_default();
    if prefix.ends_with('R')
        && let Some(open) = token.text.find('(')
        && let Some(close) = token.text.rfind(')')
    {
        return Ok(token.text.get(open + 1..close).unwrap_or_default().into());
    }
    quoted(token, '"')
}

fn format_macro(name: &str) -> Option<String> {
    let (conversion, width) = name.strip_prefix("PRI")?.split_at_checked(1)?;
    let is_long = ["64", "PTR", "MAX"].iter().any(|it| width.ends_with(it));
    Some(format!("{}{conversion}", if is_long { "l" } else { "" }))
}

fn quoted(token: &Token, quote: char) -> Result<String> {
    let after_quote = token.text.split_once(quote).map(|(_, rest)| rest);
    let inside = after_quote.and_then(|rest| rest.strip_suffix(quote));
    let text = inside.and_then(|inside| unescape(inside, Language::C));
    text.ok_or_else(|| not_read(token.span, "an escape in this literal", "remove the escape"))
}
