//! `if`, loops, labels and `try`.

use super::types::simple_name;
use super::{Exit, Translator};
use crate::lang::source::ast::{
    Expr, ExprKind, ForEach, Handler, Loop, LoopForm, Stmt, StmtKind, Target, Try,
};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, not_read, required, unknown};
use crate::lang::{Result, Span};

impl<'a> Translator<'a> {
    pub(super) fn if_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let test = self.expression(required(node, "condition")?);
        let end = node.span().after();
        let divide = node.child_of_kind("else").map_or(end, Node::span);
        let then = self.block(
            required(node, "consequence")?,
            node.span().before().to(divide),
        );
        let otherwise = match node.field("alternative") {
            Some(alternative) => self.block(alternative, divide.to(end)),
            None => Vec::new(),
        };
        Ok(StmtKind::If {
            test,
            then,
            otherwise,
        })
    }

    pub(super) fn plain_loop(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let form = match node.kind() {
            "while_statement" => LoopForm::While,
            "do_statement" => LoopForm::DoWhile,
            _ => LoopForm::For,
        };
        let mut setup = Vec::new();
        for part in node.fields("init") {
            if part.kind() == "local_variable_declaration" {
                setup.extend(self.declarations(part)?);
            } else {
                let kind = StmtKind::Expr(self.expression(part));
                setup.push(Stmt {
                    kind,
                    span: part.span(),
                });
            }
        }
        Ok(StmtKind::Loop(Box::new(Loop {
            label: None,
            form,
            setup,
            test: node.field("condition").map(|test| self.expression(test)),
            advance: self.expressions(node.fields("update")),
            body: self.loop_body(node)?,
            otherwise: Vec::new(),
        })))
    }

    pub(super) fn for_each(&mut self, node: Node<'a>) -> Result<StmtKind> {
        Ok(StmtKind::ForEach(Box::new(ForEach {
            label: None,
            target: Target::Declared(self.bare_variable(node, node)?),
            source: self.expression(required(node, "value")?),
            body: self.loop_body(node)?,
            otherwise: Vec::new(),
        })))
    }

    fn loop_body(&mut self, node: Node<'a>) -> Result<Vec<Stmt>> {
        let body = required(node, "body")?;
        let within = node.span().before().to(body.span());
        Ok(self.inside(Exit::Loop, |this| this.block(body, within)))
    }

    pub(super) fn labelled(&mut self, node: Node<'a>) -> Result<Vec<Stmt>> {
        let label = first_part(node)?.text();
        let inner = node.children().last().ok_or_else(|| unknown(node))?;
        if !is_loop(inner) {
            return Ok(self.inside(Exit::Labelled(label), |this| this.statement(inner)));
        }
        let mut statements = self.statement(inner);
        match statements.first_mut().map(|statement| &mut statement.kind) {
            Some(StmtKind::Loop(inner)) => inner.label = Some(label.into()),
            Some(StmtKind::ForEach(inner)) => inner.label = Some(label.into()),
            _ => {}
        }
        Ok(statements)
    }

    pub(super) fn break_statement(&self, node: Node) -> Result<StmtKind> {
        let label = node.parts().next().map(Node::text);
        if label.is_some_and(|label| self.exits.contains(&Exit::Labelled(label))) {
            let what = "a `break` to a label that is not on a loop";
            return Err(not_read(
                node.span(),
                what,
                "put the label on a loop, or use `if`",
            ));
        }
        Ok(StmtKind::Break(label.map(String::from)))
    }

    pub(super) fn try_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let block = required(node, "body")?;
        let mut body = self.block(block, node.span().before().to(block.span()));
        if let Some(resources) = node.field("resources") {
            body = self.with_resources(resources, body, block.span())?;
        }
        let mut handlers = Vec::new();
        for clause in node.parts().filter(|part| part.kind() == "catch_clause") {
            self.comments.discard(clause.span());
            handlers.push(handler(clause)?);
        }
        let finally = match node.child_of_kind("finally_clause") {
            Some(clause) => self.block(first_part(clause)?, clause.span()),
            None => Vec::new(),
        };
        Ok(StmtKind::Try(Box::new(Try {
            body,
            handlers,
            finally,
        })))
    }

    /// Opens them in order, and closes them in reverse however the body is left (JLS 14.20.3).
    fn with_resources(
        &mut self,
        resources: Node<'a>,
        body: Vec<Stmt>,
        span: Span,
    ) -> Result<Vec<Stmt>> {
        let mut statements = Vec::new();
        let mut finally = Vec::new();
        for resource in resources.parts() {
            let opened = match resource.field("name") {
                Some(name) => {
                    let kind = StmtKind::Declare(Box::new(self.variable(resource, resource)?));
                    statements.push(Stmt {
                        kind,
                        span: resource.span(),
                    });
                    name
                }
                None => first_part(resource)?,
            };
            finally.push(close(self.expression(opened)));
        }
        finally.reverse();
        let handlers = Vec::new();
        let kind = StmtKind::Try(Box::new(Try {
            body,
            handlers,
            finally,
        }));
        statements.push(Stmt { kind, span });
        Ok(statements)
    }
}

fn is_loop(node: Node) -> bool {
    matches!(
        node.kind(),
        "while_statement" | "do_statement" | "for_statement" | "enhanced_for_statement"
    )
}

fn handler(clause: Node) -> Result<Handler> {
    let types = first_part(clause)?.child_of_kind("catch_type");
    let types = types.ok_or_else(|| unknown(clause))?.parts();
    Ok(Handler {
        caught: types.map(|ty| simple_name(ty).into()).collect(),
        span: clause.span(),
    })
}

fn close(resource: Expr) -> Stmt {
    let span = resource.span;
    let kind = ExprKind::Member(Box::new(resource), "close".into());
    let kind = ExprKind::Call(Box::new(Expr { kind, span }), Vec::new());
    let kind = StmtKind::Expr(Expr { kind, span });
    Stmt { kind, span }
}
