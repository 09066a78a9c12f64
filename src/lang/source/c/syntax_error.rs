//! Finds the cause of a syntax error. The commonest, a missing `;`, is often reported as
//! something else, so it is tried: if the text parses further with one, that was the cause.

use super::expanded::{Expanded, Hint, Hints, Reading};
use super::token::{Token, TokenKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{earliest, excerpt, first_bad_name, first_syntax_error};
use crate::lang::source::{Parse, Syntax};
use crate::lang::{Diagnostic, Language, Span};

/// The grammars take these for names where they make no sense, as in an `else` with no `if`.
const KEYWORDS: &str = "if else while do for switch case break continue return goto";

/// How many ends of lines are tried, from just before the error.
const TRIALS: usize = 4;

pub fn diagnose(
    root: Node,
    expanded: &Expanded,
    language: Language,
    parse: Parse,
) -> Option<Diagnostic> {
    let error = earliest([first_syntax_error(root), first_bad_name(root, KEYWORDS)])?;
    let tokens = expanded.tokens;
    let is_cured = |at: &usize| {
        let hint = Hint {
            token: *at,
            reading: Reading::NewStatement,
        };
        let mended = Expanded::new(tokens, &Hints::from([hint]));
        Syntax::new(&mended.for_parser, language, parse).is_ok_and(|syntax| {
            let mended_root = syntax.root(&mended.text);
            let is_later = |error: Node| mended.place(error.span().start) > *at;
            errors(mended_root).count() < errors(root).count() && errors(mended_root).all(is_later)
        })
    };
    let place = expanded.place(error.span.start);
    let line_start = tokens
        .get(..=place)?
        .iter()
        .rposition(|token| token.starts_line);
    let cure = (line_start.unwrap_or(0).max(1)..tokens.len())
        .filter(|at| tokens[*at].starts_line && may_end_statement(&tokens[at - 1]))
        .take(TRIALS)
        .find(is_cured);
    Some(match cure {
        Some(at) => missing_semicolon(tokens[at - 1].span),
        // Every quote that reaches the parser is closed, whatever it says.
        None if tokens[place].kind == TokenKind::Text => {
            unexpected(&tokens[place].text, tokens[place].span)
        }
        None => expanded.relocate(error),
    })
}

pub fn missing_semicolon(after: Span) -> Diagnostic {
    Diagnostic::new(after.after(), "a ; is missing here", "add it")
}

pub fn unexpected(code: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("there is a syntax error at `{}`", excerpt(code)),
        "look for a slip here or just before; the compiler will say more",
    )
}

fn errors(root: Node) -> impl Iterator<Item = Node> {
    root.descendants().filter(|node| node.is_error())
}

fn may_end_statement(token: &Token) -> bool {
    token.kind != TokenKind::Symbol || matches!(&*token.text, ")" | "]" | "}" | "++" | "--")
}
