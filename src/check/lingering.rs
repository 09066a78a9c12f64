//! Spares most spin locks the searches for a stall and for a deadlock.
//!
//! An entry section is reached only from the remainder. So a process that contends or waits for ever,
//! and finishes no section, ends up either staying in its entry section or staying out of it. The first
//! starves. The second *lingers*, which a spinner can do only by coming back to a private state, and
//! there are few of those.

use std::collections::{HashMap, HashSet};

/// The steps of one process outside its remainder and its entry section, between its private states.
#[derive(Clone, Default)]
pub struct Lingering {
    steps: HashSet<(u32, u32)>,
}

impl Lingering {
    pub fn note_step(&mut self, from: u32, to: u32) {
        self.steps.insert((from, to));
    }

    /// Whether the steps form a cycle. It takes away the states that nothing leads to, until none is.
    pub fn is_possible(&self) -> bool {
        let mut ways_in: HashMap<u32, usize> = HashMap::new();
        let mut successors: HashMap<u32, Vec<u32>> = HashMap::new();
        for &(from, to) in &self.steps {
            ways_in.entry(from).or_default();
            *ways_in.entry(to).or_default() += 1;
            successors.entry(from).or_default().push(to);
        }
        let sources = ways_in.iter().filter(|(_, count)| **count == 0);
        let mut sources: Vec<u32> = sources.map(|(state, _)| *state).collect();
        while let Some(source) = sources.pop() {
            for next in successors.remove(&source).unwrap_or_default() {
                let count = ways_in.entry(next).or_default();
                *count -= 1;
                if *count == 0 {
                    sources.push(next);
                }
            }
        }
        !successors.is_empty()
    }
}
