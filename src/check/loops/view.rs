//! The graph as one waiting process sees it.
//!
//! Without symmetry a node is a state. With it, the waiter's position changes from state to state,
//! so a node is a state *and* that position. One view then serves all the processes that are peers,
//! and its paths are those of the whole graph with the others renamed. Bounds are thus exact.

use crate::check::graph::{Graph, Id, Row, Settlement, Step};
use crate::check::setback::{OutOfMemory, filled};
use std::ops::Range;

/// A state's number, and then the bits of the waiter's position among its peers.
pub type Node = u32;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph<'a>,
    first_peer: usize,
    peers: usize,
    position_bits: u32,
    /// It leaves out the steps that are turns for the waiter.
    bars_turns: bool,
}

impl<'a> View<'a> {
    /// One view for each set of peers that have a critical section.
    pub fn of_waiters(graph: &'a Graph<'a>) -> Vec<View<'a>> {
        let is_first = |process: &usize| graph.peers(*process).start == *process;
        let firsts = (0..graph.n).filter(is_first);
        let waiters = firsts.filter(|process| graph.sections(*process) != 0);
        waiters
            .map(|process| View::following(graph, graph.peers(process)))
            .collect()
    }

    /// Its nodes are the states, and it follows nobody. Turns are those for `waiter`'s sections.
    pub fn of_states(graph: &'a Graph<'a>, waiter: usize) -> View<'a> {
        View::following(graph, waiter..waiter + 1)
    }

    fn following(graph: &'a Graph<'a>, peers: Range<usize>) -> View<'a> {
        View {
            graph,
            first_peer: peers.start,
            peers: peers.len(),
            position_bits: peers.len().next_power_of_two().ilog2(),
            bars_turns: false,
        }
    }

    pub fn without_turns(self) -> View<'a> {
        View {
            bars_turns: true,
            ..self
        }
    }

    pub fn peers(&self) -> Range<usize> {
        self.first_peer..self.first_peer + self.peers
    }

    /// Every node is less than this.
    pub fn size(&self) -> usize {
        self.graph.len() << self.position_bits
    }

    #[inline(always)]
    pub fn node(&self, state: Id, waiter: usize) -> Node {
        let position = waiter.wrapping_sub(self.first_peer) as u32;
        state << self.position_bits | position & self.position_mask()
    }

    #[inline(always)]
    pub fn state(&self, node: Node) -> Id {
        node >> self.position_bits
    }

    #[inline(always)]
    pub fn waiter(&self, node: Node) -> usize {
        self.first_peer + (node & self.position_mask()) as usize
    }

    #[inline(always)]
    fn position_mask(&self) -> u32 {
        (1 << self.position_bits) - 1
    }

    #[inline(always)]
    pub fn row(&self, node: Node) -> Row<'a> {
        self.graph.row(self.state(node))
    }

    /// Where a step leads from the node of this row and waiter. One that was not followed leads back
    /// to that node.
    #[inline(always)]
    pub fn after_step(&self, row: &Row, mover: usize, waiter: usize) -> Node {
        let target = row.steps[mover].destination_or(row.state);
        if self.position_bits == 0 {
            return target;
        }
        self.node(target, row.renaming(mover).of(waiter))
    }

    /// The same, for a settlement.
    #[inline(always)]
    pub fn after_settlement(&self, row: &Row, settlement: &Settlement, waiter: usize) -> Node {
        let target = settlement.step.destination_or(row.state);
        self.node(target, settlement.renaming.of(waiter))
    }

    #[inline(always)]
    pub fn bars(&self, row: &Row, mover: usize, waiter: usize) -> bool {
        self.bars_turns && self.graph.is_turn(row, mover, waiter)
    }

    /// The nodes at which the waiter's step passes the test.
    pub fn select(&self, test: impl Fn(Step) -> bool) -> Result<NodeSet, OutOfMemory> {
        let mut nodes = NodeSet::new(self)?;
        for state in self.graph.ids() {
            let steps = self.graph.steps(state);
            for waiter in self.peers() {
                nodes.insert_if(test(steps[waiter]), self.node(state, waiter));
            }
        }
        Ok(nodes)
    }
}

/// A bit for each node of a view. Unlike a library's, it can be refused its memory.
pub struct NodeSet {
    words: Box<[u64]>,
}

impl NodeSet {
    pub fn new(view: &View) -> Result<NodeSet, OutOfMemory> {
        let words = filled(0, view.size().div_ceil(64))?;
        Ok(NodeSet { words })
    }

    pub fn of(view: &View, nodes: &[Node]) -> Result<NodeSet, OutOfMemory> {
        let mut set = NodeSet::new(view)?;
        set.extend(nodes);
        Ok(set)
    }

    #[inline(always)]
    pub fn insert_if(&mut self, condition: bool, node: Node) {
        self.words[node as usize / 64] |= u64::from(condition) << (node % 64);
    }

    pub fn extend(&mut self, nodes: &[Node]) {
        for node in nodes {
            self.insert_if(true, *node);
        }
    }

    #[inline(always)]
    pub fn contains(&self, node: Node) -> bool {
        self.words[node as usize / 64] >> (node % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|word| *word == 0)
    }

    /// From the highest.
    pub fn descending(&self) -> Descending<'_> {
        Descending {
            words: &self.words,
            word: 0,
        }
    }
}

pub struct Descending<'a> {
    /// Those below `word`.
    words: &'a [u64],
    word: u64,
}

impl Iterator for Descending<'_> {
    type Item = Node;

    #[inline(always)]
    fn next(&mut self) -> Option<Node> {
        while self.word == 0 {
            let (last, rest) = self.words.split_last()?;
            self.word = *last;
            self.words = rest;
        }
        let bit = self.word.ilog2();
        self.word ^= 1 << bit;
        Some(self.words.len() as u32 * 64 + bit)
    }
}
