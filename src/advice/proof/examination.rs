//! What is said of a student's claims.

use super::{Obstacle, Situation};
use crate::check::Witness;
use crate::lang::{Diagnostic, StandIn};
use crate::text;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examination {
    pub aim: Aim,
    pub processes: usize,
    pub claims: Vec<Examined>,
    pub conclusion: Conclusion,
    /// The values that the variables keep to. It may be empty.
    pub ranges: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examined {
    pub text: String,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    Unreadable(Diagnostic),
    /// At the end of this run, for these processes.
    False {
        witness: Witness,
        stand_ins: Vec<StandIn>,
    },
    NotKept(Breach),
    /// By every step from a state in which all the true claims hold.
    Kept,
    /// No run was found that makes it false, and an obstacle keeps more from being known.
    Unknown,
}

/// A step that breaks a claim, from a state that the true claims allow and no run comes to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Breach {
    pub before: Situation,
    pub mover: usize,
    pub stand_ins: Vec<StandIn>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Conclusion {
    /// The claims allow this many states.
    Proved {
        states: u64,
    },
    /// Every claim is kept, but they allow this state, and the aim does not.
    TooWeak(Situation),
    /// Every claim is kept, but they allow a step that goes wrong or gives a cell a new value.
    Strays {
        breach: Breach,
        /// Completes "P0 ...".
        deed: String,
    },
    /// Some claim is not kept.
    Unfinished,
    Undecided(Obstacle),
}

/// What the claims are to prove.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Aim {
    MutualExclusion,
    Claim(String),
}

impl Examination {
    pub fn is_proof(&self) -> bool {
        matches!(self.conclusion, Conclusion::Proved { .. })
    }

    /// The conclusion, in words.
    pub fn summary(&self) -> String {
        match (&self.conclusion, &self.aim) {
            (Conclusion::Proved { .. }, aim) => {
                let processes = text::process_count(self.processes);
                let result = match aim {
                    Aim::MutualExclusion => "they rule out two inside",
                    Aim::Claim(_) => "they say all that was asked for",
                };
                format!(
                    "That is a proof, for {processes}: the claims are true at the start, every step \
                     keeps them, and {result}."
                )
            }
            (Conclusion::TooWeak(situation), Aim::MutualExclusion) => {
                let (_, inside) = situation.state.overlap().unwrap_or_default();
                let who = text::processes(inside);
                format!("Not a proof yet. Every claim is kept, but they allow a state with {who} inside.")
            }
            (Conclusion::TooWeak(_), Aim::Claim(_)) => {
                "Not a proof yet. Every claim is kept, but they allow a state that the task asks you to rule out.".into()
            }
            (Conclusion::Strays { breach, deed }, _) => format!(
                "Not a proof yet. Every claim is kept, but they allow a state from which P{} {deed}, \
                 which no run does. What rules that state out?",
                breach.mover
            ),
            (Conclusion::Unfinished, _) => "Not a proof yet: every claim must be kept.".into(),
            (Conclusion::Undecided(obstacle), _) => obstacle.describe(),
        }
    }
}

impl Status {
    /// As the JSON has it.
    pub fn name(&self) -> &'static str {
        match self {
            Status::Unreadable(_) => "unreadable",
            Status::False { .. } => "false",
            Status::NotKept(_) => "not-kept",
            Status::Kept => "kept",
            Status::Unknown => "unknown",
        }
    }

    pub fn in_words(&self) -> &'static str {
        match self {
            Status::Unreadable(_) => "not understood",
            Status::NotKept(_) => "true, but not kept",
            _ => self.name(),
        }
    }
}

impl Examined {
    /// Says why it has its status, where there is more to say.
    pub fn explanation(&self) -> Option<String> {
        Some(match &self.status {
            Status::Unreadable(error) => error.describe_in_line(&self.text),
            Status::False { witness, stand_ins } => match witness.schedule.choices.len() {
                0 => format!("It is false at the start{}.", for_whom(stand_ins)),
                steps => {
                    let steps = text::count(steps as u64, "step");
                    format!(
                        "A schedule of {steps} makes it false{}.",
                        for_whom(stand_ins)
                    )
                }
            },
            Status::NotKept(Breach {
                mover, stand_ins, ..
            }) => format!(
                "Your claims allow a state from which a step of \
                 P{mover} breaks it{}. No run comes to that state: what rules it out?",
                for_whom(stand_ins)
            ),
            Status::Kept | Status::Unknown => return None,
        })
    }
}

/// ", with P0 as `p`", or nothing.
fn for_whom(stand_ins: &[StandIn]) -> String {
    let each = |StandIn { name, process }: &StandIn| format!("P{process} as `{name}`");
    match stand_ins.iter().map(each).collect::<Vec<String>>() {
        all if all.is_empty() => String::new(),
        all => format!(", with {}", text::list(&all)),
    }
}
