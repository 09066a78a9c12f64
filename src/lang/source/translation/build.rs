//! The plainest form of some nodes, for a translator to fill in.

use crate::lang::Span;
use crate::lang::source::ast::{Argument, Expr, Function, Role, Storage, Type, Variable};

pub fn empty_function(name: &str, span: Span) -> Function {
    Function {
        name: name.into(),
        role: Role::Ordinary,
        parameters: Vec::new(),
        rest: None,
        result: Type::Inferred,
        initializers: Vec::new(),
        body: Vec::new(),
        locals: Vec::new(),
        globals: Vec::new(),
        name_span: span,
        span,
    }
}

pub fn untyped_variable(name: &str, span: Span) -> Variable {
    Variable {
        name: name.into(),
        ty: Type::Inferred,
        storage: Storage::Ordinary,
        is_constant: false,
        initial: None,
        span,
    }
}

pub fn positional(value: Expr) -> Argument {
    Argument {
        name: None,
        is_spread: false,
        value,
    }
}
