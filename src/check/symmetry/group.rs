//! The renamings that a search supposes to change nothing, and which to suppose next.

use super::Permutation;
use super::likeness::Likeness;
use crate::check::process_set::ProcessSet;
use crate::machine::{Machine, Model};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    /// Every turn of the ring of all the processes.
    Rotations,
    /// Each of these processes can swap with the next. So a run of such can be put in any order.
    Swaps(ProcessSet),
}

/// Why a group cannot be used.
#[derive(Clone, Copy, Debug)]
pub enum Refutation {
    /// A step showed that this renaming is no symmetry.
    Of(Permutation),
    /// It may be a symmetry, but its proof or its canonical forms would cost too much.
    NotWorthwhile,
}

impl Group {
    /// Every renaming of the group is a product of these.
    pub fn generators(self, n: usize) -> Vec<Permutation> {
        match self {
            Group::Rotations => vec![Permutation::rotation(n, 1)],
            Group::Swaps(firsts) => firsts.iter().map(swap_with_next).collect(),
        }
    }

    /// The processes that `process` can be renamed to.
    pub fn peers(self, n: usize, process: usize) -> Range<usize> {
        let Group::Swaps(firsts) = self else {
            return 0..n;
        };
        let mut peers = process..process + 1;
        while peers.start > 0 && firsts.contains(peers.start - 1) {
            peers.start -= 1;
        }
        while firsts.contains(peers.end - 1) {
            peers.end += 1;
        }
        peers
    }

    /// The number of renamings.
    pub fn order(self, n: usize) -> usize {
        let place_in_run = |process| process + 1 - self.peers(n, process).start;
        match self {
            Group::Rotations => n,
            Group::Swaps(_) => (0..n).map(place_in_run).product(),
        }
    }
}

fn swap_with_next(process: usize) -> Permutation {
    Permutation::swap(process, process + 1)
}

/// The groups that nothing has refuted yet.
#[derive(Default)]
pub struct Candidates {
    n: usize,
    may_rotate: bool,
    /// The processes that may be able to swap with the next.
    may_swap: ProcessSet,
}

impl Candidates {
    pub fn of(machine: &Machine) -> Candidates {
        let n = machine.processes();
        // A shared CPU ties processes together, and under weak memory a choice names a cell.
        if machine.cpus < n || machine.settings.memory == Model::Weak {
            return Candidates::default();
        }
        let looks_alike = |renaming| Likeness::of(&machine.program, renaming).is_some();
        let firsts = 0..n.saturating_sub(1);
        Candidates {
            n,
            may_rotate: n > 2 && looks_alike(Permutation::rotation(n, 1)),
            may_swap: firsts
                .filter(|process| looks_alike(swap_with_next(*process)))
                .collect(),
        }
    }

    /// A program that can rotate and swap one pair can swap them all. So once a swap is refuted,
    /// rotation is the better hope.
    pub fn best(&self) -> Option<Group> {
        let swaps_all = self.may_swap.iter().count() + 1 == self.n;
        if self.may_rotate && !swaps_all {
            Some(Group::Rotations)
        } else if self.may_swap.is_empty() {
            None
        } else {
            Some(Group::Swaps(self.may_swap))
        }
    }

    pub fn strike_out(&mut self, group: Group, refutation: Refutation) {
        match (group, refutation) {
            (Group::Rotations, _) => self.may_rotate = false,
            (Group::Swaps(_), Refutation::NotWorthwhile) => self.may_swap = ProcessSet::EMPTY,
            (Group::Swaps(firsts), Refutation::Of(swap)) => {
                let others = firsts.iter().filter(|first| swap_with_next(*first) != swap);
                self.may_swap = others.collect();
            }
        }
    }
}
