//! Decides who the threads are: those that the program starts, or else some that Lockstep supplies
//! for its lock. A file is run several times for this, with different guesses at what it leaves open.

use super::code::{Kind, Loop, Model, SlotId, Stmt, Term, any_stmt, each_stmt};
use super::run::{Driver, Evaluated, Job, evaluate};
use crate::lang::{Diagnostic, Result, Span, ThreadCount};

/// How many threads are tried first, where nothing says.
const USUAL: usize = 3;
const MOST_ARGUMENTS: usize = 4;

pub struct Cast {
    pub evaluated: Evaluated,
    /// The number that was put into the program, if another could be.
    pub adjustable: Option<usize>,
}

/// Runs the program's own `main`, with as many arguments as it takes to start a thread.
pub fn own_threads(mut job: Job, asked: Option<usize>) -> Result<Cast> {
    job.n = asked.unwrap_or(USUAL);
    let mut evaluated = evaluate(job)?;
    let takes_arguments = ["arg", "sys"].iter().any(|word| job.text.contains(word));
    for arguments in 1..=MOST_ARGUMENTS {
        if starts_threads(&evaluated.model) || !takes_arguments {
            break;
        }
        let with_more = evaluate(Job { arguments, ..job })?;
        if starts_threads(&with_more.model)
            || (is_refused(&with_more.model) && !is_refused(&evaluated.model))
        {
            job.arguments = arguments;
            evaluated = with_more;
        }
    }
    if evaluated.notes.reads_input && evaluated.notes.count_literal.is_none() {
        return with_input(job, evaluated, asked);
    }
    let count = evaluated.model.threads.len() - 1;
    match (evaluated.notes.count_literal, asked) {
        (Some(literal), Some(n)) if n != count => with_count(job, literal, evaluated),
        (literal, _) => {
            let is_count = literal.is_some_and(|literal| literal.of(job.text).parse() == Ok(count));
            let adjustable = is_count.then_some(count);
            Ok(Cast {
                evaluated,
                adjustable,
            })
        }
    }
}

/// For a program that is told how many threads to start.
fn with_input(job: Job, evaluated: Evaluated, asked: Option<usize>) -> Result<Cast> {
    if asked.is_none() && has_sure_fault(&evaluated.model) {
        let for_two = evaluate(Job { n: 2, ..job })?;
        if !has_sure_fault(&for_two.model) {
            return Ok(Cast {
                evaluated: for_two,
                adjustable: Some(2),
            });
        }
    }
    let adjustable = (evaluated.model.threads.len() - 1 == job.n).then_some(job.n);
    Ok(Cast {
        evaluated,
        adjustable,
    })
}

/// Reads the number in the text as the one that was asked for, if the program still makes sense.
fn with_count(job: Job, literal: Span, as_written: Evaluated) -> Result<Cast> {
    let mut evaluated = evaluate(Job {
        replaced: Some(literal),
        ..job
    })?;
    let fits = evaluated.model.threads.len() - 1 == job.n
        && (!has_sure_fault(&evaluated.model) || has_sure_fault(&as_written.model));
    if !fits {
        return Ok(Cast {
            evaluated: as_written,
            adjustable: None,
        });
    }
    evaluated.notes.assumptions.push(super::ast::Assumed {
        span: literal,
        text: format!(
            "`{}` is read as {}, the number of threads that is asked for",
            literal.of(job.text),
            job.n
        ),
    });
    Ok(Cast {
        evaluated,
        adjustable: Some(job.n),
    })
}

/// Supplies three threads or else two, numbered from 0 or else from 1: the first that the lock fits.
pub fn supplied_threads<'a>(
    job: Job<'a>,
    driver: &Driver<'a>,
    asked: Option<usize>,
) -> Result<Cast> {
    let attempt = |n: usize, first_id: usize| {
        let driver = Driver {
            first_id,
            ..driver.clone()
        };
        let mut evaluated = evaluate(Job {
            n,
            driver: Some(&driver),
            ..job
        })?;
        evaluated.notes.assumptions.push(super::ast::Assumed {
            span: driver.acquire.name_span,
            text: format!(
                "the file starts no threads, so each of {n}, numbered from {first_id}, calls `{}` and `{}` for ever, with its critical section between them",
                driver.acquire.name, driver.release.name
            ),
        });
        Ok(evaluated)
    };
    for n in [USUAL, 2] {
        let from_zero: Evaluated = attempt(n, 0)?;
        let mut choice = fits(&from_zero).then_some((0, from_zero));
        if choice
            .as_ref()
            .is_none_or(|(_, from_zero)| scans_from_one(&from_zero.model))
        {
            let from_one = attempt(n, 1)?;
            if fits(&from_one) && (n == 2 || scans(&from_one.model).next().is_some()) {
                choice = Some((1, from_one));
            }
        }
        let Some((first_id, evaluated)) = choice else {
            continue;
        };
        let wanted = match asked {
            None if n == USUAL && has_room_for_only_two(&attempt(2, first_id)?.model) => Some(2),
            _ => asked,
        };
        let Some(other) = wanted.filter(|wanted| *wanted != n && n == USUAL) else {
            return Ok(Cast {
                evaluated,
                adjustable: (n == USUAL).then_some(n),
            });
        };
        let evaluated = attempt(other, first_id)?;
        if has_sure_fault(&evaluated.model) {
            let message = format!("this lock's arrays have no room for {other} threads");
            return Err(Diagnostic::new(
                driver.acquire.name_span,
                message,
                "ask for fewer",
            ));
        }
        return Ok(Cast {
            evaluated,
            adjustable: Some(other),
        });
    }
    Ok(Cast {
        evaluated: attempt(2, 0)?,
        adjustable: None,
    })
}

/// Whether the lock has a part for each thread. One for two threads gives a third an index out of
/// range, no code, the very part of another, or a negative number for the other thread's.
fn fits(evaluated: &Evaluated) -> bool {
    let model = &evaluated.model;
    let parts: Vec<Vec<Step>> = model.threads[1..]
        .iter()
        .map(|thread| steps(model, &thread.code))
        .collect();
    let twins = parts
        .iter()
        .filter(|part| parts.iter().filter(|other| other == part).count() > 1)
        .count();
    let stores_negative = |part: &Vec<Step>| {
        part.iter()
            .any(|step| step.value.is_some_and(|value| value < 0))
    };
    let is_even =
        |test: &dyn Fn(&Vec<Step>) -> bool| parts.iter().all(test) || !parts.iter().any(test);
    !has_sure_fault(model)
        && !evaluated.notes.counts_from_end
        && (twins == 0 || twins == parts.len())
        && is_even(&stores_negative)
        && is_even(&Vec::is_empty)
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
        .flat_map(|thread| steps(model, &thread.code));
    let names_no_third = writes.all(|write| write.value.is_some_and(|value| value < 2));
    cells < USUAL && !has_instruction && names_no_third
}

/// The loops of the first thread that look through an array in which it has a cell of its own.
fn scans(model: &Model) -> impl Iterator<Item = &Loop> {
    let code = model.threads.get(1).map_or(&[][..], |thread| &thread.code);
    let own: Vec<SlotId> = steps(model, code)
        .iter()
        .filter_map(|step| step.slot)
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

/// What can be told of a shared write beforehand.
#[derive(PartialEq)]
struct Step {
    span: Span,
    slot: Option<SlotId>,
    value: Option<i32>,
}

fn steps(model: &Model, code: &[Stmt]) -> Vec<Step> {
    let mut steps = Vec::new();
    each_stmt(code, &mut |stmt| {
        if let Kind::Store { to, value, .. } = &stmt.kind
            && model.is_shared(to)
        {
            steps.push(Step {
                span: stmt.span,
                slot: to.slot(),
                value: value.constant(),
            });
        }
    });
    steps
}

fn has_sure_fault(model: &Model) -> bool {
    model.any_stmt(&|stmt| {
        matches!(
            stmt.kind,
            Kind::CheckIndex {
                index: Term::Const(_),
                ..
            }
        )
    })
}

pub fn starts_threads(model: &Model) -> bool {
    model.threads.len() > 1
}

fn is_refused(model: &Model) -> bool {
    any_stmt(&model.threads[0].code, &|stmt| {
        matches!(stmt.kind, Kind::Refused(_))
    })
}

impl Cast {
    /// `contenders` does not count a `main` that only looks on.
    pub fn count(&self, contenders: usize) -> ThreadCount {
        ThreadCount {
            n: self.adjustable.unwrap_or(contenders),
            is_fixed: self.adjustable.is_none(),
        }
    }
}
