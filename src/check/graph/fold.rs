//! The graph with all the states of one shape as one. `doubt` says what that is for.

use super::{CUT, Graph, Id, Summary};
use crate::check::moves::Move;
use crate::check::shapes::Shapes;

impl<'a> Graph<'a> {
    /// The first state of each shape stands for all of that shape, and keeps its own choices. A path
    /// in the folded graph therefore need not be a real run.
    pub fn fold(mut self) -> Graph<'a> {
        let mut shapes = Shapes::new(&self.moves);
        let mut shape_of: Vec<Id> = Vec::with_capacity(self.len());
        let mut firsts: Vec<Id> = Vec::new();
        let mut locals = vec![0; self.n];
        for state in self.ids() {
            self.load_locals(state, &mut locals);
            let shape = shapes.number(self.memory_id(state), &locals);
            if shape as usize == firsts.len() {
                firsts.push(state);
            }
            shape_of.push(shape);
        }
        let folded = |target: Id| shape_of.get(target as usize).copied().unwrap_or(target);
        let mut steps = Vec::new();
        let mut summaries = Vec::new();
        let mut settlements = Vec::new();
        let mut settlement_ends = Vec::new();
        for (shape, &state) in (0..).zip(&firsts) {
            let mut summary = Summary {
                staying: 0,
                moving: 0,
                ..self.summaries[state as usize]
            };
            for process in 0..self.n {
                let mut target = folded(self.steps(state)[process]);
                // A step that was cut may lead to a shape that the search has seen.
                if target == CUT
                    && let Move::ValueCut(arrival) = self.next_move(state, process)
                {
                    self.load_locals(state, &mut locals);
                    locals[process] = arrival.local;
                    let beyond = shapes.number(arrival.memory, &locals);
                    if (beyond as usize) < firsts.len() {
                        target = beyond;
                    }
                }
                summary.note_step(process, shape, target);
                steps.push(target);
            }
            summaries.push(summary);
            for (choice, target) in self.settlements(state) {
                settlements.push((*choice, folded(*target)));
            }
            settlement_ends.push(settlements.len() as u32);
        }
        let firsts = || firsts.iter().map(|state| *state as usize);
        Graph {
            keys: firsts().map(|state| self.keys[state]).collect(),
            parents: firsts().map(|state| folded(self.parents[state])).collect(),
            summaries,
            steps,
            settlements,
            settlement_ends,
            ..self
        }
    }

    fn load_locals(&self, state: Id, locals: &mut [u32]) {
        for (process, local) in locals.iter_mut().enumerate() {
            *local = self.local_id(state, process);
        }
    }
}
