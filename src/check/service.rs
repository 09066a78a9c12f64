//! The questions that the page puts to a checker worker, and their answers.

use super::{Answer, Limits, News, Progress, Property, Report, check};
use crate::catalogue;
use crate::lang::{Condition, Program};
use crate::machine::{Machine, Settings};
use serde::{Deserialize, Serialize};
use std::ops::Deref;
use std::rc::Rc;

/// A search of no more states is over too soon for its news to be read.
const QUICK_STATES: usize = 30_000;
const STATES_BETWEEN_NEWS: usize = 20_000;

/// A program that is cheap to clone and to compare: it equals only its own clones.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SharedProgram(Rc<Program>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Check {
        program: SharedProgram,
        settings: Settings,
        reach: Option<String>,
        /// The program's text, whose lines `reach` may name. Without `reach` it may be empty.
        source: String,
        limits: Limits,
    },
    /// Every lock of the catalogue, at its default size.
    Catalogue(Settings),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Progress(Progress),
    /// It is certain, though the report is still to come.
    Verdict(Property, Box<Answer>),
    Report(Box<Report>),
    /// A catalogue entry's place in the order of teaching, its settings, and its report.
    Row(usize, Box<Settings>, Box<Report>),
    Failed(String),
}

/// Passes on a check's news, but no more than the page has use for.
#[derive(Default)]
struct Relay {
    is_slow: bool,
    /// The states explored when the page was last told.
    explored: usize,
    held_back: Vec<Reply>,
}

impl Relay {
    fn pass_on(&mut self, news: News, reply: &mut dyn FnMut(Reply)) {
        match news {
            News::Verdict(property, answer) => {
                self.held_back
                    .push(Reply::Verdict(property, Box::new(answer)));
            }
            News::Progress(progress) => {
                self.is_slow |= progress.found > QUICK_STATES;
                let has_moved_on = progress.explored.abs_diff(self.explored) >= STATES_BETWEEN_NEWS;
                if self.is_slow && (progress.judging || has_moved_on) {
                    self.explored = progress.explored;
                    self.held_back.push(Reply::Progress(progress));
                }
            }
        }
        if self.is_slow {
            for held in self.held_back.drain(..) {
                reply(held);
            }
        }
    }
}

impl From<Program> for SharedProgram {
    fn from(program: Program) -> SharedProgram {
        SharedProgram(Rc::new(program))
    }
}

impl Deref for SharedProgram {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.0
    }
}

impl PartialEq for SharedProgram {
    fn eq(&self, other: &SharedProgram) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

pub fn answer(question: &Question, reply: &mut dyn FnMut(Reply)) {
    if let Err(message) = try_answer(question, reply) {
        reply(Reply::Failed(message));
    }
}

fn load(
    program: &Program,
    settings: Settings,
    reach: &Option<String>,
    source: &str,
) -> Result<(Machine, Option<Condition>), String> {
    let machine = Machine::new(program.clone(), settings)?;
    let condition = reach
        .as_ref()
        .map(|text| {
            Condition::new(text, &machine.program, source).map_err(|error| error.describe(text))
        })
        .transpose()?;
    Ok((machine, condition))
}

fn try_answer(question: &Question, reply: &mut dyn FnMut(Reply)) -> Result<(), String> {
    match question {
        Question::Check {
            program,
            settings,
            reach,
            source,
            limits,
        } => {
            let (machine, condition) = load(program, *settings, reach, source)?;
            let mut relay = Relay::default();
            let mut tell = |news| relay.pass_on(news, reply);
            let report = check(&machine, condition.as_ref(), *limits, &mut tell);
            reply(Reply::Report(Box::new(report)));
        }
        Question::Catalogue(settings) => {
            for (at, entry) in catalogue::in_teaching_order().into_iter().enumerate() {
                let settings = Settings {
                    n: None,
                    cpus: settings.cpus.map(|cpus| cpus.min(2)),
                    ..*settings
                };
                let machine =
                    Machine::load(entry.source, settings).map_err(|error| error.message)?;
                if machine.program.has_critical_section() {
                    let limits = Limits {
                        states: 400_000,
                        ..Limits::default()
                    };
                    reply(Reply::Row(
                        at,
                        Box::new(settings),
                        Box::new(check(&machine, None, limits, &mut |_| {})),
                    ));
                }
            }
        }
    }
    Ok(())
}
