//! Bounds the depth of a tree before anything recurses over it, since the wasm stack is small.
//!
//! Along any path from the root there are at most [`limits::NESTING`] levels, which nest on the
//! page, and [`limits::CHAIN`] links, which nest only in the tree. So a translator may recurse
//! freely, if what it builds is no deeper than what it reads.

use crate::lang::source::syntax::Node;
use crate::lang::{Diagnostic, Result};
use crate::limits;

/// Parts of a construct, which add nothing to its depth.
const WRAPPERS: &[&str] = &[
    "argument_list",
    "block",
    "case_clause",
    "class_body",
    "compound_statement",
    "elif_clause",
    "else_clause",
    "field_declaration_list",
    "switch_block",
    "with_clause",
];

/// These stand side by side in the grammar, but what follows each is translated inside it.
const FLAT_LINKS: &[&str] = &[
    "[",
    "dimensions_expr",
    "elif_clause",
    "if_clause",
    "with_item",
];

#[derive(Clone, Copy, Default)]
struct Depth {
    levels: usize,
    links: usize,
}

/// A node whose children are being visited.
struct Open<'a, Children> {
    node: Node<'a>,
    children: Children,
    depth: Depth,
}

/// Refuses the whole file if it is nested too deeply. Call it before translating.
pub fn check_depth(root: Node) -> Result<()> {
    let mut path = vec![Open {
        node: root,
        children: root.children(),
        depth: Depth::default(),
    }];
    while let Some(parent) = path.last_mut() {
        let Some(node) = parent.children.next() else {
            let is_header = parent.node.kind() == "with_clause";
            let depth = parent.depth;
            path.pop();
            // The body of a `with` is inside all of its items.
            if is_header && let Some(statement) = path.last_mut() {
                statement.depth = depth;
            }
            continue;
        };
        let is_comparison = node.field_name() == Some("operators");
        if (is_comparison || FLAT_LINKS.contains(&node.kind())) && parent.node.kind() != "ERROR" {
            parent.depth.links += 1;
        }
        let depth = parent.depth.enter(parent.node, node);
        depth.check(node)?;
        path.push(Open {
            node,
            children: node.children(),
            depth,
        });
    }
    Ok(())
}

impl Depth {
    fn enter(mut self, parent: Node, node: Node) -> Depth {
        let is_leaf = node.children().next().is_none();
        let is_wrapper = WRAPPERS.contains(&node.kind()) && node.kind() != parent.kind();
        if is_leaf || is_wrapper {
            return self;
        }
        if is_link(parent, node) {
            self.links += 1;
        } else {
            self.levels += 1;
        }
        self
    }

    fn check(self, node: Node) -> Result<()> {
        if self.levels > limits::NESTING {
            let limit = limits::NESTING;
            let message = format!("the nesting here is deeper than the limit of {limit}");
            return Err(Diagnostic::new(node.span(), message, "flatten the code"));
        }
        if self.links > limits::CHAIN {
            let limit = limits::CHAIN;
            let message = format!("this chain is longer than the limit of {limit} links");
            let hint = "split it into several statements";
            return Err(Diagnostic::new(node.span(), message, hint));
        }
        Ok(())
    }
}

/// The `a + b` of `a + b + c`, the `a.b` of `a.b.c`, or the `if` of `else if`.
fn is_link(parent: Node, node: Node) -> bool {
    let starts_parent = node.span().start == parent.span().start;
    let is_left_operand = starts_parent && !WRAPPERS.contains(&parent.kind());
    let follows_else = node.field_name() == Some("alternative") || parent.kind() == "else_clause";
    is_left_operand || follows_else
}
