//! Writes, outside any section, to what the sections guard. Mutual exclusion says nothing of them, so a
//! bare `holds` would mislead.

use super::{Basis, Section};
use crate::lang::source::code::{SlotId, ThreadId};
use crate::lang::source::shape::Context;
use crate::lang::source::shape::outline::Position;
use crate::lang::source::shape::survey::Survey;
use std::collections::BTreeSet;

/// Gives the sections that are worth a verdict.
pub fn account_for(survey: &Survey, sections: Vec<Section>, context: &mut Context) -> Vec<Section> {
    let contenders: BTreeSet<ThreadId> = sections.iter().map(|section| section.thread(survey)).collect();
    let guarded = guarded_cells(survey, &sections);
    let unguarded = survey.all().filter(|at| is_surely_outside(survey, &sections, *at)).find_map(|at| {
        let cell = survey.stmt(at).stored().iter().find(|cell| guarded.contains(cell))?;
        Some((at, *cell))
    });
    let Some((write, cell)) = unguarded else {
        return sections;
    };
    let span = survey.stmt(write).span;
    let name = survey.model[cell].name.last();
    if contenders.len() > 1 || contenders.contains(&survey[write].thread) {
        let text = format!("`{name}` is changed here outside the critical section, and the verdicts do not cover that");
        context.account.assume(span, text);
        return sections;
    }
    let text = format!("only one of the threads that change `{name}` has a critical section, so the program is checked for what it ends with");
    context.account.assume(span, text);
    Vec::new()
}

fn guarded_cells(survey: &Survey, sections: &[Section]) -> BTreeSet<SlotId> {
    let inside = sections.iter().flat_map(|section| section.extent(survey));
    let places = inside.filter(|at| survey.is_access(*at)).filter_map(|at| survey.stmt(at).place());
    let cells = places.flat_map(|place| place.candidates().iter().copied());
    cells.filter(|cell| !survey.lock.contains(cell)).collect()
}

/// Only calls show exactly how far the lock is held. And `main` may well act alone, after a join.
fn is_surely_outside(survey: &Survey, sections: &[Section], at: Position) -> bool {
    let thread = survey[at].thread;
    let mut own = sections.iter().filter(|section| section.thread(survey) == thread);
    let is_clear_of = |section: &Section| match &section.basis {
        Basis::Calls { acquire, release } => {
            let released = survey.end_of_stretch(*release).unwrap_or(*release);
            !(acquire.start..released).contains(&at)
        }
        _ => false,
    };
    thread != ThreadId::MAIN && own.all(is_clear_of)
}
