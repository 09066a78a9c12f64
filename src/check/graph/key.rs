//! A state in one or two words: the number of its memory, and of each process's private state.

use super::Id;
use super::rows::Rows;
use crate::check::hash::mix;
use crate::check::moves::Moves;
use crate::check::setback::OutOfMemory;
use crate::limits::PROCESSES;

/// A state, unpacked. The processes that do not exist have 0.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Parts {
    pub memory: u32,
    pub locals: [u32; PROCESSES],
}

pub type Key = u128;

#[inline(always)]
pub fn hash(key: Key) -> u64 {
    mix(key as u64 ^ ((key >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93))
}

/// The bits of a key that hold one number.
#[derive(Clone, Copy, Default)]
pub struct Field {
    shift: u32,
    largest: u32,
    /// It is not all in the low word. Shifting both words is slow in wasm.
    is_high: bool,
}

impl Field {
    #[inline(always)]
    pub fn get(self, key: Key) -> u32 {
        if self.is_high {
            (key >> self.shift) as u32 & self.largest
        } else {
            (key as u64 >> self.shift) as u32 & self.largest
        }
    }

    /// The key that has `number` in this field, and nothing else.
    #[inline(always)]
    pub fn holding(self, number: u32) -> Key {
        if self.is_high {
            Key::from(number) << self.shift
        } else {
            Key::from(u64::from(number) << self.shift)
        }
    }

    fn can_number(self, count: usize) -> bool {
        count - 1 <= self.largest as usize
    }
}

/// How the bits are shared out. A process with many private states gets more than the others.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    pub n: usize,
    words: usize,
    pub memory: Field,
    pub processes: [Field; PROCESSES],
}

impl Layout {
    /// Room for all that has been numbered, in as few words as will do. The spare bits are spread
    /// evenly.
    pub fn fitting(moves: &Moves) -> Option<Layout> {
        let counts = std::iter::once(moves.memories()).chain(moves.locals.iter().map(Vec::len));
        let needed: Vec<u32> = counts
            .map(|count| count.max(2).next_power_of_two().ilog2())
            .collect();
        let total: u32 = needed.iter().sum();
        if total > Key::BITS {
            return None;
        }
        let bits = total.next_multiple_of(u64::BITS);
        let mut layout = Layout {
            n: moves.locals.len(),
            words: (bits / u64::BITS) as usize,
            ..Layout::default()
        };
        let fields = std::iter::once(&mut layout.memory).chain(&mut layout.processes);
        let mut spare = bits - total;
        let mut shift = 0;
        for (index, (field, own)) in fields.zip(&needed).enumerate() {
            let share = spare.div_ceil((needed.len() - index) as u32);
            let width = (own + share).min(u32::BITS);
            *field = Field {
                shift,
                largest: u32::MAX >> (u32::BITS - width),
                is_high: shift + width > u64::BITS,
            };
            spare -= share;
            shift += width;
        }
        Some(layout)
    }

    /// For keys of 128 bits that have no fields.
    pub fn opaque() -> Layout {
        Layout {
            words: 2,
            ..Layout::default()
        }
    }

    pub fn fits(&self, moves: &Moves) -> bool {
        let mut processes = self.processes.iter().zip(&moves.locals);
        self.memory.can_number(moves.memories())
            && processes.all(|(field, locals)| field.can_number(locals.len()))
    }

    #[inline(always)]
    pub fn pack(&self, parts: &Parts) -> Key {
        let mut key = self.memory.holding(parts.memory);
        for process in 0..self.n {
            key |= self.processes[process].holding(parts.locals[process]);
        }
        key
    }

    #[inline(always)]
    pub fn unpack(&self, key: Key) -> Parts {
        let mut parts = Parts {
            memory: self.memory.get(key),
            locals: [0; PROCESSES],
        };
        for process in 0..self.n {
            parts.locals[process] = self.processes[process].get(key);
        }
        parts
    }
}

/// The key of each state.
pub struct Keys {
    pub layout: Layout,
    words: Rows<u64>,
}

impl Keys {
    pub fn new(layout: Layout) -> Keys {
        let words = Rows::new(layout.words);
        Keys { layout, words }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn bytes(&self) -> usize {
        self.words.bytes()
    }

    #[inline(always)]
    pub fn get(&self, state: Id) -> Key {
        let words = self.words.get(state);
        let high = if words.len() > 1 { words[1] } else { 0 };
        Key::from(words[0]) | Key::from(high) << u64::BITS
    }

    /// Makes room for this many in all.
    pub fn reserve(&mut self, states: usize) -> Result<(), OutOfMemory> {
        self.words.reserve(states)
    }

    #[inline(always)]
    pub fn push(&mut self, key: Key) {
        let [low, high] = split(key);
        if self.layout.words == 1 {
            self.words.push(&[low]);
        } else {
            self.words.push(&[low, high]);
        }
    }

    /// Writes every key again in another layout.
    pub fn convert(&mut self, layout: Layout) -> Result<(), OutOfMemory> {
        let states = 0..self.len() as Id;
        let converted = |keys: &Keys, state| layout.pack(&keys.layout.unpack(keys.get(state)));
        if layout.words == self.layout.words {
            for state in states {
                let words = split(converted(self, state));
                let row = self.words.get_mut(state);
                row.copy_from_slice(&words[..layout.words]);
            }
            self.layout = layout;
        } else {
            let mut wider = Keys::new(layout);
            wider.reserve(self.len())?;
            for state in states {
                wider.push(converted(self, state));
            }
            *self = wider;
        }
        Ok(())
    }
}

#[inline(always)]
fn split(key: Key) -> [u64; 2] {
    [key as u64, (key >> u64::BITS) as u64]
}
