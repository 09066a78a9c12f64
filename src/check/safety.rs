//! The questions that one state can answer. The first state found is always a nearest one.

use super::graph::{Graph, Id, Print};
use super::hash::Seen;
use super::process_set::ProcessSet;
use super::reach::satisfier;
use super::symmetry::{Image, Permutation};
use super::{Finding, Outcome, Printed, Witness};
use crate::lang::Condition;
use crate::machine::{Choice, Phase};

const MOST_FINDINGS: usize = 16;
/// In the schedules of all the outcomes. Very many long ones would take more room than the search did.
const MOST_STEPS_OF_OUTCOMES: usize = 4_000_000;

/// A final memory, and a state that has it once it is renamed.
struct Ending {
    cells: Vec<i32>,
    state: Id,
    renaming: Permutation,
}

pub fn witness(graph: &Graph, state: Id) -> Witness {
    Witness::of(graph.path(state))
}

/// A shortest way to two processes in one section.
pub fn overlap(graph: &Graph) -> Option<Witness> {
    Some(witness(graph, graph.overlap?))
}

pub fn never_enter(graph: &Graph) -> Vec<usize> {
    let enters = |process: usize| {
        let is_inside = |state| {
            let mut peers = graph.peers(process);
            peers.any(|position| graph.local(state, position).inside != 0)
        };
        graph.ids().any(is_inside)
    };
    let waiters = (0..graph.n).filter(|process| graph.sections(*process) != 0);
    waiters.filter(|process| !enters(*process)).collect()
}

/// One for each kind of fault at each place in the text.
pub fn findings(graph: &Graph) -> Vec<Finding> {
    let mut findings = Vec::new();
    if !graph.moves.can_fault {
        return findings;
    }
    let bodies = &graph.moves.machine.program.bodies;
    let mut seen = Vec::new();
    for state in graph.ids().filter(|state| graph.row(*state).has_faulted()) {
        for (process, body) in bodies.iter().enumerate() {
            let local = graph.local(state, process);
            let Some(fault) = local.fault.filter(|fault| !fault.is_limit()) else {
                continue;
            };
            let place = (fault.name(), body.spans[usize::from(local.pc)]);
            if seen.len() < MOST_FINDINGS && !seen.contains(&place) {
                seen.push(place);
                findings.push(Finding {
                    fault,
                    process,
                    pc: local.pc,
                    witness: witness(graph, state),
                });
            }
        }
    }
    findings
}

pub fn prints(graph: &Graph) -> Vec<Printed> {
    let program = &graph.moves.machine.program;
    if program.has_critical_section() && !program.may_end() {
        return Vec::new();
    }
    let with_witness = |print: &Print| {
        let mut witness = witness(graph, print.state);
        let last = print.process.map(Choice::step);
        witness.schedule.choices.extend(last);
        let value = print.value;
        Printed { value, witness }
    };
    graph.prints.iter().map(with_witness).collect()
}

pub fn outcomes(graph: &Graph) -> Vec<Outcome> {
    let mut endings = endings(graph);
    endings
        .sort_unstable_by(|one, other| (&one.cells, one.state).cmp(&(&other.cells, other.state)));
    endings.dedup_by(|later, earlier| later.cells == earlier.cells);
    let mut steps = 0;
    let mut outcomes = Vec::new();
    for ending in endings {
        let witness = (steps < MOST_STEPS_OF_OUTCOMES).then(|| {
            let schedule = graph.renamed_path(ending.state, ending.renaming);
            steps += schedule.choices.len();
            Witness::of(schedule)
        });
        let cells = ending.cells;
        outcomes.push(Outcome { cells, witness });
    }
    outcomes
}

fn endings(graph: &Graph) -> Vec<Ending> {
    let program = &graph.moves.machine.program;
    let mut seen = Seen::default();
    let mut endings = Vec::new();
    for state in graph.ids() {
        let has_finished = |process| graph.local(state, process).phase == Phase::Finished;
        let stored = graph.memory_id(state);
        if !(0..graph.n).all(has_finished) || !seen.insert(stored.into()) {
            continue;
        }
        for Image { memory, renaming } in graph.images(state, ProcessSet::EMPTY) {
            let memory = graph.moves.memory(memory);
            if memory.buffered.is_empty() {
                endings.push(Ending {
                    cells: program.outcome(memory.cells),
                    state,
                    renaming,
                });
            }
        }
    }
    endings
}

/// The graph must have every state.
pub fn reach(graph: &Graph, condition: &Condition) -> Option<Witness> {
    let mut satisfies = satisfier(graph, condition);
    let state = graph.ids().find(|state| satisfies(*state))?;
    Some(witness(graph, state))
}
