//! The file in which a student hands in solved challenges. It claims no result: whoever reads it
//! judges each solution again.

use super::{ChallengeId, Solution};
use crate::lang::{self, Diagnostic, Lines};
use crate::machine::Schedule;
use crate::text;
use serde::{Deserialize, Serialize};
use std::fmt;

const HEADING: &str = "Lockstep solved challenges";
const VERSION: &str = "version 1";
/// Starts each line of a repair or a proof, so that no code can pass for a key.
const MARGIN: char = '|';

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Solutions {
    pub solved: Vec<Solved>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solved {
    pub id: ChallengeId,
    pub solution: Solution,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SolutionsError {
    pub line: usize,
    /// A clause.
    pub why: String,
}

impl Solutions {
    pub fn write(&self) -> String {
        let mut out = format!("{HEADING}, {VERSION}\n");
        for Solved { id, solution } in &self.solved {
            out += &format!("\nchallenge: {id}\n");
            match solution {
                Solution::Schedule(schedule) => out += &format!("schedule: {schedule}\n"),
                Solution::Answer(true) => out += "answer: yes\n",
                Solution::Answer(false) => out += "answer: no\n",
                Solution::Repair(code) => out += &format!("repair:\n{}", with_margin(code)),
                Solution::Proof(claims) => out += &format!("proof:\n{}", with_margin(claims)),
            }
        }
        out
    }

    /// `None` if the text is no such file at all. An entry that is repeated is kept once.
    pub fn read(text: &str) -> Option<Result<Solutions, SolutionsError>> {
        // Mail and course sites turn spaces into no-break spaces.
        let text = lang::normalize(text).replace('\u{a0}', " ");
        let heading = text.lines().position(|line| version(line).is_some())?;
        Some(read_entries(&text, heading + 1))
    }
}

fn with_margin(text: &str) -> String {
    let mut out = String::new();
    for line in lang::normalize(text).lines() {
        out += format!("{MARGIN} {line}").trim_end();
        out.push('\n');
    }
    out
}

/// What follows the name in a heading.
fn version(line: &str) -> Option<&str> {
    // Files that were joined end to end each keep their byte-order mark.
    let line = line.trim_start_matches('\u{feff}').trim();
    let (name, rest) = line.split_at_checked(HEADING.len())?;
    let version = rest.strip_prefix(',')?.trim();
    name.eq_ignore_ascii_case(HEADING).then_some(version)
}

enum Line<'a> {
    Blank,
    Heading(&'a str),
    Challenge(&'a str),
    Schedule(&'a str),
    Answer(&'a str),
    Repair,
    Proof,
    Code(&'a str),
    Other,
}

impl<'a> Line<'a> {
    fn classify(line: &'a str) -> Line<'a> {
        let line = line.trim();
        if line.is_empty() {
            return Line::Blank;
        }
        if let Some(code) = line.strip_prefix(MARGIN) {
            return Line::Code(code.strip_prefix(' ').unwrap_or(code));
        }
        if let Some(version) = version(line) {
            return Line::Heading(version);
        }
        let Some((key, value)) = line.split_once(':') else {
            return Line::Other;
        };
        let value = value.trim();
        match key.trim().to_ascii_lowercase().as_str() {
            "challenge" => Line::Challenge(value),
            "schedule" => Line::Schedule(value),
            "answer" => Line::Answer(value),
            "repair" if value.is_empty() => Line::Repair,
            "proof" if value.is_empty() => Line::Proof,
            _ => Line::Other,
        }
    }
}

/// A `challenge:` line, and its solution once that has come.
struct Entry {
    line: usize,
    id: ChallengeId,
    solution: Option<Solution>,
}

fn read_entries(text: &str, heading_line: usize) -> Result<Solutions, SolutionsError> {
    let mut entries = Vec::new();
    for (text, line) in text.lines().zip(1..) {
        match Line::classify(text) {
            // A student's name, or a title.
            Line::Other if line < heading_line => {}
            _ => read_line(&mut entries, text, line).map_err(|why| SolutionsError { line, why })?,
        }
    }
    let mut solved = Vec::new();
    for Entry { line, id, solution } in entries {
        let Some(solution) = solution else {
            let why = format!("{} has no solution under it", text::quote(&id.to_string()));
            return Err(SolutionsError { line, why });
        };
        let entry = Solved { id, solution };
        if !solved.contains(&entry) {
            solved.push(entry);
        }
    }
    Ok(Solutions { solved })
}

fn read_line(entries: &mut Vec<Entry>, text: &str, line: usize) -> Result<(), String> {
    let refuse = |why: &str| Err(format!("{} {why}", text::quote(text)));
    let latest = entries.last_mut().map(|entry| &mut entry.solution);
    match (Line::classify(text), latest) {
        (Line::Blank, _) => {}
        (Line::Heading(version), _) if version.eq_ignore_ascii_case(VERSION) => {}
        (Line::Heading(_), _) => return refuse("is not version 1, which this Lockstep reads"),
        (Line::Challenge(id), _) => match ChallengeId::parse(id) {
            Some(id) => entries.push(Entry {
                line,
                id,
                solution: None,
            }),
            None => return refuse("is not of the form `challenge: lesson/id`"),
        },
        (Line::Schedule(list), Some(solution @ None)) => match Schedule::parse(list) {
            (schedule, None) => *solution = Some(Solution::Schedule(schedule)),
            (_, Some(why)) => return Err(why),
        },
        (Line::Answer(word), Some(solution @ None)) => match word.to_ascii_lowercase().as_str() {
            "yes" => *solution = Some(Solution::Answer(true)),
            "no" => *solution = Some(Solution::Answer(false)),
            _ => return refuse("is neither `yes` nor `no`"),
        },
        (Line::Repair, Some(solution @ None)) => *solution = Some(Solution::Repair(String::new())),
        (Line::Proof, Some(solution @ None)) => *solution = Some(Solution::Proof(String::new())),
        (Line::Schedule(_) | Line::Answer(_) | Line::Repair | Line::Proof, _) => {
            return refuse("needs a `challenge:` line of its own above it");
        }
        (Line::Code(more), Some(Some(Solution::Repair(code) | Solution::Proof(code)))) => {
            code.push_str(more);
            code.push('\n');
        }
        (Line::Code(_), _) => return refuse("needs a `repair:` or `proof:` line above it"),
        (Line::Other, _) => {
            return refuse("is not understood; a name or a title goes above the first line");
        }
    }
    Ok(())
}

impl SolutionsError {
    /// `text` is the file that was read, as [`lang::decode`] gives it.
    pub fn diagnostic(&self, text: &str) -> Diagnostic {
        let message = format!("in this file of solved challenges, {}", self.why);
        Diagnostic::new(Lines::new(text).span(self.line), message, "")
    }
}

impl fmt::Display for SolutionsError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.why)
    }
}
