//! A trace and a place in it: stepping, playing, going back, and branching.

use crate::draw::{Narration, narrate};
use crate::machine::{Choice, Schedule};
use crate::replay::scheduler::{self, Scheduler};
use crate::replay::{Frame, Passing, Trace};

#[derive(Clone, PartialEq)]
pub enum Move {
    Choose(Choice),
    To(usize),
    Back,
    Forward,
    Reset,
    /// Starts anew from another combination of the `any(...)` values.
    Start(usize),
    Tour,
    PlayOrPause,
    Tick,
    UndoBranch,
}

pub struct Player {
    pub trace: Trace,
    pub at: usize,
    pub frame: Frame,
    pub narration: Narration,
    pub loop_from: Option<usize>,
    pub playing: bool,
    /// Why the last move could not be made.
    pub refusal: Option<String>,
    /// What branching and resetting cut off: each schedule, its place and its loop.
    pub branches: Vec<(Schedule, usize, Option<usize>)>,
    /// Whether the tour of this program has a handoff in it.
    pub hands_off: bool,
    /// The rows of the Spinning tab, which take thousands of steps to work out.
    pub spin_shares: std::cell::OnceCell<Vec<Vec<String>>>,
}

impl Player {
    pub fn new(trace: Trace, at: Option<usize>, loop_from: Option<usize>) -> Player {
        let at = at.unwrap_or(usize::MAX).min(trace.steps.len());
        let frame = trace.frame(at);
        let empty = Trace::new(
            trace.machine.clone(),
            trace.source.clone(),
            trace.start,
            trace.quantum,
        );
        let hands_off = scheduler::tour(&empty)
            .steps
            .iter()
            .any(|step| matches!(step.passing, Some(Passing::Handoff { .. })));
        let loop_from = loop_from.filter(|from| *from < trace.steps.len());
        Player {
            narration: narrate(&trace, at, &frame),
            trace,
            at,
            frame,
            loop_from,
            playing: false,
            refusal: None,
            branches: Vec::new(),
            hands_off,
            spin_shares: Default::default(),
        }
    }

    pub fn apply(&mut self, action: Move, scheduler: Scheduler) {
        let was_playing = std::mem::take(&mut self.playing);
        self.refusal = None;
        match action {
            Move::Choose(choice) => self.choose(choice),
            Move::To(at) => self.at = at.min(self.trace.steps.len()),
            Move::Back => self.at = self.at.saturating_sub(1),
            Move::Forward => _ = self.forward(scheduler),
            Move::Reset => self.restart(self.trace.start),
            Move::Start(start) => self.restart(start),
            Move::Tour => {
                self.restart(self.trace.start);
                self.trace = scheduler::tour(&self.trace);
                self.playing = self.forward(scheduler);
            }
            Move::PlayOrPause => self.playing = !was_playing && self.forward(scheduler),
            // Playing what is already there ends with it, unless a scheduler or a loop carries on.
            Move::Tick => {
                let runs_out = self.at + 1 == self.trace.steps.len()
                    && scheduler == Scheduler::You
                    && self.loop_from.is_none();
                self.playing = was_playing && self.forward(scheduler) && !runs_out;
            }
            Move::UndoBranch => {
                if let Some((schedule, at, loop_from)) = self.branches.pop() {
                    self.trace = Trace::replay(
                        self.trace.machine.clone(),
                        self.trace.source.clone(),
                        &schedule,
                        self.trace.quantum,
                    )
                    .0;
                    (self.at, self.loop_from) = (at, loop_from);
                }
            }
        }
        self.frame = self.trace.frame(self.at);
        self.narration = narrate(&self.trace, self.at, &self.frame);
    }

    fn remember(&mut self) {
        if !self.trace.steps.is_empty() {
            self.branches
                .push((self.trace.schedule(), self.at, self.loop_from));
            self.branches
                .drain(..self.branches.len().saturating_sub(50));
        }
        self.loop_from = None;
    }

    fn restart(&mut self, start: usize) {
        self.remember();
        (self.trace, self.at) = (
            Trace::new(
                self.trace.machine.clone(),
                self.trace.source.clone(),
                start,
                self.trace.quantum,
            ),
            0,
        );
    }

    fn choose(&mut self, choice: Choice) {
        if let Err(why) = self
            .trace
            .machine
            .apply(&mut self.frame.state.clone(), choice)
        {
            self.refusal = Some(why);
            return;
        }
        match self.trace.steps.get(self.at) {
            Some(next) if next.event.choice == choice => {
                self.at += 1;
                return;
            }
            Some(_) => {
                self.remember();
                self.trace.truncate(self.at);
            }
            None => self.loop_from = None,
        }
        self.refusal = self.trace.push(choice).err();
        self.at = self.trace.steps.len();
    }

    /// Says whether there was a step to take. With no scheduler chosen, round robin takes it.
    fn forward(&mut self, scheduler: Scheduler) -> bool {
        if self.at < self.trace.steps.len() {
            self.at += 1;
        } else if let Some(from) = self.loop_from {
            self.at = from + 1;
        } else {
            let choice = scheduler
                .next(&self.trace)
                .ok_or("nothing can step any more".to_string());
            self.refusal = choice.and_then(|choice| self.trace.push(choice)).err();
            self.at = self.trace.steps.len();
        }
        self.refusal.is_none()
    }

    /// How long to stay on this step, as a multiple of the usual: the moments that matter get longer.
    pub fn dwell(&self) -> u32 {
        let passing = self
            .at
            .checked_sub(1)
            .and_then(|last| self.trace.steps[last].passing);
        if matches!(
            passing,
            Some(Passing::Handoff { .. } | Passing::Release { .. })
        ) {
            3
        } else {
            1
        }
    }
}
