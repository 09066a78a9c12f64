//! `lockstep check`.

use super::input::{self, Error, Input};
use super::{MachineOptions, Status, folders, json, print, progress_bar};
use crate::check::{self, Cut, Limits, News, Printed, Report, Verdict, Witness};
use crate::lang::{Condition, Lines};
use crate::machine::Schedule;
use crate::marking::{Mark, Outcome, Row, csv};
use crate::text::{count, grouped, process_count};
use clap::Args;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Options {
    /// Files, folders, names from `lockstep list`, or - for standard input
    #[arg(required = true, value_name = "FILE|NAME")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    machine: MachineOptions,
    /// Ask whether any schedule makes this true, such as "in_critical(0) && !lock" or "at(1, 13) && P1.key"
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    reach: Option<String>,
    /// Print one JSON object for each input
    #[arg(long)]
    json: bool,
    /// Print a table with a row for each input, for marking a class
    #[arg(long, conflicts_with_all = ["json", "reach"])]
    csv: bool,
    /// Give up after keeping this many states
    #[arg(long, value_name = "S", default_value_t = Limits::default().states as u32, value_parser = clap::value_parser!(u32).range(1..=400_000_000))]
    max_states: u32,
    /// Follow values up to this size [default: chosen by the search]
    #[arg(long, value_name = "V", value_parser = clap::value_parser!(i32).range(1..))]
    max_value: Option<i32>,
    /// Follow buffers up to this many writes [default: chosen by the search]
    #[arg(long, value_name = "B", value_parser = clap::value_parser!(u8).range(1..64))]
    max_buffer: Option<u8>,
}

pub fn check(options: &Options) -> Status {
    if options.csv {
        print(csv::HEADER);
    }
    let print_one = if options.csv { print_row } else { print_report };
    let paths = folders::expand(&options.inputs);
    let statuses = paths.iter().map(|path| print_one(path, options));
    statuses.max().unwrap_or(Status::Fine)
}

fn print_report(path: &Path, options: &Options) -> Status {
    let (input, report) = match examine(path, options) {
        Ok(examined) => examined,
        Err(error) => {
            if options.json {
                print(&json::line(&json::error(&error)));
            }
            return error.report();
        }
    };
    print(&if options.json {
        json::line(&json::report(&input, &report))
    } else {
        readable(&input, &report, options)
    });
    if report.fails() {
        Status::Fails
    } else if report.is_undecided() {
        Status::Undecided
    } else {
        Status::Fine
    }
}

fn print_row(path: &Path, options: &Options) -> Status {
    let row = match examine(path, options) {
        Ok((input, report)) => Row {
            mark: Mark::checked(
                &input.source,
                &input.machine.program,
                &input.listing.assumptions,
                &report,
            ),
            name: input.name,
            notation: Some(input.notation),
        },
        Err(error) => Row {
            mark: Mark::refused(error.source.as_deref(), &error.diagnostic),
            name: error.origin,
            notation: error.notation,
        },
    };
    print(&csv::line(&row));
    match row.outcome() {
        Outcome::Holds | Outcome::HoldsWithinLimits | Outcome::NoLock => Status::Fine,
        Outcome::Undecided => Status::Undecided,
        Outcome::Fails => Status::Fails,
        Outcome::Question | Outcome::Refused => Status::BadInput,
    }
}

fn examine(path: &Path, options: &Options) -> Result<(Input, Report), Error> {
    let machine = options.machine;
    let input = input::load(path, machine.build.notation, machine.settings())?;
    let name = &input.name;
    let condition = |text: &String| {
        Condition::new(text, &input.machine.program, &input.source)
            .map_err(|error| Error::located(&format!("{name}: --reach"), text, error))
    };
    let reach = options.reach.as_ref().map(condition).transpose()?;
    let report = catch_unwind(AssertUnwindSafe(|| search(&input, reach.as_ref(), options)))
        .map_err(|_| Error::new(name, "Lockstep failed while checking it"))?;
    Ok((input, report))
}

fn search(input: &Input, reach: Option<&Condition>, options: &Options) -> Report {
    let limits = Limits {
        states: options.max_states as usize,
        value: options.max_value,
        buffer: options.max_buffer.map(usize::from),
        ..Limits::default()
    };
    let bar = progress_bar(0, "{bar:30} {human_pos} of {human_len} states {msg}");
    let mut stage = "";
    let mut failures = String::new();
    let report = check::check(&input.machine, reach, limits, &mut |news| {
        match news {
            News::Verdict(property, answer) if answer.verdict == Verdict::Fails => {
                failures += &format!("; {} fails", property.key().replace('_', " "));
            }
            News::Progress(progress) if progress.found > 20_000 => {
                bar.set_length(progress.found as u64);
                bar.set_position(progress.explored as u64);
                stage = if progress.judging {
                    "(looking for waits that never end)"
                } else {
                    "found so far"
                };
            }
            News::Verdict(..) | News::Progress(_) => return,
        }
        if !stage.is_empty() {
            bar.set_message(format!("{stage}{failures}"));
        }
    });
    bar.finish_and_clear();
    report
}

/// Names the limit, and how to raise it.
pub fn limit(report: &Report, cut: Cut) -> String {
    let flag = match cut {
        Cut::Value(_) => " Raise that with --max-value.",
        Cut::Buffer(_) => " Raise that with --max-buffer.",
        Cut::States => {
            " Raise the limit with --max-states, or use fewer rounds or fewer processes, as with -n 3."
        }
        Cut::Memory => " Use fewer processes, as with -n 3, or a machine with more memory.",
        Cut::Work => " Shorten the loops, or allow more with --max-states above 1,000,000.",
        Cut::StateSize | Cut::PrivateLoop | Cut::LargeNumber => "",
    };
    report.describe(cut) + flag
}

pub fn schedule(witness: &Witness) -> String {
    let lead_in = if witness.schedule == Schedule::default() {
        "(no steps)".into()
    } else {
        witness.schedule.to_string()
    };
    match witness.cycle.clone().filter(|cycle| !cycle.is_empty()) {
        Some(choices) => format!(
            "schedule {lead_in}, then {} for ever",
            Schedule { start: 0, choices }
        ),
        None => format!("schedule {lead_in}"),
    }
}

fn readable(input: &Input, report: &Report, options: &Options) -> String {
    let (machine, program) = (&input.machine, &input.machine.program);
    let (n, memory) = (machine.processes(), machine.settings.memory.name());
    let mut out = format!(
        "{}: {}, {memory} memory, {}\n",
        input.name.replace('\n', " "),
        process_count(n),
        count(report.states, "state")
    );
    out += &input.reading("  ");
    for (property, answer) in report.answers() {
        let detail = Some(answer.detail())
            .filter(|detail| !detail.is_empty())
            .map(|detail| format!(" ({detail})"))
            .unwrap_or_default();
        out += &format!(
            "  {:20}{}{detail}\n",
            property.key().replace('_', " "),
            answer.verdict.name()
        );
        if let Some(witness) = &answer.witness {
            out += &format!(
                "      {}\n      {}\n",
                answer.explanation,
                schedule(witness)
            );
        }
    }
    for finding in &report.findings {
        let line = Lines::new(&input.source).line(finding.span(program));
        out += &format!(
            "  finding, line {line}: P{} {}\n      {}\n",
            finding.process,
            finding.fault.describe(),
            schedule(&finding.witness)
        );
    }
    if report.outcomes.as_ref().is_some_and(Vec::is_empty) && !report.is_abandoned() {
        out += "  no schedule was found in which every process finishes\n";
    }
    for outcome in report.outcomes.iter().flatten() {
        out += &format!("  can end with {}\n", program.show_memory(&outcome.cells));
        out.extend(
            outcome
                .witness
                .iter()
                .map(|witness| format!("      {}\n", schedule(witness))),
        );
    }
    out.extend(report.prints.iter().map(|Printed { value, witness }| {
        format!("  can print {value}\n      {}\n", schedule(witness))
    }));
    if let (Some(condition), Some(reached)) = (&options.reach, &report.reach) {
        out += &match reached {
            Some(witness) => format!("  {condition}: can happen\n      {}\n", schedule(witness)),
            None if report.cuts.is_empty() => {
                format!(
                    "  {condition}: never, in all {} states\n",
                    grouped(report.states)
                )
            }
            None => format!(
                "  {condition}: not in the {} states searched\n",
                grouped(report.states)
            ),
        };
    }
    out.extend(
        report
            .cuts
            .iter()
            .map(|cut| format!("  limit: {}\n", limit(report, *cut))),
    );
    out.extend(report.notes.iter().map(|note| format!("  note: {note}\n")));
    out
}
