//! The ring: processes round a circle, a track for each array with a cell per process, the rest in the middle.

use super::svg::{Node, Point, circle, fit, label, line, node, path, rect, root};
use crate::lang::{Cell, Program, ValueType, Variable};
use crate::machine::{Action, Blocked, Choice, Machine, Model, Phase};
use crate::replay::{Frame, Passing, Step, Trace};
use crate::text::{self, count};
use std::f32::consts::TAU;

const WIDTH: i32 = 560;
const CENTRE: Point = (280, 228);
const ORBIT: i32 = 180;

struct Layout<'a> {
    program: &'a Program,
    /// Each track's array and radius.
    tracks: Vec<(&'a Variable, i32)>,
    pills: Vec<&'a Variable>,
    middle: i32,
}

pub fn picture(trace: &Trace, at: usize, frame: &Frame) -> Node {
    let (machine, step) = (
        &*trace.machine,
        at.checked_sub(1).map(|last| &trace.steps[last]),
    );
    let layout = Layout::new(&machine.program);
    let rows = if machine.settings.memory != Model::Sc || machine.cpus < machine.processes() {
        machine.cpus as i32
    } else {
        0
    };
    let (top, bottom) = if machine.processes() <= 2 {
        (70, 390)
    } else {
        (0, 456)
    };
    let mut svg = root(
        "picture",
        WIDTH,
        bottom - top + 32 * rows,
        "The processes and shared memory",
    );
    let mut all = node("g", "").set("transform", &format!("translate(0 {})", -top));
    all.add(layout.ground(frame));
    all.add(layout.movement(step, frame));
    all.add(layout.values(frame, step));
    (0..machine.processes()).for_each(|process| all.add(layout.process(trace, frame, process)));
    all.add(layout.key(frame, step));
    all.add(node("g", "").with(Node {
        key: Some(at),
        ..layout.traveller(step)
    }));
    (0..rows).for_each(|cpu| all.add(cpu_row(machine, frame, cpu as usize, bottom + 32 * cpu)));
    svg.add(all);
    svg
}

/// A few words on where a process is, and why it cannot step if it cannot.
pub fn status(trace: &Trace, frame: &Frame, number: usize) -> String {
    let (process, name) = (
        &frame.state.processes[number],
        &trace.machine.program.bodies[number].name,
    );
    match trace.machine.blocked(&frame.state, number) {
        _ if process.fault.is_some() => "went wrong".into(),
        Some(Blocked::InterruptsOff(other)) => format!("P{other} has the CPU"),
        Some(Blocked::Priority(other)) => format!("outranked by P{other}"),
        Some(Blocked::Draining | Blocked::BufferFull) => "awaits its buffer".into(),
        Some(Blocked::Awaiting(cell, _)) if trace.machine.program.is_hidden(cell) => {
            match name.len() > 2 {
                true => format!("{} waits", fit(name, 10)),
                false => "waiting".into(),
            }
        }
        Some(Blocked::Awaiting(cell, _)) => fit(
            &format!("awaits {}", trace.machine.program.cell_name(cell)),
            20,
        ),
        _ if trace.spins(frame, number) => "spinning".into(),
        _ if frame.key == Some(number) && process.phase == Phase::Entry => "has the lock".into(),
        _ if process.interrupts_off => "interrupts off".into(),
        _ if process.phase == Phase::Running && name.len() > 2 => fit(name, 16),
        _ => process.phase.name().into(),
    }
}

impl<'a> Layout<'a> {
    fn new(program: &'a Program) -> Layout<'a> {
        let n = program.processes();
        let arrays: Vec<&Variable> = program
            .shown_variables()
            .filter(|variable| n > 1 && (variable.sizes == [n] || variable.sizes == [n + 1]))
            .take(2)
            .collect();
        let radii: &[i32] = if arrays.len() == 2 {
            &[134, 101]
        } else {
            &[124]
        };
        let tracks: Vec<_> = arrays.into_iter().zip(radii.iter().copied()).collect();
        let scalars = program
            .shown_variables()
            .filter(|variable| variable.sizes.is_empty());
        let middle = [122, 86, 80][tracks.len()];
        Layout {
            program,
            pills: scalars
                .take(if tracks.is_empty() { 4 } else { 2 })
                .collect(),
            tracks,
            middle,
        }
    }

    /// The point at `radius` in the direction of `place`, counted in tenths of a process.
    fn point(&self, place: i32, radius: i32) -> Point {
        let n = self.program.processes();
        let turns = place as f32 / 10.0 / n as f32 - if n <= 2 { 0.5 } else { 0.25 };
        let (sine, cosine) = (turns * TAU).sin_cos();
        (
            CENTRE.0 + (cosine * radius as f32).round() as i32,
            CENTRE.1 + (sine * radius as f32).round() as i32,
        )
    }

    fn seat(&self, process: usize) -> Point {
        self.point(
            10 * process as i32,
            ORBIT + if self.program.processes() <= 2 { 20 } else { 0 },
        )
    }

    fn pill(&self, at: usize) -> Point {
        let first = if self.program.has_critical_section() {
            26
        } else {
            13 - 13 * self.pills.len() as i32
        };
        (
            CENTRE.0,
            CENTRE.1
                + first
                + at as i32
                    * if self.program.has_critical_section() {
                        23
                    } else {
                        26
                    },
        )
    }

    /// The process whose cell of a track this is, and the track's radius.
    fn on_track(&self, cell: Cell) -> Option<(usize, i32)> {
        let (array, radius) = self
            .tracks
            .iter()
            .find(|track| track.0.range().contains(&cell))?;
        Some((
            cell.checked_sub(array.range().end - self.program.processes())
                .filter(|process| *process < self.program.processes())?,
            *radius,
        ))
    }

    fn cell(&self, cell: Cell) -> Point {
        let pill = self
            .pills
            .iter()
            .position(|pill| pill.base == cell)
            .map(|at| self.pill(at));
        self.on_track(cell)
            .map(|(process, radius)| self.point(10 * process as i32, radius))
            .or(pill)
            .unwrap_or(CENTRE)
    }

    /// The centre of a section, and its width.
    fn section(&self, section: usize) -> (Point, i32) {
        let sections = self.program.sections.len() as i32;
        let width = (2 * self.middle - 30) / sections.max(1);
        (
            (
                CENTRE.0 + width * (2 * section as i32 + 1 - sections) / 2,
                CENTRE.1 - 16,
            ),
            width,
        )
    }

    fn position(&self, frame: &Frame, process: usize) -> Point {
        let innermost = |process: usize| frame.state.processes[process].inside.checked_ilog2();
        let Some(section) = innermost(process) else {
            return self.seat(process);
        };
        let company: Vec<usize> = (0..self.program.processes())
            .filter(|other| innermost(*other) == Some(section))
            .collect();
        let ((x, y), width) = self.section(section as usize);
        let place = company
            .iter()
            .position(|other| *other == process)
            .unwrap_or(0) as i32;
        (
            x + (width / company.len() as i32).min(50) * (2 * place + 1 - company.len() as i32) / 2,
            y,
        )
    }

    fn ground(&self, frame: &Frame) -> Node {
        let mut ground = node("g", "");
        for process in 0..self.program.processes() {
            ground.add(line(
                "spoke",
                self.seat(process),
                self.point(10 * process as i32, self.middle),
            ));
            ground.add(circle("seat", self.seat(process), 22));
        }
        for (_, radius) in &self.tracks {
            ground.add(circle("track", CENTRE, *radius));
        }
        // A long name reaches over the next track, so the names come last.
        for (array, radius) in &self.tracks {
            let between = 10 * (self.program.processes() as i32 - 1) + 5;
            ground.add(label(
                "track-name",
                self.point(between, *radius),
                &format!("{}[ ]", fit(&array.name, 12)),
            ));
        }
        let class = if frame.state.overlap().is_some() {
            "section broken"
        } else if self.program.has_critical_section() {
            "section"
        } else {
            "memory"
        };
        ground.add(circle(class, CENTRE, self.middle));
        let top = (
            CENTRE.0,
            CENTRE.1
                - if self.program.sections.len() == 1 {
                    54
                } else {
                    84.min(self.middle - 16)
                },
        );
        let title = ["shared memory", "critical section", "critical sections"]
            [self.program.sections.len().min(2)];
        ground.add(label(
            if self.program.has_critical_section() {
                "section-name"
            } else {
                "muted"
            },
            top,
            title,
        ));
        for (section, name) in self.program.sections.iter().enumerate().take(6) {
            let ((x, y), width) = self.section(section);
            let inside = (0..self.program.processes())
                .filter(|process| frame.state.processes[*process].inside >> section & 1 == 1);
            if self.program.sections.len() > 1 {
                ground.add(rect("room", (x - width / 2 + 3, y - 52), width - 6, 82, 8));
                ground.add(label("section-name", (x, y - 41), &fit(name, 10)));
            }
            let inside = text::processes(inside);
            ground.add(label(
                "muted",
                (x, y),
                if inside.is_empty() { "empty" } else { &inside },
            ));
        }
        ground
    }

    fn values(&self, frame: &Frame, step: Option<&Step>) -> Node {
        let (mut values, cells) = (node("g", ""), &frame.state.memory.cells);
        let touched = |cell: Cell| {
            step.is_some_and(|step| {
                step.event
                    .accesses()
                    .iter()
                    .any(|access| access.cell == cell)
            })
        };
        let ring = |cell: Cell| if touched(cell) { " touched" } else { "" };
        for cell in self
            .tracks
            .iter()
            .flat_map(|track| track.0.range())
            .filter(|cell| self.on_track(*cell).is_some())
        {
            let shown = self.program.show(cell, cells[cell]);
            let shown = if self.program.variable(cell).ty == ValueType::Bool {
                shown[..1].to_ascii_uppercase()
            } else {
                fit(&shown, 6)
            };
            let (width, (x, y)) = (
                (8 * shown.chars().count() as i32 + 8).max(28),
                self.cell(cell),
            );
            let state = if cells[cell] == 0 { "" } else { " set" };
            values.add(rect(
                &format!("cell{state}{}", ring(cell)),
                (x - width / 2, y - 14),
                width,
                28,
                14,
            ));
            values.add(label(&format!("cell-value{state}"), (x, y), &shown));
        }
        for (at, variable) in self.pills.iter().enumerate() {
            let value = fit(&variable.show(cells), 8);
            let name = fit(&variable.name, 17 - value.chars().count());
            let shown = format!("{name} = {value}");
            let (width, (x, y)) = (15 * shown.chars().count() as i32 / 2 + 16, self.pill(at));
            let state = if cells[variable.base] == 0 {
                ""
            } else {
                " set"
            };
            values.add(rect(
                &format!("pill{state}{}", ring(variable.base)),
                (x - width / 2, y - 10),
                width,
                21,
                10,
            ));
            values.add(label(&format!("pill-value{state}"), (x, y), &shown));
        }
        values
    }

    fn process(&self, trace: &Trace, frame: &Frame, number: usize) -> Node {
        let (process, status) = (&frame.state.processes[number], status(trace, frame, number));
        let waited =
            frame.waited[number].map(|turns| format!("waited {}", count(turns.into(), "turn")));
        let idle = if process.phase.is_active() {
            ""
        } else {
            " idle"
        };
        let mut body =
            node("g", &format!("process p{number}{idle}")).at(self.position(frame, number));
        body = body
            .set("data-choice", &number.to_string())
            .set("role", "button")
            .set("tabindex", "0");
        body = body.set("aria-label", &format!("P{number}, {status}: run one step"));
        body.add(circle(
            if status == "spinning" {
                "halo spinning"
            } else {
                "halo"
            },
            (0, 0),
            29,
        ));
        body.add(circle("disc", (0, 0), 23));
        body.add(label("name", (0, 0), &format!("P{number}")));
        let (x, y) = self.seat(number);
        let (class, (x, y)) = if (x - CENTRE.0).abs() < 20 {
            ("status start", (x + 42, y - 7))
        } else if y < CENTRE.1 - 60 {
            ("status", (x + (x - CENTRE.0) / 6, y - 58))
        } else {
            ("status", (x + (x - CENTRE.0) / 8, y + 42))
        };
        let (first, second) = if y < CENTRE.1 - 100 && class == "status" && waited.is_none() {
            (y + 17, y)
        } else {
            (y, y + 17)
        };
        node("g", "")
            .with(label(class, (x, first), &status))
            .with(label(
                &format!("{class} waited"),
                (x, second),
                &waited.unwrap_or_default(),
            ))
            .with(body)
    }

    /// The scan so far, and an arrow for the step just taken.
    fn movement(&self, step: Option<&Step>, frame: &Frame) -> Node {
        let (mut marks, mut scans) = (node("g", ""), false);
        if let Some((scanner, cells)) = &frame.scan
            && let Some((last, radius)) = cells.last().and_then(|cell| self.on_track(*cell))
        {
            // The arc shows this read, and an arrow as well would cross the middle.
            scans = step.is_some_and(|step| {
                step.event.process() == Some(*scanner)
                    && matches!(step.event.action, Action::Read(access, _) if cells.last() == Some(&access.cell))
            });
            let n = self.program.processes() as i32;
            let (from, reach) = (
                10 * *scanner as i32,
                10 * (last as i32 - *scanner as i32).rem_euclid(n),
            );
            let arcs: String = (1..=reach / 2)
                .map(|half| self.point(from + 2 * half, radius))
                .map(|(x, y)| format!("A{radius} {radius} 0 0 1 {x} {y}"))
                .collect();
            let (x, y) = self.point(from, radius);
            marks.add(
                node("g", &format!("p{scanner}")).with(path("scan", &format!("M{x} {y}{arcs}"))),
            );
        }
        let Some(step) = step else { return marks };
        if let Some((from, to)) = self.journey(step).filter(|_| {
            !scans
                && !matches!(
                    step.passing,
                    Some(Passing::Handoff { .. } | Passing::Release { .. })
                )
        }) {
            marks.add(arrow("access", from, to, 26, 18));
        }
        match step.passing {
            Some(Passing::Handoff { from, to }) => {
                marks.with(self.banner("handoff", &format!("handoff: P{from} → P{to}")))
            }
            Some(Passing::Release { .. }) => {
                marks.with(self.banner("release", "released to anyone"))
            }
            _ => marks,
        }
    }

    fn banner(&self, class: &str, text: &str) -> Node {
        let top = if self.program.processes() <= 2 { 78 } else { 8 };
        node("g", &format!("banner {class}"))
            .with(rect("", (6, top), 166, 28, 14))
            .with(label("", (89, top + 14), text))
    }

    /// From where to where the step's value goes.
    fn journey(&self, step: &Step) -> Option<(Point, Point)> {
        let cell = self.cell(step.event.accesses().first()?.cell);
        let seat = if step.phase == Phase::Critical {
            (CENTRE.0, CENTRE.1 - 16)
        } else {
            self.seat(step.event.process()?)
        };
        match step.event.action {
            // The process has moved into the middle, so there is nobody at its seat.
            _ if step.event.entered != 0 => None,
            Action::Read(..) => Some((cell, seat)),
            Action::Write(_, true) => None,
            _ => Some((seat, cell)),
        }
    }

    fn traveller(&self, step: Option<&Step>) -> Node {
        let Some((from, to)) = step.and_then(|step| self.journey(step)) else {
            return node("g", "");
        };
        circle("traveller", (0, 0), 6).set(
            "style",
            &format!(
                "--from:{}px {}px;--to:{}px {}px",
                from.0, from.1, to.0, to.1
            ),
        )
    }

    /// The key is with the holder, or else lies in the middle.
    fn key(&self, frame: &Frame, step: Option<&Step>) -> Node {
        if self.program.sections.len() != 1 {
            return node("g", "");
        }
        let held = |holder: usize| {
            let (x, y) = self.position(frame, holder);
            if y > CENTRE.1 + 60 {
                (x - 25, y + 12)
            } else {
                (x + 24, y - 19)
            }
        };
        let free = (CENTRE.0 + 46, CENTRE.1 - 16);
        let mut key = node(
            "g",
            if frame.key.is_some() {
                "key"
            } else {
                "key free"
            },
        )
        .at(frame.key.map_or(free, held));
        key = key
            .with(circle("", (0, 0), 13))
            .with(path("", "M-1 0a4 4 0 1 0-8 0a4 4 0 1 0 8 0H9v4M5 0v3"));
        let trail = match step.and_then(|step| step.passing) {
            Some(Passing::Handoff { from, to }) => {
                arrow("handoff", self.seat(from), self.seat(to), 28, 30)
            }
            Some(Passing::Release { from }) => arrow("release", self.seat(from), free, 28, 16),
            _ => node("g", ""),
        };
        node("g", "").with(trail).with(key)
    }
}

/// Stops short of each end by the given gaps.
fn arrow(class: &str, from: Point, to: Point, gap_from: i32, gap_to: i32) -> Node {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let middle = ((from.0 + to.0) / 2, (from.1 + to.1) / 2);
    // A handoff that would cross the middle bows round it, on the side that the scan took.
    let crosses =
        class == "handoff" && (middle.0 - CENTRE.0).abs() + (middle.1 - CENTRE.1).abs() < 100;
    let bend = if crosses {
        (middle.0 + dy / 3, middle.1 - dx / 3)
    } else {
        middle
    };
    let towards = |start: Point, goal: Point, distance: i32| {
        let length = ((goal.0 - start.0).pow(2) + (goal.1 - start.1).pow(2))
            .isqrt()
            .max(1);
        (
            start.0 + (goal.0 - start.0) * distance / length,
            start.1 + (goal.1 - start.1) * distance / length,
        )
    };
    let (tail, tip) = (
        towards(from, bend, gap_from.min(dx.abs() + dy.abs())),
        towards(to, bend, gap_to),
    );
    let base = towards(to, bend, gap_to + if class == "access" { 9 } else { 14 });
    let (across, down) = ((tip.1 - base.1) / 2, (base.0 - tip.0) / 2);
    let head = format!(
        "M{} {}L{} {}L{} {}z",
        tip.0,
        tip.1,
        base.0 + across,
        base.1 + down,
        base.0 - across,
        base.1 - down
    );
    let shaft = format!(
        "M{} {}Q{} {} {} {}",
        tail.0, tail.1, bend.0, bend.1, base.0, base.1
    );
    node("g", &format!("arrow {class}"))
        .with(path("shaft", &shaft))
        .with(path("head", &head))
}

/// A CPU with its processes, its buffered writes, oldest first, and its stale values.
fn cpu_row(machine: &Machine, frame: &Frame, cpu: usize, top: i32) -> Node {
    let (program, memory) = (&machine.program, &frame.state.memory);
    let mut row = node("g", "")
        .with(rect("cpu", (4, top), WIDTH - 8, 29, 6))
        .with(label(
            "start cpu-name",
            (12, top + 15),
            &format!("CPU {cpu}"),
        ));
    let mut x = 62;
    for process in (cpu..machine.processes()).step_by(machine.cpus) {
        let idle = if frame.running[cpu] == Some(process) {
            ""
        } else {
            " idle"
        };
        row.add(
            node("g", &format!("p{process}{idle}"))
                .with(circle("disc", (x + 10, top + 15), 10))
                .with(label(
                    "name small",
                    (x + 10, top + 15),
                    &process.to_string(),
                )),
        );
        x += 24;
    }
    let open = machine.memory_choices(memory);
    let stale = memory
        .stale
        .iter()
        .filter(|copy| usize::from(copy.cpu) == cpu)
        .map(|copy| (copy, Some(Choice::Refresh(copy.cpu, copy.cell))));
    let landing = |at: usize, cell: u16| {
        let first = if machine.settings.memory == Model::Weak {
            memory.buffer(cpu).position(|write| write.cell == cell)
        } else {
            Some(0)
        };
        [
            Choice::Land(cpu as u8, None),
            Choice::Land(cpu as u8, Some(cell)),
        ]
        .into_iter()
        .find(|choice| first == Some(at) && open.contains(choice))
    };
    let entries: Vec<_> = memory
        .buffer(cpu)
        .enumerate()
        .map(|(at, write)| (write, landing(at, write.cell)))
        .chain(stale)
        .collect();
    if entries.is_empty() && machine.settings.memory != Model::Sc {
        row.add(label("start muted", (x + 8, top + 15), "buffer empty"));
    }
    for (at, (entry, choice)) in entries.iter().enumerate() {
        let is_stale = matches!(choice, Some(Choice::Refresh(..)));
        let (name, value) = (
            fit(&program.cell_name(entry.cell.into()), 14),
            fit(&program.show(entry.cell.into(), entry.value), 8),
        );
        let shown = if is_stale {
            format!("old {name} = {value}")
        } else {
            format!("{name} ← {value}")
        };
        let width = 7 * shown.chars().count() as i32 + 14;
        if x + width > WIDTH - 40 {
            return row.with(label(
                "start muted",
                (x + 6, top + 15),
                &format!("+{}", entries.len() - at),
            ));
        }
        let mut chip = node("g", if is_stale { "chip stale" } else { "chip" }).with(rect(
            "",
            (x + 6, top + 3),
            width,
            23,
            5,
        ));
        chip.add(label("", (x + 6 + width / 2, top + 15), &shown));
        if let Some(choice) = choice {
            let action = format!(
                "{shown}: {}",
                if is_stale {
                    "refresh it"
                } else {
                    "let it land"
                }
            );
            chip = chip
                .set("data-choice", &choice.to_string())
                .set("role", "button")
                .set("tabindex", "0")
                .set("aria-label", &action);
        }
        row.add(chip);
        x += width + 6;
    }
    if !entries.is_empty() && x < WIDTH - 190 {
        row.add(label(
            "end axis",
            (WIDTH - 12, top + 15),
            if memory.buffer(cpu).next().is_some() {
                "click a write to land it"
            } else {
                "click to refresh"
            },
        ));
    }
    row
}
