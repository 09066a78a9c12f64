//! Expressions other than calls.

use super::scope::{Meaning, Resolver};
use crate::lang::listing::syntax::{self, ExprKind as Written, Implied};
use crate::lang::tree::{
    Access, Argument, Builtin, Declaration, Expr, ExprKind, Location, Order, Quantified,
    Quantifier, Type, VariableKind,
};
use crate::lang::{Diagnostic, Operator, Result, Span};
use crate::text;

impl Resolver {
    pub fn expr(&mut self, expr: &syntax::Expr) -> Result<Expr> {
        Ok(Expr {
            kind: self.expr_kind(expr)?,
            span: expr.span,
        })
    }

    pub fn exprs(&mut self, exprs: &[syntax::Expr]) -> Result<Vec<Expr>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr_kind(&mut self, expr: &syntax::Expr) -> Result<ExprKind> {
        let args = &expr.args[..];
        Ok(match &expr.kind {
            Written::Int(value) => ExprKind::Int(*value),
            Written::Bool(value) => ExprKind::Bool(*value),
            Written::Variable(name) => self.named(name, expr)?,
            Written::Implied(implied) => implied_number(*implied, expr.span)?,
            Written::Call(callee) => self.call(callee, expr)?,
            Written::Not => ExprKind::Not(self.operand(&args[0])?),
            Written::Negate => ExprKind::Negate(self.operand(&args[0])?),
            Written::Deref => self.expr_kind(args[0].place())?,
            Written::Binary(operator) if args[0].kind == Written::Tuple => {
                self.tuples(*operator, expr)?
            }
            Written::Binary(operator) => ExprKind::Binary(*operator, self.pair(args)?),
            Written::And => ExprKind::And(self.pair(args)?),
            Written::Or => ExprKind::Or(self.pair(args)?),
            Written::Conditional => self.conditional(args)?,
            Written::Assign(operator) => self.assignment(args, *operator)?,
            Written::OrderedAssign => self.exchange(args)?,
            Written::Postfix(operator) => ExprKind::Postfix(self.access(&args[0])?, *operator),
            Written::Quantified(quantifier, name) => self.quantified(*quantifier, name, expr)?,
            _ => return Err(no_value(expr)),
        })
    }

    fn operand(&mut self, expr: &syntax::Expr) -> Result<Box<Expr>> {
        self.expr(expr).map(Box::new)
    }

    fn pair(&mut self, args: &[syntax::Expr]) -> Result<Box<[Expr; 2]>> {
        Ok(Box::new([self.expr(&args[0])?, self.expr(&args[1])?]))
    }

    fn conditional(&mut self, args: &[syntax::Expr]) -> Result<ExprKind> {
        let parts = [
            self.expr(&args[0])?,
            self.expr(&args[1])?,
            self.expr(&args[2])?,
        ];
        Ok(ExprKind::Conditional(Box::new(parts)))
    }

    fn named(&mut self, name: &str, expr: &syntax::Expr) -> Result<ExprKind> {
        Ok(match self.lookup(name, expr.span)? {
            Meaning::EnumValue(id, position) if expr.args.is_empty() => {
                ExprKind::EnumValue(id, position)
            }
            Meaning::ProcessCount if expr.args.is_empty() => ExprKind::ProcessCount,
            _ => ExprKind::Load(self.access(expr)?),
        })
    }

    fn access(&mut self, expr: &syntax::Expr) -> Result<Access> {
        let location = self.location(expr)?;
        let order = match expr.place().orders {
            Some(stated) => stated.success,
            None if self.ordered.contains(&location.variable) => Order::SequentiallyConsistent,
            None => Order::Plain,
        };
        Ok(Access { location, order })
    }

    pub fn location(&mut self, expr: &syntax::Expr) -> Result<Location> {
        let place = expr.place();
        let name = place
            .variable()
            .ok_or_else(|| Diagnostic::not_a_variable(expr.span))?;
        let Meaning::Variable(variable) = self.lookup(name, place.span)? else {
            let cause = if place.args.is_empty() {
                "so it cannot be changed"
            } else {
                "and not an array"
            };
            let message = format!("{} is a constant, {cause}", text::quote(name));
            return Err(Diagnostic::new(
                place.span,
                message,
                "use a variable of another name",
            ));
        };
        Ok(Location {
            variable,
            indices: self.exprs(&place.args)?,
            span: expr.span,
        })
    }

    fn assignment(
        &mut self,
        args: &[syntax::Expr],
        operator: Option<Operator>,
    ) -> Result<ExprKind> {
        Ok(ExprKind::Assign {
            target: self.access(&args[0])?,
            operator,
            value: self.operand(&args[1])?,
        })
    }

    fn exchange(&mut self, args: &[syntax::Expr]) -> Result<ExprKind> {
        let cell = self.location(&args[0])?;
        if self.tree[cell.variable].kind == VariableKind::Private {
            return self.assignment(args, None);
        }
        let arguments = vec![
            Argument::Reference(cell),
            Argument::Value(self.expr(&args[1])?),
        ];
        Ok(ExprKind::builtin(Builtin::GET_AND_SET, arguments))
    }

    fn tuples(&mut self, operator: Operator, expr: &syntax::Expr) -> Result<ExprKind> {
        let left = &expr.args[0];
        let right = &expr.args[1];
        if !operator.compares()
            || right.kind != Written::Tuple
            || left.args.len() != right.args.len()
        {
            return Err(no_value(left));
        }
        Ok(ExprKind::CompareTuples {
            operator,
            left: self.exprs(&left.args)?,
            right: self.exprs(&right.args)?,
        })
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        name: &str,
        expr: &syntax::Expr,
    ) -> Result<ExprKind> {
        let first = self.expr(&expr.args[0])?;
        let last = self.expr(&expr.args[1])?;
        let variable = self.tree.declare(Declaration::new(
            name,
            Type::Int,
            VariableKind::Private,
            expr.span,
        ));
        self.locals.push(variable);
        let test = self.expr(&expr.args[2])?;
        self.locals.pop();
        Ok(ExprKind::Quantified(Box::new(Quantified {
            quantifier,
            variable,
            first,
            last,
            test,
        })))
    }
}

/// What `infer` has left of these counts from 0.
fn implied_number(implied: Implied, span: Span) -> Result<ExprKind> {
    match implied {
        Implied::Count => Ok(ExprKind::ProcessCount),
        Implied::FirstNumber => Ok(ExprKind::Int(0)),
        Implied::LastNumber => {
            let operands =
                [ExprKind::ProcessCount, ExprKind::Int(1)].map(|kind| Expr { kind, span });
            Ok(ExprKind::Binary(Operator::Sub, Box::new(operands)))
        }
        Implied::OwnNumber => Err(Diagnostic::new(
            span,
            "it is not clear which process's number this is",
            "pass the number as an argument, as in `lock(0)`",
        )),
    }
}

fn no_value(expr: &syntax::Expr) -> Diagnostic {
    let (message, hint) = match expr.kind {
        Written::Address | Written::Field(_) => {
            return Diagnostic::not_modelled(expr.span, "a pointer kept as a value");
        }
        Written::Tuple => (
            "a pair can only be compared with another pair",
            "write it as `(a, b) < (c, d)`",
        ),
        Written::Any => (
            "`any` can only give a shared variable its starting values",
            "write `shared int turn = any(0, 1);`",
        ),
        Written::Words => (
            "this condition is told in words",
            "write it with variables, as in `while (flag[j] && turn == j)`",
        ),
        Written::Range | Written::Ellipsis => (
            "it is not clear what this range stands for",
            "write a loop over the cells, or a test such as `for all k != i: !flag[k]`",
        ),
        _ => (
            "this is not a value",
            "write a number, a variable or a call here",
        ),
    };
    Diagnostic::new(expr.span, message, hint)
}
