//! The user's own text: typed, pasted, or opened from a file. Each change is kept as a draft.

use super::opening::Meanwhile;
use super::{Model, Opening, Text};
use crate::course::Solutions;
use crate::lang::{self, Notation, ReadAs};
use crate::machine::Settings;
use crate::replay::link::Link;
use crate::ui::Pick;
use crate::{catalogue, reading};

#[derive(Clone)]
pub enum Editing {
    Begin,
    /// Opens an empty editor, to paste into.
    BeginAfresh,
    End,
    Typed(String),
    /// Accepts one of the fixes that the reader offers.
    Fix(usize),
    ReadAs(Notation),
    ReadAgain,
    WriteOut,
    /// Goes back to what the text began as.
    Restore,
    DeleteDraft,
    File {
        name: String,
        bytes: Vec<u8>,
    },
}

impl Model {
    pub(super) fn edit(&mut self, editing: Editing) {
        self.is_welcoming = false;
        match editing {
            Editing::Begin => self.is_editing = true,
            Editing::BeginAfresh => {
                self.replace(Text::default());
                self.is_editing = true;
            }
            Editing::End => self.is_editing = false,
            Editing::Typed(source) => self.change_source(&source),
            Editing::Fix(index) => self.accept_fix(index),
            Editing::ReadAs(notation) => self.read_as(notation),
            Editing::ReadAgain => self.read_again(),
            Editing::WriteOut => self.write_out(),
            Editing::Restore => self.restore(),
            Editing::DeleteDraft => {
                let drafts = self.drafts.edit();
                drafts.delete_open(&mut self.storage, &mut self.effects);
                self.restore();
            }
            Editing::File { name, bytes } => self.open_file(name, &bytes),
        }
    }

    fn change_source(&mut self, source: &str) {
        let source = lang::normalize(source);
        self.notices.clear();
        let old = self.text();
        let text = old.edited(&source);
        let keeps_lines = source.lines().count() == old.source.lines().count();
        let is_new_program = text.read_as.notation() != Notation::Listing
            && (text.read_as != old.read_as || reading::is_replacement(&old.source, &source));
        if is_new_program {
            return self.show_unrelated(text);
        }
        let mut settings = self.settings();
        if !keeps_lines && !settings.critical.is_empty() {
            settings = settings.for_another_text();
            let notice = "The lines have moved, so the link's `critical` no longer counts.";
            self.notices.push(notice.into());
        }
        self.keep(text, settings);
    }

    fn accept_fix(&mut self, index: usize) {
        // While a newer text is being read, the error on screen is not about it.
        if self.awaited.is_some() {
            return;
        }
        let error = self.document.error.as_ref();
        if let Some(fix) = error.and_then(|error| error.fixes.get(index)) {
            self.change_source(&fix.apply(&self.document.text.source));
        }
    }

    fn read_as(&mut self, notation: Notation) {
        let text = Text {
            read_as: ReadAs::Chosen(notation),
            ..self.text().clone()
        };
        self.notices.clear();
        self.keep(text, self.settings());
    }

    fn write_out(&mut self) {
        if self.awaited.is_none()
            && let Some(plain_form) = self.document.plain_form()
        {
            self.replace(Text {
                source: plain_form.into(),
                origin: self.text().origin,
                ..Text::default()
            });
        }
    }

    fn restore(&mut self) {
        if let Some(challenge) = self.study.challenge() {
            return self.start_challenge(&challenge.id.clone());
        }
        let (first, _) = Link::parse(catalogue::FIRST_SCREEN);
        if let Some(entry) = self.text().origin.or(first.algorithm) {
            self.pick(Pick::Entry(entry));
        }
    }

    fn open_file(&mut self, name: String, bytes: &[u8]) {
        let refusal = match lang::decode(bytes) {
            Ok(source) if Solutions::read(&source).is_some() => {
                "it holds solved challenges; to have them judged, press Marking and drop it there"
                    .into()
            }
            Ok(source) => {
                return self.replace(Text {
                    read_as: ReadAs::Guessed(Notation::of_file(&name, &source)),
                    source: source.into(),
                    origin: None,
                    file: Some(name),
                });
            }
            Err(error) => format!("{}; {}", error.message, error.hint),
        };
        self.notices = vec![format!("The file was not opened: {refusal}.")];
    }

    /// Shows a text in a draft of its own.
    fn replace(&mut self, text: Text) {
        self.drafts.edit().open = None;
        self.notices.clear();
        self.show_unrelated(text.recognised());
    }

    /// Shows a text that owes nothing to the one on screen.
    fn show_unrelated(&mut self, text: Text) {
        let mut settings = self.settings().for_another_text();
        // A real program says for itself how many threads it has.
        if text.read_as.notation() != Notation::Listing {
            settings.n = None;
        }
        self.clear_screen(&text, settings);
        self.keep(text, settings);
    }

    /// Saves the text as a draft, and shows it from its start.
    pub(super) fn keep(&mut self, text: Text, settings: Settings) {
        if text.entry().is_none() {
            let drafts = self.drafts.edit();
            drafts.save(&text, &self.device, &mut self.storage, &mut self.effects);
        }
        // An edit is read in a moment, so the picture stays, and the page does not jump about.
        let meanwhile = if text.read_as == self.document.text.read_as {
            Meanwhile::KeepScreen
        } else {
            Meanwhile::ClearScreen
        };
        self.read(Opening::of_own(text, settings), meanwhile);
    }
}
