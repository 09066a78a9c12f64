//! Tests a condition on the states of a graph.
//!
//! A condition sees memory and its own facts about each process, and nothing else. So the private
//! states of a process fall into a few *views*, and the condition is run once for each combination
//! of a memory and views.

use super::graph::{Graph, Id};
use super::hash::Seen;
use super::interner::Interner;
use crate::lang::Condition;
use crate::machine::{Memory, Process, State};

/// Finds the first state in which the condition holds. It skips any that looks the same as an earlier one.
pub fn satisfier<'a>(graph: &'a Graph, condition: &'a Condition) -> impl FnMut(Id) -> bool + 'a {
    let mut truth = first_truth(graph, condition);
    move |state| truth(state) == Some(true)
}

/// Gives the condition's value in a state, or `None` if an earlier one looked the same.
pub fn first_truth<'a>(
    graph: &'a Graph,
    condition: &'a Condition,
) -> impl FnMut(Id) -> Option<bool> + 'a {
    let views: Vec<Views> = (0..graph.n)
        .map(|process| Views::new(graph, condition, process))
        .collect();
    let mut asked = Seen::default();
    let mut loaded = State {
        memory: Memory::default(),
        processes: vec![Process::default(); graph.n],
    };
    move |state| {
        if appearance(graph, &views, state).is_some_and(|number| !asked.insert(number)) {
            return None;
        }
        let moves = &graph.moves;
        moves.load_memory(graph.memory_id(state), &mut loaded.memory);
        for (number, process) in loaded.processes.iter_mut().enumerate() {
            moves.load_process(number, graph.local_id(state, number), process);
        }
        Some(moves.machine.satisfies(condition, &loaded))
    }
}

/// The private states of one process, as a condition sees them.
struct Views {
    /// For each private state, a number that is the same for all with the same facts.
    numbers: Vec<u32>,
    count: u64,
}

impl Views {
    fn new(graph: &Graph, condition: &Condition, number: usize) -> Views {
        let mut known = Interner::default();
        let mut numbers = Vec::new();
        let mut process = Process::default();
        let mut answers = Vec::new();
        let facts = condition.facts_about(number);
        for id in 0..graph.moves.locals[number].len() as u32 {
            graph.moves.load_process(number, id, &mut process);
            answers.clear();
            answers.extend(facts.iter().map(|fact| process.answer(condition, *fact)));
            numbers.push(known.intern(&answers));
        }
        Views {
            numbers,
            count: known.len() as u64,
        }
    }
}

/// The state's memory and views as the digits of one number, if that fits.
fn appearance(graph: &Graph, views: &[Views], state: Id) -> Option<u64> {
    let mut number = u64::from(graph.memory_id(state));
    for (process, views) in views.iter().enumerate() {
        let view = views.numbers[graph.local_id(state, process) as usize];
        number = number.checked_mul(views.count)?.checked_add(view.into())?;
    }
    Some(number)
}
