//! Expressions, but for calls and names.

use super::literals::{self, Number};
use super::syntax_error::missing_semicolon;
use super::token::TokenKind;
use super::translator::{Translator, has_child};
use crate::lang::source::ast::*;
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::refused_expr;
use crate::lang::{Diagnostic, Result, Span};

pub fn int(value: i128, ty: IntType, origin: Span) -> ExprKind {
    ExprKind::Int { value, ty, origin }
}

impl<'a> Translator<'a> {
    pub fn expr(&mut self, node: Node<'a>) -> Expr {
        match self.expr_kind(node) {
            Ok(kind) => self.expr_at(node, kind),
            Err(refusal) => refused_expr(refusal),
        }
    }

    /// Each part of `list`.
    pub fn exprs(&mut self, list: Node<'a>) -> Vec<Expr> {
        list.parts().map(|part| self.expr(part)).collect()
    }

    fn operand(&mut self, node: Node<'a>, field: &str) -> Result<Box<Expr>> {
        Ok(Box::new(self.expr(self.field(node, field)?)))
    }

    fn sides(&mut self, node: Node<'a>) -> Result<Box<[Expr; 2]>> {
        let left = self.field(node, "left")?;
        let right = self.field(node, "right")?;
        Ok(Box::new([self.expr(left), self.expr(right)]))
    }

    /// As the user wrote it, which may not be what the parser saw.
    fn operator(&self, node: Node<'a>) -> Result<&'a str> {
        Ok(self.field(node, "operator")?.text().trim())
    }

    fn expr_kind(&mut self, node: Node<'a>) -> Result<ExprKind> {
        if node.is_error() || has_child(node, "ERROR") {
            return Err(self.malformed(node));
        }
        match node.kind() {
            "identifier"
            | "qualified_identifier"
            | "template_function"
            | "true"
            | "false"
            | "null" => self.name(node),
            "this" => Ok(ExprKind::This),
            "number_literal" => self.number(node),
            "string_literal" | "concatenated_string" => self.text(node).map(ExprKind::Text),
            "user_defined_literal" if has_child(node, "string_literal") => {
                self.text(self.first_part(node)?).map(ExprKind::Text)
            }
            "parenthesized_expression" => self.bracketed(node),
            "compound_statement" => Ok(ExprKind::Statements(self.body(node))),
            "unary_expression" | "pointer_expression" => self.prefix(node),
            "update_expression" => self.update(node),
            "binary_expression" => self.binary(node),
            "comma_expression" => self.sides(node).map(ExprKind::Sequence),
            "assignment_expression" => self.assignment(node),
            "conditional_expression" => self.conditional(node),
            "field_expression" => self.member(node),
            "subscript_expression" => self.index(node),
            "cast_expression" | "compound_literal_expression" => self.cast(node),
            "sizeof_expression" => self.size(node),
            "initializer_list" => self.braces(node),
            "call_expression" => self.call(node),
            "new_expression" => self.allocation(node),
            "delete_expression" => self.deletion(node),
            "lambda_expression" => self.lambda(node),
            "gnu_asm_expression" => self.assembly(node),
            _ => Err(self.unknown(node)),
        }
    }

    fn number(&self, node: Node<'a>) -> Result<ExprKind> {
        let token = self
            .tokens(node)
            .last()
            .ok_or_else(|| self.malformed(node))?;
        let origin = token.origin.unwrap_or(token.span);
        if token.kind == TokenKind::Character {
            let is_char = self.is_cpp() && token.text.starts_with('\'');
            let ty = if is_char { IntType::CHAR } else { IntType::INT };
            return Ok(int(literals::character(token)?, ty, origin));
        }
        Ok(match literals::number(token)? {
            Number::Int { value, ty } => int(value, ty, origin),
            Number::Float(value) => ExprKind::Float(value),
        })
    }

    pub fn text(&self, node: Node<'a>) -> Result<String> {
        // The `s` of `"text"s` makes a `std::string`, which is text too.
        match self.tokens(node) {
            [text @ .., suffix] if !suffix.follows_space && (suffix.is("s") || suffix.is("sv")) => {
                literals::text(text)
            }
            tokens => literals::text(tokens),
        }
    }

    fn bracketed(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let inside = self.first_part(node)?;
        self.check_bracketed_value(inside)?;
        self.expr_kind(inside)
    }

    fn prefix(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let operand = self.operand(node, "argument")?;
        if self.expanded.is_marker(node.span().start) {
            return Ok(operand.kind);
        }
        // The parser may have cut a `&&` in two, so this is the token and not its text.
        let sign = self.tokens(node).first().map_or("", |token| &token.text);
        Ok(match sign {
            "*" => ExprKind::Deref(operand),
            "&" => ExprKind::AddressOf(operand),
            "!" => ExprKind::Unary(Unary::Not, operand),
            "-" => ExprKind::Unary(Unary::Negate, operand),
            "+" => ExprKind::Unary(Unary::Plus, operand),
            "~" => ExprKind::Unary(Unary::Complement, operand),
            "&&" => return Err(self.refusal(node, "the address of a label", "use a `switch`")),
            _ => return Err(self.unknown(node)),
        })
    }

    fn update(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let sign = self.field(node, "operator")?;
        let argument = self.field(node, "argument")?;
        let operator = if sign.text() == "++" {
            Binary::Add
        } else {
            Binary::Sub
        };
        let target = Box::new(self.expr(argument));
        if argument.span().start < sign.span().start {
            self.check_postfix(argument)?;
            return Ok(ExprKind::Postfix(target, operator));
        }
        let one = int(1, IntType::INT, self.span(sign));
        Ok(ExprKind::Assign {
            target,
            operator: Some(operator),
            value: Box::new(self.expr_at(sign, one)),
        })
    }

    fn binary(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let sides = self.sides(node)?;
        self.check_right_side(node)?;
        Ok(match self.operator(node)? {
            "&&" => ExprKind::And(sides),
            "||" => ExprKind::Or(sides),
            symbol => match Binary::from_symbol(symbol) {
                Some(operator) => ExprKind::Binary(operator, sides),
                None => return Err(self.refusal(node, &format!("`{symbol}`"), "use < and ==")),
            },
        })
    }

    /// The grammars would read `a && b = c` as `a && (b = c)`.
    fn check_right_side(&mut self, binary: Node<'a>) -> Result<()> {
        if self.field(binary, "right")?.kind() != "assignment_expression" {
            return Ok(());
        }
        let left = self.field(binary, "left")?;
        let error = if self.ends_line(left) && self.operator(binary)? == "*" {
            missing_semicolon(self.span(left))
        } else {
            let message = "the left side of this = cannot be assigned to";
            let hint = "write == to compare, or put the assignment in brackets";
            Diagnostic::new(self.span(binary), message, hint)
        };
        Err(self.slip(error))
    }

    fn assignment(&mut self, node: Node<'a>) -> Result<ExprKind> {
        Ok(ExprKind::Assign {
            target: self.operand(node, "left")?,
            operator: Binary::from_symbol(self.operator(node)?.trim_end_matches('=')),
            value: self.operand(node, "right")?,
        })
    }

    fn conditional(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let Some(then) = node.field("consequence") else {
            return Err(self.refusal(node, "`?:` with no middle", "write `a ? a : b`"));
        };
        let test = self.field(node, "condition")?;
        let otherwise = self.field(node, "alternative")?;
        let parts = [test, then, otherwise].map(|part| self.expr(part));
        Ok(ExprKind::Conditional(Box::new(parts)))
    }

    fn member(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let mut object = self.operand(node, "argument")?;
        match self.operator(node)? {
            "." => {}
            "->" => {
                object = Box::new(Expr {
                    span: object.span,
                    kind: ExprKind::Deref(object),
                });
            }
            _ => return Err(self.refusal(node, "a pointer to a member", "use a lambda")),
        }
        let field = self.field(node, "field")?;
        let path = self.path(field)?;
        if let Some(arguments) = path.last.arguments {
            self.check_method_arguments(arguments)?;
        }
        if !path.qualifiers.is_empty() {
            let what = "a member that is named with its class after . or ->";
            return Err(self.refusal(field, what, "leave out the class"));
        }
        Ok(ExprKind::Member(object, path.last.name))
    }

    fn index(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let index = match node.field("indices") {
            Some(list) if list.parts().count() > 1 => {
                return Err(self.refusal(list, "a comma in a subscript", "write a[i][j]"));
            }
            Some(list) => self.first_part(list)?,
            None => self.field(node, "index")?,
        };
        let whole = self.field(node, "argument")?;
        Ok(ExprKind::Index(Box::new([
            self.expr(whole),
            self.expr(index),
        ])))
    }

    fn cast(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let target = self.field(node, "type")?;
        let value = self.field(node, "value")?;
        let ty = if target.kind() == "type_descriptor" {
            self.check_cast(target, value)?;
            self.descriptor(target)?.ty
        } else {
            self.specifier(target)?.ty
        };
        Ok(ExprKind::Cast(ty, Box::new(self.expr(value))))
    }

    fn size(&mut self, node: Node<'a>) -> Result<ExprKind> {
        if has_child(node, "...") {
            return Err(self.unknown(node));
        }
        let Some(descriptor) = node.field("type") else {
            return self.operand(node, "value").map(ExprKind::SizeOfValue);
        };
        self.check_is_type(descriptor)?;
        Ok(ExprKind::SizeOfType(self.descriptor(descriptor)?.ty))
    }

    fn braces(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let items = node.parts().map(|part| self.braced_item(part));
        items.collect::<Result<_>>().map(ExprKind::Braces)
    }

    fn braced_item(&mut self, node: Node<'a>) -> Result<Item> {
        if node.kind() != "initializer_pair" {
            return Ok(Item {
                designator: None,
                value: self.expr(node),
            });
        }
        if node.fields("designator").count() > 1 {
            let hint = "nest the braces, as in `.a = {.b = 1}`";
            return Err(self.refusal(node, "a designator of several steps", hint));
        }
        let step = self.field(node, "designator")?;
        let designator = match step.kind() {
            "field_identifier" => Designator::Field(step.text().into()),
            "field_designator" => Designator::Field(self.first_part(step)?.text().into()),
            "subscript_designator" => Designator::Index(self.expr(self.first_part(step)?)),
            _ => return Err(self.unknown(step)),
        };
        Ok(Item {
            designator: Some(designator),
            value: *self.operand(node, "value")?,
        })
    }
}
