//! Threads that have no section, and yet change what the sections of others change. Mutual exclusion
//! says nothing of them, so a bare `holds` would mislead.

use super::Section;
use crate::lang::source::code::{SlotId, ThreadId};
use crate::lang::source::shape::Context;
use crate::lang::source::shape::survey::Survey;
use std::collections::BTreeSet;

/// Gives the sections that are worth a verdict.
pub fn account_for(survey: &Survey, sections: Vec<Section>, context: &mut Context) -> Vec<Section> {
    let contenders: BTreeSet<ThreadId> = sections
        .iter()
        .map(|section| section.thread(survey))
        .collect();
    let guarded: BTreeSet<SlotId> = sections
        .iter()
        .flat_map(|section| section.extent(survey))
        .filter(|at| survey.writes_data(*at))
        .flat_map(|at| survey.stmt(at).stored().iter().copied())
        .collect();
    let unguarded = survey.all().find_map(|at| {
        let thread = survey[at].thread;
        let is_bystander = thread != ThreadId::MAIN && !contenders.contains(&thread);
        let stmt = survey.stmt(at);
        let cell = stmt.stored().iter().find(|cell| guarded.contains(cell))?;
        is_bystander.then_some((stmt.span, *cell))
    });
    let Some((span, cell)) = unguarded else {
        return sections;
    };
    let name = survey.model[cell].name.last();
    if contenders.len() > 1 {
        let text = format!(
            "a thread with no critical section changes `{name}` here, which the verdicts do not cover"
        );
        context.account.assume(span, text);
        return sections;
    }
    let text = format!(
        "only one of the threads that change `{name}` has a critical section, so the program is checked for what it ends with"
    );
    context.account.assume(span, text);
    Vec::new()
}
