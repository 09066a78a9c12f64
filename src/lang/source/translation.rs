//! What the translators share: the guard on depth, syntax errors, refusals, comments and escapes.

mod build;
mod comments;
mod depth;
mod escapes;
mod names;
mod syntax_error;

pub use build::{empty_function, positional, untyped_variable};
pub use comments::Comments;
pub use depth::check_depth;
pub use escapes::unescape;
pub use names::first_bad_name;
pub use syntax_error::{BRACKETS, closes_nothing, first_syntax_error, never_closed, open_quote};

use super::ast::{Expr, ExprKind, Stmt, StmtKind};
use super::syntax::Node;
use crate::lang::{Diagnostic, Result, Span};

/// `what` names the construct, as in "a `synchronized` block". `hint` says what to write instead.
pub fn not_read(span: Span, what: &str, hint: &str) -> Diagnostic {
    Diagnostic::new(span, format!("Lockstep does not read {what}"), hint)
}

pub fn refused_expr(diagnostic: Diagnostic) -> Expr {
    Expr {
        span: diagnostic.span,
        kind: ExprKind::Refused(Box::new(diagnostic)),
    }
}

pub fn refused_stmt(diagnostic: Diagnostic) -> Stmt {
    Stmt {
        span: diagnostic.span,
        kind: StmtKind::Refused(Box::new(diagnostic)),
    }
}

/// For a node that no rule translates.
pub fn unknown(node: Node) -> Diagnostic {
    first_syntax_error(node).unwrap_or_else(|| {
        let what = format!("`{}` here", excerpt(node.text()));
        not_read(node.span(), &what, "write it in a plainer way")
    })
}

/// A field that only a syntax error can leave out.
pub fn required<'a>(node: Node<'a>, field: &str) -> Result<Node<'a>> {
    node.field(field).ok_or_else(|| unknown(node))
}

/// As [`required`], for a part that the grammar gives no name.
pub fn first_part(node: Node) -> Result<Node> {
    node.parts().next().ok_or_else(|| unknown(node))
}

pub fn expr_or_refusal(span: Span, kind: Result<ExprKind>) -> Expr {
    let kind = kind.unwrap_or_else(|refusal| ExprKind::Refused(Box::new(refusal)));
    Expr { kind, span }
}

pub fn earliest(errors: impl IntoIterator<Item = Option<Diagnostic>>) -> Option<Diagnostic> {
    let found = errors.into_iter().flatten();
    found.min_by_key(|error| error.span.start)
}

/// The start of a piece of code, short enough for a message.
pub fn excerpt(code: &str) -> String {
    const LETTERS: usize = 40;
    let line = code.trim_start().lines().next().unwrap_or_default();
    match line.char_indices().nth(LETTERS) {
        Some((cut, _)) => format!("{}...", &line[..cut]),
        None => line.trim_end().into(),
    }
}
