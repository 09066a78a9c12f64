//! Puts a text on screen. A listing is read at once. A source file is read by a worker, and until
//! it answers the model holds an [`Opening`].

use super::{Document, Model, Player, Script, Text};
use crate::catalogue::{self, Entry};
use crate::course::Challenge;
use crate::lang::{Notation, ReadAs};
use crate::machine::Settings;
use crate::reading::Reading;
use crate::reading::service::{Question, Subject};
use crate::replay::link::{Link, Provenance};
use crate::replay::{DEFAULT_QUANTUM, Trace};
use crate::ui::{Effect, Handle, Pick, ReaderChannel, WorkerFailure};

#[derive(Default)]
pub struct Opening {
    pub text: Text,
    pub settings: Settings,
    /// Why the worker gave no answer.
    pub failure: Option<WorkerFailure>,
    script: Script,
    at: Option<usize>,
    /// The settings were carried over from another text, so one that is dropped is no news.
    is_quiet: bool,
    /// Its link or draft names no notation, so it may date from when all was read as a listing.
    is_unlabelled: bool,
}

/// What the page shows while the worker reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meanwhile {
    KeepScreen,
    ClearScreen,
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

    pub(super) fn change_settings(&mut self, settings: Settings) {
        let current = self.settings();
        let count_from = current.count_from;
        let has_same_steps = current
            == Settings {
                count_from,
                ..settings
            };
        if has_same_steps {
            return self.replay_under(settings);
        }
        let link = self.current_link().without_schedule();
        self.open(Link { settings, ..link });
    }

    /// Shows the same run again, after a change that leaves its steps as they are.
    pub(super) fn replay_under(&mut self, settings: Settings) {
        let before = self.player.as_ref().map(|player| player.script.clone());
        let link = self.current_link();
        self.open(Link { settings, ..link });
        if let (Some(player), Some(script)) = (&mut self.player, before) {
            player.edit().script = script;
        }
    }

    pub(super) fn pick(&mut self, pick: Pick) {
        let (algorithm, draft) = match pick {
            Pick::Entry(entry) => (Some(entry), None),
            Pick::Draft { id } => (None, self.drafts.find(&id).cloned()),
        };
        let is_program = match &draft {
            Some(draft) => draft.text.read_as.notation() != Notation::Listing,
            None => algorithm.is_some_and(|entry| !entry.is_lock()),
        };
        let mut settings = self.settings().for_another_text();
        // A number of processes chosen for one lock says nothing of a program that is no lock.
        if is_program {
            settings.n = None;
        }
        let mut opening = self.follow(Link {
            algorithm,
            code: draft.as_ref().map(|draft| draft.text.source.to_string()),
            settings,
            mode: self.mode,
            quantum: Some(self.controls.quantum),
            ..Link::default()
        });
        // A repair is an edit of the challenge's own code. Another lock from the menu is none.
        let began_as = |challenge: &Challenge| {
            Some(challenge.open.algorithm) == draft.as_ref().map(|draft| draft.text.origin)
        };
        if !self.study.challenge().is_some_and(began_as) {
            self.study.edit().attempt = None;
        }
        if let Some(draft) = draft {
            opening.text = draft.text.clone().recognised();
            opening.is_unlabelled = !draft.is_labelled;
            self.drafts.edit().open = Some(draft);
        }
        opening.is_quiet = true;
        self.load(opening);
    }

    /// Takes up all that a link says besides its program and its lesson.
    fn follow(&mut self, mut link: Link) -> Opening {
        if link.code.is_none() && link.algorithm.is_none() {
            let (first, _) = Link::parse(catalogue::FIRST_SCREEN);
            link.algorithm = first.algorithm;
            link.settings.n = link.settings.n.or(first.settings.n);
        }
        self.mode = link.mode;
        self.controls.quantum = link.quantum.unwrap_or(DEFAULT_QUANTUM);
        self.checker.condition = link.reach.clone();
        self.prover.follow(&link);
        if self.class.is_shown != link.marking {
            self.class.edit().is_shown = link.marking;
        }
        // The editor has no room for the marks that follow a run.
        self.is_editing &= link.provenance == Provenance::Unstated;
        self.is_welcoming = false;
        self.notices.clear();
        Opening {
            text: self.text_of(&link),
            settings: link.settings,
            script: Script {
                schedule: link.schedule,
                loop_from: link.loop_from,
                provenance: link.provenance,
            },
            at: link.at,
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
            let drafts = self.drafts.edit();
            drafts.adopt(source);
            origin = drafts.open.as_ref().and_then(|draft| draft.text.origin);
            self.is_editing = false;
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

    fn load(&mut self, opening: Opening) {
        if opening.text == self.document.text {
            return self.read(opening, Meanwhile::KeepScreen);
        }
        // A schedule counts the steps of the reading that it was made with.
        if !opening.script.schedule.choices.is_empty()
            && let Some(reading) = opening.former_reading()
        {
            return self.show_former(opening, reading);
        }
        self.read(opening, Meanwhile::ClearScreen);
    }

    pub(super) fn read(&mut self, opening: Opening, meanwhile: Meanwhile) {
        let Opening { text, settings, .. } = &opening;
        if text.source != self.document.text.source || *settings != self.document.settings {
            self.start_afresh();
        }
        if let Some(reading) = self.document.reading_for(text, *settings) {
            return self.show(opening, reading);
        }
        if text.read_as.notation() == Notation::Listing {
            let reading = Reading::of_listing(&text.source, *settings);
            return self.show(opening, reading);
        }
        let question = Question::Read(Subject {
            text: text.source.to_string(),
            read_as: text.read_as,
            settings: *settings,
        });
        let effect = Effect::ask_reader(ReaderChannel::Text, question);
        self.effects.push(effect);
        self.stop_activity();
        if meanwhile == Meanwhile::ClearScreen {
            self.clear_screen(text, *settings);
        }
        self.awaited = Some(opening);
    }

    pub(super) fn hear_reader(&mut self, answer: Result<Box<Reading>, WorkerFailure>) {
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
        if !self.is_embedded {
            self.play_evidence();
        }
    }

    pub(super) fn read_again(&mut self) {
        if let Some(mut opening) = self.awaited.take() {
            opening.failure = None;
            self.read(opening, Meanwhile::ClearScreen);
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
        self.document = Handle::new(document);
        if !opening.is_quiet {
            self.notices.extend(dropped);
        }
        self.stop_activity();
        self.player = self.start_player(&opening.script, opening.at);
    }

    fn start_player(&mut self, script: &Script, at: Option<usize>) -> Option<Handle<Player>> {
        let machine = match script.provenance {
            Provenance::Recording => self.document.recording_machine()?,
            Provenance::Evidence | Provenance::Unstated => self.document.machine()?.clone(),
        };
        let source = self.document.text.source.clone();
        let schedule = &script.schedule;
        let (trace, problem) = Trace::replay(machine, source, schedule, self.controls.quantum);
        if let Some(why) = problem {
            let notice = format!("The link's `schedule` is wrong: {why}.");
            self.notices.push(notice);
        }
        if at.is_some_and(|at| at > schedule.choices.len()) {
            let notice =
                "The link's `at` is past the end of its schedule, so the last step is shown.";
            self.notices.push(notice.into());
        }
        let mut player = Player::new(trace, at);
        if !player.trace.steps.is_empty() || script.provenance != Provenance::Unstated {
            player.keep_as_script(script.loop_from, script.provenance);
        }
        Some(Handle::new(player))
    }

    pub(super) fn clear_screen(&mut self, text: &Text, settings: Settings) {
        self.document = Handle::new(Document::unread(text.clone(), settings));
        self.player = None;
        self.start_afresh();
    }
}

impl Opening {
    /// The user's own text, from its start.
    pub(super) fn of_own(text: Text, settings: Settings) -> Opening {
        Opening {
            text,
            settings,
            is_quiet: true,
            ..Opening::default()
        }
    }

    /// Puts its run into a link.
    pub(super) fn describe(&self, link: &mut Link) {
        link.schedule = self.script.schedule.clone();
        link.at = self.at;
        link.loop_from = self.script.loop_from;
        link.provenance = self.script.provenance;
    }

    /// The text as a listing, if it may have been saved as one though it looks like a source file.
    fn former_reading(&self) -> Option<Reading> {
        let may_be_old = self.is_unlabelled && self.text.read_as.notation() != Notation::Listing;
        let reading = may_be_old.then(|| Reading::of_listing(&self.text.source, self.settings))?;
        reading.result.is_ok().then_some(reading)
    }
}
