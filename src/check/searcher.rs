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
        let moves = || Moves::new(self.machine, self.values, bounds.clone());
        let limit = bounds.states;
        if limit > self.most_unreduced && self.candidates.best().is_some() {
            // A small graph costs little, and a loop in it need never be repeated to close.
            let small = search_every_state(moves(), &self.starts, self.most_unreduced, watch);
            if !small.cuts.contains(&Cut::States) {
                return small;
            }
            drop(small);
            while let Some(group) = self.candidates.best() {
                match search(moves(), &self.starts, Some(group), limit, watch) {
                    Ok(graph) => return graph,
                    Err(refutation) => self.candidates.strike_out(group, refutation),
                }
            }
        }
        search_every_state(moves(), &self.starts, limit, watch)
    }
}

pub fn search_every_state<'a>(
    moves: Moves<'a>,
    starts: &Starts,
    limit: usize,
    watch: &mut dyn FnMut(News),
) -> Graph<'a> {
    search(moves, starts, None, limit, watch).expect("no symmetry was supposed")
}
