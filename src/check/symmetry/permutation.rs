//! A renaming of the processes.

use crate::check::process_set::ProcessSet;
use crate::limits::PROCESSES;
use crate::machine::Choice;

/// Hexadecimal digit `p` is the new name of process `p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Permutation(u32);

impl Permutation {
    pub const IDENTITY: Permutation = Permutation(0x7654_3210);

    /// Moves each of `n` processes `by` places round the ring, where `by` is less than `n`.
    #[inline(always)]
    pub fn rotation(n: usize, by: usize) -> Permutation {
        let identity = Permutation::IDENTITY.0;
        let of_ring = u32::MAX >> (4 * (PROCESSES - n));
        let ring = u64::from(identity & of_ring);
        let twice_round = ring << (4 * n) | ring;
        let turned = (twice_round >> (4 * by)) as u32 & of_ring;
        let beyond_ring = identity & !of_ring;
        Permutation(turned | beyond_ring)
    }

    pub fn swap(one: usize, other: usize) -> Permutation {
        let mut swap = Permutation::IDENTITY;
        swap.set(one, other);
        swap.set(other, one);
        swap
    }

    #[inline(always)]
    pub fn of(self, process: usize) -> usize {
        (self.0 >> (4 * process) & 7) as usize
    }

    /// The caller must give the name's present holder another.
    #[inline(always)]
    pub(super) fn set(&mut self, process: usize, name: usize) {
        self.0 ^= ((self.of(process) ^ name) as u32) << (4 * process);
    }

    /// This renaming, and then the `next`.
    #[inline(always)]
    pub fn then(self, next: Permutation) -> Permutation {
        if next == Permutation::IDENTITY {
            return self;
        }
        let mut digits = 0;
        for process in 0..PROCESSES {
            digits |= (next.of(self.of(process)) as u32) << (4 * process);
        }
        Permutation(digits)
    }

    pub fn inverse(self) -> Permutation {
        if self == Permutation::IDENTITY {
            return self;
        }
        let mut inverse = Permutation::IDENTITY;
        for process in 0..PROCESSES {
            inverse.set(self.of(process), process);
        }
        inverse
    }

    pub fn of_set(self, set: ProcessSet) -> ProcessSet {
        set.iter().map(|process| self.of(process)).collect()
    }

    /// Under symmetry each process has its own CPU, and no choice names a cell.
    pub fn of_choice(self, choice: Choice) -> Choice {
        choice.renamed(|process| self.of(process))
    }

    /// Gives each process's value to its new name.
    #[inline(always)]
    pub fn of_each(self, values: &[u32; PROCESSES]) -> [u32; PROCESSES] {
        if self == Permutation::IDENTITY {
            return *values;
        }
        let mut renamed = [0; PROCESSES];
        for (process, value) in values.iter().enumerate() {
            renamed[self.of(process)] = *value;
        }
        renamed
    }
}
