//! A run whose steps are logged. A thread holds the log for the length of one step, which puts the steps in one
//! order, and pauses between steps, so that the operating system mixes the threads.

use super::memory::{self, Port};
use super::{Crew, Job, News, Outside, Pace, Run};
use crate::lang::{Cell, Instruction, Op, Order, Orders};
use crate::machine::{Action, Choice, Host, Machine, Process, Schedule, State};
use crate::random::Random;
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

const RECORDED_STEPS: usize = 300;
/// How long past its time a recording may take to fill its log.
const BLOCKED_MILLIS: u32 = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Logged {
    pub process: u8,
    /// What the step really read.
    pub value: Option<i32>,
}

pub fn run(machine: &Machine, job: &Job, outside: &mut Outside) -> Result<Run, String> {
    let start = (outside.now)();
    loop {
        let log = log(machine, job, outside)?;
        let (mut state, mut schedule) = (machine.start(0).0, Schedule::default());
        for logged in log {
            schedule.choices.push(verify(machine, &mut state, logged)?);
            if job.pace == Pace::Record && state.overlap().is_some() {
                break;
            }
        }
        // Short runs are repeated in the hope of an overlap, so that the steps which lead to it are few.
        let millis = ((outside.now)() - start) as u32;
        let hopeful = job.pace == Pace::Record
            && machine.program.has_critical_section()
            && state.overlap().is_none();
        if !hopeful || millis >= job.millis || (outside.cancelled)() {
            return Ok(Run {
                millis,
                recording: Some(schedule),
                ..Run::default()
            });
        }
    }
}

/// Replays one logged step, and refuses it unless it reads what the real one read.
pub fn verify(machine: &Machine, state: &mut State, logged: Logged) -> Result<Choice, String> {
    let event = machine
        .apply(state, Choice::Step(logged.process))
        .map_err(|why| format!("the recording does not replay: {why}"))?;
    let value = event
        .accesses()
        .first()
        .filter(|_| !matches!(event.action, Action::Write(..)))
        .map(|access| access.old);
    if value != logged.value {
        return Err(format!(
            "the recording does not replay: a read by P{} really got another value than the model gives it",
            logged.process
        ));
    }
    Ok(event.choice)
}

fn log(machine: &Machine, job: &Job, outside: &mut Outside) -> Result<Vec<Logged>, String> {
    let program = &machine.program;
    let (crew, cells, log) = (
        Crew::default(),
        memory::words(&program.initial),
        Mutex::new(Vec::new()),
    );
    let (most, pause) = if let Pace::Watch(millis) = job.pace {
        (crate::limits::SCHEDULE, 1000 * millis as usize)
    } else {
        (RECORDED_STEPS, 30)
    };
    let seed = ((outside.now)() * 1000.0) as u64;
    let work = |number: usize| {
        let (body, random) = (
            &program.bodies[number],
            Random(seed ^ (number as u64) << 56),
        );
        let mut host = Recorder {
            crew: &crew,
            port: Port::new(&cells, false),
            log: &log,
            held: None,
            number: number as u8,
            most,
            pause,
            random,
        };
        let mut process = Process::new(body, program.has_critical_section());
        process.run(body, &mut host);
        // The log is still held, so no step follows a fault.
        crew.verdict(program, &job.source, number, &process, host.port.too_wide)
    };
    let mut told = 0;
    let mut tell = |outside: &mut Outside| {
        let fresh = log
            .lock()
            .map(|log| log[told..].to_vec())
            .unwrap_or_default();
        told += fresh.len();
        if !fresh.is_empty() && job.pace != Pace::Record {
            (outside.tell)(News::Steps(fresh));
        }
    };
    let (results, _) = crew.run(
        program.processes(),
        outside,
        &work,
        &mut |elapsed, outside| {
            tell(outside);
            // The log of a recording never fills if all its threads are blocked.
            let grace = if job.pace == Pace::Record {
                BLOCKED_MILLIS
            } else {
                0
            };
            elapsed >= job.millis.saturating_add(grace)
        },
    );
    tell(outside);
    results
        .into_iter()
        .try_for_each(|result| result.map(drop))?;
    Ok(log.into_inner().unwrap_or_default())
}

struct Recorder<'a> {
    crew: &'a Crew,
    port: Port<'a>,
    log: &'a Mutex<Vec<Logged>>,
    held: Option<MutexGuard<'a, Vec<Logged>>>,
    number: u8,
    most: usize,
    /// The mean pause between steps, in microseconds.
    pause: usize,
    random: Random,
}

impl Recorder<'_> {
    fn note(&mut self, value: i32) -> i32 {
        if let Some(step) = self.held.as_mut().and_then(|log| log.last_mut()) {
            step.value = Some(value);
        }
        value
    }

    /// Pauses, takes the log and adds a step to it. Says whether the run goes on.
    fn begin_step(&mut self, longest: usize) -> bool {
        self.held = None;
        let mut left = self.pause / 2 + self.random.below(longest + 1);
        while left > 0 && !self.crew.stopped() {
            std::thread::sleep(Duration::from_micros(left.min(20_000) as u64));
            left = left.saturating_sub(20_000);
        }
        self.held = self
            .log
            .lock()
            .ok()
            .filter(|log| log.len() < self.most && !self.crew.stopped() && !self.port.too_wide);
        match &mut self.held {
            Some(log) => log.push(Logged {
                process: self.number,
                value: None,
            }),
            None => self.crew.halt(),
        }
        self.held.is_some()
    }
}

impl Host for Recorder<'_> {
    fn proceed(&mut self, _: usize, op: &Op) -> bool {
        // Lingering in the remainder leaves some processes idle, as in a real program.
        self.begin_step(self.pause * if *op == Op::Remainder { 12 } else { 1 })
    }

    /// A look that does not find the value is no step, so it leaves the log again.
    fn wait(&mut self, cell: Cell, value: i32) -> bool {
        while self.read(cell, Order::Acquire) != value {
            if let Some(log) = &mut self.held {
                log.pop();
            }
            if !self.begin_step(self.pause) {
                return false;
            }
        }
        true
    }

    fn read(&mut self, cell: Cell, order: Order) -> i32 {
        let value = self.port.read(cell, order);
        self.note(value)
    }

    fn write(&mut self, cell: Cell, value: i32, order: Order) {
        self.port.write(cell, value, order);
    }

    fn instruction(
        &mut self,
        instruction: Instruction,
        cell: Cell,
        operands: [i32; 2],
        orders: Orders,
    ) -> i32 {
        let old = self.port.instruction(instruction, cell, operands, orders);
        self.note(old)
    }

    fn begin(&mut self, registers: &[i32]) {
        self.port.begin(registers);
    }

    fn commit(&mut self, registers: &mut [i32]) -> bool {
        if let Some(found) = self.port.found() {
            self.note(found);
        }
        self.port.commit(registers)
    }
}
