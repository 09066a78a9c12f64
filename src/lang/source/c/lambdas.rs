//! Lambdas and their captures.

use super::declarations::inferred_variable;
use super::translator::{Translator, has_child};
use crate::lang::Result;
use crate::lang::source::ast::{ExprKind, Lambda, Type};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::empty_function;

impl<'a> Translator<'a> {
    pub fn lambda(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let captures = self.field(node, "captures")?;
        let mut lambda = Box::new(Lambda {
            function: empty_function("", self.span(node)),
            copies_all: false,
            shared: Vec::new(),
            copied: Vec::new(),
        });
        self.in_block(|this| {
            this.captures(&mut lambda, captures)?;
            if let Some(declarator) = node.field("declarator") {
                this.heading(&mut lambda.function, declarator)?;
            }
            lambda.function.body = this.function_body(this.field(node, "body")?);
            Ok(ExprKind::Lambda(lambda))
        })
    }

    fn captures(&mut self, lambda: &mut Lambda, list: Node<'a>) -> Result<()> {
        let mut previous = "";
        for capture in list.children() {
            let span = self.span(capture);
            match capture.kind() {
                "lambda_default_capture" => lambda.copies_all = capture.text() == "=",
                "identifier" if previous == "&" => lambda.shared.push(capture.text().into()),
                "identifier" => {
                    let value = self.expr(capture);
                    lambda
                        .copied
                        .push(inferred_variable(capture.text(), value, span));
                }
                "lambda_capture_initializer" => {
                    let value = self.expr(self.field(capture, "right")?);
                    let name = self.field(capture, "left")?.text();
                    let mut variable = inferred_variable(name, value, span);
                    if has_child(capture, "&") {
                        variable.ty = Type::Reference(Box::new(Type::Inferred));
                    }
                    self.scopes.declare_value(self.scopes.current, name, None);
                    lambda.copied.push(variable);
                }
                "this" if previous == "*" => {
                    return Err(self.refusal(capture, "the capture `*this`", "capture `this`"));
                }
                "this" | "[" | "]" | "," | "&" | "*" => {}
                _ => return Err(self.unknown(capture)),
            }
            previous = capture.kind();
        }
        Ok(())
    }
}
