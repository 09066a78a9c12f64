//! Progress: whether a fair run can keep a process contending while nobody finishes a section.
//!
//! With the turns left out of the graph, that is a fair component among the nodes where the process
//! contends. Such a component lies inside a fair one of all the states, and those are few. So one
//! search finds them, and only there is each process asked.

use super::graph::{Graph, Id, Step};
use super::loops::{Hop, Lasso, Loop, Nearest, NodeSet, Place, Search, View, walk};
use super::process_set::ProcessSet;
use super::setback::Setback;
use super::{Answer, Kind, Witness, witness};
use crate::machine::{Action, Blocked, Machine, Phase, State};
use std::collections::hash_map::{Entry, HashMap};

/// The states in which nobody need finish one of a waiter's sections.
struct Standstill {
    states: NodeSet,
}

/// The nearest fair loop in which a process waits and nobody finishes.
pub fn stall<'a>(graph: &'a Graph) -> Result<Option<Lasso<'a>>, Setback> {
    let mut nearest = Nearest::default();
    // By the set of sections.
    let mut standstills = HashMap::new();
    for view in View::of_waiters(graph) {
        let view = view.without_turns();
        let first = view.peers().start;
        let sections = graph.sections(first);
        let nodes = if view.peers().all(|peer| graph.sections(peer) == sections) {
            if let Entry::Vacant(entry) = standstills.entry(sections) {
                entry.insert(Standstill::find(graph, first)?);
            }
            standstills[&sections].contenders(&view)?
        } else {
            view.select(Step::is_contending)?
        };
        if !nodes.is_empty() {
            let mut search = Search::new(view)?;
            search.fair_components(nodes, &mut |component| nearest.offer(view, component))?;
        }
    }
    Ok(nearest.into_lasso())
}

/// The failure that a stall shows.
pub fn failure(graph: &Graph, stall: &Lasso) -> Result<Answer, Setback> {
    let witness = stall.witness(Loop::FAIR)?;
    Ok(Answer {
        kind: Some(kind(graph, stall.root(), stall.waiter(), &witness)?),
        ..Answer::failure(witness)
    })
}

impl Standstill {
    fn find(graph: &Graph, waiter: usize) -> Result<Standstill, Setback> {
        let view = View::of_states(graph, waiter).without_turns();
        let mut busy = NodeSet::new(&view)?;
        for state in graph.ids() {
            let is_busy = graph.steps(state).iter().any(|step| step.is_contending());
            busy.insert_if(is_busy, state);
        }
        let mut states = NodeSet::new(&view)?;
        Search::new(view)?.fair_components(busy, &mut |component| {
            states.extend(component.nodes);
            Ok(())
        })?;
        Ok(Standstill { states })
    }

    /// The nodes of its states at which the view's waiter contends.
    fn contenders(&self, view: &View) -> Result<NodeSet, Setback> {
        let mut nodes = NodeSet::new(view)?;
        for state in self.states.descending() {
            for waiter in view.peers() {
                let contends = view.graph.steps(state)[waiter].is_contending();
                nodes.insert_if(contends, view.node(state, waiter));
            }
        }
        Ok(nodes)
    }
}

fn kind(graph: &Graph, root: Id, waiter: usize, witness: &Witness) -> Result<Kind, Setback> {
    let machine = graph.moves.machine;
    let (state, events) = witness::replay(machine, witness);
    let stepped = |process: usize| events.iter().any(|event| event.process() == Some(process));
    let outranked = |process: usize| {
        state.processes[process].phase.is_active()
            && matches!(machine.blocked(&state, process), Some(Blocked::Priority(_)))
    };
    if (0..graph.n).any(|process| outranked(process) && !stepped(process)) {
        return Ok(Kind::PriorityInversion);
    }
    let leaves_remainder = |hop: &Hop| {
        let local = |mover| graph.local(hop.from.state, hop.from.position(mover));
        hop.mover()
            .is_some_and(|mover| local(mover).phase == Phase::Remainder)
    };
    let can_finish = |allowed: &dyn Fn(&Hop) -> bool| {
        let is_turn = |hop: &Hop| hop.is_turn(graph, waiter);
        let watched = [ProcessSet::only(waiter)];
        walk(graph, Place::at(root), &watched, allowed, &is_turn).map(|hops| hops.is_some())
    };
    let needs_others = !can_finish(&|hop| !leaves_remainder(hop))?;
    let sections = graph.sections(waiter);
    if needs_others && (can_finish(&|_| true)? || finishes_in_turn(machine, state, sections)) {
        Ok(Kind::BlockedByIdle)
    } else if events.iter().any(|event| event.changes_memory()) {
        Ok(Kind::Livelock)
    } else {
        Ok(Kind::Deadlock)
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
