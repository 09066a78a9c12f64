//! Says where a thread does not want the lock: in a remainder section after each round's exit code,
//! and in other work before its first round and after its last.

use super::{Basis, Section};
use crate::lang::Span;
use crate::lang::source::code::{Kind, ThreadId};
use crate::lang::source::shape::outline::{Edits, Gap, Position};
use crate::lang::source::shape::survey::Survey;
use std::collections::BTreeMap;

/// Gives the threads that do not start in a remainder section.
pub fn place(survey: &Survey, sections: &[Section], edits: &mut Edits) -> Vec<ThreadId> {
    let mut starts_running = Vec::new();
    if sections.is_empty() {
        return starts_running;
    }
    for thread in (0..survey.roots.len()).map(ThreadId) {
        let own: Vec<&Section> = sections
            .iter()
            .filter(|section| section.thread(survey) == thread)
            .collect();
        let (Some(first), Some(last)) = (own.first(), own.last()) else {
            starts_running.push(thread);
            continue;
        };
        let mut rests: BTreeMap<Gap, Span> = own
            .iter()
            .filter_map(|section| rest_after(survey, section, &own))
            .map(|gap| (gap, span_of_rest(survey, gap)))
            .collect();
        if let Some(gap) = end_of_start_up(survey, first) {
            starts_running.push(thread);
            rests.insert(gap, survey.model.threads[thread.0].span);
        }
        for (gap, span) in rests {
            edits.insert(gap, Kind::Remainder.at(span));
        }
        if let Some(done) = end_of_rounds(survey, last) {
            edits.insert(
                survey.after(done),
                Kind::OtherWork.at(survey.stmt(done).span.after()),
            );
        }
    }
    starts_running
}

/// The end of the exit code. `None` if the thread goes on holding a lock, or does not come back.
fn rest_after(survey: &Survey, section: &Section, all: &[&Section]) -> Option<Gap> {
    let extent = section.extent(survey);
    let is_round_it = |outer: &&Section| {
        let outer = outer.extent(survey);
        outer.start < extent.start && extent.start < outer.end
    };
    if all.iter().any(is_round_it) {
        return None;
    }
    let released = match section.basis {
        Basis::Calls { release, .. } => release.max(extent.end),
        _ => extent.end,
    };
    let next = all.iter().find(|next| next.extent(survey).start > released);
    let home = home_of_exit_code(survey, section)?;
    let stmts = &survey[home.block].stmts;
    let gap = |index| Gap { index, ..home };
    let next = next.filter(|next| next.extent(survey).start <= survey[home.block].extent.end);
    if let Some(index) = marked_rest(survey, home) {
        return Some(gap(index));
    }
    if let Some(next) = next {
        // Without a call, nothing shows where the one's exit code ends and the other's entry begins.
        return match &next.basis {
            Basis::Calls { acquire, .. } => Some(gap(
                stmts.partition_point(|at| survey[*at].end <= acquire.start)
            )),
            _ => None,
        };
    }
    // An attempt that fails must not count as a rest, so it jumps past.
    let is_past_rest = |at: &&Position| match survey.kind(**at) {
        Kind::Goto(_) => true,
        Kind::Label(_) => survey.jumps.range(..extent.start).any(|(_, to)| to == *at),
        _ => false,
    };
    let trailing = stmts[home.index..]
        .iter()
        .rev()
        .take_while(is_past_rest)
        .count();
    let owner = survey[home.block].owner?;
    (survey.is_loop(owner) || survey.is_in_loop(owner)).then(|| gap(stmts.len() - trailing))
}

/// The place just after the section, or after a statement round it, from which the exit code runs to
/// the end of its block.
fn home_of_exit_code(survey: &Survey, section: &Section) -> Option<Gap> {
    let mut gap = section.gap(section.indices.end);
    let writes_lock_from = |gap: Gap| {
        let len = survey[gap.block].stmts.len();
        survey
            .extent_of(gap.block, gap.index..len)
            .any(|at| survey.writes_lock(at))
    };
    let mut is_released = matches!(section.basis, Basis::Calls { .. })
        || section.extent(survey).any(|at| survey.writes_lock(at));
    let mut innermost_round = None;
    loop {
        is_released |= writes_lock_from(gap);
        let Some(owner) = survey[gap.block].owner else {
            return if is_released {
                Some(gap)
            } else {
                innermost_round
            };
        };
        if survey.is_loop(owner) {
            innermost_round.get_or_insert(gap);
        }
        let is_attempt = survey.is_guard(owner) && !writes_lock_from(survey.after(owner));
        if is_released && (survey.is_loop(owner) || is_attempt) {
            return Some(gap);
        }
        gap = survey.after(owner);
    }
}

/// A mark counts if it comes after the release, and more lock code follows. Otherwise the end of the
/// block is as good.
fn marked_rest(survey: &Survey, exit_code: Gap) -> Option<usize> {
    let rest = &survey[exit_code.block].stmts[exit_code.index..];
    let mark = rest.iter().position(|at| survey.is_remainder_mark(*at))?;
    let has_lock_code = |stmts: &[Position]| stmts.iter().any(|at| survey.has_lock_code(*at));
    (has_lock_code(&rest[..mark]) && has_lock_code(&rest[mark..])).then_some(exit_code.index + mark)
}

/// A mark in its block, or else the head of the loop.
fn span_of_rest(survey: &Survey, gap: Gap) -> Span {
    let block = &survey[gap.block];
    let mark = block
        .stmts
        .iter()
        .rfind(|at| survey.is_remainder_mark(**at));
    let mut owners = block
        .owner
        .into_iter()
        .flat_map(|owner| [owner].into_iter().chain(survey.ancestors(owner)));
    let head = owners.find_map(|owner| Some(survey.stmt(owner).as_loop()?.test_span));
    let beside = block.stmts[gap.index.min(block.stmts.len() - 1)];
    mark.map(|mark| survey.stmt(*mark).span)
        .or(head)
        .unwrap_or(survey.stmt(beside).span.before())
}

/// The outermost loop round a section, if that holds its entry code too.
fn loop_of_rounds(survey: &Survey, section: &Section) -> Option<Position> {
    let owner = survey[section.block].owner?;
    let outermost = survey.ancestors(owner).last().unwrap_or(owner);
    let mut inside = survey.extent(outermost);
    (survey.is_loop(outermost) && inside.any(|at| survey.writes_lock(at))).then_some(outermost)
}

/// A wait before the first round, as for a starting signal, is no wish to enter.
fn end_of_start_up(survey: &Survey, first: &Section) -> Option<Gap> {
    let entry = loop_of_rounds(survey, first).or(match &first.basis {
        Basis::Calls { acquire, .. }
            if survey.has_wait(acquire.clone()) && survey.parent(acquire.start).is_none() =>
        {
            Some(acquire.start)
        }
        _ => None,
    })?;
    survey
        .has_wait(survey.thread_extent(entry).start..entry)
        .then(|| survey.before(entry))
}

/// The loop of rounds, or the label after it, if the thread has more steps to take.
fn end_of_rounds(survey: &Survey, last: &Section) -> Option<Position> {
    let rounds = loop_of_rounds(survey, last)?;
    let mut later = survey[rounds].end..survey.thread_extent(rounds).end;
    let labels = later
        .clone()
        .take_while(|at| matches!(survey.kind(*at), Kind::Label(_)));
    later
        .any(|at| survey.is_access(at))
        .then(|| labels.last().unwrap_or(rounds))
}
