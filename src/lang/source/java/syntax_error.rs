//! Syntax errors, including those that the grammar lets pass.

use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{earliest, first_bad_name, first_syntax_error, open_quote};
use crate::lang::{Diagnostic, Span};

/// Those that start or continue a statement. To the grammar, a stray `else x = 1;` declares `x`.
const KEYWORDS: &str = "break case catch class continue do else finally for goto if new return \
                        switch throw try while";

pub fn first(root: Node) -> Option<Diagnostic> {
    // All that follows an open quote is misread, so other errors may be its doing.
    root.descendants().find_map(broken_string).or_else(|| {
        earliest([
            first_syntax_error(root),
            first_bad_name(root, KEYWORDS),
            root.descendants().find_map(assignment_as_operand),
        ])
    })
}

fn broken_string(node: Node) -> Option<Diagnostic> {
    let is_broken = node.kind() == "string_literal"
        && !node.text().starts_with("\"\"\"")
        && node.text().contains('\n');
    let start = node.span().start as usize;
    is_broken.then(|| open_quote(Span::new(start, start + 1)))
}

/// The grammar reads `a && b = c` as `a && (b = c)`.
fn assignment_as_operand(node: Node) -> Option<Diagnostic> {
    if !matches!(node.kind(), "binary_expression" | "unary_expression") {
        return None;
    }
    let assignment = node.child_of_kind("assignment_expression")?;
    Some(Diagnostic::new(
        assignment.field("operator")?.span(),
        "what is on the left of this assignment is not a variable",
        "write == to compare, or put the assignment in brackets",
    ))
}
