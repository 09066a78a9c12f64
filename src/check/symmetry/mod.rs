//! Symmetry: where renaming the processes turns every run into a run, one state can stand for all
//! its renamings.
//!
//! A search supposes a `group` of renamings, and stores one state of each of its `orbits`. The
//! `proof` checks each move before it is used. If it fails, the search starts again with a smaller
//! group, or none. Each edge keeps the renaming that led to the stored state, so that fairness, the
//! bounds and the evidence can still follow one process from state to state.

mod group;
mod likeness;
mod orbits;
mod permutation;
mod proof;

pub use group::{Candidates, Group, Refutation};
pub use orbits::{Image, Orbits};
pub use permutation::Permutation;
pub use proof::{Interruption, Proof};
