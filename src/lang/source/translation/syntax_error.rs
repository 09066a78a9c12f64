//! Says what is wrong with a text that tree-sitter could not parse. It marks only what it made up
//! or passed over, so the cause has to be found from those marks.

use super::excerpt;
use crate::lang::source::syntax::Node;
use crate::lang::{Diagnostic, Span};

pub const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

/// The first error in `node`, which may be the root or one statement. It takes time in proportion
/// to the size of `node`. Python's indentation is checked by its translator.
pub fn first_syntax_error(node: Node) -> Option<Diagnostic> {
    let error = innermost(node.descendants().find(|inner| inner.is_error())?);
    if error.is_missing() && error.kind() != "}" {
        return Some(missing(error));
    }
    let cause = stray_quote(error).or_else(|| unpaired_bracket(node));
    Some(cause.unwrap_or_else(|| unexpected(error)))
}

/// One slip can make an error of all that is round it.
fn innermost(mut error: Node) -> Node {
    while let Some(inner) = error.descendants().skip(1).find(|inner| inner.is_error()) {
        error = inner;
    }
    error
}

fn missing(token: Node) -> Diagnostic {
    let what = if token.is_named() {
        "a name or a value".to_string()
    } else {
        format!("a {}", token.kind())
    };
    Diagnostic::new(token.span(), format!("{what} is missing here"), "add it")
}

fn stray_quote(error: Node) -> Option<Diagnostic> {
    let is_quote = |token: &Node| matches!(token.kind(), "\"" | "'" | "string_start");
    let quote = error.children().find(is_quote)?;
    Some(open_quote(quote.span()))
}

pub fn open_quote(quote: Span) -> Diagnostic {
    Diagnostic::new(
        quote,
        "this quote is never closed",
        "end the text with the same quote, on the same line",
    )
}

fn unpaired_bracket(node: Node) -> Option<Diagnostic> {
    let mut open: Vec<Node> = Vec::new();
    for token in node.descendants().filter(|token| !token.is_missing()) {
        let kind = token.kind();
        if BRACKETS.iter().any(|[opener, _]| *opener == kind) {
            open.push(token);
        } else if BRACKETS.iter().any(|[_, closer]| *closer == kind) {
            match open.pop() {
                Some(opener) if BRACKETS.contains(&[opener.kind(), kind]) => {}
                Some(opener) if opener.kind() != "{" => {
                    return Some(never_closed(opener.span(), opener.kind()));
                }
                _ => return Some(closes_nothing(token.span(), kind)),
            }
        }
    }
    let opener = open.pop()?;
    Some(never_closed(opener.span(), opener.kind()))
}

pub fn never_closed(span: Span, opener: &str) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("this {opener} is never closed"),
        "add the closing bracket; it may be an inner one that lacks it",
    )
}

pub fn closes_nothing(span: Span, closer: &str) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("this {closer} closes nothing"),
        "remove it, or add the opening bracket",
    )
}

fn unexpected(error: Node) -> Diagnostic {
    if error.is_missing() {
        return missing(error);
    }
    let start = error.span().start as usize;
    let first_line = error.text().lines().next().unwrap_or_default();
    Diagnostic::new(
        Span::new(start, start + first_line.len()),
        format!("there is a syntax error at `{}`", excerpt(first_line)),
        "look for a slip here or just before; the language's own compiler will say more",
    )
}
