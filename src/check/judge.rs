//! Reads a report off a graph, the cheapest verdicts first.

use super::deadlock::{self, Deadlocks};
use super::doubt::Doubts;
use super::graph::Graph;
use super::setback::Setback;
use super::waiting::{Waits, Wanted};
use super::{
    Answer, Cut, Lock, News, Progress, Property, Report, Verdict, notes, parallel, progress, safety,
};
use crate::lang::Condition;

/// It fails only with [`Setback::NeedsEveryState`]. `watch` hears each answer on the lock as it is
/// found, even one that a doubt later withdraws.
pub fn judge(
    graph: &Graph,
    reach: Option<&Condition>,
    watch: &mut dyn FnMut(News),
) -> Result<Report, Setback> {
    let mut report = read_off_states(graph, reach);
    if let Some(lock) = &report.lock {
        tell(watch, lock, Property::MutualExclusion);
    }
    watch(News::Progress(Progress {
        explored: graph.len(),
        found: graph.len(),
        judging: true,
    }));
    let wanted = if graph.is_abandoned() {
        Wanted::Failures
    } else {
        Wanted::Bounds
    };
    let (waits, doubts) = parallel::join(
        graph.is_large(),
        || Waits::of(graph, wanted),
        || Doubts::of(graph),
    );
    if let Err(Setback::NeedsEveryState) = doubts {
        return Err(Setback::NeedsEveryState);
    }
    let judged = waits.and_then(|waits| judge_loops(graph, waits, &mut report, watch));
    if let Err(Setback::NeedsEveryState) = judged {
        return Err(Setback::NeedsEveryState);
    }
    // What is left is a lack of memory. The failures that were found stand.
    if (judged.is_err() || doubts.is_err()) && !report.cuts.contains(&Cut::Memory) {
        report.cuts.push(Cut::Memory);
    }
    let doubts = doubts.unwrap_or_else(|_| Doubts::about_everything(graph));
    doubts.withdraw_passes(&mut report);
    Ok(report)
}

/// The verdicts that depend on loops are left unknown.
fn read_off_states(graph: &Graph, reach: Option<&Condition>) -> Report {
    let machine = graph.moves.machine;
    let program = &machine.program;
    let mut report = Report {
        states: graph.states,
        stored: graph.len(),
        bytes: graph.bytes,
        cuts: graph.cuts.clone(),
        findings: safety::findings(graph),
        prints: safety::prints(graph),
        outcomes: program.may_end().then(|| safety::outcomes(graph)),
        reach: reach.map(|condition| safety::reach(graph, condition)),
        caveat: notes::caveat(graph),
        notes: notes::on_values(graph),
        sleeps: program.sleeps(),
        ..Report::default()
    };
    report.notes.extend(notes::on_symmetry(graph));
    if !deadlock::can_wait(program) {
        report.deadlock_freedom.verdict = Verdict::Holds;
    }
    if program.has_critical_section() {
        if report.cuts.is_empty() {
            report.never_enter = safety::never_enter(graph);
        }
        report.giving_up = graph.moves.giving_up.iter().copied().collect();
        report.lock = Some(Lock {
            mutual_exclusion: Answer::new(report.clean_verdict(), safety::overlap(graph)),
            count_from: machine.settings.count_from,
            ..Lock::default()
        });
    }
    report
}

fn judge_loops(
    graph: &Graph,
    waits: Waits,
    report: &mut Report,
    watch: &mut dyn FnMut(News),
) -> Result<(), Setback> {
    let clean = report.clean_verdict();
    let starves = waits.starvation().is_some();
    // `lingering.rs` says why nothing else can stall or deadlock.
    let may_be_stuck = starves || graph.moves.may_linger();
    if let Some(lock) = &mut report.lock {
        lock.starvation_freedom = waits.starvation_freedom(clean)?;
        tell(watch, lock, Property::StarvationFreedom);
        for (answer, overtaking) in lock.bounds.iter_mut().zip(&waits.overtaking) {
            *answer = overtaking.answer(graph, clean)?;
        }
        tell(watch, lock, Property::BoundedWaiting);
    }
    drop(waits);

    let machine = graph.moves.machine;
    // On a shared CPU, another process can also hold it back.
    let may_stall = report.lock.is_some() && (may_be_stuck || machine.cpus < graph.n);
    let may_deadlock = may_be_stuck && deadlock::can_wait(&machine.program);
    let (stall, deadlocks) = parallel::join(
        graph.is_large() && may_stall && may_deadlock,
        || may_stall.then(|| progress::stall(graph)).transpose(),
        || may_deadlock.then(|| Deadlocks::of(graph)).transpose(),
    );
    if let Some(lock) = &mut report.lock {
        lock.progress = match stall?.flatten() {
            Some(stall) => progress::failure(graph, &stall)?,
            None => Answer::new(clean, None),
        };
        tell(watch, lock, Property::Progress);
    }
    match deadlocks? {
        Some(deadlocks) => judge_deadlock(graph, &deadlocks, report)?,
        None if deadlock::can_wait(&machine.program) => report.deadlock_freedom.verdict = clean,
        None => {}
    }
    Ok(())
}

fn judge_deadlock(graph: &Graph, found: &Deadlocks, report: &mut Report) -> Result<(), Setback> {
    let mut judgement = found.judgement(report.clean_verdict())?;
    if judgement.stuck.is_empty() && report.sleeps && !report.cuts.is_empty() {
        judgement = deadlock::beyond_waking(graph)?.unwrap_or(judgement);
    }
    report.deadlock_freedom = judgement.answer;
    report.stuck = judgement.stuck;
    Ok(())
}

fn tell(watch: &mut dyn FnMut(News), lock: &Lock, property: Property) {
    if let Some(answer) = lock.answer(property) {
        watch(News::Verdict(property, answer.clone()));
    }
}
