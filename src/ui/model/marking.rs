//! The marking screen. Programs go to the reader workers, and solved challenges to a checker worker.

use super::{LANES, Model};
use crate::course::{self, service::Question};
use crate::machine::Settings;
use crate::marking::Marked;
use crate::ui::{Channel, WorkerFailure, worker};

#[derive(Clone)]
pub enum Marking {
    /// The path of each file, from the folder or file that was dropped.
    HandIn(Vec<String>),
    Settings(Settings),
    Heard {
        lane: usize,
        answer: Result<Box<Marked>, WorkerFailure>,
    },
    Stop,
    /// Takes up the files that were stopped, or ran out of time.
    Resume,
}

impl Model {
    pub(super) fn show_class(&mut self, is_shown: bool) {
        self.class.edit().is_shown = is_shown;
        self.is_welcoming = false;
        self.notices.clear();
        self.stop_activity();
    }

    pub(super) fn mark(&mut self, marking: Marking) {
        match marking {
            Marking::HandIn(paths) => self.hand_in(paths),
            Marking::Settings(settings) => {
                self.class.edit().mark_again(settings, &mut self.effects)
            }
            Marking::Heard { lane, answer } => self.class.edit().hear(lane, answer),
            Marking::Stop => self.class.edit().stop(&mut self.effects),
            Marking::Resume => self.class.edit().resume(),
        }
        for lane in 0..LANES {
            self.class.edit().occupy(lane, &mut self.effects);
        }
        if self.class.solved().next().is_some() {
            self.study.edit().load(&mut self.effects);
        }
        self.ask_for_regrading();
    }

    fn hand_in(&mut self, paths: Vec<String>) {
        self.show_class(true);
        self.class.edit().hand_in(paths, &mut self.effects);
        if self.class.files.is_empty() {
            let notice = "That folder has no files, other than hidden ones and build products.";
            self.notices.push(notice.into());
        }
    }

    pub(super) fn ask_for_regrading(&mut self) {
        let question = self.regrading_question().map(worker::Question::Course);
        let effects = &mut self.effects;
        self.checker.want(Channel::Regrading, question, effects);
    }

    /// It waits until every file has a row, and so is known to hold a program or solutions.
    fn regrading_question(&self) -> Option<Question> {
        let lessons = self.study.lessons.loaded()?;
        if self.class.files.iter().any(|file| file.marked.is_none()) {
            return None;
        }
        let solutions = self.class.files.iter().filter_map(|file| file.solutions());
        let files: Vec<_> = solutions.cloned().collect();
        (!files.is_empty()).then(|| Question::Regrade {
            lessons: lessons.files.clone(),
            files,
        })
    }

    pub(super) fn regraded_csv(&self) -> String {
        let regraded = &self.checker.inquiry(Channel::Regrading).regraded;
        let mut files = Vec::new();
        for (file, results) in self.class.solved().zip(regraded) {
            let name = &file.name;
            files.push(course::RegradedFile { name, results });
        }
        course::csv(&files)
    }
}
