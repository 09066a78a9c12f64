//! A program, its settings and a list of choices, with any step of it quick to reach.

use super::probe::Probe;
use super::{Flight, Frame, Step, flight};
use crate::lang::liveness::Liveness;
use crate::limits;
use crate::machine::{Choice, Machine, Schedule, State};
use std::rc::Rc;

pub const DEFAULT_QUANTUM: u32 = 3;

#[derive(Clone)]
pub struct Trace {
    pub machine: Rc<Machine>,
    pub source: Rc<str>,
    pub start: usize,
    /// Steps between timer ticks.
    pub quantum: u32,
    pub steps: Vec<Step>,
    pub(crate) live: Rc<Liveness>,
    /// The frames at multiples of `stride`. The page copies a trace at each new step, so copies share them.
    snapshots: Vec<Rc<Frame>>,
    stride: usize,
    last: Frame,
    rounds: u64,
}

impl Trace {
    pub fn new(machine: Rc<Machine>, source: Rc<str>, start: usize, quantum: u32) -> Trace {
        let (state, _) = machine.start(start);
        Trace {
            start,
            quantum: quantum.max(1),
            ..Trace::supposing(machine, source, state)
        }
    }

    /// From a state that need not be a start. No schedule or link can then stand for it.
    pub fn supposing(machine: Rc<Machine>, source: Rc<str>, state: State) -> Trace {
        let first = Frame::new(&machine, state);
        let live = Rc::new(Liveness::new(&machine.program, [], true));
        let words = machine.program.initial.len()
            + machine
                .program
                .bodies
                .iter()
                .map(|body| body.registers.len())
                .sum::<usize>();
        let (stride, snapshots) = (64.max(words / 16), vec![Rc::new(first.clone())]);
        Trace {
            machine,
            source,
            start: 0,
            quantum: DEFAULT_QUANTUM,
            steps: Vec::new(),
            live,
            snapshots,
            stride,
            last: first,
            rounds: 0,
        }
    }

    /// Follows as much of the schedule as it can, and says what stopped it.
    pub fn replay(
        machine: Rc<Machine>,
        source: Rc<str>,
        schedule: &Schedule,
        quantum: u32,
    ) -> (Trace, Option<String>) {
        if schedule.start >= machine.program.starts() {
            return (
                Trace::new(machine, source, 0, quantum),
                Some(format!("the program has no start `s{}`", schedule.start)),
            );
        }
        let mut trace = Trace::new(machine, source, schedule.start, quantum);
        let problem = schedule.choices.iter().find_map(|choice| {
            trace.push(*choice).err().map(|why| {
                format!(
                    "choice {} of the schedule, `{choice}`, is not possible: {why}",
                    trace.steps.len() + 1
                )
            })
        });
        (trace, problem)
    }

    pub fn push(&mut self, choice: Choice) -> Result<(), String> {
        if self.steps.len() >= limits::SCHEDULE {
            return Err("the schedule has reached the limit of 100,000 choices".into());
        }
        if self.rounds > limits::TRACE_ROUNDS {
            return Err(
                "the run has reached the limit of 20 million rounds of private loops".into(),
            );
        }
        let mut probe = Probe {
            machine: &self.machine,
            live: &self.live,
            rounds: self.rounds,
        };
        self.steps
            .push(self.last.discover(&mut probe, choice, self.quantum)?);
        self.rounds = probe.rounds;
        if self.steps.len().is_multiple_of(self.stride) {
            self.snapshots.push(Rc::new(self.last.clone()));
        }
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.last = self.frame(len);
        self.steps.truncate(len);
        self.snapshots.truncate(self.steps.len() / self.stride + 1);
        self.rounds = self
            .steps
            .iter()
            .map(|step| u64::from(step.event.weighted_rounds()))
            .sum();
    }

    pub fn last(&self) -> &Frame {
        &self.last
    }

    /// The frame after `at` steps.
    pub fn frame(&self, at: usize) -> Frame {
        if at >= self.steps.len() {
            return self.last.clone();
        }
        let mut frame = Frame::clone(&self.snapshots[at / self.stride]);
        (at - at % self.stride..at).for_each(|step| self.advance(&mut frame, step));
        frame
    }

    /// Takes the frame before step number `step`, counted from 0, to the one after it.
    pub fn advance(&self, frame: &mut Frame, step: usize) {
        frame.repeat(&self.machine, &self.steps[step], self.quantum);
    }

    pub fn schedule(&self) -> Schedule {
        Schedule {
            start: self.start,
            choices: self.steps.iter().map(|step| step.event.choice).collect(),
        }
    }

    pub fn spins(&self, frame: &Frame, process: usize) -> bool {
        self.probe().spins(&frame.state, process)
    }

    /// Whether it spins, or can do nothing but come to spin.
    pub fn is_held_up(&self, frame: &Frame, process: usize) -> bool {
        self.probe().is_held_up(&frame.state, process)
    }

    /// What the process has read, and is going to write back changed.
    pub fn flight(&self, frame: &Frame, process: usize) -> Option<Flight> {
        let readings = &frame.readings[process];
        let flight = flight::find(&self.machine, &frame.state, process, readings)?;
        (!self.machine.program.is_hidden(flight.cell)).then_some(flight)
    }

    /// The step that `choice` would be.
    pub fn preview(&self, frame: &Frame, choice: Choice) -> Option<Step> {
        frame
            .clone()
            .discover(&mut self.probe(), choice, self.quantum)
            .ok()
    }

    fn probe(&self) -> Probe<'_> {
        Probe {
            machine: &self.machine,
            live: &self.live,
            rounds: 0,
        }
    }
}
