//! Gives a state its *canonical* form, which is the same for all of its *orbit*: the states that are
//! renamings of it.
//!
//! The memory goes first. The first memory found of each orbit is its *representative*, and the
//! others remember a renaming that leads to it. That leaves open only the renamings which keep the
//! representative as it is, its *stabiliser*. Of those, the one that puts the highest numbers of
//! private states first is taken.

use super::proof::Proof;
use super::{Group, Permutation, Refutation};
use crate::check::graph::Parts;
use crate::check::process_set::ProcessSet;
use crate::check::setback::{OutOfMemory, reserve_ahead};
use crate::limits::PROCESSES;

type Locals = [u32; PROCESSES];

pub struct Orbits {
    pub group: Group,
    n: usize,
    /// Of the group.
    order: usize,
    /// For each memory.
    members: Vec<Option<Member>>,
    orbits: Vec<Orbit>,
}

/// A memory, and the renaming that makes it of another.
#[derive(Clone, Copy)]
pub struct Image {
    pub memory: u32,
    pub renaming: Permutation,
}

#[derive(Clone, Copy)]
struct Member {
    orbit: u32,
    /// It turns this memory into the representative.
    renaming: Permutation,
}

struct Orbit {
    /// The representative comes first.
    memories: Vec<u32>,
    stabiliser: Stabiliser,
}

enum Stabiliser {
    /// Those that turn the ring, the identity aside.
    Rotations(Vec<Permutation>),
    /// Any order within a block. For each process, this has its block.
    Blocks([ProcessSet; PROCESSES]),
}

impl Orbits {
    pub fn new(group: Group, n: usize) -> Orbits {
        Orbits {
            group,
            n,
            order: group.order(n),
            members: Vec::new(),
            orbits: Vec::new(),
        }
    }

    /// Takes in the new memories. The proof must have covered the moves that found them.
    pub fn extend(&mut self, proof: &Proof, memories: usize) -> Result<(), Refutation> {
        let known = self.members.len();
        self.members.resize(memories, None);
        for memory in known..memories {
            if self.members[memory].is_none() {
                self.add_orbit(proof, memory as u32)?;
            }
        }
        Ok(())
    }

    /// Turns a state into its canonical form, and gives the renaming that did so.
    #[inline(always)]
    pub fn canonicalise(&self, state: &mut Parts) -> Permutation {
        let member = self.member(state.memory);
        let orbit = &self.orbits[member.orbit as usize];
        state.memory = orbit.memories[0];
        state.locals = member.renaming.of_each(&state.locals);
        let sorting = orbit.stabiliser.sorting(self.n, &state.locals);
        state.locals = sorting.of_each(&state.locals);
        member.renaming.then(sorting)
    }

    /// Of the state's orbit.
    pub fn size(&self, state: &Parts) -> u64 {
        let locals = self.member(state.memory).renaming.of_each(&state.locals);
        let stabiliser = &self.orbit(state.memory).stabiliser;
        (self.order / stabiliser.count_keeping(self.n, &locals)) as u64
    }

    /// Whether a renaming of the group leaves the state as it is.
    pub fn keeps(&self, renaming: Permutation, state: &Parts) -> bool {
        let there = self.member(state.memory).renaming;
        let of_representative = there.inverse().then(renaming).then(there);
        let stabiliser = &self.orbit(state.memory).stabiliser;
        stabiliser.contains(self.n, of_representative)
            && renaming.of_each(&state.locals) == state.locals
    }

    /// Whether every renaming leaves the memory as it is.
    pub fn is_fixed(&self, memory: u32) -> bool {
        self.orbit(memory).memories.len() == 1
    }

    /// All the different things that renamings make of a memory together with a set of processes.
    pub fn images(&self, memory: u32, set: ProcessSet) -> Vec<Image> {
        let orbit = self.orbit(memory);
        let generators = orbit.stabiliser.generators(self.n);
        let mut to_representative = vec![self.member(memory).renaming];
        let mut next = 0;
        while let Some(&renaming) = to_representative.get(next) {
            for generator in &generators {
                let further = renaming.then(*generator);
                let is_same = |known: &Permutation| known.of_set(set) == further.of_set(set);
                if !to_representative.iter().any(is_same) {
                    to_representative.push(further);
                }
            }
            next += 1;
        }
        let mut images = Vec::new();
        for &memory in &orbit.memories {
            let onward = self.member(memory).renaming.inverse();
            for there in &to_representative {
                let renaming = there.then(onward);
                images.push(Image { memory, renaming });
            }
        }
        images
    }

    /// Grows a little ahead of need.
    pub fn reserve(&mut self) -> Result<(), OutOfMemory> {
        reserve_ahead(&mut self.members)?;
        reserve_ahead(&mut self.orbits)
    }

    pub fn bytes(&self) -> usize {
        let for_each_memory = size_of::<Option<Member>>() + size_of::<u32>();
        self.members.len() * for_each_memory + size_of_val(&self.orbits[..])
    }

    #[inline(always)]
    fn member(&self, memory: u32) -> Member {
        let Some(member) = self.members.as_slice()[memory as usize] else {
            unreachable!("each memory has been put in its orbit");
        };
        member
    }

    fn orbit(&self, memory: u32) -> &Orbit {
        &self.orbits[self.member(memory).orbit as usize]
    }

    fn add_orbit(&mut self, proof: &Proof, representative: u32) -> Result<(), Refutation> {
        let orbit = self.orbits.len() as u32;
        let renaming = Permutation::IDENTITY;
        self.members[representative as usize] = Some(Member { orbit, renaming });
        let mut memories = vec![representative];
        let mut next = 0;
        while let Some(&memory) = memories.get(next) {
            for generator in &proof.generators {
                let image = generator.image(memory);
                if self.members[image as usize].is_none() {
                    let back = generator.renaming.inverse();
                    let renaming = back.then(self.member(memory).renaming);
                    self.members[image as usize] = Some(Member { orbit, renaming });
                    memories.push(image);
                }
            }
            next += 1;
        }
        let stabiliser = match self.group {
            Group::Rotations => {
                let turns = (0..self.n).step_by(memories.len()).skip(1);
                Stabiliser::Rotations(turns.map(|by| Permutation::rotation(self.n, by)).collect())
            }
            Group::Swaps(_) => Stabiliser::Blocks(self.blocks(proof, representative)),
        };
        // By the orbit-stabiliser theorem. It fails where memory pairs processes off, since two
        // pairs can then swap though no two processes can.
        if memories.len() * stabiliser.count_keeping(self.n, &[0; PROCESSES]) != self.order {
            return Err(Refutation::NotWorthwhile);
        }
        self.orbits.push(Orbit {
            memories,
            stabiliser,
        });
        Ok(())
    }

    /// For each process, those that it can swap with and leave the memory as it is.
    fn blocks(&self, proof: &Proof, memory: u32) -> [ProcessSet; PROCESSES] {
        let mut blocks = std::array::from_fn(ProcessSet::only);
        for low in 0..self.n {
            for high in low + 1..self.group.peers(self.n, low).end {
                // Swaps of neighbours carry one of the two up, and then the other down.
                let firsts = (low..high).chain((low..high - 1).rev());
                let swap = |memory, first| proof.image(Permutation::swap(first, first + 1), memory);
                if firsts.fold(memory, swap) == memory {
                    blocks[low].insert(high);
                    blocks[high].insert(low);
                }
            }
        }
        blocks
    }
}

impl Stabiliser {
    /// Its renaming that puts the highest numbers first.
    #[inline(always)]
    fn sorting(&self, n: usize, locals: &Locals) -> Permutation {
        let mut sorting = Permutation::IDENTITY;
        match self {
            Stabiliser::Rotations(rotations) => {
                for rotation in rotations {
                    if rotation.of_each(locals) > sorting.of_each(locals) {
                        sorting = *rotation;
                    }
                }
            }
            Stabiliser::Blocks(blocks) => {
                for (process, block) in blocks[..n].iter().enumerate() {
                    let rank = |other: usize| (locals[other], n - other);
                    let ahead = block.iter().filter(|other| rank(*other) > rank(process));
                    let place = block.iter().nth(ahead.count());
                    sorting.set(process, place.unwrap_or(process));
                }
            }
        }
        sorting
    }

    /// How many of its renamings leave these private states as they are.
    fn count_keeping(&self, n: usize, locals: &Locals) -> usize {
        match self {
            Stabiliser::Rotations(rotations) => {
                let keeps = |rotation: &&Permutation| rotation.of_each(locals) == *locals;
                1 + rotations.iter().filter(keeps).count()
            }
            Stabiliser::Blocks(blocks) => {
                let twins_so_far = |process: usize| {
                    let is_twin =
                        |other: &usize| *other <= process && locals[*other] == locals[process];
                    blocks[process].iter().filter(is_twin).count()
                };
                (0..n).map(twins_so_far).product()
            }
        }
    }

    fn generators(&self, n: usize) -> Vec<Permutation> {
        match self {
            Stabiliser::Rotations(rotations) => rotations.clone(),
            Stabiliser::Blocks(blocks) => {
                let with_first = |process: usize| {
                    let first = blocks[process].iter().next().unwrap_or(process);
                    Permutation::swap(first, process)
                };
                (0..n).map(with_first).collect()
            }
        }
    }

    fn contains(&self, n: usize, renaming: Permutation) -> bool {
        match self {
            Stabiliser::Rotations(rotations) => {
                renaming == Permutation::IDENTITY || rotations.contains(&renaming)
            }
            Stabiliser::Blocks(blocks) => {
                (0..n).all(|process| blocks[process].contains(renaming.of(process)))
            }
        }
    }
}
