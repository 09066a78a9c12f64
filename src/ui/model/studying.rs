//! Opening a lesson, starting a challenge, and asking for hints.

use super::study::{Arrival, Hint};
use super::{Attempt, Lessons, Model, StudyPage};
use crate::course::service::Question;
use crate::course::{Challenge, Course, LessonFile};
use crate::lang::Notation;
use crate::replay::link::{Link, Mode};
use crate::text;
use crate::ui::{Channel, Handle, worker};

#[derive(Clone)]
pub enum Studying {
    Open(StudyPage),
    Close,
    /// The challenge with this id, in the open lesson.
    Start(String),
    Guess(bool),
    Hint,
    Loaded(Result<Vec<LessonFile>, String>),
}

impl Model {
    pub(super) fn study(&mut self, studying: Studying) {
        match studying {
            Studying::Open(page) => {
                self.is_welcoming = false;
                self.notices.clear();
                self.study.edit().open(Some(page), &mut self.effects);
                self.enter_lesson();
            }
            Studying::Close => self.study.edit().open(None, &mut self.effects),
            Studying::Start(id) => self.start_challenge(&id),
            Studying::Guess(guess) => self.edit_attempt(|attempt| attempt.guess = Some(guess)),
            Studying::Hint => self.give_hint(),
            Studying::Loaded(files) => self.receive_lessons(files),
        }
    }

    fn receive_lessons(&mut self, files: Result<Vec<LessonFile>, String>) {
        let lessons = files.map(|files| {
            let course = Course::new(&files);
            Handle::new(Lessons { course, files })
        });
        self.study.edit().lessons = lessons.into();
        self.enter_lesson();
        self.ask_for_regrading();
    }

    /// Picks the challenge for a student who has just come to a lesson.
    pub(super) fn enter_lesson(&mut self) {
        let Some(lessons) = self.study.lessons.loaded().cloned() else {
            return;
        };
        let study = self.study.edit();
        if study.page == Some(StudyPage::First) {
            let first = lessons.course.lessons.first();
            let page = first.map(|listed| StudyPage::Lesson(listed.name.clone()));
            study.page = page.or(Some(StudyPage::Contents));
        }
        let arrival = study.arrival.take();
        self.vet(&lessons);
        let Some(arrival) = arrival.filter(|_| self.study.lesson().is_some()) else {
            return;
        };
        if let Some(id) = self.challenge_for(&arrival) {
            if !arrival.has_program {
                self.put_on_screen(&id);
                // A link to one challenge must show it, however far down the lesson it is.
                self.study.edit().starts += u32::from(arrival.challenge.as_ref() == Some(&id));
            }
            self.take_up(&id);
        }
        if let Some(id) = arrival.challenge.filter(|id| self.study.find(id).is_none()) {
            let id = text::excerpt(&id);
            let notice =
                format!("The link's `challenge` is wrong: this lesson has none called `{id}`.");
            self.notices.push(notice);
        }
    }

    /// Has the worker look for goals that cannot be won. An embed shows only one lesson.
    fn vet(&mut self, lessons: &Lessons) {
        let files = match self.study.page {
            None => return,
            Some(_) if self.is_embedded => self.study.file().cloned().into_iter().collect(),
            Some(_) => lessons.files.clone(),
        };
        let question = worker::Question::Course(Question::Vet(files));
        self.checker
            .want(Channel::Vetting, Some(question), &mut self.effects);
    }

    fn challenge_for(&self, arrival: &Arrival) -> Option<String> {
        let named = arrival.challenge.as_ref();
        if let Some(challenge) = named.and_then(|id| self.study.find(id)) {
            return Some(challenge.id.clone());
        }
        let name = self.study.lesson_name()?;
        let lesson = self.study.lesson()?;
        let mut unwon = lesson
            .challenges()
            .filter(|challenge| !self.progress.has_won(name, challenge));
        let chosen = if arrival.has_program {
            // Any lock is on a repair's machine, so a link takes one up only by name.
            unwon.find(|challenge| !challenge.is_repair() && self.is_set_on(challenge))
        } else {
            unwon.next().or(lesson.challenges().next())
        };
        Some(chosen?.id.clone())
    }

    pub(super) fn start_challenge(&mut self, id: &str) {
        self.notices.clear();
        self.put_on_screen(id);
        let study = self.study.edit();
        study.attempt = None;
        study.starts += 1;
        self.take_up(id);
        self.edit_attempt(|attempt| attempt.is_deliberate = true);
    }

    fn put_on_screen(&mut self, id: &str) {
        if let Some(challenge) = self.study.find(id) {
            // The messages about the link that led here still hold.
            let notices = std::mem::take(&mut self.notices);
            self.open(Link {
                notation: Some(Notation::Listing),
                ..challenge.open.clone()
            });
            self.notices.splice(..0, notices);
        }
    }

    fn take_up(&mut self, id: &str) {
        let attempt = &mut self.study.edit().attempt;
        attempt.get_or_insert_with(|| Attempt {
            challenge: id.into(),
            ..Attempt::default()
        });
        // The editor has no room for the marks that follow a run.
        let link = self.current_link();
        let shows_run = link.mode == Mode::Live || !link.schedule.choices.is_empty();
        self.is_editing = self.study.challenge().is_some_and(Challenge::is_repair) && !shows_run;
    }

    pub(super) fn edit_attempt(&mut self, change: impl FnOnce(&mut Attempt)) {
        if let Some(attempt) = &mut self.study.edit().attempt {
            change(attempt);
        }
    }

    /// The nudge comes first, and the move last.
    fn give_hint(&mut self) {
        let challenge = self.study.challenge();
        let has_nudge = challenge.is_some_and(|challenge| !challenge.hint.is_empty());
        self.edit_attempt(|attempt| {
            attempt.hint = match attempt.hint {
                Hint::Nothing if has_nudge => Hint::Nudge,
                _ => Hint::Move,
            }
        });
    }

    /// A move is hinted for the place where it was asked for.
    pub(super) fn withdraw_move_hint(&mut self) {
        let attempt = self.study.attempt.as_ref();
        if attempt.is_some_and(|attempt| attempt.hint == Hint::Move) {
            self.edit_attempt(|attempt| attempt.hint = Hint::Nudge);
        }
    }
}
