//! Whether a fair run can stay in a component for ever.
//!
//! A choice is *owed* at a state if fairness asks for it there. A run that takes every edge of the
//! component is fair if each choice that is owed anywhere in it can be made somewhere without leaving
//! it. If one cannot, a fair run must keep away from the states that owe it. The other states may
//! still hold a fair loop, and are searched again. Each such round does away with a choice for good.

use super::components::Component;
use super::frames::Frames;
use super::view::NodeSet;
use crate::check::graph::{Lead, Row};
use crate::check::process_set::ProcessSet;
use crate::check::setback::OutOfMemory;
use crate::machine::Choice;

/// It can be used for one component after another.
#[derive(Default)]
pub struct Fairness {
    frames: Frames,
    /// The settlements that are owed, and those of them that can be made inside.
    owed: Vec<Choice>,
    made: Vec<Choice>,
}

/// Which processes' steps are owed somewhere, owed everywhere, and possible inside.
struct Steps {
    owed: ProcessSet,
    always_owed: ProcessSet,
    taken: ProcessSet,
}

impl Fairness {
    /// Whether the component is fair as a whole. If not, the nodes that may yet hold a fair loop are
    /// added to `left`.
    #[inline(always)]
    pub fn judge(
        &mut self,
        component: &Component,
        left: &mut NodeSet,
    ) -> Result<bool, OutOfMemory> {
        if is_plainly_unfair(component) {
            return Ok(false);
        }
        self.frames.find(component)?;
        let steps = self.survey_steps(component);
        let missing = steps.owed - self.frames.with_classmates(steps.taken);
        if missing.meets(steps.always_owed) {
            return Ok(false);
        }
        self.survey_settlements(component);
        if missing.is_empty() && self.owed.is_empty() {
            return Ok(true);
        }
        for (index, &node) in component.nodes.iter().enumerate() {
            let row = component.view.row(node);
            left.insert_if(!self.owes_missing(&row, index, missing), node);
        }
        Ok(false)
    }

    #[inline(always)]
    fn survey_steps(&self, component: &Component) -> Steps {
        let view = component.view;
        let mut steps = Steps {
            owed: ProcessSet::EMPTY,
            always_owed: ProcessSet::ALL,
            taken: ProcessSet::EMPTY,
        };
        for (index, &node) in component.nodes.iter().enumerate() {
            let frame = self.frames.at(index);
            let row = view.row(node);
            let waiter = view.waiter(node);
            let mut owed = ProcessSet::EMPTY;
            for process in 0..row.steps.len() {
                let mover = frame.of(process);
                owed.insert_if(row.steps[mover].is_owed(), process);
                let is_kept = component.keeps_step(&row, mover, waiter);
                steps.taken.insert_if(is_kept, process);
            }
            steps.owed |= owed;
            steps.always_owed = steps.always_owed & owed;
        }
        steps
    }

    /// Leaves in `owed` those that cannot be made inside.
    fn survey_settlements(&mut self, component: &Component) {
        let view = component.view;
        self.owed.clear();
        self.made.clear();
        for (index, &node) in component.nodes.iter().enumerate() {
            let row = view.row(node);
            for settlement in row.settlements {
                let duty = self.duty(index, settlement.choice);
                if !self.owed.contains(&duty) {
                    self.owed.push(duty);
                }
                let target = view.after_settlement(&row, settlement, view.waiter(node));
                let is_kept = settlement.step.is_taken() && component.contains(target);
                if is_kept && !self.made.contains(&duty) {
                    self.made.push(duty);
                }
            }
        }
        self.owed.retain(|duty| !self.made.contains(duty));
    }

    fn owes_missing(&self, row: &Row, index: usize, missing: ProcessSet) -> bool {
        let frame = self.frames.at(index);
        let mut movers = missing.iter().map(|process| frame.of(process));
        let mut choices = row.settlements.iter().map(|settlement| settlement.choice);
        movers.any(|mover| row.steps[mover].is_owed())
            || choices.any(|choice| self.owed.contains(&self.duty(index, choice)))
    }

    /// What a settlement at the node of this index counts as: that of the first process of its class.
    fn duty(&self, index: usize, choice: Choice) -> Choice {
        let first_of_class = |position| {
            let process = self.frames.at(index).inverse().of(position);
            let class = self.frames.with_classmates(ProcessSet::only(process));
            class.iter().next().unwrap_or(process)
        };
        choice.renamed(first_of_class).duty()
    }
}

/// Most components are one state, which a process is obliged to leave. A run that has gone wrong
/// has ended, and stays nowhere for ever.
#[inline(always)]
fn is_plainly_unfair(component: &Component) -> bool {
    let graph = component.view.graph;
    let state = component.view.state(component.nodes[0]);
    let steps = graph.steps(state);
    if component.nodes.len() == 1 && graph.orbits.is_none() {
        for step in steps {
            if step.is_owed() & (step.destination_or(state) != state) {
                return true;
            }
        }
    }
    steps[0].lead() == Lead::Faulted
}
