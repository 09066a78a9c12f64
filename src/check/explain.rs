//! A sentence or two for each answer, made from its witness.

use super::witness::{onlooker, replay};
use super::{Answer, Kind, Property, Report, Verdict, Witness};
use crate::machine::{Action, Blocked, Entry, Machine, Phase, State};
use crate::text::{count, processes};

/// A process that is under way, and the one of higher priority that keeps it off their CPU.
#[derive(Default)]
struct Outranking {
    low: usize,
    high: usize,
}

/// Who does what in a witness's loop.
struct LoopCast {
    waiter: usize,
    waiter_steps: bool,
    /// The processes that take turns.
    others: Vec<usize>,
}

pub fn answers(machine: &Machine, report: &mut Report) {
    describe(
        &mut report.deadlock_freedom,
        "Whenever a process waits, some schedule can still end that wait.",
        &|_, witness| deadlock(machine, &report.stuck, witness),
    );
    let Some(lock) = &mut report.lock else {
        return;
    };
    of_lock(
        machine,
        Property::MutualExclusion,
        &mut lock.mutual_exclusion,
    );
    of_lock(machine, Property::Progress, &mut lock.progress);
    of_lock(
        machine,
        Property::StarvationFreedom,
        &mut lock.starvation_freedom,
    );
    for answer in &mut lock.bounds {
        of_lock(machine, Property::BoundedWaiting, answer);
    }
}

pub fn of_lock(machine: &Machine, property: Property, answer: &mut Answer) {
    match property {
        Property::MutualExclusion => describe(
            answer,
            "No schedule puts two processes in the same critical section.",
            &|_, witness| overlap(machine, witness),
        ),
        Property::Progress => describe(
            answer,
            "Whenever a process wants in, somebody gets in.",
            &|answer, witness| stall(machine, answer.kind, witness),
        ),
        Property::StarvationFreedom => describe(
            answer,
            "Under a fair scheduler, every process that wants in gets in.",
            &|_, witness| starvation(machine, witness),
        ),
        Property::BoundedWaiting => {
            let holds = match answer.bound {
                Some(0) => "Nobody takes a turn while another's request stands.".into(),
                bound => format!(
                    "Once a process has asked, others take at most {} before it.",
                    count(bound.unwrap_or(0).into(), "turn")
                ),
            };
            describe(answer, &holds, &|_, witness| overtaking(machine, witness));
        }
        Property::DeadlockFreedom => unreachable!("it is no property of a lock"),
    }
}

fn describe(answer: &mut Answer, holds: &str, fails: &dyn Fn(&Answer, &Witness) -> String) {
    answer.explanation = match (answer.verdict, &answer.witness) {
        (Verdict::Fails, Some(witness)) => fails(answer, witness),
        (Verdict::Holds, _) => holds.into(),
        (Verdict::HoldsWithinLimits, _) => format!("{holds} That is, as far as the search went."),
        _ => "A limit stopped the search before it could tell, and may hide a failure.".into(),
    };
}

fn overlap(machine: &Machine, witness: &Witness) -> String {
    let (state, _) = replay(machine, witness);
    let (section, inside) = state.overlap().unwrap_or_default();
    let is_shown = |entry: &&Entry| !machine.program.is_hidden(entry.cell.into());
    let buffered = state.memory.buffered.iter().find(is_shown);
    let stale = state.memory.stale.iter().find(is_shown);
    let cause = match (buffered, stale) {
        (Some(write), _) => format!(
            " CPU {}'s write to `{}` is still in its buffer, so no other CPU has seen it.",
            write.cpu,
            machine.program.cell_name(write.cell.into())
        ),
        (_, Some(copy)) => {
            format!(
                " CPU {} still sees an old value of `{}`.",
                copy.cpu,
                machine.program.cell_name(copy.cell.into())
            )
        }
        _ => String::new(),
    };
    let steps = count(witness.schedule.choices.len() as u64, "step");
    format!(
        "After {steps}, {} are in {} together.{cause}",
        processes(inside),
        machine.program.section_name(section)
    )
}

fn deadlock(machine: &Machine, stuck: &[usize], witness: &Witness) -> String {
    let (state, _) = replay(machine, witness);
    let steps = count(witness.schedule.choices.len() as u64, "step");
    let its = if stuck.len() == 1 {
        "its wait"
    } else {
        "their waits"
    };
    let inversion = outranking(machine, &state).map(|Outranking { low, high }| {
        format!(" P{low} never runs again, since P{high} has a higher priority on their CPU.")
    });
    format!(
        "After {steps}, no schedule can get {} out of {its}. {}{}",
        processes(stuck.iter().copied()),
        onlooker(machine, witness).tell(machine, &state, stuck),
        inversion.unwrap_or_default()
    )
}

fn outranking(machine: &Machine, state: &State) -> Option<Outranking> {
    let mut active = (0..machine.processes()).filter(|low| state.processes[*low].phase.is_active());
    active.find_map(|low| match machine.blocked(state, low) {
        Some(Blocked::Priority(high)) => Some(Outranking { low, high }),
        _ => None,
    })
}

fn inversion(machine: &Machine, state: &State, witness: &Witness) -> String {
    let Outranking { low, high } = outranking(machine, state).unwrap_or_default();
    let higher = high + 1..machine.processes();
    let sleepers: Vec<usize> = higher
        .filter(|process| state.memory.sleeps_on(*process).is_some())
        .collect();
    if sleepers.is_empty() {
        return format!(
            "Priority inversion: P{high} spins, waiting for P{low}. But P{low} has the lower priority on their CPU, so it never runs again."
        );
    }
    format!(
        "Priority inversion: {} But P{high} keeps P{low} off their CPU, and so holds up {}, whose priority is higher than its own.",
        onlooker(machine, witness).tell(machine, state, &sleepers),
        processes(sleepers.iter().copied())
    )
}

fn stall(machine: &Machine, kind: Option<Kind>, witness: &Witness) -> String {
    let (state, events) = replay(machine, witness);
    let all = || 0..machine.processes();
    let active: Vec<usize> = all()
        .filter(|process| state.processes[*process].phase.is_contending())
        .collect();
    let who = processes(active.iter().copied());
    let waits = if active.len() == 1 { "waits" } else { "wait" };
    match kind {
        Some(Kind::PriorityInversion) => inversion(machine, &state, witness),
        Some(Kind::BlockedByIdle) => {
            let idle = processes(
                all().filter(|process| state.processes[*process].phase == Phase::Remainder),
            );
            format!(
                "{who} {waits} for ever, though nobody is inside. It takes a move by {idle} to end that, and a process may stay in its remainder for ever."
            )
        }
        Some(Kind::Livelock) => {
            format!(
                "Livelock: {who} can go round this loop for ever. Memory keeps changing, but nobody gets through."
            )
        }
        _ if events.is_empty() && machine.program.sleeps() => {
            format!(
                "Deadlock: {}",
                onlooker(machine, witness).tell(machine, &state, &active)
            )
        }
        _ if events.is_empty() => format!("Deadlock: {who} can never step again."),
        _ => format!(
            "Deadlock: {who} {waits} for ever. Each step of the loop leaves memory as it was, so nothing can end it."
        ),
    }
}

fn loop_cast(machine: &Machine, witness: &Witness) -> LoopCast {
    let (_, events) = replay(machine, witness);
    let finishes = |process: &usize| {
        events.iter().any(|event| {
            event.process() == Some(*process) && matches!(event.action, Action::Finish(_))
        })
    };
    LoopCast {
        waiter: witness.process.unwrap_or(0),
        waiter_steps: events.iter().any(|it| it.process() == witness.process),
        others: (0..machine.processes()).filter(finishes).collect(),
    }
}

fn starvation(machine: &Machine, witness: &Witness) -> String {
    let cast = loop_cast(machine, witness);
    let waiter = cast.waiter;
    if cast.others.is_empty() {
        return format!(
            "P{waiter} stays in its entry section for ever, and nobody else gets in either."
        );
    }
    let meanwhile = if cast.waiter_steps {
        format!("waits. P{waiter} does get to run, but always at the wrong moment")
    } else if sleeps_throughout(machine, witness) {
        format!("sleeps. Nothing in the loop wakes P{waiter}, so it is never ready to run")
    } else {
        "cannot step".into()
    };
    let others = processes(cast.others);
    format!("{others} can go round this loop for ever while P{waiter} {meanwhile}.")
}

/// Whether the waiting process is asleep all the way round a loop in which it does not step.
fn sleeps_throughout(machine: &Machine, witness: &Witness) -> bool {
    let (state, _) = replay(machine, witness);
    let waiter = witness.process.unwrap_or(0);
    state.memory.sleeps_on(waiter).is_some()
}

fn overtaking(machine: &Machine, witness: &Witness) -> String {
    let cast = loop_cast(machine, witness);
    let waiter = cast.waiter;
    let why = if cast.waiter_steps {
        String::new()
    } else if sleeps_throughout(machine, witness) {
        format!(" P{waiter} is asleep all that time.")
    } else {
        format!(" It is enough that the scheduler leaves P{waiter} paused meanwhile.")
    };
    format!(
        "There is no bound: after P{waiter} has asked, {} can go round this loop and enter any number of times.{why}",
        processes(cast.others)
    )
}
