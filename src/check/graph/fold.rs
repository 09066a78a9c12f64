//! The graph with all the states of one shape as one. `doubt` says what that is for.

use super::edges::{Edges, NewRows, Settlement};
use super::key::Keys;
use super::{Graph, Id, Lead, Step};
use crate::check::moves::Situation;
use crate::check::setback::{Setback, try_push};
use crate::check::shapes::{Shape, Shapes};
use crate::check::symmetry::Permutation;

struct Folding<'a> {
    graph: &'a Graph<'a>,
    shapes: Shapes<'a>,
    /// For each state.
    shape_of: Vec<Shape>,
    /// For each shape, its first state.
    firsts: Vec<Id>,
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
        let mut shapes = Shapes::new(&graph.moves, graph.orbits.as_deref())?;
        let mut shape_of = Vec::new();
        let mut firsts = Vec::new();
        shape_of.try_reserve_exact(graph.len())?;
        for state in graph.ids() {
            let shape = shapes.of(graph.parts(state));
            if shape.number as usize == firsts.len() {
                try_push(&mut firsts, state)?;
                shapes.reserve()?;
            }
            shape_of.push(shape);
        }
        Ok(Folding {
            graph,
            shapes,
            shape_of,
            firsts,
        })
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
    fn redirect(&self, step: Step, shape: Option<Shape>, renaming: &mut Permutation) -> Step {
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
    fn shape_beyond_cut(&mut self, state: Id, process: usize) -> Option<Shape> {
        let mut parts = self.graph.parts(state);
        let arrival = self.graph.moves.beyond_cut(Situation {
            process,
            local: parts.locals[process],
            memory: parts.memory,
        })?;
        parts.memory = arrival.memory;
        parts.locals[process] = arrival.local;
        let shape = self.shapes.of(parts);
        ((shape.number as usize) < self.firsts.len()).then_some(shape)
    }
}
