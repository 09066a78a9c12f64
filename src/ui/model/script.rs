//! A schedule that the student was given: a link's, the checker's or a recording.

use super::Player;
use crate::check::{Property, Report, Verdict, Witness};
use crate::machine::{Model, Schedule, Settings};
use crate::replay::link::Provenance;
use crate::text::count;

/// No move but `Move::Clear` loses it.
#[derive(Clone, Default)]
pub struct Script {
    pub schedule: Schedule,
    /// The steps after this one form a loop.
    pub loop_from: Option<usize>,
    pub provenance: Provenance,
}

impl Player {
    /// Says what the script is. `settings` are the student's own.
    pub fn script_caption(&self, report: Option<&Report>, settings: Settings) -> Option<String> {
        let script = self.script.as_ref()?;
        let name = script.name(report);
        let mut caption = if self.is_on_script() {
            format!(
                "This is {name}, {}.",
                count(script.schedule.choices.len() as u64, "step")
            )
        } else {
            format!("You have left {name}. Reset returns to it.")
        };
        if script.provenance == Provenance::Recording && settings.memory != Model::Sc {
            let own = settings.memory.in_words();
            caption += &format!(
                " It has sequential memory; your setting, {own}, comes back when you clear it."
            );
        }
        Some(caption)
    }
}

impl Script {
    fn name(&self, report: Option<&Report>) -> String {
        match self.provenance {
            Provenance::Unstated => "the link's schedule".into(),
            Provenance::Recording => "the recording".into(),
            Provenance::Evidence => {
                let purpose = report.and_then(|report| self.purpose(report));
                purpose.unwrap_or("the checker's schedule".into())
            }
        }
    }

    fn purpose(&self, report: &Report) -> Option<String> {
        let lock = report.lock.as_ref()?;
        let is_shown = |property: &Property| {
            let witness = lock.answer(*property).witness.as_ref();
            witness.is_some_and(|witness| self.shows(witness))
        };
        let property = Property::ALL.into_iter().find(is_shown)?;
        let title = property.title();
        Some(match lock.answer(property).verdict {
            Verdict::Fails => format!("a counterexample to “{title}”"),
            _ => format!("the worst case of “{title}”"),
        })
    }

    fn shows(&self, witness: &Witness) -> bool {
        let choices = witness
            .schedule
            .choices
            .iter()
            .chain(witness.cycle.iter().flatten());
        witness.schedule.start == self.schedule.start && choices.eq(&self.schedule.choices)
    }
}
