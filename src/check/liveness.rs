//! The questions about loops: progress, starvation, and the longest wait.

use super::components::{Component, Search, unfair_part};
use super::graph::{CUT, Graph, Id};
use super::witness::{self, Lasso};
use super::{Answer, Kind, Verdict, Witness};
use crate::machine::{Action, Blocked, Choice, Machine, Phase, State};

const UNBOUNDED: u32 = u32::MAX;

/// Each process that has a critical section, with the set of its sections.
fn waiters(graph: &Graph) -> Vec<(usize, u32)> {
    let bodies = graph.moves.machine.program.bodies.iter();
    bodies
        .map(|body| body.sections)
        .enumerate()
        .filter(|waiter| waiter.1 != 0)
        .collect()
}

/// Keeps the component nearest the start, which has the shortest lead-in.
fn keep_nearest(best: &mut Option<Lasso>, states: &[Id], process: usize) {
    let root = states.iter().copied().min().unwrap_or(CUT);
    if best.as_ref().is_none_or(|best| root < best.root) {
        *best = Some(Lasso {
            root,
            states: states.to_vec(),
            process,
        });
    }
}

pub fn progress(graph: &Graph, clean: Verdict, watch: &mut dyn FnMut()) -> Answer {
    let Some(lasso) = stall(graph, watch) else {
        return Answer::new(clean, None);
    };
    let sections = graph.moves.machine.program.bodies[lasso.process].sections;
    let witness = lasso.witness(graph, sections, true, None);
    Answer {
        kind: Some(kind(graph, lasso.root, sections, &witness)),
        ..Answer::new(clean, Some(witness))
    }
}

/// The nearest fair loop in which a process waits and nobody finishes.
pub fn stall(graph: &Graph, watch: &mut dyn FnMut()) -> Option<Lasso> {
    let (mut search, mut best, waiters) = (Search::new(graph), None, waiters(graph));
    let summary = |state: Id| graph.summaries[state as usize];
    for (at, &(_, sections)) in waiters.iter().enumerate() {
        if waiters[..at].iter().any(|earlier| earlier.1 == sections) {
            continue;
        }
        watch();
        // One search finds where nobody finishes; only there need each process be asked whether it stays.
        let mut idle = Vec::new();
        let busy = graph
            .ids()
            .filter(|state| summary(*state).contending != 0 && !summary(*state).faulted)
            .collect();
        search.fair_components(busy, sections, &mut |states| idle.extend(states));
        for &(process, _) in waiters.iter().filter(|waiter| waiter.1 == sections) {
            let staying = idle
                .iter()
                .copied()
                .filter(|state| summary(*state).contending >> process & 1 == 1)
                .collect();
            search.fair_components(staying, sections, &mut |states| {
                keep_nearest(&mut best, states, process)
            });
        }
    }
    best
}

fn kind(graph: &Graph, root: Id, sections: u32, witness: &Witness) -> Kind {
    let machine = graph.moves.machine;
    let (state, events) = witness::replay(machine, witness);
    let stepped = |process: usize| events.iter().any(|event| event.process() == Some(process));
    let outranked = |process: usize| {
        state.processes[process].phase.is_active()
            && matches!(machine.blocked(&state, process), Some(Blocked::Priority(_)))
    };
    if (0..graph.n).any(|process| outranked(process) && !stepped(process)) {
        return Kind::PriorityInversion;
    }
    let can_finish = |may_leave: bool| {
        let leaves = |state, choice| matches!(choice, Choice::Step(process) if graph.local(state, process.into()).phase == Phase::Remainder);
        let finishes = |state, choice, _| matches!(choice, Choice::Step(process) if graph.finishers(state, sections) >> process & 1 == 1);
        witness::walk(
            graph,
            root,
            &|state, choice, _| may_leave || !leaves(state, choice),
            &finishes,
        )
        .is_some()
    };
    let ends_if_others_come =
        || can_finish(true) || finishes_in_turn(machine, state.clone(), sections);
    if !can_finish(false) && ends_if_others_come() {
        Kind::BlockedByIdle
    } else if events.iter().any(|event| event.changes_memory()) {
        Kind::Livelock
    } else {
        Kind::Deadlock
    }
}

/// Whether somebody gets through if all the processes step in turn. A search that was cut short may
/// not reach that far.
fn finishes_in_turn(machine: &Machine, mut state: State, sections: u32) -> bool {
    const ROUNDS: usize = 1000;
    for _ in 0..ROUNDS {
        for choice in machine.choices(&state) {
            let action = machine.apply(&mut state, choice).map(|event| event.action);
            if matches!(action, Ok(Action::Finish(section)) if sections >> section & 1 == 1) {
                return true;
            }
        }
    }
    false
}

/// Starvation freedom, and bounded waiting under each way of counting, from one search for each process.
pub fn waiting(graph: &Graph, clean: Verdict, watch: &mut dyn FnMut()) -> (Answer, [Answer; 3]) {
    let (mut search, mut waits) = (
        Search::new(graph),
        Waits {
            longest: vec![0; graph.len()],
            ..Waits::default()
        },
    );
    for (process, sections) in waiters(graph) {
        watch();
        let states: Vec<Id> = graph
            .ids()
            .filter(|state| graph.summaries[*state as usize].entering >> process & 1 == 1)
            .collect();
        waits.longest.fill(0);
        waits.tops = [(0, CUT); 3];
        search.components(&states, 0, &mut |component| {
            waits.note(graph, component, process, sections)
        });
        search.fair_components(std::mem::take(&mut waits.doubtful), 0, &mut |states| {
            keep_nearest(&mut waits.starving, states, process)
        });
        for (worst, (turns, root)) in waits.worst.iter_mut().zip(waits.tops) {
            if turns != UNBOUNDED && root != CUT && (turns > worst.turns || worst.witness.is_none())
            {
                (worst.turns, worst.witness) = (
                    turns,
                    Some(witness::longest_wait(graph, root, process, &waits.longest)),
                );
            }
        }
    }
    let starvation = waits
        .starving
        .map(|lasso| lasso.witness(graph, 0, true, None));
    (
        Answer::new(clean, starvation),
        waits.worst.map(|worst| worst.answer(graph, clean)),
    )
}

#[derive(Default)]
struct Waits {
    starving: Option<Lasso>,
    worst: [Worst; 3],
    /// For a state in which the current process waits, the most turns that others can still take before it enters.
    longest: Vec<u32>,
    /// For each way of counting, that process's longest wait and the first state where it starts.
    tops: [(u32, Id); 3],
    /// States among which it may yet turn out to starve.
    doubtful: Vec<Id>,
}

impl Waits {
    #[inline(never)]
    fn note(&mut self, graph: &Graph, component: &Component, process: usize, sections: u32) {
        let (mut most, mut overtaken, mut root) = (0, false, CUT);
        for &state in component.states {
            let (summary, finishers) = (
                graph.summaries[state as usize],
                graph.finishers(state, sections),
            );
            graph.each_step(
                state,
                summary.moving | (summary.staying & finishers),
                |mover, target| {
                    overtaken |= finishers & mover != 0 && component.contains(target);
                    most = most.max(
                        self.longest[target as usize]
                            .saturating_add((finishers & mover != 0).into()),
                    );
                },
            );
            most = graph
                .settlements(state)
                .iter()
                .fold(most, |most, edge| most.max(self.longest[edge.1 as usize]));
            root = root.min(state);
        }
        let most = if overtaken { UNBOUNDED } else { most };
        component
            .states
            .iter()
            .for_each(|state| self.longest[*state as usize] = most);
        let rest = if graph.summaries[root as usize].faulted {
            Some(Vec::new())
        } else {
            unfair_part(graph, component, 0)
        };
        for (way, top) in self.tops.iter_mut().enumerate() {
            let is_longest = most > top.0 || (most == top.0 && root < top.1);
            // A request never lapses, so it stands in all of a component or in none.
            if (is_longest || overtaken) && graph.local(root, process).stands[way] {
                *top = if is_longest { (most, root) } else { *top };
                if overtaken {
                    keep_nearest(
                        &mut self.worst[way].loops[usize::from(rest.is_some())],
                        component.states,
                        process,
                    );
                }
            }
        }
        match rest {
            None => keep_nearest(&mut self.starving, component.states, process),
            Some(rest) if rest.is_empty() => {}
            Some(rest) => self.doubtful.extend(rest),
        }
    }
}

#[derive(Default)]
struct Worst {
    turns: u32,
    witness: Option<Witness>,
    /// Where others overtake for ever: in a fair loop, and in one that only an unfair scheduler follows.
    loops: [Option<Lasso>; 2],
}

impl Worst {
    fn answer(self, graph: &Graph, clean: Verdict) -> Answer {
        if let Some((unfair, lasso)) = self
            .loops
            .iter()
            .enumerate()
            .find_map(|(at, lasso)| Some((at == 1, lasso.as_ref()?)))
        {
            let sections = graph.moves.machine.program.bodies[lasso.process].sections;
            return Answer::new(
                clean,
                Some(lasso.witness(graph, 0, !unfair, Some(sections))),
            );
        }
        Answer {
            verdict: clean,
            bound: clean.holds().then_some(self.turns),
            witness: self.witness.filter(|_| clean.holds()),
            ..Answer::default()
        }
    }
}
