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

use crate::check::{Census, Values};
use crate::machine::Machine;
use find::Ground;
use grid::Grid;
use places::Grain;
use serde::{Deserialize, Serialize};
use space::{Point, Space};
use vocabulary::Vocabulary;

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
    let mut proof = draft(machine, source, watch)?;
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

/// A proof that has yet to be verified, and so counts no states.
fn draft(
    machine: &Machine,
    source: &str,
    watch: &mut dyn FnMut(Progress),
) -> Result<Proof, Obstacle> {
    Obstacle::check_request(machine, 0)?;
    let simpler = examine::simplified(machine, MOST_STATES, watch);
    let machine = simpler.as_ref().unwrap_or(machine);
    let values = Values::exact(&machine.program, &[]);
    let census = examine::take_census(machine, &values, &[], MOST_STATES, watch);
    if let Some(witness) = census.overlap() {
        return Err(Obstacle::Fails(witness));
    }
    Obstacle::check_census(&census)?;
    let space = Space::new(machine, &values, &census)?;
    let grid = Grid::new(&space)?;
    let reached = reached(&space, &grid, &census);
    let mut find_in = |grain| {
        let words = Vocabulary::new(&space, source, grain);
        let ground = Ground {
            words: &words,
            grid: &grid,
            reached: &reached,
        };
        let stage = Stage::Finding;
        let patterns = find::find(ground, &mut |done, total| {
            watch(Progress { stage, done, total })
        })?;
        Ok(tell::tell(&words, &grid, &patterns))
    };
    let found = match find_in(Grain::Lines) {
        Err(Obstacle::CannotBeSaid) if places::has_crowded_line(&space, source) => {
            find_in(Grain::Steps)
        }
        found => found,
    };
    found.map_err(|obstacle| match own::ambiguous_name(&machine.program) {
        Some(name) if obstacle == Obstacle::CannotBeSaid => Obstacle::Ambiguous(name.into()),
        _ => obstacle,
    })
}

/// The census's states, in the space. Those that differ only in how long a process has waited are one.
fn reached(space: &Space, grid: &Grid, census: &Census) -> Vec<Point> {
    const IN_SPACE: &str = "the space has every state of the census";
    let index = |memory| space.index_of_memory(memory).expect(IN_SPACE);
    let memories = census.memories();
    let memories: Vec<usize> = memories.iter().map(index).collect();
    let mut locals: Vec<Vec<u16>> = Vec::new();
    for process in 0..space.processes() {
        let index = |local| space.index_of_local(process, &local).expect(IN_SPACE);
        locals.push(census.locals(process).into_iter().map(index).collect());
    }
    let mut is_known = grid::States::with_capacity(grid.len);
    let mut points = Vec::new();
    for state in 0..census.states() {
        let mut point = Point {
            memory: memories[census.memory_of(state)],
            ..Point::default()
        };
        for (process, indices) in locals.iter().enumerate() {
            point.locals[process] = indices[census.local_of(state, process)];
        }
        if !is_known.put(grid.number(&point)) {
            points.push(point);
        }
    }
    points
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
