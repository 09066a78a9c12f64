//! Asks where the section is, if threads wait and signal as a lock does and yet have none.

use super::Section;
use super::calls::{acquire_at, lock_cells};
use crate::lang::source::names::names_lock;
use super::unmarked::{is_attempt, is_release};
use crate::lang::source::code::Kind;
use crate::lang::source::shape::outline::{BlockId, Position};
use crate::lang::source::shape::survey::Survey;
use crate::lang::source::shape::{Context, NO_LOCK};
use crate::lang::{Diagnostic, Edit, Language, Result, Span};
use crate::text;

pub fn ask_if_unsure(survey: &Survey, sections: &[Section], context: &Context) -> Result<()> {
    let lacks_section = |root: &&BlockId| {
        let mut starts = sections
            .iter()
            .map(|section| survey[section.block].extent.start);
        !starts.any(|start| survey[**root].extent.contains(&start))
    };
    let unmarked = survey.roots.iter().skip(1).filter(lacks_section);
    let unreleased = unmarked.clone().filter_map(|root| after_taking(survey, *root));
let is_never_released = unreleased.count() > 1;
let guesses: Vec<Span> = unmarked.filter_map(|root| guess(survey, *root)).collect();
let asserts = survey.all().any(|at| matches!(survey.kind(at), Kind::Assert(_)));
let is_test_of_results = sections.is_empty() && !is_never_released && (asserts || guesses.len() < 2);
let Some(&first) = guesses.first().filter(|_| !is_test_of_results) else {
        return Ok(());
    };
    let place = format!("just before {}", text::quote(first.of(context.text)));
    let marks = guesses
        .iter()
        .map(|span| comment_above(context, *span, "critical section"));
    let seen = if is_never_released { "a lock that is never released" } else { "a lock" };
let question = Diagnostic::new(first,
format!("this looks like {seen}, but where is its critical section? The best guess is {place}"),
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

fn guess(survey: &Survey, root: BlockId) -> Option<Span> {
    after_taking(survey, root).or_else(|| after_wait(survey, root)).or_else(|| after_attempt(survey, root))
}

/// The first work after the thread's last wait, if it has taken a lock there and never writes to it again.
fn after_taking(survey: &Survey, root: BlockId) -> Option<Span> {
    let code = survey[root].extent.clone();
    let wait = code.clone().rfind(|at| survey.is_wait(*at) && !survey.is_in_wait(*at))?;
    let mut before = code.start..survey[wait].end;
    let mut after = survey[wait].end..code.end;
    let watched = lock_cells(survey, survey.extent(wait));
    // Threads that count themselves in, as at a barrier, take nothing.
    let takes = |at: Position| {
        let mut stored = survey.stmt(at).stored().iter();
        stored.any(|cell| watched.contains(cell)) && !survey.is_self_update(at)
    };
    let is_called_lock = |at: Position| acquire_at(survey, at).is_some_and(|call| call.contains(&wait))
        && survey.call_begun(at).is_some_and(names_lock);
    if !before.any(|at| takes(at) || is_called_lock(at)) || after.clone().any(|at| survey.writes_lock(at)) {
        return None;
    }
    let work = after.find(|at| survey.is_work(*at))?;
    Some(survey.stmt(work).span)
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
