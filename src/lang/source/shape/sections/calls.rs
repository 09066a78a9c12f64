//! Sections that lie between a call that takes a lock and one that releases it.

use super::{Basis, Section, blocks_of};
use crate::lang::source::code::{Kind, SlotId};
use crate::lang::source::names::{Purpose, names_lock, purpose};
use crate::lang::source::shape::Reach;
use crate::lang::source::shape::outline::{BlockId, Position};
use crate::lang::source::shape::survey::Survey;
use std::collections::BTreeSet;
use std::ops::Range;

pub fn find(survey: &Survey, root: BlockId) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    let blocks = blocks_of(survey, root, Reach::OutsideWaits);
    let mut past_calls = 0;
    for begins in survey[root].extent.clone() {
        if begins < past_calls || !blocks.contains(&survey[begins].block) {
            continue;
        }
        // What a lock's own functions call is part of that lock.
        if is_release(survey, begins) {
            past_calls = survey.end_of_stretch(begins).unwrap_or(begins);
        } else if let Some(acquire) = acquire_at(survey, begins)
            && let Some(section) = held_after(survey, acquire.clone())
        {
            past_calls = acquire.end;
            sections.push(section);
        }
    }
    sections
}

/// The code of a call that takes a lock and returns with it, up to the clue that ends it.
pub fn acquire_at(survey: &Survey, begins: Position) -> Option<Range<Position>> {
    let name = survey.call_begun(begins)?;
    let call = begins..survey.end_of_stretch(begins)?;
    let lets_go = call
        .clone()
        .any(|at| is_release(survey, at) && !survey.is_in_wait(at));
    let takes = survey.has_wait(call.clone()) || names_lock(name);
    (purpose(name) == Some(Purpose::Acquire) && takes && !lets_go).then_some(call)
}

fn is_release(survey: &Survey, begins: Position) -> bool {
    let Some(name) = survey.call_begun(begins) else {
        return false;
    };
    let mut call = begins..survey.end_of_stretch(begins).unwrap_or(begins);
    purpose(name) == Some(Purpose::Release)
        && (names_lock(name) || call.any(|at| survey.writes_lock(at)))
}

/// Whether a call that releases the section's lock begins here.
pub fn releases(survey: &Survey, at: Position, section: &Section) -> bool {
    matches!(&section.basis, Basis::Calls { acquire, .. } if undoes(survey, at, acquire))
}

fn undoes(survey: &Survey, begins: Position, acquire: &Range<Position>) -> bool {
    if !is_release(survey, begins) {
        return false;
    }
    let taken = lock_cells(survey, acquire.clone());
    let released = lock_cells(
        survey,
        begins..survey.end_of_stretch(begins).unwrap_or(begins),
    );
    taken.is_empty() || released.is_empty() || !taken.is_disjoint(&released)
}

pub fn lock_cells(survey: &Survey, code: Range<Position>) -> BTreeSet<SlotId> {
    let places = code.filter_map(|at| survey.stmt(at).place());
    let cells = places.flat_map(|place| place.candidates().iter().copied());
    cells.filter(|cell| survey.lock.contains(cell)).collect()
}

fn held_after(survey: &Survey, acquire: Range<Position>) -> Option<Section> {
    let block = survey[acquire.end].block;
    let start = survey[acquire.end].index + 1;
    let stmts = &survey[block].stmts;
    let is_undone = |at: &Position| undoes(survey, *at, &acquire);
    let beside = stmts[start..].iter().copied().find(is_undone);
    let release = beside.or_else(|| (acquire.end..survey[block].extent.end).rfind(is_undone))?;
    let end = start + stmts[start..].partition_point(|at| *at < release);
    let held = survey.extent_of(block, start..end);
    if !survey.has_wait(acquire.clone()) {
        // It only made a request, or only tried.
        let mut after = held
            .clone()
            .filter(|at| !matches!(survey.kind(*at), Kind::Clue(_)));
        if survey.has_wait(held) || after.next().is_some_and(|next| survey.is_guard(next)) {
            return None;
        }
    }
    let call = survey.stmt(acquire.start).span;
    let mut section = Section::new(survey, block, start..end, Basis::Calls { acquire, release });
    if section
        .extent(survey)
        .all(|at| survey.stmt(at).span != section.span)
    {
        section.span = call.after();
    }
    Some(section)
}

/// Whether marked work lies outside all that holds, takes or releases the lock.
pub fn is_unprotected(survey: &Survey, marked: &Section, held: &[Section]) -> bool {
    let extent = marked.extent(survey);
    let overlaps = |section: &Section| match &section.basis {
        Basis::Calls { acquire, release } => {
            let end = survey.end_of_stretch(*release).unwrap_or(*release);
            acquire.start <= extent.end && extent.start <= end
        }
        _ => false,
    };
    extent.clone().any(|at| survey.writes_data(at)) && !held.iter().any(overlaps)
}

/// A thread that takes one lock after another to get into one section is inside once it has them
/// all. If it takes the second only now and then, it is inside all along.
pub fn without_nesting(survey: &Survey, sections: Vec<Section>) -> Vec<Section> {
    let mut kept: Vec<Section> = Vec::new();
    for mut section in sections {
        let start = section.extent(survey).start;
        let is_round_it = |outer: &&mut Section| {
            outer.number == section.number && outer.extent(survey).contains(&start)
        };
        let Some(outer) = kept.last_mut().filter(is_round_it) else {
            kept.push(section);
            continue;
        };
        if let (Basis::Calls { release: last, .. }, Basis::Calls { release, .. }) =
            (&outer.basis, &mut section.basis)
            && outer.block == section.block
        {
            *release = (*release).max(*last);
            section.indices.end = section.indices.end.min(outer.indices.end);
            *outer = section;
        }
    }
    kept
}
