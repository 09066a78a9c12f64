//! How each name from outside the functions and processes is used.

use crate::lang::Span;
use crate::lang::listing::syntax::{
    Expr, ExprKind, Names, Stmt, StmtKind, Unit, any_expr, any_stmt, each_expr, each_stmt,
};
use crate::lang::tree::{Builtin, LoopForm};
use std::collections::BTreeMap;

/// Calls are followed no deeper.
const DEEPEST_CALL: usize = 4;

#[derive(Default)]
pub struct Usage {
    /// Its first use.
    pub span: Span,
    pub dimensions: usize,
    pub largest_index: i32,
    /// What the processes assign to it, in text order, and what they compare it with.
    pub assigned: Vec<Expr>,
    pub compared: Vec<Expr>,
    /// What the set-up assigns to it.
    pub set_up: Vec<Expr>,
    pub is_used_by_process: bool,
    pub is_written: bool,
    pub is_read: bool,
    /// A process may read it before it has written it.
    pub is_read_first: bool,
    /// It is the cell of an atomic instruction.
    pub is_contended: bool,
    /// It is an index, a loop's counter or flag, or a side of a swap.
    pub helps: bool,
    pub is_swapped: bool,
}

pub type Usages = BTreeMap<String, Usage>;

pub fn usages(unit: &Unit) -> Usages {
    let mut usages = Usages::new();
    unit.each_outer_use(&mut |name, expr| {
        let span = expr.span;
        let usage = usages.entry(name.into()).or_insert(Usage {
            span,
            ..Usage::default()
        });
        usage.dimensions = usage.dimensions.max(expr.args.len());
        usage.largest_index = usage
            .largest_index
            .max(expr.args.first().and_then(Expr::literal).unwrap_or(0));
    });
    let mut scopes = unit.scopes();
    if let Some(setup) = scopes.pop() {
        let mut notes = Notes {
            unit,
            usages: &mut usages,
            locals: &setup.locals,
        };
        each_expr(setup.body, &mut |expr| notes.set_up(expr));
    }
    for scope in &scopes {
        let mut notes = Notes {
            unit,
            usages: &mut usages,
            locals: &scope.locals,
        };
        each_stmt(scope.body, &mut |stmt| notes.counters(stmt));
        each_stmt(scope.body, &mut |stmt| notes.loop_flag(stmt));
        each_expr(scope.body, &mut |expr| notes.expr(expr));
    }
    for process in &unit.processes {
        let mut flow = Flow {
            unit,
            usages: &mut usages,
            written: Vec::new(),
            known: Names::new(),
            entered: Names::new(),
            depth: 0,
        };
        flow.block(&process.body);
    }
    usages
}

struct Notes<'a> {
    unit: &'a Unit,
    usages: &'a mut Usages,
    locals: &'a Names,
}

impl Notes<'_> {
    fn note(&mut self, expr: &Expr, change: impl FnOnce(&mut Usage)) {
        let name = expr
            .place()
            .variable()
            .filter(|name| !self.locals.contains(*name));
        if let Some(usage) = name.and_then(|name| self.usages.get_mut(name)) {
            change(usage);
        }
    }

    fn set_up(&mut self, expr: &Expr) {
        for place in self.unit.changed_by(expr) {
            self.note(place, |usage| {
                usage
                    .set_up
                    .push(expr.assigned_value().unwrap_or(expr).clone())
            });
        }
    }

    /// In `while (!done) if (...) done = true;`, `done` only steers the loop.
    fn loop_flag(&mut self, stmt: &Stmt) {
        let Some(repeated) = stmt.as_loop() else {
            return;
        };
        let test = &repeated.test;
        let is_plain = test.kind == ExprKind::Not
            || (test.args.len() == 2 && test.args[1].literal().is_some());
        let flag = if is_plain { &test.args[0] } else { test };
        let sets_flag = |expr: &Expr| {
            expr.target().is_some_and(|target| target.is_same_as(flag))
                && expr
                    .assigned_value()
                    .is_some_and(|value| value.literal().is_some())
        };
        let decides = |inner: &Stmt| {
            matches!(inner.kind, StmtKind::If { .. }) && any_expr(inner.as_block(), &sets_flag)
        };
        if flag.scalar().is_some() && any_stmt(&repeated.body, &decides) {
            self.note(flag, |usage| usage.helps = true);
        }
    }

    fn counters(&mut self, stmt: &Stmt) {
        let advance = stmt.as_loop().map_or(&[][..], |repeated| &repeated.advance);
        each_expr(advance, &mut |expr| {
            if let Some(counter) = expr.target() {
                self.note(counter, |usage| usage.helps = true);
            }
        });
    }

    fn expr(&mut self, expr: &Expr) {
        let changed = self.unit.changed_by(expr);
        for place in &changed {
            self.note(place, |usage| usage.is_written = true);
        }
        match (&expr.kind, &expr.args[..]) {
            (ExprKind::Variable(_), indices) => {
                self.note(expr, |usage| usage.is_used_by_process = true);
                for index in indices {
                    index.each(&mut |part| self.note(part, |usage| usage.helps = true));
                }
            }
            (ExprKind::Assign(None), [place, value]) => {
                self.note(place, |usage| {
                    usage.is_contended |= place.orders.is_some();
                    usage.assigned.push(value.clone());
                });
            }
            (ExprKind::Assign(_) | ExprKind::Postfix(_), [place, ..]) => {
                self.note(place, |usage| usage.assigned.push(expr.clone()));
            }
            (ExprKind::Binary(operator), [a, b]) if operator.compares() => {
                self.note(cell_of(a), |usage| usage.compared.push(b.clone()));
                self.note(cell_of(b), |usage| usage.compared.push(a.clone()));
            }
            (ExprKind::Call(_), _) if changed.len() > 1 => {
                for place in changed {
                    self.note(place, |usage| {
                        usage.helps = true;
                        usage.is_swapped = true;
                    });
                }
            }
            (ExprKind::Call(_) | ExprKind::OrderedAssign, [place, operands @ ..])
                if !changed.is_empty() =>
            {
                let counts = expr.builtin() == Some(Builtin::FETCH_AND_ADD);
                self.note(place, |usage| {
                    usage.is_contended = true;
                    usage.assigned.extend_from_slice(if counts {
                        std::slice::from_ref(place)
                    } else {
                        operands
                    });
                });
            }
            _ => {}
        }
    }
}

/// An instruction's result stands for its cell.
fn cell_of(expr: &Expr) -> &Expr {
    expr.args
        .first()
        .filter(|_| expr.is_instruction())
        .unwrap_or(expr)
}

/// Walks a process in order, noting each name that may be read before it is written.
struct Flow<'a> {
    unit: &'a Unit,
    usages: &'a mut Usages,
    /// What is certainly written by now, in order and as a set.
    written: Vec<String>,
    known: Names,
    /// The functions that have been walked.
    entered: Names,
    depth: usize,
}

impl Flow<'_> {
    fn block(&mut self, block: &[Stmt]) {
        for stmt in block {
            self.statement(stmt);
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::If {
                test,
                then,
                otherwise,
            } => {
                self.expr(test);
                let by_then = self.perhaps(&[then]);
                let by_otherwise = self.perhaps(&[otherwise]);
                for name in by_then.intersection(&by_otherwise) {
                    self.write(name);
                }
            }
            StmtKind::Loop(repeated)
                if repeated.form == LoopForm::DoWhile || stmt.endless_body().is_some() =>
            {
                self.block(&repeated.body);
                self.expr(&repeated.test);
            }
            StmtKind::Loop(repeated) => {
                self.block(&repeated.setup);
                self.expr(&repeated.test);
                self.perhaps(&[&repeated.body, &repeated.advance]);
            }
            StmtKind::Switch { subject, body } => {
                self.expr(subject);
                self.perhaps(&[body]);
            }
            _ => {
                for expr in stmt.exprs() {
                    self.expr(expr);
                }
                for inner in stmt.blocks() {
                    self.block(inner);
                }
            }
        }
    }

    /// Walks code that may be skipped, and gives what it would write.
    fn perhaps(&mut self, blocks: &[&[Stmt]]) -> Names {
        let before = self.written.len();
        for block in blocks {
            self.block(block);
        }
        let written: Names = self.written.drain(before..).collect();
        for name in &written {
            self.known.remove(name);
        }
        written
    }

    fn write(&mut self, name: &str) {
        if self.known.insert(name.into()) {
            self.written.push(name.into());
        }
    }

    fn expr(&mut self, expr: &Expr) {
        if let Some((name, value)) = expr
            .target()
            .and_then(Expr::scalar)
            .zip(expr.assigned_value())
        {
            self.expr(value);
            return self.write(name);
        }
        for arg in &expr.args {
            self.expr(arg);
        }
        if let Some(name) = expr.variable()
            && let Some(usage) = self.usages.get_mut(name)
        {
            usage.is_read = true;
            usage.is_read_first |= !self.known.contains(name);
        }
        let is_new =
            |name: &&str| self.depth < DEEPEST_CALL && self.entered.insert(name.to_string());
        if let Some(function) = expr
            .callee()
            .filter(is_new)
            .and_then(|name| self.unit.function(name))
        {
            self.depth += 1;
            self.block(&function.body);
            self.depth -= 1;
        }
    }
}
