//! Syntax errors, including those that the grammar lets pass.

use super::layout::{Layout, Line, width};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{earliest, first_bad_name, first_syntax_error};
use crate::lang::{Diagnostic, Result, Span};
use std::collections::BTreeSet;

const KEYWORDS: &str = "and as assert break class continue def del elif else except finally for \
                        from global if import in is lambda not or pass raise return try while with";
const BLOCK_KEYWORDS: [&str; 11] = [
    "class", "def", "elif", "else", "except", "finally", "for", "if", "try", "while", "with",
];

pub fn first(layout: &Layout, root: Node) -> Option<Diagnostic> {
    // A fault of layout misleads the grammar, even about the lines before it.
    let of_layout = check_indentation(layout)
        .err()
        .or_else(|| layout.error.clone());
    of_layout.or_else(|| {
        let of_grammar = earliest([first_bad_name(root, KEYWORDS), first_syntax_error(root)]);
        of_grammar.or_else(|| unfinished_line(layout, root))
    })
}

/// Python measures a margin in two ways, and the two must agree on which lines are deeper.
#[derive(Clone, Copy, Default, PartialEq)]
struct Indent {
    columns: usize,
    characters: usize,
}

fn check_indentation(layout: &Layout) -> Result<()> {
    let mut enclosing = Vec::new();
    let mut current = Indent::default();
    // The line before, if it ends in a colon.
    let mut header: Option<Span> = None;
    for line in &layout.lines {
        let margin = layout.margin(line.span);
        let indent = Indent {
            columns: width(margin),
            characters: margin.len(),
        };
        let is_deeper = indent.columns > current.columns;
        if is_deeper != (indent.characters > current.characters) {
            return Err(mixed_tabs(line.span));
        }
        match (header, is_deeper) {
            (Some(header), false) => return Err(empty_block(header)),
            (None, true) => return Err(unexpected_indent(line.span)),
            (Some(_), true) => enclosing.push(std::mem::replace(&mut current, indent)),
            (None, false) => {}
        }
        while indent.columns < current.columns {
            current = enclosing.pop().unwrap_or_default();
        }
        if indent.columns != current.columns {
            return Err(unmatched_indent(line.span));
        }
        if indent != current {
            return Err(mixed_tabs(line.span));
        }
        check_colon(line, layout.text)?;
        header = line
            .span
            .of(layout.text)
            .ends_with(':')
            .then_some(line.span);
    }
    match header {
        Some(header) if layout.error.is_none() => Err(empty_block(header)),
        _ => Ok(()),
    }
}

fn check_colon(line: &Line, text: &str) -> Result<()> {
    let ends_word = |character: char| !character.is_alphanumeric() && character != '_';
    let word = line
        .span
        .of(text)
        .split(ends_word)
        .next()
        .unwrap_or_default();
    if line.has_colon || !BLOCK_KEYWORDS.contains(&word) {
        return Ok(());
    }
    let message = format!("a : is missing at the end of this `{word}` line");
    Err(Diagnostic::new(line.span, message, "add it"))
}

/// The grammar carries on to the next line when a statement is cut short, as `x =` is.
fn unfinished_line(layout: &Layout, root: Node) -> Option<Diagnostic> {
    let starts_line = |node: &Node| {
        let endings = ["_statement", "_definition", "_clause", "decorator"];
        endings.iter().any(|ending| node.kind().ends_with(ending))
    };
    let statements = root.descendants().filter(starts_line);
    let starts: BTreeSet<u32> = statements.map(|node| node.span().start).collect();
    let mut pairs = layout.lines.windows(2);
    let pair = pairs.find(|pair| !starts.contains(&pair[1].span.start))?;
    Some(Diagnostic::new(
        pair[0].span,
        "this line ends in the middle of a statement",
        "finish it, or put brackets round what goes on to the next line",
    ))
}

fn mixed_tabs(line: Span) -> Diagnostic {
    let message = "the indentation of this line mixes tabs and spaces unlike the lines before it";
    Diagnostic::new(line, message, "indent with spaces only")
}

fn empty_block(header: Span) -> Diagnostic {
    let message = "an indented block must follow this line";
    Diagnostic::new(header, message, "indent its body, or write `pass` there")
}

fn unexpected_indent(line: Span) -> Diagnostic {
    let message = "this line is indented, but no block starts here";
    Diagnostic::new(line, message, "line it up with the line before")
}

fn unmatched_indent(line: Span) -> Diagnostic {
    let message = "the indentation of this line matches no block round it";
    Diagnostic::new(
        line,
        message,
        "line it up with the block that it belongs to",
    )
}
