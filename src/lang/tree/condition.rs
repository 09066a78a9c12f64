//! A condition as a typed tree. Its names stand for parts of a program that is already compiled.

use super::{Expr, Tree};
use crate::lang::{Fact, Variable};

pub struct ConditionTree {
    pub tree: Tree,
    pub expr: Expr,
    /// One for each of the tree's globals.
    pub referents: Vec<Referent>,
}

impl ConditionTree {
    /// The free names that it uses, by their indices.
    pub fn free_names(&self) -> Vec<usize> {
        let mut used = Vec::new();
        for (id, referent) in self.tree.globals.iter().zip(&self.referents) {
            if let Referent::Free(index) = referent
                && self.expr.mentions(*id)
            {
                used.push(*index);
            }
        }
        used
    }
}

/// What a name in a condition stands for.
pub enum Referent {
    Constant(i32),
    Shared(Variable),
    Private {
        process: usize,
        variable: Variable,
    },
    /// The `key` of `p.key`: an array whose first index is a process.
    OfEach(OfEach),
    /// A claim's `p` or `q`, by its index among the free names.
    Free(usize),
}

/// One private name, in every process.
pub struct OfEach {
    /// Those of one process's variable.
    pub sizes: Vec<usize>,
    /// Where each process keeps each of its elements, process by process.
    pub elements: Vec<Fact>,
}
