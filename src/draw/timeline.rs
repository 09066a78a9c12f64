//! A row for each process and a mark for each step.

use super::svg::{Node, label, line, node, path, rect, root};
use crate::machine::{Action, Phase};
use crate::replay::{Passing, Trace};
use std::ops::Range;

pub const COLUMN: i32 = 22;
pub const MARGIN: i32 = 34;

const KINDS: [&str; 5] = ["entry", "critical", "exit", "spin", "settle"];

/// All marks of one kind are two paths, so that a jump changes few elements.
#[derive(Default)]
struct Layer {
    outline: String,
    letters: String,
}

/// The letter r, w, a, c, b or i, as strokes round the pen. Text placed letter by letter is slow to lay out.
fn letter(action: &Action) -> &'static str {
    match action {
        Action::Read(..) => "m-1.6-3v6m0-3q0-3 3.8-3",
        Action::Write(..) => "m-4-3l2 6 2-5.5 2 5.5 2-6",
        Action::Instruction(..) | Action::Block(_) => {
            "m-2-2.6q4.2-1.6 4.2 1.4v4.2m0-3.6q-4.8 0-4.6 2.2t4.6 0"
        }
        Action::Finish(_) => "m2.2-2.2a2.8 3 0 1 0 0 4.4",
        Action::Barrier => "m-2.3-4.3v7.6m0-2.6a2.4 2.6 0 1 1 0 .1",
        Action::Interrupts { .. } => "m0-1.3v4.6m0-7.2v.1",
        _ => "",
    }
}

/// The `columns` steps to show so that step `at` is among them. The window moves by pages, not by steps.
pub fn window(at: usize, columns: usize) -> Range<usize> {
    let page = (columns / 2).max(1);
    let first = at.saturating_sub(columns - page).saturating_sub(1) / page * page;
    first..first + columns
}

/// `cycle` is the steps that form a loop.
pub fn timeline(
    trace: &Trace,
    at: usize,
    shown: Range<usize>,
    cycle: Option<Range<usize>>,
) -> Node {
    let (machine, n) = (&trace.machine, trace.machine.processes());
    let pitch = if n > 5 { 14 } else { 20 };
    // The processes of one CPU sit together.
    let row = |process: usize| {
        (0..n)
            .filter(|other| (machine.cpu(*other), *other) < (machine.cpu(process), process))
            .count() as i32
    };
    let y = |process: usize| 14 + pitch / 2 + pitch * row(process);
    let x =
        |step: usize| MARGIN + COLUMN * (step.clamp(shown.start, shown.end) - shown.start) as i32;
    let (width, height) = (x(shown.end) + 4, 16 + pitch * n as i32);
    let mut svg = root("timeline", width, height, "Timeline");
    let mut ground = node("g", "");
    if let Some(cycle) = cycle.filter(|cycle| x(cycle.end) > x(cycle.start)) {
        ground.add(rect(
            "loop",
            (x(cycle.start), 0),
            x(cycle.end) - x(cycle.start),
            height,
            4,
        ));
        ground.add(label("start loop-name", (x(cycle.start) + 4, 7), "↻ loop"));
    }
    for process in 0..n {
        ground.add(node("g", &format!("p{process}")).with(label(
            "row-name",
            (14, y(process)),
            &format!("P{process}"),
        )));
        ground.add(line("spoke", (MARGIN, y(process)), (width, y(process))));
    }
    svg.add(ground);
    let (mut layers, mut ticks, mut reaches) = (
        <[Layer; 2 * KINDS.len()]>::default(),
        node("g", ""),
        node("g", ""),
    );
    let (mut switches, mut handoffs) = (String::new(), node("g", ""));
    let around =
        |across: i32, down: i32| format!("m-{across}-{down}h{0}v{1}h-{0}z", 2 * across, 2 * down);
    let (small, large) = (around(2, 2), around(COLUMN / 2 - 3, pitch / 2 - 3));
    for (number, step) in trace
        .steps
        .iter()
        .enumerate()
        .take(shown.end)
        .skip(shown.start)
    {
        let (left, middle) = (x(number), y(step.event.choice.actor()));
        let column = number - shown.start;
        let reach =
            rect("reach", (left, 0), COLUMN, height, 0).set("data-column", &column.to_string());
        reaches.add(Node {
            key: Some(column),
            ..reach
        });
        let kind = match step.phase {
            _ if step.event.process().is_none() => 4,
            _ if step.spinning => 3,
            Phase::Exit => 2,
            Phase::Critical => 1,
            _ => 0,
        };
        let layer = &mut layers[kind + KINDS.len() * usize::from(number >= at)];
        let centre = format!("M{} {middle}", left + COLUMN / 2);
        layer
            .outline
            .extend([&centre, if kind == 4 { &small } else { &large }].map(String::as_str));
        layer.letters.extend([&centre, letter(&step.event.action)]);
        if step.switched {
            switches += &format!("M{left} 12V{height}");
        }
        if let Some(Passing::Handoff { to, .. }) = step.passing {
            handoffs.add(path(
                "passed",
                &format!("M{} {middle}V{}m-4 -4l4 4l4 -4", left + COLUMN, y(to)),
            ));
        }
        if (number + 1).is_multiple_of(10) {
            ticks.add(label(
                "tick",
                (left + COLUMN / 2, 6),
                &(number + 1).to_string(),
            ));
        }
    }
    let mut marks = node("g", "");
    for (at, layer) in layers.into_iter().enumerate() {
        let class = format!(
            "mark {}{}",
            KINDS[at % KINDS.len()],
            if at < KINDS.len() { "" } else { " future" }
        );
        marks.add(
            node("g", &class)
                .with(path("box", &layer.outline))
                .with(path("letters", &layer.letters)),
        );
    }
    svg = svg
        .with(marks)
        .with(path("switch", &switches))
        .with(handoffs)
        .with(ticks);
    svg.with(reaches)
        .with(line("cursor", (x(at), 0), (x(at), height)))
}
