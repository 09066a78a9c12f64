//! Who passed the lock to whom, noted from inside the critical section with plain reads and writes.
//!
//! A thread that runs alone, as when the others have no core, takes any lock again millions of times a second. That
//! says nothing of the lock, so a pass back to the same thread counts only if it overtook a waiter. The holder cannot
//! know that, since a waiter may write nothing in the entry section. But the waiter knows afterwards: if it waited
//! while `w` turns finished, the last `w - 1` of them each followed a release that it had waited through. So the
//! thread that ends another's streak counts the part of the streak that it saw.

use super::memory::{Line, Plain};
use crate::limits::PROCESSES;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::Relaxed};

/// The thread that was last in a section. Only the lock under test protects this, so overlaps can blur the counts.
pub struct Streak {
    /// Negative before the first entry.
    holder: AtomicI32,
    /// How often it has come back since another thread was inside.
    returns: AtomicU64,
    /// The longest wait that the end of the run cut short.
    unserved_wait: AtomicU64,
}

impl Default for Streak {
    fn default() -> Self {
        Streak {
            holder: AtomicI32::new(-1),
            returns: AtomicU64::new(0),
            unserved_wait: AtomicU64::new(0),
        }
    }
}

/// What one thread has seen of each of the others. No other thread writes here.
#[derive(Default)]
pub struct Ledger {
    received_from: [AtomicU64; PROCESSES],
    overtaken_by: [AtomicU64; PROCESSES],
}

impl Streak {
    /// Notes an entry that came after a wait of so many turns. Says whether the section changed hands.
    #[inline(always)]
    pub fn enter(&self, thread: usize, wait: u64, ledger: &Ledger) -> bool {
        let last = self.holder();
        if last == Some(thread) {
            add(&self.returns, 1);
            return false;
        }
        if let Some(last) = last {
            add(&ledger.received_from[last], 1);
            add(&ledger.overtaken_by[last], self.returns_during(wait));
        }
        self.holder.put(thread as i32);
        self.returns.put(0);
        last.is_some()
    }

    /// A thread that starves never ends the streak that overtakes it, so it leaves word when the run stops.
    pub fn give_up(&self, wait: u64) {
        self.unserved_wait.fetch_max(wait, Relaxed);
    }

    /// Adds this section's counts to `passes[from][to]`. The threads may still be running.
    pub fn add_passes(&self, ledgers: &[Line<Ledger>], passes: &mut [Vec<u64>]) {
        let n = passes.len();
        for (from, row) in passes.iter_mut().enumerate() {
            for (to, Line(ledger)) in ledgers[..n].iter().enumerate() {
                row[to] += ledger.received_from[from].get();
                row[from] += ledger.overtaken_by[from].get();
            }
        }
        if let Some(last) = self.holder() {
            passes[last][last] += self.returns_during(self.unserved_wait.get());
        }
    }

    #[inline(always)]
    fn holder(&self) -> Option<usize> {
        usize::try_from(self.holder.get()).ok()
    }

    #[inline(always)]
    fn returns_during(&self, wait: u64) -> u64 {
        self.returns.get().min(wait.saturating_sub(1))
    }
}

#[inline(always)]
fn add(count: &AtomicU64, more: u64) {
    count.put(count.get() + more);
}

/// The passes of a run's first moments, which are left out. Two threads that start before a third has a core can
/// pass a fair lock between them more often in a millisecond than all three will in the rest of the run.
#[derive(Default)]
pub struct WarmUp {
    passes: Vec<Vec<u64>>,
}

impl WarmUp {
    /// How long it lasts in a run of so many milliseconds. It is over by the first news, so no count is seen to fall.
    pub fn millis(run_millis: u32) -> u32 {
        (run_millis / 5).min(super::NEWS_MILLIS)
    }

    /// Only the first call counts.
    pub fn end(&mut self, passes: impl FnOnce() -> Vec<Vec<u64>>) {
        if self.passes.is_empty() {
            self.passes = passes();
        }
    }

    pub fn taken_from(&self, mut passes: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        let early = self.passes.iter().flatten();
        for (count, early) in passes.iter_mut().flatten().zip(early) {
            *count = count.saturating_sub(*early);
        }
        passes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The passes among three threads after these entries, each a thread and its wait.
    fn passes(entries: &[(usize, u64)], unserved_wait: u64) -> Vec<Vec<u64>> {
        let streak = Streak::default();
        let ledgers: [Line<Ledger>; 3] = Default::default();
        for &(thread, wait) in entries {
            streak.enter(thread, wait, &ledgers[thread].0);
        }
        streak.give_up(unserved_wait);
        let mut passes = vec![vec![0; 3]; 3];
        streak.add_passes(&ledgers, &mut passes);
        passes
    }

    #[test]
    fn a_pass_goes_from_the_last_thread_inside() {
        let round = passes(&[(1, 0), (2, 1), (0, 2), (1, 2)], 0);
        assert_eq!(round, [[0, 1, 0], [0, 0, 1], [1, 0, 0]]);
    }

    #[test]
    fn only_returns_that_overtook_a_waiter_count() {
        let after_four_turns = |wait| passes(&[(0, 0), (0, 0), (0, 0), (0, 0), (2, wait)], 0);
        assert_eq!(after_four_turns(1)[0], [0, 0, 1]);
        assert_eq!(after_four_turns(3)[0], [2, 0, 1]);
        assert_eq!(after_four_turns(9)[0], [3, 0, 1]);
    }

    #[test]
    fn the_warm_up_is_left_out() {
        let mut warm_up = WarmUp::default();
        warm_up.end(|| vec![vec![0, 90], vec![90, 0]]);
        warm_up.end(|| vec![vec![0, 91], vec![91, 0]]);
        let passes = warm_up.taken_from(vec![vec![1, 93], vec![92, 0]]);
        assert_eq!(passes, [[1, 3], [2, 0]]);
    }

    #[test]
    fn a_waiter_that_never_enters_was_overtaken_too() {
        assert_eq!(passes(&[(1, 0), (1, 0), (1, 0)], 3)[1], [0, 2, 0]);
    }
}
