//! The states that a proof must account for: every combination of places and values, whether or
//! not a run leads to it.
//!
//! A cell takes the values that it has in some run. A process takes each private state that its own
//! steps lead to, if it may find any combination of those values in memory at each step. So no line
//! is left out for being unreachable.
//!
//! A step *strays* if it goes wrong, or gives a cell some other value. The claims of a proof must
//! rule that out too, so that the proof takes nothing on trust from the search.

use super::Obstacle;
use crate::check::{Census, Values};
use crate::limits;
use crate::machine::{Machine, Memory, Process, State};
use std::collections::{BTreeSet, HashMap};

const MOST_MEMORIES: usize = 1 << 16;
const MOST_LOCALS: usize = 4096;
/// The steps, from a private state and a memory, that are run to make a space.
const MOST_STEPS: usize = 2_000_000;
/// The operations of private loops in those steps, and the cells and registers that they copy.
const MOST_WORK: u64 = 400_000_000;

pub struct Space<'a> {
    pub machine: &'a Machine,
    pub values: &'a Values<'a>,
    /// For each cell, its values in rising order.
    pub ranges: Vec<Vec<i32>>,
    /// Every combination of those.
    pub memories: Vec<Memory>,
    /// For each process, its private states, nearest to its start first.
    pub locals: Vec<Vec<Process>>,
    /// For each process, its step from each private state with each memory.
    steps: Vec<Vec<Step>>,
}

/// A state of a space, by the indices of its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub memory: usize,
    pub locals: [u16; limits::PROCESSES],
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Blocked,
    Strays,
    To { memory: u16, local: u16 },
}

impl<'a> Space<'a> {
    /// The census must be complete, and have no findings.
    pub fn new(
        machine: &'a Machine,
        values: &'a Values,
        census: &Census,
    ) -> Result<Space<'a>, Obstacle> {
        let ranges = ranges(&census.memories());
        let mut space = Space {
            machine,
            values,
            memories: all_memories(&ranges)?,
            ranges,
            locals: Vec::new(),
            steps: Vec::new(),
        };
        let (start, _) = machine.start(0);
        let mut work = 0;
        for process in start.processes {
            space.add_process(process, &mut work)?;
        }
        Ok(space)
    }

    fn add_process(&mut self, start: Process, work: &mut u64) -> Result<(), Obstacle> {
        let number = self.locals.len();
        let earlier_steps: usize = self.steps.iter().map(Vec::len).sum();
        let mut locals = vec![self.plain(number, start)];
        let mut indices = HashMap::from([(locals[0].clone(), 0)]);
        let mut steps = Vec::new();
        while let Some(from) = locals.get(steps.len() / self.memories.len()).cloned() {
            for memory in &self.memories {
                let step = self
                    .run(number, &from, memory, work)
                    .map(|(process, memory)| {
                        let memory = self.index_of_memory(&memory);
                        let Some(memory) = memory.filter(|_| process.fault.is_none()) else {
                            return Step::Strays;
                        };
                        let local = *indices.entry(process).or_insert_with_key(|process| {
                            locals.push(process.clone());
                            (locals.len() - 1) as u16
                        });
                        let memory = memory as u16;
                        Step::To { memory, local }
                    });
                steps.push(step.unwrap_or(Step::Blocked));
                if locals.len() > MOST_LOCALS || *work > MOST_WORK {
                    return Err(Obstacle::TooManyPrivateStates);
                }
            }
            if earlier_steps + steps.len() > MOST_STEPS {
                return Err(Obstacle::TooManyStates);
            }
        }
        self.locals.push(locals);
        self.steps.push(steps);
        Ok(())
    }

    /// One step on the interpreter, unless the process is blocked.
    fn run(
        &self,
        number: usize,
        process: &Process,
        memory: &Memory,
        work: &mut u64,
    ) -> Option<(Process, Memory)> {
        if self.machine.waits(number, process, memory).is_some() {
            return None;
        }
        let mut process = process.clone();
        let mut memory = memory.clone();
        let event = self.machine.step(number, &mut process, &mut memory);
        *work += u64::from(event.private_work);
        *work += (memory.cells.len() + process.registers.len()) as u64;
        self.values.forget(number, &mut process, &mut memory);
        process.asked = 0;
        Some((process, memory))
    }

    /// The process without what no later step depends on, such as how long it has waited.
    fn plain(&self, number: usize, mut process: Process) -> Process {
        self.values
            .forget(number, &mut process, &mut Memory::default());
        process.asked = 0;
        process
    }

    pub fn index_of_memory(&self, memory: &Memory) -> Option<usize> {
        let mut index = 0;
        for (value, range) in memory.cells.iter().zip(&self.ranges) {
            index = index * range.len() + range.binary_search(value).ok()?;
        }
        Some(index)
    }

    pub fn index_of_local(&self, number: usize, process: &Process) -> Option<u16> {
        let plain = self.plain(number, process.clone());
        let index = self.locals[number]
            .iter()
            .position(|local| *local == plain)?;
        Some(index as u16)
    }

    /// Where the runs start. The first private state of each process is its start.
    pub fn starts(&self) -> Vec<Point> {
        let starts = self.machine.starts();
        let mut process = starts.processes[0].clone();
        let mut points = Vec::new();
        for mut memory in starts.memories {
            self.values.forget(0, &mut process, &mut memory);
            let memory = self.index_of_memory(&memory);
            points.push(Point {
                memory: memory.expect("the census has every start"),
                ..Point::default()
            });
        }
        points
    }

    pub fn processes(&self) -> usize {
        self.locals.len()
    }

    pub fn local(&self, point: &Point, process: usize) -> &Process {
        &self.locals[process][usize::from(point.locals[process])]
    }

    pub fn state(&self, point: &Point) -> State {
        let processes = (0..self.processes()).map(|process| self.local(point, process).clone());
        State {
            memory: self.memories[point.memory].clone(),
            processes: processes.collect(),
        }
    }

    /// Where a step of `process` leads, if it has one that does not stray.
    #[inline]
    pub fn step(&self, from: &Point, process: usize) -> Option<Point> {
        self.step_alone(from, process)
            .filter(|_| !self.is_held_back(from, process))
    }

    #[inline]
    pub fn strays(&self, from: &Point, process: usize) -> bool {
        self.next_step(from, process) == Step::Strays && !self.is_held_back(from, process)
    }

    /// The state after a step that strays, which is no state of the space.
    pub fn state_after(&self, from: &Point, process: usize) -> State {
        let mut state = self.state(from);
        self.machine
            .step(process, &mut state.processes[process], &mut state.memory);
        state
    }

    #[inline]
    fn next_step(&self, from: &Point, process: usize) -> Step {
        let row = usize::from(from.locals[process]) * self.memories.len();
        self.steps[process][row + from.memory]
    }

    /// [`Space::step`], as if the process had a CPU of its own.
    #[inline]
    pub fn step_alone(&self, from: &Point, process: usize) -> Option<Point> {
        let Step::To { memory, local } = self.next_step(from, process) else {
            return None;
        };
        let mut to = *from;
        to.memory = memory.into();
        to.locals[process] = local;
        Some(to)
    }

    #[inline]
    fn is_held_back(&self, point: &Point, process: usize) -> bool {
        let memory = &self.memories[point.memory];
        let hold = |other| {
            self.machine
                .cpu_hold(other, self.local(point, other), memory)
        };
        self.machine.cpus < self.processes() && self.machine.held_back(process, hold).is_some()
    }

    /// Whether two processes are in one section.
    pub fn overlaps(&self, point: &Point) -> bool {
        let mut occupied = 0;
        for process in 0..self.processes() {
            let inside = self.local(point, process).inside;
            if occupied & inside != 0 {
                return true;
            }
            occupied |= inside;
        }
        false
    }

    /// Moves on to the next combination of private states of `processes`, as an odometer does.
    #[inline]
    fn advance(&self, mut point: Point, processes: &[usize]) -> Option<Point> {
        for &process in processes.iter().rev() {
            point.locals[process] += 1;
            if usize::from(point.locals[process]) < self.locals[process].len() {
                return Some(point);
            }
            point.locals[process] = 0;
        }
        None
    }

    /// Each memory with each combination of private states of `processes`. The rest are at their start.
    pub fn combinations<'b>(&'b self, processes: &'b [usize]) -> impl Iterator<Item = Point> + 'b {
        let points = self.memory_points();
        points.flat_map(move |point| self.variations(point, processes))
    }

    /// `point` with each combination of private states of `processes`.
    pub fn variations<'b>(
        &'b self,
        mut point: Point,
        processes: &'b [usize],
    ) -> impl Iterator<Item = Point> + 'b {
        for &process in processes {
            point.locals[process] = 0;
        }
        std::iter::successors(Some(point), move |point| self.advance(*point, processes))
    }

    /// One point for each memory, with every process at its start.
    pub fn memory_points(&self) -> impl Iterator<Item = Point> + use<> {
        (0..self.memories.len()).map(|memory| Point {
            memory,
            ..Point::default()
        })
    }

    /// The processes that are not among `these`.
    pub fn others(&self, these: &[usize]) -> Vec<usize> {
        let all = 0..self.processes();
        all.filter(|process| !these.contains(process)).collect()
    }
}

fn ranges(memories: &[Memory]) -> Vec<Vec<i32>> {
    let mut ranges = vec![BTreeSet::new(); memories[0].cells.len()];
    for memory in memories {
        for (range, value) in ranges.iter_mut().zip(&memory.cells) {
            range.insert(*value);
        }
    }
    ranges.into_iter().map(Vec::from_iter).collect()
}

/// In the order that [`Space::index_of_memory`] counts.
fn all_memories(ranges: &[Vec<i32>]) -> Result<Vec<Memory>, Obstacle> {
    let sizes = ranges.iter().map(Vec::len);
    let count = sizes.fold(1, usize::saturating_mul);
    if count > MOST_MEMORIES || count * ranges.len() > MOST_STEPS {
        return Err(Obstacle::TooManyStates);
    }
    let combination = |mut index: usize| {
        let mut cells = vec![0; ranges.len()];
        for (value, range) in cells.iter_mut().zip(ranges).rev() {
            *value = range[index % range.len()];
            index /= range.len();
        }
        Memory {
            cells,
            ..Memory::default()
        }
    };
    Ok((0..count).map(combination).collect())
}
