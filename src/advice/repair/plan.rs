//! Decides what a lock needs: nothing, edits, barriers, or edits and then barriers.

use super::answer::{Advice, Effort, Outcome, Progress, Subject};
use super::bench::{Bench, MOST_STATES};
use super::conclusion::{conclude, counterexample};
use super::standard::{Standard, first_unmet};
use super::version::{Reader, Version};
use super::{Found, MOST_REPAIRS, Mend, USUALLY_WANTED, by_barriers, by_edits, edits, wording};
use crate::check::{Demands, Property, Report};
use crate::lang::{Body, Diagnostic, ReadAs};
use crate::machine::{Model, Settings};

pub fn advise(
    subject: &Subject,
    wanted: &[Property],
    reader: Reader,
    watch: &mut dyn FnMut(Progress),
) -> Result<Advice, Diagnostic> {
    let mut properties = Property::ALL.to_vec();
    properties.retain(|property| wanted.contains(property));
    let wanted = if wanted.is_empty() {
        &USUALLY_WANTED[..]
    } else {
        &properties
    };
    let original = reader.version(subject.text.clone(), subject.read_as, subject.settings)?;
    let without_search = |outcome, summary| Advice {
        outcome,
        summary,
        repairs: Vec::new(),
        notes: Vec::new(),
        effort: Effort::default(),
    };
    if !original.machine.program.has_critical_section() {
        let summary = wording::NO_CRITICAL_SECTION.into();
        return Ok(without_search(Outcome::NoCriticalSection, summary));
    }
    let mut planner = Planner {
        bench: Bench::new(reader, watch),
        wanted,
        notes: Vec::new(),
    };
    let report = planner.bench.check(&original.machine);
    let Some(stops) = counterexample(&original, &report, wanted) else {
        return Ok(match first_unmet(&report, wanted) {
            Some(property) => without_search(Outcome::CutShort, wording::undecided(property)),
            None => {
                let summary = wording::nothing_to_repair(wanted, &report);
                without_search(Outcome::NothingToRepair, summary)
            }
        });
    };
    let found = planner.mend(&original, &report)?;
    if found.mends.is_empty() && original.machine.program.sleeps() {
        planner.notes.push(wording::NO_NEW_CALLS.into());
    }
    Ok(conclude(&original, wanted, found, &stops, planner.notes))
}

/// What is known of a text before it has any barriers.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Fails,
    Unchecked,
}

struct Planner<'a> {
    bench: Bench<'a>,
    wanted: &'a [Property],
    notes: Vec<String>,
}

impl Planner<'_> {
    fn mend(&mut self, original: &Version, report: &Report) -> Result<Found, Diagnostic> {
        let standard = self.standard(original, report);
        let memory = original.machine.settings.memory;
        if memory == Model::Sc {
            return self.edit(original, report, &standard);
        }
        let sequential = self.on_memory(original, Model::Sc)?;
        let sequential_report = self.bench.check(&sequential.machine);
        if counterexample(&sequential, &sequential_report, self.wanted).is_some() {
            self.notes.push(wording::fails_under_sc_too(memory));
            let sequential_standard = self.standard(&sequential, &sequential_report);
            let edited = self.edit(&sequential, &sequential_report, &sequential_standard)?;
            return self.add_barriers_to_each(edited, memory, &standard);
        }
        let fenced = self.add_barriers(
            original,
            &standard.for_barriers(report, self.wanted),
            Start::Fails,
        )?;
        if !fenced.mends.is_empty() || self.bench.is_exhausted() {
            return Ok(fenced);
        }
        if fenced.is_complete && fenced.effort.barrier_sets_tried > 1 {
            self.notes.push(wording::BARRIERS_DO_NOT_HELP.into());
        }
        let mut edited = self.edit(original, report, &standard)?;
        edited.effort.barrier_sets_tried = fenced.effort.barrier_sets_tried;
        edited.effort.undecided += fenced.effort.undecided;
        edited.is_complete &= fenced.is_complete;
        edited.may_miss_smaller |= !fenced.is_complete;
        Ok(edited)
    }

    fn standard(&mut self, version: &Version, report: &Report) -> Standard {
        let faults = report.findings.iter().map(|finding| finding.fault.name());
        let nothing = Demands {
            properties: Vec::new(),
            allowed_faults: faults.collect(),
        };
        // Where progress is asked for and nobody ends, the broken lock's entries set no bar.
        let may_end = version.machine.program.bodies.iter().any(Body::may_end);
        let are_needed = may_end || !self.wanted.contains(&Property::Progress);
        let entries = match report.is_abandoned() || !are_needed {
            true => Vec::new(),
            false => {
                self.bench
                    .screen_once(&version.machine, &nothing, MOST_STATES)
                    .entries
            }
        };
        Standard::new(&version.machine.program, report, &entries, self.wanted)
    }

    fn on_memory(&self, version: &Version, memory: Model) -> Result<Version, Diagnostic> {
        let settings = Settings {
            memory,
            ..version.machine.settings
        };
        let read_as = ReadAs::Chosen(version.notation);
        self.bench
            .reader
            .version(version.text.clone(), read_as, settings)
    }

    fn edit(
        &mut self,
        original: &Version,
        report: &Report,
        standard: &Standard,
    ) -> Result<Found, Diagnostic> {
        let screening = self
            .bench
            .screen(&original.machine, &standard.demands, MOST_STATES);
        let task = by_edits::Task {
            original,
            sites: &self.bench.reader.sites(original)?,
            standard,
            states: usize::try_from(report.states).unwrap_or(usize::MAX),
            flaw: screening.flaw,
        };
        Ok(by_edits::search(&mut self.bench, &task))
    }

    fn add_barriers(
        &mut self,
        original: &Version,
        standard: &Standard,
        start: Start,
    ) -> Result<Found, Diagnostic> {
        let sites = self.bench.reader.sites(original)?;
        let barriers = edits::barriers(original, &sites).unwrap_or_else(|| {
            self.notes
                .push(wording::no_barrier(original.notation.name()));
            edits::Barriers::default()
        });
        let task = by_barriers::Task {
            original,
            barriers: &barriers,
            is_known_to_fail: start == Start::Fails,
            standard,
            wanted: &Demands {
                properties: self.wanted.to_vec(),
                ..standard.demands.clone()
            },
        };
        Ok(by_barriers::search(&mut self.bench, &task))
    }

    /// Gives each repair for sequential memory its fewest barriers, and keeps the smallest results.
    fn add_barriers_to_each(
        &mut self,
        edited: Found,
        memory: Model,
        standard: &Standard,
    ) -> Result<Found, Diagnostic> {
        let mut found = Found {
            mends: Vec::new(),
            is_complete: edited.is_complete && edited.mends.is_empty(),
            may_miss_smaller: edited.may_miss_smaller,
            effort: edited.effort,
        };
        let has_edits = !edited.mends.is_empty();
        for first in edited.mends.into_iter().take(MOST_REPAIRS) {
            let fenced = self.add_barriers(
                &self.on_memory(&first.version, memory)?,
                standard,
                Start::Unchecked,
            )?;
            found.effort.barrier_sets_tried += fenced.effort.barrier_sets_tried;
            found.effort.undecided += fenced.effort.undecided;
            found.may_miss_smaller |= fenced.may_miss_smaller;
            let both = |second: Mend| Mend {
                edits: first.edits + second.edits,
                description: match second.barriers {
                    0 => first.description,
                    _ => format!(
                        "{}; then, in the new text, {}",
                        first.description, second.description
                    ),
                },
                ..second
            };
            found
                .mends
                .extend(fenced.mends.into_iter().next().map(both));
        }
        if has_edits && found.mends.is_empty() {
            self.notes.push(wording::BARRIERS_DO_NOT_FOLLOW.into());
        }
        let fewest = found.mends.iter().map(|mend| mend.edits).min();
        found.mends.retain(|mend| Some(mend.edits) == fewest);
        Ok(found)
    }
}
