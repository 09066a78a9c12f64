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
use crate::check::symmetry::{Group, Permutation};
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
        let Some(orbits) = &component.view.graph.orbits else {
            return Ok(());
        };
        self.classmates = Default::default();
        self.frames.clear();
        if component.nodes.len() > self.frames.capacity() {
            self.frames.try_reserve(component.nodes.len())?;
        }
        if orbits.group == Group::Rotations && component.view.peers().len() > 1 {
            self.turn_with_waiter(component);
        } else {
            self.follow_edges(component);
        }
        Ok(())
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

    /// On a ring, the waiter's position says where all the others are, and none can trade places.
    fn turn_with_waiter(&mut self, component: &Component) {
        let view = component.view;
        let n = view.graph.n;
        let first = view.waiter(component.nodes[0]);
        for &node in component.nodes {
            let waiter = view.waiter(node);
            let ahead = if waiter < first { waiter + n } else { waiter };
            let by = ahead - first;
            self.frames.push(Some(Permutation::rotation(n, by)));
        }
    }

    fn follow_edges(&mut self, component: &Component) {
        self.frames.resize(component.nodes.len(), None);
        self.frames[0] = Some(Permutation::IDENTITY);
        let view = component.view;
        for (index, &node) in component.nodes.iter().enumerate() {
            let frame = self.at(index);
            let row = view.row(node);
            let waiter = view.waiter(node);
            for mover in 0..row.steps.len() {
                if let Some(index) = component.index_of(view.after_step(&row, mover, waiter))
                    && !view.bars(&row, mover, waiter)
                {
                    self.arrive(index, frame.then(row.renaming(mover)));
                }
            }
            for settlement in row.settlements {
                let target = view.after_settlement(&row, settlement, waiter);
                if let Some(index) = component.index_of(target) {
                    self.arrive(index, frame.then(settlement.renaming));
                }
            }
        }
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
