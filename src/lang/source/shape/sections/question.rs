//! Asks where the section is, if threads wait and signal as a lock does and yet have none.

use super::Section;
use super::calls::{acquire_at, lock_cells};
use super::unmarked::{is_attempt, is_release};
use crate::lang::source::code::{Kind, SlotId};
use crate::lang::source::names::{Purpose, names_lock, purpose};
use crate::lang::source::shape::outline::{BlockId, Position};
use crate::lang::source::shape::survey::Survey;
use crate::lang::source::shape::{Context, NO_LOCK};
use crate::lang::{Diagnostic, Edit, Language, Result, Span};
use crate::text;
use std::collections::BTreeSet;

pub fn ask_if_unsure(survey: &Survey, sections: &[Section], context: &Context) -> Result<()> {
    let lacks_section = |root: &&BlockId| {
        let mut starts = sections
            .iter()
            .map(|section| survey[section.block].extent.start);
        !starts.any(|start| survey[**root].extent.contains(&start))
    };
    let unmarked = survey.roots.iter().skip(1).filter(lacks_section);
    for root in unmarked.clone() {
        check_returns(survey, *root)?;
        check_loop_tests(survey, *root)?;
    }
    let guesses: Vec<Guess> = unmarked.filter_map(|root| guess(survey, *root)).collect();
    let Some(first) = guesses.first() else {
        return Ok(());
    };
    let asserts = survey
        .all()
        .any(|at| matches!(survey.kind(at), Kind::Assert(_)));
    let may_be_signal = guesses.len() < 2 || (asserts && first.look == Look::Lock);
    if sections.is_empty() && may_be_signal {
        return Ok(());
    }
    let place = format!("just before {}", text::quote(first.span.of(context.text)));
    let marks = guesses
        .iter()
        .map(|guess| comment_above(context, guess.span, "critical section"));
    let seen = match first.look {
        Look::Lock => "a lock",
        Look::NeverReleased => "a lock that is never released",
        Look::NeverWaits => "a lock that waits on what no other thread changes",
    };
    let question = Diagnostic::new(
        first.span,
        format!(
            "this looks like {seen}, but where is its critical section? The best guess is {place}"
        ),
        "write a comment `critical section` there",
    );
    Err(question
        .fix(
            format!("The critical section is {place}"),
            marks.collect::<Vec<_>>(),
        )
        .fix(
            "It is not a lock",
            [comment_above(context, Span::new(0, 0), NO_LOCK)],
        ))
}

/// There is no code after a call that cannot return, and so no section to ask about.
fn check_returns(survey: &Survey, root: BlockId) -> Result<()> {
    for begins in survey[root].extent.clone() {
        let Some(name) = survey.call_begun(begins) else {
            continue;
        };
        let takes_lock = purpose(name) == Some(Purpose::Acquire) && names_lock(name);
        if !takes_lock || survey.end_of_stretch(begins).is_some() {
            continue;
        }
        let mut inside = begins..survey[survey[begins].block].extent.end;
        if let Some(endless) = inside.find(|at| survey.is_endless(*at)) {
            return Err(Diagnostic::new(
                survey.stmt(endless).span,
                format!("nothing ends this loop, so `{name}` never returns and no thread gets in"),
                "leave the loop once the lock is taken",
            ));
        }
    }
    Ok(())
}

/// Nor is there any after `while (lock = 1);`, which is meant as a wait.
fn check_loop_tests(survey: &Survey, root: BlockId) -> Result<()> {
    let assigns_in_test = |at: &Position| {
        survey.stmt(*at).as_loop().is_some_and(|repeated| {
            let mut stores = repeated
                .head
                .iter()
                .filter(|stmt| !stmt.stored().is_empty());
            stores.any(|store| repeated.test_span.contains(store.span))
        })
    };
    let code = survey[root].extent.clone();
    let mut endless = code.filter(|at| survey.is_endless(*at));
    match endless.find(assigns_in_test) {
        Some(repeated) => Err(Diagnostic::new(
            survey.stmt(repeated).span,
            "the test of this loop assigns a value that is always true, so nothing ends the loop",
            "to compare, write `==`",
        )),
        None => Ok(()),
    }
}

/// Where a thread's section may be.
struct Guess {
    span: Span,
    look: Look,
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Lock,
    NeverReleased,
    NeverWaits,
}

fn guess(survey: &Survey, root: BlockId) -> Option<Guess> {
    without_release(survey, root).or_else(|| {
        let span = after_wait(survey, root).or_else(|| after_attempt(survey, root))?;
        Some(Guess {
            span,
            look: Look::Lock,
        })
    })
}

/// The first work after the thread's last wait, if it writes to no lock after that.
fn without_release(survey: &Survey, root: BlockId) -> Option<Guess> {
    let code = survey[root].extent.clone();
    let wait = code
        .clone()
        .rfind(|at| survey.is_wait(*at) && !survey.is_in_wait(*at))?;
    let mut after = survey[wait].end..code.end;
    if after.clone().any(|at| survey.writes_lock(at)) {
        return None;
    }
    let watched = lock_cells(survey, survey.extent(wait));
    let look = if watched.iter().all(|cell| survey.writers(*cell).is_empty()) {
        Look::NeverWaits
    } else if takes_lock(survey, wait, &watched) {
        Look::NeverReleased
    } else {
        return None;
    };
    let span = survey.stmt(after.find(|at| survey.is_work(*at))?).span;
    Some(Guess { span, look })
}

/// Threads that count themselves in, as at a barrier, take nothing. Nor does a flag that is raised
/// once, as a signal.
fn takes_lock(survey: &Survey, wait: Position, watched: &BTreeSet<SlotId>) -> bool {
    let is_claim = |cell: &SlotId| {
        watched.contains(cell) || (survey.is_in_loop(wait) && survey.waited_on.contains(cell))
    };
    let claims =
        |at: Position| survey.stmt(at).stored().iter().any(is_claim) && !survey.is_self_update(at);
    let is_called_lock = |at: Position| {
        survey.call_begun(at).is_some_and(names_lock)
            && acquire_at(survey, at).is_some_and(|call| call.contains(&wait))
    };
    let mut entry = survey.thread_extent(wait).start..survey[wait].end;
    entry.any(|at| claims(at) || is_called_lock(at))
}

/// The first work after an `if` that looks at the lock, where the thread writes to the lock later.
fn after_attempt(survey: &Survey, root: BlockId) -> Option<Span> {
    let code = survey[root].extent.clone();
    let last_signal = code.clone().rfind(|at| is_release(survey, *at))?;
    let attempt = (code.start..last_signal).find(|at| is_attempt(survey, *at))?;
    let work = (attempt..last_signal).find(|at| survey.is_work(*at))?;
    Some(survey.stmt(work).span)
}

/// The first work, or else the first write to the lock, after the last wait that has one after it.
fn after_wait(survey: &Survey, root: BlockId) -> Option<Span> {
    let code = survey[root].extent.clone();
    let is_signal = |at: &Position| is_release(survey, *at) && !survey.is_in_wait(*at);
    let last_signal = code.clone().rfind(is_signal)?;
    let wait =
        (code.start..last_signal).rfind(|at| survey.is_wait(*at) && !survey.is_in_wait(*at))?;
    let mut after = survey[wait].end..last_signal;
    let work = after.clone().find(|at| survey.is_work(*at));
    let guessed = work
        .or_else(|| after.find(is_signal))
        .unwrap_or(last_signal);
    Some(survey.stmt(guessed).span)
}

fn comment_above(context: &Context, span: Span, words: &str) -> Edit {
    let before = context.lines.text_before(span);
    let follows_statement = before.contains([';', '{', '}']);
    match context.language {
        Language::Python => Edit::line_above(&context.lines, span, &format!("# {words}")),
        _ if follows_statement => Edit::before(span, format!("/* {words} */ ")),
        _ => Edit::line_above(&context.lines, span, &format!("// {words}")),
    }
}
