//! Small pieces of English shared by every layer.

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 turn`, `3 turns`.
pub fn count(number: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(number),
        if number == 1 { "" } else { "s" }
    )
}

/// `1 process`, `3 processes`.
pub fn process_count(number: usize) -> String {
    let noun = if number == 1 { "process" } else { "processes" };
    format!("{number} {noun}")
}

/// `a`, `a and b`, `a, b and c`.
pub fn list(items: &[String]) -> String {
    series(items, "and")
}

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives(items: &[String]) -> String {
    series(items, "or")
}

fn series(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// `P0 and P2`.
pub fn processes(numbers: impl IntoIterator<Item = usize>) -> String {
    list(
        &numbers
            .into_iter()
            .map(|p| format!("P{p}"))
            .collect::<Vec<_>>(),
    )
}

/// A user's text cut to a length that a message can quote.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_string(),
    }
}

/// Replaces the characters that a terminal or an XML reader would obey or refuse.
pub fn printable(text: &str) -> String {
    let harmful = |c: char| {
        (c.is_control() && c != '\n' && c != '\t')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars()
        .map(|c| if harmful(c) { '\u{fffd}' } else { c })
        .collect()
}

/// A character as Markdown text.
pub fn markdown_char(c: char) -> String {
    if "\\`*_[]<>|&~$".contains(c) {
        format!("\\{c}")
    } else {
        c.into()
    }
}

/// A character in LaTeX's typewriter font. One that has no glyph there appears as its code point.
pub fn latex_char(c: char) -> String {
    match c {
        '…' => "...".into(),
        '_' | '#' | '$' | '%' | '&' | '{' | '}' | '\\' | '^' | '~' | '[' | '*' => {
            format!("\\symbol{{{}}}", c as u32)
        }
        _ if c.is_ascii() => c.into(),
        _ => format!("<U+{:04X}>", c as u32),
    }
}

/// A quoted cell of CSV, on one line. A spreadsheet would run one that starts like a formula, so
/// such a text gets an apostrophe first.
pub fn spreadsheet_cell(text: &str) -> String {
    const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_formula = text.trim_start().starts_with(FORMULA_SIGNS);
    let guard = if is_formula { "'" } else { "" };
    let one_line = printable(text).replace(['\n', '\t'], " ");
    format!("\"{guard}{}\"", one_line.replace('"', "\"\""))
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let reach = (name.len() / 3).min(3);
    let close = candidates.into_iter().filter(|other| {
        *other != name && other.len() <= 64 && other.len().abs_diff(name.len()) <= reach
    });
    let scored = close.map(|other| (strsim::osa_distance(name, other), other));
    scored
        .filter(|(distance, _)| *distance <= reach)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, other)| other)
}

/// The start of a user's text, in backticks, for a message.
pub fn quote(text: &str) -> String {
    let first_line = text.trim().lines().next().unwrap_or_default();
    format!("`{}`", excerpt(first_line.trim_end()).replace('`', "'"))
}
