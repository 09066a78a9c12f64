//! A union-find forest of homes, in which each tree becomes a family.

use super::FamilyId;
use super::home::Home;
use crate::check::family::{Family, Use};
use std::collections::HashMap;

/// A home's place in the forest.
pub type Node = usize;

#[derive(Default)]
pub struct Forest {
    nodes: HashMap<Home, Node>,
    parents: Vec<Node>,
    /// Kept until the end, since a node's family is not known before the last join.
    notes: Vec<Note>,
}

struct Note {
    node: Node,
    usage: Use,
}

pub struct Partition {
    pub all: Vec<Family>,
    pub homes: HashMap<Home, FamilyId>,
}

impl Forest {
    pub fn node(&mut self, home: Home) -> Node {
        *self.nodes.entry(home).or_insert_with(|| {
            self.parents.push(self.parents.len());
            self.parents.len() - 1
        })
    }

    pub fn join(&mut self, from: Node, to: Node) {
        let from = self.root(from);
        self.parents[from] = self.root(to);
    }

    pub fn note(&mut self, node: Node, usage: Use) {
        self.notes.push(Note { node, usage });
    }

    /// A family for each tree, after [`super::UNUSED`], in the order of their first nodes.
    pub fn partition(mut self) -> Partition {
        let mut all = vec![Family::unused()];
        let mut by_root = HashMap::new();
        let mut family_of = Vec::new();
        for node in 0..self.parents.len() {
            let family = by_root.entry(self.root(node)).or_insert_with(|| {
                all.push(Family::default());
                all.len() - 1
            });
            family_of.push(*family);
        }
        for Note { node, usage } in self.notes {
            all[family_of[node]].record(usage);
        }
        let nodes = self.nodes.into_iter();
        let homes = nodes.map(|(home, node)| (home, family_of[node])).collect();
        Partition { all, homes }
    }

    fn root(&mut self, mut node: Node) -> Node {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }
}
