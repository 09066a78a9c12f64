//! Follows a student's run towards a goal, with no search.

use super::{Challenge, Miss};
use crate::check::{Goal, Tally, Wait};
use crate::machine::{Choice, Machine, Phase, Schedule, State};
use crate::replay::{Step, Trace};
use crate::text::count;

#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    /// The schedule up to the step that won.
    Won(Schedule),
    Going,
    /// How a wait stands, or what the latest step did to it.
    Remark(String),
    /// The run is at one of the challenge's misses.
    Missed {
        because: String,
        /// The last step at which it was not.
        last_clear: Option<usize>,
    },
}

/// Where a run has got to.
pub(super) struct Position {
    pub state: State,
    pub tally: Tally,
}

impl Challenge {
    /// After the first `at` steps. Any run that cannot win this challenge is `Going`.
    pub fn follow(&self, trace: &Trace, at: usize) -> Standing {
        if !self.kind.is_won_by_schedule() || !self.is_set_on(trace) {
            return Standing::Going;
        }
        let machine = &trace.machine;
        let Ok(goal) = self.goal(machine) else {
            return Standing::Going;
        };
        let steps = &trace.steps[..at.min(trace.steps.len())];
        let mut position = Position::start(machine, trace.start);
        let mut earlier = position.tally;
        for (index, step) in steps.iter().enumerate() {
            earlier = position.tally;
            position.advance(machine, &goal, step.event.choice);
            if goal.is_met(machine, &position.state, position.tally) {
                let mut schedule = trace.schedule();
                schedule.choices.truncate(index + 1);
                return Standing::Won(schedule);
            }
        }
        if let Some(missed) = self
            .misses
            .iter()
            .find_map(|miss| self.missed(miss, trace, steps))
        {
            return missed;
        }
        let (Goal::Wait(wait), Some(last)) = (&goal, steps.last()) else {
            return Standing::Going;
        };
        let waited = trace.frame(steps.len()).waited[wait.process];
        let remark = remark(machine, wait, last, earlier, &position, waited);
        remark.map_or(Standing::Going, Standing::Remark)
    }

    fn missed(&self, miss: &Miss, trace: &Trace, steps: &[Step]) -> Option<Standing> {
        let machine = &trace.machine;
        let condition = self.condition(&miss.condition, machine).ok()?;
        let mut state = machine.start(trace.start).0;
        let mut last_clear = None;
        for (taken, step) in steps.iter().enumerate() {
            if !machine.satisfies(&condition, &state) {
                last_clear = Some(taken);
            }
            machine.apply(&mut state, step.event.choice).ok()?;
        }
        let because = miss.because.clone();
        let is_missed = machine.satisfies(&condition, &state);
        is_missed.then_some(Standing::Missed {
            because,
            last_clear,
        })
    }
}

impl Position {
    pub fn start(machine: &Machine, start: usize) -> Position {
        Position {
            state: machine.start(start).0,
            tally: Tally::default(),
        }
    }

    /// A choice that is not open changes nothing. Those of a trace all are.
    pub fn advance(&mut self, machine: &Machine, goal: &Goal, choice: Choice) {
        if let Ok(event) = machine.apply(&mut self.state, choice) {
            self.tally = goal.advance(machine, self.tally, &event, &self.state);
        }
    }
}

/// `earlier` is the tally before `step`. `waited` is all the turns of this wait, counted or not.
fn remark(
    machine: &Machine,
    wait: &Wait,
    step: &Step,
    earlier: Tally,
    now: &Position,
    waited: Option<u32>,
) -> Option<String> {
    let waiter = wait.process;
    let so_far = format!("So far: {}.", count(now.tally.turns.into(), "turn"));
    let is_own = step.event.process() == Some(waiter);
    if is_own && step.waited.is_some() {
        return Some(format!(
            "P{waiter} got in too early, after {} of {}. The count starts again at its next wait.",
            earlier.turns,
            count(wait.turns.into(), "turn")
        ));
    }
    let process = &now.state.processes[waiter];
    if process.phase == Phase::Entry && !machine.settings.count_from.stands(process) {
        return Some(format!(
            "P{waiter} has not yet got far enough to ask for the lock, so no turn counts yet."
        ));
    }
    if let Some(passed @ 1..) = waited.map(|turns| turns.saturating_sub(now.tally.turns)) {
        let passed = count(passed.into(), "turn");
        return Some(format!(
            "{passed} did not count: P{waiter} had not stepped since the last one. {so_far}"
        ));
    }
    (now.tally.turns > 0).then_some(so_far)
}
