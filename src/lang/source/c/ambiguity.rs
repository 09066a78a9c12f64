//! Finds where tree-sitter took a type for a value, or a value for a type.
//!
//! Each check leaves a hint for the next parse, and fails. The refusal is seen only if the parses
//! run out.

use super::expanded::{Hint, Reading};
use super::library;
use super::names::is_name;
use super::respell::{ATOMIC_OF, is_among};
use super::scopes::{Meaning, ScopeKind};
use super::translator::{Translator, has_child};
use crate::lang::source::ast::Type;
use crate::lang::source::syntax::Node;
use crate::lang::{Diagnostic, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Type,
    Value,
    /// A name from a header.
    Unknown,
}

impl<'a> Translator<'a> {
    pub fn sort_of_name(&self, node: Node<'a>) -> Sort {
        let Ok(path) = self.path(node) else {
            return Sort::Unknown;
        };
        match self.meaning(&path) {
            Some(Meaning::Value(_)) => Sort::Value,
            Some(_) => Sort::Type,
            None if library::is_type(&path.last.name) => Sort::Type,
            None => Sort::Unknown,
        }
    }

    /// What the start of a supposed declaration or type really is.
    pub fn sort_of_start(&self, node: Node<'a>) -> Sort {
        match node.parts().next() {
            Some(first) if is_name(first) => self.sort_of_name(first),
            Some(first) if first.kind() == "macro_type_specifier" => match first.field("name") {
                Some(name) if name.text() != ATOMIC_OF && name.text() != "typeof" => Sort::Value,
                _ => Sort::Type,
            },
            _ => Sort::Type,
        }
    }

    pub fn misread(&mut self, node: Node, reading: Reading) -> Diagnostic {
        let token = self.expanded.place(node.span().start);
        self.hints.insert(Hint { token, reading });
        let what = format!("`{}`, which can be parsed in two ways", self.quote(node));
        self.refusal(node, &what, "split it into simpler statements")
    }

    /// `a < b > (c)`
    pub fn misread_comparison(&mut self, arguments: Node) -> Diagnostic {
        self.misread(arguments, Reading::Comparison)
    }

    /// `(a) * b`, `(a) && b`, `(a)(b)`
    pub fn check_cast(&mut self, descriptor: Node<'a>, operand: Node<'a>) -> Result<()> {
        let sign = self.tokens(operand).first();
        let may_be_binary = sign.is_some_and(|sign| is_among(&sign.text, "* & && + - ( ++ --"));
        let ends_as_type = self
            .tokens(descriptor)
            .last()
            .is_some_and(|it| is_among(&it.text, "* & >"));
        let is_value = self.sort_of_start(descriptor) != Sort::Type;
        if may_be_binary && is_value && !ends_as_type {
            // Misreadings further along can be mended in the same parse.
            self.expr(operand);
            return Err(self.misread(descriptor, Reading::Value));
        }
        Ok(())
    }

    /// `sizeof(a)`, `array<int, a>`
    pub fn check_is_type(&mut self, descriptor: Node<'a>) -> Result<()> {
        if self.sort_of_start(descriptor) == Sort::Value {
            return Err(self.misread(descriptor, Reading::Value));
        }
        Ok(())
    }

    /// `(T) * b`, `(T)(b)`, `sizeof(T)`, `sizeof(T[2])`
    pub fn check_bracketed_value(&mut self, inside: Node<'a>) -> Result<()> {
        let mut name = inside;
        while name.kind() == "subscript_expression" {
            name = self.field(name, "argument")?;
        }
        if !is_name(name) || self.sort_of_name(name) != Sort::Type {
            return Ok(());
        }
        Err(self.misread(inside, Reading::Type))
    }

    /// `a * b;`, `a && f(b);`
    pub fn check_declaration(&mut self, node: Node<'a>) -> Result<()> {
        let declarator = node.field("declarator");
        let sign = declarator.and_then(|declarator| self.tokens(declarator).first());
        let may_be_operator = sign.is_some_and(|sign| is_among(&sign.text, "* & && ("));
        let is_template = node
            .field("type")
            .is_some_and(|it| it.kind() == "template_type");
        if self.scopes.home_kind() == ScopeKind::Block
            && (may_be_operator || is_template)
            && self.sort_of_start(node) == Sort::Value
        {
            return Err(self.misread(node, Reading::Value));
        }
        Ok(())
    }

    /// `T * p;`, `T (*p)[2];`
    pub fn check_expression_statement(&mut self, node: Node<'a>) -> Result<()> {
        let [first, second, third, ..] = self.tokens(node) else {
            return Ok(());
        };
        let declares = is_among(&second.text, "* &") || (second.is("(") && third.is("*"));
        let is_type = match self.scopes.look_up(&first.text) {
            Some(Meaning::Alias(_)) => true,
            Some(Meaning::Class(_)) => self.is_cpp() && !second.is("("),
            Some(_) => false,
            None => is_among(&first.text, "void bool char int float double"),
        };
        if declares && is_type {
            return Err(self.misread(node, Reading::Type));
        }
        Ok(())
    }

    /// `T x(a, b);`
    pub fn check_prototype(&mut self, function: Node<'a>, result: &Type) -> Result<()> {
        if !self.is_cpp() || matches!(result, Type::Void) {
            return Ok(());
        }
        let is_likely_variable = match self.scopes.home_kind() {
            ScopeKind::Class => return Ok(()),
            ScopeKind::Block => true,
            _ => matches!(result, Type::Atomic(_)),
        };
        let list = self.field(function, "parameters")?;
        let is_value = |parameter: &Node<'a>| {
            let declarator = parameter.field("declarator");
            let is_unnamed = declarator.is_none_or(|it| it.kind().starts_with("abstract"));
            let is_plainly_named = declarator.is_some_and(|it| it.kind() == "identifier");
            match self.sort_of_start(*parameter) {
                Sort::Value => !is_plainly_named,
                Sort::Unknown => is_likely_variable && is_unnamed,
                // `T x(U(a))`, where `a` is a variable.
                Sort::Type => {
                    let inner = declarator.and_then(|it| it.field("parameters"));
                    let first = inner.and_then(|list| list.parts().next());
                    is_unnamed && first.is_some_and(|it| self.sort_of_start(it) == Sort::Value)
                }
            }
        };
        match list.parts().find(is_value) {
            Some(parameter) => Err(self.misread(parameter, Reading::Value)),
            None => Ok(()),
        }
    }

    /// `!x++`, which the grammars read as `(!x)++`.
    pub fn check_postfix(&mut self, operand: Node<'a>) -> Result<()> {
        if operand.kind() == "unary_expression" {
            return Err(self.misread(operand, Reading::Prefix));
        }
        Ok(())
    }

    /// `a.b < c > (d)`
    pub fn check_method_arguments(&mut self, list: Node<'a>) -> Result<()> {
        let is_value = |argument: Node<'a>| match argument.kind() {
            "type_descriptor" => self.sort_of_start(argument) == Sort::Value,
            _ => has_child(argument, "identifier"),
        };
        if list.parts().any(is_value) {
            return Err(self.misread_comparison(list));
        }
        Err(self.refusal(list, "a method's template arguments", "leave them out"))
    }
}
