//! Gives each distinct run of words a number, counting from 0.

use super::hash::mix;
use super::setback::{OutOfMemory, ahead_of, reserve_ahead};
use hashbrown::HashTable;

#[derive(Default)]
pub struct Interner {
    words: Vec<i32>,
    ends: Vec<u32>,
    ids: HashTable<u32>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        4 * self.words.len() + 12 * self.ends.len()
    }

    fn slice<'a>(words: &'a [i32], ends: &[u32], id: u32) -> &'a [i32] {
        let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
        &words[start as usize..ends[id as usize] as usize]
    }

    pub fn get(&self, id: u32) -> &[i32] {
        Interner::slice(&self.words, &self.ends, id)
    }

    /// Grows a little ahead of need.
    pub fn reserve(&mut self) -> Result<(), OutOfMemory> {
        let more = ahead_of(self.len());
        reserve_ahead(&mut self.words)?;
        reserve_ahead(&mut self.ends)?;
        let rehash = |id: &u32| hash(Interner::slice(&self.words, &self.ends, *id));
        Ok(self.ids.try_reserve(more, rehash)?)
    }

    pub fn intern(&mut self, run: &[i32]) -> u32 {
        let own = hash(run);
        if let Some(id) = self.ids.find(own, |id| self.get(*id) == run) {
            return *id;
        }
        self.words.extend(run);
        self.ends.push(self.words.len() as u32);
        let id = self.ends.len() as u32 - 1;
        self.ids.insert_unique(own, id, |id| {
            hash(Interner::slice(&self.words, &self.ends, *id))
        });
        id
    }
}

fn hash(run: &[i32]) -> u64 {
    let mut hash: u64 = 0;
    for word in run {
        hash = hash.rotate_left(5) ^ u64::from(word.cast_unsigned());
        hash = hash.wrapping_mul(0x517c_c1b7_2722_0a95);
    }
    mix(hash)
}
