//! Chooses the limits of a search: it starts low, and searches again with the limits that cut it
//! raised.
//!
//! A family of values is raised for one of two reasons. Until it has passed its landmark the search
//! has not seen all that it can do, so it is raised unless that is hopeless. After that it is
//! raised only while the searches stay small, to make a clean result say more.
//!
//! A family's *landmark* is the largest constant at which its behaviour may change, and its *stride*
//! the most that one operation moves it.

use super::families::FamilyId;
use super::graph::Graph;
use super::moves::Bounds;
use super::searcher::Searcher;
use super::symmetry::Candidates;
use super::values::{ValueLimits, Values};
use super::{Cut, Limits, News};
use crate::lang::{Condition, Program};
use crate::machine::Machine;

/// How much further each search goes towards a landmark.
const APPROACH: i32 = 4;
/// A search smaller than this says too little of how the next ones will grow.
const TELLING_SIZE: u64 = 50_000;
/// The states allowed to a search that is only wanted, since the one before it gave verdicts.
const OPTIONAL_STATES: usize = 1_000_000;

/// Limits rise for a fuller answer until the searches have had this many states. A program that ends
/// gets more, since each cut may cost it an outcome.
const CHEAP_FOR_A_LOCK: u64 = 6_000;
const CHEAP_FOR_OUTCOMES: u64 = 400_000;
/// Below this many states, a limit rises eightfold and not twofold.
const TINY: u64 = 500;
/// The writes up to which the limit on buffers rises.
const BUFFER_FOR_A_LOCK: usize = 8;
const BUFFER_FOR_OUTCOMES: usize = 32;
/// The first search follows values up to the code's constants, if they are no larger than this.
const SMALL_CONSTANT: i32 = 64;

/// A graph with every state in it.
pub fn explore<'a>(
    machine: &'a Machine,
    values: &'a Values,
    conditions: &[&Condition],
    limits: Limits,
    watch: &mut dyn FnMut(News),
) -> Graph<'a> {
    let none = Candidates::default();
    explore_up_to(none, machine, values, conditions, limits, watch)
}

/// A graph that is reduced by the first of the `candidates` that proves to be a symmetry.
pub fn explore_up_to<'a>(
    candidates: Candidates,
    machine: &'a Machine,
    values: &'a Values,
    conditions: &[&Condition],
    limits: Limits,
    watch: &mut dyn FnMut(News),
) -> Graph<'a> {
    let program = &machine.program;
    let mut searcher = Searcher {
        machine,
        values,
        starts: machine.starts(),
        candidates,
        most_unreduced: limits.symmetry_from,
    };
    let value = limits
        .value
        .unwrap_or_else(|| first_value_limit(program, conditions));
    let first = Bounds {
        values: ValueLimits::new(&values.families, value),
        buffer: limits.buffer.unwrap_or(4),
        states: limits.states,
        bytes: limits.bytes,
        reduce: limits.reduce,
    };
    let mut graph = searcher.search(first, watch);
    let mut history = History {
        spent: 0,
        previous_size: None,
    };
    loop {
        history.spent += graph.states;
        let Some(bounds) = raised(&graph, limits, &history) else {
            return graph;
        };
        history.previous_size = Some(graph.states);
        // A search that gave verdicts is worth more than a larger one that runs out of room.
        let fallback = has_passed_landmarks(&graph).then_some(graph);
        let next = searcher.search(bounds, watch);
        graph = match fallback {
            Some(fallback) if next.is_abandoned() => return fallback,
            _ => next,
        };
    }
}

/// High enough for every process to draw a ticket, and to count up to the code's small constants.
pub fn first_value_limit(program: &Program, conditions: &[&Condition]) -> i32 {
    let bodies = program
        .bodies
        .iter()
        .chain(conditions.iter().map(|condition| &*condition.body));
    let constants = bodies
        .flat_map(|body| &body.registers)
        .chain(&program.initial);
    let sizes = constants.map(|value| value.saturating_abs());
    let tickets = program.processes() as i32 + 1;
    sizes
        .filter(|size| *size <= SMALL_CONSTANT)
        .fold(tickets.max(4), i32::max)
}

/// Whether each family that was cut had been followed for this many strides past its landmark.
pub fn has_room_for(graph: &Graph, strides: usize) -> bool {
    let moves = &graph.moves;
    let has_room = |family: &FamilyId| {
        let needed = moves.values.families.all[*family].limit_for(strides);
        moves.bounds.values.of(*family) >= needed
    };
    moves.cut_families.iter().all(has_room)
}

pub fn has_passed_landmarks(graph: &Graph) -> bool {
    has_room_for(graph, 1)
}

/// The searches so far.
struct History {
    /// The states of them all.
    spent: u64,
    /// The states of the one before the latest.
    previous_size: Option<u64>,
}

/// The bounds of the next search, if there should be one.
fn raised(graph: &Graph, limits: Limits, history: &History) -> Option<Bounds> {
    if graph.is_abandoned() {
        return None;
    }
    let moves = &graph.moves;
    let may_end = moves.machine.program.may_end();
    let cheap = if may_end {
        CHEAP_FOR_OUTCOMES
    } else {
        CHEAP_FOR_A_LOCK
    };
    let is_cheap = history.spent < cheap;
    let mut next = moves.bounds.clone();
    next.states = if has_passed_landmarks(graph) {
        limits.states.min(OPTIONAL_STATES.max(4 * graph.len()))
    } else {
        limits.states
    };
    for &id in &moves.cut_families {
        let family = &moves.values.families.all[id];
        let limit = moves.bounds.values.of(id);
        let wanted = family.limit_for_all_rounds(graph.n + 1);
        let is_ours_to_choose = limits.value.is_none();
        if limit < wanted && (is_ours_to_choose || family.comes_to_an_end()) {
            if projected_size(graph, history, limit, wanted) <= 2.0 * next.states as f64 {
                next.values
                    .raise(id, limit.saturating_mul(APPROACH).min(wanted));
            }
        } else if is_ours_to_choose && is_cheap {
            let factor = if history.spent < TINY { 8 } else { 2 };
            let headroom = (limit - family.landmark).saturating_mul(factor);
            next.values
                .raise(id, family.landmark.saturating_add(headroom));
        }
    }
    let is_buffer_cut = graph.cuts.iter().any(|cut| matches!(cut, Cut::Buffer(_)));
    if is_buffer_cut && is_cheap && limits.buffer.is_none() {
        next.buffer = (2 * next.buffer).min(if may_end {
            BUFFER_FOR_OUTCOMES
        } else {
            BUFFER_FOR_A_LOCK
        });
    }
    let is_further = next.values != moves.bounds.values || next.buffer != moves.bounds.buffer;
    is_further.then_some(next)
}

/// The states that a search with the `wanted` limit would store. They grow as a power of the limit,
/// such as the cube where three processes each count, and the last two searches show which.
fn projected_size(graph: &Graph, history: &History, limit: i32, wanted: i32) -> f64 {
    let Some(previous) = history
        .previous_size
        .filter(|_| graph.states >= TELLING_SIZE)
    else {
        return 0.0;
    };
    let power = (graph.states as f64 / previous as f64).log(APPROACH.into());
    graph.len() as f64 * (f64::from(wanted) / f64::from(limit)).powf(power)
}
