//! Finds what the parser took for a name though the language would not. It lets a keyword be a
//! name wherever the keyword makes no sense, and it is shown all that is outside ASCII as letters.

use crate::lang::source::syntax::Node;
use crate::lang::{Diagnostic, Span};

/// `keywords` are separated by spaces.
pub fn first_bad_name(root: Node, keywords: &str) -> Option<Diagnostic> {
    root.descendants()
        .filter(|node| matches!(node.kind(), "identifier" | "type_identifier"))
        .find_map(|name| misplaced_keyword(name, keywords).or_else(|| stray_character(name)))
}

fn misplaced_keyword(name: Node, keywords: &str) -> Option<Diagnostic> {
    let keyword = keywords.split(' ').find(|word| *word == name.text())?;
    Some(Diagnostic::new(
        name.span(),
        format!("`{keyword}` cannot stand here"),
        "it is a keyword; look for a slip here or just before",
    ))
}

fn stray_character(name: Node) -> Option<Diagnostic> {
    let is_stray = |character: char| {
        let is_accent = ('\u{300}'..='\u{36f}').contains(&character);
        !(character.is_ascii() || character.is_alphanumeric() || is_accent)
    };
    let (offset, stray) = name.text().match_indices(is_stray).next()?;
    let start = name.span().start as usize + offset;
    let code = u32::from(stray.chars().next()?);
    Some(Diagnostic::new(
        Span::new(start, start + stray.len()),
        format!("the character `{stray}` (U+{code:04X}) cannot stand in code"),
        "type it again as plain text; it may have come from a document or a web page",
    ))
}
