//! Real threads: the controls, and what one run showed.

use super::View;
use super::element::{El, drawing, el, prose};
use super::widgets::{grid, scroller};
use crate::live::summary::Standing;
use crate::live::{Pace, Run};
use crate::machine::{Action, Model};

use crate::draw::picture;
use crate::text::{count, grouped};
use crate::ui::browser;
use crate::ui::laboratory::{DISTURBANCE, Experiment};
use crate::ui::model::Msg;
use crate::ui::player::Player;

const LENGTHS: [(&str, u32); 5] = [
    ("0.2 s", 200),
    ("1 s", 1000),
    ("3 s", 3000),
    ("10 s", 10_000),
    ("60 s", 60_000),
];

impl View<'_> {
    pub(super) fn live(&self, player: &Player) -> El {
        let (lab, machine) = (&self.model.laboratory, &player.trace.machine);
        let obstacle = browser::threads_obstacle();
        let act = |selector, text: &str, experiment| {
            self.button(selector, text, Msg::Experiment(experiment))
                .flag("disabled", !obstacle.is_empty())
        };
        let lengths = LENGTHS
            .iter()
            .map(|length| {
                (
                    length.0.into(),
                    Msg::Experiment(Experiment::Millis(length.1)),
                )
            })
            .collect();
        let bar = el("div.bar")
            .add(act(
                "button",
                "Watch",
                Experiment::Start(Pace::Watch(250 * machine.processes() as u32)),
            ))
            .add(act(
                "button.primary",
                "Run at full speed",
                Experiment::Start(Pace::Full),
            ))
            .add(act("button", "Record", Experiment::Start(Pace::Record)))
            .add(act("button", "Stop", Experiment::Stop))
            .add(
                self.select(
                    "Length",
                    lengths,
                    LENGTHS
                        .iter()
                        .position(|length| length.1 == lab.millis)
                        .unwrap_or(1),
                ),
            );
        let memory = if machine.settings.memory == Model::Sc {
            "as atomics"
        } else {
            "read and written plainly, in whatever order your CPU allows"
        };
        let hardware =
            browser::cores().map_or("machine".into(), |cores| count(cores as u64, "core"));
        let intro = format!(
            "{} on your {hardware}, with the shared variables {memory}.",
            count(machine.processes() as u64, "thread"),
        );
        let status = match (lab.running, lab.count) {
            _ if !lab.queue.is_empty() => format!("Comparing: {} to go…", count(lab.queue.len() as u64, "run")),
            (Some(_), (_, true)) => {
                "Stuck: nothing has got through for half a second. Press Stop to see where each thread spins.".into()
            }
            (Some(Pace::Full), (so_far @ 1.., _)) => format!("Running: {} so far…", grouped(so_far)),
            (Some(Pace::Record), _) => "Recording…".into(),
            (Some(_), _) => "Running…".into(),
            (None, _) if lab.run.is_some() || lab.watched.is_some() => "The run has ended.".into(),
            _ => String::new(),
        };
        el("section.card.stage.sheet")
            .set("aria-label", "Real threads")
            .add(bar)
            .maybe((!obstacle.is_empty()).then(|| {
                prose(
                    "p.aside",
                    &format!("{obstacle} Step and Check work as ever. "),
                )
                .maybe(self.model.embed.then(|| self.new_tab()))
            }))
            .add(
                el("p.note").text(&intro).add(
                    el("span.status")
                        .set("role", "status")
                        .text(&format!(" {status}")),
                ),
            )
            .maybe(lab.failure.as_ref().map(|why| {
                prose("p.alert", &format!("The run failed: {why}.")).set("role", "alert")
            }))
            .maybe(lab.watched.as_ref().map(|watched| self.watched(watched)))
            .maybe(lab.run.as_ref().map(|run| self.result(player, run)))
            .maybe(
                (!self.model.embed && lab.watched.is_none())
                    .then(|| self.comparison(player, obstacle.is_empty())),
            )
    }

    fn watched(&self, watched: &Player) -> El {
        let (trace, mut inside, mut totals) = (&watched.trace, [0; 32], [0; 4]);
        for step in &trace.steps {
            if let Action::Finish(section) = step.event.action {
                inside[usize::from(section)] -= 1;
                totals[0] += 1;
            }
            for count in inside
                .iter_mut()
                .enumerate()
                .filter(|(section, _)| step.event.entered >> section & 1 == 1)
                .map(|entry| entry.1)
            {
                totals[2] += u64::from(*count > 0);
                *count += 1;
            }
            totals[1] += u64::from(step.overwrites.is_some());
            totals[3] = totals[3].max(step.waited.unwrap_or(0).into());
        }
        el("div.watched")
            .add(el("div.frame").flag("inert", true).add(drawing(&picture::picture(trace, watched.at, &watched.frame))))
            .add(self.narration(watched))
            .add(figures(totals))
            .add(self.button("button", "Open in Step", Msg::Open(Box::new(self.model.link_to(trace)))))
            .add(
                el("p.note")
                    .text("Each thread pauses between steps, and the picture follows what they really do. ")
                    .text(DISTURBANCE),
            )
    }

    fn result(&self, player: &Player, run: &Run) -> El {
        let (machine, report) = (
            &player.trace.machine,
            self.model.checking.verdicts.report.as_ref(),
        );
        let remarks = run.remarks(
            &machine.program,
            &player.trace.source,
            machine.settings,
            browser::cores(),
            report,
        );
        let remarks = el("div").all(remarks.iter().map(|remark| prose("p.aside", remark)));
        if machine.program.may_end() {
            let histogram = run.histogram(report);
            let mut rows = histogram.iter().take(200).map(|(cells, times, standing)| {
                let row = el("tr")
                    .add(el("td").add(el("code").text(&machine.program.show_memory(cells))))
                    .add(share(*times, run.runs, "p0"));
                row.add(
                    el(if *standing == Standing::Forbidden {
                        "td.alert"
                    } else {
                        "td"
                    })
                    .text(standing.name()),
                )
            });
            let header = [
                "Outcome".into(),
                "Times".into(),
                format!("Beside Check, under {}", machine.settings.memory.name()),
            ];
            return el("div")
                .add(scroller("Outcomes", grid(&header, &mut rows)))
                .add(remarks);
        }
        let mut rows = run.threads.iter().enumerate().map(|(number, thread)| {
            let name = prose("th", &format!("P{number}")).set("scope", "row");
            el("tr")
                .add(name)
                .add(share(thread.entries, run.entries(), &format!("p{number}")))
                .add(el("td").text(&grouped(thread.longest_wait)))
        });
        let table = grid(
            &["Thread".into(), "Entries".into(), "Longest wait".into()],
            &mut rows,
        );
        let note = el("p.note").text("Each entry adds one to an unprotected counter. Lost updates are the ones missing from it; an overlap is an entry that found another thread inside.");
        el("div")
            .add(figures([
                run.entries(),
                run.lost_updates,
                run.overlaps(),
                run.longest_wait(),
            ]))
            .add(remarks)
            .add(table)
            .add(note)
    }
}

/// Entries, lost updates, overlaps and the longest wait.
fn figures(values: [u64; 4]) -> El {
    let kinds = [
        ("entries", "entries", false),
        ("lost-updates", "lost updates", true),
        ("overlaps", "overlaps", true),
        ("longest-wait", "longest wait, in turns", false),
    ];
    el("dl.figures").all(
        kinds
            .into_iter()
            .zip(values)
            .map(|((id, label, bad), value)| {
                let figure = el(if bad && value > 0 {
                    "div.figure.bad"
                } else {
                    "div.figure"
                });
                // The style sheet adds the commas, so that the text is still the bare number.
                let digits = el("dd").all(
                    grouped(value)
                        .split(',')
                        .map(|group| el("span").text(group)),
                );
                figure
                    .add(el("dt").text(label))
                    .add(digits.set("data-testid", id))
            }),
    )
}

fn share(part: u64, whole: u64, class: &str) -> El {
    let bar = el("span").set("class", &format!("meter {class}")).set(
        "style",
        &format!("width:{}px", (160 * part).div_ceil(whole.max(1))),
    );
    el("td").add(bar).text(&grouped(part))
}
