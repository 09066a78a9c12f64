//! A state's shape: the state with each large value replaced by its rank among its family.
//!
//! Past its landmark, the code can see no more of a value than its order among its kin and its
//! remainder. So two states of one shape look the same to the code, though a counter in them
//! differs.

use super::families::FamilyId;
use super::interner::Interner;
use super::moves::Moves;
use crate::machine::{Memory, Process};

pub struct Shapes {
    memories: Vec<Outline>,
    /// For each process, an outline of each of its private states.
    processes: Vec<Vec<Outline>>,
    known: Interner,
    words: Vec<i32>,
    large: Vec<Large>,
    sorted: Vec<Large>,
}

/// A memory or a private state, with its large values taken out.
struct Outline {
    /// The same for all that differ only in their large values.
    rest: u32,
    large: Vec<Large>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Large {
    family: FamilyId,
    value: i32,
}

impl Shapes {
    /// For the memories and private states that `moves` has numbered.
    pub fn new(moves: &Moves) -> Shapes {
        let mut outliner = Outliner {
            moves,
            rests: Interner::default(),
            large: Vec::new(),
        };
        let memories = (0..moves.memories())
            .map(|id| outliner.memory(id as u32))
            .collect();
        let mut processes = Vec::new();
        for (number, locals) in moves.locals.iter().enumerate() {
            let ids = 0..locals.len() as u32;
            processes.push(ids.map(|id| outliner.process(number, id)).collect());
        }
        Shapes {
            memories,
            processes,
            known: Interner::default(),
            words: Vec::new(),
            large: Vec::new(),
            sorted: Vec::new(),
        }
    }

    /// Shapes are numbered from 0, in the order in which they are first asked for.
    pub fn number(&mut self, memory: u32, private_states: &[u32]) -> u32 {
        self.words.clear();
        self.large.clear();
        let private = self.processes.iter().zip(private_states);
        let private = private.map(|(outlines, id)| &outlines[*id as usize]);
        for outline in private.chain([&self.memories[memory as usize]]) {
            self.words.push(outline.rest as i32);
            self.large.extend(&outline.large);
        }
        self.sorted.clone_from(&self.large);
        self.sorted.sort_unstable();
        for large in &self.large {
            let rank = self.sorted.partition_point(|other| other < large);
            self.words.push(rank as i32);
        }
        self.known.intern(&self.words)
    }
}

struct Outliner<'a> {
    moves: &'a Moves<'a>,
    rests: Interner,
    large: Vec<Large>,
}

impl Outliner<'_> {
    fn memory(&mut self, id: u32) -> Outline {
        let families = &self.moves.values.families;
        let mut memory = Memory::default();
        self.moves.load_memory(id, &mut memory);
        for (cell, value) in memory.cells.iter_mut().enumerate() {
            self.take_out(families.of_cell(cell), value);
        }
        for entry in memory.buffered.iter_mut().chain(&mut memory.stale) {
            self.take_out(families.of_cell(entry.cell.into()), &mut entry.value);
        }
        let mut words = Vec::new();
        memory.encode(&mut words);
        self.finish(&words)
    }

    fn process(&mut self, number: usize, id: u32) -> Outline {
        let families = &self.moves.values.families;
        let mut process = Process::default();
        self.moves.load_process(number, id, &mut process);
        let pc = usize::from(process.pc);
        for (register, value) in process.registers.iter_mut().enumerate() {
            if let Some(family) = families.of_register(number, pc, register) {
                self.take_out(family, value);
            }
        }
        let mut words = Vec::new();
        process.encode(&mut words);
        self.finish(&words)
    }

    /// Leaves in a large value's place the least large value with its sign and remainder.
    fn take_out(&mut self, id: FamilyId, value: &mut i32) {
        let family = &self.moves.values.families.all[id];
        let excess = value.saturating_abs() - family.landmark;
        if excess > 0 && family.grows() {
            self.large.push(Large {
                family: id,
                value: *value,
            });
            *value = value.signum() * (family.landmark + 1 + (excess - 1) % family.period());
        }
    }

    fn finish(&mut self, words: &[i32]) -> Outline {
        Outline {
            rest: self.rests.intern(words),
            large: std::mem::take(&mut self.large),
        }
    }
}
