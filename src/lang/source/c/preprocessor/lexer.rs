//! Joins continued lines and cuts the text into tokens.

use crate::lang::Span;
use crate::lang::source::c::token::{Token, TokenKind};

/// Longest first.
const SYMBOLS: &[&str] = &[
    "<<=", ">>=", "...", "->*", "<=>", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&",
    "||", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "##", "::", ".*",
];
const ENCODINGS: &[&str] = &["", "L", "u", "U", "u8"];

pub fn lex(text: &str) -> Vec<Token> {
    let joined = Joined::new(text);
    let mut tokens = Vec::new();
    let mut starts_line = true;
    let mut follows_space = false;
    let mut at = 0;
    while let Some(first) = joined.text[at..].chars().next() {
        if is_space(first) {
            starts_line |= first == '\n' || first == '\r';
            follows_space = true;
            at += first.len_utf8();
            continue;
        }
        let (kind, length) = first_token(&joined.text[at..], first);
        let span = Span::new(joined.offsets[at], joined.offsets[at + length - 1] + 1);
        tokens.push(Token {
            origin: Some(span),
            starts_line,
            follows_space,
            ..Token::new(kind, &joined.text[at..at + length], span)
        });
        // A comment counts as a space, so a directive may follow one.
        follows_space = kind == TokenKind::Comment;
        starts_line &= kind == TokenKind::Comment;
        at += length;
    }
    tokens
}

/// The text less each backslash that ends a line.
struct Joined {
    text: String,
    /// Where each byte is in the user's text.
    offsets: Vec<usize>,
}

impl Joined {
    fn new(source: &str) -> Joined {
        let mut text = String::new();
        let mut offsets = Vec::new();
        let mut start = 0;
        for line in source.split_inclusive('\n') {
            let kept = line.trim_end().strip_suffix('\\').unwrap_or(line);
            text.push_str(kept);
            offsets.extend(start..start + kept.len());
            start += line.len();
        }
        Joined { text, offsets }
    }
}

/// Editors and web pages leave byte-order marks and spaces of no width.
fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\x1a')
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

fn first_token(rest: &str, first: char) -> (TokenKind, usize) {
    if rest.starts_with("//") {
        return (TokenKind::Comment, line_length(rest));
    }
    if let Some(inside) = rest.strip_prefix("/*") {
        return match inside.find("*/") {
            Some(length) => (TokenKind::Comment, length + "/**/".len()),
            None => (TokenKind::Unclosed, rest.len()),
        };
    }
    let after_point = rest.strip_prefix('.').unwrap_or(rest);
    if after_point.starts_with(|letter: char| letter.is_ascii_digit()) {
        return (TokenKind::Number, number_length(rest));
    }
    let word_length = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
    let (word, after) = rest.split_at(word_length);
    let is_raw = word
        .strip_suffix('R')
        .is_some_and(|encoding| ENCODINGS.contains(&encoding));
    if is_raw && after.starts_with('"') {
        return match raw_length(after) {
            Some(length) => (TokenKind::Text, word_length + length),
            None => (TokenKind::Unclosed, rest.len()),
        };
    }
    if ENCODINGS.contains(&word) && after.starts_with(['"', '\'']) {
        return match quoted_length(after) {
            Some(length) if after.starts_with('"') => (TokenKind::Text, word_length + length),
            Some(length) => (TokenKind::Character, word_length + length),
            None => (TokenKind::Unclosed, line_length(rest)),
        };
    }
    if word_length > 0 {
        return (TokenKind::Word, word_length);
    }
    let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
    let length = symbol.map_or(first.len_utf8(), |symbol| symbol.len());
    (TokenKind::Symbol, length)
}

fn line_length(rest: &str) -> usize {
    rest.find(['\n', '\r']).unwrap_or(rest.len())
}

fn number_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let continues = |at: usize| match bytes[at] {
        b'+' | b'-' => b"eEpP".contains(&bytes[at - 1]),
        b'\'' => bytes.get(at + 1).is_some_and(u8::is_ascii_alphanumeric),
        byte => byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_',
    };
    (1..bytes.len())
        .find(|at| !continues(*at))
        .unwrap_or(bytes.len())
}

fn quoted_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// Of `"tag(...)tag"`.
fn raw_length(rest: &str) -> Option<usize> {
    let open = rest.find('(')?;
    let closer = format!("){}\"", &rest[1..open]);
    Some(open + rest[open..].find(&closer)? + closer.len())
}
