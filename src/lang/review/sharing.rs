//! Doubts a guess that a variable is shared.

use super::survey::{Survey, Variables};
use crate::lang::tree::{Builtin, Expr, ExprKind, VariableId, VariableKind};
use crate::lang::{Diagnostic, Result};

/// A swap makes a lock only if one of its operands is the process's own.
pub fn doubt_swaps(survey: &Survey) -> Result<()> {
    let tree = survey.tree;
    let guessed = survey.guesses.variables_where(|guessed| guessed.sharing);
    let guessed: Variables = guessed
        .filter(|id| tree[*id].kind == VariableKind::Shared)
        .collect();
    let mut doubtful = None;
    survey.each_expr(&mut |expr| {
        let operands =
            swapped(survey, expr).filter(|pair| pair.iter().all(|id| guessed.contains(id)));
        doubtful = doubtful.or(operands.map(|operands| (expr.span, operands)));
    });
    let Some((span, operands)) = doubtful.filter(|_| tree.fixed_n() != Some(1)) else {
        return Ok(());
    };
    let [first, second] = operands.map(|id| &tree[id].name);
    let mut question = Diagnostic::new(
        span,
        format!(
            "it is not clear whether `{first}` and `{second}` are both shared, or each process has its own copy of one"
        ),
        "declare the process's own with `private`, and the lock with `shared`",
    );
    for name in [second, first] {
        let remark = survey.remark(&format!("{name} is private"));
        question = question.fix(format!("Each process has its own `{name}`"), [remark]);
    }
    let remark = survey.remark(&format!("{first} is shared, {second} is shared"));
    Err(question.fix("Both are shared", [remark]))
}

/// The two scalars that an atomic instruction exchanges.
fn swapped(survey: &Survey, expr: &Expr) -> Option<[VariableId; 2]> {
    let (ExprKind::Builtin(Builtin::SWAP, arguments, _) | ExprKind::Call(_, arguments)) =
        &expr.kind
    else {
        return None;
    };
    match &arguments[..] {
        [first, second] if survey.is_instruction(expr) => {
            Some([first.location()?.scalar()?, second.location()?.scalar()?])
        }
        _ => None,
    }
}
