//! The names in a condition, which are those of a compiled program.

use super::scope::{Meaning, Resolver};
use crate::lang::listing::syntax::{self, Callee, ExprKind};
use crate::lang::tree::{Builtin, Declaration, Expr, Place, Tree, Type, VariableKind};
use crate::lang::{Diagnostic, Program, Result};

/// The tree's globals are the program's variables and then its constants.
pub fn resolve_condition(mut expr: syntax::Expr, program: &Program) -> Result<(Tree, Expr)> {
    let mut resolver = Resolver::new(true);
    resolver.in_condition = true;
    let variables = program.variables.iter().map(|variable| {
        let mut declaration =
            Declaration::new(&variable.name, Type::Int, VariableKind::Shared, expr.span);
        declaration.sizes = vec![None; variable.sizes.len()];
        declaration.is_hidden = variable.is_hidden;
        declaration
    });
    let constant = |(name, _): &(String, i32)| {
        Declaration::new(name, Type::Int, VariableKind::Constant, expr.span)
    };
    for declaration in variables.chain(program.constants.iter().map(constant)) {
        let name = declaration.name.clone();
        let id = resolver.tree.declare(declaration);
        resolver.tree.globals.push(id);
        if !resolver.tree[id].is_hidden {
            resolver.define(&name, Meaning::Variable(id), expr.span)?;
        }
    }
    let mut forbidden = None;
    expr.each_mut(&mut |part| {
        if part.target().is_some() || (part.is_call() && !read_call(part)) {
            forbidden = Some(part.span);
        }
    });
    if let Some(span) = forbidden {
        return Err(Diagnostic::new(
            span,
            "a condition cannot do this",
            "use shared variables, in_entry(p), in_critical(p), in_exit(p), in_remainder(p) and finished(p)",
        ));
    }
    let resolved = resolver.expr(&expr)?;
    Ok((resolver.tree, resolved))
}

/// Says whether a condition may make this call.
fn read_call(call: &mut syntax::Expr) -> bool {
    let mut allowed = Place::ALL
        .map(Builtin::IsIn)
        .into_iter()
        .chain([Builtin::Max, Builtin::Min]);
    let Some(builtin) = allowed.find(|builtin| call.callee() == Some(builtin.name())) else {
        return false;
    };
    call.kind = ExprKind::Call(Callee::Builtin(builtin));
    if let (Builtin::IsIn(_), [process]) = (builtin, &mut call.args[..])
        && let Some(number) = process
            .scalar()
            .and_then(|name| name.strip_prefix('P')?.parse().ok())
    {
        process.kind = ExprKind::Int(number);
    }
    true
}
