//! What the translators share: the guard on depth, syntax errors, refusals and escapes.

mod depth;
mod escapes;
mod syntax_error;

pub use depth::check_depth;
pub use escapes::unescape;
pub use syntax_error::first_syntax_error;

use super::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::lang::{Diagnostic, Span};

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

/// The start of a piece of code, short enough for a message.
pub fn excerpt(code: &str) -> String {
    const LETTERS: usize = 40;
    let line = code.trim_start().lines().next().unwrap_or_default();
    match line.char_indices().nth(LETTERS) {
        Some((cut, _)) => format!("{}...", &line[..cut]),
        None => line.trim_end().into(),
    }
}
