//! Every schedule at once. `docs/verdicts.md` defines the answers, and `docs/checker.md` is a map of
//! this folder.

mod activity;
mod census;
mod deadlock;
mod doubt;
mod entries;
mod explain;
mod explore;
mod families;
mod family;
mod goal;
mod graph;
mod hash;
mod herald;
mod interner;
mod judge;
mod lingering;
mod loops;
mod moves;
mod notes;
mod parallel;
mod process_set;
mod progress;
pub mod promela;
mod reach;
mod report;
mod route;
mod safety;
mod screen;
mod searcher;
pub mod service;
mod setback;
mod shapes;
mod stuck;
mod symmetry;
mod values;
mod waiting;
mod witness;

pub use census::Census;
pub use entries::Entries;
pub use goal::{Goal, Tally, Wait};
pub use notes::DATA_UNPROTECTED;
pub use report::*;
pub use route::{Route, route_from_start, route_onward};
pub use screen::{Demands, Flaw, Screening, screen};
pub use values::Values;

use crate::lang::Condition;
use crate::machine::{Machine, Model, Settings};
use deadlock::Deadlocks;
use herald::Herald;
use serde::{Deserialize, Serialize};
use symmetry::Candidates;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// Those that the search stores.
    pub states: usize,
    /// For a device that would sooner close the page than refuse it memory.
    pub bytes: usize,
    /// `None` lets the search choose: it starts low, and goes higher while that stays cheap.
    pub value: Option<i32>,
    pub buffer: Option<usize>,
    /// Off, every value is part of the state, and every state is stored. The tests compare the two.
    pub reduce: bool,
    /// Symmetry is used on a graph with more states than this.
    pub symmetry_from: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            states: 8_000_000,
            bytes: usize::MAX,
            value: None,
            buffer: None,
            reduce: true,
            symmetry_from: 10_000,
        }
    }
}

/// What a check says while it runs.
#[derive(Clone, Debug, PartialEq)]
pub enum News {
    Progress(Progress),
    /// The report will have the same verdict. It comes at most once, for a property of a lock.
    Verdict(Property, Answer),
}

/// How far a search has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub explored: usize,
    pub found: usize,
    /// The states are all found, and are being searched for loops.
    pub judging: bool,
}

pub fn check(
    machine: &Machine,
    reach: Option<&Condition>,
    limits: Limits,
    watch: &mut dyn FnMut(News),
) -> Report {
    let as_sc = as_sc(machine).filter(|_| limits.reduce && reach.is_none());
    let mut herald = Herald::new(machine, as_sc.is_some(), watch);
    let searched = as_sc.as_ref().unwrap_or(machine);
    let report = search(searched, reach, limits, &mut |news| herald.hear(news));
    herald.finish(report)
}

/// One CPU reads its own buffer, so it behaves as `sc` does, and the search need not bound that buffer.
fn as_sc(machine: &Machine) -> Option<Machine> {
    if machine.cpus > 1 || machine.settings.memory == Model::Sc {
        return None;
    }
    let settings = Settings {
        memory: Model::Sc,
        ..machine.settings
    };
    Machine::new(machine.program.clone(), settings).ok()
}

fn search(
    machine: &Machine,
    reach: Option<&Condition>,
    limits: Limits,
    watch: &mut dyn FnMut(News),
) -> Report {
    let values = Values::new(&machine.program, reach);
    let mut search_up_to = |candidates| {
        let conditions = reach.as_slice();
        let graph = explore::explore_up_to(candidates, machine, &values, conditions, limits, watch);
        judge::judge(&graph, reach, watch)
    };
    // A condition tells the processes apart.
    let candidates = if limits.reduce && reach.is_none() {
        Candidates::of(machine)
    } else {
        Candidates::default()
    };
    let mut report = match search_up_to(candidates) {
        Ok(report) => report,
        Err(_) => search_up_to(Candidates::default()).expect("that graph has every state"),
    };
    if report.deadlock_freedom.verdict == Verdict::Unknown && !report.is_abandoned() {
        seek_deadlock_with_fewer_values(machine, &values, limits, &mut report);
    }
    report
}

/// A counter that matters only to the outcomes, or to a question, can keep a wait from ever coming
/// back to a state. A search without such values may find the loop.
fn seek_deadlock_with_fewer_values(
    machine: &Machine,
    kept: &Values,
    limits: Limits,
    report: &mut Report,
) {
    let values = Values::of_code(&machine.program);
    if values.liveness().cells == kept.liveness().cells {
        return;
    }
    let graph = explore::explore(machine, &values, &[], limits, &mut |_| {});
    let clean = match (graph.cuts.is_empty(), report.findings.is_empty()) {
        (true, true) => Verdict::Holds,
        (true, false) => Verdict::HoldsWithinLimits,
        (false, _) => Verdict::Unknown,
    };
    if let Ok(judgement) = Deadlocks::of(&graph).and_then(|found| found.judgement(clean)) {
        report.deadlock_freedom = judgement.answer;
        report.stuck = judgement.stuck;
    }
}
