//! `lockstep replay`.

use super::input::{self, Error};
use super::{MachineOptions, Status, print, warn};
use crate::draw::{narrate, picture, table, timeline};
use crate::machine::Schedule;
use crate::replay::{DEFAULT_QUANTUM, Trace};
use clap::{Args, ValueEnum};
use std::rc::Rc;

#[derive(Args)]
pub struct Options {
    /// A file, a name from `lockstep list`, or - for standard input
    #[arg(value_name = "FILE|NAME")]
    input: String,
    /// The choices: a process number is one step of that process
    #[arg(long, value_name = "0,1,1", allow_hyphen_values = true)]
    schedule: String,
    #[command(flatten)]
    machine: MachineOptions,
    /// `svg` is the picture after the last step, and `timeline` the timeline as SVG
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// Steps between timer ticks
    #[arg(long, value_name = "Q", default_value_t = DEFAULT_QUANTUM, value_parser = clap::value_parser!(u32).range(1..=100))]
    quantum: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Latex,
    Svg,
    Timeline,
}

pub fn replay(options: &Options) -> Result<Status, Error> {
    let machine = options.machine;
    let input = input::load(
        options.input.as_ref(),
        machine.build.notation,
        machine.settings(),
    )?;
    warn(&input.read_as(""));
    let (schedule, unread) = Schedule::parse(&options.schedule);
    let (trace, impossible) = Trace::replay(
        Rc::new(input.machine),
        input.source.into(),
        &schedule,
        options.quantum,
    );
    unread
        .or(impossible)
        .map_or(Ok(()), |problem| Err(Error::new(&options.input, &problem)))?;
    input.listing.assumptions.iter().for_each(|assumption| {
        warn(&format!(
            "assumed, line {}: {}\n",
            assumption.line, assumption.text
        ))
    });
    let len = trace.steps.len();
    let table = || table::table(&trace, 0..len + 1);
    print(&match options.format {
        Format::Text => table().text() + &commentary(&trace),
        Format::Markdown => table().markdown(),
        Format::Latex => table().latex(),
        Format::Svg => {
            picture::picture(&trace, len, trace.last(), picture::EXPORT_ROOM).standalone()
        }
        Format::Timeline => timeline::timeline(&trace, len, 0..len, None).standalone(),
    });
    Ok(Status::Fine)
}

/// Each alert when it first comes, the last step in words, and what spinning and interrupts cost.
fn commentary(trace: &Trace) -> String {
    let (mut out, mut frame, mut previous) = ("\n".to_string(), trace.frame(0), None);
    for at in 0..=trace.steps.len() {
        if at > 0 {
            trace.advance(&mut frame, at - 1);
        }
        let narration = narrate(trace, at, &frame);
        if at == trace.steps.len() {
            out += &format!("Step {at}: {}\n", narration.text);
        }
        out.extend(
            narration
                .alert
                .iter()
                .filter(|_| narration.alert != previous)
                .map(|alert| format!("Step {at}: {alert}\n")),
        );
        previous = narration.alert;
    }
    if frame.steps.iter().any(|steps| steps.spinning > 0) {
        let shares: Vec<String> = frame
            .steps
            .iter()
            .enumerate()
            .map(|(process, steps)| format!("P{process} {} of {}", steps.spinning, steps.taken))
            .collect();
        let all = frame.all_steps();
        out += &format!(
            "Steps spent spinning: {} of {} ({}).\n",
            all.spinning,
            all.taken,
            shares.join(", ")
        );
    }
    for (number, timer) in frame
        .timers
        .iter()
        .enumerate()
        .filter(|_| crate::live::uses_interrupts(&trace.machine.program))
    {
        out += &format!(
            "Timer {number}: clock {} after {} ticks; {} lost, {} pending.\n",
            timer.clock,
            timer.steps / trace.quantum,
            timer.lost,
            u8::from(timer.pending)
        );
    }
    out
}
