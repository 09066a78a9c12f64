//! Several locks, run in turn on real threads, as charts.

use super::View;
use super::element::{El, drawing, el};
use super::widgets::{download, grid, row, scroller};
use crate::catalogue::ENTRIES;
use crate::draw::chart::Chart;
use crate::text::count;
use crate::ui::laboratory::{Experiment, OWN};
use crate::ui::model::Msg;
use crate::ui::player::Player;

impl View<'_> {
    pub(super) fn comparison(&self, player: &Player, possible: bool) -> El {
        let lab = &self.model.laboratory;
        let own = (self.model.document.entry().is_none() && player.trace.machine.program.is_lock())
            .then_some((OWN, "Your code"));
        let locks = own.into_iter().chain(
            ENTRIES
                .iter()
                .filter(|entry| entry.is_lock())
                .map(|entry| (entry.name, entry.title())),
        );
        let boxes = locks.map(|(name, title)| {
            self.checkbox(
                title,
                lab.chosen.contains(&name),
                Msg::Experiment(Experiment::Toggle(name)),
            )
        });
        let picker = el("details")
            .add(el("summary").text(&format!("Choose locks ({} chosen)", lab.chosen.len())))
            .add(el("div.boxes").all(boxes));
        let bar = el("div.bar")
            .add(
                self.button("button", "Compare", Msg::Experiment(Experiment::Compare))
                    .flag("disabled", !possible || lab.chosen.is_empty()),
            )
            .add(
                self.number("Work inside", lab.work.0, (0, 100_000), |rounds| {
                    Msg::Experiment(Experiment::Work(Some(rounds), None))
                }),
            )
            .add(
                self.number("Work outside", lab.work.1, (0, 100_000), |rounds| {
                    Msg::Experiment(Experiment::Work(None, Some(rounds)))
                }),
            );
        let note = "Runs each chosen lock with 1 to 8 threads, for a quarter of the length above. Work is rounds of an idle loop, inside and outside the critical section.";
        el("div")
            .add(el("h2.apart").text("Compare locks"))
            .add(el("p.note").text(note))
            .add(picker)
            .add(bar)
            .maybe((!lab.comparison.locks.is_empty()).then(|| self.charts()))
    }

    fn charts(&self) -> El {
        let (lab, comparison) = (
            &self.model.laboratory,
            self.model.laboratory.comparison.clone(),
        );
        let figure = |chart: Chart| {
            let svg = chart.draw();
            let name = format!(
                "{}.svg",
                chart
                    .title
                    .to_ascii_lowercase()
                    .replace([' ', ',', '\''], "-")
            );
            el("div").add(drawing(&svg)).add(
                download("Save as SVG", name, Box::new(move || svg.standalone()))
                    .set("class", "link"),
            )
        };
        let threads = (1..=8)
            .map(|threads: usize| {
                (
                    threads.to_string(),
                    Msg::Experiment(Experiment::Focus(threads)),
                )
            })
            .collect();
        let crowding = match comparison.cores {
            Some(cores) => format!(
                "Right of the dashed line there are more threads than your {}.",
                count(cores as u64, "core")
            ),
            None => "This browser does not say how many cores you have. Look for the point where there are more threads than cores.".into(),
        };
        let collapse = format!(
            "{crowding} A fair lock must go to the next waiter even if that thread is asleep, so all spin until the \
             operating system runs it, and speed collapses. An unfair lock goes to whoever is awake: it stays fast, but its waits have no bound."
        );
        let mut rows = comparison.locks.iter().map(|(name, runs)| {
            let waits = (1..=8).map(|n| runs.iter().find(|run| run.threads.len() == n));
            let cell = |run: Option<&crate::live::Run>| match run {
                Some(run) if run.stuck => "stuck".into(),
                Some(run) => {
                    crate::text::grouped(run.longest_wait())
                        + if run.overlaps() > 0 {
                            " (overlaps)"
                        } else {
                            ""
                        }
                }
                None => "–".into(),
            };
            row(&[name.clone()]
                .into_iter()
                .chain(waits.map(cell))
                .collect::<Vec<_>>())
        });
        let header: Vec<String> = ["Longest wait, by threads".into()]
            .into_iter()
            .chain((1..=8).map(|n: usize| n.to_string()))
            .collect();
        let table = scroller("Longest waits", grid(&header, &mut rows));
        let charts = el("div.charts").all(comparison.charts(lab.focus).into_iter().map(figure));
        let tools = el("div.bar").add(self.select(
            "Shares and waits with threads:",
            threads,
            lab.focus - 1,
        ));
        el("div")
            .add(charts)
            .add(tools.add(download(
                "Save as CSV",
                "locks.csv".into(),
                Box::new(move || comparison.csv()),
            )))
            .add(el("p.aside").text(&collapse))
            .add(table)
    }
}
