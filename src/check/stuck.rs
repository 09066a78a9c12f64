//! Whether a process does nothing but wait, in a set of states that no schedule leaves.
//!
//! A sleeper plainly waits, and so does a process that never gets through its entry section. Any
//! other process that steps for ever may be a spinner, or a worker that was written never to end.
//! A spinner's code has something else to do, which it never gets to, and its steps achieve nothing:
//! they change no memory, or only signal that it waits, in a loop that it is trying to leave.

use super::activity::{Activity, Effect};
use super::graph::{Graph, Id};
use super::setback::Setback;
use crate::lang::liveness::Liveness;
use crate::lang::{Body, Op};
use crate::machine::Phase;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// Where a process is in a stored state.
#[derive(Clone, Copy)]
pub struct Seat {
    pub state: Id,
    pub position: usize,
}

/// `seats` are all those that the process has in the set, and `live` says which cells the code itself
/// depends on.
pub fn is_stuck(
    graph: &Graph,
    live: &Liveness,
    seats: impl Iterator<Item = Seat> + Clone,
) -> Result<bool, Setback> {
    let Some(first) = seats.clone().next() else {
        return Ok(false);
    };
    let body = &graph.moves.machine.program.bodies[first.position];
    let local = |seat: Seat| graph.local(seat.state, seat.position);
    if seats.clone().all(|seat| is_asleep(graph, seat)) {
        // A join lasts for ever only if its thread does, and then that thread is the one to judge.
        return Ok(!is_joining(graph, first));
    }
    let steps = |seat: &Seat| graph.steps(seat.state)[seat.position].is_taken();
    let rests = |seat| !local(seat).phase.is_active();
    if !seats.clone().any(|seat| steps(&seat)) || seats.clone().any(rests) {
        return Ok(false);
    }
    let is_entering = |seat| local(seat).phase == Phase::Entry;
    if body.sections != 0 && seats.clone().all(is_entering) {
        return Ok(true);
    }

    let mut visited = BTreeSet::new();
    for seat in seats.clone() {
        visited.insert(local(seat).pc.into());
    }
    if undone(body, &visited).is_empty() {
        return Ok(false);
    }
    // What is left depends on which cells the process changes, and symmetry does not keep those apart.
    if graph.orbits.is_some() {
        return Err(Setback::NeedsEveryState);
    }
    let stepping = seats.filter(steps).map(|seat| seat.state);
    let activity = Activity::of(graph, live, first.position, stepping, &visited);
    visited.extend(activity.inside_blocks(body));
    let undone = undone(body, &visited);
    Ok(match activity.effect() {
        Effect::Nothing => !undone.is_empty(),
        Effect::Flags => {
            let round = loop_round(body, &visited);
            undone.iter().any(|pc| !round.contains(pc))
        }
        Effect::Work => false,
    })
}

/// Whether the process is asleep, other than in a join.
pub fn sleeps(graph: &Graph, seat: Seat) -> bool {
    is_asleep(graph, seat) && !is_joining(graph, seat)
}

fn is_asleep(graph: &Graph, Seat { state, position }: Seat) -> bool {
    let local = graph.local(state, position);
    let hold = graph
        .moves
        .cpu_hold(position, local, graph.memory_id(state));
    hold.is_asleep
}

fn is_joining(graph: &Graph, seat: Seat) -> bool {
    let program = &graph.moves.machine.program;
    let awaited = graph.local(seat.state, seat.position).awaited;
    awaited.is_some_and(|(cell, _)| program.is_hidden(cell.into()))
}

/// The operations that matter to others, and that the code could go on to from the `visited` ones.
fn undone(body: &Body, visited: &BTreeSet<usize>) -> Vec<usize> {
    let mut seen = visited.clone();
    let mut open: Vec<usize> = visited.iter().copied().collect();
    while let Some(pc) = open.pop() {
        let successors = body.ops[pc].successors(pc);
        open.extend(successors.filter(|next| seen.insert(*next)));
    }
    let matters = |pc: &usize| match body.ops[*pc] {
        Op::Read { .. } | Op::Barrier(_) => false,
        op => op.is_step() || op == Op::Halt,
    };
    seen.difference(visited).copied().filter(matters).collect()
}

/// The shortest loop of the code that has all the `visited` operations in it.
fn loop_round(body: &Body, visited: &BTreeSet<usize>) -> RangeInclusive<usize> {
    let jumps = body.ops.iter().enumerate();
    let loops = jumps.filter_map(|(pc, op)| Some(op.target()?..=pc));
    let has_all = |round: &RangeInclusive<usize>| visited.iter().all(|pc| round.contains(pc));
    let shortest = loops
        .filter(has_all)
        .min_by_key(|round| round.end() - round.start());
    shortest.unwrap_or(0..=body.ops.len())
}
