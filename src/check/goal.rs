//! What a schedule must do to win a lesson's challenge.

use crate::lang::Condition;
use crate::machine::{Action, Choice, Event, Machine, State};

pub enum Goal {
    Reach(Condition),
    Wait(Wait),
}

/// Others take `turns` turns during one wait of `process`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wait {
    pub process: usize,
    pub turns: u32,
    /// A turn counts only if the process has stepped since the last one that did.
    pub running: bool,
}

/// How far a [`Wait`] has got.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub turns: u32,
    /// The waiter has stepped since the last turn that counted.
    pub stepped: bool,
}

impl Goal {
    /// The tally after an event on the machine itself, which is how a student's run is judged.
    pub fn advance(&self, machine: &Machine, tally: Tally, event: &Event, after: &State) -> Tally {
        let Goal::Wait(wait) = self else {
            return tally;
        };
        let waiter = &after.processes[wait.process];
        if machine.settings.count_from.stands(waiter) {
            wait.count(tally, event.choice, wait.is_turn(machine, event))
        } else {
            Tally::default()
        }
    }

    pub fn is_met(&self, machine: &Machine, state: &State, tally: Tally) -> bool {
        match self {
            Goal::Reach(condition) => machine.satisfies(condition, state),
            Goal::Wait(wait) => tally.turns >= wait.turns,
        }
    }
}

impl Wait {
    /// Whether the event finishes a section that the waiter wants too.
    pub fn is_turn(&self, machine: &Machine, event: &Event) -> bool {
        let wanted = machine.program.bodies[self.process].sections;
        matches!(event.action, Action::Finish(section) if wanted & (1 << section) != 0)
    }

    /// The tally after a choice that leaves the waiter's request standing.
    pub(super) fn count(&self, tally: Tally, choice: Choice, is_turn: bool) -> Tally {
        if choice == Choice::step(self.process) {
            Tally {
                stepped: true,
                ..tally
            }
        } else if is_turn && (tally.stepped || !self.running) {
            Tally {
                turns: tally.turns + 1,
                stepped: false,
            }
        } else {
            tally
        }
    }
}
