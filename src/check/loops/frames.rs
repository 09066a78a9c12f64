//! Tells the processes apart inside a component of a graph that symmetry has reduced.
//!
//! Each process is called by its position at the component's first node. A node's *frame* takes
//! those names to the positions that they have there, along one path. Another path may bring two
//! processes there with their places traded. Going round and round, each then does all that the
//! other does, so they are of one *class*: what holds of a class in the component holds of each of its
//! processes in the whole graph.

use super::components::Component;
use crate::check::process_set::ProcessSet;
use crate::check::setback::OutOfMemory;
use crate::check::symmetry::Permutation;
use crate::limits::PROCESSES;

/// It can be used for one component after another.
#[derive(Default)]
pub struct Frames {
    /// For each node of the component. Empty without symmetry.
    frames: Vec<Option<Permutation>>,
    /// For each process, the others of its class.
    classmates: [ProcessSet; PROCESSES],
}

impl Frames {
    #[inline(always)]
    pub fn find(&mut self, component: &Component) -> Result<(), OutOfMemory> {
        if component.view.graph.orbits.is_none() {
            return Ok(());
        }
        self.find_under_symmetry(component)
    }

    /// The frame of the component's node of this index.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Permutation {
        match self.frames.get(index) {
            Some(Some(frame)) => *frame,
            _ => Permutation::IDENTITY,
        }
    }

    /// The processes, and all that are of a class with one of them.
    #[inline(always)]
    pub fn with_classmates(&self, processes: ProcessSet) -> ProcessSet {
        let mut all = processes;
        for process in processes.iter() {
            all |= self.classmates[process];
        }
        all
    }

    fn find_under_symmetry(&mut self, component: &Component) -> Result<(), OutOfMemory> {
        self.classmates = Default::default();
        self.frames.clear();
        self.frames.try_reserve(component.nodes.len())?;
        self.frames.resize(component.nodes.len(), None);
        self.frames[0] = Some(Permutation::IDENTITY);
        let view = component.view;
        for (index, &node) in component.nodes.iter().enumerate() {
            let frame = self.at(index);
            let row = view.row(node);
            let waiter = view.waiter(node);
            for mover in 0..row.steps.len() {
                let renaming = row.renaming(mover);
                if let Some(target) = row.steps[mover].destination()
                    && let Some(index) = component.index_of(view.follow(waiter, target, renaming))
                    && !view.bars(&row, mover, waiter)
                {
                    self.arrive(index, frame.then(renaming));
                }
            }
            for settlement in row.settlements {
                let renaming = settlement.renaming;
                if let Some(target) = settlement.step.destination()
                    && let Some(index) = component.index_of(view.follow(waiter, target, renaming))
                {
                    self.arrive(index, frame.then(renaming));
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn arrive(&mut self, index: usize, frame: Permutation) {
        match self.frames[index] {
            None => self.frames[index] = Some(frame),
            Some(known) if known == frame => {}
            Some(known) => self.merge_classes(frame.then(known.inverse())),
        }
    }

    fn merge_classes(&mut self, trade: Permutation) {
        for process in 0..PROCESSES {
            let pair = ProcessSet::only(process) | ProcessSet::only(trade.of(process));
            let class = self.with_classmates(pair);
            for member in class.iter() {
                self.classmates[member] = class;
            }
        }
    }
}
