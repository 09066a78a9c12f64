//! The sites of a source file. Its typed tree has the calls expanded and the expressions taken
//! apart, so they come from tree-sitter's tree, whose kinds are much the same in all four languages.

use super::{Block, Form, Purpose, Sites, Statement};
use crate::lang::source::{Node, Parse, Syntax};
use crate::lang::{Language, Lines, Program, Result, Span};
use std::collections::HashSet;

const FUNCTIONS: [&str; 4] = [
    "function_definition",
    "method_declaration",
    "constructor_declaration",
    "lambda_expression",
];
const BLOCKS: [&str; 2] = ["compound_statement", "block"];
const TRUE: [&str; 4] = ["true", "True", "TRUE", "1"];

pub fn sites(text: &str, language: Language, program: &Program, parse: Parse) -> Result<Sites> {
    let syntax = Syntax::new(text, language, parse)?;
    let root = syntax.root(text);
    let functions: Vec<Node> = root.descendants().filter(is_function).collect();
    // Nodes come outermost first, so the last that holds a span is the innermost.
    let holder = |span: Span| {
        functions
            .iter()
            .rposition(|node| node.span().contains(span))
    };
    let mut is_run = vec![false; functions.len()];
    let contenders = program.bodies.iter().filter(|body| body.sections != 0);
    let spans: HashSet<&Span> = contenders.flat_map(|body| &body.spans).collect();
    for function in spans.into_iter().filter_map(|span| holder(*span)) {
        is_run[function] = true;
    }

    let mut sites = Sites::default();
    for (routine, function) in functions.iter().enumerate() {
        match function.field("body") {
            Some(body) if body.parts().next().is_none() => {
                sites.add_end(routine, body.span(), body.text());
            }
            Some(body) if is_run[routine] => add_routine(&mut sites, routine, body),
            _ => {}
        }
    }
    // A comment may mark a section, so each of its sides is a place.
    let lines = Lines::new(text);
    for comment in root.descendants().filter(|node| node.is_comment()) {
        let span = comment.span();
        if let Some(routine) = holder(span).filter(|routine| is_run[*routine])
            && lines.text_before(span).trim().is_empty()
        {
            sites.add_landmark(routine, span, Form::Inert);
        }
    }
    for value in root.descendants().filter_map(starting_value) {
        if holder(value.span()).is_none() {
            sites.add_phrase(value.span(), Purpose::Start);
        }
    }
    Ok(sites)
}

/// A block, or a statement that stands for one.
struct Body<'a> {
    node: Node<'a>,
    owner: Option<Span>,
}

fn add_routine(sites: &mut Sites, routine: usize, node: Node) {
    let mut open = vec![Body { node, owner: None }];
    while let Some(Body { node, owner }) = open.pop() {
        let nodes = if BLOCKS.contains(&node.kind()) {
            node.parts().collect()
        } else {
            vec![node]
        };
        let mut statements = Vec::new();
        for node in nodes {
            let span = node.span();
            let form = form(node);
            add_phrases(sites, node, form);
            if matches!(form, Form::If | Form::While | Form::Compound) {
                let owner = Some(span);
                open.extend(bodies(node).into_iter().map(|node| Body { node, owner }));
            }
            // Neither `else if` nor the `;` of an empty loop is a place for other statements.
            let is_else_if = owner.is_some_and(|owner| is_else_if(node, owner));
            if node.text() != ";" && !is_else_if {
                statements.push(Statement { span, form });
            }
        }
        sites.blocks.push(Block {
            routine,
            owner,
            statements,
        });
    }
}

fn is_else_if(node: Node, owner: Span) -> bool {
    node.kind() == "elif_clause"
        || (node.kind() == "if_statement"
            && node.field_name() == Some("alternative")
            && node.span().end == owner.end)
}

fn form(node: Node) -> Form {
    let has_message = || {
        node.descendants()
            .any(|part| part.kind().contains("string"))
    };
    match node.kind() {
        "if_statement" if node.field("alternative").is_none() => Form::If,
        "while_statement" => Form::While,
        "declaration" | "local_variable_declaration" | "global_statement" => Form::Declaration,
        "expression_statement" if has_message() => Form::Inert,
        "expression_statement"
        | "return_statement"
        | "break_statement"
        | "continue_statement"
        | "goto_statement" => Form::Simple,
        _ if is_function(&node) || bodies(node).is_empty() => Form::Inert,
        _ => Form::Compound,
    }
}

fn bodies(node: Node) -> Vec<Node> {
    if BLOCKS.contains(&node.kind()) {
        return vec![node];
    }
    let mut bodies = Vec::new();
    for part in node.parts() {
        let is_body = matches!(
            part.field_name(),
            Some("body" | "consequence" | "alternative")
        );
        if matches!(part.kind(), "else_clause" | "finally_clause") {
            bodies.extend(part.parts().last());
        } else if is_body || BLOCKS.contains(&part.kind()) {
            bodies.push(part);
        }
    }
    if node.kind() == "labeled_statement" && bodies.is_empty() {
        bodies.extend(node.parts().last());
    }
    bodies
}

fn add_phrases(sites: &mut Sites, node: Node, form: Form) {
    match form {
        Form::Simple => sites.add_phrase(node.span(), Purpose::Action),
        Form::Declaration => {
            for value in node.descendants().filter_map(starting_value) {
                sites.add_phrase(value.span(), Purpose::Action);
            }
        }
        Form::Section | Form::Inert | Form::End => {}
        Form::If | Form::While | Form::Compound => {
            let test = node.field("condition").map(without_brackets);
            if let Some(test) = test.filter(|test| !TRUE.contains(&test.text())) {
                sites.add_phrase(test.span(), Purpose::Test);
            }
            for field in ["initializer", "init", "update", "right"] {
                for part in node.fields(field) {
                    sites.add_phrase(part.span(), Purpose::Action);
                }
            }
        }
    }
}

fn without_brackets(test: Node) -> Node {
    match test.kind() {
        "parenthesized_expression" | "condition_clause" => test.parts().last().unwrap_or(test),
        _ => test,
    }
}

fn starting_value(node: Node) -> Option<Node> {
    match node.kind() {
        "init_declarator" | "variable_declarator" => node.field("value"),
        "field_declaration" => node.field("default_value"),
        "assignment" => node.field("right"),
        _ => None,
    }
}

fn is_function(node: &Node) -> bool {
    FUNCTIONS.contains(&node.kind())
}
