//! Deadlock freedom: whether some process can come to a wait that no schedule at all ends.
//!
//! Every run of a finite graph can be led into a *bottom* component, one that no choice leaves. So
//! a process can be stuck for good exactly if it waits throughout some bottom component. Others may
//! still be getting on there. `stuck.rs` says what counts as waiting.

use super::graph::{Graph, Id, Lead};
use super::hash::Seen;
use super::loops::{Component, Frames, Lasso, Loop, Nearest, Search, View};
use super::process_set::ProcessSet;
use super::setback::{OutOfMemory, Setback};
use super::stuck::{Seat, is_stuck};
use super::symmetry::Image;
use super::{Answer, Verdict, Witness};
use crate::lang::liveness::Liveness;
use crate::lang::{Op, Program};
use crate::machine::{Model, Phase, deadlocked_sleepers};

/// The verdict, and the processes that its evidence leaves stuck.
#[derive(Default)]
pub struct Judgement {
    pub answer: Answer,
    pub stuck: Vec<usize>,
}

/// What the bottom components show.
#[derive(Default)]
pub struct Deadlocks<'a> {
    nearest: Nearest<'a>,
    /// At the root of the nearest.
    stuck: ProcessSet,
    /// A process is stuck where only the limit on buffers keeps it so.
    is_doubtful: bool,
}

/// A component that only a limit on buffers, or nothing at all, leads out of.
#[derive(Clone, Copy, PartialEq)]
enum Bottom {
    Closed,
    CutOff,
}

/// Whether the code has a loop that can be a wait, or a call that can sleep.
pub fn can_wait(program: &Program) -> bool {
    program.has_op(|op| *op == Op::WaitingLoop || op.may_block())
}

impl<'a> Deadlocks<'a> {
    pub fn of(graph: &'a Graph<'a>) -> Result<Deadlocks<'a>, Setback> {
        let mut found = Deadlocks::default();
        // What counts as a wait must not depend on what the search was asked about.
        let live = Liveness::new(&graph.moves.machine.program, [], false);
        let view = View::of_states(graph, 0);
        Search::new(view)?.components(&view.select(|_| true)?, &mut |component| {
            found.note(view, &live, component)?;
            Ok(0)
        })?;
        Ok(found)
    }

    pub fn nearest(&self) -> Option<&Lasso<'a>> {
        self.nearest.lasso()
    }

    pub fn are_ruled_out(&self) -> bool {
        self.nearest().is_none() && !self.is_doubtful
    }

    /// `clean` is the verdict if there is no deadlock.
    pub fn judgement(&self, clean: Verdict) -> Result<Judgement, Setback> {
        let stuck: Vec<usize> = self.stuck.iter().collect();
        let answer = match self.nearest() {
            Some(lasso) => Answer::failure(Witness {
                process: stuck.first().copied(),
                ..lasso.witness(Loop::FAIR)?
            }),
            None if self.is_doubtful => Answer::new(Verdict::Unknown, None),
            None => Answer::new(clean, None),
        };
        Ok(Judgement { answer, stuck })
    }

    fn note(
        &mut self,
        view: View<'a>,
        live: &Liveness,
        component: &Component,
    ) -> Result<(), Setback> {
        let Some(bottom) = bottom(component) else {
            return Ok(());
        };
        if !self.nearest.is_beaten_by(component.root(), 0) {
            return Ok(());
        }
        let stuck = stuck_at_root(live, component)?;
        match bottom {
            _ if stuck.is_empty() => {}
            Bottom::CutOff => self.is_doubtful = true,
            Bottom::Closed => {
                self.nearest.offer(view, component)?;
                self.stuck = stuck;
            }
        }
        Ok(())
    }
}

/// The processes that wait throughout the component, by their positions at its root.
fn stuck_at_root(live: &Liveness, component: &Component) -> Result<ProcessSet, Setback> {
    let graph = component.view.graph;
    let mut frames = Frames::default();
    frames.find(component)?;
    let root = component.index_of(component.root()).unwrap_or_default();
    let mut stuck = ProcessSet::EMPTY;
    for process in 0..graph.n {
        let class = frames.with_classmates(ProcessSet::only(process));
        let seats_at = |(index, &state): (usize, _)| {
            let positions = frames.at(index).of_set(class).iter();
            positions.map(move |position| Seat { state, position })
        };
        let seats = component.nodes.iter().enumerate().flat_map(seats_at);
        stuck.insert_if(is_stuck(graph, live, seats)?, frames.at(root).of(process));
    }
    Ok(stuck)
}

/// For a search that was cut: the nearest state with a sleeper that no code is left to wake. It needs
/// no loop, so it holds whatever lies past the cut.
/// It reads code that never ran, of which a symmetry says nothing. So each renaming is asked too.
pub fn beyond_waking(graph: &Graph) -> Result<Option<Judgement>, OutOfMemory> {
    let program = &graph.moves.machine.program;
    let mut seen = Seen::default();
    for state in graph.ids().filter(|state| !graph.row(*state).has_faulted()) {
        let has_finished = |process: &usize| graph.local(state, *process).phase == Phase::Finished;
        let finished: ProcessSet = (0..graph.n).filter(has_finished).collect();
        let case =
            |memory: u32, finished: ProcessSet| u64::from(memory) << 8 | u64::from(finished.code());
        if seen.contains(case(graph.memory_id(state), finished)) {
            continue;
        }
        for Image { memory, renaming } in graph.images(state, finished) {
            let finished = renaming.of_set(finished);
            seen.reserve()?;
            seen.insert(case(memory, finished));
            let finished: Vec<usize> = finished.iter().collect();
            let stuck = deadlocked_sleepers(program, &graph.moves.memory(memory), &finished);
            if !stuck.is_empty() {
                let answer = Answer::failure(Witness {
                    process: stuck.first().copied(),
                    ..Witness::of(graph.renamed_path(state, renaming))
                });
                return Ok(Some(Judgement { answer, stuck }));
            }
        }
    }
    Ok(None)
}

/// A run that has gone wrong has ended, and is no deadlock.
fn bottom(component: &Component) -> Option<Bottom> {
    let graph = component.view.graph;
    let mut bottom = Bottom::Closed;
    for &state in component.nodes {
        let row = graph.row(state);
        for (process, step) in row.steps.iter().enumerate() {
            match step.lead() {
                Lead::Stays | Lead::Blocked => {}
                Lead::To(target) if component.contains(target) => {}
                Lead::Cut if has_full_buffer(graph, state, process) => bottom = Bottom::CutOff,
                Lead::To(_) | Lead::Cut | Lead::Faulted => return None,
            }
        }
        for settlement in row.settlements {
            if !component.contains(settlement.step.destination()?) {
                return None;
            }
        }
    }
    Some(bottom)
}

fn has_full_buffer(graph: &Graph, state: Id, process: usize) -> bool {
    let machine = graph.moves.machine;
    machine.settings.memory != Model::Sc
        && graph.memory(state).buffer(machine.cpu(process)).count() >= graph.moves.bounds.buffer
}
