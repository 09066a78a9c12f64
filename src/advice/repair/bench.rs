//! Where edited texts are tried: each is read, screened with ever more states, and at last checked.
//!
//! Nothing here looks at a clock. Work is counted from the size of what is read and searched, in
//! units of roughly a microsecond of a native release build, so every run gives the same answer.

use super::answer::{Progress, Stage};
use super::sections;
use super::splice::{self, Splice};
use super::standard::Standard;
use super::version::{Reader, Version};
use crate::check::{self, Demands, Flaw, Limits, Report, Screening};
use crate::lang::ReadAs;
use crate::machine::{Machine, Model, Settings};

/// The work of one whole search.
pub const ALLOWANCE: u64 = 9_000_000;
/// The most states of any one program.
pub const MOST_STATES: usize = 1_000_000;
/// Most edits fail within this many states. Each later look goes `GROWTH` times as far.
const FIRST_STATES: usize = 200;
const GROWTH: usize = 8;
/// The work between two reports of progress.
const REPORT_EVERY: u64 = 20_000;

pub struct Bench<'a> {
    pub reader: Reader<'a>,
    watch: &'a mut dyn FnMut(Progress),
    spent: u64,
    /// What had been spent at the last report.
    reported: Option<u64>,
}

/// How an edited text fared.
pub enum Trial {
    Passed(Box<Report>),
    Flawed(Flaw),
    /// The text has changed more than the edit says. Another text may give the same program.
    Garbled,
    /// It passes for nothing.
    Unfit,
    /// A limit keeps the checker from telling.
    Undecided,
}

impl<'a> Bench<'a> {
    pub fn new(reader: Reader<'a>, watch: &'a mut dyn FnMut(Progress)) -> Bench<'a> {
        Bench {
            reader,
            watch,
            spent: 0,
            reported: None,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent >= ALLOWANCE
    }

    pub fn tell(&mut self, stage: Stage, tried: u64, total: u64) {
        if self
            .reported
            .is_none_or(|at| self.spent >= at + REPORT_EVERY)
        {
            self.reported = Some(self.spent);
            (self.watch)(Progress {
                stage,
                tried,
                total,
                percent_spent: (100 * self.spent / ALLOWANCE).min(100) as u8,
            });
        }
    }

    /// `None` if the splices are at odds, or the result is refused or needs a new assumption.
    pub fn edit(&mut self, original: &Version, splices: &[&Splice]) -> Option<Version> {
        self.spent += 2 + original.text.len() as u64 / 500;
        let text = splice::apply(&original.text, splices)?;
        let settings = original.machine.settings;
        let settings = Settings {
            critical: splice::move_lines(&original.text, splices, settings.critical),
            ..settings
        };
        let bytes = text.len() as u64;
        self.spent += match original.notation.language() {
            None => 50 + bytes / 3,
            Some(_) => 300 + 2 * bytes,
        };
        let read_as = ReadAs::Chosen(original.notation);
        let edited = self.reader.version(text, read_as, settings).ok()?;
        self.spent += match original.notation.language() {
            None => operations(&edited.machine),
            Some(_) => 8 * operations(&edited.machine),
        };
        (!edited.has_new_assumption(original)).then_some(edited)
    }

    pub fn try_out(
        &mut self,
        original: &Version,
        edited: &Version,
        standard: &Standard,
        most_states: usize,
    ) -> Trial {
        let is_whole = sections::are_reached(edited)
            && (sections::are_same(original, edited) || !sections::are_reached(original));
        if !is_whole || edited.machine.processes() != original.machine.processes() {
            return Trial::Garbled;
        }
        let screening = self.screen(&edited.machine, &standard.demands, most_states);
        if let Some(flaw) = screening.flaw {
            return Trial::Flawed(flaw);
        }
        if standard.is_cheated(&screening) {
            return Trial::Unfit;
        }
        if screening.is_abandoned {
            return Trial::Undecided;
        }
        if self.misleads(original, edited) {
            return Trial::Garbled;
        }
        let report = self.check(&edited.machine);
        if standard.is_met(&report) {
            Trial::Passed(Box::new(report))
        } else if report.is_undecided() {
            Trial::Undecided
        } else {
            Trial::Unfit
        }
    }

    /// Whether the edit has left a statement in another block than its indentation shows.
    pub fn misleads(&self, original: &Version, edited: &Version) -> bool {
        let count = |version: &Version| {
            let sites = self.reader.sites(version).ok()?;
            Some(version.layout().misleading_lines(&sites))
        };
        count(edited).is_none_or(|count_after| Some(count_after) > count(original))
    }

    pub fn screen(
        &mut self,
        machine: &Machine,
        demands: &Demands,
        most_states: usize,
    ) -> Screening {
        let mut states = FIRST_STATES;
        loop {
            let screening = self.screen_once(machine, demands, states.min(most_states));
            if screening.flaw.is_some() || !screening.is_abandoned || states >= most_states {
                return screening;
            }
            states *= GROWTH;
        }
    }

    pub fn screen_once(
        &mut self,
        machine: &Machine,
        demands: &Demands,
        states: usize,
    ) -> Screening {
        let screening = check::screen(machine, demands, limits(states));
        self.charge(machine, screening.states);
        self.spent += screening.private_work / 100;
        screening
    }

    pub fn check(&mut self, machine: &Machine) -> Report {
        let report = check::check(machine, None, limits(MOST_STATES), &mut |_| {});
        self.charge(machine, report.stored);
        report
    }

    fn charge(&mut self, machine: &Machine, states: usize) {
        let weight = if machine.settings.memory == Model::Sc {
            1
        } else {
            2
        };
        let size = 10 * machine.processes() + machine.program.initial.len() / 4;
        self.spent += 30 + operations(machine) + weight * states as u64 * size as u64 / 50;
    }
}

fn operations(machine: &Machine) -> u64 {
    let bodies = machine.program.bodies.iter();
    bodies.map(|body| body.ops.len() as u64).sum()
}

fn limits(states: usize) -> Limits {
    Limits {
        states,
        ..Limits::default()
    }
}
