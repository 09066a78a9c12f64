//! The files that the page saves.

use super::{Model, charts};
use crate::draw::{picture, table, timeline};
use crate::ui::Effect;

#[derive(Clone)]
pub enum Export {
    Source,
    TableAsMarkdown,
    TableAsLatex,
    ProofAsMarkdown,
    ProofAsLatex,
    Picture,
    Timeline,
    /// One of the comparison's charts, by its place among them.
    Chart(usize),
    Comparison,
    Solutions,
    Marks,
    RegradedSolutions,
}

/// The width of a saved chart.
const CHART_WIDTH: i32 = 460;

impl Model {
    pub(super) fn export(&mut self, export: Export) {
        let download = self.download_of(export);
        self.effects.extend(download);
    }

    fn download_of(&self, export: Export) -> Option<Effect> {
        let named = |ending| self.document.file_name(ending);
        let player = self.player.as_ref();
        let whole_table = || Some(table::table(&player?.trace, 0..usize::MAX));
        let source = &self.document.text.source;
        let laboratory = &self.laboratory;
        let (name, text) = match export {
            Export::Source => (self.document.source_name(), self.text().source.to_string()),
            Export::TableAsMarkdown => (named(".md"), whole_table()?.markdown()),
            Export::TableAsLatex => (named(".tex"), whole_table()?.latex()),
            Export::ProofAsMarkdown => (named("-proof.md"), self.proof()?.markdown(source)),
            Export::ProofAsLatex => (named("-proof.tex"), self.proof()?.latex(source)),
            Export::Picture => {
                let player = player?;
                let room = picture::EXPORT_ROOM;
                let drawing = picture::picture(&player.trace, player.at, &player.frame, room);
                (named("-picture.svg"), drawing.standalone())
            }
            Export::Timeline => {
                let player = player?;
                let all = 0..player.trace.steps.len();
                let drawing = timeline::timeline(&player.trace, player.at, all, None);
                (named("-timeline.svg"), drawing.standalone())
            }
            Export::Chart(index) => {
                let charts = charts(&laboratory.comparison, laboratory.focus);
                let chart = charts.get(index)?;
                let stem = chart.title.to_ascii_lowercase();
                let name = format!("{}.svg", stem.replace([' ', ',', '\''], "-"));
                (name, chart.draw(CHART_WIDTH).standalone())
            }
            Export::Comparison => ("locks.csv".into(), laboratory.comparison.csv()),
            Export::Solutions => {
                let text = self.progress.solutions().write();
                ("solved-challenges.txt".into(), text)
            }
            Export::Marks => ("marks.csv".into(), self.class.csv()),
            Export::RegradedSolutions => ("challenges.csv".into(), self.regraded_csv()),
        };
        Some(Effect::Download { name, text })
    }
}
