//! Why a graph could not be judged.

use std::collections::TryReserveError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setback {
    OutOfMemory,
    /// The question cannot be put to a graph that symmetry has reduced.
    NeedsEveryState,
}

/// A request for memory was refused. All that grows with the number of states asks in this way, so
/// that a search can stop and say so.
#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> OutOfMemory {
        OutOfMemory
    }
}

impl From<hashbrown::TryReserveError> for OutOfMemory {
    fn from(_: hashbrown::TryReserveError) -> OutOfMemory {
        OutOfMemory
    }
}

impl From<OutOfMemory> for Setback {
    fn from(_: OutOfMemory) -> Setback {
        Setback::OutOfMemory
    }
}

/// `len` copies of the value, or a refusal.
pub fn filled<T: Clone>(value: T, len: usize) -> Result<Box<[T]>, OutOfMemory> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(len)?;
    vector.resize(len, value);
    Ok(vector.into_boxed_slice())
}

/// `push`, or a refusal.
#[inline(always)]
pub fn try_push<T>(vector: &mut Vec<T>, value: T) -> Result<(), OutOfMemory> {
    if vector.len() == vector.capacity() {
        vector.try_reserve(1)?;
    }
    vector.push(value);
    Ok(())
}
