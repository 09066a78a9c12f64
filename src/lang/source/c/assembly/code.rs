//! Builds the statements that one `asm` comes to. They all have its span.

use crate::lang::Span;
use crate::lang::source::ast::{Binary, Expr, ExprKind, IntType, Stmt, StmtKind};
use crate::lang::source::c::calls::call_of;
use crate::lang::source::c::declarations::inferred_variable;
use crate::lang::source::c::expressions::int;

pub struct Code {
    stmts: Vec<Stmt>,
    span: Span,
}

impl Code {
    pub fn new(span: Span) -> Code {
        Code {
            stmts: Vec::new(),
            span,
        }
    }

    /// A lone fence is a plain call.
    pub fn finish(self) -> ExprKind {
        match &self.stmts[..] {
            [
                Stmt {
                    kind: StmtKind::Expr(only),
                    ..
                },
            ] => only.kind.clone(),
            _ => ExprKind::Statements(self.stmts),
        }
    }

    pub fn expr(&self, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: self.span,
        }
    }

    pub fn name(&self, name: &str) -> Expr {
        self.expr(ExprKind::Name(name.into()))
    }

    pub fn number(&self, value: i128) -> Expr {
        let fits_int = i32::try_from(value).is_ok();
        let ty = if fits_int {
            IntType::INT
        } else {
            IntType::LONG
        };
        self.expr(int(value, ty, self.span))
    }

    pub fn binary(&self, left: Expr, operator: Binary, right: Expr) -> Expr {
        self.expr(ExprKind::Binary(operator, Box::new([left, right])))
    }

    pub fn call(&self, function: &str, arguments: Vec<Expr>) -> Expr {
        self.expr(call_of(self.name(function), arguments))
    }

    pub fn address(&self, cell: Expr) -> Expr {
        self.expr(ExprKind::AddressOf(Box::new(cell)))
    }

    pub fn perform(&mut self, effect: Expr) {
        self.push(StmtKind::Expr(effect));
    }

    pub fn assign(&mut self, target: Expr, value: Expr) {
        self.perform(self.expr(ExprKind::Assign {
            target: Box::new(target),
            operator: None,
            value: Box::new(value),
        }));
    }

    /// Evaluates it now, and gives an expression for the result that may be used freely.
    pub fn keep(&mut self, value: Expr) -> Expr {
        if matches!(value.kind, ExprKind::Int { .. }) {
            return value;
        }
        let name = format!("register {}", self.stmts.len());
        let variable = inferred_variable(&name, value, self.span);
        self.push(StmtKind::Declare(Box::new(variable)));
        self.name(&name)
    }

    fn push(&mut self, kind: StmtKind) {
        self.stmts.push(Stmt {
            kind,
            span: self.span,
        });
    }
}
