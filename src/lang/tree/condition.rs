//! A condition as a typed tree. Its names stand for parts of a program that is already compiled.

use super::{Expr, Tree};
use crate::lang::Variable;

pub struct ConditionTree {
    pub tree: Tree,
    pub expr: Expr,
    /// One for each of the tree's globals.
    pub referents: Vec<Referent>,
}

/// What a name in a condition stands for.
pub enum Referent {
    Constant(i32),
    Shared(Variable),
    Private { process: usize, variable: Variable },
}
