//! What a reader of the verdicts should know besides: what they cover, and what may surprise.

use super::graph::Graph;
use super::symmetry::Group;
use super::{Answer, Cut, Lock, Report, Verdict};
use crate::lang::Program;
use crate::machine::{CountFrom, Machine, Model};
use crate::text::{self, count, grouped, processes};

/// The one note that must stand beside a verdict wherever it is shown.
pub const DATA_UNPROTECTED: &str = "Under weak memory, mutual exclusion alone does not protect data: that takes a barrier on each side of the critical section.";

/// Whether [`DATA_UNPROTECTED`] must stand beside this answer on mutual exclusion.
pub fn leaves_data_unprotected(machine: &Machine, answer: &Answer) -> bool {
    machine.settings.memory == Model::Weak && machine.cpus > 1 && answer.verdict.holds()
}

pub fn on_answers(machine: &Machine, report: &Report) -> Vec<String> {
    let mut notes = machine.settings.notes(&machine.program);
    if !report.never_enter.is_empty() {
        let who = processes(report.never_enter.iter().copied());
        notes.push(format!(
            "{who} can never enter a critical section, so a property may hold only because nothing happens."
        ));
    }
    if !report.giving_up.is_empty() {
        let who = processes(report.giving_up.iter().copied());
        notes.push(format!(
            "{who} can give up, and return to the remainder without entering. That ends the wait, so \
            progress and no starvation do not promise that anyone gets in."
        ));
    }
    if report.fails() {
        notes.extend(cast(&machine.program));
    }
    if let Some(lock) = &report.lock {
        notes.extend(surprises(machine, lock));
        if !report.findings.is_empty() {
            notes.push(
                "A run ends where a process goes wrong, so the verdicts cover only what comes before that.".into(),
            );
        }
        if machine.program.may_end() {
            notes.push(
                "The processes here can end. To check a lock for repeated use, put its code in an endless loop."
                    .into(),
            );
        }
    }
    notes
}

/// "P0 runs `producer`; P1 and P2 run `consumer`." The classic problems are told by roles, not numbers.
fn cast(program: &Program) -> Option<String> {
    let numbers: Vec<usize> = (0..program.processes()).collect();
    let name = |number: &usize| &program.bodies[*number].name;
    let role = |players: &[usize]| {
        let runs = if players.len() == 1 { "runs" } else { "run" };
        let who = processes(players.iter().copied());
        format!("{who} {runs} {}", text::quote(name(&players[0])))
    };
    let says_something = |players: &&[usize]| {
        players.len() < numbers.len() && *name(&players[0]) != format!("P{}", players[0])
    };
    let groups = numbers.chunk_by(|a, b| name(a) == name(b));
    let roles: Vec<String> = groups.filter(says_something).map(role).collect();
    (program.sleeps() && !roles.is_empty()).then(|| format!("{}.", roles.join("; ")))
}

/// Completes "holds ...", for a search that was cut or in which a run went wrong.
pub fn caveat(graph: &Graph) -> String {
    let families = &graph.moves.values.families.all;
    let are_tickets = graph
        .moves
        .cut_families
        .iter()
        .all(|id| families[*id].is_ticket);
    let values = if are_tickets { "tickets" } else { "values" };
    let covered = |cut: &Cut| match cut {
        Cut::Value(limit) => Some(format!("{values} up to {}", grouped(*limit as u64))),
        Cut::Buffer(len) => Some(format!("buffers of up to {}", count(*len as u64, "write"))),
        Cut::LargeNumber => Some("numbers that fit in 32 bits".into()),
        _ => None,
    };
    let covered: Vec<String> = graph.cuts.iter().filter_map(covered).collect();
    if covered.is_empty() {
        "until a process goes wrong".into()
    } else {
        format!("for {}", text::list(&covered))
    }
}

/// What the search did about the values that grow.
pub fn on_values(graph: &Graph) -> Vec<String> {
    let moves = &graph.moves;
    let families = &moves.values.families.all;
    let mut notes = Vec::new();
    for &id in &moves.saturated {
        if let Some(name) = &families[id].name {
            notes.push(format!(
                "`{name}` only counts one way and is only compared with constants, so all its \
                values past those were searched as one. The verdicts suppose that it never overflows."
            ));
        }
    }
    for &id in moves.cut_families.iter().filter(|_| !graph.is_abandoned()) {
        let family = &families[id];
        if let Some(name) = &family.name
            && moves.bounds.values.of(id) < family.limit_for(1)
        {
            notes.push(format!(
                "`{name}` was not followed far enough to see all that the code does with it."
            ));
        }
    }
    // Each process has its own copy of a private variable.
    notes.sort();
    notes.dedup();
    notes
}

/// Why the search kept fewer states than it covered, if it did.
pub fn on_symmetry(graph: &Graph) -> Option<String> {
    let renaming = match graph.orbits.as_ref()?.group {
        Group::Rotations => "each process takes the number of the next",
        Group::Swaps(_) => "like processes trade numbers",
    };
    Some(format!(
        "The program does the same if {renaming}. So keeping {} was enough to cover {}, with nothing lost.",
        count(graph.len() as u64, "state"),
        grouped(graph.states)
    ))
}

fn surprises(machine: &Machine, lock: &Lock) -> Vec<String> {
    let chosen = &lock.bounds[lock.count_from as usize];
    let mut notes = Vec::new();
    let differing = CountFrom::ALL
        .iter()
        .zip(&lock.bounds)
        .filter(|(_, other)| other.bound != chosen.bound && other.verdict != Verdict::Unknown);
    let phrase = |(way, other): (&CountFrom, &Answer)| {
        let moment = way.moment(&machine.program);
        match other.bound {
            Some(bound) => format!("from {moment} the bound is {bound}"),
            None => format!("from {moment} there is no bound"),
        }
    };
    let others: Vec<String> = differing.map(phrase).collect();
    if !others.is_empty() {
        notes.push(format!(
            "Books count waiting differently. Here a process waits from {}; {}.",
            lock.count_from.moment(&machine.program),
            text::list(&others)
        ));
    }
    if lock.starvation_freedom.verdict.holds() && chosen.verdict == Verdict::Fails {
        notes.push("Nobody starves, yet there is no bound: a paused waiter can be passed any number of times, and gets in once it runs. Many books call that bounded waiting.".into());
    }
    if lock.starvation_freedom.verdict == Verdict::Fails && chosen.verdict.holds() {
        notes.push(
            "A bound only limits how often others go first. It does not promise that the waiter ever gets in.".into(),
        );
    }
    if leaves_data_unprotected(machine, &lock.mutual_exclusion) {
        notes.push(DATA_UNPROTECTED.into());
    }
    notes
}
