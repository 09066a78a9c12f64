//! The strongly connected components of some of a view's nodes, by Tarjan's algorithm. It has stacks
//! of its own, since the wasm stack is small.
//!
//! A node is *open* from when the search comes to it until its component is complete, and its
//! *rank* is its height in the stack of open nodes. Invariant: each open node can reach the node that
//! the search is at. So a node from which no lower rank can be reached is the first of a component,
//! and that component is all of the stack from there up.
//!
//! A node has one word, its *mark*: unseen, or its rank, or else closed. A closed node's mark holds a
//! *label* that the caller gave its component, so a value can be computed from the leaves up with no
//! table of its own.

use super::fairness::Fairness;
use super::view::{Node, NodeSet, View};
use crate::check::graph::Row;
use crate::check::setback::{Setback, filled, try_push};

const UNSEEN: u32 = 0;
/// A closed node has this less its label, which is above any rank. The nodes that are left out of a
/// search are closed, with the label 0.
const CLOSED: u32 = u32::MAX;

pub struct Search<'a> {
    view: View<'a>,
    marks: Box<[u32]>,
    open: Vec<Node>,
    /// From the root to the node that the search is at.
    path: Vec<Visit>,
    /// The successors of the nodes on the path that were unseen, and are yet to be followed.
    untried: Vec<Node>,
}

/// A node on the path.
#[derive(Clone, Copy)]
struct Visit {
    rank: u32,
    /// The lowest rank that it is known to reach.
    low: u32,
    /// Where its successors start in `untried`.
    untried: u32,
}

/// A component that has just been completed.
pub struct Component<'a> {
    pub view: &'a View<'a>,
    /// Each but the first has an edge to it from an earlier one.
    pub nodes: &'a [Node],
    /// Of the nodes that it leads out to.
    pub labels: Labels<'a>,
    first_rank: u32,
}

#[derive(Clone, Copy)]
pub struct Labels<'a> {
    marks: &'a [u32],
}

/// Gives a component its label.
pub type Visitor<'a> = dyn FnMut(&Component) -> Result<u32, Setback> + 'a;

impl Labels<'_> {
    /// No label may be larger.
    pub const MAX: u32 = u32::MAX / 2;

    #[inline(always)]
    pub fn of(self, node: Node) -> u32 {
        CLOSED - self.marks[node as usize]
    }
}

impl Component<'_> {
    /// Its place in `nodes`, if it is there.
    #[inline(always)]
    pub fn index_of(&self, node: Node) -> Option<usize> {
        let index = self.labels.marks[node as usize].wrapping_sub(self.first_rank) as usize;
        if index < self.nodes.len() {
            Some(index)
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn contains(&self, node: Node) -> bool {
        self.index_of(node).is_some()
    }

    /// Whether a step of the view can be taken without leaving the component.
    #[inline(always)]
    pub fn keeps_step(&self, row: &Row, mover: usize, waiter: usize) -> bool {
        row.steps[mover].is_taken()
            & self.contains(self.view.after_step(row, mover, waiter))
            & !self.view.bars(row, mover, waiter)
    }

    /// The node that is nearest the start.
    #[inline(always)]
    pub fn root(&self) -> Node {
        let mut root = Node::MAX;
        for node in self.nodes {
            root = root.min(*node);
        }
        root
    }
}

impl<'a> Search<'a> {
    pub fn new(view: View<'a>) -> Result<Search<'a>, Setback> {
        Ok(Search {
            view,
            marks: filled(CLOSED, view.size())?,
            open: Vec::new(),
            path: Vec::new(),
            untried: Vec::new(),
        })
    }

    pub fn labels(&self) -> Labels<'_> {
        Labels { marks: &self.marks }
    }

    /// Visits the components of `nodes`, each after all those that it leads to.
    pub fn components(&mut self, nodes: &NodeSet, visit: &mut Visitor) -> Result<(), Setback> {
        for node in nodes.descending() {
            self.marks[node as usize] = UNSEEN;
        }
        // Late states first: they lead to few new ones, so the search stays in one part of memory.
        for root in nodes.descending() {
            if self.marks[root as usize] == UNSEEN {
                self.search_from(root, visit)?;
            }
        }
        Ok(())
    }

    /// Visits the largest parts of `nodes` in which a fair run can stay for ever. Each round searches
    /// again what is left of the components that were not fair as a whole.
    pub fn fair_components(
        &mut self,
        mut nodes: NodeSet,
        visit: &mut dyn FnMut(&Component) -> Result<(), Setback>,
    ) -> Result<(), Setback> {
        let mut fairness = Fairness::default();
        while !nodes.is_empty() {
            let mut left = NodeSet::new(&self.view)?;
            self.components(&nodes, &mut |component| {
                if fairness.judge(component, &mut left)? {
                    visit(component)?;
                }
                Ok(0)
            })?;
            nodes = left;
        }
        Ok(())
    }

    #[inline(never)]
    fn search_from(&mut self, root: Node, visit: &mut Visitor) -> Result<(), Setback> {
        let mut current = self.enter(root)?;
        loop {
            if self.untried.len() > current.untried as usize
                && let Some(next) = self.untried.pop()
            {
                let mark = self.marks[next as usize];
                if mark == UNSEEN {
                    try_push(&mut self.path, current)?;
                    current = self.enter(next)?;
                } else {
                    current.low = current.low.min(mark);
                }
                continue;
            }
            if current.low == current.rank {
                self.close(current.rank, visit)?;
            }
            let Some(parent) = self.path.pop() else {
                return Ok(());
            };
            // The rank of a node that has just closed is above its parent's, and so changes nothing.
            let low = parent.low.min(current.low);
            current = Visit { low, ..parent };
        }
    }

    /// It reads the marks of all the successors at once, so that the waits for memory overlap. In wasm it
    /// is a call of its own, because a browser cannot optimise a function that is running.
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn enter(&mut self, node: Node) -> Result<Visit, Setback> {
        let view = self.view;
        let row = view.row(node);
        let waiter = view.waiter(node);
        try_push(&mut self.open, node)?;
        let rank = self.open.len() as u32;
        self.marks[node as usize] = rank;
        let mut visit = Visit {
            rank,
            low: rank,
            untried: self.untried.len() as u32,
        };
        for mover in 0..row.steps.len() {
            if row.steps[mover].destination().is_some() && !view.bars(&row, mover, waiter) {
                self.meet(&mut visit, view.after_step(&row, mover, waiter))?;
            }
        }
        for settlement in row.settlements {
            self.meet(&mut visit, view.after_settlement(&row, settlement, waiter))?;
        }
        Ok(visit)
    }

    #[inline(always)]
    fn meet(&mut self, visit: &mut Visit, successor: Node) -> Result<(), Setback> {
        match self.marks[successor as usize] {
            UNSEEN => try_push(&mut self.untried, successor)?,
            mark => visit.low = visit.low.min(mark),
        }
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, first_rank: u32, visit: &mut Visitor) -> Result<(), Setback> {
        let below = first_rank as usize - 1;
        let nodes = &self.open.as_slice()[below..];
        let label = visit(&Component {
            view: &self.view,
            nodes,
            labels: Labels { marks: &self.marks },
            first_rank,
        })?;
        for node in nodes {
            self.marks[*node as usize] = CLOSED - label;
        }
        self.open.truncate(below);
        Ok(())
    }
}
