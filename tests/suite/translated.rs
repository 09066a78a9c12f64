//! Writes what a translator made of a text on one line, with every operation in brackets.

use lockstep::lang::source::ast::*;
use lockstep::lang::{Diagnostic, Language, source};

pub fn unit(language: Language, text: &str) -> Unit {
    source::translate(text, language, &source::parse)
        .unwrap_or_else(|error| panic!("{}", error.describe(text)))
}

pub fn outline(language: Language, text: &str) -> String {
    let unit = unit(language, text);
    if let Some(error) = unit.syntax_error {
        panic!("{}\n{text}", error.describe(text));
    }
    Outline { text }.statements(&unit.body)
}

/// The text that is blamed, and the message.
pub fn syntax_error(language: Language, text: &str) -> String {
    let error = unit(language, text).syntax_error;
    Outline { text }.diagnostic(&error.unwrap_or_else(|| panic!("this is read:\n{text}")))
}

/// Translates every start of `text`, and `text` less each word in turn, to show that none panics.
pub fn translate_damaged(language: Language, text: &str) {
    let breaks = text.match_indices(|letter: char| !letter.is_alphanumeric());
    let mut start = 0;
    for (end, _) in breaks {
        for damaged in [&text[..end], &[&text[..start], &text[end..]].concat()] {
            let _ = source::translate(damaged, language, &source::parse);
        }
        start = end;
    }
}

struct Outline<'a> {
    text: &'a str,
}

fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

/// Nothing if there are no items.
fn clause(keyword: &str, items: String) -> String {
    match &items[..] {
        "" | "{}" => String::new(),
        _ => format!(" {keyword} {items}"),
    }
}

fn label(name: &Option<String>) -> String {
    name.as_ref()
        .map_or(String::new(), |name| format!("@{name}"))
}

fn int_type(ty: IntType) -> String {
    format!("{}{}", if ty.is_signed { 'i' } else { 'u' }, ty.bits)
}

impl Outline<'_> {
    fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        let message = diagnostic
            .message
            .trim_start_matches("Lockstep does not read ");
        format!("<{} | {message}>", diagnostic.span.of(self.text))
    }

    fn statements(&self, statements: &[Stmt]) -> String {
        joined(statements, "; ", |statement| self.statement(statement))
    }

    fn block(&self, statements: &[Stmt]) -> String {
        format!("{{{}}}", self.statements(statements))
    }

    fn statement(&self, statement: &Stmt) -> String {
        match &statement.kind {
            StmtKind::Expr(value) => self.expr(value),
            StmtKind::Declare(variable) => self.variable(variable),
            StmtKind::Block(body) => self.block(body),
            StmtKind::If {
                test,
                then,
                otherwise,
            } => {
                let otherwise = clause("else", self.block(otherwise));
                format!("if {} {}{otherwise}", self.expr(test), self.block(then))
            }
            StmtKind::Loop(it) => format!(
                "{:?}{}{} {}{} {}{}",
                it.form,
                label(&it.label),
                clause("from", self.block(&it.setup)),
                self.optional(it.test.as_ref()),
                clause("by", self.exprs(&it.advance)),
                self.block(&it.body),
                clause("else", self.block(&it.otherwise)),
            ),
            StmtKind::ForEach(it) => format!(
                "each{} {} in {} {}{}",
                label(&it.label),
                match &it.target {
                    Target::Declared(variable) => self.variable(variable),
                    Target::Assigned(target) => self.expr(target),
                },
                self.expr(&it.source),
                self.block(&it.body),
                clause("else", self.block(&it.otherwise)),
            ),
            StmtKind::Switch { subject, body } => {
                format!("switch {} {}", self.expr(subject), self.block(body))
            }
            StmtKind::Case(value) => format!("case {}", self.optional(value.as_ref())),
            StmtKind::Break(name) => format!("break{}", label(name)),
            StmtKind::Continue(name) => format!("continue{}", label(name)),
            StmtKind::Return(value) => format!("return {}", self.optional(value.as_ref())),
            StmtKind::Throw(value) => format!("throw {}", self.optional(value.as_ref())),
            StmtKind::Assert(test) => format!("assert {}", self.expr(test)),
            StmtKind::Try(it) => format!(
                "try {}{}{}",
                self.block(&it.body),
                joined(&it.handlers, "", |handler| format!(
                    " catch({})",
                    handler.caught.join(", ")
                )),
                clause("finally", self.block(&it.finally)),
            ),
            StmtKind::With {
                manager,
                target,
                body,
            } => format!(
                "with {} as {} {}",
                self.expr(manager),
                self.optional(target.as_ref()),
                self.block(body)
            ),
            StmtKind::Comment => statement.span.of(self.text).into(),
            StmtKind::Function(function) => self.function(function),
            StmtKind::Class(class) => format!("class {}{}", class.name, self.class(class)),
            StmtKind::Enum(it) => {
                let show = |value: &EnumValue| self.named(&value.name, value.value.as_ref());
                format!("enum {} {{{}}}", it.name, joined(&it.values, ", ", show))
            }
            StmtKind::StaticBlock(body) => format!("static {}", self.block(body)),
            StmtKind::Import { name, path } => {
                format!("import {path} as {}", name.as_deref().unwrap_or("*"))
            }
            StmtKind::Refused(refusal) => self.diagnostic(refusal),
            other => format!("{other:?}"),
        }
    }

    fn class(&self, class: &Class) -> String {
        format!(
            "({}) {}",
            class.bases.join(", "),
            self.block(&class.members)
        )
    }

    fn function(&self, function: &Function) -> String {
        let parameters = function.parameters.iter().map(|it| self.variable(it));
        let rest = function.rest.iter().map(|name| format!("*{name}"));
        format!(
            "{} {}({}){}{}{} {}",
            match function.role {
                Role::Ordinary => "fn".into(),
                role => format!("{role:?}"),
            },
            function.name,
            parameters.chain(rest).collect::<Vec<_>>().join(", "),
            self.annotation(&function.result),
            clause("locals", function.locals.join(" ")),
            clause("globals", function.globals.join(" ")),
            self.block(&function.body),
        )
    }

    fn variable(&self, variable: &Variable) -> String {
        let storage = if variable.storage == Storage::Static {
            "static "
        } else {
            ""
        };
        let constant = if variable.is_constant { "final " } else { "" };
        let ty = self.annotation(&variable.ty);
        let declared = format!("{storage}{constant}{}{ty}", variable.name);
        self.named(&declared, variable.initial.as_ref())
    }

    fn named(&self, name: &str, value: Option<&Expr>) -> String {
        value.map_or(name.into(), |value| {
            format!("{name} = {}", self.expr(value))
        })
    }

    fn annotation(&self, ty: &Type) -> String {
        match ty {
            Type::Inferred | Type::Void => String::new(),
            _ => format!(": {}", self.ty(ty)),
        }
    }

    fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Int(ty) => int_type(*ty),
            Type::Named(name, arguments) if arguments.is_empty() => name.clone(),
            Type::Named(name, arguments) => {
                let show = |argument: &TypeArgument| match argument {
                    TypeArgument::Type(ty) => self.ty(ty),
                    TypeArgument::Value(value) => self.expr(value),
                };
                format!("{name}<{}>", joined(arguments, ", ", show))
            }
            Type::Array(cell, length) => {
                format!("[{}]{}", self.optional(length.as_deref()), self.ty(cell))
            }
            Type::Atomic(cell) => format!("atomic {}", self.ty(cell)),
            other => format!("{other:?}"),
        }
    }

    fn optional(&self, value: Option<&Expr>) -> String {
        value.map_or("_".into(), |value| self.expr(value))
    }

    fn exprs(&self, values: &[Expr]) -> String {
        joined(values, ", ", |value| self.expr(value))
    }

    fn infix(&self, symbol: &str, [left, right]: &[Expr; 2]) -> String {
        format!("({} {symbol} {})", self.expr(left), self.expr(right))
    }

    fn argument(&self, argument: &Argument) -> String {
        match &argument.name {
            Some(name) => self.named(name, Some(&argument.value)),
            None if argument.is_spread => format!("*{}", self.expr(&argument.value)),
            None => self.expr(&argument.value),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Int { value, ty, .. } => match *ty {
                IntType::INT | IntType::UNBOUNDED => value.to_string(),
                ty => format!("{value}{}", int_type(ty)),
            },
            ExprKind::Bool(value) => value.to_string(),
            ExprKind::Float(value) => format!("{value:?}"),
            ExprKind::Text(text) => format!("{text:?}"),
            ExprKind::Interpolated(pieces) => format!("f({})", self.exprs(pieces)),
            ExprKind::Name(name) => name.clone(),
            ExprKind::Member(object, name) => format!("{}.{name}", self.expr(object)),
            ExprKind::Index(parts) => format!("{}[{}]", self.expr(&parts[0]), self.expr(&parts[1])),
            ExprKind::Slice { whole, from, to } => format!(
                "{}[{}:{}]",
                self.expr(whole),
                self.optional(from.as_deref()),
                self.optional(to.as_deref())
            ),
            ExprKind::Unary(operator, operand) => format!("({operator:?} {})", self.expr(operand)),
            ExprKind::Binary(operator, operands) => self.infix(&format!("{operator:?}"), operands),
            ExprKind::And(operands) => self.infix("and", operands),
            ExprKind::Or(operands) => self.infix("or", operands),
            ExprKind::Chain(first, links) => {
                let show =
                    |link: &Link| format!("{:?} {}", link.operator, self.expr(&link.operand));
                format!("({} {})", self.expr(first), joined(links, " ", show))
            }
            ExprKind::Conditional(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.expr(part));
                format!("({test} ? {then} : {otherwise})")
            }
            ExprKind::Assign {
                target,
                operator,
                value,
            } => {
                let operator = operator.map_or(String::new(), |operator| format!("{operator:?}"));
                format!("({} {operator}= {})", self.expr(target), self.expr(value))
            }
            ExprKind::Postfix(target, operator) => {
                format!("({} then {operator:?})", self.expr(target))
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = joined(arguments, ", ", |argument| self.argument(argument));
                format!("{}({arguments})", self.expr(callee))
            }
            ExprKind::New {
                ty,
                arguments,
                body,
            } => {
                let body = body.as_ref().map_or(String::new(), |body| self.class(body));
                format!(
                    "new {}({}){}",
                    self.ty(ty),
                    self.exprs(arguments),
                    clause("class", body)
                )
            }
            ExprKind::NewArray(ty, cells) => {
                self.named(&format!("new {}", self.ty(ty)), cells.as_deref())
            }
            ExprKind::Cast(ty, value) => format!("({} as {})", self.expr(value), self.ty(ty)),
            ExprKind::Braces(items) => {
                format!("{{{}}}", joined(items, ", ", |item| self.expr(&item.value)))
            }
            ExprKind::List(values) => format!("[{}]", self.exprs(values)),
            ExprKind::Tuple(values) => format!("tuple({})", self.exprs(values)),
            ExprKind::Dictionary(entries) => {
                format!(
                    "dict({})",
                    joined(entries, ", ", |entry| self.infix("to", entry))
                )
            }
            ExprKind::Comprehension(it) => format!(
                "{}[{} for {} in {} if {}]",
                if it.is_lazy { "lazy" } else { "" },
                self.expr(&it.element),
                self.expr(&it.target),
                self.expr(&it.source),
                self.optional(it.filter.as_ref())
            ),
            ExprKind::Lambda(lambda) => self.function(&lambda.function),
            ExprKind::Statements(body) => format!("({})", self.block(body)),
            ExprKind::Refused(refusal) => self.diagnostic(refusal),
            other => format!("{other:?}"),
        }
    }
}
