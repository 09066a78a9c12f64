//! What has gone wrong: a fault, an overlap, a lost update or a standstill.

use crate::machine::{Action, Blocked, Phase};
use crate::replay::{Frame, Step, Trace};
use crate::text::processes;

pub fn alert(trace: &Trace, step: Option<&Step>, frame: &Frame) -> Option<String> {
    if let Some(fault) = fatal_fault(frame) {
        return Some(fault);
    }
    let program = &trace.machine.program;
    let mut alerts = Vec::new();
    if let Some((section, inside)) = frame.state.overlap() {
        alerts.push(format!(
            "Mutual exclusion is broken: {} are in {} together.",
            processes(inside),
            program.section_name(section)
        ));
    }
    if let Some((step, loser)) = step.and_then(|step| Some((step, step.overwrites?)))
        && !step.event.is_hidden(program)
    {
        let (name, writer) = (
            program.cell_name(step.event.accesses()[0].cell),
            step.event.process().unwrap_or(0),
        );
        // Until both writes have landed, either may be the last.
        let loss = match step.event.action {
            Action::Write(_, true) => {
                format!("so either its change or P{loser}'s will be wiped out")
            }
            _ => format!("and wiped out the change that P{loser} made"),
        };
        alerts.push(format!(
            "Lost update: P{writer} worked from an old value of `{name}`, {loss}."
        ));
    }
    alerts.extend(standstill(trace, frame));
    (!alerts.is_empty()).then(|| alerts.join(" "))
}

/// Says so if a process has gone wrong.
pub fn fatal_fault(frame: &Frame) -> Option<String> {
    let mut all = frame.state.processes.iter().enumerate();
    let (number, fault) = all.find_map(|(number, process)| Some((number, process.fault?)))?;
    Some(format!(
        "P{number} {}, which ends the run.",
        fault.describe()
    ))
}

/// Says so if no process that is under way can get any further.
fn standstill(trace: &Trace, frame: &Frame) -> Option<String> {
    let machine = &trace.machine;
    let all = &frame.state.processes;
    let mut able = Vec::new();
    let mut held = Vec::new();
    let mut asleep = Vec::new();
    for process in (0..all.len()).filter(|process| all[*process].phase.is_active()) {
        match machine.blocked(&frame.state, process) {
            None => able.push(process),
            Some(Blocked::Awaiting(..)) => asleep.push(process),
            Some(_) => held.push(process),
        }
    }
    let is_idle = all.iter().any(|process| process.phase == Phase::Remainder);
    // Those at other work may well wait for one that rests.
    let is_harmless = is_idle && !all.iter().any(|process| process.phase.is_contending());
    if is_harmless
        || !machine.memory_choices(&frame.state.memory).is_empty()
        || !able.iter().all(|process| trace.is_held_up(frame, *process))
    {
        return None;
    }
    let stuck = match (&able[..], &asleep[..]) {
        ([], []) => return None,
        ([], [one]) => format!("P{one} waits"),
        ([], _) => format!("{} wait", processes(asleep)),
        ([one], _) => format!("P{one} spins"),
        _ => format!("{} spin", processes(able)),
    };
    Some(if !held.is_empty() {
        format!(
            "Stuck: {stuck}, and keeps {} off the CPU for ever.",
            processes(held)
        )
    } else if is_idle {
        format!("Stuck: {stuck}, and nobody who is running can change that.")
    } else {
        format!("Deadlock: {stuck} for ever, since nobody is left to change memory.")
    })
}
