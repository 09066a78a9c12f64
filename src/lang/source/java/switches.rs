//! `switch`, with colons or arrows, as a statement or as an expression.

use super::{Exit, Translator};
use crate::lang::source::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, not_read, required, unknown, untyped_variable};
use crate::lang::{Result, Span};

/// The variable for the value of a `switch` expression. No program can spell it.
const RESULT: &str = "switch value";

impl<'a> Translator<'a> {
    pub(super) fn switch_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        self.switch(node, Exit::Switch)
    }

    /// Declares a variable, lets each arm set it, and ends with its value.
    pub(super) fn switch_expression(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let span = node.span();
        let steps = [
            StmtKind::Declare(Box::new(untyped_variable(RESULT, span))),
            self.switch(node, Exit::SwitchExpression)?,
            StmtKind::Expr(result(span)),
        ];
        Ok(ExprKind::Statements(
            steps.map(|kind| Stmt { kind, span }).into(),
        ))
    }

    pub(super) fn yield_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let mut exits = self.exits.iter();
        let innermost = exits.rfind(|exit| !matches!(exit, Exit::Labelled(_)));
        if innermost != Some(&Exit::SwitchExpression) {
            let what = "a `yield` that is not directly in its `switch`";
            let hint =
                "keep the value in a variable, and yield it after the loop or inner `switch`";
            return Err(not_read(node.span(), what, hint));
        }
        let value = self.expression(first_part(node)?);
        Ok(StmtKind::Block(vec![set_result(value), leave(node.span())]))
    }

    fn switch(&mut self, node: Node<'a>, exit: Exit<'a>) -> Result<StmtKind> {
        let subject = self.expression(required(node, "condition")?);
        let arms = required(node, "body")?;
        let mut body = Vec::new();
        for arm in arms.parts() {
            body.extend(self.comments.claim(arms.span().before().gap_to(arm.span())));
            for label in arm.parts().filter(is_label) {
                body.extend(self.cases(label)?);
            }
            body.extend(self.inside(exit, |this| this.arm(arm, exit))?);
        }
        body.extend(self.comments.claim(arms.span()));
        Ok(StmtKind::Switch { subject, body })
    }

    fn cases(&mut self, label: Node<'a>) -> Result<Vec<Stmt>> {
        let span = label.span();
        let case = |value| Stmt {
            kind: StmtKind::Case(value),
            span,
        };
        if label.child_of_kind("default").is_some() {
            return Ok(vec![case(None)]);
        }
        let mut cases = Vec::new();
        for value in label.parts() {
            if matches!(value.kind(), "pattern" | "guard") {
                return Err(not_read(
                    span,
                    "a pattern in a `case`",
                    "use constants, or `if`",
                ));
            }
            // As in `case null, default`.
            let is_default = value.text() == "default";
            cases.push(case((!is_default).then(|| self.expression(value))));
        }
        Ok(cases)
    }

    fn arm(&mut self, arm: Node<'a>, exit: Exit) -> Result<Vec<Stmt>> {
        let mut code = arm.parts().filter(|part| !is_label(part));
        if arm.kind() != "switch_rule" {
            return Ok(self.statements(code, arm.span()));
        }
        let code = code.next().ok_or_else(|| unknown(arm))?;
        let gives_value = exit == Exit::SwitchExpression && code.kind() == "expression_statement";
        let mut statements = if gives_value {
            vec![set_result(self.expression(first_part(code)?))]
        } else {
            self.statements([code].into_iter(), arm.span())
        };
        statements.push(leave(arm.span().after()));
        Ok(statements)
    }
}

fn is_label(part: &Node) -> bool {
    part.kind() == "switch_label"
}

fn result(span: Span) -> Expr {
    let kind = ExprKind::Name(RESULT.into());
    Expr { kind, span }
}

fn set_result(value: Expr) -> Stmt {
    let span = value.span;
    let kind = ExprKind::Assign {
        target: Box::new(result(span)),
        operator: None,
        value: Box::new(value),
    };
    let kind = StmtKind::Expr(Expr { kind, span });
    Stmt { kind, span }
}

fn leave(span: Span) -> Stmt {
    let kind = StmtKind::Break(None);
    Stmt { kind, span }
}
