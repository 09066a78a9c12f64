//! The places in the user's text at which a process can rest between two steps.

use super::{Body, Lines, Op, Program, Span};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug)]
pub struct StepLines {
    /// For each operation, the place of the step that starts with it.
    by_operation: Vec<Option<StepPlace>>,
    pub all: BTreeSet<StepPlace>,
}

/// A line, and one of the steps on it. They count from 1, in the order in which their texts end: a
/// value is read before the assignment that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StepPlace {
    pub line: usize,
    pub step: usize,
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepRange {
    pub from: StepPlace,
    pub to: StepPlace,
}

impl StepLines {
    pub fn of_each_process(program: &Program, source: &str) -> Vec<StepLines> {
        let lines = Lines::new(source);
        let rests: Vec<Vec<Option<Span>>> = program.bodies.iter().map(rests).collect();
        let order = |span: Span| (lines.line(span), span.end, Reverse(span.start));
        let steps: BTreeSet<_> = rests
            .iter()
            .flatten()
            .flatten()
            .copied()
            .map(order)
            .collect();
        let mut places = BTreeMap::new();
        let mut last = StepPlace { line: 0, step: 0 };
        for key @ (line, ..) in steps {
            let step = if line == last.line { last.step + 1 } else { 1 };
            last = StepPlace { line, step };
            places.insert(key, last);
        }
        let of_body = |rests: &Vec<Option<Span>>| {
            let place = |span: &Option<Span>| Some(places[&order((*span)?)]);
            let by_operation: Vec<Option<StepPlace>> = rests.iter().map(place).collect();
            StepLines {
                all: by_operation.iter().flatten().copied().collect(),
                by_operation,
            }
        };
        rests.iter().map(of_body).collect()
    }

    pub fn place(&self, pc: usize) -> Option<StepPlace> {
        self.by_operation[pc]
    }
}

/// For each operation, its text if a step starts with it.
fn rests(body: &Body) -> Vec<Option<Span>> {
    let mut rests = vec![None; body.ops.len()];
    let mut seen = vec![false; body.ops.len()];
    let mut open = vec![(0, false)];
    while let Some((pc, is_in_block)) = open.pop() {
        if std::mem::replace(&mut seen[pc], true) {
            continue;
        }
        let op = body.ops[pc];
        // An atomic block is one step, so no process rests inside it.
        if op.is_step() && !is_in_block {
            rests[pc] = Some(body.spans[pc]);
        }
        let is_in_block = op == Op::Begin || (is_in_block && op != Op::Commit);
        open.extend(op.successors(pc).map(|next| (next, is_in_block)));
    }
    rests
}

impl StepPlace {
    /// The `step` that stands for the end of a line.
    pub const LAST: usize = i32::MAX as usize;
}

impl StepRange {
    pub fn contains(self, place: StepPlace) -> bool {
        (self.from..=self.to).contains(&place)
    }
}
