//! What is said of one file.

use crate::check::{Answer, Lock, Property, Report, Verdict, Witness};
use crate::course::Solutions;
use crate::lang::{Assumption, Diagnostic, Lines, Notation, Program, Span};
use crate::text;
use serde::{Deserialize, Serialize};

/// A row quotes this many of the ways in which a program can end.
const MOST_ENDINGS: usize = 4;

/// Why a file of solved challenges has no verdicts. Only the page has the site's lessons.
pub const HOLDS_SOLUTIONS: &str =
    "this file holds solved challenges and no program; the page's marking table judges it";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    /// `None` for a file that is no text.
    pub notation: Option<Notation>,
    pub mark: Mark,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    Checked(Box<Checked>),
    Refused(Refusal),
    /// The check did not end, for this reason.
    Unfinished(String),
    /// Solved challenges, which are yet to be judged against the lessons.
    Solutions(Solutions),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checked {
    pub threads: usize,
    pub lock: Option<Lock>,
    pub deadlock_freedom: Answer,
    pub findings: Vec<Finding>,
    /// `None` for a program that is written never to end.
    pub endings: Option<Endings>,
    /// The limits that cut the search, in words; else empty.
    pub limits: String,
    pub assumptions: Vec<Assumption>,
    pub outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub text: String,
    pub witness: Option<Witness>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Endings {
    pub count: usize,
    /// The final values of the first few.
    pub quoted: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub line: Option<usize>,
    pub cause: String,
    pub is_question: bool,
}

/// A row in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Holds,
    HoldsWithinLimits,
    Fails,
    /// Nothing fails, but there is no critical section to judge.
    NoLock,
    Undecided,
    Question,
    Refused,
}

impl Row {
    pub fn outcome(&self) -> Outcome {
        match &self.mark {
            Mark::Checked(checked) => checked.outcome,
            Mark::Refused(refusal) if refusal.is_question => Outcome::Question,
            Mark::Refused(_) | Mark::Solutions(_) => Outcome::Refused,
            Mark::Unfinished(_) => Outcome::Undecided,
        }
    }

    pub fn checked(&self) -> Option<&Checked> {
        match &self.mark {
            Mark::Checked(checked) => Some(checked),
            Mark::Refused(_) | Mark::Unfinished(_) | Mark::Solutions(_) => None,
        }
    }

    pub fn answer(&self, property: Property) -> Option<&Answer> {
        self.checked()?.answer(property)
    }

    /// The line at which the file was refused.
    pub fn line(&self) -> Option<usize> {
        match &self.mark {
            Mark::Refused(refusal) => refusal.line,
            Mark::Checked(_) | Mark::Unfinished(_) | Mark::Solutions(_) => None,
        }
    }

    /// Why the file has no verdicts, or only verdicts within limits.
    pub fn cause(&self) -> &str {
        match &self.mark {
            Mark::Checked(checked) => &checked.limits,
            Mark::Refused(refusal) => &refusal.cause,
            Mark::Unfinished(why) => why,
            Mark::Solutions(_) => HOLDS_SOLUTIONS,
        }
    }
}

impl Checked {
    pub fn answer(&self, property: Property) -> Option<&Answer> {
        match property {
            Property::DeadlockFreedom => Some(&self.deadlock_freedom),
            _ => self.lock.as_ref()?.answer(property),
        }
    }
}

impl Mark {
    pub fn checked(
        source: &str,
        program: &Program,
        assumptions: &[Assumption],
        report: &Report,
    ) -> Mark {
        let limits: Vec<String> = report
            .cuts
            .iter()
            .map(|cut| report.describe(*cut))
            .collect();
        Mark::Checked(Box::new(Checked {
            threads: program.processes(),
            lock: report.lock.clone(),
            deadlock_freedom: report.deadlock_freedom.clone(),
            findings: findings(source, program, report),
            endings: Endings::of(program, report),
            limits: limits.join(" "),
            assumptions: assumptions.to_vec(),
            outcome: Outcome::of(report),
        }))
    }

    /// `source` is the text that the diagnostic points into, if there is one.
    pub fn refused(source: Option<&str>, diagnostic: &Diagnostic) -> Mark {
        let placed = source.filter(|_| diagnostic.span != Span::default());
        Mark::Refused(Refusal {
            line: placed.map(|source| Lines::new(source).line(diagnostic.span)),
            cause: diagnostic.message.clone(),
            is_question: diagnostic.is_question(),
        })
    }
}

impl Endings {
    fn of(program: &Program, report: &Report) -> Option<Endings> {
        let outcomes = report.outcomes.as_deref()?;
        if outcomes.is_empty() && report.is_abandoned() {
            return None;
        }
        let first = outcomes.iter().take(MOST_ENDINGS);
        Some(Endings {
            count: outcomes.len(),
            quoted: first
                .map(|outcome| program.show_memory(&outcome.cells))
                .collect(),
        })
    }

    pub fn describe(&self) -> String {
        if self.count == 0 {
            return "no ending was found".into();
        }
        let quoted = self.quoted.join(" | ");
        match self.count - self.quoted.len() {
            0 => quoted,
            more => format!("{quoted} | and {more} more"),
        }
    }
}

impl Outcome {
    pub const ALL: [Outcome; 7] = [
        Outcome::Holds,
        Outcome::HoldsWithinLimits,
        Outcome::Fails,
        Outcome::NoLock,
        Outcome::Undecided,
        Outcome::Question,
        Outcome::Refused,
    ];

    fn of(report: &Report) -> Outcome {
        if report.fails() {
            Outcome::Fails
        } else if report.is_undecided() {
            Outcome::Undecided
        } else if report.lock.is_none() {
            Outcome::NoLock
        } else if report.cuts.is_empty() {
            Outcome::Holds
        } else {
            Outcome::HoldsWithinLimits
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Outcome::Holds => Verdict::Holds.name(),
            Outcome::HoldsWithinLimits => Verdict::HoldsWithinLimits.name(),
            Outcome::Fails => Verdict::Fails.name(),
            Outcome::NoLock => "no-lock",
            Outcome::Undecided => "undecided",
            Outcome::Question => "question",
            Outcome::Refused => "refused",
        }
    }
}

/// The faults, and then who can never enter or can give up: a lock that keeps everyone out keeps mutual exclusion.
fn findings(source: &str, program: &Program, report: &Report) -> Vec<Finding> {
    let lines = Lines::new(source);
    let mut findings = Vec::new();
    for finding in &report.findings {
        let process = finding.process;
        let line = lines.line(finding.span(program));
        findings.push(Finding {
            text: format!("line {line}: P{process} {}", finding.fault.describe()),
            witness: Some(finding.witness.clone()),
        });
    }
    if !report.never_enter.is_empty() {
        let kept_out = text::processes(report.never_enter.iter().copied());
        findings.push(Finding {
            text: format!("{kept_out} can never enter"),
            witness: None,
        });
    }
    if !report.giving_up.is_empty() {
        let quitters = text::processes(report.giving_up.iter().copied());
        findings.push(Finding {
            text: format!("{quitters} can give up without entering"),
            witness: None,
        });
    }
    findings
}
