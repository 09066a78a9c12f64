//! Finds a state's number from its key.
//!
//! The table is far larger than any cache, so nearly all the time of a look-up is spent waiting for
//! memory. It therefore takes keys by the hundred, and first touches the slots of them all, so that
//! the waits overlap. A library's table cannot be asked to do that.
//!
//! It probes linearly. A slot holds 0, or a state's number plus one, with bits of its hash in the
//! room that is left. Those save most comparisons of keys.

use super::Id;
use super::key::{Key, Keys, hash};
use crate::check::setback::{OutOfMemory, filled};

const KEYS_AT_ONCE: usize = 128;
/// Up to this many slots, room costs less than building the table again, so it grows fourfold.
const SMALL: usize = 1 << 23;
const EMPTY: u32 = 0;

#[derive(Default)]
pub struct Index {
    /// A power of two of them, at most three quarters full.
    slots: Box<[u32]>,
}

impl Index {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// Makes room for this many states in all.
    pub fn reserve(&mut self, keys: &Keys, states: usize) -> Result<(), OutOfMemory> {
        let needed = (states + states / 3 + 1).next_power_of_two();
        if needed <= self.slots.len() {
            return Ok(());
        }
        let needed = needed.max((4 * self.slots.len()).min(SMALL));
        // The keys say all that the old table did, so it can go first.
        self.slots = Box::default();
        self.slots = filled(EMPTY, needed)?;
        let mut hashes = Vec::with_capacity(KEYS_AT_ONCE);
        for first in (0..keys.len()).step_by(KEYS_AT_ONCE) {
            let states = first as Id..keys.len().min(first + KEYS_AT_ONCE) as Id;
            hashes.clear();
            for state in states.clone() {
                hashes.push(hash(keys.get(state)));
            }
            self.touch_slots(&hashes);
            for (state, &hash) in states.zip(&hashes) {
                let mut at = self.home(hash);
                while self.slots[at] != EMPTY {
                    at = self.after(at);
                }
                self.slots[at] = self.slot(hash, state);
            }
        }
        Ok(())
    }

    /// Adds the number of each `wanted` key to `numbers`. A new key gets the next number, or `None`
    /// once there are `most` states. There must be room for them all.
    #[inline(never)]
    pub fn number(
        &mut self,
        keys: &mut Keys,
        wanted: &[Key],
        most: usize,
        numbers: &mut Vec<Option<Id>>,
    ) {
        let mut hashes = [0; KEYS_AT_ONCE];
        for wanted in wanted.chunks(KEYS_AT_ONCE) {
            let hashes = &mut hashes[..wanted.len()];
            for at in 0..wanted.len() {
                hashes[at] = hash(wanted[at]);
            }
            self.touch_slots(hashes);
            for at in 0..wanted.len() {
                numbers.push(self.find_or_add(keys, wanted[at], hashes[at], most));
            }
        }
    }

    pub fn find(&self, keys: &Keys, key: Key) -> Option<Id> {
        self.probe(keys, key, hash(key)).ok()
    }

    /// The key's number, or else the empty slot where it belongs.
    #[inline(always)]
    fn probe(&self, keys: &Keys, key: Key, hash: u64) -> Result<Id, usize> {
        let mut at = self.home(hash);
        while self.slots[at] != EMPTY {
            // The bits of the hash cancel out if they are the same.
            let state = (self.slots[at] ^ self.tag(hash)).wrapping_sub(1);
            if state < self.mask() && keys.get(state) == key {
                return Ok(state);
            }
            at = self.after(at);
        }
        Err(at)
    }

    #[inline(always)]
    fn find_or_add(&mut self, keys: &mut Keys, key: Key, hash: u64, most: usize) -> Option<Id> {
        let at = match self.probe(keys, key, hash) {
            Ok(state) => return Some(state),
            Err(empty) => empty,
        };
        if keys.len() >= most {
            return None;
        }
        let state = keys.len() as Id;
        self.slots[at] = self.slot(hash, state);
        keys.push(key);
        Some(state)
    }

    #[inline(always)]
    fn touch_slots(&self, hashes: &[u64]) {
        let mut touched = 0;
        for hash in hashes {
            touched ^= self.slots[self.home(*hash)];
        }
        std::hint::black_box(touched);
    }

    #[inline(always)]
    fn mask(&self) -> u32 {
        self.slots.len() as u32 - 1
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash as u32 & self.mask()) as usize
    }

    #[inline(always)]
    fn after(&self, at: usize) -> usize {
        (at + 1) & self.mask() as usize
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !self.mask()
    }

    #[inline(always)]
    fn slot(&self, hash: u64, state: Id) -> u32 {
        self.tag(hash) | (state + 1)
    }
}
