//! The top bar: the algorithm, the machine, the mode, and sharing.

use super::View;
use super::element::{El, el, prose};
use super::widgets::option;
use crate::catalogue::ENTRIES;
use crate::machine::{CountFrom, Model, Settings};
use crate::replay::link::{Link, Mode};
use crate::ui::browser;
use crate::ui::model::Msg;

const FAMILIES: [&str; 6] = [
    "Races",
    "First attempts",
    "Reads and writes",
    "Atomic instructions",
    "Hardware",
    "Several sections",
];

impl View<'_> {
    pub(super) fn header(&self) -> El {
        let model = self.model;
        let tab = |(mode, name): (&Mode, &str)| {
            self.button("button", name, Msg::Mode(*mode))
                .set("aria-pressed", &(model.mode == *mode).to_string())
        };
        let modes = || {
            el("nav.modes").set("aria-label", "Mode").all(
                Mode::ALL
                    .iter()
                    .zip(["Step", "Check", "Real threads"])
                    .map(tab),
            )
        };
        if model.embed {
            let title = model
                .document
                .entry()
                .map_or("Lockstep", |entry| entry.title());
            return el("header")
                .add(el("h1").text(title))
                .add(modes())
                .add(self.new_tab());
        }
        let class = |text, is_shown| self.button("button.plain", text, Msg::ShowClass(is_shown));
        if model.class.is_shown {
            return el("header")
                .add(el("h1").text("Lockstep"))
                .add(class("Back to one program", false));
        }
        let lessons = self.button(
            "button.plain",
            "Lessons",
            Msg::Lesson(model.course.open.is_none().then(String::new)),
        );
        let end = el("div.group")
            .add(class("Marking", true))
            .add(lessons.set("aria-pressed", &model.course.open.is_some().to_string()))
            .add(self.share());
        let menus = |header: El| {
            header
                .add(el("h1").text("Lockstep"))
                .add(self.algorithms())
                .add(self.processes())
                .add(self.machine())
                .add(modes())
        };
        self.still(el("header"), "menus", &menus).add(end)
    }

    pub(super) fn new_tab(&self) -> El {
        let address = format!(
            "{}#{}",
            browser::address(),
            Link {
                embed: false,
                ..self.model.link()
            }
            .fragment()
        );
        el("a")
            .set("href", &address)
            .set("target", "_blank")
            .set("rel", "noopener")
            .text("Open in a new tab")
    }

    fn algorithms(&self) -> El {
        let (entry, drafts) = (self.model.text().entry(), &self.model.drafts);
        let open = drafts
            .open
            .as_ref()
            .filter(|_| entry.is_none())
            .map(|draft| &draft.id);
        let draft = |(at, draft): (usize, &crate::ui::drafts::Draft)| {
            let origin = draft.text.origin.map(|entry| entry.title());
            let from = draft.text.base_name().or(origin);
            let from = from
                .map(|name| format!(", from {name}"))
                .unwrap_or_default();
            let title = format!("Draft {}{from}", drafts.all.len() - at);
            option(
                &format!("draft:{}", draft.id),
                &title,
                open == Some(&draft.id),
            )
        };
        let family = |name: &&str| {
            let others = *name == FAMILIES[0];
            let members = ENTRIES.iter().filter(|entry| {
                entry.family() == *name || (others && !FAMILIES.contains(&entry.family()))
            });
            el("optgroup").set("label", name).all(
                members.map(|member| option(member.name, member.title(), entry == Some(member))),
            )
        };
        let own = self.model.text().file.as_deref().unwrap_or("Your code");
        let menu = el("select.algorithms")
            .set("aria-label", "Algorithm")
            .maybe((entry.is_none() && open.is_none()).then(|| option("", own, true)))
            .maybe((!drafts.all.is_empty()).then(|| {
                el("optgroup")
                    .set("label", "Your drafts")
                    .all(drafts.all.iter().enumerate().map(draft))
            }))
            .all(FAMILIES.iter().map(family));
        self.on_change(
            menu,
            Box::new(|name| (!name.is_empty()).then_some(Msg::Pick(name))),
        )
    }

    fn processes(&self) -> El {
        let (document, settings) = (&self.model.document, self.model.settings());
        let Some(compiled) = &document.compiled else {
            return el("div");
        };
        let (n, total, fixed) = (
            compiled.machine.program.n,
            compiled.machine.processes(),
            compiled.product.is_fixed,
        );
        let change = |sign: &str, label: &str, n: usize, possible: bool| {
            let settings = Settings {
                n: Some(n),
                cpus: settings.cpus.map(|cpus| cpus.min(n)),
                ..settings
            };
            self.button("button.plain", sign, Msg::Settings(settings))
                .set("aria-label", label)
                .flag("disabled", fixed || !possible)
        };
        let count = el("span").text(&format!(
            "{total} {}",
            if total == 1 { "process" } else { "processes" }
        ));
        let stepper = el("div.stepper")
            .add(change("−", "Fewer processes", n - 1, n > 2))
            .add(count)
            .add(change("+", "More processes", n + 1, total < 8));
        if fixed {
            stepper.set("title", "This program fixes its number of processes")
        } else {
            stepper
        }
    }

    fn machine(&self) -> El {
        let (settings, machine) = (self.model.settings(), self.model.document.machine());
        let n = machine.map_or(2, |machine| machine.processes());
        let models = [
            "sc: writes are seen at once",
            "tso: writes wait in a buffer (x86)",
            "weak: and reads can be stale",
        ];
        let memory = Model::ALL.iter().zip(models).map(|(memory, text)| {
            (
                text.into(),
                Msg::Settings(Settings {
                    memory: *memory,
                    ..settings
                }),
            )
        });
        let cpus = (0..=n).map(|cpus| {
            let text = if cpus == 0 {
                "one for each process".into()
            } else {
                cpus.to_string()
            };
            (
                text,
                Msg::Settings(Settings {
                    cpus: (cpus > 0).then_some(cpus),
                    ..settings
                }),
            )
        });
        let ways = CountFrom::ALL.iter().map(|way| {
            (
                format!("{}: {}", way.name(), way.moment()),
                Msg::Settings(Settings {
                    count_from: *way,
                    ..settings
                }),
            )
        });
        let changed = [
            (settings.memory != Model::Sc).then(|| settings.memory.name().to_string()),
            settings
                .cpus
                .map(|cpus| crate::text::count(cpus as u64, "CPU")),
            settings.priorities.then(|| "priorities".into()),
            settings.split_atomics.then(|| "split".into()),
            (settings.count_from != CountFrom::Doorway).then(|| settings.count_from.name().into()),
        ];
        let changed: Vec<String> = changed.into_iter().flatten().collect();
        let notes = machine
            .map(|machine| settings.notes(&machine.program))
            .unwrap_or_default();
        let panel = el("div.popover")
            .add(self.select("Memory", memory.collect(), settings.memory as usize))
            .add(self.select("CPUs", cpus.collect(), settings.cpus.unwrap_or(0)))
            .add(self.checkbox(
                "Priorities: a higher number keeps the CPU",
                settings.priorities,
                Msg::Settings(Settings {
                    priorities: !settings.priorities,
                    ..settings
                }),
            ))
            .add(self.checkbox(
                "Split atomic instructions into read and write",
                settings.split_atomics,
                Msg::Settings(Settings {
                    split_atomics: !settings.split_atomics,
                    ..settings
                }),
            ))
            .add(self.select(
                "Count waiting from",
                ways.collect(),
                settings.count_from as usize,
            ))
            .all(notes.iter().map(|note| prose("p.note", note)));
        let summary = if changed.is_empty() {
            "Machine".into()
        } else {
            format!("Machine: {}", changed.join(", "))
        };
        el("details.menu")
            .add(el("summary").text(&summary))
            .add(panel)
    }

    fn share(&self) -> El {
        let document = &self.model.document;
        let source = &self.model.text().source;
        let mut panel = el("div.popover.right");
        if self.model.sharing && source.len() <= crate::limits::SOURCE_BYTES {
            // The code and the number of processes travel in the link, so it outlives any change to the catalogue.
            let settings = Settings {
                n: document.machine().map(|machine| machine.program.n),
                ..document.settings
            };
            let link = Link {
                code: Some(source.to_string()),
                settings,
                ..self.model.link()
            };
            let address = |link: &Link| format!("{}#{}", browser::address(), link.fragment());
            let framed = address(&Link {
                embed: true,
                lesson: None,
                ..link.clone()
            })
            .replace('&', "&amp;")
            .replace('"', "%22");
            let snippet = format!(
                "<iframe src=\"{framed}\" width=\"640\" height=\"480\" title=\"Lockstep\" loading=\"lazy\" allow=\"cross-origin-isolated\"></iframe>"
            );
            for (label, action, text) in [
                ("Link", "Copy link", address(&link)),
                ("Embed in course notes", "Copy iframe", snippet),
            ] {
                let field = el("label")
                    .add(el("span").text(label))
                    .add(el("input").flag("readonly", true).value(&text));
                panel = panel.add(
                    el("div.copy").add(field).add(
                        el("button")
                            .text(action)
                            .on_click(Box::new(move |_| browser::copy(&text))),
                    ),
                );
            }
            panel = panel.maybe(
                self.model
                    .player
                    .as_ref()
                    .map(|player| self.exports(player)),
            );
        }
        el("details.menu")
            .add(self.button("summary", "Share", Msg::Sharing))
            .add(panel)
    }
}
