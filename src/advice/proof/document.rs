//! A proof as a student reads it. In its sentences, backticks mark code.

use crate::lang::LineRange;
use crate::text::{count, process_count};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub processes: usize,
    /// How to read the claims. It may be empty, as `ranges` may.
    pub legend: String,
    /// The values that the variables keep to.
    pub ranges: String,
    /// The ways of having the key, if the claims speak of it.
    pub key: Vec<String>,
    pub claims: Vec<ProvedClaim>,
    /// Paragraphs.
    pub ending: Vec<String>,
    /// The states that the claims allow, from each of which the checker took every step.
    pub states: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProvedClaim {
    pub sentence: String,
    pub condition: String,
    pub lines: Vec<LineRange>,
    pub threats: Vec<Threat>,
    pub applications: Vec<Application>,
}

/// A line that could break a claim, and why it does not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Threat {
    pub line: usize,
    pub reason: String,
}

/// A claim about particular processes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Application {
    /// A condition: the states in which the claim has something to say.
    pub premise: String,
    pub sentence: String,
}

impl Proof {
    /// Comes before the ways of having the key.
    pub const KEY: &str = "Say that a process has the key if one of these is true of it:";

    pub fn title(&self) -> String {
        format!(
            "Why mutual exclusion holds for {}",
            process_count(self.processes)
        )
    }

    /// What kind of argument this is.
    pub fn opening(&self) -> &'static str {
        match self.claims.len() {
            0 => "This needs no claims.",
            1 => {
                "The claim is true at the start, and no step can make it false. So it is always true."
            }
            _ => {
                "The claims are true at the start, and while all are true, no step can make one \
                 false. So they are always true."
            }
        }
    }

    pub fn verification(&self) -> String {
        let states = count(self.states, "state");
        format!(
            "A separate checker has taken every step from each of the {states} that the claims allow."
        )
    }
}
