//! Runs a witness on the machine itself.

use super::Witness;
use crate::machine::{Action, Choice, Event, Machine, Onlooker, State};

/// The state at the end of the witness's schedule, and the events of its loop.
pub fn replay(machine: &Machine, witness: &Witness) -> (State, Vec<Event>) {
    let mut state = machine.start(witness.schedule.start).0;
    for choice in &witness.schedule.choices {
        _ = machine.apply(&mut state, *choice);
    }
    let mut looping = state.clone();
    let cycle = witness.cycle.iter().flatten();
    let events = cycle.filter_map(|choice| machine.apply(&mut looping, *choice).ok());
    (state, events.collect())
}

/// What one who has watched the witness's schedule knows of who waits for whom.
pub fn onlooker(machine: &Machine, witness: &Witness) -> Onlooker {
    let mut state = machine.start(witness.schedule.start).0;
    let mut onlooker = Onlooker::default();
    for choice in &witness.schedule.choices {
        if let Ok(event) = machine.apply(&mut state, *choice) {
            onlooker.note(&machine.program, &event);
        }
    }
    onlooker
}

/// Makes a schedule found under `sc` one for a single CPU with a buffer.
pub fn land_at_once(machine: &Machine, witness: &mut Witness) {
    let mut state = machine.start(witness.schedule.start).0;
    for choices in std::iter::once(&mut witness.schedule.choices).chain(&mut witness.cycle) {
        for choice in std::mem::take(choices) {
            choices.push(choice);
            let event = machine.apply(&mut state, choice);
            let wrote = event.is_ok_and(|event| matches!(event.action, Action::Write(..)));
            let landing = Choice::Land(0, None);
            if wrote && machine.apply(&mut state, landing).is_ok() {
                choices.push(landing);
            }
        }
    }
}
