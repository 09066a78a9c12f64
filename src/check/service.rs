//! The questions that the page puts to a checker worker, and their answers.

use super::{Limits, Progress, Report, check};
use crate::catalogue;
use crate::lang::{Condition, Program};
use crate::machine::{Machine, Settings};
use serde::{Deserialize, Serialize};
use std::ops::Deref;
use std::rc::Rc;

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
    Report(Box<Report>),
    /// A catalogue entry's place in the order of teaching, its settings, and its report.
    Row(usize, Box<Settings>, Box<Report>),
    Failed(String),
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
            let mut tell = |progress: Progress| {
                if progress.found > 60_000
                    && (progress.judging || progress.explored.is_multiple_of(1 << 15))
                {
                    reply(Reply::Progress(progress));
                }
            };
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
