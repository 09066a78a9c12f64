//! A row for each process and a mark for each step.

use super::svg::{Node, label, line, node, path, rect, root};
use super::{Passing, Trace};
use crate::machine::{Action, Choice, Phase};
use std::ops::Range;

pub const COLUMN: i32 = 22;
pub const MARGIN: i32 = 34;

const KINDS: [&str; 5] = ["entry", "critical", "exit", "spin", "settle"];

/// All marks of one kind are one path and one text, so that a jump changes few elements.
#[derive(Default)]
struct Layer {
    outline: String,
    letters: String,
    xs: String,
    ys: String,
}

/// The `columns` steps to show so that step `at` is among them. The window moves by pages, not by steps.
pub fn window(at: usize, columns: usize) -> Range<usize> {
    let page = (columns / 2).max(1);
    let first = at.saturating_sub(columns - page).saturating_sub(1) / page * page;
    first..first + columns
}

/// `cycle` is the steps that form a loop.
pub fn timeline(trace: &Trace, at: usize, shown: Range<usize>, cycle: Option<Range<usize>>) -> Node {
    let (machine, n) = (&trace.machine, trace.machine.processes());
    let pitch = if n > 5 { 14 } else { 20 };
    // The processes of one CPU sit together.
    let row = |process: usize| {
        (0..n).filter(|other| (machine.cpu(*other), *other) < (machine.cpu(process), process)).count() as i32
    };
    let y = |process: usize| 14 + pitch / 2 + pitch * row(process);
    let x = |step: usize| MARGIN + COLUMN * (step.clamp(shown.start, shown.end) - shown.start) as i32;
    let (width, height) = (x(shown.end) + 4, 16 + pitch * n as i32);
    let mut svg = root("timeline", width, height, "Timeline");
    let mut ground = node("g", "");
    if let Some(cycle) = cycle.filter(|cycle| x(cycle.end) > x(cycle.start)) {
        ground.add(rect("loop", (x(cycle.start), 0), x(cycle.end) - x(cycle.start), height, 4));
        ground.add(label("start loop-name", (x(cycle.start) + 4, 7), "↻ loop"));
    }
    for process in 0..n {
        ground.add(node("g", &format!("p{process}")).with(label("row-name", (14, y(process)), &format!("P{process}"))));
        ground.add(line("spoke", (MARGIN, y(process)), (width, y(process))));
    }
    svg.add(ground);
    let (mut layers, mut notes, mut reaches) = (<[Layer; 2 * KINDS.len()]>::default(), node("g", ""), node("g", ""));
    for (number, step) in trace.steps.iter().enumerate().take(shown.end).skip(shown.start) {
        let (Choice::Step(who) | Choice::Land(who, _) | Choice::Refresh(who, _)) = step.event.choice;
        let (left, middle) = (x(number), y(who.into()));
        let reach = rect("reach", (left, 0), COLUMN, height, 0).set("data-at", &(number + 1).to_string());
        reaches.add(Node { key: Some(number - shown.start), ..reach });
        let kind = match step.phase {
            _ if step.event.process().is_none() => 4,
            _ if step.spinning => 3,
            Phase::Exit => 2,
            Phase::Critical => 1,
            _ => 0,
        };
        let letter = match step.event.action {
            Action::Read(..) => "r",
            Action::Write(..) => "w",
            Action::Instruction(..) | Action::Block(_) => "a",
            Action::Finish(_) => "c",
            Action::Barrier => "b",
            Action::Interrupts { .. } => "i",
            _ => "",
        };
        let (layer, centre) = (&mut layers[kind + KINDS.len() * usize::from(number >= at)], left + COLUMN / 2);
        let (half_width, half_height) = if kind == 4 { (2, 2) } else { (COLUMN / 2 - 3, pitch / 2 - 3) };
        layer.outline += &format!(
            "M{} {}H{}V{}H{}z",
            centre - half_width,
            middle - half_height,
            centre + half_width,
            middle + half_height,
            centre - half_width
        );
        if !letter.is_empty() {
            layer.letters += letter;
            layer.xs += &format!("{centre} ");
            layer.ys += &format!("{middle} ");
        }
        if step.switched {
            notes.add(line("switch", (left, 12), (left, height)));
        }
        if let Some(Passing::Handoff { to, .. }) = step.passing {
            notes.add(path("passed", &format!("M{} {middle}V{}m-4 -4l4 4l4 -4", left + COLUMN, y(to))));
        }
        if (number + 1).is_multiple_of(10) {
            notes.add(label("tick", (left + COLUMN / 2, 6), &(number + 1).to_string()));
        }
    }
    let mut marks = node("g", "");
    for (at, layer) in layers.into_iter().enumerate() {
        let class = format!("mark {}{}", KINDS[at % KINDS.len()], if at < KINDS.len() { "" } else { " future" });
        let letters = Node { text: layer.letters, ..node("text", "") };
        let letters = if layer.xs.is_empty() {
            letters
        } else {
            letters.set("x", layer.xs.trim_end()).set("y", layer.ys.trim_end())
        };
        marks.add(node("g", &class).with(path("", &layer.outline)).with(letters));
    }
    svg.with(marks).with(notes).with(reaches).with(line("cursor", (x(at), 0), (x(at), height)))
}
