//! The header of a loop as its author wrote it, for `counted` to judge.
//!
//! A reader may have cut `i < n` and `i++` into `t1 = i < n`, `t2 = i + 1` and `i = t2`. Each use
//! of such a hidden variable is replaced here by the expression that it still equals.

use crate::lang::Operator;
use crate::lang::tree::{
    Expr, ExprKind, Initial, Loop, Stmt, StmtKind, Tree, Type, VariableId, VariableKind, each_expr,
    each_stmt,
};
use std::collections::BTreeMap;

/// In nodes. A temporary that stands for more is left as it is.
const LARGEST_VALUE: usize = 64;

pub struct Header {
    pub setup: Vec<Stmt>,
    pub test: Expr,
    pub advance: Vec<Stmt>,
    /// A variable for each place in the test and the advance that may change one.
    pub changed: Vec<VariableId>,
}

impl Header {
    pub fn of(repeated: &Loop, tree: &Tree) -> Header {
        let unknown = || Temporaries {
            tree,
            values: BTreeMap::new(),
        };
        let mut at_test = unknown();
        at_test.follow(&repeated.before_test);
        let mut changed = changed_in(&repeated.before_test);
        changed.extend(changed_in(&repeated.advance));
        repeated.test.each(&mut |expr| {
            changed.extend(expr.changes().iter().map(|location| location.variable));
        });
        Header {
            setup: unknown().follow(&repeated.setup),
            test: at_test.replaced(&repeated.test),
            advance: unknown().follow(&repeated.advance),
            changed,
        }
    }
}

/// What the hidden variables equal, at one point in the code.
#[derive(Clone)]
struct Temporaries<'a> {
    tree: &'a Tree,
    values: BTreeMap<VariableId, Expr>,
}

impl Temporaries<'_> {
    /// Moves past `block`, and gives its statements with the temporaries replaced.
    fn follow(&mut self, block: &[Stmt]) -> Vec<Stmt> {
        let mut followed = Vec::new();
        for stmt in block {
            if let StmtKind::Block(inner) = &stmt.kind {
                followed.extend(self.follow(inner));
                continue;
            }
            let mut stmt = stmt.clone();
            let mut learnt = self.conjunctions(&stmt);
            if let Some((variable, value)) = assignment(&mut stmt) {
                *value = self.replaced(value);
                let is_plain = !value.mentions(variable) && !changes_something(value);
                learnt.extend(is_plain.then(|| (variable, value.clone())));
            } else if let StmtKind::Expr(expr) = &mut stmt.kind {
                *expr = self.replaced(expr);
            }
            for changed in changed_in(stmt.as_block()) {
                self.values
                    .retain(|own, value| *own != changed && !value.mentions(changed));
            }
            for (variable, value) in learnt {
                self.learn(variable, value);
            }
            followed.push(stmt);
        }
        followed
    }

    /// `t = a; if (t) t = b;` and `if (a) t = b; else t = false;` both leave `a && b` in `t`.
    fn conjunctions(&self, stmt: &Stmt) -> Vec<(VariableId, Expr)> {
        let StmtKind::If {
            test,
            then,
            otherwise,
        } = &stmt.kind
        else {
            return Vec::new();
        };
        let first = self.replaced(test);
        let changed = changed_in(stmt.as_block());
        if changed.iter().any(|variable| first.mentions(*variable)) {
            return Vec::new();
        }
        let [if_true, if_false] = [then, otherwise].map(|branch| {
            let mut after = self.clone();
            after.follow(branch);
            after.values
        });
        let is_false_otherwise = |variable: VariableId| {
            let is_tested = test.scalar() == Some(variable) && otherwise.is_empty();
            is_tested || if_false.get(&variable).and_then(Expr::literal) == Some(0)
        };
        let conjunction = |(variable, second): (VariableId, Expr)| {
            let kind = ExprKind::And(Box::new([first.clone(), second]));
            (variable, Expr { kind, ..*test })
        };
        if_true
            .into_iter()
            .filter(|(variable, second)| {
                changed.contains(variable) && is_truth(second) && is_false_otherwise(*variable)
            })
            .map(conjunction)
            .collect()
    }

    fn learn(&mut self, variable: VariableId, mut value: Expr) {
        let declaration = &self.tree[variable];
        let is_temporary = declaration.is_hidden
            && declaration.kind != VariableKind::Shared
            && declaration.sizes.is_empty();
        let mut size = 0;
        value.each(&mut |_| size += 1);
        if !is_temporary || size > LARGEST_VALUE {
            return;
        }
        if declaration.ty == Type::Bool && !is_truth(&value) {
            let span = value.span;
            let zero = Expr {
                kind: ExprKind::Int(0),
                span,
            };
            let kind = ExprKind::Binary(Operator::Ne, Box::new([value, zero]));
            value = Expr { kind, span };
        }
        self.values.insert(variable, value);
    }

    fn replaced(&self, expr: &Expr) -> Expr {
        let mut expr = expr.clone();
        // A change part of the way through would leave the later values out of date.
        if !expr.operands().into_iter().any(changes_something) {
            self.replace(&mut expr);
        }
        expr
    }

    fn replace(&self, expr: &mut Expr) {
        if let Some(value) = expr.scalar().and_then(|id| self.values.get(&id)) {
            *expr = value.clone();
            return;
        }
        for operand in expr.operands_mut() {
            self.replace(operand);
        }
        if let ExprKind::Binary(Operator::Ne, pair) = &expr.kind
            && is_truth(&pair[0])
            && pair[1].literal() == Some(0)
        {
            *expr = pair[0].clone();
        }
    }
}

/// The scalar that a statement gives a value, and that value.
fn assignment(stmt: &mut Stmt) -> Option<(VariableId, &mut Expr)> {
    match &mut stmt.kind {
        StmtKind::Declare(variable, Some(Initial::Value(value))) => Some((*variable, value)),
        StmtKind::Expr(Expr {
            kind:
                ExprKind::Assign {
                    target,
                    operator: None,
                    value,
                },
            ..
        }) => Some((target.location.scalar()?, value)),
        _ => None,
    }
}

fn changed_in(block: &[Stmt]) -> Vec<VariableId> {
    let mut changed = Vec::new();
    each_stmt(block, &mut |stmt| {
        if let StmtKind::Declare(variable, _) = stmt.kind {
            changed.push(variable);
        }
    });
    each_expr(block, &mut |expr| {
        changed.extend(expr.changes().iter().map(|location| location.variable));
    });
    changed
}

fn changes_something(expr: &Expr) -> bool {
    expr.any(&|part| !part.changes().is_empty())
}

/// Whether its value is 0 or 1.
fn is_truth(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Binary(operator, _) => operator.compares(),
        ExprKind::Int(value) => value == 0 || value == 1,
        ExprKind::Bool(_) | ExprKind::Not(_) | ExprKind::And(_) | ExprKind::Or(_) => true,
        _ => false,
    }
}
