//! The first half of the search: from the keys of states to the keys of their successors. It runs the
//! program, and knows nothing of which states have been seen.

use super::edges::{NewRows, Settlement};
use super::key::{Key, Layout, Parts};
use super::step::{Lead, Step};
use super::{Id, Print};
use crate::check::Cut;
use crate::check::moves::{Local, Move, Moves, Situation};
use crate::check::symmetry::{Group, Interruption, Orbits, Permutation, Proof, Refutation};
use crate::machine::{Fault, Occupancy};

/// Operations of private loops that a search may run for each state that it is allowed.
const WORK_FOR_EACH_STATE: u64 = 200;
/// The bytes of memories, private states and settlements that it may keep for each.
const BYTES_FOR_EACH_STATE: u64 = 32;
const BYTES_CHARGED_FOR_A_SETTLEMENT: usize = 12;
const MOST_PRINTS: usize = 64;

/// A run of consecutive states.
#[derive(Default)]
pub struct Batch {
    pub first: Id,
    pub sources: Vec<Key>,
    /// Until the targets are numbered, [`Lead::To`] holds an index into `targets`, and a renaming
    /// leads to the target's canonical form.
    pub rows: NewRows,
    pub targets: Vec<Key>,
    /// For each target. Empty without symmetry.
    pub canonical_targets: Vec<Key>,
    /// How many states the sources stand for.
    pub weight: u64,
    /// The first source that breaks mutual exclusion.
    pub overlap: Option<Id>,
}

/// Why a batch was cut short.
#[derive(Clone, Copy)]
pub enum Halt {
    /// The keys need a wider layout.
    Narrow,
    Cut(Cut),
    Refuted(Refutation),
}

pub struct Expander<'a> {
    pub moves: Moves<'a>,
    pub layout: Layout,
    pub orbits: Option<Orbits>,
    proof: Option<Proof>,
    pub prints: Vec<Print>,
    pub cuts: Vec<Cut>,
    /// In all the batches.
    settlements: usize,
}

impl From<Refutation> for Halt {
    fn from(refutation: Refutation) -> Halt {
        Halt::Refuted(refutation)
    }
}

impl From<Interruption> for Halt {
    fn from(interruption: Interruption) -> Halt {
        match interruption {
            Interruption::Refuted(refutation) => Halt::Refuted(refutation),
            Interruption::OutOfMemory => Halt::Cut(Cut::Memory),
        }
    }
}

impl Batch {
    pub fn reset(&mut self, first: Id) {
        self.first = first;
        self.sources.clear();
        self.rows.clear();
        self.targets.clear();
        self.canonical_targets.clear();
        self.weight = 0;
        self.overlap = None;
    }

    /// The state after its last.
    pub fn end(&self) -> Id {
        self.first + self.sources.len() as Id
    }

    #[inline(always)]
    fn add_target(&mut self, key: Key) -> Lead {
        self.targets.push(key);
        Lead::To(self.targets.len() as Id - 1)
    }

    /// Keeps its first `sources` states, which have this many `targets`.
    fn truncate(&mut self, n: usize, sources: usize, targets: usize) {
        let rows = &mut self.rows;
        rows.steps.truncate(n * sources);
        rows.renamings.truncate(n * sources);
        let settlements = rows.settlement_ends.last().copied().unwrap_or(0);
        rows.settlements.truncate(settlements as usize);
        self.sources.truncate(sources);
        self.targets.truncate(targets);
        self.canonical_targets.truncate(targets);
    }
}

impl<'a> Expander<'a> {
    /// `moves` has numbered the starts, and nothing else.
    pub fn new(moves: Moves<'a>, group: Option<Group>) -> Result<Expander<'a>, Refutation> {
        let mut expander = Expander {
            layout: Layout::fitting(&moves).expect("the starts are few"),
            orbits: group.map(|group| Orbits::new(group, moves.locals.len())),
            proof: group.map(|group| Proof::new(group, &moves)).transpose()?,
            moves,
            prints: Vec::new(),
            cuts: Vec::new(),
            settlements: 0,
        };
        expander.extend_orbits()?;
        Ok(expander)
    }

    /// Gives the batch its rows. After a halt, it keeps only the sources that have theirs.
    pub fn expand(&mut self, batch: &mut Batch) -> Result<(), Halt> {
        let has_settlements = self.moves.machine.has_settlements();
        for done in 0..batch.sources.len() {
            let targets = batch.targets.len();
            let state = batch.first + done as Id;
            let result = self.expand_state(batch, state, has_settlements);
            if result.is_err() {
                batch.truncate(self.moves.locals.len(), done, targets);
                return result;
            }
        }
        Ok(())
    }

    /// Gives the batch rows in which no choice is followed.
    pub fn leave_unexpanded(&mut self, batch: &mut Batch) {
        for done in 0..batch.sources.len() {
            let parts = self.layout.unpack(batch.sources[done]);
            let lead = if self.has_faulted(&parts) {
                Lead::Faulted
            } else {
                Lead::Cut
            };
            self.add_dead_end(batch, &parts, lead);
            self.survey(batch, batch.first + done as Id, &parts);
        }
    }

    #[inline(never)]
    fn expand_state(
        &mut self,
        batch: &mut Batch,
        state: Id,
        has_settlements: bool,
    ) -> Result<(), Halt> {
        if state.is_multiple_of(64) {
            self.check_room()?;
        }
        let key = batch.sources[(state - batch.first) as usize];
        let parts = self.layout.unpack(key);
        if self.has_faulted(&parts) {
            self.add_dead_end(batch, &parts, Lead::Faulted);
        } else {
            for process in 0..self.moves.locals.len() {
                self.add_step(batch, state, key, &parts, process)?;
            }
            if has_settlements {
                self.add_settlements(batch, &parts)?;
            }
        }
        if has_settlements {
            let end = batch.rows.settlements.len() as u32;
            batch.rows.settlement_ends.push(end);
        }
        self.survey(batch, state, &parts);
        Ok(())
    }

    #[inline(always)]
    fn add_step(
        &mut self,
        batch: &mut Batch,
        state: Id,
        key: Key,
        parts: &Parts,
        process: usize,
    ) -> Result<(), Halt> {
        let situation = Situation {
            process,
            local: parts.locals[process],
            memory: parts.memory,
        };
        let result = if self.is_held_back(parts, process) {
            Move::Blocked
        } else if let Some(known) = self.moves.recall(situation) {
            known
        } else {
            self.learn_move(state, situation)?
        };
        let mut renaming = Permutation::IDENTITY;
        let lead = match result {
            Move::Blocked => Lead::Blocked,
            Move::ValueCut(_) | Move::BufferCut => Lead::Cut,
            Move::To(to) if to.local == situation.local && to.memory == parts.memory => Lead::Stays,
            Move::To(to) => {
                renaming = self.add_canonical_target(batch, || {
                    let mut target = *parts;
                    target.memory = to.memory;
                    target.locals[process] = to.local;
                    target
                });
                let memory = self.layout.memory.holding(parts.memory ^ to.memory);
                let local = self.layout.processes[process].holding(situation.local ^ to.local);
                batch.add_target(key ^ memory ^ local)
            }
        };
        self.push_step(batch, Step::new(self.local(parts, process), lead), renaming);
        Ok(())
    }

    fn add_settlements(&mut self, batch: &mut Batch, parts: &Parts) -> Result<(), Halt> {
        if self.moves.learn_settlements(parts.memory) {
            if let Some(proof) = &mut self.proof {
                proof.cover_settlements(&mut self.moves, parts.memory)?;
            }
            self.take_stock()?;
        }
        for settled in self.moves.settlements(parts.memory) {
            let mut target = *parts;
            target.memory = settled.memory;
            let lead = batch.add_target(self.layout.pack(&target));
            let renaming = self.add_canonical_target(batch, || target);
            batch.rows.settlements.push(Settlement {
                choice: settled.choice,
                step: Step::of_nobody(lead),
                renaming,
            });
            self.settlements += 1;
        }
        Ok(())
    }

    /// Gives the renaming that leads to it. Without symmetry there is none to add, or to work out.
    #[inline(always)]
    fn add_canonical_target(
        &self,
        batch: &mut Batch,
        target: impl FnOnce() -> Parts,
    ) -> Permutation {
        let Some(orbits) = &self.orbits else {
            return Permutation::IDENTITY;
        };
        let mut target = target();
        let renaming = orbits.canonicalise(&mut target);
        batch.canonical_targets.push(self.layout.pack(&target));
        renaming
    }

    fn add_dead_end(&self, batch: &mut Batch, parts: &Parts, lead: Lead) {
        for process in 0..self.moves.locals.len() {
            let step = Step::new(self.local(parts, process), lead);
            self.push_step(batch, step, Permutation::IDENTITY);
        }
    }

    #[inline(always)]
    fn push_step(&self, batch: &mut Batch, step: Step, renaming: Permutation) {
        batch.rows.steps.push(step);
        if self.orbits.is_some() {
            batch.rows.renamings.push(renaming);
        }
    }

    /// Counts the state whose row was added last, and looks for two processes in one section.
    #[inline(always)]
    fn survey(&self, batch: &mut Batch, state: Id, parts: &Parts) {
        batch.weight += match &self.orbits {
            Some(orbits) => orbits.size(parts),
            None => 1,
        };
        let steps = &batch.rows.steps;
        let mut holders = 0;
        for step in &steps[steps.len() - self.moves.locals.len()..] {
            holders += usize::from(step.is_holding());
        }
        if holders > 1 && batch.overlap.is_none() && self.has_overlap(parts) {
            batch.overlap = Some(state);
        }
    }

    fn has_overlap(&self, parts: &Parts) -> bool {
        let mut occupancy = Occupancy::default();
        for process in 0..self.moves.locals.len() {
            let local = self.local(parts, process);
            occupancy.add(local.inside, local.sharing);
        }
        occupancy.first_clash().is_some()
    }

    #[inline(always)]
    fn has_faulted(&mut self, parts: &Parts) -> bool {
        self.moves.can_fault && self.note_faults(parts)
    }

    /// Some faults are limits of Lockstep's, and so cuts. Says whether there is a fault.
    fn note_faults(&mut self, parts: &Parts) -> bool {
        let mut has_faulted = false;
        for process in 0..self.moves.locals.len() {
            let fault = self.local(parts, process).fault;
            has_faulted |= fault.is_some();
            match fault {
                Some(Fault::TooLong) => self.note_cut(Cut::PrivateLoop),
                Some(Fault::TooLarge) => self.note_cut(Cut::LargeNumber),
                _ => {}
            }
        }
        has_faulted
    }

    #[inline(always)]
    fn is_held_back(&self, parts: &Parts, process: usize) -> bool {
        let moves = &self.moves;
        let hold = |other| moves.cpu_hold(other, self.local(parts, other), parts.memory);
        moves.machine.cpus < moves.locals.len() && moves.machine.held_back(process, hold).is_some()
    }

    #[inline(always)]
    fn local(&self, parts: &Parts, process: usize) -> &Local {
        self.moves.local(process, parts.locals[process])
    }

    #[inline(never)]
    fn learn_move(&mut self, state: Id, situation: Situation) -> Result<Move, Halt> {
        self.check_work()?;
        self.check_proof_pays(state)?;
        self.moves.forget_if_full();
        let result = self.moves.learn(situation);
        for at in 0..self.moves.printed.len() {
            self.note_print(self.moves.printed[at], state, Some(situation.process));
        }
        if let Move::BufferCut = result {
            self.note_cut(Cut::Buffer(self.moves.bounds.buffer));
        }
        if let Some(proof) = &mut self.proof {
            proof.cover_move(&mut self.moves, situation, result)?;
        }
        self.take_stock()?;
        Ok(result)
    }

    /// After this, each memory and private state that has a number can be part of a key.
    fn take_stock(&mut self) -> Result<(), Halt> {
        self.extend_orbits()?;
        if self.layout.fits(&self.moves) {
            Ok(())
        } else {
            Err(Halt::Narrow)
        }
    }

    fn extend_orbits(&mut self) -> Result<(), Refutation> {
        match (&mut self.orbits, &self.proof) {
            (Some(orbits), Some(proof)) => orbits.extend(proof, self.moves.memories()),
            _ => Ok(()),
        }
    }

    /// Big memories and long private loops have allowances of their own, which grow with the limit
    /// on states.
    fn allowance(&self) -> u64 {
        self.moves.bounds.states.max(1 << 20) as u64
    }

    fn check_room(&mut self) -> Result<(), Halt> {
        let bytes = self.moves.bytes() + BYTES_CHARGED_FOR_A_SETTLEMENT * self.settlements;
        if bytes as u64 > (BYTES_FOR_EACH_STATE * self.allowance()).min(1 << 33) {
            return Err(Halt::Cut(Cut::States));
        }
        let orbits = self.orbits.as_mut().map_or(Ok(()), Orbits::reserve);
        let reserved = orbits.and_then(|()| self.moves.reserve());
        reserved.map_err(|_| Halt::Cut(Cut::Memory))
    }

    fn check_work(&self) -> Result<(), Halt> {
        // A proof of symmetry makes the moves of the states that are not stored, too.
        let most_moves = 2 * self.moves.locals.len() as u64 * self.allowance();
        if self.moves.private_work > WORK_FOR_EACH_STATE * self.allowance() {
            Err(Halt::Cut(Cut::Work))
        } else if self.moves.learned > most_moves {
            Err(Halt::Cut(Cut::States))
        } else {
            Ok(())
        }
    }

    /// Where memory records an order of the processes, each move has up to n! images, and the proof
    /// can cost far more than the search that it saves. A rotation, with its n, always passes.
    fn check_proof_pays(&self, expanded: Id) -> Result<(), Refutation> {
        let n = self.moves.locals.len() as u64;
        let for_states_so_far = n * n * (u64::from(expanded) + 1);
        let on_trust = self.moves.bounds.states as u64 / 4;
        if self.proof.is_some() && self.moves.learned > for_states_so_far + on_trust {
            return Err(Refutation::NotWorthwhile);
        }
        Ok(())
    }

    fn note_cut(&mut self, cut: Cut) {
        if !self.cuts.contains(&cut) {
            self.cuts.push(cut);
        }
    }

    pub fn note_print(&mut self, value: i32, state: Id, process: Option<usize>) {
        let place = self
            .prints
            .binary_search_by_key(&value, |print| print.value);
        if let Err(at) = place
            && self.prints.len() < MOST_PRINTS
        {
            let print = Print {
                value,
                state,
                process,
            };
            self.prints.insert(at, print);
        }
    }
}
