//! The graph with all the states of one shape as one. `doubt` says what that is for.

use super::edges::{Edges, NewRows, Settlement};
use super::index::Index;
use super::key::{Key, Keys, Layout};
use super::{Graph, Id, Lead, Step};
use crate::check::moves::Situation;
use crate::check::setback::{Setback, try_push};
use crate::check::shapes::{Shape, Shapes};
use crate::check::symmetry::Permutation;
use std::ops::Range;

const STATES_AT_ONCE: usize = 4096;

struct Folding<'a> {
    graph: &'a Graph<'a>,
    shapes: Shapes<'a>,
    /// The keys of the shapes, in the order of their first states.
    keys: Keys,
    index: Index,
    /// For each state.
    shape_of: Vec<Numbered>,
    /// For each shape, its first state.
    firsts: Vec<Id>,
}

/// A [`Shape`], with the number of its key.
#[derive(Clone, Copy)]
struct Numbered {
    number: Id,
    renaming: Permutation,
}

impl<'a> Graph<'a> {
    /// The first state of each shape stands for all of that shape, and keeps its own choices. A path
    /// in the folded graph therefore need not be a real run, and it has no [`Graph::path`].
    pub fn fold(&self) -> Result<Graph<'a>, Setback> {
        let mut folding = Folding::new(self)?;
        let mut keys = Keys::new(self.keys.layout);
        let mut edges = Edges::new(self.n, self.orbits.is_some(), Vec::new());
        let mut rows = NewRows::default();
        let shapes = folding.firsts.len();
        keys.reserve(shapes)?;
        edges.reserve(shapes, &rows)?;
        for shape in 0..shapes {
            let state = folding.firsts[shape];
            keys.push(self.keys.get(state));
            rows.clear();
            folding.add_row(state, &mut rows);
            edges.reserve(shape + 1, &rows)?;
            edges.extend(&rows);
        }
        Ok(Graph {
            moves: self.moves.clone(),
            orbits: self.orbits.clone(),
            keys,
            edges,
            overlap: None,
            prints: Vec::new(),
            cuts: self.cuts.clone(),
            ..*self
        })
    }
}

impl<'a> Folding<'a> {
    fn new(graph: &'a Graph<'a>) -> Result<Folding<'a>, Setback> {
        let mut folding = Folding {
            graph,
            shapes: Shapes::new(&graph.moves, graph.orbits.as_deref())?,
            keys: Keys::new(Layout::opaque()),
            index: Index::default(),
            shape_of: Vec::new(),
            firsts: Vec::new(),
        };
        folding.shape_of.try_reserve_exact(graph.len())?;
        for first in (0..graph.len()).step_by(STATES_AT_ONCE) {
            let end = graph.len().min(first + STATES_AT_ONCE);
            folding.number(first as Id..end as Id)?;
        }
        Ok(folding)
    }

    /// Gives the next states the numbers of their shapes.
    fn number(&mut self, states: Range<Id>) -> Result<(), Setback> {
        let room = self.keys.len() + states.len();
        self.shapes.reserve()?;
        self.keys.reserve(room)?;
        self.index.reserve(&self.keys, room)?;
        let of_state = |state| self.shapes.of(self.graph.parts(state));
        let shapes: Vec<Shape> = states.clone().map(of_state).collect();
        let wanted: Vec<Key> = shapes.iter().map(|shape| shape.key).collect();
        let mut numbers = Vec::new();
        self.index
            .number(&mut self.keys, &wanted, room, &mut numbers);
        for ((state, shape), number) in states.zip(shapes).zip(numbers.into_iter().flatten()) {
            if number as usize == self.firsts.len() {
                try_push(&mut self.firsts, state)?;
            }
            let renaming = shape.renaming;
            self.shape_of.push(Numbered { number, renaming });
        }
        Ok(())
    }

    fn add_row(&mut self, state: Id, rows: &mut NewRows) {
        let graph = self.graph;
        let row = graph.row(state);
        for (process, &step) in row.steps.iter().enumerate() {
            let mut renaming = row.renaming(process);
            let shape = match step.lead() {
                Lead::To(target) => Some(self.shape_of[target as usize]),
                Lead::Cut => self.shape_beyond_cut(state, process),
                Lead::Stays | Lead::Blocked | Lead::Faulted => None,
            };
            rows.steps.push(self.redirect(step, shape, &mut renaming));
            if graph.orbits.is_some() {
                rows.renamings.push(renaming);
            }
        }
        for &settlement in row.settlements {
            let mut renaming = settlement.renaming;
            let target = settlement.step.destination();
            let shape = target.map(|target| self.shape_of[target as usize]);
            let step = self.redirect(settlement.step, shape, &mut renaming);
            rows.settlements.push(Settlement {
                step,
                renaming,
                ..settlement
            });
        }
        if graph.moves.machine.has_settlements() {
            rows.settlement_ends.push(rows.settlements.len() as u32);
        }
    }

    /// Makes a choice lead to the first state of a shape, if it has one to lead to.
    fn redirect(&self, step: Step, shape: Option<Numbered>, renaming: &mut Permutation) -> Step {
        let Some(shape) = shape else {
            return step;
        };
        if self.graph.orbits.is_some() {
            let first = self.shape_of[self.firsts[shape.number as usize] as usize];
            *renaming = renaming.then(shape.renaming).then(first.renaming.inverse());
        }
        step.leading(Lead::To(shape.number))
    }

    /// A step that was cut may lead to a shape that the search has seen.
    fn shape_beyond_cut(&mut self, state: Id, process: usize) -> Option<Numbered> {
        let mut parts = self.graph.parts(state);
        let arrival = self.graph.moves.beyond_cut(Situation {
            process,
            local: parts.locals[process],
            memory: parts.memory,
        })?;
        parts.memory = arrival.memory;
        parts.locals[process] = arrival.local;
        let shape = self.shapes.of(parts);
        Some(Numbered {
            number: self.index.find(&self.keys, shape.key)?,
            renaming: shape.renaming,
        })
    }
}
