//! Trying a challenge: starting it, having it judged, and its hints.

use super::study::{Arrival, Hint};
use super::{Attempt, Lessons, Model, Progress, StudyPage};
use crate::check::Witness;
use crate::course::service::Question;
use crate::course::{
    Challenge, ChallengeId, Course, Judgement, Kind, LessonFile, Outlook, Solution, Standing,
};
use crate::lang::Notation;
use crate::replay::link::{Link, Provenance};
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

/// What the page says about the attempt.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feedback {
    /// The screen has left the challenge's code or machine.
    pub is_astray: bool,
    /// Steps have been taken, or the code has been edited.
    pub is_under_way: bool,
    /// It has been won, in this attempt or an earlier one.
    pub is_done: bool,
    /// Why the latest try is wrong.
    pub objection: Option<String>,
    /// A schedule that shows the objection.
    pub witness: Option<Witness>,
    /// The last step from which the goal could still be reached.
    pub last_chance: Option<usize>,
    pub remark: Option<String>,
    pub nudge: Option<String>,
    pub next_move: Option<String>,
    pub has_hints: bool,
}

impl Feedback {
    /// Whether it says anything that the student should see.
    pub fn has_news(&self) -> bool {
        let texts = [&self.objection, &self.remark, &self.nudge, &self.next_move];
        self.is_done || texts.iter().any(|text| text.is_some())
    }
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
        if study.page.is_some() {
            let question = worker::Question::Course(Question::Vet(lessons.files.clone()));
            let effects = &mut self.effects;
            self.checker.want(Channel::Vetting, Some(question), effects);
        }
        let Some(arrival) = study.arrival.take().filter(|_| study.lesson().is_some()) else {
            return;
        };
        if let Some(id) = self.challenge_for(&arrival) {
            if !arrival.has_program {
                self.put_on_screen(&id);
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

    fn challenge_for(&self, arrival: &Arrival) -> Option<String> {
        let named = arrival.challenge.as_ref();
        if let Some(challenge) = named.and_then(|id| self.study.find(id)) {
            return Some(challenge.id.clone());
        }
        let name = self.study.lesson_name()?;
        let lesson = self.study.lesson()?;
        let mut unwon = lesson
            .challenges()
            .filter(|challenge| !self.progress.has_won(name, &challenge.id));
        let chosen = if arrival.has_program {
            // Any lock is on a repair's machine, so only the challenge's own code will do.
            let is_own_code = |challenge: &Challenge| challenge.source() == &*self.text().source;
            unwon.find(|challenge| is_own_code(challenge) && self.is_set_on(challenge))
        } else {
            unwon.next().or(lesson.challenges().next())
        };
        Some(chosen?.id.clone())
    }

    pub(super) fn start_challenge(&mut self, id: &str) {
        self.notices.clear();
        self.put_on_screen(id);
        let earlier = self.study.edit().attempt.take();
        let started = earlier.map_or(0, |attempt| attempt.started) + 1;
        self.take_up(id);
        self.edit_attempt(|attempt| attempt.started = started);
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
        let kind = self.study.challenge().map(|challenge| &challenge.kind);
        let is_replaying = self.current_link().provenance != Provenance::Unstated;
        self.is_editing = matches!(kind, Some(Kind::Repair(..))) && !is_replaying;
    }

    fn edit_attempt(&mut self, change: impl FnOnce(&mut Attempt)) {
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

    /// While the code cannot be read, nothing says that it has left the challenge.
    fn is_set_on(&self, challenge: &Challenge) -> bool {
        let player = self.player.as_ref();
        player.is_none_or(|player| challenge.is_set_on(&player.trace))
    }

    /// Judges what is on screen, or has the worker do so.
    pub(super) fn follow_attempt(&mut self) {
        self.follow_run();
        let question = self.attempt_question();
        let wanted = question.clone().map(worker::Question::Course);
        self.checker
            .want(Channel::Challenge, wanted, &mut self.effects);
        let judgement = &self.checker.inquiry(Channel::Challenge).judgement;
        if let (Some(Question::Judge { attempt, .. }), Some(Judgement::Right)) =
            (question, judgement)
        {
            self.win(&attempt);
        }
    }

    /// The challenge, while the student's own work on it is on screen and has not yet won.
    fn open_challenge(&self) -> Option<&Challenge> {
        let attempt = self.study.attempt.as_ref()?;
        let challenge = self.study.challenge()?;
        let player = self.player.as_ref().filter(|_| self.awaited.is_none())?;
        let is_checkers_run =
            challenge.kind.is_won_by_schedule() && player.provenance() == Provenance::Evidence;
        (!attempt.is_won && challenge.is_set_on(&player.trace) && !is_checkers_run)
            .then_some(challenge)
    }

    fn follow_run(&mut self) {
        let challenge = self
            .open_challenge()
            .filter(|challenge| challenge.kind.is_won_by_schedule());
        let (Some(challenge), Some(player)) = (challenge, &self.player) else {
            return;
        };
        let remark = match challenge.follow(&player.trace, player.at) {
            Standing::Won(schedule) => return self.win(&Solution::Schedule(schedule)),
            Standing::Going => None,
            Standing::Remark(remark) => Some(remark),
        };
        let attempt = self.study.attempt.as_ref();
        if attempt.is_some_and(|attempt| attempt.remark != remark) {
            self.edit_attempt(|attempt| attempt.remark = remark);
        }
    }

    fn attempt_question(&self) -> Option<Question> {
        let open = self.open_challenge()?;
        let player = self.player.as_ref()?;
        let lesson = self.study.file()?.clone();
        let challenge = open.id.clone();
        let attempt = match open.kind {
            Kind::Predict(..) | Kind::Possible(..) => {
                Solution::Answer(self.study.attempt.as_ref()?.guess?)
            }
            Kind::Repair(..) => Solution::Repair(player.trace.source.to_string()),
            Kind::Reach(..) | Kind::Wait { .. } => {
                let mut schedule = player.trace.schedule();
                schedule.choices.truncate(player.at);
                return Some(Question::Outlook {
                    lesson,
                    challenge,
                    schedule,
                });
            }
        };
        Some(Question::Judge {
            lesson,
            challenge,
            attempt,
        })
    }

    fn win(&mut self, solution: &Solution) {
        let (Some(lesson), Some(attempt)) = (self.study.lesson_name(), &self.study.attempt) else {
            return;
        };
        let id = ChallengeId {
            lesson: lesson.into(),
            challenge: attempt.challenge.clone(),
        };
        Progress::record(&id, solution, &mut self.storage, &mut self.effects);
        self.progress = Handle::new(Progress::read(&self.storage));
        self.edit_attempt(|attempt| attempt.is_won = true);
    }

    /// `None` while no challenge is being tried.
    pub fn feedback(&self) -> Option<Feedback> {
        let attempt = self.study.attempt.as_ref()?;
        let challenge = self.study.challenge()?;
        let was_won = self
            .progress
            .has_won(self.study.lesson_name()?, &challenge.id);
        // Whoever opens an embedded challenge is there to try it.
        let is_fresh_try = attempt.started > 0 || self.is_embedded;
        let has_nudge = !challenge.hint.is_empty();
        let shows_nudge = has_nudge && attempt.hint != Hint::Nothing;
        let inquiry = self.checker.inquiry(Channel::Challenge);
        let has_steps = !self.link.schedule.choices.is_empty();
        let mut feedback = Feedback {
            is_astray: !self.is_set_on(challenge),
            is_under_way: has_steps || challenge.source() != &*self.text().source,
            is_done: attempt.is_won || (was_won && !is_fresh_try),
            remark: inquiry.failure.clone().or(attempt.remark.clone()),
            nudge: shows_nudge.then(|| challenge.hint.clone()),
            has_hints: has_nudge || challenge.kind.is_won_by_schedule(),
            ..Feedback::default()
        };
        match (&inquiry.judgement, &inquiry.outlook) {
            (Some(Judgement::Wrong { why, witness }), _) => {
                feedback.objection = Some(why.clone());
                feedback.witness = witness.clone();
            }
            (Some(Judgement::Undecided(why)), _) => feedback.remark = Some(why.clone()),
            (_, Some(Outlook::Lost { why, last_chance })) => {
                feedback.objection = Some(why.clone());
                feedback.last_chance = Some(*last_chance);
            }
            (_, Some(outlook)) if attempt.hint == Hint::Move => {
                feedback.next_move = Some(outlook.hint());
            }
            _ => {}
        }
        Some(feedback)
    }
}
