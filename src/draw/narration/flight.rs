//! Values that a process has read and is about to write back.

use crate::lang::Program;
use crate::replay::{Flight, Frame, Step, Trace};

/// What a process has read and will write back changed, in words that follow its name.
pub fn in_flight(trace: &Trace, frame: &Frame, process: usize) -> Option<String> {
    let program = &trace.machine.program;
    let flight = trace.flight(frame, process)?;
    let name = program.cell_name(flight.cell);
    let read = program.show(flight.cell, flight.read);
    let age = if flight.is_outdated {
        ", which is now out of date"
    } else {
        ""
    };
    let plan = plan(program, &flight);
    Some(format!("has read `{name}` = {read}{age}, and {plan}"))
}

fn plan(program: &Program, flight: &Flight) -> String {
    let verb = if flight.may_fail {
        "try to write"
    } else {
        "write"
    };
    format!(
        "will {verb} {}",
        program.show(flight.cell, flight.will_write)
    )
}

/// The values in flight for the cell that the step touched: the mover's own, and one other's.
pub fn flights(trace: &Trace, step: &Step, frame: &Frame) -> String {
    let program = &trace.machine.program;
    let (Some(mover), Some(access)) = (step.event.process(), step.event.accesses().first()) else {
        return String::new();
    };
    let flight_of = |process| {
        trace
            .flight(frame, process)
            .filter(|flight| flight.cell == access.cell)
    };
    let mut text = String::new();
    let own = flight_of(mover);
    if let Some(own) = &own {
        text += &format!(" It {} in a later step.", plan(program, own));
    }
    let mut others = (0..program.processes()).filter(|process| *process != mover);
    let Some((other, flight)) = others.find_map(|other| Some((other, flight_of(other)?))) else {
        return text;
    };
    let read = program.show(flight.cell, flight.read);
    let plan = plan(program, &flight);
    if flight.is_outdated && step.event.changes_memory() {
        text += &format!(" P{other} still holds the old value {read}, and {plan}.");
    } else if own.is_some_and(|own| own.read == flight.read) {
        text += &format!(" P{other} has read {read} too, and {plan}.");
    }
    text
}
