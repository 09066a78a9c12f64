//! The lessons: which is open, and which challenge is being tried.

use super::Fetched;
use crate::course::{Challenge, Course, Lesson, LessonFile, Standing};
use crate::replay::link::Link;
use crate::ui::{Effect, Effects, Handle};

#[derive(Clone, Default)]
pub struct Study {
    pub lessons: Fetched<Handle<Lessons>>,
    /// `None` while the lessons are closed.
    pub page: Option<StudyPage>,
    pub attempt: Option<Attempt>,
    /// How often a challenge has been started by name. Each time brings the task into sight.
    pub starts: u32,
    /// What is to be done once the lessons have loaded.
    pub(super) arrival: Option<Arrival>,
}

pub struct Lessons {
    pub course: Course,
    /// A worker reads a lesson from its file again.
    pub(super) files: Vec<LessonFile>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StudyPage {
    Contents,
    /// Whichever lesson is first. It gets its name once the lessons have loaded.
    First,
    Lesson(String),
}

/// How the student came to a lesson.
#[derive(Clone)]
pub(super) struct Arrival {
    /// The challenge that the link named.
    pub challenge: Option<String>,
    /// The link named a program, which stays on screen.
    pub has_program: bool,
}

#[derive(Clone, Default)]
pub struct Attempt {
    /// The challenge's id.
    pub challenge: String,
    pub(super) guess: Option<bool>,
    pub(super) hint: Hint,
    /// How the student's run stands.
    pub(super) standing: Option<Standing>,
    /// The checker or real threads have supplied a schedule, so none of this attempt's counts.
    pub(super) is_assisted: bool,
    pub(super) is_won: bool,
    /// The student pressed Start, and so wants to try it even if it was won before.
    pub(super) is_deliberate: bool,
}

/// How much the Hint button has given away.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Hint {
    #[default]
    Nothing,
    Nudge,
    Move,
}

impl Lessons {
    pub fn challenge_count(&self) -> usize {
        let lessons = self.course.lessons.iter().flat_map(|listed| &listed.lesson);
        lessons.flat_map(Lesson::challenges).count()
    }
}

impl Study {
    pub fn lesson_name(&self) -> Option<&str> {
        match &self.page {
            Some(StudyPage::Lesson(name)) => Some(name),
            _ => None,
        }
    }

    pub fn lesson(&self) -> Option<&Lesson> {
        self.lessons.loaded()?.course.lesson(self.lesson_name()?)
    }

    /// The one that is being tried.
    pub fn challenge(&self) -> Option<&Challenge> {
        self.find(&self.attempt.as_ref()?.challenge)
    }

    /// Whether the attempt in hand has won.
    pub(super) fn is_won(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| attempt.is_won)
    }

    pub(super) fn find(&self, id: &str) -> Option<&Challenge> {
        self.lesson()?.challenge(id)
    }

    pub(super) fn file(&self) -> Option<&LessonFile> {
        let name = self.lesson_name()?;
        let files = &self.lessons.loaded()?.files;
        files.iter().find(|file| file.name == name)
    }

    pub(super) fn open(&mut self, page: Option<StudyPage>, effects: &mut Effects) {
        if page.is_some() {
            self.load(effects);
        }
        if page != self.page {
            self.starts = 0;
            self.attempt = None;
        }
        self.page = page;
        self.arrival = Some(Arrival {
            challenge: None,
            has_program: false,
        });
    }

    pub(super) fn load(&mut self, effects: &mut Effects) {
        if self.lessons.start_loading() {
            effects.push(Effect::LoadLessons);
        }
    }

    pub(super) fn follow(&mut self, link: &Link, effects: &mut Effects) {
        let page = link.lesson.clone().map(|name| match &name[..] {
            "" => StudyPage::Contents,
            _ => StudyPage::Lesson(name),
        });
        self.open(page, effects);
        // A link within an attempt, such as the one to a wrong try's schedule, does not end it.
        let is_elsewhere =
            |attempt: &mut Attempt| Some(&attempt.challenge) != link.challenge.as_ref();
        self.attempt.take_if(is_elsewhere);
        self.arrival = Some(Arrival {
            challenge: link.challenge.clone(),
            has_program: link.algorithm.is_some() || link.code.is_some(),
        });
    }

    /// The link's `lesson`.
    pub(super) fn link_name(&self) -> Option<String> {
        self.page.as_ref()?;
        Some(self.lesson_name().unwrap_or_default().into())
    }

    /// The link's `challenge`.
    pub(super) fn link_challenge(&self) -> Option<String> {
        match &self.attempt {
            Some(attempt) => Some(attempt.challenge.clone()),
            None => self.arrival.as_ref()?.challenge.clone(),
        }
    }
}
