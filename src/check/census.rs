//! The states that can be reached, for callers with questions of their own.

use super::explore::explore;
use super::graph::Graph;
use super::reach::first_truth;
use super::values::Values;
use super::{Cut, Finding, Limits, News, Progress, Witness, safety};
use crate::lang::Condition;
use crate::machine::{Machine, Memory, Process};

/// Its states are numbered from 0, nearest to the start first.
pub struct Census<'a> {
    graph: Graph<'a>,
}

impl<'a> Census<'a> {
    /// `values` must be made for the same `conditions`: those that will be asked about.
    pub fn take(
        machine: &'a Machine,
        values: &'a Values,
        conditions: &[&Condition],
        limits: Limits,
        watch: &mut dyn FnMut(Progress),
    ) -> Census<'a> {
        let mut hear = |news| {
            if let News::Progress(progress) = news {
                watch(progress);
            }
        };
        let graph = explore(machine, values, conditions, limits, &mut hear);
        Census { graph }
    }

    pub fn states(&self) -> usize {
        self.graph.len()
    }

    /// With none, the census is complete.
    pub fn cuts(&self) -> Vec<Cut> {
        self.graph.cuts.clone()
    }

    pub fn findings(&self) -> Vec<Finding> {
        safety::findings(&self.graph)
    }

    /// A shortest way to two processes in one section.
    pub fn overlap(&self) -> Option<Witness> {
        safety::overlap(&self.graph)
    }

    /// A shortest way to a state in which the condition is false.
    pub fn refutation(&self, condition: &Condition) -> Option<Witness> {
        let mut truth = first_truth(&self.graph, condition);
        let state = self.graph.ids().find(|id| truth(*id) == Some(false))?;
        Some(safety::witness(&self.graph, state))
    }

    /// The different memories of the states.
    pub fn memories(&self) -> Vec<Memory> {
        let moves = &self.graph.moves;
        let ids = 0..moves.memories() as u32;
        ids.map(|id| moves.memory(id)).collect()
    }

    /// The different private states of one process.
    pub fn locals(&self, process: usize) -> Vec<Process> {
        let moves = &self.graph.moves;
        let mut locals = vec![Process::default(); moves.locals[process].len()];
        for (id, local) in locals.iter_mut().enumerate() {
            moves.load_process(process, id as u32, local);
        }
        locals
    }

    /// An index into [`Census::memories`].
    pub fn memory_of(&self, state: usize) -> usize {
        self.graph.memory_id(state as u32) as usize
    }

    /// An index into [`Census::locals`].
    pub fn local_of(&self, state: usize, process: usize) -> usize {
        self.graph.local_id(state as u32, process) as usize
    }
}
