//! Tells apart the sections of locks that have nothing to do with each other.

use super::calls::lock_cells;
use super::{Basis, Section};
use crate::lang::source::code::{SlotId, ThreadId};
use crate::lang::source::shape::survey::Survey;
use crate::limits;
use std::collections::BTreeSet;

/// Sections that share a lock or some data, directly or through others.
#[derive(Default)]
struct Group {
    cells: BTreeSet<SlotId>,
    threads: BTreeSet<ThreadId>,
    sections: Vec<usize>,
}

/// Numbers the sections, and gives the name of each number.
pub fn tell_apart(survey: &Survey, sections: &mut [Section]) -> Vec<Option<String>> {
    if sections.is_empty() {
        return Vec::new();
    }
    let groups = groups(survey, sections).unwrap_or_default();
    // A lock that each thread has to itself is a mistake, which must not pass.
    let are_shared = groups.iter().all(|group| group.threads.len() > 1);
    if !are_shared || !(2..=limits::SECTIONS).contains(&groups.len()) {
        return vec![None];
    }
    for (number, group) in groups.iter().enumerate() {
        for &member in &group.sections {
            sections[member].number = number;
        }
    }
    (1..=groups.len())
        .map(|number| Some(format!("lock{number}")))
        .collect()
}

/// `None` unless calls show which lock each section has.
fn groups(survey: &Survey, sections: &[Section]) -> Option<Vec<Group>> {
    let mut groups: Vec<Group> = Vec::new();
    for (member, section) in sections.iter().enumerate() {
        let Basis::Calls { acquire, .. } = &section.basis else {
            return None;
        };
        let mut own = Group {
            cells: lock_cells(survey, acquire.clone()),
            threads: [section.thread(survey)].into(),
            sections: vec![member],
        };
        for writer in section.extent(survey).filter(|at| survey.writes_data(*at)) {
            own.cells.extend(survey.stmt(writer).stored());
        }
        let cells = own.cells.clone();
        for mut other in groups.extract_if(.., |other| !other.cells.is_disjoint(&cells)) {
            own.cells.append(&mut other.cells);
            own.threads.append(&mut other.threads);
            own.sections.append(&mut other.sections);
        }
        groups.push(own);
    }
    groups.sort_by_key(|group| group.sections.iter().min().copied());
    Some(groups)
}
