//! A set of processes, in one byte.

use crate::limits::PROCESSES;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

const _: () = assert!(PROCESSES <= u8::BITS as usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProcessSet(u8);

impl ProcessSet {
    pub const EMPTY: ProcessSet = ProcessSet(0);
    pub const ALL: ProcessSet = ProcessSet(u8::MAX);

    #[inline(always)]
    pub fn only(process: usize) -> ProcessSet {
        ProcessSet(1 << process)
    }

    #[inline(always)]
    pub fn contains(self, process: usize) -> bool {
        self.meets(ProcessSet::only(process))
    }

    /// Whether the sets have a process in common.
    #[inline(always)]
    pub fn meets(self, other: ProcessSet) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn insert(&mut self, process: usize) {
        self.insert_if(true, process);
    }

    /// It has no branch, which in an inner loop would often be mispredicted.
    #[inline(always)]
    pub fn insert_if(&mut self, condition: bool, process: usize) {
        self.0 |= u8::from(condition) << process;
    }

    /// A number that no other set has.
    pub fn code(self) -> u8 {
        self.0
    }

    /// From the lowest.
    #[inline(always)]
    pub fn iter(self) -> Members {
        Members(self.0)
    }
}

#[derive(Clone)]
pub struct Members(u8);

impl Iterator for Members {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lowest = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

impl FromIterator<usize> for ProcessSet {
    fn from_iter<I: IntoIterator<Item = usize>>(processes: I) -> ProcessSet {
        let mut set = ProcessSet::EMPTY;
        for process in processes {
            set.insert(process);
        }
        set
    }
}

impl BitOr for ProcessSet {
    type Output = ProcessSet;

    #[inline(always)]
    fn bitor(self, other: ProcessSet) -> ProcessSet {
        ProcessSet(self.0 | other.0)
    }
}

impl BitOrAssign for ProcessSet {
    #[inline(always)]
    fn bitor_assign(&mut self, other: ProcessSet) {
        self.0 |= other.0;
    }
}

impl BitAnd for ProcessSet {
    type Output = ProcessSet;

    #[inline(always)]
    fn bitand(self, other: ProcessSet) -> ProcessSet {
        ProcessSet(self.0 & other.0)
    }
}

impl Sub for ProcessSet {
    type Output = ProcessSet;

    #[inline(always)]
    fn sub(self, other: ProcessSet) -> ProcessSet {
        ProcessSet(self.0 & !other.0)
    }
}
