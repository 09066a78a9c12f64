//! A sentence or two for each answer, made from its witness.

use super::graph::Graph;
use super::symmetry::Group;
use super::witness::{onlooker, replay};
use super::{Answer, Cut, Kind, Lock, Property, Report, Verdict, Witness};
use crate::lang::Program;
use crate::machine::{Action, Blocked, CountFrom, Entry, Machine, Model, Phase, State};
use crate::text::{self, count, grouped, processes};

/// The one note that must stand beside a verdict wherever it is shown.
pub const DATA_UNPROTECTED: &str = "Under weak memory, mutual exclusion alone does not protect data: that takes a barrier on each side of the critical section.";

pub fn explain(machine: &Machine, report: &mut Report) {
    let mut notes = machine.settings.notes(&machine.program);
    if !report.never_enter.is_empty() {
        let who = processes(report.never_enter.iter().copied());
        notes.push(format!(
            "{who} can never enter a critical section, so a property may hold only because nothing happens."
        ));
    }
    if !report.giving_up.is_empty() {
        let who = processes(report.giving_up.iter().copied());
        notes.push(format!(
            "{who} can give up, and return to the remainder without entering. That ends the wait, so \
            progress and no starvation do not promise that anyone gets in."
        ));
    }
    if report.fails() {
        notes.extend(cast(&machine.program));
    }
    explain_deadlock(machine, &report.stuck, &mut report.deadlock_freedom);
    if let Some(lock) = &mut report.lock {
        explain_answer(
            machine,
            Property::MutualExclusion,
            &mut lock.mutual_exclusion,
        );
        explain_answer(machine, Property::Progress, &mut lock.progress);
        explain_answer(
            machine,
            Property::StarvationFreedom,
            &mut lock.starvation_freedom,
        );
        for answer in &mut lock.bounds {
            explain_answer(machine, Property::BoundedWaiting, answer);
        }
        notes.extend(surprises(machine, lock));
        if !report.findings.is_empty() {
            notes.push(
                "A run ends where a process goes wrong, so the verdicts cover only what comes before that.".into(),
            );
        }
        if machine.program.may_end() {
            notes.push(
                "The processes here can end. To check a lock for repeated use, put its code in an endless loop."
                    .into(),
            );
        }
    }
    report.notes.extend(notes);
}

/// For a property [`Property::OF_A_LOCK`].
pub fn explain_answer(machine: &Machine, property: Property, answer: &mut Answer) {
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
        Property::DeadlockFreedom => {}
    }
}

fn explain_deadlock(machine: &Machine, stuck: &[usize], answer: &mut Answer) {
    describe(
        answer,
        "Whenever a process waits, some schedule can still end that wait.",
        &|_, witness| deadlock(machine, stuck, witness),
    );
}

/// "P0 runs `producer`; P1 and P2 run `consumer`." The classic problems are told by roles, not numbers.
fn cast(program: &Program) -> Option<String> {
    let numbers: Vec<usize> = (0..program.processes()).collect();
    let name = |number: &usize| &program.bodies[*number].name;
    let role = |players: &[usize]| {
        let runs = if players.len() == 1 { "runs" } else { "run" };
        let who = processes(players.iter().copied());
        format!("{who} {runs} {}", text::quote(name(&players[0])))
    };
    let says_something = |players: &&[usize]| {
        players.len() < numbers.len() && *name(&players[0]) != format!("P{}", players[0])
    };
    let groups = numbers.chunk_by(|a, b| name(a) == name(b));
    let roles: Vec<String> = groups.filter(says_something).map(role).collect();
    (program.sleeps() && !roles.is_empty()).then(|| format!("{}.", roles.join("; ")))
}

/// Completes "holds ...", for a search that was cut or in which a run went wrong.
pub fn caveat(graph: &Graph) -> String {
    let families = &graph.moves.values.families.all;
    let are_tickets = graph
        .moves
        .cut_families
        .iter()
        .all(|id| families[*id].is_ticket);
    let values = if are_tickets { "tickets" } else { "values" };
    let covered = |cut: &Cut| match cut {
        Cut::Value(limit) => Some(format!("{values} up to {}", grouped(*limit as u64))),
        Cut::Buffer(len) => Some(format!("buffers of up to {}", count(*len as u64, "write"))),
        Cut::LargeNumber => Some("numbers that fit in 32 bits".into()),
        _ => None,
    };
    let covered: Vec<String> = graph.cuts.iter().filter_map(covered).collect();
    if covered.is_empty() {
        "until a process goes wrong".into()
    } else {
        format!("for {}", text::list(&covered))
    }
}

/// What the search did about the values that grow.
pub fn notes_on_values(graph: &Graph) -> Vec<String> {
    let moves = &graph.moves;
    let families = &moves.values.families.all;
    let mut notes = Vec::new();
    for &id in &moves.saturated {
        if let Some(name) = &families[id].name {
            notes.push(format!(
                "`{name}` only counts one way and is only compared with constants, so all its \
                values past those were searched as one. The verdicts suppose that it never overflows."
            ));
        }
    }
    for &id in moves.cut_families.iter().filter(|_| !graph.is_abandoned()) {
        let family = &families[id];
        if let Some(name) = &family.name
            && moves.bounds.values.of(id) < family.limit_for(1)
        {
            notes.push(format!(
                "`{name}` was not followed far enough to see all that the code does with it."
            ));
        }
    }
    // Each process has its own copy of a private variable.
    notes.sort();
    notes.dedup();
    notes
}

/// Why the search kept fewer states than it covered, if it did.
pub fn note_on_symmetry(graph: &Graph) -> Option<String> {
    let why = match graph.orbits.as_ref()?.group {
        Group::Rotations => "Moving every process one place round the ring changes nothing",
        Group::Swaps(_) => "Processes that do the same can trade places",
    };
    Some(format!(
        "{why}, so the search kept {} to stand for all {}.",
        count(graph.len() as u64, "state"),
        grouped(graph.states)
    ))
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
    let inversion = outranking(machine, &state).map(|(low, high)| {
        format!(" P{low} never runs again, since P{high} has a higher priority on their CPU.")
    });
    format!(
        "After {steps}, no schedule can get {} out of {its}. {}{}",
        processes(stuck.iter().copied()),
        onlooker(machine, witness).tell(machine, &state, stuck),
        inversion.unwrap_or_default()
    )
}

/// A process that is under way, and the one of higher priority that keeps it off their CPU.
fn outranking(machine: &Machine, state: &State) -> Option<(usize, usize)> {
    let mut active = (0..machine.processes()).filter(|low| state.processes[*low].phase.is_active());
    active.find_map(|low| match machine.blocked(state, low) {
        Some(Blocked::Priority(high)) => Some((low, high)),
        _ => None,
    })
}

fn inversion(machine: &Machine, state: &State, witness: &Witness) -> String {
    let (low, high) = outranking(machine, state).unwrap_or_default();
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
    let (who, waits) = (
        processes(active.iter().copied()),
        if active.len() == 1 { "waits" } else { "wait" },
    );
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

/// The processes that take turns in the loop, and whether the waiting one steps in it.
fn loop_cast(machine: &Machine, witness: &Witness) -> (Vec<usize>, bool) {
    let (_, events) = replay(machine, witness);
    let finishes = |process: &usize| {
        events.iter().any(|event| {
            event.process() == Some(*process) && matches!(event.action, Action::Finish(_))
        })
    };
    (
        (0..machine.processes()).filter(finishes).collect(),
        events
            .iter()
            .any(|event| event.process() == witness.process),
    )
}

fn starvation(machine: &Machine, witness: &Witness) -> String {
    let waiter = witness.process.unwrap_or(0);
    match loop_cast(machine, witness) {
        (others, _) if others.is_empty() => {
            format!(
                "P{waiter} stays in its entry section for ever, and nobody else gets in either."
            )
        }
        (others, true) => format!(
            "{} can go round this loop for ever while P{waiter} waits. P{waiter} does get to run, but always at the wrong moment.",
            processes(others)
        ),
        (others, false) if sleeps_throughout(machine, witness) => format!(
            "{} can go round this loop for ever while P{waiter} sleeps. Nothing in the loop wakes P{waiter}, so it is never ready to run.",
            processes(others)
        ),
        (others, false) => {
            format!(
                "{} can go round this loop for ever while P{waiter} cannot step.",
                processes(others)
            )
        }
    }
}

/// Whether the waiting process is asleep all the way round a loop in which it does not step.
fn sleeps_throughout(machine: &Machine, witness: &Witness) -> bool {
    let (state, _) = replay(machine, witness);
    let waiter = witness.process.unwrap_or(0);
    state.memory.sleeps_on(waiter).is_some()
}

fn overtaking(machine: &Machine, witness: &Witness) -> String {
    let (waiter, (others, steps)) = (witness.process.unwrap_or(0), loop_cast(machine, witness));
    let why = if steps {
        String::new()
    } else if sleeps_throughout(machine, witness) {
        format!(" P{waiter} is asleep all that time.")
    } else {
        format!(" It is enough that the scheduler leaves P{waiter} paused meanwhile.")
    };
    format!(
        "There is no bound: after P{waiter} has asked, {} can go round this loop and enter any number of times.{why}",
        processes(others)
    )
}

fn surprises(machine: &Machine, lock: &Lock) -> Vec<String> {
    let chosen = &lock.bounds[lock.count_from as usize];
    let mut notes = Vec::new();
    let differing = CountFrom::ALL
        .iter()
        .zip(&lock.bounds)
        .filter(|(_, other)| other.bound != chosen.bound && other.verdict != Verdict::Unknown);
    let phrase = |(way, other): (&CountFrom, &Answer)| {
        format!(
            "from {} {}",
            way.moment(&machine.program),
            other
                .bound
                .map_or("there is no bound".into(), |bound| format!(
                    "the bound is {bound}"
                ))
        )
    };
    let others: Vec<String> = differing.map(phrase).collect();
    if !others.is_empty() {
        notes.push(format!(
            "Books count waiting differently. Here a process waits from {}; {}.",
            lock.count_from.moment(&machine.program),
            text::list(&others)
        ));
    }
    if lock.starvation_freedom.verdict.holds() && chosen.verdict == Verdict::Fails {
        notes.push("Nobody starves, yet there is no bound: a paused waiter can be passed any number of times, and gets in once it runs. Many books call that bounded waiting.".into());
    }
    if lock.starvation_freedom.verdict == Verdict::Fails && chosen.verdict.holds() {
        notes.push(
            "A bound only limits how often others go first. It does not promise that the waiter ever gets in.".into(),
        );
    }
    if machine.settings.memory == Model::Weak
        && machine.cpus > 1
        && lock.mutual_exclusion.verdict.holds()
    {
        notes.push(DATA_UNPROTECTED.into());
    }
    notes
}
