//! The state graph. It is found breadth first, so a state's number orders it by distance from the start.
//!
//! Under symmetry only the first state found of each orbit is stored, and stands for all its renamings.
//! A process's number is then only its *position* in that state, and an edge says how the positions
//! change. The stored states come in the order that a search of every state finds them in, and by the
//! same paths: a later state of an orbit leads to no orbit that the first does not lead to.

mod edges;
mod expander;
mod fold;
mod index;
mod key;
mod rows;
mod search;
mod step;
mod store;

pub use edges::{Edge, Row, Settlement};
pub use key::Parts;
pub use search::search;
pub use step::{Lead, Step};

use super::moves::{Local, Moves};
use super::process_set::ProcessSet;
use super::symmetry::{Image, Orbits, Permutation};
use super::{Cut, parallel};
use crate::machine::{Memory, Schedule};
use edges::Edges;
use key::Keys;
use std::ops::Range;
use std::sync::Arc;

pub type Id = u32;

pub struct Graph<'a> {
    pub moves: Arc<Moves<'a>>,
    /// `None` without symmetry.
    pub orbits: Option<Arc<Orbits>>,
    pub n: usize,
    has_one_section: bool,
    keys: Keys,
    edges: Edges,
    /// How many the stored ones stand for.
    pub states: u64,
    /// The nearest state with two processes in one section.
    pub overlap: Option<Id>,
    /// By value.
    pub prints: Vec<Print>,
    pub cuts: Vec<Cut>,
    /// The most that the search held, at its end.
    pub bytes: usize,
}

/// The first step that prints a value.
pub struct Print {
    pub value: i32,
    pub state: Id,
    /// `None` if it is printed before any step.
    pub process: Option<usize>,
}

impl Graph<'_> {
    /// The states that are stored.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn ids(&self) -> Range<Id> {
        0..self.len() as Id
    }

    pub fn starts(&self) -> Range<Id> {
        0..self.edges.starts.len() as Id
    }

    /// Whether work on it is worth sharing between cores.
    pub fn is_large(&self) -> bool {
        self.len() >= parallel::WORTH_SHARING
    }

    /// Whether the search gave up, and so says nothing of the runs that it did not follow.
    pub fn is_abandoned(&self) -> bool {
        self.cuts.iter().any(|cut| cut.abandons_search())
    }

    #[inline(always)]
    pub fn row(&self, state: Id) -> Row<'_> {
        self.edges.row(state)
    }

    /// For each process.
    #[inline(always)]
    pub fn steps(&self, state: Id) -> &[Step] {
        self.edges.steps(state)
    }

    /// A shortest schedule from a start to `state`.
    pub fn path(&self, state: Id) -> Schedule {
        self.edges.path(state)
    }

    #[inline(always)]
    pub fn parts(&self, state: Id) -> Parts {
        self.keys.layout.unpack(self.keys.get(state))
    }

    #[inline(always)]
    pub fn local_id(&self, state: Id, process: usize) -> u32 {
        self.keys.layout.processes[process].get(self.keys.get(state))
    }

    #[inline(always)]
    pub fn local(&self, state: Id, process: usize) -> &Local {
        self.moves.local(process, self.local_id(state, process))
    }

    pub fn memory_id(&self, state: Id) -> u32 {
        self.keys.layout.memory.get(self.keys.get(state))
    }

    pub fn memory(&self, state: Id) -> Memory {
        self.moves.memory(self.memory_id(state))
    }

    /// The memories of the states that this one stands for. A memory comes once for each different
    /// set that the renamings make of `set`.
    pub fn images(&self, state: Id, set: ProcessSet) -> Vec<Image> {
        let memory = self.memory_id(state);
        let renaming = Permutation::IDENTITY;
        match &self.orbits {
            Some(orbits) => orbits.images(memory, set),
            None => vec![Image { memory, renaming }],
        }
    }

    /// A shortest schedule to a renaming of `state`. The starts are symmetric, so it is a real one.
    pub fn renamed_path(&self, state: Id, renaming: Permutation) -> Schedule {
        let mut schedule = self.path(state);
        for choice in &mut schedule.choices {
            *choice = renaming.of_choice(*choice);
        }
        schedule
    }

    /// The positions that a process can come to have.
    pub fn peers(&self, process: usize) -> Range<usize> {
        match &self.orbits {
            Some(orbits) => orbits.group.peers(self.n, process),
            None => process..process + 1,
        }
    }

    /// The critical sections in a process's code, as a set.
    #[inline(always)]
    pub fn sections(&self, process: usize) -> u32 {
        self.moves.machine.program.bodies[process].sections
    }

    /// Whether `mover`'s step finishes a section that `waiter` wants too.
    #[inline(always)]
    pub fn is_turn(&self, row: &Row, mover: usize, waiter: usize) -> bool {
        let finishes = row.steps[mover].finishes();
        if self.has_one_section {
            return finishes;
        }
        finishes && self.finishes_one_of(row.state, mover, self.sections(waiter))
    }

    #[inline(never)]
    fn finishes_one_of(&self, state: Id, mover: usize, sections: u32) -> bool {
        self.local(state, mover).finishing & sections != 0
    }
}
