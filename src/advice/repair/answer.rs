//! The question and the answer, as plain data that can pass to and from a worker.

use super::diff::DiffLine;
use crate::check::{Property, Witness};
use crate::lang::ReadAs;
use crate::machine::Settings;
use serde::{Deserialize, Serialize};

/// The program to mend.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    pub text: String,
    pub read_as: ReadAs,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    pub outcome: Outcome,
    /// The outcome in a sentence or two.
    pub summary: String,
    /// All of one size, the most natural first. Empty unless the outcome is [`Outcome::Found`].
    pub repairs: Vec<Repair>,
    /// Sentences, such as that the language has no barrier.
    pub notes: Vec<String>,
    pub effort: Effort,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    NothingToRepair,
    Found,
    NoneWithinTwoEdits,
    /// A limit stopped the search before it could say.
    CutShort,
    NoCriticalSection,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    /// Each barrier counts as one.
    pub edits: usize,
    /// How many of the edits are barriers.
    pub barriers: usize,
    /// Such as "swap lines 8 and 9". Code is in backticks.
    pub description: String,
    /// The whole text, mended.
    pub code: String,
    /// The subject's, with the lines of its critical section where they now are.
    pub settings: Settings,
    /// Runs of changed lines, each with a kept line on either side.
    pub diff: Vec<Vec<DiffLine>>,
    pub stops: Counterexample,
    /// Starvation freedom or bounded waiting, where the broken lock had it only while it lacked mutual
    /// exclusion or progress, and no repair of this size was found to keep it. A note says so.
    pub loses: Vec<Property>,
    /// If the properties hold only within limits, a sentence that names them.
    pub caveat: Option<String>,
}

/// A run of the program before its repair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counterexample {
    /// `None` for a finding, such as an index out of range.
    pub property: Option<Property>,
    pub explanation: String,
    pub witness: Witness,
}

/// How far the search got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    pub single_edits: u64,
    pub single_edits_tried: u64,
    /// Zero if the search did not come to them.
    pub pairs: u64,
    pub pairs_tried: u64,
    pub barrier_sets_tried: u64,
    /// Edited programs that could not be judged within the limits.
    pub undecided: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub stage: Stage,
    pub tried: u64,
    /// Zero where that is not known beforehand.
    pub total: u64,
    /// How much of the allowance of work is gone. The search ends at 100, if not before.
    pub percent_spent: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    SingleEdits,
    Pairs,
    Barriers,
}

impl Progress {
    /// How near the search is to its end, which either of two things may bring.
    pub fn percent(self) -> u64 {
        let tried = (100 * self.tried).checked_div(self.total).unwrap_or(0);
        tried.max(self.percent_spent.into()).min(100)
    }
}

impl Outcome {
    /// Its name in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Outcome::NothingToRepair => "nothing-to-repair",
            Outcome::Found => "found",
            Outcome::NoneWithinTwoEdits => "none-within-two-edits",
            Outcome::CutShort => "cut-short",
            Outcome::NoCriticalSection => "no-critical-section",
        }
    }
}

impl Stage {
    /// What is being tried.
    pub fn name(self) -> &'static str {
        match self {
            Stage::SingleEdits => "single edits",
            Stage::Pairs => "pairs of edits",
            Stage::Barriers => "sets of barriers",
        }
    }
}
