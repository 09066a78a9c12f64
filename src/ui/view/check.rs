//! Check mode: each verdict with its reason, "Can this happen?", and the catalogue side by side.

use super::View;
use super::element::{El, anchor, el, prose};
use super::side::{sign, verdict_line};
use super::widgets::{grid, scroller};
use crate::catalogue::ENTRIES;
use crate::check::{Cut, Lock, Property, Report, Verdict};
use crate::lang::{Condition, Lines};
use crate::machine::{CountFrom, Settings};
use crate::replay::link::{Link, Mode};
use crate::text::{count, grouped};
use crate::ui::checking::MOST_STATES;
use crate::ui::model::Msg;
use crate::ui::player::Player;

impl View<'_> {
    pub(super) fn check(&self, player: &Player) -> El {
        let inquiry = &self.model.checking.verdicts;
        let states = inquiry.report.as_ref().map(|report| {
            el("span.note").text(&format!(
                "{} searched",
                count(report.states as u64, "state")
            ))
        });
        let body = inquiry.report.as_ref().map_or_else(
            || self.searching("verdicts", inquiry),
            |report| self.report(player, report),
        );
        el("section.card.stage.sheet")
            .set("aria-label", "Check")
            .add(
                el("div.title")
                    .add(el("h2").text("In every schedule"))
                    .maybe(states),
            )
            .add(body)
            .add(self.reach(player))
            .add(self.catalogue())
    }

    fn report(&self, player: &Player, report: &Report) -> El {
        let (program, lines) = (
            &player.trace.machine.program,
            Lines::new(&player.trace.source),
        );
        let cards = report
            .lock
            .iter()
            .flat_map(|lock| Property::ALL.map(|property| (property, lock.answer(property))))
            .map(|(property, answer)| {
                el("div.answer")
                    .add(verdict_line("h3", property, answer, report))
                    .add(prose("p", &answer.explanation))
                    .maybe(self.show(answer))
            });
        let findings = report.findings.iter().map(|finding| {
            let line = lines.line(program.bodies[finding.process].spans[usize::from(finding.pc)]);
            prose(
                "p.alert",
                &format!(
                    "At line {line}, P{} {}. ",
                    finding.process,
                    finding.fault.describe()
                ),
            )
            .add(self.evidence("show how", &finding.witness))
        });
        let endings = report.outcomes.as_ref().map(|outcomes| {
            let items = outcomes.iter().take(200).map(|outcome| {
                el("li")
                    .add(el("code").text(&program.show_memory(&outcome.cells)))
                    .maybe(
                        outcome
                            .witness
                            .as_ref()
                            .map(|witness| self.evidence("show a schedule", witness)),
                    )
            });
            let prints = report.prints.iter().map(|(value, witness)| {
                el("li")
                    .text(&format!("It can print {value}."))
                    .add(self.evidence("show a schedule", witness))
            });
            let more = (outcomes.len() > 200)
                .then(|| el("p.note").text("These are the first 200; `lockstep check` lists all."));
            el("div")
                .add(el("h3").text(&format!(
                    "It can end in {}",
                    count(outcomes.len() as u64, "way")
                )))
                .add(el("ul").all(items).all(prints))
                .maybe(more)
        });
        el("div")
            .add(el("div.answers").all(cards))
            .all(findings)
            .all(report.cuts.iter().map(|cut| self.limit(*cut)))
            .all(report.notes.iter().map(|note| prose("p.aside", note)))
            .maybe(report.lock.as_ref().map(|lock| self.bounds(lock)))
            .maybe(endings)
    }

    fn limit(&self, cut: Cut) -> El {
        let can_raise = match cut {
            Cut::Value(value) => value < i32::MAX,
            Cut::Buffer(len) => len < 63,
            Cut::States(_) | Cut::Work(_) => self.model.checking.limits.states < MOST_STATES,
            Cut::StateSize | Cut::PrivateLoop | Cut::LargeNumber => false,
        };
        let advice = if matches!(cut, Cut::States(_)) {
            " Fewer processes need far fewer. "
        } else {
            " "
        };
        el("p.aside").text(&(cut.describe() + advice)).maybe(
            can_raise.then(|| self.button("button.link", "Raise the limit", Msg::Raise(cut))),
        )
    }

    fn bounds(&self, lock: &Lock) -> El {
        let mut rows = CountFrom::ALL
            .iter()
            .zip(&lock.bounds)
            .map(|(way, answer)| {
                let bound = match answer.verdict {
                    Verdict::Fails => "no bound".into(),
                    Verdict::Unknown => "unknown".into(),
                    _ => answer.detail(),
                };
                let settings = Settings {
                    count_from: *way,
                    ..self.model.document.settings
                };
                let link = answer.witness.as_ref().map(|witness| {
                    anchor(
                        "show",
                        &Link {
                            settings,
                            ..self.model.link()
                        }
                        .with_witness(witness),
                    )
                });
                let from = el("td").text(&format!("{} ({})", way.moment(), way.name()));
                el(if *way == lock.count_from {
                    "tr.chosen"
                } else {
                    "tr"
                })
                .add(from)
                .add(el("td").text(&bound))
                .add(el("td").maybe(link))
            });
        el("div")
            .add(el("h3").text("The longest wait, three ways"))
            .add(grid(
                &[
                    "A process waits from".into(),
                    "Others take".into(),
                    "Evidence".into(),
                ],
                &mut rows,
            ))
    }

    fn reach(&self, player: &Player) -> El {
        let (checking, program) = (&self.model.checking, &player.trace.machine.program);
        let example = match program
            .shown_variables()
            .find(|variable| variable.sizes.is_empty())
        {
            Some(variable) if program.has_critical_section() => {
                format!("in_critical(0) && !{}", variable.name)
            }
            Some(variable) => format!("finished(0) && {} == 0", variable.name),
            None => "in_critical(0) && in_entry(1)".into(),
        };
        let send = self.send.clone();
        let input = el("input.condition")
            .set("aria-label", "Condition")
            .set("placeholder", &example)
            .set("spellcheck", "false")
            .set("maxlength", "500");
        let input = self.on_input(
            input.value(&checking.typed),
            Box::new(|text| Some(Msg::Condition(text))),
        );
        let input = input.on_key(Box::new(move |event| {
            (event.key() == "Enter")
                .then_some(Msg::AskCondition)
                .into_iter()
                .for_each(|message| send.emit(message))
        }));
        let error = Condition::new(&checking.condition, program)
            .err()
            .filter(|_| !checking.condition.is_empty());
        let result = match (error, &checking.reach.report) {
            (Some(error), _) => prose(
                "p.alert",
                &error
                    .describe(&checking.condition)
                    .replace("line 1, column", "At column"),
            ),
            (
                _,
                Some(Report {
                    reach: Some(Some(witness)),
                    ..
                }),
            ) => el("p")
                .text(&format!(
                    "Yes, after {}. ",
                    count(witness.schedule.choices.len() as u64, "step")
                ))
                .add(self.evidence("show the schedule", witness)),
            (_, Some(report)) if report.cuts.is_empty() => el("p").text(&format!(
                "Never, in all {} states.",
                grouped(report.states as u64)
            )),
            (_, Some(report)) => el("div")
                .add(el("p").text(&format!(
                    "Not in the {} states searched.",
                    grouped(report.states as u64)
                )))
                .all(report.cuts.iter().map(|cut| self.limit(*cut))),
            _ => self.searching("reach", &checking.reach),
        };
        el("div")
            .add(el("h3").text("Can this happen?"))
            .add(prose(
                "p.note",
                "Use the shared variables, `in_entry(p)`, `in_critical(p)`, `in_exit(p)` and `in_remainder(p)`.",
            ))
            .add(el("div.row").add(input).add(self.button("button", "Ask", Msg::AskCondition)))
            .add(el("div").set("role", "status").add(result))
    }

    fn catalogue(&self) -> El {
        let checking = &self.model.checking;
        let mut rows = checking
            .catalogue
            .rows
            .iter()
            .filter_map(|(at, settings, report)| {
                let (entry, lock) = (&ENTRIES[*at], report.lock.as_ref()?);
                let link = Link {
                    algorithm: Some(entry),
                    settings: *settings,
                    mode: Mode::Check,
                    embed: self.model.embed,
                    lesson: self.model.course.open.clone(),
                    ..Link::default()
                };
                let cell = |property: &Property| {
                    let answer = lock.answer(*property);
                    let text = Some(answer.detail())
                        .filter(|detail| !detail.is_empty())
                        .unwrap_or(report.in_words(answer.verdict));
                    let target = answer
                        .witness
                        .as_ref()
                        .map_or(link.clone(), |witness| link.clone().with_witness(witness));
                    el("td")
                        .set("class", answer.verdict.name())
                        .add(sign(answer.verdict))
                        .add(anchor(&text, &target))
                };
                Some(
                    el("tr")
                        .add(
                            el("th")
                                .set("scope", "row")
                                .add(anchor(entry.title(), &link)),
                        )
                        .all(Property::ALL.iter().map(cell)),
                )
            });
        let header: Vec<String> = ["Lock"]
            .into_iter()
            .chain(Property::ALL.map(Property::title))
            .map(String::from)
            .collect();
        let note = el("p.note").text("Checked just now on this machine's settings, with 3 processes where a lock allows it. (✓) holds within the search's limits.");
        let table = checking.compares.then(|| {
            el("div")
                .add(note)
                .add(scroller("All locks", grid(&header, &mut rows)))
                .maybe(
                    checking
                        .catalogue
                        .failure
                        .as_ref()
                        .map(|why| prose("p.alert", why)),
                )
        });
        let toggle = self
            .button("button", "Compare all locks", Msg::CompareCatalogue)
            .set("aria-expanded", &checking.compares.to_string());
        el("div")
            .add(el("h3").text("The whole catalogue"))
            .add(toggle)
            .maybe(table)
    }
}
