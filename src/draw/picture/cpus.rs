//! A row for each CPU: its processes, its buffered writes, oldest first, and its stale values.

use super::Scene;
use super::processes::{self, TOKEN};
use super::values;
use crate::draw::font::{Font, LINE};
use crate::draw::geometry::{Bounds, Flow, point, size};
use crate::draw::svg::{Button, Group, Shape, group, label};
use crate::lang::{Cell, Program};
use crate::machine::{Choice, Entry, Machine, Memory, Model};

const CHIP_HEIGHT: i32 = 22;
const LINE_PITCH: i32 = CHIP_HEIGHT + Flow::GAP;
/// Between a row's edge and what is in it.
const INSET: i32 = 2;
const BETWEEN_ROWS: i32 = 1;
const NAME_WIDTH: i32 = 46;
/// Between a chip's text and each of its ends.
const PADDING: i32 = 5;
/// The chip that counts those that have no room.
const MORE_WIDTH: i32 = 36;
/// Less than this on a line is no use for chips.
const LEAST_FOR_CHIPS: i32 = 120;
const MOST_LINES: i32 = 3;
/// The line over the rows that says what a click does.
const HINT_HEIGHT: i32 = LINE + INSET;

/// Rows from the top of `area`, which they overflow if they must. There are none if the CPUs play no part.
pub fn lay_out(machine: &Machine, area: Bounds) -> Vec<Bounds> {
    let has_buffers = machine.settings.memory != Model::Sc;
    if !has_buffers && !shares_cpus(machine) {
        return Vec::new();
    }
    let cpus = machine.cpus as i32;
    let mut needed = 2 * INSET + NAME_WIDTH;
    if shares_cpus(machine) {
        needed += machine.processes().div_ceil(machine.cpus) as i32 * (2 * TOKEN + Flow::GAP);
    }
    let mut top = area.top;
    let mut affordable = 1;
    if has_buffers {
        needed += LEAST_FOR_CHIPS;
        top += HINT_HEIGHT;
        affordable = ((area.bottom - top) / cpus - BETWEEN_ROWS) / LINE_PITCH;
    }
    let lines = affordable.min(MOST_LINES).max(needed / area.width() + 1);
    let row = size(area.width(), lines * LINE_PITCH);
    let corner = |cpu: i32| point(area.left, top + cpu * (row.height + BETWEEN_ROWS));
    (0..cpus).map(|cpu| Bounds::new(corner(cpu), row)).collect()
}

fn shares_cpus(machine: &Machine) -> bool {
    machine.cpus < machine.processes()
}

pub fn draw(scene: &Scene) -> Shape {
    let rows = &scene.layout.shelf.cpus;
    let mut shapes = Vec::new();
    for (cpu, bounds) in rows.iter().enumerate() {
        shapes.push(row(scene, cpu, *bounds));
    }
    if let Some(first) = rows.first()
        && scene.trace.machine.settings.memory != Model::Sc
    {
        let memory = &scene.frame.state.memory;
        let hint = if !memory.buffered.is_empty() {
            "click a write to land it"
        } else if !memory.stale.is_empty() {
            "click to refresh"
        } else {
            "write buffers"
        };
        let at = point(first.left + INSET, first.top - HINT_HEIGHT + LINE / 2);
        shapes.push(label("muted start", at, hint));
    }
    group("", shapes)
}

fn row(scene: &Scene, cpu: usize, bounds: Bounds) -> Shape {
    let machine = &*scene.trace.machine;
    let mut flow = Flow::new(bounds.grown(-INSET), CHIP_HEIGHT);
    let mut shapes = vec![bounds.rect("cpu", 6)];
    if let Some(name) = flow.place(NAME_WIDTH) {
        shapes.push(label("strong", name.centre(), &format!("CPU {cpu}")));
    }
    if shares_cpus(machine) {
        for process in (cpu..machine.processes()).step_by(machine.cpus) {
            let is_running = scene.frame.running[cpu] == Some(process);
            let token = Group {
                offset: flow.place(2 * TOKEN).map(Bounds::centre),
                ..Group::new(
                    processes::class(process, is_running),
                    processes::token(process),
                )
            };
            shapes.push(token.into());
        }
    }
    let chips = chips(machine, &scene.frame.state.memory, cpu);
    if !chips.is_empty() {
        shapes.extend(draw_chips(&machine.program, &chips, flow));
    } else if machine.settings.memory != Model::Sc
        && let Some(place) = flow.place(Font::Plain.width("buffer empty"))
    {
        shapes.push(label("muted start", place.start(), "buffer empty"));
    }
    group("", shapes)
}

/// A buffered write or a stale value.
struct Chip {
    entry: Entry,
    is_stale: bool,
    /// `None` for a write that must wait for an earlier one.
    choice: Option<Choice>,
}

fn chips(machine: &Machine, memory: &Memory, cpu: usize) -> Vec<Chip> {
    let mut chips: Vec<Chip> = Vec::new();
    for &entry in memory.buffer(cpu) {
        // Weak memory keeps only the writes to one cell in order.
        let queue = (machine.settings.memory == Model::Weak).then_some(entry.cell);
        let landing = Some(Choice::Land(entry.cpu, queue));
        let is_first = chips.iter().all(|earlier| earlier.choice != landing);
        chips.push(Chip {
            entry,
            is_stale: false,
            choice: landing.filter(|_| is_first),
        });
    }
    for &entry in &memory.stale {
        if usize::from(entry.cpu) == cpu {
            chips.push(Chip {
                entry,
                is_stale: true,
                choice: Some(Choice::Refresh(entry.cpu, entry.cell)),
            });
        }
    }
    chips
}

/// All the chips in full if they fit, or else as many as fit in brief.
fn draw_chips(program: &Program, chips: &[Chip], mut flow: Flow) -> Vec<Shape> {
    let width = |text: &str| Font::Plain.width(text) + 2 * PADDING;
    let mut trial = flow;
    let fits_in_full = chips
        .iter()
        .all(|chip| trial.place(width(&chip.text(program))).is_some());
    let mut shapes = Vec::new();
    for (number, chip) in chips.iter().enumerate() {
        let is_last = number + 1 == chips.len();
        let text = if fits_in_full {
            chip.text(program)
        } else {
            let kept_back = if is_last { 0 } else { MORE_WIDTH + Flow::GAP };
            // Only the first is cut to the room that is left, so that something always shows.
            let widest = if number == 0 {
                flow.widest() - kept_back
            } else {
                LEAST_FOR_CHIPS + 2 * PADDING
            };
            chip.brief(program, widest - 2 * PADDING)
        };
        let mut after = flow;
        let place = after.place(width(&text));
        let Some(place) = place.filter(|_| fits_in_full || is_last || after.widest() >= MORE_WIDTH)
        else {
            shapes.extend(more(program, &chips[number..], flow));
            break;
        };
        flow = after;
        shapes.push(chip.draw(program, place, &text));
    }
    shapes
}

/// Stands for the first of the hidden chips that can be clicked, so that each comes within reach in turn.
fn more(program: &Program, hidden: &[Chip], mut flow: Flow) -> Option<Shape> {
    let place = flow.place(MORE_WIDTH)?;
    let next = hidden.iter().find(|chip| chip.choice.is_some());
    let text = format!("+{}", hidden.len().min(99));
    Some(next.unwrap_or(&hidden[0]).draw(program, place, &text))
}

impl Chip {
    fn text(&self, program: &Program) -> String {
        let cell = Cell::from(self.entry.cell);
        let name = program.cell_name(cell);
        let value = program.show(cell, self.entry.value);
        if self.is_stale {
            format!("old {name} = {value}")
        } else {
            format!("{name} ← {value}")
        }
    }

    /// The index and the value are the last to be cut.
    fn brief(&self, program: &Program, width: i32) -> String {
        let cell = Cell::from(self.entry.cell);
        let name = program.cell_name(cell);
        let (stem, index) = name.split_at(name.find('[').unwrap_or(name.len()));
        let value = values::brief(&program.variable(cell).ty, self.entry.value);
        if self.is_stale {
            Font::Plain.cut_name(&format!("old {stem}"), &format!("{index}={value}"), width)
        } else {
            Font::Plain.cut_name(stem, &format!("{index}←{value}"), width)
        }
    }

    fn draw(&self, program: &Program, place: Bounds, text: &str) -> Shape {
        let (class, action) = match self.choice {
            _ if self.is_stale => ("chip stale", "refresh it"),
            Some(_) => ("chip", "let it land"),
            None => ("chip queued", ""),
        };
        let button = self.choice.map(|choice| Button {
            choice,
            label: Some(format!("{}: {action}", self.text(program))),
        });
        let shapes = vec![place.rect("", 5), label("", place.centre(), text)];
        let chip = Group {
            button,
            ..Group::new(class, shapes)
        };
        chip.into()
    }
}
