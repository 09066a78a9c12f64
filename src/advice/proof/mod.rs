//! Proofs of mutual exclusion by invariant: claims that are true at the start, that every step
//! keeps, and that rule out two inside. `docs/proofs.md` defines the terms.
//!
//! ```text
//! space ── vocabulary ── find ── tell ── claims as text ── examine (census, verify) ── Proof
//! ```
//!
//! A proof that was found goes to the checker as text, just as a student's does.

mod document;
mod examination;
mod examine;
mod export;
mod find;
mod follow;
mod grid;
mod obstacle;
mod own;
mod pattern;
mod places;
mod propose;
mod ranges;
mod situation;
mod space;
mod tell;
mod truth;
mod verify;
mod vocabulary;

pub use document::{Application, Proof, ProvedClaim, Threat};
pub use examination::{Aim, Breach, Conclusion, Examination, Examined, Status};
pub use examine::{MOST_STATES, Submission, claims_in, examine};
pub use follow::Follower;
pub use obstacle::Obstacle;
pub use situation::Situation;

use crate::machine::Machine;
use serde::{Deserialize, Serialize};

/// How far the work on a proof has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub stage: Stage,
    pub done: usize,
    pub total: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    Searching,
    Finding,
    Verifying,
}

/// `source` is the program's text, whose lines the claims name.
pub fn prove(
    machine: &Machine,
    source: &str,
    watch: &mut dyn FnMut(Progress),
) -> Result<Proof, Obstacle> {
    let mut proof = propose::propose(machine, source, watch)?;
    let claims = proof.claims.iter();
    let conditions: Vec<String> = claims.map(|claim| claim.condition.clone()).collect();
    let examination = examine(Submission::new(machine, source, &conditions), watch);
    match examination.conclusion {
        Conclusion::Proved { states } => proof.states = states,
        Conclusion::Undecided(obstacle) => return Err(obstacle),
        Conclusion::TooWeak(_) | Conclusion::Strays { .. } | Conclusion::Unfinished => {
            return Err(Obstacle::NoShortProof);
        }
    }
    Ok(proof)
}

impl Stage {
    pub fn describe(self) -> &'static str {
        match self {
            Stage::Searching => "Searching the schedules",
            Stage::Finding => "Looking for short claims",
            Stage::Verifying => "Trying every step against the claims",
        }
    }
}
