//! The questions that the page asks for advice, and their answers.

use super::proof::{self, Aim, Examination, Obstacle, Proof, Submission};
use super::repair;
use crate::check::Property;
use crate::check::service::SharedProgram;
use crate::lang::source::Parse;
use crate::machine::{Machine, Settings};
use crate::text::grouped;
use serde::{Deserialize, Serialize};

/// A program, with the text whose lines claims name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    pub program: SharedProgram,
    pub settings: Settings,
    pub source: String,
}

/// The page's own module answers this, since lessons need it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examine {
    pub subject: Subject,
    pub claims: Vec<String>,
    pub aim: Aim,
}

/// The reader's module answers these, so that the first load holds neither search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Search {
    Proof(Subject),
    Repair {
        subject: repair::Subject,
        wanted: Vec<Property>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Progress(Progress),
    Examination(Box<Examination>),
    Proof(Result<Box<Proof>, Obstacle>),
    Repairs(Box<repair::Advice>),
    Failed(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// What is going on, in words.
    pub stage: String,
    pub percent: u8,
}

pub fn examine(question: &Examine, reply: &mut dyn FnMut(Reply)) {
    let Examine {
        subject,
        claims,
        aim,
    } = question;
    let mut teller = Teller::new(reply);
    let answer = subject.machine().map(|machine| {
        let mut watch = |progress| teller.tell_of_proof(progress);
        let submission = Submission {
            aim,
            ..Submission::new(&machine, &subject.source, claims)
        };
        let examination = proof::examine(submission, &mut watch);
        Reply::Examination(Box::new(examination))
    });
    reply(answer.unwrap_or_else(Reply::Failed));
}

pub fn search(question: &Search, parse: Parse, reply: &mut dyn FnMut(Reply)) {
    let mut teller = Teller::new(reply);
    let answer = match question {
        Search::Proof(subject) => subject.machine().map(|machine| {
            let mut watch = |progress| teller.tell_of_proof(progress);
            Reply::Proof(proof::prove(&machine, &subject.source, &mut watch).map(Box::new))
        }),
        Search::Repair { subject, wanted } => {
            let mut watch = |progress| teller.tell_of_repair(progress);
            match repair::search(subject, wanted, parse, &mut watch) {
                Ok(advice) => Ok(Reply::Repairs(Box::new(advice))),
                Err(error) => Err(format!(
                    "The code cannot be read: {}.",
                    error.describe(&subject.text)
                )),
            }
        }
    };
    reply(answer.unwrap_or_else(Reply::Failed));
}

impl Subject {
    fn machine(&self) -> Result<Machine, String> {
        Machine::new((*self.program).clone(), self.settings)
    }
}

/// Passes progress on only where it shows, since each reply costs the page a redraw.
struct Teller<'a> {
    reply: &'a mut dyn FnMut(Reply),
    last: Progress,
}

impl<'a> Teller<'a> {
    const PERCENT_A_REPLY: u64 = 5;

    fn new(reply: &'a mut dyn FnMut(Reply)) -> Teller<'a> {
        let last = Progress::default();
        Teller { reply, last }
    }

    fn tell_of_proof(&mut self, progress: proof::Progress) {
        let percent = (100 * progress.done as u64).checked_div(progress.total as u64);
        self.tell(progress.stage.describe().into(), percent.unwrap_or(0));
    }

    fn tell_of_repair(&mut self, progress: repair::Progress) {
        let stage = match progress.total {
            0 => format!("Trying {}", progress.stage.name()),
            total => format!("Trying up to {} {}", grouped(total), progress.stage.name()),
        };
        self.tell(stage, progress.percent());
    }

    fn tell(&mut self, stage: String, percent: u64) {
        let percent = (percent - percent % Teller::PERCENT_A_REPLY) as u8;
        let progress = Progress { stage, percent };
        if progress != self.last {
            self.last = progress.clone();
            (self.reply)(Reply::Progress(progress));
        }
    }
}
