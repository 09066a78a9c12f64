//! Translates Python 3, and Python 2 where it differs only in spelling or in division.

mod bindings;
mod control;
mod definitions;
mod expressions;
mod imports;
mod layout;
mod literals;
mod operators;
mod private_names;
mod statements;
mod syntax_error;

use super::ast::{Assumed, Unit};
use super::syntax::Node;
use super::translation::{Comments, check_depth};
use super::{Parse, Syntax};
use crate::lang::{Language, Result, Span};
use layout::Layout;
use std::collections::BTreeSet;

struct Translator<'a> {
    layout: &'a Layout<'a>,
    comments: Comments,
    /// The innermost class round the code.
    class: Option<&'a str>,
    /// The private names that several classes use.
    clashing: BTreeSet<&'a str>,
    /// The file is Python 2, whose `/` rounds whole numbers down.
    has_old_division: bool,
    assumptions: Vec<Assumed>,
}

pub fn translate(text: &str, parse: Parse) -> Result<Unit> {
    let layout = Layout::new(text);
    let syntax = Syntax::new(&for_grammar(&layout), Language::Python, parse)?;
    let root = syntax.root(text);
    let syntax_error = syntax_error::first(&layout, root);
    check_depth(root).map_err(|too_deep| layout.error.clone().unwrap_or(too_deep))?;
    let mut translator = Translator {
        layout: &layout,
        comments: Comments::new(layout.comments.iter().copied()),
        class: None,
        clashing: private_names::clashing(root),
        has_old_division: has_old_division(root),
        assumptions: Vec::new(),
    };
    Ok(Unit {
        body: translator.statements(root, Span::new(0, text.len())),
        assumptions: translator.assumptions,
        syntax_error,
        ..Unit::default()
    })
}

/// Steers the grammar round two faults. Operators and names are read from the real text.
///
/// It binds `^` tighter than `&`, and Python does the reverse, so it is shown each as the other.
/// And it takes `type(self).count = 0` for the definition of a type.
fn for_grammar(layout: &Layout) -> String {
    let swap = |character| match character {
        '&' => '^',
        '^' => '&',
        other => other,
    };
    let text = layout.bare_text().replace("type(", "kind(");
    text.chars().map(swap).collect()
}

fn has_old_division(root: Node) -> bool {
    let is_python_2 = root
        .descendants()
        .any(|node| node.kind() == "print_statement");
    let futures = root
        .parts()
        .filter(|node| node.kind() == "future_import_statement");
    let mut features = futures.flat_map(|import| import.fields("name"));
    is_python_2 && !features.any(|feature| feature.text() == "division")
}
