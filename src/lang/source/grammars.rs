//! Parses with tree-sitter's crates. The page does the same with its npm builds.

use super::{Record, Syntax};
use crate::lang::{Diagnostic, Language, Result, Span};
use tree_sitter::{Parser, Tree};

pub fn parse(language: Language, text: &str) -> Result<Syntax> {
    let grammar = match language {
        Language::C => tree_sitter_c::LANGUAGE,
        Language::Cpp => tree_sitter_cpp::LANGUAGE,
        Language::Java => tree_sitter_java::LANGUAGE,
        Language::Python => tree_sitter_python::LANGUAGE,
    };
    let mut parser = Parser::new();
    let tree = parser
        .set_language(&grammar.into())
        .ok()
        .and_then(|()| parser.parse(text, None));
    let tree = tree.ok_or_else(|| {
        Diagnostic::unplaced(
            format!("the grammar of {} could not be used", language.name()),
            "install Lockstep again",
        )
    })?;
    Ok(flatten(&tree))
}

fn flatten(tree: &Tree) -> Syntax {
    let mut syntax = Syntax::default();
    let mut cursor = tree.walk();
    // The records of the nodes that the cursor is inside.
    let mut open = Vec::new();
    loop {
        let node = cursor.node();
        open.push(syntax.records.len());
        syntax.records.push(Record {
            kind: number(&mut syntax.names, node.kind()),
            field: cursor
                .field_name()
                .map(|field| number(&mut syntax.names, field)),
            span: Span::new(node.start_byte(), node.end_byte()),
            descendants: 0,
            is_named: node.is_named(),
            is_missing: node.is_missing(),
        });
        if cursor.goto_first_child() {
            continue;
        }
        while let Some(closed) = open.pop() {
            syntax.records[closed].descendants = (syntax.records.len() - closed - 1) as u32;
            if cursor.goto_next_sibling() {
                break;
            }
            if !cursor.goto_parent() {
                return syntax;
            }
        }
    }
}

fn number(names: &mut Vec<String>, name: &str) -> u32 {
    let known = names.iter().position(|known| known == name);
    known.unwrap_or_else(|| {
        names.push(name.into());
        names.len() - 1
    }) as u32
}
