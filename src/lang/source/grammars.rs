//! Parses with tree-sitter's crates. The page does the same with its npm builds.

use super::{PROGRESS_REPORTS, Record, Syntax, too_hard_to_parse};
use crate::lang::{Diagnostic, Language, Result, Span};
use std::ops::ControlFlow;
use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

pub fn parse(language: Language, text: &str) -> Result<Syntax> {
    let grammar = match language {
        Language::C => tree_sitter_c::LANGUAGE,
        Language::Cpp => tree_sitter_cpp::LANGUAGE,
        Language::Java => tree_sitter_java::LANGUAGE,
        Language::Python => tree_sitter_python::LANGUAGE,
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).map_err(|_| {
        Diagnostic::unplaced(
            format!("the grammar of {} could not be used", language.name()),
            "install Lockstep again",
        )
    })?;
    let tree = parse_within_limit(&mut parser, text).ok_or_else(|| too_hard_to_parse(language))?;
    Ok(flatten(&tree))
}

/// Counts work and not time, so that a file is treated alike on every machine.
fn parse_within_limit(parser: &mut Parser, text: &str) -> Option<Tree> {
    let mut reports = 0;
    let mut count = |_: &ParseState| {
        reports += 1;
        if reports > PROGRESS_REPORTS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    // The page can parse only UTF-16, and the way round a syntax error depends on lengths in bytes.
    let units: Vec<u16> = text.encode_utf16().map(u16::to_le).collect();
    let mut text_from = |offset: usize, _| units.get(offset..).unwrap_or_default();
    let options = ParseOptions::new().progress_callback(&mut count);
    parser.parse_utf16_le_with_options(&mut text_from, None, Some(options))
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
            span: Span::new(node.start_byte() / 2, node.end_byte() / 2),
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
