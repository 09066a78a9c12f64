//! Expressions, less operators and literals.

use super::definitions::{coroutine, generator, refuse_async};
use super::{Translator, literals};
use crate::lang::Result;
use crate::lang::source::ast::{Argument, Comprehension, Expr, ExprKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{
    expr_or_refusal, first_part, not_read, positional, refused_expr, required, unknown,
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

    /// What is assigned to. Brackets of either shape unpack alike.
    pub(super) fn target(&mut self, node: Node<'a>) -> Expr {
        match (node.kind(), node.parts().next()) {
            ("tuple_pattern", Some(only)) if node.child_of_kind(",").is_none() => self.target(only),
            ("pattern_list" | "tuple_pattern" | "list_pattern" | "tuple" | "list", _) => Expr {
                kind: ExprKind::Tuple(node.parts().map(|part| self.target(part)).collect()),
                span: node.span(),
            },
            _ => self.expression(node),
        }
    }

    fn expression_kind(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let refuse = |what, hint| Err(not_read(node.span(), what, hint));
        match node.kind() {
            "identifier" => Ok(ExprKind::Name(self.name(node))),
            "string" | "concatenated_string" => self.string(node),
            "attribute" => self.attribute(node),
            "subscript" => self.subscript(node),
            "call" => self.call(node),
            "not_operator" | "unary_operator" => self.unary(node),
            "binary_operator" | "boolean_operator" => self.binary(node),
            "comparison_operator" => self.comparison(node),
            "conditional_expression" => self.conditional(node),
            "assignment" | "augmented_assignment" => self.assignment(node),
            "named_expression" => self.named(node),
            "list" => Ok(ExprKind::List(self.expressions(node.parts()))),
            "tuple" | "expression_list" | "pattern_list" => {
                Ok(ExprKind::Tuple(self.expressions(node.parts())))
            }
            "dictionary" => self.dictionary(node),
            "list_comprehension" | "generator_expression" => self.comprehension(node),
            "lambda" => self.lambda(node),
            "yield" => Err(generator(node)),
            "await" => Err(coroutine(node, "`await`")),
            "set" | "set_comprehension" => refuse("a set", "use a list"),
            "dictionary_comprehension" => refuse("a dictionary comprehension", "fill it in a loop"),
            "list_splat" | "list_splat_pattern" | "parenthesized_list_splat" => {
                refuse("unpacking with `*` here", "name each element")
            }
            "dictionary_splat" => refuse("unpacking with `**`", "name each element"),
            "slice" => refuse("a slice among several indices", "index one list at a time"),
            "ellipsis" => refuse("`...` as a value", "write the value"),
            _ => literals::simple(node),
        }
    }

    fn attribute(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let object = self.field(node, "object")?;
        let name = self.name(required(node, "attribute")?);
        Ok(ExprKind::Member(Box::new(object), name))
    }

    fn subscript(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let whole = self.field(node, "value")?;
        let first = required(node, "subscript")?;
        let index = if node.child_of_kind(",").is_some() {
            Expr {
                kind: ExprKind::Tuple(self.expressions(node.fields("subscript"))),
                span: first.span().to(node.span().after()),
            }
        } else if first.kind() == "slice" {
            return self.slice(whole, first);
        } else {
            self.expression(first)
        };
        Ok(ExprKind::Index(Box::new([whole, index])))
    }

    fn slice(&mut self, whole: Expr, slice: Node<'a>) -> Result<ExprKind> {
        let mut bounds = [None, None];
        let mut colons = 0;
        for part in slice.children() {
            if part.kind() == ":" {
                colons += 1;
            } else if let Some(bound) = bounds.get_mut(colons) {
                *bound = Some(Box::new(self.expression(part)));
            } else {
                return Err(not_read(
                    slice.span(),
                    "a slice with a step",
                    "loop over a `range`",
                ));
            }
        }
        let [from, to] = bounds;
        Ok(ExprKind::Slice {
            whole: Box::new(whole),
            from,
            to,
        })
    }

    fn call(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let callee = required(node, "function")?;
        let list = required(node, "arguments")?;
        if callee.text() == "super" {
            return self.base_object(node, list);
        }
        let callee = self.expression(callee);
        let arguments = match list.kind() {
            "generator_expression" => vec![positional(self.expression(list))],
            _ => list
                .parts()
                .map(|argument| self.argument(argument))
                .collect(),
        };
        Ok(ExprKind::Call(Box::new(callee), arguments))
    }

    /// `super()`, and the older way to write it.
    fn base_object(&self, call: Node, list: Node) -> Result<ExprKind> {
        match list.parts().map(Node::text).collect::<Vec<_>>()[..] {
            [] => Ok(ExprKind::Super),
            [class, "self" | "cls"] if Some(class) == self.class => Ok(ExprKind::Super),
            _ => Err(not_read(
                call.span(),
                "`super` with these arguments",
                "write `super()`",
            )),
        }
    }

    fn argument(&mut self, node: Node<'a>) -> Argument {
        let value = match node.kind() {
            "keyword_argument" => required(node, "value"),
            "list_splat" => first_part(node),
            _ => return positional(self.expression(node)),
        };
        Argument {
            name: node.field("name").map(|name| name.text().into()),
            is_spread: node.kind() == "list_splat",
            value: value.map_or_else(refused_expr, |value| self.expression(value)),
        }
    }

    fn dictionary(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let mut entries = Vec::new();
        for entry in node.parts() {
            if entry.kind() != "pair" {
                return self.expression_kind(entry);
            }
            entries.push([self.field(entry, "key")?, self.field(entry, "value")?]);
        }
        Ok(ExprKind::Dictionary(entries))
    }

    fn comprehension(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let mut loops = node.parts().filter(|part| part.kind() == "for_in_clause");
        let header = loops.next().ok_or_else(|| unknown(node))?;
        refuse_async(header, "`async for`")?;
        if let Some(second) = loops.next() {
            let what = "a comprehension with a second `for`";
            return Err(not_read(second.span(), what, "write it as loops"));
        }
        if header.child_of_kind(",").is_some() {
            let what = "a comprehension over a tuple without brackets";
            return Err(not_read(header.span(), what, "add them"));
        }
        let mut tests = Vec::new();
        for clause in node.parts().filter(|part| part.kind() == "if_clause") {
            tests.push(self.expression(first_part(clause)?));
        }
        let both = |left: Expr, right: Expr| Expr {
            span: left.span.to(right.span),
            kind: ExprKind::And(Box::new([left, right])),
        };
        Ok(ExprKind::Comprehension(Box::new(Comprehension {
            element: self.field(node, "body")?,
            target: self.target(required(header, "left")?),
            source: self.field(header, "right")?,
            filter: tests.into_iter().reduce(both),
            is_lazy: node.kind() == "generator_expression",
        })))
    }
}
