//! Operators and casts.

use super::false_casts::is_false_cast;
use super::{Translator, literals};
use crate::lang::Result;
use crate::lang::source::ast::{Binary, Expr, ExprKind, IntType, Type, Unary};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, not_read, required, unknown};

impl<'a> Translator<'a> {
    pub(super) fn unary(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operator = unary_operator(node)?;
        let operand = required(node, "operand")?;
        if operator == Unary::Negate
            && let Some(least) = literals::least_integer(operand)
        {
            return Ok(least);
        }
        Ok(ExprKind::Unary(
            operator,
            Box::new(self.expression(operand)),
        ))
    }

    pub(super) fn update(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operand = first_part(node)?;
        let (sign, operator) = match (node.child_of_kind("++"), node.child_of_kind("--")) {
            (Some(sign), _) => (sign, Binary::Add),
            (_, Some(sign)) => (sign, Binary::Sub),
            _ => return Err(unknown(node)),
        };
        if sign.span().start > operand.span().start {
            return Ok(self.postfix(operand, sign, operator)?.kind);
        }
        let one = ExprKind::Int {
            value: 1,
            ty: IntType::INT,
            origin: sign.span(),
        };
        Ok(ExprKind::Assign {
            target: Box::new(self.expression(operand)),
            operator: Some(operator),
            value: Box::new(Expr {
                kind: one,
                span: sign.span(),
            }),
        })
    }

    /// The grammar may read `-x++` as `(-x)++`, and a cast likewise, so the sign is moved inwards.
    fn postfix(&mut self, operand: Node<'a>, sign: Node, operator: Binary) -> Result<Expr> {
        let kind = match operand.kind() {
            "unary_expression" => {
                let inner = self.postfix(required(operand, "operand")?, sign, operator)?;
                ExprKind::Unary(unary_operator(operand)?, Box::new(inner))
            }
            "cast_expression" => {
                let inner = self.postfix(required(operand, "value")?, sign, operator)?;
                ExprKind::Cast(self.cast_type(operand)?, Box::new(inner))
            }
            _ => ExprKind::Postfix(Box::new(self.expression(operand)), operator),
        };
        let span = operand.span().to(sign.span());
        Ok(Expr { kind, span })
    }

    pub(super) fn binary(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operands = Box::new([self.field(node, "left")?, self.field(node, "right")?]);
        Ok(match required(node, "operator")?.text() {
            "&&" => ExprKind::And(operands),
            "||" => ExprKind::Or(operands),
            symbol => {
                let operator = Binary::from_symbol(symbol).ok_or_else(|| unknown(node))?;
                ExprKind::Binary(operator, operands)
            }
        })
    }

    pub(super) fn assignment(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let symbol = required(node, "operator")?.text();
        Ok(ExprKind::Assign {
            target: Box::new(self.field(node, "left")?),
            operator: symbol.strip_suffix('=').and_then(Binary::from_symbol),
            value: Box::new(self.field(node, "right")?),
        })
    }

    pub(super) fn cast(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let ty = self.cast_type(node)?;
        Ok(ExprKind::Cast(ty, Box::new(self.field(node, "value")?)))
    }

    fn cast_type(&self, node: Node) -> Result<Type> {
        if is_false_cast(node) {
            let what = "a sign after a name in brackets";
            return Err(not_read(node.span(), what, "remove the brackets"));
        }
        Ok(self.ty(required(node, "type")?))
    }
}

fn unary_operator(node: Node) -> Result<Unary> {
    match required(node, "operator")?.text() {
        "!" => Ok(Unary::Not),
        "-" => Ok(Unary::Negate),
        "+" => Ok(Unary::Plus),
        "~" => Ok(Unary::Complement),
        _ => Err(unknown(node)),
    }
}
