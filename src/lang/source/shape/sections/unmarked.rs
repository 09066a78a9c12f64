//! Sections that nothing names: work that comes after a wait, and before a write to the lock.

use super::{Basis, Section, is_release_code};
use crate::lang::source::code::Kind;
use crate::lang::source::shape::Reach;
use crate::lang::source::shape::outline::{BlockId, Position};
use crate::lang::source::shape::survey::Survey;
use std::collections::BTreeSet;
use std::ops::Range;

pub fn find(survey: &Survey, root: BlockId, reach: Reach) -> Vec<Section> {
    let mut sections = Vec::new();
    search(survey, root, reach, &mut sections);
    sections.sort_by_key(|section| section.extent(survey).start);
    // Inside a wait, what a thread prints when it is turned away looks just like a section.
    if reach == Reach::Everywhere && sections.len() > 1 {
        sections.retain(|section| section.extent(survey).any(|at| survey.writes_data(at)));
    }
    sections
}

/// A statement that has a section inside it is a whole round, and parts the code on its two sides.
fn search(survey: &Survey, block: BlockId, reach: Reach, sections: &mut Vec<Section>) {
    let stmts = &survey[block].stmts;
    let mut start = 0;
    for (index, &at) in stmts.iter().enumerate() {
        let found = sections.len();
        if reach == Reach::Everywhere || !survey.is_wait(at) {
            for &inner in &survey[at].blocks {
                search(survey, inner, reach, sections);
            }
        }
        if sections.len() > found {
            sections.extend(between_lock_code(survey, block, start..index, reach));
            start = index + 1;
        }
    }
    sections.extend(between_lock_code(survey, block, start..stmts.len(), reach));
}

/// Work that has lock code on both sides.
struct Candidate {
    indices: Range<usize>,
    writes_data: bool,
    /// The statement that last made the thread wait.
    wait: Option<usize>,
}

impl Candidate {
    fn new(
        survey: &Survey,
        block: BlockId,
        indices: Range<usize>,
        wait: Option<usize>,
    ) -> Candidate {
        let mut inside = survey.extent_of(block, indices.clone());
        Candidate {
            writes_data: inside.any(|at| survey.writes_data(at)),
            indices,
            wait,
        }
    }
}

fn between_lock_code(
    survey: &Survey,
    block: BlockId,
    indices: Range<usize>,
    reach: Reach,
) -> Vec<Section> {
    let candidates = candidates(survey, block, indices, reach);
    let any_writes = candidates.iter().any(|candidate| candidate.writes_data);
    let mut best: Vec<Candidate> = candidates
        .into_iter()
        .filter(|candidate| candidate.writes_data == any_writes)
        .collect();
    best.dedup_by_key(|candidate| candidate.wait);
    // Printing between the stages of one entry looks just like printing in the section.
    if !any_writes && best.len() > 1 {
        return Vec::new();
    }
    let section = |best: Candidate| Section::new(survey, block, best.indices, Basis::Unmarked);
    best.into_iter().map(section).collect()
}

fn candidates(
    survey: &Survey,
    block: BlockId,
    indices: Range<usize>,
    reach: Reach,
) -> Vec<Candidate> {
    let stmts = &survey[block].stmts;
    let is_attempt = |at: Position| reach == Reach::Everywhere && is_attempt(survey, at);
    let guard = survey[block]
        .owner
        .filter(|owner| is_attempt(*owner) && indices.start == 0);
    let is_guarded = guard.is_some();
    let mut candidates = Vec::new();
    let mut wait = None;
    let mut work: Option<Range<usize>> = None;
    for index in indices.clone() {
        let at = stmts[index];
        let waits = survey.has_wait(survey.extent(at))
            || (is_attempt(at)
                && work.is_none()
                && survey.exits(survey.extent(at)).next().is_some());
        if !waits && !is_release_code(survey, at) {
            if survey.extent(at).any(|inner| survey.is_work(inner)) {
                work = Some(work.map_or(index, |work| work.start)..index + 1);
            }
            continue;
        }
        let is_released = || {
            survey
                .extent_of(block, index..indices.end)
                .any(|later| is_release(survey, later))
        };
        if let Some(work) = work
            .take()
            .filter(|_| (wait.is_some() || is_guarded) && is_released())
        {
            candidates.push(Candidate::new(survey, block, work, wait));
        }
        if waits {
            wait = Some(index);
        }
    }
    // The release may come after the `if`, for the attempt that failed as well.
    let is_released_after = |guard: Position| {
        let mut after = survey[guard].end..survey[survey[guard].block].extent.end;
        after.any(|later| is_release(survey, later))
    };
    if let Some(work) =
        work.filter(|_| candidates.is_empty() && guard.is_some_and(is_released_after))
    {
        candidates.push(Candidate::new(survey, block, work, wait));
    }
    candidates
}

/// An `if` that tries to take the lock: again and again, or with an atomic instruction.
pub fn is_attempt(survey: &Survey, at: Position) -> bool {
    let is_instruction = |feeder: Position| matches!(survey.kind(feeder), Kind::Update(_));
    survey.is_guard(at)
        && (survey.is_in_loop(at) || survey.nearby_feeders(at).into_iter().any(is_instruction))
}

/// A write to the lock that is no part of a wait.
pub fn is_release(survey: &Survey, at: Position) -> bool {
    let nearest_loop = survey.ancestors(at).find(|outer| survey.is_loop(*outer));
    let is_retried = nearest_loop.is_some_and(|repeated| {
        survey.is_wait(repeated)
            && matches!(survey.kind(at), Kind::Update(_))
            && survey.deciders(repeated).contains(&at)
    });
    survey.writes_lock(at) && !is_retried
}

/// One thread alone has no lock. And a producer and a consumer wait, work and signal too, but each
/// in code of its own that moves a count on.
pub fn are_plausible(survey: &Survey, sections: &[Section]) -> bool {
    if sections
        .iter()
        .any(|section| section.basis != Basis::Unmarked)
    {
        return true;
    }
    let threads: BTreeSet<_> = sections
        .iter()
        .map(|section| section.thread(survey))
        .collect();
    let moves_count_on = |section: &Section| {
        let mut after = section.extent(survey).end..survey[section.block].extent.end;
        let release = after.find(|at| survey.writes_lock(*at));
        release
            .filter(|at| survey.is_self_update(*at))
            .map(|at| survey.stmt(at).span)
    };
    let counts: Vec<_> = sections.iter().filter_map(moves_count_on).collect();
    threads.len() > 1 && counts.iter().all(|span| *span == counts[0])
}
