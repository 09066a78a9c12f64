//! How often each process can get in. A lock that lets nobody in keeps mutual exclusion for nothing.
//!
//! Components come each after all that it leads to. So the most entries that a process can take from
//! one follow from those already seen, and have no limit if one of its entries stays inside it. A
//! component that nothing leaves is where runs end up: a process with no entry there is shut out.

use super::components::{Component, Search};
use super::graph::{CUT, Graph, Id};
use crate::machine::{Choice, Phase};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Entries {
    /// The most sections that it finishes in one run, as far as the search went.
    pub most: u32,
    /// A state can be reached in which it has not ended, and from which it can never enter.
    pub can_be_shut_out: bool,
}

impl Entries {
    pub const UNLIMITED: u32 = u32::MAX;
}

pub fn of_each_process(graph: &Graph) -> Vec<Entries> {
    let states: Vec<Id> = graph.ids().collect();
    let mut tallies: Vec<Tally> = (0..graph.n)
        .map(|process| Tally {
            process,
            most_from: vec![0; graph.len()],
            entries: Entries::default(),
        })
        .collect();
    Search::new(graph).components(&states, 0, &mut |component| {
        for tally in &mut tallies {
            tally.note(graph, component);
        }
    });
    tallies.into_iter().map(|tally| tally.entries).collect()
}

struct Tally {
    process: usize,
    /// For each state, the most entries that the process can still take.
    most_from: Vec<u32>,
    entries: Entries,
}

impl Tally {
    fn note(&mut self, graph: &Graph, component: &Component) {
        let mut most = 0;
        let mut can_leave = false;
        for &state in component.states {
            let summary = graph.summaries[state as usize];
            let finishes = summary.finishing & (1 << self.process) != 0;
            can_leave |= summary.faulted || graph.steps(state).contains(&CUT);
            for (choice, target) in graph.edges(state) {
                let is_entry = finishes && choice == Choice::step(self.process);
                if !component.contains(target) {
                    can_leave = true;
                    let later = self.most_from[target as usize];
                    most = most.max(later.saturating_add(is_entry.into()));
                } else if is_entry {
                    most = Entries::UNLIMITED;
                }
            }
        }
        for &state in component.states {
            self.most_from[state as usize] = most;
        }
        let has_ended = graph.local(component.states[0], self.process).phase == Phase::Finished;
        self.entries.most = self.entries.most.max(most);
        self.entries.can_be_shut_out |= !can_leave && most == 0 && !has_ended;
    }
}
