//! Expressions.

use super::types::{array_of, simple_name};
use super::{Translator, literals};
use crate::lang::Result;
use crate::lang::source::ast::{Expr, ExprKind, Item, Type};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{
    expr_or_refusal, first_part, not_read, positional, required, unknown,
};

impl<'a> Translator<'a> {
    pub(super) fn expression(&mut self, node: Node<'a>) -> Expr {
        if node.kind() == "parenthesized_expression"
            && let Some(inner) = node.parts().next()
        {
            return self.expression(inner);
        }
        expr_or_refusal(node.span(), self.expression_kind(node))
    }

    pub(super) fn expressions(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Vec<Expr> {
        nodes.map(|node| self.expression(node)).collect()
    }

    pub(super) fn field(&mut self, node: Node<'a>, name: &str) -> Result<Expr> {
        Ok(self.expression(required(node, name)?))
    }

    fn expression_kind(&mut self, node: Node<'a>) -> Result<ExprKind> {
        match node.kind() {
            "identifier" => Ok(ExprKind::Name(node.text().into())),
            "this" => Ok(ExprKind::This),
            "super" => Ok(ExprKind::Super),
            "field_access" => self.member(node, "field"),
            "array_access" => self.index(node),
            "method_invocation" => self.call(node),
            "method_reference" | "class_literal" => self.member_of_type(node),
            "unary_expression" => self.unary(node),
            "update_expression" => self.update(node),
            "binary_expression" => self.binary(node),
            "assignment_expression" => self.assignment(node),
            "ternary_expression" => self.conditional(node),
            "cast_expression" => self.cast(node),
            "object_creation_expression" => self.new_object(node),
            "array_creation_expression" => self.new_array(node),
            "array_initializer" => Ok(self.braces(node)),
            "lambda_expression" => self.lambda(node),
            "switch_expression" => self.switch_expression(node),
            "instanceof_expression" => {
                let hint = "keep the kind of the object in a field, and test that";
                Err(not_read(node.span(), "`instanceof`", hint))
            }
            _ => literals::literal(node),
        }
    }

    fn member(&mut self, node: Node<'a>, name_field: &str) -> Result<ExprKind> {
        let is_qualifier = |part: Node| part.kind() == "super" && part.field_name().is_none();
        if node.parts().any(is_qualifier) {
            let what = "`super` after the name of a type";
            return Err(not_read(
                node.span(),
                what,
                "give the member a name of its own",
            ));
        }
        let object = self.field(node, "object")?;
        let name = required(node, name_field)?.text();
        Ok(ExprKind::Member(Box::new(object), name.into()))
    }

    /// `a::b`, `A::new` and `A.class`. The grammar cannot tell whether `a` is a type.
    fn member_of_type(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let owner = self.type_as_value(first_part(node)?);
        let name = node.children().last().ok_or_else(|| unknown(node))?;
        Ok(ExprKind::Member(Box::new(owner), name.text().into()))
    }

    fn type_as_value(&mut self, node: Node<'a>) -> Expr {
        let kind = match node.kind() {
            "scoped_type_identifier" => first_part(node).map(|outer| {
                ExprKind::Member(
                    Box::new(self.type_as_value(outer)),
                    simple_name(node).into(),
                )
            }),
            "generic_type" => first_part(node).map(|bare| self.type_as_value(bare).kind),
            kind if kind == "type_identifier" || kind.ends_with("_type") => {
                Ok(ExprKind::Name(node.text().into()))
            }
            _ => return self.expression(node),
        };
        expr_or_refusal(node.span(), kind)
    }

    fn index(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operands = [self.field(node, "array")?, self.field(node, "index")?];
        Ok(ExprKind::Index(Box::new(operands)))
    }

    fn call(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let name = required(node, "name")?;
        let callee = match node.field("object") {
            Some(object) => Expr {
                kind: self.member(node, "name")?,
                span: object.span().to(name.span()),
            },
            None => self.expression(name),
        };
        self.call_of(callee, node)
    }

    pub(super) fn call_of(&mut self, callee: Expr, call: Node<'a>) -> Result<ExprKind> {
        let values = self.expressions(required(call, "arguments")?.parts());
        let arguments = values.into_iter().map(positional).collect();
        Ok(ExprKind::Call(Box::new(callee), arguments))
    }

    fn conditional(&mut self, node: Node<'a>) -> Result<ExprKind> {
        Ok(ExprKind::Conditional(Box::new([
            self.field(node, "condition")?,
            self.field(node, "consequence")?,
            self.field(node, "alternative")?,
        ])))
    }

    fn new_object(&mut self, node: Node<'a>) -> Result<ExprKind> {
        if node.child_of_kind(".").is_some() {
            let hint = "create it in a method of the outer class, or make its class static";
            return Err(not_read(node.span(), "`outer.new`", hint));
        }
        let ty = required(node, "type")?;
        let arguments = self.expressions(required(node, "arguments")?.parts());
        let body = node.child_of_kind("class_body");
        Ok(ExprKind::New {
            ty: self.ty(ty),
            arguments,
            body: body.map(|body| Box::new(self.anonymous_class(ty, body))),
        })
    }

    fn new_array(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let element = self.ty(required(node, "type")?);
        let mut ty = array_of(element, node.child_of_kind("dimensions"));
        let is_sized = |part: &Node| part.kind() == "dimensions_expr";
        let sized: Vec<Node> = node.parts().filter(is_sized).collect();
        for dimension in sized.into_iter().rev() {
            let length = dimension.parts().last().ok_or_else(|| unknown(dimension))?;
            ty = Type::Array(Box::new(ty), Some(Box::new(self.expression(length))));
        }
        let cells = node.field("value").map(|cells| self.expression(cells));
        Ok(ExprKind::NewArray(ty, cells.map(Box::new)))
    }

    fn braces(&mut self, node: Node<'a>) -> ExprKind {
        let item = |value| Item {
            designator: None,
            value,
        };
        let values = self.expressions(node.parts());
        ExprKind::Braces(values.into_iter().map(item).collect())
    }
}
