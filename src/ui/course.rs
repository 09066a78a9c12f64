//! The lessons: which is open, which challenge is being tried, and what has been won.

use super::browser;
use super::checking::Inquiry;
use super::player::Player;
use crate::check::service::{Question, Reply};
use crate::check::{Limits, Report, Route};
use crate::course::lesson::{self, Challenge, Kind, Lesson};
use crate::machine::{self, Choice};
use crate::text::count;

/// Each key under this is `lesson/challenge`, and stands for a challenge won.
const PREFIX: &str = "lockstep.v1.won.";

#[derive(Default)]
pub struct Course {
    /// Each file's name without its ending, and the lesson or what is wrong with it. `None` until they have loaded.
    pub lessons: Option<Vec<(String, Result<Lesson, String>)>>,
    pub failure: Option<String>,
    /// The empty name is the list of lessons.
    pub open: Option<String>,
    pub active: Option<usize>,
    /// What the judge or the hint says about the active challenge.
    pub feedback: String,
    pub won: Vec<String>,
    pub cannot_save: bool,
    guess: Option<bool>,
    inquiry: Inquiry,
}

impl Course {
    pub fn show(&mut self, lesson: Option<String>) {
        if lesson.is_some() && self.lessons.is_none() {
            self.failure = None;
            browser::load_lessons();
        }
        if lesson != self.open {
            self.open = lesson;
            self.activate(None);
        }
        self.won.extend(
            browser::stored_keys(PREFIX)
                .into_iter()
                .filter(|key| !self.won.contains(key))
                .collect::<Vec<_>>(),
        );
    }

    /// `files` has each lesson's name, its file's name, its text and why it did not load, all parted by NUL.
    pub fn receive(&mut self, files: &str) {
        let parts: Vec<&str> = files.split('\0').collect();
        let (lessons, _) = parts.as_chunks();
        let named = |&[name, file, text, flaw]: &[&str; 4]| {
            (name.to_string(), read_lesson(file, text, flaw))
        };
        self.lessons = Some(lessons.iter().map(named).collect());
    }

    pub fn lesson(&self) -> Option<&Lesson> {
        self.lessons
            .as_ref()?
            .iter()
            .find(|lesson| Some(&lesson.0) == self.open.as_ref())?
            .1
            .as_ref()
            .ok()
    }

    pub fn challenge(&self) -> Option<&Challenge> {
        self.lesson()?.challenges().nth(self.active?)
    }

    pub fn has_won(&self, lesson: &str, challenge: &Challenge) -> bool {
        self.won.contains(&format!("{lesson}/{}", challenge.id))
    }

    /// The first challenge that is not yet won, among those that `fits`.
    pub fn next_challenge(&self, fits: &dyn Fn(&Challenge) -> bool) -> Option<usize> {
        let (lesson, name) = (self.lesson()?, self.open.as_ref()?);
        lesson
            .challenges()
            .position(|challenge| fits(challenge) && !self.has_won(name, challenge))
    }

    pub fn activate(&mut self, challenge: Option<usize>) {
        (self.active, self.guess) = (challenge, None);
        self.hush();
    }

    /// A hint is about the place where it was asked for.
    pub fn hush(&mut self) {
        if self.guess.is_none() {
            self.feedback.clear();
            self.inquiry.put("lesson", None);
        }
    }

    fn win(&mut self) {
        if let Some(key) = self
            .challenge()
            .zip(self.open.as_ref())
            .map(|(challenge, lesson)| format!("{lesson}/{}", challenge.id))
        {
            self.cannot_save = !browser::store(&format!("{PREFIX}{key}"), Some("1"));
            self.won
                .extend(Some(key).filter(|key| !self.won.contains(key)));
        }
    }

    pub fn judge(&mut self, player: &Player, report: Option<&Report>) {
        let Some(challenge) = self
            .challenge()
            .filter(|challenge| challenge.is_set_on(&player.trace))
        else {
            return;
        };
        let machine = &player.trace.machine;
        match (&challenge.kind, challenge.goal(machine), report) {
            (Kind::Reach(_) | Kind::Wait { .. }, Ok(Some(goal)), _) => {
                match lesson::judge(&goal, &player.trace, player.at) {
                    (_, true) => self.win(),
                    (tally, _) if tally.turns > 0 && self.feedback.is_empty() => {
                        self.feedback = format!("So far: {}.", count(tally.turns.into(), "turn"))
                    }
                    _ => {}
                }
            }
            (Kind::Repair(_), _, Some(report)) => match challenge.flaw(machine, report) {
                Some(flaw) => self.feedback = flaw,
                None => self.win(),
            },
            _ => {}
        }
    }

    pub fn guess(&mut self, guess: bool) {
        let Some(challenge) = self.challenge() else {
            return;
        };
        let reach = if let Kind::Possible(condition) = &challenge.kind {
            Some(condition.clone())
        } else {
            None
        };
        let source = challenge.source().unwrap_or_default();
        let Ok(program) = machine::compile_text(source, &challenge.open.settings) else {
            return;
        };
        let question = Question::Check {
            program: program.into(),
            settings: challenge.open.settings,
            reach,
            limits: Limits::default(),
        };
        self.guess = Some(guess);
        self.inquiry.put("lesson", None);
        self.inquiry.put("lesson", Some(question));
    }

    pub fn hint(&mut self, player: &Player) {
        let (reach, wait) = match self.challenge().map(|challenge| &challenge.kind) {
            Some(Kind::Reach(condition)) => (Some(condition.clone()), (0, 0, false)),
            Some(&Kind::Wait {
                process,
                turns,
                running,
            }) => (None, (process, turns, running)),
            _ => return,
        };
        let (trace, mut schedule) = (&player.trace, player.trace.schedule());
        schedule.choices.truncate(player.at);
        self.inquiry.put(
            "lesson",
            Some(Question::Route {
                program: trace.machine.program.clone().into(),
                settings: trace.machine.settings,
                schedule,
                reach,
                wait,
            }),
        );
    }

    pub fn hear(&mut self, reply: Reply) {
        self.feedback = match reply {
            Reply::Route(Route::Found(choices)) => {
                let next = match choices.first() {
                    Some(Choice::Step(process)) => format!("Run P{process} next."),
                    Some(Choice::Land(cpu, _)) => format!("Let a write of CPU {cpu} land next."),
                    Some(Choice::Refresh(cpu, _)) => format!("Refresh an old value of CPU {cpu} next."),
                    None => String::new(),
                };
                format!("{next} The goal is {} away.", count(choices.len() as u64, "step"))
            }
            Reply::Route(Route::Impossible) => "From here the goal can no longer be reached. Go back a few steps, or reset.".into(),
            Reply::Route(_) => "The checker found no way to the goal from here, within its limits. Try going back.".into(),
            Reply::Report(report) => match self.challenge().and_then(|challenge| challenge.answer(&report)) {
                None => "The checker could not decide this one.".into(),
                answer if answer == self.guess => {
                    self.win();
                    String::new()
                }
                _ => "Not so: the checker has tried every schedule, and disagrees. Step through the code, and answer again.".into(),
            },
            Reply::Failed(why) => why,
            _ => return,
        };
    }
}

fn read_lesson(file: &str, text: &str, flaw: &str) -> Result<Lesson, String> {
    let lesson = if !flaw.is_empty() {
        Err(format!("{flaw}."))
    } else if text.is_empty() {
        Err("the file is empty.".into())
    } else {
        Lesson::parse(text)
    };
    lesson.map_err(|why| format!("`{file}` cannot be shown: {why}"))
}
