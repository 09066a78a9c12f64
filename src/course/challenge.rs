//! One thing for a student to do, on a program and a machine.

use super::Restriction;
use crate::advice::proof::Aim;
use crate::check::{Goal, Property, Wait};
use crate::lang::{Condition, Diagnostic};
use crate::machine::{Machine, Settings};
use crate::replay::Trace;
use crate::replay::link::Link;
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Challenge {
    /// Names it in the student's saved progress.
    pub id: String,
    pub task: String,
    /// Shown once it is won.
    pub after: String,
    /// The nudge.
    pub hint: String,
    /// The program and machine that it is set on.
    pub open: Link,
    pub kind: Kind,
    pub misses: Vec<Miss>,
    /// Where its block starts in the lesson's file.
    pub line: usize,
    /// A key whose value is not used, because the block has another in its place.
    pub unused_key: Option<String>,
}

/// A wrong try that the author foresaw. In a lock that loops the goal is never out of reach, so the
/// checker alone cannot tell one.
#[derive(Clone, Debug, PartialEq)]
pub struct Miss {
    pub condition: String,
    pub because: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Schedule the processes until the condition is true.
    Reach(String),
    /// Schedule them so that one waits.
    Wait(Wait),
    /// Say whether the property holds.
    Predict(Property),
    /// Say whether the condition can come true.
    Possible(String),
    Repair(Repair),
    /// Write claims that add up to a proof.
    Prove(Aim),
}

/// Edit the code until the properties hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    pub properties: Vec<Property>,
    pub only: Option<Restriction>,
}

/// Written `lesson/challenge`, in storage and in a file of solved challenges.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChallengeId {
    pub lesson: String,
    pub challenge: String,
}

impl Challenge {
    pub fn source(&self) -> &str {
        let built_in = self.open.algorithm.map(|entry| entry.code());
        self.open.code.as_deref().or(built_in).unwrap_or_default()
    }

    pub fn is_repair(&self) -> bool {
        matches!(self.kind, Kind::Repair(_))
    }

    /// Whether `trace` is on this challenge's machine, and on its code unless that is to be repaired.
    pub fn is_set_on(&self, trace: &Trace) -> bool {
        let machine = &trace.machine;
        let same_code = self.is_repair() || self.source() == &*trace.source;
        let same_n = match self.open.settings.n {
            Some(n) => n == machine.program.n,
            None => machine.processes() > 1,
        };
        let hardware = Settings {
            n: machine.settings.n,
            ..self.open.settings
        };
        same_code && same_n && hardware == machine.settings
    }

    /// The challenge's code on its machine. The error is a clause for the lecturer.
    pub fn machine(&self) -> Result<Machine, String> {
        let describe = |error: Diagnostic| format!("its code, {}", error.describe(self.source()));
        Machine::load(self.source(), self.open.settings).map_err(describe)
    }

    pub(super) fn condition(&self, text: &str, machine: &Machine) -> Result<Condition, String> {
        let condition = Condition::new(text, &machine.program, self.source());
        condition.map_err(|error| format!("its condition: {}", error.message))
    }

    /// What a schedule must do, for the kinds that have a condition or a wait.
    pub fn goal(&self, machine: &Machine) -> Result<Goal, String> {
        match &self.kind {
            Kind::Reach(text) | Kind::Possible(text) => {
                self.condition(text, machine).map(Goal::Reach)
            }
            Kind::Wait(wait) if wait.process >= machine.processes() => {
                Err(format!("there is no P{}", wait.process))
            }
            Kind::Wait(wait) => Ok(Goal::Wait(*wait)),
            Kind::Predict(_) | Kind::Repair(_) | Kind::Prove(_) => {
                Err("it is not won by a schedule".into())
            }
        }
    }
}

impl Kind {
    pub fn is_won_by_schedule(&self) -> bool {
        matches!(self, Kind::Reach(_) | Kind::Wait(_))
    }
}

impl ChallengeId {
    pub fn new(lesson: &str, challenge: &str) -> ChallengeId {
        ChallengeId {
            lesson: lesson.into(),
            challenge: challenge.into(),
        }
    }

    /// Either name may have a slash in it, so only the whole can be compared.
    pub fn is_of(&self, lesson: &str, challenge: &Challenge) -> bool {
        self.to_string() == format!("{lesson}/{}", challenge.id)
    }

    pub fn parse(text: &str) -> Option<ChallengeId> {
        let (lesson, challenge) = text.split_once('/')?;
        (!lesson.is_empty()).then(|| ChallengeId::new(lesson, challenge))
    }
}

impl fmt::Display for ChallengeId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.lesson, self.challenge)
    }
}
