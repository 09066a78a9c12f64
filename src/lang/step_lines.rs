//! The lines of the user's text on which a process can rest between two steps.

use super::{Body, Lines, Op, Program};
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub struct StepLines {
    /// For each operation, the line of the step that starts with it.
    by_operation: Vec<Option<usize>>,
    pub all: BTreeSet<usize>,
}

impl StepLines {
    pub fn of_each_process(program: &Program, source: &str) -> Vec<StepLines> {
        let lines = Lines::new(source);
        let bodies = program.bodies.iter();
        bodies.map(|body| StepLines::new(body, &lines)).collect()
    }

    fn new(body: &Body, lines: &Lines) -> StepLines {
        let mut by_operation = vec![None; body.ops.len()];
        let mut seen = vec![false; body.ops.len()];
        let mut open = vec![(0, false)];
        while let Some((pc, is_in_block)) = open.pop() {
            if std::mem::replace(&mut seen[pc], true) {
                continue;
            }
            let op = body.ops[pc];
            // An atomic block is one step, so no process rests inside it.
            if op.is_step() && !is_in_block {
                by_operation[pc] = Some(lines.line(body.spans[pc]));
            }
            let is_in_block = op == Op::Begin || (is_in_block && op != Op::Commit);
            open.extend(op.successors(pc).map(|next| (next, is_in_block)));
        }
        StepLines {
            all: by_operation.iter().flatten().copied().collect(),
            by_operation,
        }
    }

    pub fn line(&self, pc: usize) -> Option<usize> {
        self.by_operation[pc]
    }
}
