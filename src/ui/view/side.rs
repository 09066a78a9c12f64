//! Beside the picture: the verdicts in brief, and every value.

use super::View;
use super::element::{El, el, prose};
use super::widgets::{grid, scroller};
use crate::check::{Answer, DATA_UNPROTECTED, Property, Report, Verdict, Witness};
use crate::draw::{definition, listing};
use crate::replay::link::Mode;
use crate::replay::scheduler::Scheduler;
use crate::text::grouped;
use crate::ui::checking::Inquiry;
use crate::ui::model::Msg;
use crate::ui::player::Player;

/// More cells than this are counted, not shown.
const MOST_CELLS: usize = 256;

impl View<'_> {
    pub(super) fn side(&self, player: &Player) -> El {
        let side = el("aside.card.side")
            .set("aria-label", "Verdicts and values")
            .set("tabindex", "0");
        let brief = |part: El| {
            part.add(el("h2").text("In every schedule"))
                .add(self.brief(player))
        };
        let side = side.add(self.still(el("div.brief"), "brief", &brief));
        let shown = if self.model.mode == Mode::Step {
            Some(player)
        } else {
            self.model.laboratory.watched.as_ref()
        };
        let Some(player) = shown else { return side };
        side.maybe(shared(player))
            .maybe(private(player))
            .maybe(self.timers(player))
            .maybe(opened(player))
    }

    fn brief(&self, player: &Player) -> El {
        let inquiry = &self.model.checking.verdicts;
        let Some(report) = &inquiry.report else {
            return self.searching("verdicts", inquiry);
        };
        let program = &player.trace.machine.program;
        let verdicts = report
            .lock
            .iter()
            .flat_map(|lock| Property::ALL.map(|property| (property, lock.answer(property))))
            .map(|(property, answer)| {
                let detail = el("p.note").text(&answer.detail()).maybe(self.show(answer));
                el("li")
                    .add(verdict_line("p", property, answer, report))
                    .add(detail)
            });
        let outcomes = report.outcomes.iter().flatten().take(6).map(|outcome| {
            let ending = prose(
                "p",
                &format!(
                    "can end with `{}`",
                    crate::text::excerpt(&program.show_memory(&outcome.cells))
                ),
            );
            el("li").add(
                ending.maybe(
                    outcome
                        .witness
                        .as_ref()
                        .map(|witness| self.evidence("show", witness)),
                ),
            )
        });
        let warnings = [
            (!report.never_enter.is_empty()).then(|| {
                format!(
                    "{} can never enter.",
                    crate::text::processes(report.never_enter.iter().copied())
                )
            }),
            report
                .findings
                .first()
                .map(|finding| format!("P{} {}.", finding.process, finding.fault.describe())),
        ];
        let notes = report.cuts.iter().map(|cut| cut.describe()).chain(
            report
                .notes
                .iter()
                .filter(|note| *note == DATA_UNPROTECTED)
                .cloned(),
        );
        el("div")
            .add(el("ul.verdicts").all(verdicts).all(outcomes))
            .all(
                warnings
                    .iter()
                    .flatten()
                    .map(|warning| prose("p.alert", warning)),
            )
            .all(notes.map(|note| prose("p.note", &note)))
            .maybe(
                report
                    .outcomes
                    .as_ref()
                    .filter(|outcomes| outcomes.len() > 6)
                    .map(|_| el("p.note").text("Check lists the rest.")),
            )
    }

    pub(super) fn searching(&self, channel: &'static str, inquiry: &Inquiry) -> El {
        if let Some(failure) = &inquiry.failure {
            return el("div").add(prose("p", failure)).add(self.button(
                "button",
                "Try again",
                Msg::Retry(channel),
            ));
        }
        let progress = inquiry.progress;
        if !inquiry.is_pending() || progress.found == 0 {
            return el("div").add(el("p.note").text(if inquiry.is_pending() {
                "Checking…"
            } else {
                ""
            }));
        }
        let bar = el("progress")
            .set("aria-label", "Search")
            .set("max", &progress.found.to_string())
            .set("value", &progress.explored.to_string());
        let text = format!(
            "{} states{}…",
            grouped(progress.found as u64),
            if progress.judging {
                ", looking for loops"
            } else {
                " so far"
            }
        );
        el("div")
            .add(bar)
            .add(el("p.note").text(&text))
            .add(self.button("button", "Cancel", Msg::Cancel(channel)))
    }

    pub(super) fn evidence(&self, text: &str, witness: &Witness) -> El {
        let (send, witness) = (self.send.clone(), witness.clone());
        el("button.link")
            .text(text)
            .on_click(Box::new(move |_| send.emit(Msg::Witness(witness.clone()))))
    }

    pub(super) fn show(&self, answer: &Answer) -> Option<El> {
        let text = if answer.verdict == Verdict::Fails {
            "show how it fails"
        } else {
            "show the worst case"
        };
        answer
            .witness
            .as_ref()
            .map(|witness| self.evidence(text, witness))
    }

    fn timers(&self, player: &Player) -> Option<El> {
        let trace = &player.trace;
        let ticking = crate::live::uses_interrupts(&trace.machine.program)
            || self.model.scheduler == Scheduler::RoundRobin;
        let lines = player.frame.timers.iter().enumerate().map(|(cpu, timer)| {
            let whose = if player.frame.timers.len() > 1 {
                format!("CPU {cpu}: ")
            } else {
                String::new()
            };
            let pending = if timer.pending { ", 1 pending" } else { "" };
            let text = format!(
                "{whose}clock {} of {} ticks, {} lost{pending}",
                timer.clock,
                timer.steps / trace.quantum,
                timer.lost
            );
            el(if timer.lost > 0 { "p.alert" } else { "p" }).text(&text)
        });
        let note = format!(
            "The timer ticks once in {}.",
            crate::text::count(trace.quantum.into(), "step")
        );
        ticking.then(|| {
            el("div.timers")
                .add(el("h2").text("Timer"))
                .all(lines)
                .add(el("p.note").text(&note))
        })
    }
}

pub fn verdict_line(
    selector: &'static str,
    property: Property,
    answer: &Answer,
    report: &Report,
) -> El {
    let name = el("span.value")
        .set("data-testid", &format!("verdict-{}", property.key()))
        .text(&report.in_words(answer.verdict));
    el(selector)
        .set("class", &format!("verdict {}", answer.verdict.name()))
        .add(sign(answer.verdict))
        .add(el("span.property").text(property.title()))
        .add(name)
}

pub fn sign(verdict: Verdict) -> El {
    el("span.sign")
        .set("aria-hidden", "true")
        .text(["✓", "(✓)", "✗", "?"][verdict as usize])
}

fn shared(player: &Player) -> Option<El> {
    let (program, cells) = (
        &player.trace.machine.program,
        &player.frame.state.memory.cells,
    );
    let line = |variable: &crate::lang::Variable| {
        let value = |cell: usize| {
            let id = variable
                .indices(cell)
                .iter()
                .fold(format!("shared-{}", variable.name), |id, index| {
                    format!("{id}-{index}")
                });
            el("span")
                .set("class", if cells[cell] == 0 { "" } else { "set" })
                .set("data-testid", &id)
                .text(&program.show(cell, cells[cell]))
        };
        let more = variable.range().len().saturating_sub(MOST_CELLS);
        let values = el("dd")
            .all(variable.range().take(MOST_CELLS).map(value))
            .text(&if more > 0 {
                format!("and {more} more")
            } else {
                String::new()
            });
        el("div")
            .add(el("dt").text(&variable.name))
            .add(values)
            .memo()
    };
    let list = el("dl.values").all(program.shown_variables().take(MOST_CELLS).map(line));
    (!cells.is_empty()).then(|| el("div").add(el("h2").text("Shared values")).add(list))
}

fn private(player: &Player) -> Option<El> {
    let (trace, frame, program) = (&player.trace, &player.frame, &player.trace.machine.program);
    let mut names: Vec<String> = Vec::new();
    for variable in program
        .bodies
        .iter()
        .flat_map(|body| body.privates.iter().take(12))
    {
        names.extend(Some(variable.name.clone()).filter(|name| !names.contains(name)));
    }
    let waits = program.has_critical_section();
    let mut rows =
        program.bodies.iter().enumerate().map(|(process, body)| {
            let value = |name: &String| {
                body.privates
                    .iter()
                    .filter(|variable| variable.name == *name)
                    .find_map(|variable| listing::private_value(trace, frame, process, variable))
            };
            let values = names
                .iter()
                .map(value)
                .chain(waits.then(|| frame.waited[process].map(|turns| turns.to_string())));
            el("tr")
                .add(prose("th", &format!("P{process}")).set("scope", "row"))
                .all(values.map(|value| {
                    el("td").text(&crate::text::excerpt(value.as_deref().unwrap_or("–")))
                }))
                .memo()
        });
    let header: Vec<String> = ["process".into()]
        .into_iter()
        .chain(names.iter().cloned())
        .chain(waits.then(|| "waited".into()))
        .collect();
    (header.len() > 1).then(|| {
        el("div").add(el("h2").text("Private values")).add(scroller(
            "Private values",
            grid(&header, &mut rows).set("class", "private"),
        ))
    })
}

/// The latest atomic instruction, opened to its definition.
fn opened(player: &Player) -> Option<El> {
    let recent = player.trace.steps[..player.at]
        .iter()
        .enumerate()
        .rev()
        .take(200);
    let (at, (name, lines)) = recent
        .into_iter()
        .find_map(|(at, step)| Some((at, definition(&player.trace.machine.program, step)?)))?;
    let lines = lines.iter().map(|(code, value)| {
        el("p")
            .add(el("code").text(code))
            .add(el("span.note").text(&format!(" {value}")))
    });
    let note = el("p.note").text(&format!(
        "All of this was step {}: nothing can come between its lines.",
        at + 1
    ));
    Some(
        el("details.definition")
            .add(prose("summary", &format!("Inside `{name}`")))
            .all(lines)
            .add(note),
    )
}
