//! How often each process can get in. A lock that lets nobody in keeps mutual exclusion for nothing.
//!
//! Components come each after all that it leads to. So the most entries that a process can take from
//! one follow from those already seen, and have no limit if one of its entries stays inside it. A
//! component that nothing leaves is where runs end up: a process with no entry there is shut out.

use super::graph::{Graph, Lead};
use super::loops::{Component, Search, View};
use super::setback::Setback;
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

/// The graph must have every state.
pub fn of_each_process(graph: &Graph) -> Result<Vec<Entries>, Setback> {
    let view = View::of_states(graph, 0);
    let mut counters: Vec<Counter> = (0..graph.n)
        .map(|process| Counter {
            process,
            most_from: vec![0; graph.len()],
            entries: Entries::default(),
        })
        .collect();
    Search::new(view)?.components(&view.select(|_| true)?, &mut |component| {
        for counter in &mut counters {
            counter.note(graph, component);
        }
        Ok(0)
    })?;
    Ok(counters
        .into_iter()
        .map(|counter| counter.entries)
        .collect())
}

struct Counter {
    process: usize,
    /// For each state, the most entries that the process can still take.
    most_from: Vec<u32>,
    entries: Entries,
}

impl Counter {
    fn note(&mut self, graph: &Graph, component: &Component) {
        let mut most = 0;
        let mut can_leave = false;
        for &state in component.nodes {
            let row = graph.row(state);
            let finishes = row.steps[self.process].finishes();
            let is_cut = row.steps.iter().any(|step| step.lead() == Lead::Cut);
            can_leave |= row.has_faulted() || is_cut;
            for edge in row.edges() {
                let is_entry = finishes && edge.choice == Choice::step(self.process);
                if !component.contains(edge.target) {
                    can_leave = true;
                    let later = self.most_from[edge.target as usize];
                    most = most.max(later.saturating_add(is_entry.into()));
                } else if is_entry {
                    most = Entries::UNLIMITED;
                }
            }
        }
        for &state in component.nodes {
            self.most_from[state as usize] = most;
        }
        let has_ended = graph.local(component.nodes[0], self.process).phase == Phase::Finished;
        self.entries.most = self.entries.most.max(most);
        self.entries.can_be_shut_out |= !can_leave && most == 0 && !has_ended;
    }
}
