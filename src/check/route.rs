//! The shortest way to a lesson's goal: from where a student is, or from the start.

use super::explore::{explore, has_passed_landmarks};
use super::goal::{Goal, Tally, Wait};
use super::graph::{Edge, Graph, Id};
use super::hash::Seen;
use super::moves::{Bounds, Moves};
use super::reach::satisfier;
use super::searcher::search_every_state;
use super::values::{ValueLimits, Values};
use super::{Cut, Limits, notes, safety};
use crate::lang::Condition;
use crate::machine::{Choice, Machine, Schedule, Starts, State};

/// A hint must come at once, so its search is small, and looks only a little past the values and
/// buffers that the run already has.
const HINT_STATES: usize = 200_000;
const HINT_VALUES: i32 = 16;
const HINT_WRITES: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Route {
    Found(Schedule),
    Impossible,
    /// There is none as far as values and buffers were followed, which is past every number that
    /// the code or the goal names. It holds [`super::Report::caveat`].
    NoneWithinLimits(String),
    /// A limit cut the search short.
    Unknown,
}

/// A way of one step or more from `from`, or `Impossible`, or `Unknown`.
pub fn route_onward(machine: &Machine, goal: &Goal, from: &State, tally: Tally) -> Route {
    let sizes = from.memory.cells.iter().map(|value| value.saturating_abs());
    let largest = sizes.max().unwrap_or(0);
    let values = Values::new(&machine.program, condition(goal));
    let bounds = Bounds {
        values: ValueLimits::new(&values.families, largest.saturating_add(HINT_VALUES)),
        buffer: from.memory.buffered.len() + HINT_WRITES,
        states: HINT_STATES,
        bytes: usize::MAX,
        reduce: true,
    };
    let starts = Starts {
        memories: vec![from.memory.clone()],
        processes: from.processes.clone(),
        prints: Vec::new(),
    };
    let graph = search_every_state(
        Moves::new(machine, &values, bounds),
        &starts,
        HINT_STATES,
        &mut |_| {},
    );
    match walk(&graph, goal, tally) {
        Some(schedule) => Route::Found(schedule),
        None if graph.cuts.is_empty() => Route::Impossible,
        None => Route::Unknown,
    }
}

/// A way from any start, which has no steps if the goal is met there.
pub fn route_from_start(machine: &Machine, goal: &Goal, mut limits: Limits) -> Route {
    let values = Values::new(&machine.program, condition(goal));
    let horizon = horizon(machine, goal);
    loop {
        let graph = explore(
            machine,
            &values,
            condition(goal).as_slice(),
            limits,
            &mut |_| {},
        );
        let found = match goal {
            Goal::Reach(condition) => safety::reach(&graph, condition).map(|way| way.schedule),
            Goal::Wait(_) => walk(&graph, goal, Tally::default()),
        };
        if let Some(schedule) = found {
            return Route::Found(schedule);
        }
        let cuts = &graph.cuts;
        if cuts.is_empty() {
            return Route::Impossible;
        }
        if graph.is_abandoned() {
            return Route::Unknown;
        }
        // `explore` follows values past the numbers of the code, and knows nothing of the goal's.
        let stops_short = |cut: &Cut| matches!(cut, Cut::Value(limit) if *limit < horizon);
        if cuts.iter().any(stops_short) && limits.value != Some(horizon) {
            limits.value = Some(horizon);
        } else if has_passed_landmarks(&graph) {
            return Route::NoneWithinLimits(notes::caveat(&graph));
        } else {
            return Route::Unknown;
        }
    }
}

fn condition(goal: &Goal) -> Option<&Condition> {
    match goal {
        Goal::Reach(condition) => Some(condition),
        Goal::Wait(_) => None,
    }
}

/// The largest number that the goal names, and room for each process to count one further.
fn horizon(machine: &Machine, goal: &Goal) -> i32 {
    let named = match goal {
        Goal::Reach(condition) => {
            let constants = condition.body.registers.iter();
            let sizes = constants.map(|value| value.saturating_abs());
            sizes.max().unwrap_or(0)
        }
        Goal::Wait(wait) => wait.turns as i32,
    };
    named.saturating_add(machine.processes() as i32 + 1)
}

/// A state with a tally, and how the walk came to it.
#[derive(Clone, Copy)]
struct Trail {
    state: Id,
    tally: Tally,
    /// `None` at a start.
    by: Option<Choice>,
    /// The place in the queue of the trail before.
    parent: u32,
}

impl Trail {
    fn key(&self) -> u64 {
        let tally = u64::from(self.tally.turns) << 1 | u64::from(self.tally.stepped);
        u64::from(self.state) << 32 | tally
    }
}

/// Breadth first from the graph's starts, to the first step that meets the goal.
fn walk(graph: &Graph, goal: &Goal, tally: Tally) -> Option<Schedule> {
    let mut satisfies = condition(goal).map(|condition| satisfier(graph, condition));
    let start = |state| Trail {
        state,
        tally,
        by: None,
        parent: 0,
    };
    let mut queue: Vec<Trail> = graph.starts().map(start).collect();
    let mut seen = Seen::default();
    let mut at = 0;
    while let Some(&from) = queue.get(at) {
        for edge in graph.row(from.state).edges() {
            let Edge {
                choice,
                target: state,
                ..
            } = edge;
            let tally = match goal {
                Goal::Reach(_) => from.tally,
                Goal::Wait(wait) => tally_after(graph, wait, from, choice, state),
            };
            let trail = Trail {
                state,
                tally,
                by: Some(choice),
                parent: at as u32,
            };
            if !seen.insert(trail.key()) {
                continue;
            }
            let has_waited = matches!(goal, Goal::Wait(wait) if tally.turns >= wait.turns);
            if has_waited || satisfies.as_mut().is_some_and(|satisfies| satisfies(state)) {
                return Some(retrace(graph, &queue, trail));
            }
            queue.push(trail);
        }
        at += 1;
    }
    None
}

/// [`Goal::advance`], on the graph.
fn tally_after(graph: &Graph, wait: &Wait, from: Trail, choice: Choice, target: Id) -> Tally {
    let machine = graph.moves.machine;
    if !graph.local(target, wait.process).stands[machine.settings.count_from as usize] {
        return Tally::default();
    }
    let row = graph.row(from.state);
    let is_turn =
        matches!(choice, Choice::Step(mover) if graph.is_turn(&row, mover.into(), wait.process));
    wait.count(from.tally, choice, is_turn)
}

fn retrace(graph: &Graph, queue: &[Trail], mut trail: Trail) -> Schedule {
    let mut choices = Vec::new();
    while let Some(choice) = trail.by {
        choices.push(choice);
        trail = queue[trail.parent as usize];
    }
    choices.reverse();
    Schedule {
        start: graph.path(trail.state).start,
        choices,
    }
}
