//! What a run shows, set beside what Check predicts. A clean run is never called a proof.

use super::{Run, Tally};
use crate::check::{Report, Verdict};
use crate::lang::{Lines, Program};
use crate::machine::{Model, Settings};
use crate::text::{self, count, grouped};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// One outcome of a program that ends, and how often a run saw it.
#[derive(Clone, Debug, PartialEq)]
pub struct Bar {
    pub cells: Vec<i32>,
    pub times: u64,
    pub standing: Standing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Seen,
    NotSeen,
    Forbidden,
    /// Seen, but Check has no full list to look it up in.
    Unchecked,
    /// Possible, and perhaps among the outcomes that were too many to count.
    Uncounted,
}

impl Standing {
    pub fn name(self) -> &'static str {
        match self {
            Standing::Seen => "seen",
            Standing::NotSeen => "possible, but not seen",
            Standing::Forbidden => "seen, though the model forbids it",
            Standing::Unchecked => "seen; Check has not listed it",
            Standing::Uncounted => "possible; not counted",
        }
    }
}

impl Run {
    pub fn total(&self, of: fn(&Tally) -> u64) -> u64 {
        self.threads.iter().map(of).sum()
    }

    pub fn entries(&self) -> u64 {
        self.total(|thread| thread.entries)
    }

    pub fn overlaps(&self) -> u64 {
        self.total(|thread| thread.overlaps)
    }

    pub fn longest_wait(&self) -> u64 {
        self.threads
            .iter()
            .map(|thread| thread.longest_wait)
            .max()
            .unwrap_or(0)
    }

    pub fn rate(&self) -> u64 {
        self.entries() * 1000 / u64::from(self.millis.max(1))
    }

    /// Runs whose outcomes came after the limit on different ones.
    fn uncounted(&self) -> u64 {
        self.runs - self.outcomes.iter().map(|outcome| outcome.1).sum::<u64>()
    }

    /// Every outcome that was seen or is possible, with its count.
    pub fn histogram(&self, report: Option<&Report>) -> Vec<Bar> {
        let possible = report
            .and_then(|report| report.outcomes.as_deref())
            .unwrap_or_default();
        let unlisted = if report.is_some_and(|report| report.cuts.is_empty()) {
            Standing::Forbidden
        } else {
            Standing::Unchecked
        };
        let missing = if self.uncounted() == 0 {
            Standing::NotSeen
        } else {
            Standing::Uncounted
        };
        let mut rows: BTreeMap<Vec<i32>, _> = possible
            .iter()
            .map(|outcome| (outcome.cells.clone(), (0, missing)))
            .collect();
        for (cells, times) in &self.outcomes {
            let standing = if rows.contains_key(cells) {
                Standing::Seen
            } else {
                unlisted
            };
            rows.insert(cells.clone(), (*times, standing));
        }
        rows.into_iter()
            .map(|(cells, (times, standing))| Bar {
                cells,
                times,
                standing,
            })
            .collect()
    }

    /// What the run showed that no interleaving can. `sequential` is Check's report of the same program with
    /// sequential memory and a CPU for each process.
    pub fn headline(&self, program: &Program, sequential: &Report) -> Option<String> {
        if !sequential.cuts.is_empty() {
            return None;
        }
        let seen = self
            .forbidden_outcome(program, sequential)
            .or_else(|| self.forbidden_overlap(sequential))?;
        Some(format!(
            "{seen}, yet no order of the program's steps gives that: your CPU reordered its reads and writes."
        ))
    }

    /// The commonest one, if there are several.
    fn forbidden_outcome(&self, program: &Program, report: &Report) -> Option<String> {
        let bars = self.histogram(Some(report));
        let forbidden = bars
            .iter()
            .filter(|bar| bar.standing == Standing::Forbidden);
        let bar = forbidden.max_by_key(|bar| bar.times)?;
        Some(format!(
            "{} of {} ended with `{}`",
            grouped(bar.times),
            count(self.runs, "run"),
            program.show_memory(&bar.cells)
        ))
    }

    fn forbidden_overlap(&self, report: &Report) -> Option<String> {
        let verdict = report.lock.as_ref()?.mutual_exclusion.verdict;
        if verdict != Verdict::Holds || self.overlaps() == 0 {
            return None;
        }
        Some(format!(
            "Two threads were in the critical section at once {}",
            count(self.overlaps(), "time")
        ))
    }

    /// Where the lock went, from the counts alone.
    pub fn passing_in_words(&self) -> Option<String> {
        let n = self.passes.len();
        let ahead_by = |places: usize| -> u64 {
            (0..n)
                .map(|from| self.passes[from][(from + places) % n])
                .sum()
        };
        let all: u64 = self.passes.iter().flatten().sum();
        if all == 0 {
            let alone =
                "The lock never changed hands, and no other thread was seen to wait for it.";
            let changed_hands = self.total(|thread| thread.alternations) > 0;
            return (self.entries() > 1 && !changed_hands && !self.stuck).then(|| alone.into());
        }
        let mut ways = if n == 2 {
            vec![(ahead_by(1), "to the other thread")]
        } else {
            vec![
                (ahead_by(1), "to the next thread round the ring"),
                ((2..n).map(ahead_by).sum(), "to a thread beyond the next"),
            ]
        };
        ways.retain(|&(times, _)| times > 0);
        // This is worth saying even if it never happened.
        ways.push((ahead_by(0), "back to the same thread while another waited"));
        ways.sort_by_key(|&(times, _)| Reverse(times));
        let shares: Vec<String> = ways
            .iter()
            .map(|(times, way)| format!("{} went {way}", share(*times, all)))
            .collect();
        let passes = if all == 1 { "pass" } else { "passes" };
        Some(format!(
            "Of {} {passes} of the lock, {}.",
            grouped(all),
            text::list(&shares)
        ))
    }

    pub fn remarks(
        &self,
        program: &Program,
        source: &str,
        settings: Settings,
        cores: Option<usize>,
        report: Option<&Report>,
    ) -> Vec<String> {
        let n = program.processes();
        let mut remarks = Vec::new();
        if self.stuck {
            let lines = Lines::new(source);
            let place = |(number, span): (usize, &crate::lang::Span)| {
                format!(
                    "P{number} at line {} (`{}`)",
                    lines.line(*span),
                    text::excerpt(span.of(source)).replace(['`', '\n'], " ")
                )
            };
            remarks.push(format!(
                "Stuck: nothing more got through. The threads were spinning, {}.",
                text::list(
                    &self
                        .places
                        .iter()
                        .enumerate()
                        // A thread that has ended is at no text.
                        .filter(|(_, span)| !span.of(source).is_empty())
                        .map(place)
                        .collect::<Vec<_>>()
                )
            ));
        }
        let broken = self.overlaps() > 0 || self.lost_updates > 0;
        if program.may_end() {
            remarks.push(format!(
                "The program ran {}. An outcome that was not seen may still be possible.",
                count(self.runs, "time")
            ));
            if self.uncounted() > 0 {
                remarks.push(format!(
                    "Only the first {} different outcomes are counted, which leaves out {}.",
                    grouped(self.outcomes.len() as u64),
                    count(self.uncounted(), "run")
                ));
            }
        } else if program.has_critical_section() {
            let predicted = report
                .and_then(|report| report.lock.as_ref())
                .map(|lock| lock.mutual_exclusion.verdict);
            let model = settings.memory.in_words();
            remarks.push(match (self.overlaps() > 0, predicted) {
                (true, Some(Verdict::Fails)) => format!("Your CPU let two threads in at once, as Check predicts with {model}."),
                (true, Some(verdict)) if verdict.holds() => format!("Your CPU let two threads in at once, though Check finds no such schedule with {model}: it reorders more than that model does, or ignores a setting."),
                (true, _) => "Your CPU let two threads in at once.".into(),
                (_, Some(Verdict::Fails)) => format!("No overlap was seen, yet Check finds one with {model}. A run can miss a rare schedule."),
                (_, Some(verdict)) if verdict.holds() => format!("No overlap was seen. A run cannot prove that there is none; Check finds none with {model}."),
                _ => "No overlap was seen, which does not prove that there is none.".into(),
            });
        }
        let mixed = if program.may_end() {
            self.together
        } else {
            self.total(|thread| thread.alternations)
        };
        // A fair lock with too few cores is slow, and yet changes hands at every entry.
        let hardly_met = mixed < 1000 && 2 * mixed <= self.entries().max(self.runs);
        let has_one_core = cores == Some(1);
        if !broken && !self.stuck && (has_one_core || n < 2 || hardly_met) {
            let why = if has_one_core {
                "There is one core, so threads only took turns on it"
            } else {
                "The threads hardly ran at the same time"
            };
            remarks.push(format!("{why}: this run shows little."));
        }
        if !program.may_end() {
            remarks.extend(crowding(n, cores));
        }
        if settings.memory != Model::Sc
            && self.longest_wait() >= n as u64
            && report
                .and_then(|report| report.lock.as_ref()?.bounds[0].bound)
                .is_some()
        {
            remarks.push(format!(
                "A wait of {} turns can include those taken before the request reached memory.",
                grouped(self.longest_wait())
            ));
        }
        if super::uses_interrupts(program)
            || settings.cpus.is_some_and(|cpus| cpus < n)
            || settings.priorities
        {
            remarks.push("A program cannot turn interrupts off or choose CPUs and priorities for itself, so real threads ignore those.".into());
        }
        remarks
    }
}

/// A percentage that is never rounded to none or to all.
fn share(part: u64, whole: u64) -> String {
    match (100 * part + whole / 2) / whole {
        _ if part == 0 => "none".into(),
        _ if part == whole => "all".into(),
        0 => "under 1%".into(),
        100 => "over 99%".into(),
        percent => format!("{percent}%"),
    }
}

/// A remark on having more threads than cores, where that is so or may be.
fn crowding(threads: usize, cores: Option<usize>) -> Option<String> {
    let cause = match cores {
        Some(cores) if threads > cores => {
            format!(
                "There are {threads} threads on {}.",
                count(cores as u64, "core")
            )
        }
        None if threads > 2 => format!("There may be fewer cores than these {threads} threads."),
        _ => return None,
    };
    Some(format!(
        "{cause} A fair lock slows sharply then, because it is handed to threads that are asleep."
    ))
}
