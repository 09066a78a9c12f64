//! What a program expects at its end, when its loops have been cut down.

use super::Context;
use super::outline::{Edits, Outline, Position};
use super::rounds::Shortened;
use crate::lang::Operator::{Add, Sub, WideAdd, WideSub};
use crate::lang::source::code::{Kind, Term};
use std::collections::BTreeMap;

/// Gives new terms for the checks that can be scaled, and removes the others.
pub fn scale(
    outline: &Outline,
    loops: &[Shortened],
    context: &mut Context,
) -> (BTreeMap<Position, Term>, Edits) {
    let mut terms = BTreeMap::new();
    let mut edits = Edits::default();
    for at in outline
        .all()
        .filter(|at| is_check(outline, *at) && is_affected(outline, loops, *at))
    {
        let span = outline.stmt(at).span;
        let line = context.lines.line(span);
        let text = match scaled(outline, loops, at) {
            Some((term, expected)) => {
                terms.insert(at, term);
                format!("for so few rounds, the check at line {line} compares with {expected}")
            }
            None => {
                edits.remove(at);
                format!(
                    "the check at line {line} is left out, since it is meant for all the rounds"
                )
            }
        };
        context.account.assume(span, text);
    }
    (terms, edits)
}

/// An assertion, or an `if` that makes the program fail.
fn is_check(outline: &Outline, at: Position) -> bool {
    let fails = |inner: Position| {
        matches!(
            outline.kind(inner),
            Kind::Fail(_) | Kind::Assert(Term::Const(0))
        )
    };
    match outline.kind(at) {
        Kind::Assert(_) => true,
        Kind::If { .. } => outline.extent(at).any(fails),
        _ => false,
    }
}

/// Whether it comes after such a loop, or after a join, and uses what the loop changes.
fn is_affected(outline: &Outline, loops: &[Shortened], at: Position) -> bool {
    let earlier = outline.thread_extent(at).start..at;
    let has_joined = earlier
        .clone()
        .any(|before| matches!(outline.kind(before), Kind::Join(_)));
    let is_over = |shortened: &Shortened| {
        if outline[shortened.at].thread == outline[at].thread {
            outline[shortened.at].end <= at
        } else {
            has_joined
        }
    };
    let computes = |feeder: Position| !outline.stmt(feeder).inputs().is_empty();
    loops.iter().any(is_over) && outline.nearby_feeders(at).into_iter().any(computes)
}

/// For a comparison of a total with a number, where each round adds the same to that total.
fn scaled(outline: &Outline, loops: &[Shortened], at: Position) -> Option<(Term, i64)> {
    let Term::Binary(operator, pair) = outline.stmt(at).terms()[0] else {
        return None;
    };
    let (total, expected, operator) = match &**pair {
        [total, Term::Const(expected)] => (total, *expected, *operator),
        [Term::Const(expected), total] => (total, *expected, operator.mirrored()),
        _ => return None,
    };
    let is_copy = |feeder: &Position| {
        *feeder == at
            || outline
                .stmt(*feeder)
                .terms()
                .iter()
                .all(|term| term.operands().is_empty())
    };
    let feeders = outline.nearby_feeders(at);
    let loads: Vec<Position> = feeders
        .iter()
        .copied()
        .filter(|feeder| outline.is_access(*feeder))
        .collect();
    let &[load] = &loads[..] else {
        return None;
    };
    if !matches!(total, Term::Register(_)) || !operator.compares() || !feeders.iter().all(is_copy) {
        return None;
    }
    let cell = outline.stmt(load).place()?.slot()?;
    let round_of = |writer: &Position| {
        let mut round_it = loops
            .iter()
            .filter(|shortened| outline.extent(shortened.at).contains(writer));
        round_it
            .next()
            .filter(|shortened| adds_in_each_round(outline, *writer, shortened.at))
    };
    let rounds: Vec<&Shortened> = outline
        .writers(cell)
        .iter()
        .map(round_of)
        .collect::<Option<_>>()?;
    let first = rounds.first()?;
    let are_alike = rounds
        .iter()
        .all(|other| other.is_uniform && other.written == first.written);
    let is_nested = loops.iter().any(|inner| {
        outline.is_in_loop(inner.at)
            && !outline
                .writers_in(cell, &outline.extent(inner.at))
                .is_empty()
    });
    let start = i64::from(outline.model[cell].start.constant()?);
    let change = i64::from(expected) - start;
    if !are_alike || is_nested || change % first.written as i64 != 0 {
        return None;
    }
    let expected = start + change / first.written as i64 * first.checked as i64;
    Some((
        Term::binary(operator, total.clone(), Term::Const(expected as i32)),
        expected,
    ))
}

/// Whether no round skips the write, and it adds a fixed amount to what it has read.
fn adds_in_each_round(outline: &Outline, writer: Position, rounds: Position) -> bool {
    let feeders = outline.nearby_feeders(writer);
    let mut only_adds = true;
    for term in feeders
        .iter()
        .flat_map(|feeder| outline.stmt(*feeder).terms())
    {
        term.each(&mut |part| {
            only_adds &= match part {
                Term::Binary(Add | Sub | WideAdd | WideSub, pair) => {
                    pair.iter().any(|operand| operand.constant().is_some())
                }
                other => other.operands().is_empty(),
            }
        });
    }
    let is_sure = outline.controllers(writer, &outline.extent(rounds)) == [rounds];
    is_sure && only_adds && outline.is_self_update(writer)
}
