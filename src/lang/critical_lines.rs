//! The lines that the user says are the critical section, with `--critical` or in a link.

use super::{Diagnostic, LineRange, Lines};
use crate::limits::PROCESSES;
use serde::{Deserialize, Serialize};
use std::fmt;

/// One range of lines for each body at most. Empty if the text is left to mark its own section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CriticalLines([Option<LineRange>; PROCESSES]);

impl CriticalLines {
    /// From `5`, `5-7` or `5-7,12-14`.
    pub fn parse(list: &str) -> Result<CriticalLines, String> {
        let mut lines = CriticalLines::default();
        let mut slots = lines.0.iter_mut();
        let mut previous_end = 0;
        for item in list.split(',') {
            let range = parse_range(item)
                .ok_or("give the section's first and last line, as in 5-7, counting from 1")?;
            if range.from <= previous_end {
                return Err("give the ranges in order, with no line in two of them".into());
            }
            previous_end = range.to;
            *slots
                .next()
                .ok_or("there are more ranges than the limit of 8")? = Some(range);
        }
        Ok(lines)
    }

    /// Refuses lines that the text does not have.
    pub fn check(&self, source: &str) -> Result<(), Diagnostic> {
        let written = Lines::new(source.trim_end()).count();
        let Some(range) = self.ranges().find(|range| range.to > written) else {
            return Ok(());
        };
        Err(Diagnostic::new(
            Lines::new(source).span(written),
            format!(
                "the critical section is given as {}, but the text ends at line {written}",
                range.describe()
            ),
            "count the lines from 1, blank ones too",
        ))
    }

    pub fn ranges(&self) -> impl Iterator<Item = LineRange> {
        self.0.into_iter().flatten()
    }

    /// The same sections, in a text whose lines have moved.
    pub fn moved(self, to: impl Fn(LineRange) -> LineRange) -> CriticalLines {
        CriticalLines(self.0.map(|range| range.map(&to)))
    }

    pub fn is_empty(&self) -> bool {
        self.0[0].is_none()
    }
}

fn parse_range(item: &str) -> Option<LineRange> {
    let (from, to) = item.split_once('-').unwrap_or((item, item));
    let from = from.trim().parse().ok()?;
    let to = to.trim().parse().ok()?;
    (1 <= from && from <= to).then_some(LineRange { from, to })
}

impl fmt::Display for CriticalLines {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ranges: Vec<String> = self.ranges().map(|range| range.to_string()).collect();
        out.write_str(&ranges.join(","))
    }
}
