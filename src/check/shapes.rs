//! A state's shape: the state with each large value replaced by its rank among its family.
//!
//! Past its landmark, the code can see no more of a value than its order among its kin and its
//! remainder. So two states of one shape look the same to the code, though a counter in them
//! differs.

use super::families::FamilyId;
use super::graph::Parts;
use super::interner::Interner;
use super::moves::Moves;
use super::setback::{OutOfMemory, Setback};
use super::symmetry::{Orbits, Permutation};
use crate::machine::Process;

pub struct Shapes<'a> {
    memories: Vec<Outline>,
    /// For each process, an outline of each of its private states.
    processes: Vec<Vec<Outline>>,
    orbits: Option<&'a Orbits>,
    /// The shapes that are too long to be their own keys.
    long: Interner,
    /// The shapes of single processes.
    known_of_one: Interner,
    words: Vec<i32>,
    /// Those of the state in hand, in order.
    large: Vec<Large>,
}

#[derive(Clone, Copy)]
pub struct Shape {
    /// Two states with one key have the same shape, once each is renamed by its own renaming.
    pub key: u128,
    pub renaming: Permutation,
}

/// A memory or a private state, with its large values taken out.
struct Outline {
    /// The same for all that differ only in their large values.
    rest: u32,
    large: Vec<Large>,
}

/// A family and a value in one word, which sorts by both with no branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Large(u64);

impl Large {
    fn new(family: FamilyId, value: i32) -> Large {
        Large((family as u64) << 32 | u64::from(value.abs_diff(i32::MIN)))
    }

    #[inline(always)]
    fn least_of_family(self) -> Large {
        Large(self.0 >> 32 << 32)
    }
}

impl<'a> Shapes<'a> {
    /// For the memories and private states that `moves` has numbered.
    pub fn new(moves: &Moves, orbits: Option<&'a Orbits>) -> Result<Shapes<'a>, Setback> {
        let outliner = || Outliner {
            moves,
            rests: Interner::default(),
            large: Vec::new(),
        };
        let mut of_memories = outliner();
        let mut memories = Vec::new();
        memories.try_reserve_exact(moves.memories())?;
        for id in 0..moves.memories() as u32 {
            of_memories.rests.reserve()?;
            memories.push(of_memories.memory(id));
        }
        let mut processes = Vec::new();
        for (number, locals) in moves.locals.iter().enumerate() {
            let mut of_process = outliner();
            let ids = 0..locals.len() as u32;
            processes.push(ids.map(|id| of_process.process(number, id)).collect());
        }
        let shapes = Shapes {
            memories,
            processes,
            orbits,
            long: Interner::default(),
            known_of_one: Interner::default(),
            words: Vec::new(),
            large: Vec::new(),
        };
        if orbits.is_some_and(|orbits| !shapes.respect(orbits)) {
            return Err(Setback::NeedsEveryState);
        }
        Ok(shapes)
    }

    /// Whether sorting the processes is enough to show that two states are renamings of one shape.
    /// Peers must have like outlines, and no renaming may move a memory that has a large value.
    fn respect(&self, orbits: &Orbits) -> bool {
        let is_alike = |(one, other): (&Outline, &Outline)| {
            one.rest == other.rest && one.large.len() == other.large.len()
        };
        let n = self.processes.len();
        let is_like_peers = |process: usize| {
            let first = &self.processes[orbits.group.peers(n, process).start];
            self.processes[process].iter().zip(first).all(is_alike)
        };
        let mut memories = self.memories.iter().zip(0..);
        (0..n).all(is_like_peers)
            && memories.all(|(outline, id)| outline.large.is_empty() || orbits.is_fixed(id))
    }

    pub fn of(&mut self, mut state: Parts) -> Shape {
        let mut renaming = Permutation::IDENTITY;
        if let Some(orbits) = self.orbits {
            renaming = orbits.canonicalise(&mut state);
        }
        let memory = &self.memories[state.memory as usize];
        let outline = |process: usize| &self.processes[process][state.locals[process] as usize];
        let n = self.processes.len();
        self.large.clear();
        memory.add_large_values(&mut self.large);
        for process in 0..n {
            outline(process).add_large_values(&mut self.large);
        }
        self.large.sort_unstable();

        self.words.clear();
        if let Some(orbits) = self.orbits {
            let mut sorted = state;
            for process in 0..n {
                outline(process).encode(&self.large, &mut self.words);
                sorted.locals[process] = self.known_of_one.intern(&self.words);
                self.words.clear();
            }
            renaming = renaming.then(orbits.canonicalise(&mut sorted));
            self.words.extend(sorted.locals.map(u32::cast_signed));
        } else {
            for process in 0..n {
                outline(process).encode(&self.large, &mut self.words);
            }
        }
        memory.encode(&self.large, &mut self.words);
        let key = self.key();
        Shape { key, renaming }
    }

    /// The words in hand, after a leading 1, in groups of three bits. A fourth bit says that the word
    /// goes on. If that does not fit, the key is their number among the long shapes, with the top bit set.
    fn key(&mut self) -> u128 {
        const LONG: u128 = 1 << 127;
        let mut key: u128 = 1;
        let mut groups = 0;
        for word in &self.words {
            let mut left = word.cast_unsigned();
            while left > 7 {
                key = key << 4 | u128::from(8 | left & 7);
                groups += 1;
                left >>= 3;
            }
            key = key << 4 | u128::from(left);
            groups += 1;
        }
        if groups < 32 {
            key
        } else {
            LONG | u128::from(self.long.intern(&self.words))
        }
    }

    /// Grows a little ahead of need.
    pub fn reserve(&mut self) -> Result<(), OutOfMemory> {
        self.long.reserve()
    }
}

impl Outline {
    #[inline(always)]
    fn add_large_values(&self, all: &mut Vec<Large>) {
        for large in &self.large {
            all.push(*large);
        }
    }

    /// Adds the rest, and the rank of each large value among those of its family in `all`.
    #[inline(always)]
    fn encode(&self, all: &[Large], words: &mut Vec<i32>) {
        words.push(self.rest as i32);
        for large in &self.large {
            let kin = all.partition_point(|other| *other < large.least_of_family());
            let rank = all.partition_point(|other| other < large) - kin;
            words.push(rank as i32);
        }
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
        let mut memory = self.moves.memory(id);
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
            self.large.push(Large::new(id, *value));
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
