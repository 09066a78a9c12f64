//! Classes, interfaces and enums.

use super::Translator;
use super::types::simple_name;
use crate::lang::Result;
use crate::lang::source::ast::{Class, Enum, EnumValue, Stmt, StmtKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, not_read, refused_expr, required};

pub fn is_class(node: Node) -> bool {
    matches!(
        node.kind(),
        "class_declaration" | "interface_declaration" | "record_declaration" | "enum_declaration"
    )
}

impl<'a> Translator<'a> {
    pub(super) fn class(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let name = required(node, "name")?.text();
        let body = required(node, "body")?;
        let kind = if node.kind() == "enum_declaration" {
            StmtKind::Enum(Box::new(enumeration(name, body)?))
        } else {
            let members = self.generic(node, |this| match node.kind() {
                "record_declaration" => this.record_members(node, body),
                _ => Ok(this.members(body.parts())),
            })?;
            StmtKind::Class(Box::new(Class {
                name: name.into(),
                bases: bases(node),
                parameters: Vec::new(),
                members,
                span: node.span(),
            }))
        };
        self.comments.discard(node.span());
        Ok(kind)
    }

    pub(super) fn anonymous_class(&mut self, base: Node<'a>, body: Node<'a>) -> Class {
        let base = simple_name(base);
        let members = self.members(body.parts());
        self.comments.discard(body.span());
        Class {
            name: format!("anonymous {base} at {}", body.span().start),
            bases: vec![base.into()],
            parameters: Vec::new(),
            members,
            span: body.span(),
        }
    }

    pub(super) fn members(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Vec<Stmt> {
        nodes.flat_map(|member| self.statement(member)).collect()
    }

    pub(super) fn static_block(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let body = self.block(first_part(node)?, node.span());
        Ok(StmtKind::StaticBlock(body))
    }
}

fn bases(class: Node) -> Vec<String> {
    let mut types = Vec::new();
    for clause in class.parts() {
        match clause.kind() {
            "superclass" => types.extend(clause.parts()),
            "super_interfaces" | "extends_interfaces" => {
                types.extend(clause.parts().flat_map(Node::parts));
            }
            _ => {}
        }
    }
    types.into_iter().map(|ty| simple_name(ty).into()).collect()
}

/// If it is more than a list of names, each value is refused, so that it matters only when used.
fn enumeration(name: &str, body: Node) -> Result<Enum> {
    let is_constant = |part: &Node| part.kind() == "enum_constant";
    let constants: Vec<Node> = body.parts().filter(is_constant).collect();
    let refusal = body.parts().find_map(enum_code).map(|code| {
        let what = "an enum with fields, methods or constructors";
        not_read(code.span(), what, "use a plain list of names, or a class")
    });
    if let Some(refusal) = &refusal
        && constants.is_empty()
    {
        return Err(refusal.clone());
    }
    let mut values = Vec::new();
    for constant in constants {
        values.push(EnumValue {
            name: required(constant, "name")?.text().into(),
            value: refusal.clone().map(refused_expr),
        });
    }
    Ok(Enum {
        name: name.into(),
        values,
        is_open: false,
    })
}

fn enum_code(part: Node) -> Option<Node> {
    match part.kind() {
        "enum_constant" => part.field("arguments").or(part.field("body")),
        _ => part.parts().next(),
    }
}
