//! Looks for a proof in the plainest terms first, and in richer ones only where those cannot say it.

use super::find::{self, Ground};
use super::grid::{Grid, States};
use super::places::{self, Grain};
use super::space::{Point, Space};
use super::vocabulary::Vocabulary;
use super::{MOST_STATES, Obstacle, Progress, Proof, Stage, examine, own, tell};
use crate::check::{Census, Values};
use crate::lang::{Claim, Condition};
use crate::machine::Machine;

/// The proof has yet to be verified, and so counts no states.
pub fn propose(
    machine: &Machine,
    source: &str,
    watch: &mut dyn FnMut(Progress),
) -> Result<Proof, Obstacle> {
    Obstacle::check_request(machine, 0)?;
    let simpler = examine::simplified(machine, MOST_STATES, watch);
    let machine = simpler.as_ref().unwrap_or(machine);
    match propose_seeing(machine, source, &[], watch) {
        Err(Obstacle::CannotBeSaid) => {}
        settled => return settled,
    }
    // At the write of `turn = k + 1` only the sum matters, and it has no name. But `k` tells it.
    let operands = own::operands(&machine.program, source);
    let operands: Vec<&Condition> = operands.iter().flat_map(Claim::conditions).collect();
    if !operands.is_empty()
        && let Ok(proof) = propose_seeing(machine, source, &operands, watch)
    {
        return Ok(proof);
    }
    Err(match own::ambiguous_name(&machine.program) {
        Some(name) => Obstacle::Ambiguous(name.into()),
        None => Obstacle::CannotBeSaid,
    })
}

/// What the conditions read is kept in every state, even where the code has done with it.
fn propose_seeing(
    machine: &Machine,
    source: &str,
    conditions: &[&Condition],
    watch: &mut dyn FnMut(Progress),
) -> Result<Proof, Obstacle> {
    let values = Values::exact(&machine.program, conditions);
    let census = examine::take_census(machine, &values, conditions, MOST_STATES, watch);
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
    match find_in(Grain::Lines) {
        Err(Obstacle::CannotBeSaid) if places::has_crowded_line(&space, source) => {
            find_in(Grain::Steps)
        }
        settled => settled,
    }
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
    let mut is_known = States::with_capacity(grid.len);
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
