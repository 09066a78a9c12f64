//! Hashing for the numbers that a search keeps.

use super::setback::OutOfMemory;
use hashbrown::HashTable;

#[inline(always)]
pub fn mix(word: u64) -> u64 {
    let word = (word ^ (word >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word ^ (word >> 32)
}

/// A set of numbers that the search has met.
#[derive(Default)]
pub struct Seen(HashTable<u64>);

impl Seen {
    pub fn contains(&self, number: u64) -> bool {
        self.0.find(mix(number), |known| *known == number).is_some()
    }

    /// Makes room for one more.
    pub fn reserve(&mut self) -> Result<(), OutOfMemory> {
        Ok(self.0.try_reserve(1, |known| mix(*known))?)
    }

    /// Says whether the number is new.
    pub fn insert(&mut self, number: u64) -> bool {
        let is_new = !self.contains(number);
        if is_new {
            self.0
                .insert_unique(mix(number), number, |known| mix(*known));
        }
        is_new
    }
}
