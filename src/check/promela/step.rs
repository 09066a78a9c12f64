//! Cuts a process's code into steps.
//!
//! A step is its first operation and all the private work that can follow, up to the first
//! operations of other steps. Two steps may share some of that work, so each has its own copy in
//! the model, and its own labels.

use crate::lang::{Body, Op};
use std::collections::BTreeSet;

pub struct Step {
    /// Its first operation; `None` for the private work before the first step.
    pub first: Option<usize>,
    /// What its labels start with.
    pub tag: String,
    own: BTreeSet<usize>,
    /// The first operations of the steps that can come next.
    pub next: BTreeSet<usize>,
}

/// An operation that the walk through a step has reached.
struct Visit {
    pc: usize,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    First,
    /// Between `Begin` and `Commit`, where nothing starts a new step.
    InBlock,
    Outside,
}

/// The private work at the start, and then each step that can be reached, in the code's order.
pub fn steps(body: &Body) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut seen = BTreeSet::new();
    let mut open = vec![None];
    while let Some(first) = open.pop() {
        let step = Step::new(body, first);
        for &next in &step.next {
            if seen.insert(next) {
                open.push(Some(next));
            }
        }
        steps.push(step);
    }
    steps.sort_by_key(|step| step.first);
    steps
}

impl Step {
    fn new(body: &Body, first: Option<usize>) -> Step {
        let mut own = BTreeSet::new();
        let mut next = BTreeSet::new();
        let mut open = vec![match first {
            Some(pc) => Visit {
                pc,
                place: Place::First,
            },
            None => Visit {
                pc: 0,
                place: Place::Outside,
            },
        }];
        while let Some(Visit { pc, place }) = open.pop() {
            let op = body.ops[pc];
            if op.is_step() && place == Place::Outside {
                next.insert(pc);
            } else if own.insert(pc) {
                let place = place.after(op);
                open.extend(op.successors(pc).map(|pc| Visit { pc, place }));
            }
        }
        let tag = first.map_or("start".into(), |pc| format!("s{pc}"));
        Step {
            first,
            tag,
            own,
            next,
        }
    }

    /// Only the start can be empty: the code may open with a step.
    pub fn is_empty(&self) -> bool {
        self.own.is_empty()
    }

    /// Its operations, led by the first, since Spin enters an option at the top.
    pub fn operations(&self) -> impl Iterator<Item = usize> {
        let first = self.first.unwrap_or(0);
        self.own
            .range(first..)
            .chain(self.own.range(..first))
            .copied()
    }

    /// Goes on to the operation at `pc`, or comes to rest if another step starts there.
    pub fn goto(&self, pc: usize) -> String {
        if self.next.contains(&pc) {
            format!("goto {}_rest{pc}", self.tag)
        } else {
            format!("goto {}_{pc}", self.tag)
        }
    }
}

impl Place {
    fn after(self, op: Op) -> Place {
        match op {
            Op::Begin => Place::InBlock,
            Op::Commit => Place::Outside,
            _ if self == Place::InBlock => Place::InBlock,
            _ => Place::Outside,
        }
    }
}
