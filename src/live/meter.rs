//! What a full-speed run measures. Every atomic instruction here is inside the critical section, since one in the
//! entry section would be a fence, and would hide the reordering that breaks a lock.

use super::Work;
use super::memory::{Line, Plain};
use super::passing::{Ledger, Streak};
use crate::limits::PROCESSES;
use crate::random::Random;
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst, fence};

/// The least wait of each bar of the histogram.
pub const BUCKETS: [u64; 11] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 100, 10_000];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub entries: u64,
    /// Those after the warm-up. A thread that starts first runs alone for a moment, which says nothing of the lock.
    pub warm_entries: u64,
    /// Entries that found another thread inside.
    pub overlaps: u64,
    pub longest_wait: u64,
    pub waits: [u64; 11],
    /// Shared accesses made while its request stood.
    pub spins: u64,
    /// Entries that came after another thread's.
    pub alternations: u64,
}

/// One section's instruments.
#[derive(Default)]
pub struct Gauge {
    /// Turns finished, times 256, plus the threads inside.
    word: AtomicU64,
    /// Unprotected: only the lock under test keeps its updates from being lost.
    counter: AtomicU64,
    /// 1 once the warm-up is over.
    warm: AtomicU64,
    streak: Streak,
    ledgers: [Line<Ledger>; PROCESSES],
    /// Lines that every thread writes and none reads, so a write to one is slow to land.
    traffic: [Line<AtomicU64>; 8],
}

pub fn end_warm_up(gauges: &[Line<Gauge>]) {
    for Line(gauge) in gauges {
        if gauge.warm.get() == 0 {
            gauge.warm.put(1);
        }
    }
}

pub fn turns(gauges: &[Line<Gauge>]) -> u64 {
    gauges.iter().map(|gauge| gauge.0.word.get() >> 8).sum()
}

pub fn lost_updates(gauges: &[Line<Gauge>]) -> u64 {
    turns(gauges).saturating_sub(gauges.iter().map(|gauge| gauge.0.counter.get()).sum())
}

/// The passes among `n` threads so far, in all sections together.
pub fn passes(gauges: &[Line<Gauge>], n: usize) -> Vec<Vec<u64>> {
    let mut passes = vec![vec![0; n]; n];
    for Line(gauge) in gauges {
        gauge.streak.add_passes(&gauge.ledgers, &mut passes);
    }
    passes
}

/// One thread's measuring. Only a `GENERAL` one can be for plain accesses.
pub struct Meter<'a, const GENERAL: bool> {
    gauges: &'a [Line<Gauge>],
    thread: usize,
    /// The sections whose turns count for this thread.
    sections: u32,
    plain: bool,
    work: Work,
    pub steps: u64,
    /// The turns and steps when the request was made.
    asked: Option<(u64, u64)>,
    /// For each section, the counter as read on entering.
    seen: [u64; 32],
    random: Random,
    tally: Tally,
}

impl<'a, const GENERAL: bool> Meter<'a, GENERAL> {
    pub fn new(
        gauges: &'a [Line<Gauge>],
        thread: usize,
        sections: u32,
        plain: bool,
        work: Work,
    ) -> Self {
        Meter {
            gauges,
            thread,
            sections,
            plain,
            work,
            steps: 0,
            asked: None,
            seen: [0; 32],
            random: Random(0),
            tally: Tally::default(),
        }
    }

    #[inline(always)]
    fn turns(&self) -> u64 {
        match self.gauges {
            [only] => self.word(only) >> 8,
            all => all
                .iter()
                .enumerate()
                .filter(|(section, _)| self.sections >> section & 1 == 1)
                .map(|(_, gauge)| self.word(gauge) >> 8)
                .sum(),
        }
    }

    /// On atomics the read must not pass the request, or a wait would look longer than it was.
    #[inline(always)]
    fn word(&self, gauge: &Line<Gauge>) -> u64 {
        if GENERAL && self.plain {
            gauge.0.word.get()
        } else {
            gauge.0.word.load(SeqCst)
        }
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.asked = None;
        idle(self.work.outside);
        // Threads that never rest fall into strict turns, and never meet in the doorway, where reordering shows.
        if GENERAL && self.plain {
            self.random.0 ^= self.steps;
            idle(self.random.below(64 << (self.tally.entries / 256 % 7)) as u32);
            // Other work leaves writes in the buffer, and the entry section's own then queue behind those.
            self.gauges
                .iter()
                .take(1)
                .flat_map(|gauge| &gauge.0.traffic)
                .for_each(|line| line.0.put(self.steps));
        }
    }

    #[inline(always)]
    pub fn requested(&mut self) {
        self.asked = Some((self.turns(), self.steps));
    }

    #[inline(always)]
    pub fn enter(&mut self, section: u8) {
        let gauge = &self.gauges[usize::from(section)].0;
        self.seen[usize::from(section % 32)] = gauge.counter.get();
        let word = gauge.word.fetch_add(1, SeqCst);
        self.tally.overlaps += u64::from(word & 255 != 0);
        let wait = self.end_wait();
        self.tally.waits[if wait < 8 {
            wait as usize
        } else {
            BUCKETS.partition_point(|least| *least <= wait) - 1
        }] += 1;
        let wait_here = if self.has_one_section() { wait } else { 0 };
        let ledger = &gauge.ledgers[self.thread].0;
        let changed_hands = gauge.streak.enter(self.thread, wait_here, ledger);
        self.tally.alternations += u64::from(changed_hands);
        idle(self.work.inside);
    }

    /// Otherwise a wait counts the turns of several sections, and does not show who was overtaken in which.
    #[inline(always)]
    fn has_one_section(&self) -> bool {
        self.sections.is_power_of_two()
    }

    #[inline(always)]
    fn end_wait(&mut self) -> u64 {
        let Some((turns, steps)) = self.asked.take() else {
            return 0;
        };
        let wait = self.turns().saturating_sub(turns);
        self.tally.longest_wait = self.tally.longest_wait.max(wait);
        self.tally.spins += self.steps - steps;
        wait
    }

    #[inline(always)]
    pub fn finish(&mut self, section: u8) {
        let gauge = &self.gauges[usize::from(section)].0;
        gauge.counter.put(self.seen[usize::from(section % 32)] + 1);
        gauge.word.fetch_add(255, SeqCst);
        if GENERAL && self.plain {
            // On ARM a plain unlock could pass the line above, and the next holder would seem to overlap.
            fence(SeqCst);
        }
        self.tally.entries += 1;
        self.tally.warm_entries += gauge.warm.get();
    }

    /// A wait that the end of the run cut short still counts towards the longest.
    pub fn close(mut self) -> Tally {
        let wait = self.end_wait();
        if self.has_one_section() {
            let gauge = &self.gauges[self.sections.ilog2() as usize].0;
            gauge.streak.give_up(wait);
        }
        self.tally
    }
}

#[inline(always)]
pub fn idle(rounds: u32) {
    for round in 0..rounds {
        std::hint::black_box(round);
    }
}
