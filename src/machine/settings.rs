//! The machine's settings, and the choices that make up a schedule.

use super::interpreter::{ACCESSED, REQUESTED};
use super::{Phase, Process};
use crate::lang::source::Request;
use crate::lang::{Build, Cell, CriticalLines, Op, Order, Program, Wake};
use crate::{limits, text};
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub n: Option<usize>,
    pub memory: Model,
    pub cpus: Option<usize>,
    pub priorities: bool,
    pub count_from: CountFrom,
    pub split_atomics: bool,
    pub critical: CriticalLines,
    /// `None` leaves it to the program.
    pub wake: Option<Wake>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Model {
    #[default]
    Sc,
    Tso,
    Weak,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum CountFrom {
    #[default]
    Doorway,
    FirstAccess,
    Entry,
}

impl Model {
    pub const ALL: [Model; 3] = [Model::Sc, Model::Tso, Model::Weak];

    pub fn name(self) -> &'static str {
        ["sc", "tso", "weak"][self as usize]
    }

    /// For a student, who has never met the short name. It fits after "with".
    pub fn in_words(self) -> &'static str {
        match self {
            Model::Sc => "sequential memory",
            Model::Tso => "write buffers",
            Model::Weak => "weak memory",
        }
    }

    pub fn parse(name: &str) -> Result<Model, String> {
        let found = Model::ALL
            .into_iter()
            .find(|model| model.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| "the memory model is sc, tso or weak".into())
    }
}

impl CountFrom {
    pub const ALL: [CountFrom; 3] = [CountFrom::Doorway, CountFrom::FirstAccess, CountFrom::Entry];

    pub fn name(self) -> &'static str {
        ["doorway", "first-access", "entry"][self as usize]
    }

    pub fn parse(name: &str) -> Result<CountFrom, String> {
        let found = CountFrom::ALL
            .into_iter()
            .find(|way| way.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| "a request counts from doorway, first-access or entry".into())
    }

    pub fn moment(self, program: &Program) -> &'static str {
        match self {
            CountFrom::Doorway if program.sleeps() => "when it goes to sleep or starts to spin",
            CountFrom::Doorway => "when it reaches its waiting loop",
            CountFrom::FirstAccess => "its first shared access",
            CountFrom::Entry => "when it leaves its remainder",
        }
    }

    /// Whether the process has a request standing.
    pub fn stands(self, process: &Process) -> bool {
        let needed = [REQUESTED, ACCESSED, 0][self as usize];
        process.phase == Phase::Entry && process.asked & needed == needed
    }
}

impl Settings {
    /// The order of waking: the one that is chosen, or else the program's own.
    pub fn wake_for(&self, program: &Program) -> Wake {
        self.wake.unwrap_or(program.wake)
    }

    pub fn build(&self) -> Build {
        Build {
            n: self.n,
            split_atomics: self.split_atomics,
        }
    }

    pub fn request(&self) -> Request {
        Request {
            critical: self.critical,
            n: self.n,
        }
    }

    /// The same machine, for a text whose lines are not those of this one.
    pub fn for_another_text(self) -> Settings {
        Settings {
            critical: CriticalLines::default(),
            ..self
        }
    }

    /// Refuses settings that cannot hold together.
    pub fn check(&self, processes: usize) -> Result<(), String> {
        match self.cpus {
            Some(0) => Err("there must be at least one CPU".into()),
            Some(cpus) if cpus > processes => Err(format!(
                "{cpus} CPUs are more than {processes} processes can use: choose 1 to {processes}"
            )),
            _ => Ok(()),
        }
    }

    /// Settings that are allowed, but that change nothing here.
    pub fn notes(&self, program: &Program) -> Vec<String> {
        let own_cpus = self.cpus.is_none_or(|cpus| cpus >= program.processes());
        let is_release_fence =
            |op: &Op| matches!(op, Op::Barrier(Order::Release | Order::AcquireRelease));
        let notes = [
            (
                self.priorities && own_cpus,
                "Priorities change nothing while each process has a CPU of its own.",
            ),
            (
                self.memory != Model::Sc && self.cpus == Some(1),
                "On one CPU all processes share one buffer, so the memory model changes nothing.",
            ),
            (
                own_cpus && program.has_op(|op| matches!(op, Op::Interrupts { .. })),
                "Turning interrupts off holds back only processes on the same CPU, and here each has its own.",
            ),
            (
                self.memory == Model::Weak && program.has_op(is_release_fence),
                "Under weak memory a release fence waits for the buffer to empty, which x86 does not: check with write buffers (tso) too.",
            ),
            (
                self.wake.is_some() && !program.sleeps(),
                "The order of waking changes nothing, since no process here sleeps.",
            ),
        ];
        notes
            .iter()
            .filter(|note| note.0)
            .map(|note| note.1.into())
            .collect()
    }
}

/// They sort in the order in which the machine lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Choice {
    Step(u8),
    /// A CPU's oldest buffered write lands: the oldest of all, or the oldest to one cell.
    Land(u8, Option<u16>),
    /// A CPU drops its stale value of a cell.
    Refresh(u8, u16),
    /// Of the sleepers that the step before may wake, this process is the one.
    Wake(u8),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// Which combination of the `any(...)` values the run starts from.
    pub start: usize,
    pub choices: Vec<Choice>,
}

impl Choice {
    pub fn step(process: usize) -> Choice {
        Choice::Step(process as u8)
    }

    /// The process that steps or wakes, or the CPU whose memory settles.
    pub(crate) fn actor(self) -> usize {
        let (Choice::Step(actor)
        | Choice::Land(actor, _)
        | Choice::Refresh(actor, _)
        | Choice::Wake(actor)) = self;
        actor.into()
    }

    /// What fairness can ask for in place of this choice. It asks that some sleeper be woken, and
    /// never for a particular one.
    pub fn duty(self) -> Choice {
        match self {
            Choice::Wake(_) => Choice::Wake(0),
            other => other,
        }
    }

    /// The same choice for another process or CPU.
    pub fn renamed(self, rename: impl Fn(usize) -> usize) -> Choice {
        let rename = |number: u8| rename(number.into()) as u8;
        match self {
            Choice::Step(process) => Choice::Step(rename(process)),
            Choice::Land(cpu, cell) => Choice::Land(rename(cpu), cell),
            Choice::Refresh(cpu, cell) => Choice::Refresh(rename(cpu), cell),
            Choice::Wake(process) => Choice::Wake(rename(process)),
        }
    }

    pub fn cell(self) -> Option<Cell> {
        match self {
            Choice::Land(_, Some(cell)) | Choice::Refresh(_, cell) => Some(cell.into()),
            _ => None,
        }
    }

    fn parse(item: &str) -> Option<Choice> {
        let rest = item.trim_start_matches(['w', 'r', 'k', 'p', 'P']);
        let (cpu, cell) = rest
            .split_once('.')
            .map_or((rest, None), |(cpu, cell)| (cpu, Some(cell)));
        let (cpu, cell) = (cpu.parse().ok()?, cell.map(str::parse).transpose().ok()?);
        match (&item[..item.len() - rest.len()], cell) {
            ("" | "p" | "P", None) => Some(Choice::Step(cpu)),
            ("w", _) => Some(Choice::Land(cpu, cell)),
            ("r", Some(cell)) => Some(Choice::Refresh(cpu, cell)),
            ("k", None) => Some(Choice::Wake(cpu)),
            _ => None,
        }
    }
}

impl Schedule {
    /// What could be read, and what stopped the rest.
    pub fn parse(list: &str) -> (Schedule, Option<String>) {
        let mut schedule = Schedule::default();
        for (at, item) in list
            .split([',', ' ', '\n', '\r', '\t'])
            .filter(|item| !item.is_empty())
            .enumerate()
        {
            if schedule.choices.len() == limits::SCHEDULE {
                return (
                    Schedule::default(),
                    Some("the schedule is longer than the limit of 100,000 choices".into()),
                );
            }
            match (
                item.strip_prefix('s').and_then(|start| start.parse().ok()),
                Choice::parse(item),
            ) {
                (Some(start), _) if at == 0 => schedule.start = start,
                (_, Some(choice)) => schedule.choices.push(choice),
                _ => {
                    let item = text::excerpt(item);
                    return (
                        schedule,
                        Some(format!(
                            "choice {} of the schedule, `{item}`, is not a process number",
                            at + 1
                        )),
                    );
                }
            }
        }
        (schedule, None)
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Choice::Step(process) => write!(out, "{process}"),
            Choice::Land(cpu, None) => write!(out, "w{cpu}"),
            Choice::Land(cpu, Some(cell)) => write!(out, "w{cpu}.{cell}"),
            Choice::Refresh(cpu, cell) => write!(out, "r{cpu}.{cell}"),
            Choice::Wake(process) => write!(out, "k{process}"),
        }
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut separator = "";
        if self.start > 0 {
            write!(out, "s{}", self.start)?;
            separator = ",";
        }
        // The page writes the whole schedule at every step, so plain steps skip the formatter.
        let mut text = String::with_capacity(2 * self.choices.len());
        for choice in &self.choices {
            text += std::mem::replace(&mut separator, ",");
            match choice {
                Choice::Step(process @ 0..10) => text.push(char::from(b'0' + process)),
                _ => text += &choice.to_string(),
            }
        }
        out.write_str(&text)
    }
}
