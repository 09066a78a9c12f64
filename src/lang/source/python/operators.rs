//! Operators and assignments. They go by their text, since the grammar is shown `&` for `^`.

use super::Translator;
use crate::lang::Result;
use crate::lang::source::ast::{Assumed, Binary, Expr, ExprKind, Link, Unary};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, not_read, required, unknown};

impl<'a> Translator<'a> {
    pub(super) fn unary(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operator = match node.field("operator").map(Node::text) {
            Some("-") => Unary::Negate,
            Some("+") => Unary::Plus,
            Some("~") => Unary::Complement,
            _ => Unary::Not,
        };
        let operand = self.field(node, "argument")?;
        Ok(ExprKind::Unary(operator, Box::new(operand)))
    }

    pub(super) fn binary(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operands = Box::new([self.field(node, "left")?, self.field(node, "right")?]);
        Ok(match required(node, "operator")?.text() {
            "and" => ExprKind::And(operands),
            "or" => ExprKind::Or(operands),
            symbol => ExprKind::Binary(self.arithmetic(node, symbol)?, operands),
        })
    }

    fn arithmetic(&mut self, node: Node, symbol: &str) -> Result<Binary> {
        let is_fraction = |part: Node| part.kind() == "float" || part.text() == "float";
        if symbol == "/" && self.has_old_division && !node.descendants().any(is_fraction) {
            self.assumptions.push(Assumed {
                span: node.span(),
                text: "This file has Python 2's `print`, so this `/` is taken to divide whole \
                       numbers, and to round down."
                    .into(),
            });
            return Ok(Binary::FloorDiv);
        }
        Binary::from_symbol(symbol).ok_or_else(|| {
            let what = format!("the operator `{symbol}`");
            not_read(node.span(), &what, "work with single numbers")
        })
    }

    pub(super) fn comparison(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let first = self.expression(first_part(node)?);
        let mut links = Vec::new();
        for (sign, operand) in node.fields("operators").zip(node.parts().skip(1)) {
            let operator = match sign.kind() {
                "is" => Binary::Eq,
                "is not" | "<>" => Binary::Ne,
                "in" => Binary::In,
                "not in" => Binary::NotIn,
                symbol => Binary::from_symbol(symbol).ok_or_else(|| unknown(node))?,
            };
            let operand = self.expression(operand);
            links.push(Link { operator, operand });
        }
        Ok(match <[Link; 1]>::try_from(links) {
            Ok([only]) => ExprKind::Binary(only.operator, Box::new([first, only.operand])),
            Err(links) => ExprKind::Chain(Box::new(first), links),
        })
    }

    pub(super) fn conditional(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let [then, test, otherwise] = node.parts().collect::<Vec<_>>()[..] else {
            return Err(unknown(node));
        };
        let is_named = then.kind() == "named_expression";
        let then_value = if is_named {
            required(then, "value")?
        } else {
            then
        };
        let operands = [test, then_value, otherwise].map(|operand| self.expression(operand));
        let kind = ExprKind::Conditional(Box::new(operands));
        if !is_named {
            return Ok(kind);
        }
        // The grammar reads `x := a if b else c` as `(x := a) if b else c`.
        let span = then_value.span().to(otherwise.span());
        self.name_value(then, Expr { kind, span })
    }

    pub(super) fn named(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let value = self.field(node, "value")?;
        self.name_value(node, value)
    }

    fn name_value(&mut self, named: Node<'a>, value: Expr) -> Result<ExprKind> {
        Ok(ExprKind::Assign {
            target: Box::new(self.field(named, "name")?),
            operator: None,
            value: Box::new(value),
        })
    }

    pub(super) fn assignment(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let symbol = node
            .field("operator")
            .map(|sign| sign.text().trim_end_matches('='));
        Ok(ExprKind::Assign {
            operator: symbol
                .map(|symbol| self.arithmetic(node, symbol))
                .transpose()?,
            target: Box::new(self.target(required(node, "left")?)),
            value: Box::new(self.field(node, "right")?),
        })
    }
}
