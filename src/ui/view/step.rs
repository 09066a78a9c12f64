//! Step mode: the picture and its narration, the controls, and the timeline or table.

use super::View;
use super::element::{El, drawing, el, prose};
use super::widgets::{download, grid, row, scroller};
use crate::draw::{picture, table, timeline};
use crate::machine::Schedule;
use crate::replay::Trace;
use crate::replay::scheduler::{self, Scheduler};
use crate::ui::browser;
use crate::ui::model::{Msg, Panel};
use crate::ui::player::{Move, Player};

const PANELS: [(Panel, &str); 3] = [
    (Panel::Timeline, "Timeline"),
    (Panel::Table, "Table"),
    (Panel::Spinning, "Spinning"),
];
const PACES: [(&str, u32); 4] = [
    ("slow", 1500),
    ("normal", 700),
    ("fast", 200),
    ("fastest", 20),
];

impl View<'_> {
    pub(super) fn stage(&self, player: &Player) -> El {
        let (clicks, keys) = (self.send.clone(), self.send.clone());
        let choose = |event: &web_sys::Event| {
            Some(Msg::Move(Move::Choose(
                *Schedule::parse(&browser::target(event, "choice")?)
                    .0
                    .choices
                    .first()?,
            )))
        };
        let frame = el("div.frame")
            .add(drawing(&picture::picture(
                &player.trace,
                player.at,
                &player.frame,
            )))
            .on_click(Box::new(move |event| {
                choose(event)
                    .into_iter()
                    .for_each(|message| clicks.emit(message))
            }))
            .on_key(Box::new(move |event| {
                if let Some(message) =
                    choose(event).filter(|_| matches!(&event.key()[..], "Enter" | " "))
                {
                    event.prevent_default();
                    keys.emit(message);
                }
            }));
        let fresh = player.trace.steps.is_empty() && self.model.course.open.is_none();
        let invitation = fresh.then(|| {
            let summary = self
                .model
                .document
                .entry()
                .map(|entry| prose("p.note", &entry.summary()));
            let text = if player.hands_off {
                "▶ Play a handoff"
            } else {
                "▶ Play an example"
            };
            el("div.invitation")
                .add(self.button("button.primary", text, Msg::Move(Move::Tour)))
                .maybe(summary)
        });
        el("section.card.stage")
            .set("aria-label", "Picture")
            .add(frame)
            .add(self.narration(player).maybe(invitation))
    }

    pub(super) fn narration(&self, player: &Player) -> El {
        let looping = player.loop_from.filter(|from| player.at >= *from).map(|from| {
            let mut movers: Vec<usize> = (0..player.trace.machine.processes()).collect();
            movers
                .retain(|process| player.trace.steps[from..].iter().any(|step| step.event.process() == Some(*process)));
            let (first, last) = (from + 1, player.trace.steps.len());
            prose(
                "p.note",
                &format!(
                    "↻ Steps {first} to {last} are a loop: {} can go round it for ever. Press Play.",
                    crate::text::processes(movers)
                ),
            )
        });
        let spoken = el("div")
            .set("aria-live", "polite")
            .set("aria-atomic", "true")
            .set("data-testid", "narration")
            .add(prose("p", &player.narration.text))
            .maybe(
                player
                    .narration
                    .alert
                    .as_ref()
                    .map(|alert| prose("p.alert", &format!(" {alert}"))),
            );
        let refusal = el("div").set("role", "status").maybe(
            player
                .refusal
                .as_ref()
                .map(|why| prose("p.refusal", &format!("Not possible: {why}."))),
        );
        el("div.narration").add(spoken).add(refusal).maybe(looping)
    }

    pub(super) fn controls(&self, player: &Player) -> El {
        let model = self.model;
        let act =
            |selector, text: &str, action: Move| self.button(selector, text, Msg::Move(action));
        let schedulers = [
            ("you", Scheduler::You),
            ("round robin", Scheduler::RoundRobin),
            ("random", Scheduler::Random(1)),
        ];
        let chosen = schedulers.iter().position(|entry| {
            std::mem::discriminant(&entry.1) == std::mem::discriminant(&model.scheduler)
        });
        let setting = match model.scheduler {
            Scheduler::You => el("span.note.tip").text("Click a process, or press its number."),
            Scheduler::RoundRobin => self.number("Quantum", model.quantum, (1, 100), Msg::Quantum),
            Scheduler::Random(seed) => self.number("Seed", seed, (0, 999_999), |seed| {
                Msg::Scheduler(Scheduler::Random(seed))
            }),
        };
        let pace = PACES
            .iter()
            .position(|pace| pace.1 == model.step_millis())
            .unwrap_or(1);
        let starts = player.trace.machine.program.starts();
        let start = |start: usize| {
            (
                crate::text::excerpt(&start_name(&player.trace, start)),
                Msg::Move(Move::Start(start)),
            )
        };
        let tab = |(panel, name): (Panel, &str)| {
            self.button("button", name, Msg::Panel(panel))
                .set("aria-pressed", &(model.panel == panel).to_string())
        };
        let menus = |options: El| {
            options
                .add(
                    self.select(
                        "Scheduler",
                        schedulers
                            .iter()
                            .map(|entry| (entry.0.into(), Msg::Scheduler(entry.1)))
                            .collect(),
                        chosen.unwrap_or(0),
                    ),
                )
                .add(
                    self.select(
                        "Speed",
                        PACES
                            .iter()
                            .map(|pace| (pace.0.into(), Msg::Speed(pace.1)))
                            .collect(),
                        pace,
                    ),
                )
        };
        let options = self
            .still(el("div.group.options"), "schedulers", &menus)
            .maybe((starts > 1).then(|| {
                self.select(
                    "Start",
                    (0..starts.min(64)).map(start).collect(),
                    player.trace.start,
                )
            }))
            .add(setting);
        let bar = el("div.bar")
            .add(act("button", "Reset", Move::Reset))
            .add(act("button", "Back", Move::Back))
            .add(act(
                "button.primary.play",
                if player.playing { "Pause" } else { "▶ Play" },
                Move::PlayOrPause,
            ))
            .add(act("button", "Forward", Move::Forward))
            .maybe(
                (!player.branches.is_empty())
                    .then(|| act("button", "Undo branch", Move::UndoBranch)),
            )
            .add(options)
            .add(
                el("span.count").text("Step ").add(
                    el("span")
                        .set("data-testid", "step-count")
                        .text(&player.at.to_string()),
                ),
            )
            .add(self.still(el("div.tabs"), "panels", &|tabs| {
                tabs.all(PANELS.into_iter().map(tab))
            }));
        let slider = el("input.scrub")
            .set("type", "range")
            .set("aria-label", "Step")
            .set("min", "0")
            .set("max", &player.trace.steps.len().to_string());
        let slider = self.on_input(
            slider
                .set("value", &player.at.to_string())
                .value(&player.at.to_string()),
            Box::new(|at| Some(Msg::Move(Move::To(at.parse().ok()?)))),
        );
        let panel = match model.panel {
            Panel::Timeline => self.timeline(player),
            Panel::Table => self.jumps(table(player), "at", 0),
            Panel::Spinning => spinning(player),
        };
        let legend = el("span.note.legend")
            .text("r read · w write · a atomic · c critical · hollow: spinning");
        el("section.card.controls")
            .set("aria-label", "Controls")
            .add(bar)
            .add(panel)
            .add(
                el("div.foot")
                    .add(slider.flag("disabled", player.trace.steps.is_empty()))
                    .add(legend),
            )
    }

    fn timeline(&self, player: &Player) -> El {
        let lesson = if self.model.course.open.is_some() && browser::width() > 1000 {
            380
        } else {
            0
        };
        let columns = ((browser::width() as i32 - 70 - lesson - timeline::MARGIN)
            / timeline::COLUMN)
            .clamp(8, 80) as usize;
        let cycle = player.loop_from.map(|from| from..player.trace.steps.len());
        let shown = timeline::window(player.at, columns);
        let strip = el("div.strip").add(drawing(&timeline::timeline(
            &player.trace,
            player.at,
            shown.clone(),
            cycle,
        )));
        self.jumps(strip, "column", shown.start + 1)
    }

    /// A click goes to the step that is `first` plus the `data-` attribute of what was hit.
    fn jumps(&self, panel: El, attribute: &'static str, first: usize) -> El {
        let send = self.send.clone();
        panel.on_click(Box::new(move |event| {
            if let Some(offset) =
                browser::target(event, attribute).and_then(|offset| offset.parse::<usize>().ok())
            {
                send.emit(Msg::Move(Move::To(first + offset)));
            }
        }))
    }

    pub(super) fn exports(&self, player: &Player) -> El {
        let (machine, source, schedule, quantum, at) = (
            player.trace.machine.clone(),
            player.trace.source.clone(),
            player.trace.schedule(),
            player.trace.quantum,
            player.at,
        );
        let trace = std::rc::Rc::new(move || {
            Trace::replay(machine.clone(), source.clone(), &schedule, quantum).0
        });
        let export = |text: &str, ending: &str, write: fn(&Trace, usize) -> String| {
            let trace = trace.clone();
            download(
                text,
                self.model.document.file_name(ending),
                Box::new(move || write(&trace(), at)),
            )
        };
        let row = el("div.row")
            .add(export("Table as Markdown", ".md", |trace, _| {
                table::table(trace, 0..usize::MAX).markdown()
            }))
            .add(export("Table as LaTeX", ".tex", |trace, _| {
                table::table(trace, 0..usize::MAX).latex()
            }))
            .add(export("Picture as SVG", "-picture.svg", |trace, at| {
                picture::picture(trace, at, &trace.frame(at)).standalone()
            }))
            .add(export("Timeline as SVG", "-timeline.svg", |trace, at| {
                timeline::timeline(trace, at, 0..trace.steps.len(), None).standalone()
            }));
        el("div")
            .add(el("p.note").text("For slides and homework"))
            .add(row)
    }
}

fn start_name(trace: &Trace, start: usize) -> String {
    let (program, cells) = (&trace.machine.program, trace.machine.program.start(start));
    let values = program.alternatives.iter().map(|(cell, _)| {
        format!(
            "{} = {}",
            program.cell_name(*cell),
            program.show(*cell, cells[*cell])
        )
    });
    values.collect::<Vec<_>>().join(", ")
}

fn table(player: &Player) -> El {
    let shown = timeline::window(player.at, 40);
    let table = table::table(&player.trace, shown.start..shown.end + 1);
    let mut rows = table.rows.iter().zip(shown.start..).map(|(cells, at)| {
        row(cells).set("data-at", &at.to_string()).set(
            "class",
            if at == player.at {
                "current"
            } else if at > player.at {
                "future"
            } else {
                ""
            },
        )
    });
    scroller(
        "Execution table",
        grid(&table.header, &mut rows).set("class", "execution"),
    )
}

/// What busy waiting has cost in this run, and what it would under other quanta and numbers of CPUs.
fn spinning(player: &Player) -> El {
    let (trace, steps) = (&player.trace, &player.frame.steps);
    let all = player.frame.all_steps();
    let names: Vec<String> = (0..steps.len())
        .map(|process| format!("P{process}"))
        .chain(["all".into()])
        .collect();
    let shares: Vec<String> = steps
        .iter()
        .chain([&all])
        .map(|(steps, spins)| format!("{}%", 100 * spins / steps.max(&1)))
        .collect();
    let (quanta, n) = ([1, 3, 10, 30], trace.machine.processes());
    let header: Vec<String> = ["CPUs".into()]
        .into_iter()
        .chain(quanta.map(|quantum| format!("quantum {quantum}")))
        .collect();
    let shares_on = |cpus: usize| {
        [cpus.to_string()]
            .into_iter()
            .chain(
                quanta.map(|quantum| format!("{}%", scheduler::spin_share(trace, cpus, quantum))),
            )
            .collect()
    };
    let what_if = player.spin_shares.get_or_init(|| {
        (1..=n)
            .filter(|cpus| cpus.is_power_of_two() || *cpus == n)
            .map(shares_on)
            .collect()
    });
    let mut rows = what_if.iter().map(|cells| row(cells));
    let so_far = el("div")
        .add(el("p.note").text("Share of steps spent spinning, in this run so far"))
        .add(grid(&names, &mut [row(&shares)].into_iter()));
    let what_if = el("div")
        .add(el("p.note").text("The same over 600 steps of round robin"))
        .add(grid(&header, &mut rows));
    scroller("Spinning", el("div.pair").add(so_far).add(what_if))
}
