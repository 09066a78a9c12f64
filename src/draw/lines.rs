//! The lines of the user's text as the page shows them: coloured, and marked with what just ran and what is next.

use super::colouring::{self, Colouring, Ink};
use super::listing;
use crate::lang::{Notation, PassedOver, Program, Span};
use crate::machine::Phase;
use crate::replay::{Frame, Trace};
use std::ops::Range;

/// After so many changes of colour, the rest of a line is plain.
const MOST_RUNS: usize = 400;

#[derive(Debug, PartialEq)]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    pub text: String,
    pub phase: Option<Phase>,
    /// No line since the last one of another phase has this phase.
    pub opens_phase: bool,
    /// Where it starts in the whole text.
    offset: usize,
    inks: Vec<(Range<usize>, Ink)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The reader's message is about it.
    Wrong,
    /// This process ran it in the latest step.
    Ran(usize),
    /// The process that stepped last runs it next.
    Next(usize),
    /// Another process that is under way runs it next.
    Pending(usize),
    /// This process rests here, in its remainder or at its end.
    Resting(usize),
}

/// A stretch of a line that lies under the same marks.
#[derive(Debug, PartialEq)]
pub struct Stretch<'a> {
    pub roles: Vec<Role>,
    pub runs: Vec<Run<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Run<'a> {
    pub text: &'a str,
    pub ink: Ink,
}

pub fn lines(
    source: &str,
    notation: Notation,
    program: Option<&Program>,
    passed_over: &[PassedOver],
) -> Vec<Line> {
    let phases = program.map(|program| listing::phases(program, source));
    let mut colouring = Colouring::new(notation);
    let mut lines = Vec::new();
    let mut offset = 0;
    let mut last_phase = None;
    let source = source.strip_suffix('\n').unwrap_or(source);
    for (index, text) in source.split('\n').enumerate() {
        let phase = phases.as_ref().and_then(|phases| phases[index]);
        let mut line = Line {
            number: index + 1,
            text: text.into(),
            phase,
            opens_phase: phase.is_some() && phase != last_phase,
            offset,
            inks: colouring.line(text),
        };
        for passed in passed_over {
            if passed.lines.contains(line.number) {
                let part = line.part_under(passed.span);
                colouring::overprint(&mut line.inks, part, Ink::PassedOver);
            }
        }
        if let Some((rest, _)) = line.inks.get(MOST_RUNS).cloned() {
            line.inks.truncate(MOST_RUNS);
            line.inks.push((rest.start..text.len(), Ink::Plain));
        }
        lines.push(line);
        last_phase = phase.or(last_phase);
        offset += text.len() + 1;
    }
    lines
}

/// What ran in step `at`, if a process took it, and then the place of each process.
pub fn marks(trace: &Trace, at: usize, frame: &Frame) -> Vec<Mark> {
    let taken = &trace.steps[..at];
    let mut marks = Vec::new();
    if let Some(step) = taken.last()
        && let Some(process) = step.event.process()
    {
        marks.push(Mark {
            span: trace.machine.program.bodies[process].spans[usize::from(step.event.pc)],
            role: Role::Ran(process),
        });
    }
    let mover = taken.iter().rev().find_map(|step| step.event.process());
    for (number, process) in frame.state.processes.iter().enumerate() {
        let role = match process.phase {
            Phase::Finished => Role::Resting(number),
            _ if mover == Some(number) => Role::Next(number),
            Phase::Remainder => Role::Resting(number),
            _ => Role::Pending(number),
        };
        let span = listing::place(trace, frame, number);
        marks.push(Mark { span, role });
    }
    marks
}

impl Role {
    pub fn process(self) -> Option<usize> {
        match self {
            Role::Ran(process) => Some(process),
            _ => self.occupant(),
        }
    }

    /// The process whose place this is.
    pub fn occupant(self) -> Option<usize> {
        match self {
            Role::Next(process) | Role::Pending(process) | Role::Resting(process) => Some(process),
            Role::Wrong | Role::Ran(_) => None,
        }
    }
}

impl Line {
    /// Whether `span` starts on this line.
    pub fn holds(&self, span: Span) -> bool {
        (self.offset..=self.offset + self.text.len()).contains(&(span.start as usize))
    }

    /// Those of the marks that start on this line.
    pub fn own_marks(&self, marks: &[Mark]) -> Vec<Mark> {
        let own = marks.iter().filter(|mark| self.holds(mark.span));
        own.copied().collect()
    }

    /// The line as it is shown by itself.
    pub fn unindented(&self) -> Line {
        let text = self.text.trim_start();
        let indent = self.text.len() - text.len();
        let shift = |(range, ink): &(Range<usize>, Ink)| {
            let start = range.start.saturating_sub(indent);
            (start..range.end.saturating_sub(indent), *ink)
        };
        Line {
            text: text.into(),
            offset: self.offset + indent,
            inks: self.inks.iter().map(shift).collect(),
            ..*self
        }
    }

    /// Cuts the line wherever one of its marks starts or ends. Marks can overlap: the read and
    /// the write of `counter++` are the same text.
    pub fn stretches(&self, marks: &[Mark]) -> Vec<Stretch<'_>> {
        let mut stretches = Vec::new();
        let mut start = 0;
        while start < self.text.len() {
            let mut end = self.text.len();
            let mut roles = Vec::new();
            for mark in marks {
                let part = self.part_under(mark.span);
                if matches!(mark.role, Role::Resting(_)) {
                    continue;
                } else if part.contains(&start) {
                    roles.push(mark.role);
                    end = end.min(part.end);
                } else if part.start > start {
                    end = end.min(part.start);
                }
            }
            let runs = self.runs(start..end);
            stretches.push(Stretch { roles, runs });
            start = end;
        }
        stretches
    }

    fn runs(&self, part: Range<usize>) -> Vec<Run<'_>> {
        let mut runs = Vec::new();
        for (range, ink) in &self.inks {
            let shared = range.start.max(part.start)..range.end.min(part.end);
            if let Some(text) = self.text.get(shared).filter(|text| !text.is_empty()) {
                runs.push(Run { text, ink: *ink });
            }
        }
        runs
    }

    fn part_under(&self, span: Span) -> Range<usize> {
        let within = |at: usize| at.saturating_sub(self.offset).min(self.text.len());
        within(span.range().start)..within(span.range().end)
    }
}
