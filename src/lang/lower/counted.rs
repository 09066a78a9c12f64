//! Tells a counted `for` from a loop that may be a wait.
//!
//! A counted loop has a counter that only its header changes, and an end that nothing can move while
//! it runs. Its counter must also really come to that end, since no process may go round a loop for
//! ever without its request standing.

use super::header::Header;
use super::lowering::Lowering;
use crate::lang::tree::{Expr, ExprKind, Loop, LoopForm, StmtKind, VariableId};
use crate::lang::{Op, Operator, Register};
use crate::limits;
use std::ops::Range;

/// Enough for a counter that doubles to pass any `int`.
const ROUNDS_TRIED: usize = 64;

/// The positions of the operations of a loop's three parts.
pub struct Parts {
    pub test: Range<usize>,
    pub body: Range<usize>,
    pub advance: Range<usize>,
}

/// The statement of a header that changes a counter.
struct Advance<'a> {
    counter: VariableId,
    operator: Option<Operator>,
    /// `None` is 1.
    operand: Option<&'a Expr>,
}

impl Lowering<'_> {
    pub fn is_counted(&self, repeated: &Loop, parts: &Parts) -> bool {
        if repeated.form != LoopForm::For || !self.only_header_moves_it(parts) {
            return false;
        }
        let header = &Header::of(repeated, self.tree);
        advances(header).any(|advance| self.comes_to_an_end(header, &advance))
    }

    fn only_header_moves_it(&self, parts: &Parts) -> bool {
        let header = || {
            let test = self.code.ops_in(parts.test.clone());
            test.chain(self.code.ops_in(parts.advance.clone()))
        };
        let mut shared = header().filter_map(Op::address);
        if shared.any(|at| self.changed_cells[at.range()].contains(&true)) {
            return false;
        }
        let mut used = vec![false; self.code.registers.len()];
        for register in header().flat_map(Op::registers_read) {
            used[usize::from(register)] = true;
        }
        let is_private = |register: Register| {
            let mut privates = self.code.privates.iter();
            privates.any(|variable| variable.range().contains(&register.into()))
        };
        let mut set = self
            .code
            .ops_in(parts.body.clone())
            .flat_map(Op::registers_set);
        !set.any(|register| used[usize::from(register)] && is_private(register))
    }

    fn comes_to_an_end(&self, header: &Header, advance: &Advance) -> bool {
        let mut conjuncts = vec![&header.test];
        while let Some(test) = conjuncts.pop() {
            match &test.kind {
                ExprKind::And(pair) => conjuncts.extend(pair.iter()),
                ExprKind::Binary(operator, pair) => {
                    let [left, right] = &**pair;
                    if self.approaches(header, advance, left, *operator, right)
                        || self.approaches(header, advance, right, operator.mirrored(), left)
                    {
                        return true;
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// Whether advancing must at last make `moving operator end` false.
    fn approaches(
        &self,
        header: &Header,
        advance: &Advance,
        moving: &Expr,
        operator: Operator,
        end: &Expr,
    ) -> bool {
        let upsets = |changed: &VariableId| {
            end.mentions(*changed) || (*changed != advance.counter && moving.mentions(*changed))
        };
        if header.changed.iter().any(upsets) || !moving.mentions(advance.counter) {
            return false;
        }
        if self.reaches_end(header, advance, moving, operator, end) {
            return true;
        }
        let moves_with_counter = match &moving.kind {
            ExprKind::Binary(operator, pair)
                if matches!(operator.wrapping(), Operator::Add | Operator::Sub) =>
            {
                pair[0].scalar() == Some(advance.counter) && !pair[1].mentions(advance.counter)
            }
            _ => moving.scalar() == Some(advance.counter),
        };
        // A counter that changes as much at three values far apart has a fixed step.
        let change = |value: i32| {
            self.next(advance, value)
                .map(|next| next.saturating_sub(value))
        };
        let step = change(0).filter(|step| [1 << 13, 1 << 14].map(change) == [Some(*step); 2]);
        if !moves_with_counter {
            return false;
        }
        match (operator, step) {
            (Operator::Lt | Operator::Le, Some(step)) => step > 0,
            (Operator::Gt | Operator::Ge, Some(step)) => step < 0,
            (Operator::Ne, Some(step)) => step.abs() == 1,
            (Operator::Ne, None) => self
                .ring_size(advance)
                .is_some_and(|size| self.known(end).is_none_or(|end| (0..size).contains(&end))),
            _ => false,
        }
    }

    /// Runs the header, if its values are known. That settles a counter that doubles or halves.
    fn reaches_end(
        &self,
        header: &Header,
        advance: &Advance,
        moving: &Expr,
        operator: Operator,
        end: &Expr,
    ) -> bool {
        let first = first_value(header, advance.counter).and_then(|value| self.known(value));
        let values = std::iter::successors(first, |value| self.next(advance, *value));
        values.take(ROUNDS_TRIED).any(|value| {
            let sides = self
                .with_counter(moving, advance.counter, value)
                .zip(self.known(end));
            sides.and_then(|(moving, end)| operator.apply(moving, end)) == Some(0)
        })
    }

    /// The `m` of a counter that goes round every value from 0 to `m` - 1.
    fn ring_size(&self, advance: &Advance) -> Option<i32> {
        let mut value = 0;
        let mut largest = 0;
        for size in 1..=limits::PROCESSES as i32 * 8 {
            value = self.next(advance, value).filter(|next| *next >= 0)?;
            largest = largest.max(value);
            if value == 0 {
                let stays_large = self.next(advance, 1 << 13)? >= size;
                return (largest == size - 1 && !stays_large).then_some(size);
            }
        }
        None
    }

    /// What one advance makes of a counter that holds `value`.
    fn next(&self, advance: &Advance, value: i32) -> Option<i32> {
        let operand = advance.operand.map_or(Some(1), |operand| {
            self.with_counter(operand, advance.counter, value)
        })?;
        match advance.operator {
            Some(operator) => operator.apply(value, operand),
            None => Some(operand),
        }
    }

    fn with_counter(&self, expr: &Expr, counter: VariableId, value: i32) -> Option<i32> {
        expr.evaluate(&|leaf| {
            if leaf.scalar() == Some(counter) {
                Some(value)
            } else {
                self.known_leaf(leaf)
            }
        })
    }

    fn known(&self, expr: &Expr) -> Option<i32> {
        expr.evaluate(&|leaf| self.known_leaf(leaf))
    }

    fn known_leaf(&self, leaf: &Expr) -> Option<i32> {
        match leaf.kind {
            ExprKind::ProcessCount => Some(self.program.n as i32),
            ExprKind::EnumValue(id, position) => Some(self.tree[id].values[position].value),
            _ => self.known_value(leaf.scalar()?),
        }
    }
}

/// What the header starts its counter as.
fn first_value(header: &Header, counter: VariableId) -> Option<&Expr> {
    header.setup.iter().rev().find_map(|stmt| match &stmt.kind {
        StmtKind::Declare(declared, initial) if *declared == counter => initial.as_ref()?.value(),
        StmtKind::Expr(expr) => {
            Advance::new(expr)
                .filter(|store| store.counter == counter && store.operator.is_none())?
                .operand
        }
        _ => None,
    })
}

/// The statements of the header that are each the only one to change their variable.
fn advances(header: &Header) -> impl Iterator<Item = Advance<'_>> {
    let all = header.advance.iter().filter_map(|stmt| match &stmt.kind {
        StmtKind::Expr(expr) => Advance::new(expr),
        _ => None,
    });
    all.filter(move |advance| {
        let changes = header
            .changed
            .iter()
            .filter(|changed| **changed == advance.counter);
        changes.count() == 1
    })
}

impl Advance<'_> {
    fn new(expr: &Expr) -> Option<Advance<'_>> {
        let (target, operator, operand) = match &expr.kind {
            ExprKind::Postfix(target, operator) => (target, Some(*operator), None),
            ExprKind::Assign {
                target,
                operator,
                value,
            } => (target, *operator, Some(&**value)),
            _ => return None,
        };
        Some(Advance {
            counter: target.location.scalar()?,
            operator,
            operand,
        })
    }
}
