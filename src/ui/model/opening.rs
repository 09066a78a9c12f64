//! Puts a text on screen: from a link, a draft, a file or the editor. A listing is read at once.
//! A source file is read by a worker, and until it answers the model holds an [`Opening`].

use super::Model;
use crate::catalogue::{self, Entry};
use crate::check::Limits;
use crate::lang::{self, Notation, ReadAs};
use crate::machine::{Schedule, Settings};
use crate::reading::service::{Question, Subject};
use crate::reading::{self, Reading};
use crate::replay::link::Link;
use crate::replay::{DEFAULT_QUANTUM, Trace};
use crate::ui::document::Document;
use crate::ui::player::Player;
use crate::ui::reader::{self, Failure};
use crate::ui::text::Text;

#[derive(Default)]
pub struct Opening {
    pub text: Text,
    pub settings: Settings,
    pub schedule: Schedule,
    pub at: Option<usize>,
    pub loop_from: Option<usize>,
    /// Why the worker gave no answer.
    pub failure: Option<Failure>,
    /// The settings were carried over from another text, so one that is dropped is no news.
    is_quiet: bool,
    /// Its link or draft names no notation, so it may date from when all was read as a listing.
    is_unlabelled: bool,
}

impl Model {
    /// The newest text, which the document may not have caught up with.
    pub fn text(&self) -> &Text {
        let awaited = self.awaited.as_ref().map(|opening| &opening.text);
        awaited.unwrap_or(&self.document.text)
    }

    pub fn settings(&self) -> Settings {
        let awaited = self.awaited.as_ref().map(|opening| opening.settings);
        awaited.unwrap_or(self.document.settings)
    }

    pub fn notation(&self) -> Notation {
        match &self.awaited {
            Some(opening) if opening.text.read_as != self.document.text.read_as => {
                opening.text.read_as.notation()
            }
            _ => self.document.notation,
        }
    }

    pub(super) fn open(&mut self, link: Link) {
        let opening = self.follow(link);
        self.load(opening);
    }

    /// Takes up all that a link says besides its program.
    fn follow(&mut self, mut link: Link) -> Opening {
        if link.code.is_none() && link.algorithm.is_none() {
            let (first, _) = Link::parse(catalogue::FIRST_SCREEN);
            link.algorithm = first.algorithm;
            link.settings.n = link.settings.n.or(first.settings.n);
        }
        self.mode = link.mode;
        self.quantum = link.quantum.unwrap_or(DEFAULT_QUANTUM);
        self.checking.typed = link.reach.clone();
        self.checking.condition = link.reach.clone();
        self.class.is_shown = link.marking;
        self.notices.clear();
        self.is_newly_shown.set(true);
        Opening {
            text: self.text_of(&link),
            settings: link.settings,
            schedule: link.schedule,
            at: link.at,
            loop_from: link.loop_from,
            is_unlabelled: link.notation.is_none(),
            ..Opening::default()
        }
    }

    fn text_of(&mut self, link: &Link) -> Text {
        let named = link.code.as_deref().or(link.algorithm.map(Entry::code));
        let source = named.unwrap_or_default();
        let current = self.text().clone();
        let mut origin = current.origin;
        if source != &*current.source {
            self.drafts.adopt(source);
            origin = self
                .drafts
                .open
                .as_ref()
                .and_then(|draft| draft.text.origin);
            self.editing = false;
        } else if link.notation == current.label(self.notation()) && link.file == current.file {
            return current;
        }
        let guess = || ReadAs::Guessed(Notation::of_text(source));
        let text = Text {
            source: source.into(),
            read_as: link.notation.map_or_else(guess, ReadAs::Chosen),
            origin,
            file: link.file.clone(),
        };
        text.recognised()
    }

    /// A catalogue name, or `draft:` and an id.
    pub(super) fn pick(&mut self, name: &str) {
        let algorithm = catalogue::find(name).ok();
        let id = name.strip_prefix("draft:");
        let draft = id.and_then(|id| self.drafts.find(id)).cloned();
        let mut settings = self.settings().for_another_text();
        // A number of processes chosen for one lock says nothing of a program that is no lock.
        let is_program = match &draft {
            Some(draft) => draft.text.read_as.notation() != Notation::Listing,
            None => algorithm.is_some_and(|entry| !entry.is_lock()),
        };
        settings.n.take_if(|_| is_program);
        let mut opening = self.follow(Link {
            algorithm,
            code: draft.as_ref().map(|draft| draft.text.source.to_string()),
            settings,
            mode: self.mode,
            quantum: Some(self.quantum),
            ..Link::default()
        });
        if let Some(draft) = draft {
            opening.text = draft.text.clone().recognised();
            opening.is_unlabelled = !draft.is_labelled;
            self.drafts.open = Some(draft);
        }
        opening.is_quiet = true;
        self.load(opening);
    }

    pub(super) fn open_file(&mut self, name: String, bytes: &[u8]) {
        let source = match lang::decode(bytes) {
            Ok(source) => source,
            Err(error) => {
                let (why, hint) = (error.message, error.hint);
                self.notices = vec![format!("The file was not opened: {why}; {hint}.")];
                return;
            }
        };
        let text = Text {
            read_as: ReadAs::Guessed(Notation::of_file(&name, &source)),
            source: source.into(),
            origin: None,
            file: Some(name),
        };
        self.drafts.open = None;
        self.notices.clear();
        self.is_newly_shown.set(true);
        self.replace(text.recognised());
    }

    pub(super) fn edit(&mut self, source: &str) {
        let source = lang::normalize(source);
        self.notices.clear();
        let old = self.text();
        let text = old.edited(&source);
        let keeps_lines = source.lines().count() == old.source.lines().count();
        let is_new_program = text.read_as.notation() != Notation::Listing
            && (text.read_as != old.read_as || reading::is_replacement(&old.source, &source));
        if is_new_program {
            return self.replace(text);
        }
        let mut settings = self.settings();
        if !keeps_lines && !settings.critical.is_empty() {
            settings = settings.for_another_text();
            self.notices
                .push("The lines have moved, so the link's `critical` no longer counts.".into());
        }
        self.keep(text, settings);
    }

    pub(super) fn read_as(&mut self, notation: Notation) {
        let text = Text {
            read_as: ReadAs::Chosen(notation),
            ..self.text().clone()
        };
        self.notices.clear();
        self.keep(text, self.settings());
    }

    pub(super) fn write_out(&mut self) {
        if self.awaited.is_none()
            && let Some(plain_form) = self.document.plain_form()
        {
            let text = Text {
                source: plain_form.into(),
                origin: self.text().origin,
                ..Text::default()
            };
            self.drafts.open = None;
            self.notices.clear();
            self.replace(text.recognised());
        }
    }

    /// With a text that owes nothing to the one on screen.
    fn replace(&mut self, text: Text) {
        let mut settings = self.settings().for_another_text();
        // A real program says for itself how many threads it has.
        if text.read_as.notation() != Notation::Listing {
            settings.n = None;
        }
        self.clear_screen(&text, settings);
        self.keep(text, settings);
    }

    /// Saves the user's text as a draft, and shows it from its start.
    fn keep(&mut self, text: Text, settings: Settings) {
        if text.entry().is_none() {
            self.drafts.save(&text);
        }
        // An edit is read in a moment, so the picture stays, and the page does not jump about.
        let is_edit = text.read_as == self.document.text.read_as;
        let opening = Opening {
            text,
            settings,
            is_quiet: true,
            ..Opening::default()
        };
        self.read(opening, is_edit);
    }

    fn load(&mut self, opening: Opening) {
        let is_same_text = opening.text == self.document.text;
        // A schedule counts the steps of the reading that it was made with.
        if !is_same_text
            && !opening.schedule.choices.is_empty()
            && let Some(reading) = opening.former_reading()
        {
            return self.show_former(opening, reading);
        }
        self.read(opening, is_same_text);
    }

    fn read(&mut self, opening: Opening, keeps_screen: bool) {
        let Opening { text, settings, .. } = &opening;
        if text.source != self.document.text.source || *settings != self.document.settings {
            self.checking.limits = Limits::default();
        }
        if let Some(reading) = self.document.reading_for(text, *settings) {
            return self.show(opening, reading);
        }
        if text.read_as.notation() == Notation::Listing {
            let reading = Reading::of_listing(&text.source, *settings);
            return self.show(opening, reading);
        }
        let subject = Subject {
            text: text.source.to_string(),
            read_as: text.read_as,
            settings: *settings,
        };
        reader::ask(reader::TEXT, &Question::Read(subject));
        self.stop_activity();
        if !keeps_screen {
            self.clear_screen(text, *settings);
        }
        self.awaited = Some(opening);
    }

    pub(super) fn hear_reader(&mut self, answer: Result<Box<Reading>, Failure>) {
        let Some(mut opening) = self.awaited.take() else {
            return;
        };
        match answer {
            Ok(reading) if reading.result.is_ok() => self.show(opening, *reading),
            Ok(refusal) => match opening.former_reading() {
                Some(reading) => self.show_former(opening, reading),
                None => self.show(opening, *refusal),
            },
            Err(failure) => {
                self.clear_screen(&opening.text, opening.settings);
                opening.failure = Some(failure);
                self.awaited = Some(opening);
            }
        }
    }

    pub(super) fn read_again(&mut self) {
        if let Some(mut opening) = self.awaited.take() {
            opening.failure = None;
            self.read(opening, false);
        }
    }

    fn show_former(&mut self, mut opening: Opening, reading: Reading) {
        let language = opening.text.read_as.notation().name();
        self.notices.push(format!(
            "This is read as pseudocode, as it was when it was saved, and that can miss what the \
             program does. To have all of it count, choose Read as {language}."
        ));
        opening.text.read_as = ReadAs::Chosen(Notation::Listing);
        self.show(opening, reading);
    }

    fn show(&mut self, opening: Opening, reading: Reading) {
        // An answer that is still on its way is for an older text, and finds nothing awaited.
        self.awaited = None;
        let (document, dropped) = Document::new(opening.text, reading);
        self.document = document;
        if !opening.is_quiet {
            self.notices.extend(dropped);
        }
        // The worker can search while the trace is replayed.
        self.ask_checker();
        self.stop_activity();
        self.player = None;
        let Some(machine) = self.document.machine() else {
            return;
        };
        let source = self.document.text.source.clone();
        let schedule = &opening.schedule;
        let (trace, problem) = Trace::replay(machine.clone(), source, schedule, self.quantum);
        if let Some(why) = problem {
            self.notices
                .push(format!("The link's `schedule` is wrong: {why}."));
        }
        if opening.at.is_some_and(|at| at > schedule.choices.len()) {
            self.notices.push(
                "The link's `at` is past the end of its schedule, so the last step is shown."
                    .into(),
            );
        }
        self.player = Some(Player::new(trace, opening.at, opening.loop_from));
    }

    fn clear_screen(&mut self, text: &Text, settings: Settings) {
        self.document = Document::unread(text.clone(), settings);
        self.player = None;
        self.checking.limits = Limits::default();
    }

    fn stop_activity(&mut self) {
        self.pause();
        self.laboratory.abandon();
        self.course.hush();
    }
}

impl Opening {
    /// The text as a listing, if it may have been saved as one though it looks like a source file.
    fn former_reading(&self) -> Option<Reading> {
        let may_be_old = self.is_unlabelled && self.text.read_as.notation() != Notation::Listing;
        let reading = may_be_old.then(|| Reading::of_listing(&self.text.source, self.settings))?;
        reading.result.is_ok().then_some(reading)
    }
}
