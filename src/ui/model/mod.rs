//! The page's whole state, and the one function that changes it.

mod opening;

use super::browser;
use super::checking::Checking;
use super::class::{Class, LANES, Marking};
use super::course::Course;
use super::document::Document;
use super::drafts::Drafts;
use super::laboratory::{Experiment, Laboratory};
use super::player::{Move, Player};
use super::reader::{self, Failure};
use crate::catalogue;
use crate::check::service::Reply;
use crate::check::{Cut, Witness};
use crate::lang::Notation;
use crate::limits;
use crate::live::News;
use crate::machine::{Choice, Schedule, Settings};
use crate::reading::Reading;
use crate::replay::Trace;
use crate::replay::link::{Link, Mode};
use crate::replay::scheduler::Scheduler;
use opening::Opening;
use std::cell::Cell;

#[derive(Clone)]
pub enum Msg {
    Navigated(String),
    Open(Box<Link>),
    /// Shows a schedule of the program on screen.
    Witness(Witness),
    /// A catalogue name, or `draft:` and an id.
    Pick(String),
    Settings(Settings),
    Mode(Mode),
    Move(Move),
    Scheduler(Scheduler),
    Quantum(u32),
    Speed(u32),
    Panel(Panel),
    Sharing,
    Editing(bool),
    Typed(String),
    Fix(usize),
    ReadAs(Notation),
    /// The reader worker's answer.
    Read(Result<Box<Reading>, Failure>),
    ReadAgain,
    WriteOut,
    Restore,
    DeleteDraft,
    File {
        name: String,
        bytes: Vec<u8>,
    },
    ShowClass(bool),
    Marking(Marking),
    SaveMarks,
    Reply(String, Reply),
    Condition(String),
    AskCondition,
    Cancel(&'static str),
    Retry(&'static str),
    Raise(Cut),
    CompareCatalogue,
    Experiment(Experiment),
    Lesson(Option<String>),
    Lessons(Result<String, String>),
    Challenge(usize),
    Guess(bool),
    Hint,
    Notice(Option<String>),
    /// Something outside the model has changed: the window's size, storage, or whether threads are to be had.
    Refresh,
    Hidden,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Panel {
    #[default]
    Timeline,
    Table,
    Spinning,
}

#[derive(Default)]
pub struct Model {
    pub document: Document,
    /// A text that the reader worker has yet to answer for.
    pub awaited: Option<Opening>,
    /// `None` while the document has no program.
    pub player: Option<Player>,
    pub mode: Mode,
    pub embed: bool,
    pub scheduler: Scheduler,
    pub quantum: u32,
    /// Milliseconds for each step of Play.
    pub pace: u32,
    pub panel: Panel,
    pub editing: bool,
    /// Share has been opened, so its links are worth keeping up to date.
    pub sharing: bool,
    pub notices: Vec<String>,
    pub drafts: Drafts,
    pub checking: Checking,
    pub laboratory: Laboratory,
    pub course: Course,
    pub class: Class,
    /// What is on screen has yet to be scrolled to the place that matters.
    is_newly_shown: Cell<bool>,
    /// The link named a lesson and no program, so the lesson's first challenge supplies one.
    awaits_lesson: bool,
}

impl Msg {
    pub fn from_event(name: &str, text: String, bytes: &[u8]) -> Option<Msg> {
        if let Some(lane) = LANES.iter().position(|lane| *lane == name) {
            let answer = reader::hear(text, bytes);
            return Some(Msg::Marking(Marking::Heard { lane, answer }));
        }
        Some(match name {
            "navigated" => Msg::Navigated(text),
            "tick" => Msg::Move(Move::Tick),
            "key" => Msg::Move(match &text[..] {
                "ArrowLeft" => Move::Back,
                "ArrowRight" => Move::Forward,
                " " => Move::PlayOrPause,
                digit => Move::Choose(Choice::Step(digit.parse().ok()?)),
            }),
            "typed" => Msg::Typed(text),
            "fix" => Msg::Fix(text.parse().ok()?),
            "file" => Msg::File {
                name: text,
                bytes: bytes.to_vec(),
            },
            "class" => {
                let paths = text.split_terminator('\0').map(String::from);
                Msg::Marking(Marking::HandIn(paths.collect()))
            }
            reader::TEXT => Msg::Read(reader::hear(text, bytes)),
            reader::SIZES => Msg::Experiment(Experiment::Sizes(reader::hear(text, bytes))),
            "lessons" => Msg::Lessons(Ok(text)),
            "lessons-failed" => Msg::Lessons(Err(text)),
            "notice" => Msg::Notice(Some(text)),
            "refresh" => Msg::Refresh,
            "hidden" => Msg::Hidden,
            "threads" => Msg::Experiment(Experiment::Heard(
                postcard::from_bytes(bytes).unwrap_or(News::Ended(Err(text))),
            )),
            channel => Msg::Reply(
                channel.into(),
                postcard::from_bytes(bytes).unwrap_or(Reply::Failed(text)),
            ),
        })
    }
}

impl Model {
    pub fn update(&mut self, message: Msg) {
        let is_new_page = matches!(
            message,
            Msg::Open(_)
                | Msg::Witness(_)
                | Msg::Pick(_)
                | Msg::Settings(_)
                | Msg::Mode(_)
                | Msg::Restore
                | Msg::File { .. }
                | Msg::ReadAs(_)
                | Msg::ShowClass(_)
                | Msg::Marking(Marking::HandIn(_))
                | Msg::Lesson(_)
                | Msg::Challenge(_)
        );
        let changes_link = is_new_page
            || matches!(
                message,
                Msg::Move(_)
                    | Msg::Quantum(_)
                    | Msg::Typed(_)
                    | Msg::Fix(_)
                    | Msg::WriteOut
                    | Msg::Read(_)
                    | Msg::AskCondition
            );
        // Editing a link's code must leave that link for Back to return to.
        let leaves_link = matches!(message, Msg::Typed(_) | Msg::Fix(_) | Msg::WriteOut)
            && self.drafts.open.is_none()
            && !self.drafts.cannot_save;
        self.apply(message);
        self.ask_checker();
        if let Some(player) = &self.player {
            self.course
                .judge(player, self.checking.verdicts.report.as_ref());
        }
        if changes_link && self.text().source.len() <= limits::SOURCE_BYTES {
            browser::set_fragment(
                &self.link().fragment(),
                (is_new_page || leaves_link) && !self.embed,
            );
        }
    }

    fn ask_checker(&mut self) {
        let wanted = (!self.embed || self.mode != Mode::Step) && self.awaited.is_none();
        self.checking
            .follow(&self.document, wanted, self.mode == Mode::Check);
    }

    fn apply(&mut self, message: Msg) {
        match message {
            Msg::Navigated(fragment) => {
                let (link, problems) = Link::parse(if fragment.is_empty() {
                    catalogue::FIRST_SCREEN
                } else {
                    &fragment
                });
                self.embed = link.embed;
                self.course.show(link.lesson.clone());
                self.awaits_lesson = link.algorithm.is_none() && link.code.is_none();
                if !link.marking {
                    self.class.visited = link.file.clone();
                }
                self.open(link);
                self.notices.splice(..0, problems);
                if fragment.is_empty() && !self.drafts.all.is_empty() {
                    self.notices
                        .push("Your own code is kept: find it under Your drafts, in the menu of algorithms.".into());
                }
                self.enter_lesson();
            }
            Msg::Open(link) => self.open(*link),
            Msg::Witness(witness) => {
                self.open(self.link().with_witness(&witness));
                self.editing = false;
            }
            Msg::Pick(name) => self.pick(&name),
            Msg::Settings(settings) => {
                let same_steps = Settings {
                    count_from: self.settings().count_from,
                    ..settings
                } == self.settings();
                let link = self.link();
                self.open(if same_steps {
                    Link { settings, ..link }
                } else {
                    Link {
                        settings,
                        schedule: Schedule::default(),
                        at: None,
                        loop_from: None,
                        ..link
                    }
                });
            }
            Msg::Mode(mode) => {
                self.mode = mode;
                self.pause();
                self.laboratory.abandon();
            }
            Msg::Move(action) => self.step(action),
            Msg::Scheduler(scheduler) => self.scheduler = scheduler,
            Msg::Quantum(quantum) => self.open(Link {
                quantum: Some(quantum),
                ..self.link()
            }),
            Msg::Speed(pace) => self.pace = pace,
            Msg::Panel(panel) => self.panel = panel,
            Msg::Sharing => self.sharing = true,
            Msg::Editing(editing) => self.editing = editing,
            Msg::Typed(text) => self.edit(&text),
            // While a newer text is being read, the error on screen is not about it.
            Msg::Fix(_) if self.awaited.is_some() => {}
            Msg::Fix(at) => {
                let error = self.document.error.as_ref();
                if let Some(fix) = error.and_then(|error| error.fixes.get(at)) {
                    self.edit(&fix.apply(&self.document.text.source));
                }
            }
            Msg::ReadAs(notation) => self.read_as(notation),
            Msg::Read(answer) => self.hear_reader(answer),
            Msg::ReadAgain => self.read_again(),
            Msg::WriteOut => self.write_out(),
            Msg::Restore => self.pick(self.text().origin.map_or("", |entry| entry.name)),
            Msg::DeleteDraft => {
                self.drafts.delete_open();
                self.update(Msg::Restore);
            }
            Msg::File { name, bytes } => self.open_file(name, &bytes),
            Msg::ShowClass(is_shown) => self.show_class(is_shown),
            Msg::Marking(files @ Marking::HandIn(_)) => {
                self.show_class(true);
                self.class.update(files);
                if self.class.files.is_empty() {
                    let notice =
                        "That folder has no files, other than hidden ones and build products.";
                    self.notices.push(notice.into());
                }
            }
            Msg::Marking(marking) => {
                self.class.update(marking);
            }
            Msg::SaveMarks => browser::download("marks.csv", &self.class.csv()),
            Msg::Reply(channel, reply) if channel == "lesson" => self.course.hear(reply),
            Msg::Reply(channel, reply) => self.checking.inquiry(&channel).hear(reply),
            Msg::Condition(text) => self.checking.typed = text,
            Msg::AskCondition => self.checking.condition = self.checking.typed.trim().into(),
            Msg::Cancel(channel) => self.checking.inquiry(channel).cancel(channel),
            Msg::Retry(channel) => self.checking.inquiry(channel).put(channel, None),
            Msg::Raise(cut) => self.checking.raise(cut),
            Msg::CompareCatalogue => self.checking.compares ^= true,
            Msg::Experiment(experiment) => {
                self.laboratory.update(experiment, &self.document);
                if let Some(recorded) = self.laboratory.recorded.take() {
                    self.update(Msg::Open(Box::new(self.link_to(&recorded.trace))));
                    let ending = if recorded.frame.state.overlap().is_some() {
                        ", up to the first overlap"
                    } else {
                        ""
                    };
                    self.notices = vec![format!(
                        "This is what your threads really did{ending}. Every read replays with the value that it got. {}",
                        super::laboratory::DISTURBANCE
                    )];
                }
            }
            Msg::Lesson(lesson) => {
                self.course.show(lesson);
                self.awaits_lesson = true;
                self.enter_lesson();
            }
            Msg::Lessons(Ok(files)) => {
                self.course.receive(&files);
                self.enter_lesson();
            }
            Msg::Lessons(Err(why)) => self.course.failure = Some(why),
            Msg::Challenge(at) => self.start_challenge(at),
            Msg::Guess(guess) => self.course.guess(guess),
            Msg::Hint => self
                .player
                .iter()
                .for_each(|player| self.course.hint(player)),
            Msg::Notice(notice) => self.notices = notice.into_iter().collect(),
            Msg::Refresh => self.drafts.refresh(),
            Msg::Hidden => {
                self.pause();
                self.laboratory.update(Experiment::Stop, &self.document);
            }
        }
    }

    /// What is on screen.
    pub fn link(&self) -> Link {
        let text = self.text();
        let link = Link {
            algorithm: text.entry(),
            code: text.entry().is_none().then(|| text.source.to_string()),
            notation: text.label(self.notation()),
            file: text.file.clone(),
            settings: self.settings(),
            mode: self.mode,
            quantum: Some(self.quantum),
            reach: self.checking.condition.clone(),
            lesson: self.course.open.clone(),
            embed: self.embed,
            marking: self.class.is_shown,
            ..Link::default()
        };
        match (&self.awaited, &self.player) {
            (Some(opening), _) => Link {
                schedule: opening.schedule.clone(),
                at: opening.at,
                loop_from: opening.loop_from,
                ..link
            },
            (None, Some(player)) => Link {
                schedule: player.trace.schedule(),
                at: Some(player.at).filter(|at| *at < player.trace.steps.len()),
                loop_from: player.loop_from,
                ..link
            },
            (None, None) => link,
        }
    }

    /// A run of the program on screen, in Step mode.
    pub fn link_to(&self, trace: &Trace) -> Link {
        Link {
            mode: Mode::Step,
            settings: trace.machine.settings,
            schedule: trace.schedule(),
            at: None,
            loop_from: None,
            ..self.link()
        }
    }

    fn show_class(&mut self, is_shown: bool) {
        self.class.is_shown = is_shown;
        self.is_newly_shown.set(true);
        self.notices.clear();
        self.pause();
        self.laboratory.abandon();
    }

    fn step(&mut self, action: Move) {
        let Some(player) = self.player.as_mut().filter(|_| self.mode == Mode::Step) else {
            return;
        };
        player.apply(action, self.scheduler);
        browser::wake(if player.playing {
            self.step_millis() * self.player.as_ref().map_or(1, Player::dwell)
        } else {
            0
        });
        self.course.hush();
    }

    pub fn step_millis(&self) -> u32 {
        if self.pace == 0 { 700 } else { self.pace }
    }

    fn pause(&mut self) {
        self.player
            .iter_mut()
            .for_each(|player| player.playing = false);
        browser::wake(0);
    }

    fn enter_lesson(&mut self) {
        if self.course.lesson().is_none() {
            return;
        }
        if std::mem::take(&mut self.awaits_lesson) {
            self.start_challenge(self.course.next_challenge(&|_| true).unwrap_or(0));
        } else if let Some(player) = self
            .player
            .as_ref()
            .filter(|_| self.course.active.is_none())
        {
            self.course.activate(
                self.course
                    .next_challenge(&|challenge| challenge.is_set_on(&player.trace)),
            );
        }
    }

    fn start_challenge(&mut self, at: usize) {
        self.course.activate(Some(at));
        if let Some(challenge) = self.course.challenge() {
            let edits = matches!(challenge.kind, crate::course::lesson::Kind::Repair(_));
            self.open(Link {
                notation: Some(Notation::Listing),
                ..challenge.open.clone()
            });
            self.editing = edits;
        }
    }

    pub fn after_drawing(&self) {
        let is_settled = self.awaited.is_none();
        if (is_settled || self.class.is_shown) && self.is_newly_shown.take() {
            browser::reveal(".class tr.current, .listing :is(.wrong, .badge.p0)");
        }
        if self.class.is_shown {
            return;
        }
        if !self.editing {
            return browser::reveal(".next.latest, tr.current");
        }
        let source = &*self.text().source;
        let error = self.document.error.as_ref().filter(|_| is_settled);
        let units = |offset: u32| {
            source
                .get(..offset as usize)
                .unwrap_or(source)
                .encode_utf16()
                .count()
        };
        let span = error.map(|error| error.span).unwrap_or_default();
        let message = error
            .map(|error| format!("{}; {}", error.message, error.hint))
            .unwrap_or_default();
        let fixes = error
            .iter()
            .flat_map(|error| &error.fixes)
            .map(|fix| fix.label.clone())
            .collect();
        let notation = self.notation().key();
        browser::show_editor(
            source,
            notation,
            units(span.start),
            units(span.end),
            &message,
            fixes,
        );
    }
}
