//! Conditions such as `at(0, 9) && !lock`, compiled so that the one interpreter evaluates them.

use super::liveness::ProcessRegister;
use super::step_lines::StepLines;
use super::{Aspect, Body, Cell, Fact, Program, Result, decode, listing, lower};
use crate::limits;

/// A body that reads cells and prints the condition's value. The program's own cells come first,
/// and then one for each of `facts`.
#[derive(Clone, Debug)]
pub struct Condition {
    pub body: Box<Body>,
    /// All that the condition can see of the processes.
    pub facts: Vec<Fact>,
    /// For each process.
    step_lines: Vec<StepLines>,
    shared_cells: usize,
}

impl Condition {
    /// `source` is the program's text, whose lines `at` counts. An error points into `text`.
    pub fn new(text: &str, program: &Program, source: &str) -> Result<Condition> {
        if text.len() > limits::SOURCE_BYTES {
            return Err(decode::too_long());
        }
        let tree = listing::read_condition(text, program)?;
        let step_lines = StepLines::of_each_process(program, source);
        let lowered = lower::condition(&tree, program, &step_lines)?;
        Ok(Condition {
            body: Box::new(lowered.body),
            facts: lowered.facts,
            step_lines,
            shared_cells: program.initial.len(),
        })
    }

    /// The program's cells that the condition may read.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let addresses = self.body.ops.iter().filter_map(|op| op.address());
        addresses
            .flat_map(|at| at.range())
            .filter(|cell| *cell < self.shared_cells)
    }

    /// The private values that the condition may read.
    pub fn registers(&self) -> impl Iterator<Item = ProcessRegister> {
        self.facts.iter().filter_map(|fact| match fact.aspect {
            Aspect::Register(register) => Some(ProcessRegister {
                process: fact.process,
                register,
            }),
            Aspect::IsIn(_) | Aspect::IsAt(_) => None,
        })
    }

    /// The line of the step that starts with this operation, if one does.
    pub fn line_of_step(&self, process: usize, pc: usize) -> Option<usize> {
        self.step_lines[process].line(pc)
    }
}
