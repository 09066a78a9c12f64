//! The escapes of string and character literals.

use crate::lang::Language;

/// What stands between the quotes, with its escapes worked out: `\xff` is U+00FF. `None` if an
/// escape is not the language's, or is no character.
pub fn unescape(literal: &str, language: Language) -> Option<String> {
    let mut text = String::new();
    let mut rest = literal;
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = escape;
        // A backslash at the end of a line joins it to the next.
        match rest.strip_prefix('\n').or(rest.strip_prefix("\r\n")) {
            Some(next_line) => rest = next_line,
            None => text.push(take_escape(&mut rest, language)?),
        }
    }
    text.push_str(rest);
    Some(text)
}

/// Takes what follows a backslash off the front of `rest`.
fn take_escape(rest: &mut &str, language: Language) -> Option<char> {
    use Language::{C, Cpp, Java, Python};
    let letter = rest.chars().next()?;
    if letter.is_digit(8) {
        let is_short = language == Java && letter > '3';
        return take_code(rest, 8, if is_short { 2 } else { 3 });
    }
    let from_letter = *rest;
    *rest = &rest[letter.len_utf8()..];
    match (letter, language) {
        ('\\' | '\'' | '"', _) => Some(letter),
        ('n', _) => Some('\n'),
        ('t', _) => Some('\t'),
        ('r', _) => Some('\r'),
        ('b', _) => Some('\x08'),
        ('f', _) => Some('\x0c'),
        ('u', _) => take_code(rest, 16, 4),
        ('s', Java) => Some(' '),
        (_, Java) | ('N', Python) => None,
        ('a', _) => Some('\x07'),
        ('v', _) => Some('\x0b'),
        ('U', _) => take_code(rest, 16, 8),
        ('x', Python) => take_code(rest, 16, 2),
        ('x', C | Cpp) => take_code(rest, 16, usize::MAX),
        ('e', C | Cpp) => Some('\x1b'),
        (_, C | Cpp) => Some(letter),
        (_, Python) => {
            *rest = from_letter;
            Some('\\')
        }
    }
}

fn take_code(rest: &mut &str, radix: u32, most_digits: usize) -> Option<char> {
    let candidates = rest.chars().take(most_digits);
    let length = candidates.take_while(|c| c.is_digit(radix)).count();
    let (digits, after) = rest.split_at(length);
    *rest = after;
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
