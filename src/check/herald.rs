//! Turns what the searches find into what the user is told, early and at the end.

use super::{Answer, News, Property, Report, Verdict, Witness, explain, notes, witness};
use crate::machine::Machine;

pub struct Herald<'a> {
    machine: &'a Machine,
    /// The search is of the same program under `sc`, so its schedules lack their landings.
    is_searched_as_sc: bool,
    watch: &'a mut dyn FnMut(News),
    /// For each of [`Property::OF_A_LOCK`], as the search found it.
    told: [Option<Answer>; Property::OF_A_LOCK.len()],
}

impl<'a> Herald<'a> {
    pub fn new(
        machine: &'a Machine,
        is_searched_as_sc: bool,
        watch: &'a mut dyn FnMut(News),
    ) -> Herald<'a> {
        Herald {
            machine,
            is_searched_as_sc,
            watch,
            told: Default::default(),
        }
    }

    pub fn hear(&mut self, news: News) {
        let News::Verdict(property, mut answer) = news else {
            return (self.watch)(news);
        };
        // No doubt can withdraw these two, and no later search can overturn them.
        let is_certain = matches!(answer.verdict, Verdict::Holds | Verdict::Fails);
        let told = &mut self.told[property as usize];
        if !is_certain || told.is_some() {
            return;
        }
        *told = Some(answer.clone());
        if let Some(witness) = &mut answer.witness {
            self.fit_to_machine(witness);
        }
        explain::of_lock(self.machine, property, &mut answer);
        if property == Property::MutualExclusion
            && notes::leaves_data_unprotected(self.machine, &answer)
        {
            answer.explanation += &format!(" {}", notes::DATA_UNPROTECTED);
        }
        (self.watch)(News::Verdict(property, answer));
    }

    pub fn finish(self, mut report: Report) -> Report {
        self.keep_what_was_told(&mut report);
        for witness in report.witnesses() {
            self.fit_to_machine(witness);
        }
        explain::answers(self.machine, &mut report);
        let notes = notes::on_answers(self.machine, &report);
        report.notes.extend(notes);
        report
    }

    /// A later search, with higher limits or with every state, may have run out of room before it
    /// found what an earlier one did.
    fn keep_what_was_told(&self, report: &mut Report) {
        let Some(lock) = &mut report.lock else {
            return;
        };
        for (property, told) in Property::OF_A_LOCK.into_iter().zip(&self.told) {
            if let (Some(told), Some(last)) = (told, lock.answer_mut(property))
                && last.verdict != told.verdict
            {
                *last = told.clone();
            }
        }
    }

    fn fit_to_machine(&self, witness: &mut Witness) {
        if self.is_searched_as_sc {
            witness::land_at_once(self.machine, witness);
        }
    }
}
