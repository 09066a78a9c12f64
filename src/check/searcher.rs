//! Runs one search, with the best symmetry that the program proves to have.

use super::graph::{Graph, search};
use super::moves::{Bounds, Moves};
use super::symmetry::Candidates;
use super::values::Values;
use super::{Cut, News};
use crate::machine::{Machine, Starts};

pub struct Searcher<'a> {
    pub machine: &'a Machine,
    pub values: &'a Values<'a>,
    pub starts: Starts,
    pub candidates: Candidates,
    /// A graph with no more states than this is not reduced.
    pub most_unreduced: usize,
}

impl<'a> Searcher<'a> {
    pub fn search(&mut self, bounds: Bounds, watch: &mut dyn FnMut(News)) -> Graph<'a> {
        let moves = |bounds| Moves::new(self.machine, self.values, bounds);
        if bounds.states <= self.most_unreduced || self.candidates.best().is_none() {
            return search_every_state(moves(bounds), &self.starts, watch);
        }
        // A small graph costs little, and a loop in it need never be repeated to close.
        let small = Bounds {
            states: self.most_unreduced,
            ..bounds.clone()
        };
        let graph = search_every_state(moves(small), &self.starts, watch);
        if !graph.cuts.contains(&Cut::States) {
            return graph;
        }
        drop(graph);
        while let Some(group) = self.candidates.best() {
            match search(moves(bounds.clone()), &self.starts, Some(group), watch) {
                Ok(graph) => return graph,
                Err(refutation) => self.candidates.strike_out(group, refutation),
            }
        }
        search_every_state(moves(bounds), &self.starts, watch)
    }
}

pub fn search_every_state<'a>(
    moves: Moves<'a>,
    starts: &Starts,
    watch: &mut dyn FnMut(News),
) -> Graph<'a> {
    search(moves, starts, None, watch).expect("no symmetry was supposed")
}
