//! Calls, and how each argument is passed.

use super::scope::{Meaning, Resolver, suggest};
use crate::lang::listing::syntax::{self, Callee};
use crate::lang::tree::{
    Argument, Builtin, ExprKind, FunctionId, Orders, Passing, VariableId, VariableKind,
};
use crate::lang::{Diagnostic, Result, Span};
use crate::text;

impl Resolver {
    pub fn call(&mut self, callee: &Callee, call: &syntax::Expr) -> Result<ExprKind> {
        match callee {
            Callee::Builtin(builtin) => self.builtin_call(*builtin, call),
            Callee::Named(name) => match self.functions.get(name) {
                Some(id) => self.function_call(*id, call),
                None => match self.primitive(call) {
                    Some(primitive) => self.primitive_value(primitive, call),
                    None => Err(self.undefined(name, call.span)),
                },
            },
            Callee::Method(name) => Err(nothing_defines(name, call.span)),
        }
    }

    fn builtin_call(&mut self, builtin: Builtin, call: &syntax::Expr) -> Result<ExprKind> {
        let parameters = builtin.parameters();
        let mut arguments = Vec::new();
        if builtin.is_extreme() && !call.args.is_empty() {
            for arg in &call.args {
                let is_whole =
                    arg.args.is_empty() && self.variable(arg).is_some_and(|id| self.is_array(id));
                arguments.push(self.argument(
                    arg,
                    if is_whole {
                        Passing::Reference
                    } else {
                        Passing::Value
                    },
                )?);
            }
        } else if call.args.len() == parameters.len() {
            for (arg, (passing, _)) in call.args.iter().zip(parameters) {
                arguments.push(self.argument(arg, *passing)?);
            }
        } else {
            let count = text::count(parameters.len() as u64, "argument");
            return Err(Diagnostic::new(
                call.span,
                format!("`{}` takes {count}", builtin.name()),
                format!("write it as `{}`", builtin.example()),
            ));
        }
        let orders = call.orders.unwrap_or(Orders::SEQUENTIALLY_CONSISTENT);
        Ok(ExprKind::Builtin(builtin, arguments, orders))
    }

    fn function_call(&mut self, id: FunctionId, call: &syntax::Expr) -> Result<ExprKind> {
        let parameters = self.tree[id].parameters.clone();
        if call.args.len() != parameters.len() {
            let name = text::quote(&self.tree[id].name);
            let count = text::count(parameters.len() as u64, "argument");
            return Err(Diagnostic::new(
                call.span,
                format!("{name} takes {count}, not {}", call.args.len()),
                "make the call match the definition",
            ));
        }
        let mut arguments = Vec::new();
        for (arg, parameter) in call.args.iter().zip(parameters) {
            let takes_reference = self.tree[parameter].kind == VariableKind::Reference;
            if !takes_reference && arg.kind == syntax::ExprKind::Address {
                return Err(Diagnostic::new(
                    arg.span,
                    "this passes an address to a parameter that takes a value",
                    format!(
                        "declare the parameter as `*{}`",
                        text::excerpt(&self.tree[parameter].name)
                    ),
                ));
            }
            let is_reference = takes_reference && self.variable(arg.place()).is_some();
            arguments.push(self.argument(
                arg,
                if is_reference {
                    Passing::Reference
                } else {
                    Passing::Value
                },
            )?);
        }
        Ok(ExprKind::Call(id, arguments))
    }

    fn argument(&mut self, arg: &syntax::Expr, passing: Passing) -> Result<Argument> {
        match passing {
            Passing::Value => self.expr(arg).map(Argument::Value),
            Passing::Reference => self.location(arg).map(Argument::Reference),
        }
    }

    fn variable(&self, expr: &syntax::Expr) -> Option<VariableId> {
        match self.lookup(expr.variable()?, expr.span) {
            Ok(Meaning::Variable(id)) => Some(id),
            _ => None,
        }
    }

    /// A pointer may stand for an array.
    fn is_array(&self, id: VariableId) -> bool {
        !self.tree[id].sizes.is_empty() || self.tree[id].kind == VariableKind::Reference
    }

    fn undefined(&self, name: &str, span: Span) -> Diagnostic {
        let builtins = Builtin::IN_CODE.map(Builtin::name);
        let sections = ["critical_section", "remainder_section"];
        let mut known: Vec<&str> = builtins.into_iter().chain(sections).collect();
        known.extend(self.functions.keys().map(String::as_str));
        suggest(nothing_defines(name, span), name, known)
    }
}

fn nothing_defines(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("nothing defines {}", text::quote(name)),
        "add the function's code, or remove the call if it touches nothing shared",
    )
}
