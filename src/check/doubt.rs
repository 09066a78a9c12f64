//! Withdraws each pass that the limit on values may have made.
//!
//! A wait that lasts for ever is a loop in the graph, unless a counter rises on each trip round
//! it. The loop is then a spiral, which ends at the limit, and no failure is found. So the graph is
//! folded, with all the states of one shape as one, which closes every such spiral. A property that
//! fails in the folded graph has no real schedule to show, and is `unknown`. Tickets make no spiral:
//! while a process waits, each turn changes their order, and so the shape.

use super::deadlock::{self, Deadlocks};
use super::explore::{has_passed_landmarks, has_room_for};
use super::graph::Graph;
use super::setback::Setback;
use super::stuck::{self, Seat};
use super::waiting::{Waits, Wanted};
use super::{Answer, Cut, Report, Verdict, parallel, progress, safety};
use crate::machine::{CountFrom, Fault, Phase};

/// The properties whose passes are not to be trusted.
#[derive(Default)]
pub struct Doubts {
    mutual_exclusion: bool,
    progress: bool,
    starvation_freedom: bool,
    /// For each way of counting.
    bounds: [bool; CountFrom::ALL.len()],
    deadlock_freedom: bool,
}

impl Doubts {
    pub fn of(graph: &Graph) -> Result<Doubts, Setback> {
        let mut doubts = Doubts::default();
        if graph.cuts.contains(&Cut::LargeNumber) {
            doubts.add_waits_that_overflow_ended(graph);
        }
        let program = &graph.moves.machine.program;
        let has_verdicts = deadlock::can_wait(program) || program.has_critical_section();
        if graph.moves.cut_families.is_empty() || graph.is_abandoned() || !has_verdicts {
            return Ok(doubts);
        }
        if !has_passed_landmarks(graph) || !safety::never_enter(graph).is_empty() {
            return Ok(Doubts::about_everything(graph));
        }
        // Without a ticket for every process, the longest queue cannot have formed.
        if !has_room_for(graph, graph.n) {
            doubts.bounds.fill(true);
        }
        doubts.add_failures(&graph.fold()?)?;
        Ok(doubts)
    }

    pub fn about_everything(graph: &Graph) -> Doubts {
        Doubts {
            mutual_exclusion: true,
            progress: true,
            starvation_freedom: true,
            bounds: [true; CountFrom::ALL.len()],
            deadlock_freedom: deadlock::can_wait(&graph.moves.machine.program),
        }
    }

    pub fn withdraw_passes(&self, report: &mut Report) {
        withdraw_if(self.deadlock_freedom, &mut report.deadlock_freedom);
        let Some(lock) = &mut report.lock else {
            return;
        };
        withdraw_if(self.mutual_exclusion, &mut lock.mutual_exclusion);
        withdraw_if(self.progress, &mut lock.progress);
        withdraw_if(self.starvation_freedom, &mut lock.starvation_freedom);
        for (is_doubtful, answer) in self.bounds.into_iter().zip(&mut lock.bounds) {
            withdraw_if(is_doubtful, answer);
        }
    }

    fn add_failures(&mut self, folded: &Graph) -> Result<(), Setback> {
        let is_large = folded.is_large();
        let can_wait = deadlock::can_wait(&folded.moves.machine.program);
        let deadlocks = || can_wait.then(|| Deadlocks::of(folded)).transpose();
        let of_lock = || {
            parallel::join(
                is_large,
                || progress::stall(folded),
                || Waits::of(folded, Wanted::Failures),
            )
        };
        let (deadlocks, (stall, waits)) = parallel::join(is_large, deadlocks, of_lock);
        self.deadlock_freedom |= deadlocks?.is_some_and(|found| !found.are_ruled_out());
        self.progress |= stall?.is_some();
        let waits = waits?;
        self.starvation_freedom |= waits.starvation().is_some();
        for (is_doubtful, overtaking) in self.bounds.iter_mut().zip(&waits.overtaking) {
            *is_doubtful |= overtaking.endless().is_some();
        }
        Ok(())
    }

    /// A number that outgrows 32 bits ends its run, and so ends each wait that was going on in it.
    fn add_waits_that_overflow_ended(&mut self, graph: &Graph) {
        for state in graph.ids() {
            let mut locals = (0..graph.n).map(|process| graph.local(state, process));
            let Some(overflowed) = locals.find(|local| local.fault == Some(Fault::TooLarge)) else {
                continue;
            };
            let sleeps = |position| stuck::sleeps(graph, Seat { state, position });
            self.deadlock_freedom |= (0..graph.n).any(sleeps);
            let steps = graph.steps(state);
            // One that overflows inside its section has got in, so the lock had not stalled.
            if steps.iter().any(|step| step.is_contending()) {
                self.progress |= overflowed.phase != Phase::Critical;
            }
            if steps.iter().any(|step| step.is_entering()) {
                self.deadlock_freedom = true;
                self.starvation_freedom = true;
                self.bounds.fill(true);
            }
        }
    }
}

fn withdraw_if(is_doubtful: bool, answer: &mut Answer) {
    if is_doubtful && answer.verdict.holds() {
        *answer = Answer::new(Verdict::Unknown, None);
    }
}
