//! Decides how many threads call a lock that nothing calls, and how they are numbered.

use super::ast::{Assumed, Type, Variable};
use super::code::{Kind, Loop, Model, SlotId, Stmt, any_stmt, each_stmt};
use super::own_threads::Roster;
use super::own_threads::USUAL;
use super::own_threads::has_sure_fault;
use super::run::{Driver, Entry, Evaluated, Job, evaluate, several_locks};
use crate::lang::{Diagnostic, Result, Span};

/// Supplies three threads or else two, numbered from 0 or else from 1: the first that the lock fits.
/// Two kinds of lock say for themselves: one with a pair of functions for each thread, and a turn
/// that passes between 1 and 2, which any threads would seem to fit.
pub fn supplied_threads<'a>(
    job: Job<'a>,
    driver: &Driver<'a>,
    asked: Option<usize>,
) -> Result<Roster> {
    let trial = Trial { job, driver };
    if !driver.own_pairs.is_empty() {
        return trial.with_own_pairs();
    }
    if asked.is_none_or(|n| n == 2) {
        let from_one = trial.run(2, 1)?;
        if passes_turn_between_1_and_2(&from_one.model) {
            return Ok(Roster {
                evaluated: from_one,
                adjustable: None,
            });
        }
    }
    if let Some(first_id) = trial.first_id(USUAL)? {
        let n = match asked {
            Some(asked) => asked,
            None if has_room_for_only_two(&trial.run(2, first_id)?.model) => 2,
            None => USUAL,
        };
        let evaluated = trial.run(n, first_id)?;
        if has_sure_fault(&evaluated.model) {
            let message = format!("this lock's arrays have no room for {n} threads");
            return Err(Diagnostic::new(
                driver.pair.acquire.name_span,
                message,
                "ask for fewer",
            ));
        }
        return Ok(Roster {
            evaluated,
            adjustable: Some(n),
        });
    }
    let first_id = trial.first_id(2)?.unwrap_or(0);
    Ok(Roster {
        evaluated: trial.run(2, first_id)?,
        adjustable: None,
    })
}

struct Trial<'t, 'a> {
    job: Job<'a>,
    driver: &'t Driver<'a>,
}

impl Trial<'_, '_> {
    /// A thread for each pair of functions, unless the pairs turn out to be separate locks.
    fn with_own_pairs(&self) -> Result<Roster> {
        let pairs = &self.driver.own_pairs;
        let evaluated = self.run(pairs.len(), 0)?;
        let model = &evaluated.model;
        let is_refused = model.any_stmt(&|stmt| matches!(stmt.kind, Kind::Refused(_)));
        // A pair that is told which thread calls it is a whole lock.
        let is_number = |parameter: &Variable| {
            parameter.name != "self" && matches!(parameter.ty, Type::Int(_) | Type::Inferred)
        };
        let takes_number = self.driver.pair.acquire.parameters.iter().any(is_number);
        if takes_number || (!is_refused && !waits_on_another(model)) {
            return Err(several_locks(pairs[1].acquire));
        }
        Ok(Roster {
            evaluated,
            adjustable: None,
        })
    }

    /// The number of the first of `n` threads, if the lock fits them at all.
    fn first_id(&self, n: usize) -> Result<Option<usize>> {
        let from_zero = self.run(n, 0)?;
        let fits_from_zero = fits(&from_zero);
        if fits_from_zero && !scans_from_one(&from_zero.model) {
            if overlooks_a_thread(&from_zero.model) {
                let from_one = self.run(n, 1)?;
                if fits(&from_one) && !overlooks_a_thread(&from_one.model) {
                    return Ok(Some(1));
                }
            }
            return Ok(Some(0));
        }
        let from_one = self.run(n, 1)?;
        // Only a lock that scans the other threads can be for more than two.
        let may_be_meant = n == 2 || scans(&from_one.model).next().is_some();
        if fits(&from_one) && may_be_meant {
            return Ok(Some(1));
        }
        Ok(fits_from_zero.then_some(0))
    }

    fn run(&self, n: usize, first_id: usize) -> Result<Evaluated> {
        let driver = Driver {
            first_id,
            ..self.driver.clone()
        };
        let mut evaluated = evaluate(Job {
            n,
            entry: Entry::Driver(&driver),
            ..self.job
        })?;
        let acquire = &driver.pair.acquire.name;
        let release = &driver.pair.release.name;
        let calls = if driver.own_pairs.is_empty() {
            format!("`{acquire}` and `{release}`")
        } else {
            format!("a pair of its own, such as `{acquire}` and `{release}`,")
        };
        let text = format!(
            "the file starts no threads, so each of {n}, numbered from {first_id}, calls \
             {calls} for ever, with its critical section between them"
        );
        let span = driver.pair.acquire.name_span;
        evaluated.notes.assumptions.push(Assumed { span, text });
        Ok(evaluated)
    }
}

/// Whether the lock has a part for each thread. One for two threads gives a third an index out of
/// range, no code, the very part of another, or a negative number for the other thread's.
pub fn fits(evaluated: &Evaluated) -> bool {
    let model = &evaluated.model;
    let parts: Vec<Vec<SharedWrite>> = model
        .started()
        .iter()
        .map(|thread| shared_writes(model, &thread.code))
        .collect();
    let twins = parts
        .iter()
        .filter(|part| parts.iter().filter(|other| other == part).count() > 1)
        .count();
    let stores_negative = |part: &Vec<SharedWrite>| {
        part.iter()
            .any(|write| write.value.is_some_and(|value| value < 0))
    };
    let is_even = |test: &dyn Fn(&Vec<SharedWrite>) -> bool| {
        parts.iter().all(test) || !parts.iter().any(test)
    };
    !has_sure_fault(model)
        && !evaluated.notes.counts_from_end
        && (twins == 0 || twins == parts.len())
        && is_even(&stores_negative)
        && is_even(&Vec::is_empty)
}

/// Whether all that is written is a 2 by thread 1, and a 1 by thread 2.
fn passes_turn_between_1_and_2(model: &Model) -> bool {
    let threads = model.started().iter();
    let writes = threads.flat_map(|thread| shared_writes(model, &thread.code));
    writes.map(|write| write.value).eq([Some(2), Some(1)])
}

/// Whether a loop in the first thread's round reads a cell that another thread writes.
fn waits_on_another(model: &Model) -> bool {
    let Some((first, others)) = model.started().split_first() else {
        return false;
    };
    let is_written = |slot: &SlotId| {
        let writes = |stmt: &Stmt| stmt.stored().contains(slot);
        others.iter().any(|other| any_stmt(&other.code, &writes))
    };
    let watches = |stmt: &Stmt| stmt.loaded().iter().any(is_written);
    let is_wait = |stmt: &Stmt| stmt.as_loop().is_some() && any_stmt(stmt.as_block(), &watches);
    let mut rounds = first.code.iter().filter_map(Stmt::as_loop);
    rounds.any(|round| any_stmt(&round.body, &is_wait))
}

/// A lock of plain reads and writes needs a cell for each thread (Burns and Lynch), unless it passes
/// a turn round them all.
fn has_room_for_only_two(model: &Model) -> bool {
    let cells = model.slots.iter().filter(|slot| slot.is_shared).count();
    let has_instruction =
        model.any_stmt(&|stmt| matches!(stmt.kind, Kind::Update(_) | Kind::Atomic(_)));
    let mut writes = model
        .threads
        .iter()
        .flat_map(|thread| shared_writes(model, &thread.code));
    let names_no_third = writes.all(|write| write.value.is_some_and(|value| value < 2));
    cells < USUAL && !has_instruction && names_no_third
}

/// The loops of the first thread that look through an array in which it has a cell of its own.
fn scans(model: &Model) -> impl Iterator<Item = &Loop> {
    let code = model.threads.get(1).map_or(&[][..], |thread| &thread.code);
    let own: Vec<SlotId> = shared_writes(model, code)
        .iter()
        .filter_map(|write| write.slot)
        .collect();
    let looks = move |stmt: &Stmt| {
        stmt.loaded().len() > 1 && stmt.loaded().iter().any(|slot| own.contains(slot))
    };
    let mut loops = Vec::new();
    each_stmt(code, &mut |stmt| {
        loops.extend(stmt.as_loop().filter(|_| any_stmt(stmt.as_block(), &looks)))
    });
    loops.into_iter()
}

/// Whether a thread with the number 0 would never be looked at.
fn scans_from_one(model: &Model) -> bool {
    let starts: Vec<i32> = scans(model)
        .filter(|scan| scan.is_for)
        .flat_map(|scan| {
            let counters = scan.advance.iter().flat_map(Stmt::stored);
            counters.filter_map(|counter| scan.entry.get(counter).copied())
        })
        .collect();
    starts.contains(&1) && !starts.contains(&0)
}

/// Whether some thread writes a cell that no other ever uses.
fn overlooks_a_thread(model: &Model) -> bool {
    let threads = model.started();
    let is_overlooked = |number: usize| {
        let others = || {
            (0..threads.len())
                .filter(move |other| *other != number)
                .map(|other| &threads[other].code)
        };
        let is_unseen = |slot: SlotId| {
            let uses = |stmt: &Stmt| stmt.loaded().contains(&slot) || stmt.stored().contains(&slot);
            !others().any(|code| any_stmt(code, &uses))
        };
        let writes = shared_writes(model, &threads[number].code);
        writes.iter().filter_map(|write| write.slot).any(is_unseen)
    };
    (0..threads.len()).any(is_overlooked)
}

/// What can be told of a shared write beforehand.
#[derive(PartialEq)]
struct SharedWrite {
    span: Span,
    slot: Option<SlotId>,
    value: Option<i32>,
}

fn shared_writes(model: &Model, code: &[Stmt]) -> Vec<SharedWrite> {
    let mut writes = Vec::new();
    each_stmt(code, &mut |stmt| {
        if let Kind::Store { to, value, .. } = &stmt.kind
            && model.is_shared(to)
        {
            writes.push(SharedWrite {
                span: stmt.span,
                slot: to.slot(),
                value: value.constant(),
            });
        }
    });
    writes
}
