//! The places in the code that a claim can tell apart: lines, or the steps on them.

use super::space::{Point, Space};
use crate::lang::{LineRange, Span, StepLines, StepPlace};
use crate::machine::Phase;
use crate::text;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Grain {
    Lines,
    /// For code that has several statements on a line. It is harder to read.
    Steps,
}

pub struct Places {
    /// Those at which a process can rest, in the order of the text.
    pub all: Vec<Place>,
    /// For each private state of each process, an index into `all`. One that has ended has none.
    pub of_locals: Vec<Vec<Option<usize>>>,
}

pub struct Place {
    /// Its first step, if it is a line.
    pub at: StepPlace,
    /// The text of that step, in backticks.
    pub quote: String,
    /// Each process that is there is in its remainder.
    pub is_remainder: bool,
}

/// Whether some line has several steps, so that the two grains differ.
pub fn has_crowded_line(space: &Space, source: &str) -> bool {
    let count = |grain| Places::new(space, source, grain).all.len();
    count(Grain::Steps) > count(Grain::Lines)
}

impl Places {
    pub fn new(space: &Space, source: &str, grain: Grain) -> Places {
        let program = &space.machine.program;
        let step_lines = StepLines::of_each_process(program, source);
        let place_of = |process: usize, pc: u16| {
            let place = step_lines[process].place(pc.into())?;
            Some(match grain {
                Grain::Lines => StepPlace { step: 1, ..place },
                Grain::Steps => place,
            })
        };
        let mut places = BTreeMap::new();
        for (process, locals) in space.locals.iter().enumerate() {
            for local in locals {
                let Some(at) = place_of(process, local.pc) else {
                    continue;
                };
                let span = program.bodies[process].spans[usize::from(local.pc)];
                let place = places
                    .entry(at)
                    .or_insert_with(|| Place::new(at, span, source));
                place.is_remainder &= local.phase == Phase::Remainder;
            }
        }
        let all: Vec<Place> = places.into_values().collect();
        let index = |at: StepPlace| all.partition_point(|place| place.at < at);
        let mut of_locals = Vec::new();
        for (process, locals) in space.locals.iter().enumerate() {
            let own = locals
                .iter()
                .map(|local| place_of(process, local.pc).map(index));
            of_locals.push(own.collect());
        }
        Places { all, of_locals }
    }

    /// An index into `all`.
    #[inline]
    pub fn of(&self, point: &Point, process: usize) -> Option<usize> {
        self.of_locals[process][usize::from(point.locals[process])]
    }

    /// Those of the places from `first` to `last`.
    pub fn lines(&self, first: usize, last: usize) -> LineRange {
        LineRange {
            from: self.all[first].at.line,
            to: self.all[last].at.line,
        }
    }

    pub fn starts_line(&self, index: usize) -> bool {
        index == 0 || self.all[index - 1].at.line != self.all[index].at.line
    }

    pub fn ends_line(&self, index: usize) -> bool {
        index + 1 == self.all.len() || self.starts_line(index + 1)
    }

    /// "`turn = j` on line 7", or "step 2 of line 7" where the text would not tell which.
    pub fn describe_step(&self, index: usize) -> String {
        let Place { at, quote, .. } = &self.all[index];
        let is_alike = |other: &&Place| other.at.line == at.line && other.quote == *quote;
        match self.all.iter().filter(is_alike).count() {
            1 if quote != "``" => format!("{quote} on line {}", at.line),
            _ => format!("step {} of line {}", at.step, at.line),
        }
    }
}

impl Place {
    fn new(at: StepPlace, span: Span, source: &str) -> Place {
        Place {
            at,
            quote: text::quote(span.of(source)),
            is_remainder: true,
        }
    }
}
