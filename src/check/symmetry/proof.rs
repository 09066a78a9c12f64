//! Proves a symmetry from the program's own moves, as the search meets them.
//!
//! Nothing says how a renaming of the processes should act on memory. It is learned: each start is
//! its own image, and if a move leads to memory `m`, the renamed move leads to the image of `m`. A
//! memory that would need two images refutes the symmetry. Private states need no table. A move and
//! its images are learned together, so like states of like processes get the same number, and a
//! number that differs is a refutation too.
//!
//! Invariant: every move that the search has used has been compared with its image under each
//! generator, and so has each such image. By induction on schedules, a renamed run is then a run,
//! through states that the properties cannot tell from the first one's.

use super::likeness::Likeness;
use super::{Group, Permutation, Refutation};
use crate::check::moves::{Move, Moves, Situation};
use crate::check::setback::{OutOfMemory, check_headroom, reserve_ahead};

/// A move can have tens of thousands of images, so room is made again after this many.
const IMAGES_BETWEEN_RESERVES: u64 = 1024;

/// Why a proof cannot go on.
pub enum Interruption {
    Refuted(Refutation),
    OutOfMemory,
}

impl From<Refutation> for Interruption {
    fn from(refutation: Refutation) -> Interruption {
        Interruption::Refuted(refutation)
    }
}

impl From<OutOfMemory> for Interruption {
    fn from(_: OutOfMemory) -> Interruption {
        Interruption::OutOfMemory
    }
}

pub struct Proof {
    pub(super) generators: Vec<Generator>,
    /// The moves and memories whose images have been compared.
    covered: u64,
}

pub(super) struct Generator {
    pub renaming: Permutation,
    likeness: Likeness,
    /// For each memory.
    images: Vec<Option<u32>>,
}

impl Proof {
    /// `moves` has numbered the starts, and nothing else.
    pub fn new(group: Group, moves: &Moves) -> Result<Proof, Refutation> {
        let n = moves.machine.processes();
        let mut generators = Vec::new();
        for renaming in group.generators(n) {
            let likeness = Likeness::of(&moves.machine.program, renaming);
            let generator = Generator {
                renaming,
                likeness: likeness.ok_or(Refutation::Of(renaming))?,
                images: (0..moves.memories() as u32).map(Some).collect(),
            };
            for process in 0..n {
                generator.match_local(moves, process, 0)?;
            }
            generators.push(generator);
        }
        Ok(Proof {
            generators,
            covered: 0,
        })
    }

    /// What one of the generators makes of a memory.
    pub(super) fn image(&self, renaming: Permutation, memory: u32) -> u32 {
        let mut generators = self.generators.iter();
        let generator = generators.find(|generator| generator.renaming == renaming);
        generator.expect("it is a generator").image(memory)
    }

    /// Learns and compares all the images of a move that `moves` has only just learned.
    pub fn cover_move(
        &mut self,
        moves: &mut Moves,
        first: Situation,
        result: Move,
    ) -> Result<(), Interruption> {
        let printed = moves.printed.clone();
        let prints_matter = moves.values.liveness().prints;
        let mut open = vec![(first, result)];
        while let Some((situation, result)) = open.pop() {
            self.make_room(moves)?;
            for generator in &mut self.generators {
                let image = Situation {
                    process: generator.renaming.of(situation.process),
                    local: situation.local,
                    memory: generator.image(situation.memory),
                };
                let image_result = match moves.recall(image) {
                    Some(known) => known,
                    None => {
                        let learned = moves.learn(image);
                        generator.require(!prints_matter || moves.printed == printed)?;
                        open.push((image, learned));
                        learned
                    }
                };
                generator.match_move(moves, situation.process, result, image_result)?;
            }
        }
        Ok(())
    }

    /// The same, for the settlements of a memory.
    pub fn cover_settlements(&mut self, moves: &mut Moves, first: u32) -> Result<(), Interruption> {
        let mut open = vec![first];
        while let Some(memory) = open.pop() {
            self.make_room(moves)?;
            for generator in &mut self.generators {
                let image = generator.image(memory);
                if moves.learn_settlements(image) {
                    open.push(image);
                }
                generator.match_settlements(moves, memory, image)?;
            }
        }
        Ok(())
    }

    fn make_room(&mut self, moves: &mut Moves) -> Result<(), OutOfMemory> {
        self.covered += 1;
        if !self.covered.is_multiple_of(IMAGES_BETWEEN_RESERVES) {
            return Ok(());
        }
        for generator in &mut self.generators {
            reserve_ahead(&mut generator.images)?;
        }
        moves.reserve()?;
        check_headroom()
    }
}

impl Generator {
    pub fn image(&self, memory: u32) -> u32 {
        self.images[memory as usize].expect("the move that found a memory has been covered")
    }

    fn match_move(
        &mut self,
        moves: &Moves,
        process: usize,
        result: Move,
        image: Move,
    ) -> Result<(), Refutation> {
        match (result, image) {
            (Move::Blocked, Move::Blocked) | (Move::BufferCut, Move::BufferCut) => Ok(()),
            (Move::To(arrival), Move::To(image))
            | (Move::ValueCut(arrival), Move::ValueCut(image)) => {
                self.require(arrival.local == image.local)?;
                self.match_local(moves, process, arrival.local)?;
                self.match_memory(arrival.memory, image.memory)
            }
            _ => self.require(false),
        }
    }

    fn match_settlements(
        &mut self,
        moves: &Moves,
        memory: u32,
        image: u32,
    ) -> Result<(), Refutation> {
        let settlements = moves.settlements(memory);
        let images = moves.settlements(image);
        self.require(settlements.len() == images.len())?;
        for settlement in settlements {
            let choice = self.renaming.of_choice(settlement.choice);
            let image = images.iter().find(|image| image.choice == choice);
            let image = image.ok_or(Refutation::Of(self.renaming))?;
            self.match_memory(settlement.memory, image.memory)?;
        }
        Ok(())
    }

    fn match_local(&self, moves: &Moves, process: usize, local: u32) -> Result<(), Refutation> {
        let own = &moves.locals[process][local as usize];
        let image = &moves.locals[self.renaming.of(process)][local as usize];
        self.require(self.likeness.holds_between(own, image))
    }

    fn match_memory(&mut self, memory: u32, image: u32) -> Result<(), Refutation> {
        let memory = memory as usize;
        if memory >= self.images.len() {
            self.images.resize(memory + 1, None);
        }
        let known = *self.images[memory].get_or_insert(image);
        self.require(known == image)
    }

    fn require(&self, condition: bool) -> Result<(), Refutation> {
        condition.then_some(()).ok_or(Refutation::Of(self.renaming))
    }
}
