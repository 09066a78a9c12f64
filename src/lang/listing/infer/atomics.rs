//! Atomic types, Java's `volatile`, and the memory orders that calls name.
//!
//! A plain read or write of such a variable is left as it is: `resolve` gives it its order.

use super::Context;
use crate::lang::listing::syntax::{Atomicity, Decl, Expr, ExprKind, Names, StmtKind, Unit};
use crate::lang::listing::syntax::{each_block_mut, each_expr_mut};
use crate::lang::listing::vocabulary::{self, Term};
use crate::lang::tree::Builtin;
use crate::lang::{Diagnostic, Operator, Order, Orders, Result};
use crate::text;

const ORDERS: [(Term, Order); 5] = [
    (Term::RelaxedOrder, Order::Relaxed),
    (Term::AcquireOrder, Order::Acquire),
    (Term::ReleaseOrder, Order::Release),
    (Term::AcquireReleaseOrder, Order::AcquireRelease),
    (Term::StrongestOrder, Order::SequentiallyConsistent),
];

/// Removes the arguments that name memory orders, and gives those.
pub fn take_orders(call: &mut Expr) -> Option<Orders> {
    let named: Vec<Order> = call.args.iter().filter_map(order_named).collect();
    call.args.retain(|arg| order_named(arg).is_none());
    match named[..] {
        [] => None,
        [order] => Some(Orders::new(order)),
        [success, failure, ..] => Some(Orders { success, failure }),
    }
}

fn order_named(arg: &Expr) -> Option<Order> {
    let terms = vocabulary::of_name(arg.scalar()?);
    let found = ORDERS.iter().find(|(term, _)| terms.has(*term));
    found.map(|(_, order)| *order)
}

/// On a variable of a type such as `atomic_int`, `++` and `|=` become atomic instructions.
pub fn change_atomically(unit: &mut Unit, context: &mut Context) -> Result<()> {
    for decl in &unit.globals {
        explain(decl, context);
    }
    let mut result = Ok(());
    let in_sight = atomics_in_sight(unit);
    for (body, atomics) in unit.bodies_mut().into_iter().zip(in_sight) {
        let changes_atomic = |expr: &Expr| {
            let target = expr.target().and_then(Expr::variable);
            target.is_some_and(|name| atomics.contains(name))
        };
        each_block_mut(body, &mut |block| {
            for stmt in block {
                if let StmtKind::Expr(change) = &mut stmt.kind
                    && changes_atomic(change)
                    && let Some(instruction) = instruction_for(change)
                {
                    *change = instruction;
                }
            }
        });
        each_expr_mut(body, &mut |expr| {
            if result.is_ok() && changes_atomic(expr) {
                result = rewrite_with_value(expr);
            }
        });
    }
    result
}

fn explain(decl: &Decl, context: &mut Context) {
    let meaning = match decl.atomicity {
        Atomicity::Plain => return,
        Atomicity::Atomic => {
            "is of an atomic type, so each change to it is one step, and sequentially consistent \
             unless it names another order"
        }
        Atomicity::Volatile if decl.is_ordered() => {
            "is `volatile` as in Java, so each read and each write is sequentially consistent"
        }
        Atomicity::Volatile => "is `volatile` as in Java, which leaves an array's cells plain",
    };
    context.assume(decl.span, format!("{} {meaning}", text::quote(&decl.name)));
}

/// For each body, the names that stand there for a shared variable of an atomic type.
fn atomics_in_sight(unit: &Unit) -> Vec<Names> {
    let is_atomic = |decl: &&Decl| decl.atomicity == Atomicity::Atomic;
    let globals = unit.globals.iter().filter(is_atomic);
    let globals: Names = globals.map(|decl| decl.name.clone()).collect();
    let scopes = unit.scopes().into_iter();
    let mut in_sight: Vec<Names> = scopes.map(|scope| &globals - &scope.locals).collect();
    let first_function = unit.processes.len() + unit.parts.len();
    for (names, function) in in_sight[first_function..].iter_mut().zip(&unit.functions) {
        let pointers = function.parameters.iter().filter(|decl| decl.is_reference);
        names.extend(pointers.filter(is_atomic).map(|decl| decl.name.clone()));
    }
    in_sight
}

/// Rewrites a change whose value is used.
fn rewrite_with_value(change: &mut Expr) -> Result<()> {
    match (&change.kind, instruction_for(change)) {
        (ExprKind::Assign(None) | ExprKind::OrderedAssign, _) => {}
        (ExprKind::Postfix(_), Some(old)) => *change = old,
        // The operand is evaluated again, to make the new value of the old one.
        (ExprKind::Assign(Some(operator)), Some(old)) if !change.args[1].has_effect() => {
            *change = old.binary(*operator, change.args[1].clone());
        }
        _ => {
            return Err(Diagnostic::new(
                change.span,
                "no instruction makes this change to an atomic variable in one step",
                "declare a plain variable, and put the change in `atomic { }`",
            ));
        }
    }
    Ok(())
}

/// The instruction that makes a change such as `x++` or `x |= 1`, and gives the old value.
fn instruction_for(change: &Expr) -> Option<Expr> {
    let (ExprKind::Postfix(operator) | ExprKind::Assign(Some(operator))) = change.kind else {
        return None;
    };
    let builtin = match operator {
        Operator::Add | Operator::Sub => Builtin::FETCH_AND_ADD,
        Operator::BitOr => Builtin::FETCH_AND_OR,
        Operator::BitAnd => Builtin::FETCH_AND_AND,
        Operator::BitXor => Builtin::FETCH_AND_XOR,
        _ => return None,
    };
    let stated = change.args.get(1).cloned();
    let mut operand = stated.unwrap_or(Expr::int(1, change.span));
    if operator == Operator::Sub {
        operand = operand.wrap(ExprKind::Negate);
    }
    let arguments = vec![change.args[0].clone(), operand];
    Some(Expr::builtin_call(builtin, arguments, change.span))
}
