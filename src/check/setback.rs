//! Why a graph could not be judged.

use std::collections::TryReserveError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setback {
    OutOfMemory,
    /// The question cannot be put to a graph that symmetry has reduced.
    NeedsEveryState,
}

/// A request for memory was refused. The large tables ask in this way, so that a search can stop and
/// say so.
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

impl From<TryReserveError> for Setback {
    fn from(_: TryReserveError) -> Setback {
        Setback::OutOfMemory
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

/// Refuses unless a few megabytes are left for the small requests, which cannot be refused.
pub fn check_headroom() -> Result<(), OutOfMemory> {
    const HEADROOM: usize = 8 << 20;
    let mut room: Vec<u8> = Vec::new();
    room.try_reserve_exact(HEADROOM)?;
    std::hint::black_box(room);
    Ok(())
}

/// How many more entries a table of this length should have room for, so that those that come before
/// the next reserve ask for nothing.
pub fn ahead_of(len: usize) -> usize {
    (len / 8).min(4096)
}

/// Grows a vector a little ahead of need.
pub fn reserve_ahead<T>(vector: &mut Vec<T>) -> Result<(), OutOfMemory> {
    Ok(vector.try_reserve(vector.len() / 8)?)
}
