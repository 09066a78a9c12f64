//! What a student offers for one challenge.

use super::Challenge;
use crate::lang::Notation;
use crate::machine::Schedule;
use crate::replay::link::{Link, Mode};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Solution {
    Schedule(Schedule),
    /// `true` for "it holds" and for "it can happen".
    Answer(bool),
    /// The whole listing.
    Repair(String),
    /// A claim on each line.
    Proof(String),
}

impl Solution {
    /// The value under the challenge's key in storage.
    pub fn to_stored(&self) -> String {
        match self {
            Solution::Schedule(schedule) => format!("schedule:{schedule}"),
            Solution::Answer(true) => "answer:yes".into(),
            Solution::Answer(false) => "answer:no".into(),
            Solution::Repair(code) => format!("repair:{code}"),
            Solution::Proof(claims) => format!("proof:{claims}"),
        }
    }

    /// The value `1` stands for a challenge that was won before solutions were kept, and gives `None`.
    pub fn from_stored(stored: &str) -> Option<Solution> {
        match stored.split_once(':')? {
            ("schedule", list) => match Schedule::parse(list) {
                (schedule, None) => Some(Solution::Schedule(schedule)),
                (_, Some(_)) => None,
            },
            ("answer", "yes") => Some(Solution::Answer(true)),
            ("answer", "no") => Some(Solution::Answer(false)),
            ("repair", code) => Some(Solution::Repair(code.into())),
            ("proof", claims) => Some(Solution::Proof(claims.into())),
            _ => None,
        }
    }

    /// A link that opens it. It names no lesson, so that following it wins nothing.
    pub(super) fn link(&self, challenge: &Challenge) -> Option<Link> {
        let open = &challenge.open;
        let stage = Link {
            algorithm: open.algorithm,
            code: open.code.clone(),
            notation: open.code.is_some().then_some(Notation::Listing),
            settings: open.settings,
            quantum: open.quantum,
            ..Link::default()
        };
        match self {
            Solution::Schedule(schedule) => Some(Link {
                schedule: schedule.clone(),
                ..stage
            }),
            Solution::Answer(_) => None,
            Solution::Proof(claims) => Some(Link {
                claims: claims.clone(),
                mode: Mode::Check,
                ..stage
            }),
            Solution::Repair(code) => Some(Link {
                code: Some(code.clone()),
                notation: Some(Notation::Listing),
                mode: Mode::Check,
                ..stage
            }),
        }
    }
}
