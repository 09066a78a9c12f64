//! `if`, loops, `try` and `with`.

use super::Translator;
use super::definitions::refuse_async;
use crate::lang::Result;
use crate::lang::source::ast::{ForEach, Handler, Loop, LoopForm, Stmt, StmtKind, Target, Try};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, required, unknown};

impl<'a> Translator<'a> {
    pub(super) fn if_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let elifs = node.parts().filter(|part| part.kind() == "elif_clause");
        let mut branches = Vec::new();
        for clause in [node].into_iter().chain(elifs) {
            let test = self.field(clause, "condition")?;
            let then = self.block(clause, "consequence")?;
            let span = clause.span().to(node.span().after());
            branches.push((test, then, span));
        }
        let mut otherwise = self.clause(node, "else_clause")?;
        for (test, then, span) in branches.into_iter().rev() {
            let kind = StmtKind::If {
                test,
                then,
                otherwise,
            };
            otherwise = vec![Stmt { kind, span }];
        }
        outermost(otherwise, node)
    }

    pub(super) fn while_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        Ok(StmtKind::Loop(Box::new(Loop {
            label: None,
            form: LoopForm::While,
            setup: Vec::new(),
            test: Some(self.field(node, "condition")?),
            advance: Vec::new(),
            body: self.block(node, "body")?,
            otherwise: self.clause(node, "else_clause")?,
        })))
    }

    pub(super) fn for_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        refuse_async(node, "`async for`")?;
        Ok(StmtKind::ForEach(Box::new(ForEach {
            label: None,
            target: Target::Assigned(self.target(required(node, "left")?)),
            source: self.field(node, "right")?,
            body: self.block(node, "body")?,
            otherwise: self.clause(node, "else_clause")?,
        })))
    }

    pub(super) fn try_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let mut body = self.block(node, "body")?;
        let mut handlers = Vec::new();
        for clause in node.parts().filter(|part| part.kind() == "except_clause") {
            let extent = self.extent(block_of(clause)?);
            self.comments.discard(node.span().before().to(extent));
            handlers.push(Handler {
                caught: clause.field("value").map(caught).unwrap_or_default(),
                span: clause.span(),
            });
        }
        body.extend(self.clause(node, "else_clause")?);
        let finally = self.clause(node, "finally_clause")?;
        Ok(StmtKind::Try(Box::new(Try {
            body,
            handlers,
            finally,
        })))
    }

    /// `with a, b:` is `with b:` inside `with a:`.
    pub(super) fn with_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        refuse_async(node, "`async with`")?;
        let items: Vec<Node> = first_part(node)?.parts().collect();
        let mut body = self.block(node, "body")?;
        for item in items.into_iter().rev() {
            let mut manager = required(item, "value")?;
            while manager.kind() == "parenthesized_expression" {
                manager = first_part(manager)?;
            }
            let mut target = None;
            if let Some(alias) = manager.field("alias") {
                target = Some(self.target(first_part(alias)?));
                manager = first_part(manager)?;
            }
            let manager = self.expression(manager);
            let kind = StmtKind::With {
                manager,
                target,
                body,
            };
            body = vec![Stmt {
                kind,
                span: node.span(),
            }];
        }
        outermost(body, node)
    }

    /// Empty if the statement has no such clause.
    fn clause(&mut self, statement: Node<'a>, kind: &str) -> Result<Vec<Stmt>> {
        match statement.child_of_kind(kind) {
            Some(clause) => Ok(self.suite(block_of(clause)?)),
            None => Ok(Vec::new()),
        }
    }
}

fn outermost(mut nest: Vec<Stmt>, node: Node) -> Result<StmtKind> {
    Ok(nest.pop().ok_or_else(|| unknown(node))?.kind)
}

fn block_of(clause: Node) -> Result<Node> {
    clause.child_of_kind("block").ok_or_else(|| unknown(clause))
}

fn caught(classes: Node) -> Vec<String> {
    match classes.kind() {
        "as_pattern" => classes.parts().take(1).flat_map(caught).collect(),
        "tuple" | "parenthesized_expression" => classes.parts().flat_map(caught).collect(),
        _ => vec![classes.field("attribute").unwrap_or(classes).text().into()],
    }
}
