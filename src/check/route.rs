//! The shortest way from where a student is to a lesson's goal.

use super::graph::Graph;
use super::hash::Seen;
use super::moves::Bounds;
use super::reach::satisfier;
use super::values::{ValueLimits, Values};
use crate::lang::{Condition, Op};
use crate::machine::{Choice, Machine, Starts, State};

pub enum Goal {
    Reach(Condition),
    /// Others take `turns` turns during one wait of `process`. With `running`, a turn counts only if the
    /// process has stepped since the last one that did.
    Wait {
        process: usize,
        turns: u32,
        running: bool,
    },
}

/// How far a [`Goal::Wait`] has got.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub turns: u32,
    stepped: bool,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Route {
    Found(Vec<Choice>),
    Impossible,
    /// A limit cut the search short.
    Unknown,
}

impl Goal {
    /// The tally after a choice, made while the waiter's request `stands` or not.
    fn count(&self, tally: Tally, choice: Choice, stands: bool, is_turn: bool) -> Tally {
        match *self {
            Goal::Wait {
                process, running, ..
            } if stands => match choice == Choice::step(process) {
                true => Tally {
                    stepped: true,
                    ..tally
                },
                false if is_turn && (tally.stepped || !running) => Tally {
                    turns: tally.turns + 1,
                    stepped: false,
                },
                false => tally,
            },
            _ => Tally::default(),
        }
    }

    /// Follows one choice on the machine itself, which is how a student's run is judged.
    pub fn advance(
        &self,
        machine: &Machine,
        tally: Tally,
        before: &State,
        choice: Choice,
    ) -> Tally {
        let (Goal::Wait { process, .. }, bodies) = (self, &machine.program.bodies) else {
            return tally;
        };
        let finishes = |mover: usize| matches!(before.processes[mover].op(&bodies[mover]), Op::Finish { section } if bodies[*process].sections >> section & 1 == 1);
        let is_turn = matches!(choice, Choice::Step(mover) if finishes(mover.into()));
        self.count(
            tally,
            choice,
            machine
                .settings
                .count_from
                .stands(&before.processes[*process]),
            is_turn,
        )
    }

    pub fn is_met(&self, machine: &Machine, state: &State, tally: Tally) -> bool {
        match self {
            Goal::Reach(condition) => machine.satisfies(condition, state),
            Goal::Wait { turns, .. } => tally.turns >= *turns,
        }
    }
}

pub fn route(machine: &Machine, from: &State, tally: Tally, goal: &Goal) -> Route {
    let condition = if let Goal::Reach(condition) = goal {
        Some(condition)
    } else {
        None
    };
    let largest = from
        .memory
        .cells
        .iter()
        .map(|value| value.saturating_abs())
        .max()
        .unwrap_or(0);
    let values = Values::new(&machine.program, condition);
    let bounds = Bounds {
        values: ValueLimits::new(&values.families, largest.saturating_add(16)),
        buffer: from.memory.buffered.len() + 3,
        states: 200_000,
        reduce: true,
    };
    let starts = Starts {
        memories: vec![from.memory.clone()],
        processes: from.processes.clone(),
        prints: Vec::new(),
    };
    let graph = Graph::explore(machine, &values, &starts, bounds, &mut |_| {});
    let mut satisfies = condition.map(|condition| satisfier(&graph, condition));
    let (mut queue, mut seen, mut at) = (vec![(0, tally, Choice::Step(0), 0)], Seen::default(), 0);
    while let Some(&(state, tally, ..)) = queue.get(at) {
        let met = matches!(goal, Goal::Wait { turns, .. } if tally.turns >= *turns);
        if met || satisfies.as_mut().is_some_and(|satisfies| satisfies(state)) {
            let mut choices: Vec<Choice> = std::iter::successors(Some(at), |at| Some(queue[*at].3))
                .take_while(|at| *at > 0)
                .map(|at| queue[at].2)
                .collect();
            choices.reverse();
            return Route::Found(choices);
        }
        for (choice, target) in graph.edges(state) {
            let waiter = if let Goal::Wait { process, .. } = goal {
                *process
            } else {
                0
            };
            let finishers = graph.finishers(state, machine.program.bodies[waiter].sections);
            let is_turn = matches!(choice, Choice::Step(mover) if finishers >> mover & 1 == 1);
            let tally = goal.count(
                tally,
                choice,
                graph.local(state, waiter).stands[machine.settings.count_from as usize],
                is_turn,
            );
            if seen.insert(
                u64::from(target) << 32 | u64::from(tally.turns) << 1 | u64::from(tally.stepped),
            ) {
                queue.push((target, tally, choice, at));
            }
        }
        at += 1;
    }
    if graph.cuts().is_empty() {
        Route::Impossible
    } else {
        Route::Unknown
    }
}
