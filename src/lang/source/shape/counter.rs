//! Finds how many rounds a loop makes, where a private counter decides that.

use super::outline::{Outline, Position};
use crate::lang::Operator;
use crate::lang::source::code::{Kind, Loop, SlotId, Stmt, Term, each_stmt};
use std::collections::BTreeMap;

/// A register that each round moves by the same step.
pub struct Counter {
    pub slot: SlotId,
    pub rounds: u64,
    step: i64,
    /// Its value at the test that follows the first round.
    after_one: i64,
}

type Registers = BTreeMap<SlotId, i32>;

impl Counter {
    pub fn of(outline: &Outline, at: Position) -> Option<Counter> {
        let repeated = outline.stmt(at).as_loop()?;
        let mut registers = repeated
            .entry
            .keys()
            .filter(|slot| !outline.model[**slot].is_shared);
        registers.find_map(|slot| Counter::with(repeated, *slot))
    }

    fn with(repeated: &Loop, slot: SlotId) -> Option<Counter> {
        let first = repeated.entry[&slot];
        let second = Round::from(repeated, slot, first).next?;
        let step = i64::from(second) - i64::from(first);
        let round = |number: u64| {
            let value = i32::try_from(i64::from(first) + number as i64 * step).ok()?;
            Some((value, Round::from(repeated, slot, value)))
        };
        let has_fixed_step = (1..4).filter_map(round).all(|(value, round)| {
            round
                .next
                .is_some_and(|next| i64::from(next) - i64::from(value) == step)
        });
        let at_first_test = i64::from(round(0)?.1.at_test?);
        if step == 0 || !has_fixed_step {
            return None;
        }
        let passes = match &repeated.test {
            Term::Binary(Operator::Ne, pair) if pair[0] == Term::Register(slot) => {
                let distance = i64::from(pair[1].constant()?) - at_first_test;
                u64::try_from(distance / step)
                    .ok()
                    .filter(|_| distance % step == 0)?
            }
            _ => first_failure(&|number| {
                round(number).map_or(Some(false), |(_, round)| round.goes_on)
            })?,
        };
        Some(Counter {
            slot,
            rounds: passes + u64::from(!repeated.tests_first),
            step,
            after_one: at_first_test + if repeated.tests_first { step } else { 0 },
        })
    }

    /// A test that ends the loop after fewer rounds.
    pub fn test_for(&self, rounds: u64) -> Term {
        let end = self.after_one + (rounds as i64 - 1) * self.step;
        let operator = if self.step > 0 {
            Operator::Lt
        } else {
            Operator::Gt
        };
        Term::binary(operator, Term::Register(self.slot), Term::Const(end as i32))
    }
}

/// The first round whose test is false, by bisection. `None` if a test depends on something else.
fn first_failure(goes_on: &dyn Fn(u64) -> Option<bool>) -> Option<u64> {
    const TRIED_IN_TURN: u64 = 64;
    for number in 0..TRIED_IN_TURN {
        if !goes_on(number)? {
            return Some(number);
        }
    }
    let mut passing = TRIED_IN_TURN - 1;
    let mut failing = 1 << 32;
    while passing + 1 < failing {
        let middle = passing.midpoint(failing);
        if goes_on(middle)? {
            passing = middle;
        } else {
            failing = middle;
        }
    }
    Some(failing)
}

/// What is known of a round from the counter's value alone.
struct Round {
    goes_on: Option<bool>,
    at_test: Option<i32>,
    next: Option<i32>,
}

impl Round {
    fn from(repeated: &Loop, slot: SlotId, value: i32) -> Round {
        let mut registers = Registers::from([(slot, value)]);
        let run_body = |registers: &mut Registers| {
            run(&repeated.body, registers);
            run(&repeated.advance, registers);
        };
        if !repeated.tests_first {
            run_body(&mut registers);
        }
        run(&repeated.head, &mut registers);
        let goes_on = evaluate(&repeated.test, &registers).map(|test| test != 0);
        let at_test = registers.get(&slot).copied();
        if repeated.tests_first {
            run_body(&mut registers);
        }
        Round {
            goes_on,
            at_test,
            next: registers.get(&slot).copied(),
        }
    }
}

fn run(block: &[Stmt], registers: &mut Registers) {
    for stmt in block {
        let known = match &stmt.kind {
            Kind::Store { to, value, .. } => to.slot().zip(evaluate(value, registers)),
            _ => None,
        };
        each_stmt(stmt.as_block(), &mut |inner| {
            for slot in inner.outputs() {
                registers.remove(&slot);
            }
        });
        registers.extend(known);
    }
}

fn evaluate(term: &Term, registers: &Registers) -> Option<i32> {
    let known = term.replaced(&|leaf| match leaf {
        Term::Register(slot) => registers.get(slot).copied().map(Term::Const),
        _ => None,
    });
    known.constant()
}
