//! A program's text, and what is known of it before it is read.

use crate::catalogue::{self, Entry};
use crate::lang::{Notation, ReadAs};
use crate::reading;
use std::rc::Rc;

#[derive(Clone, Default, PartialEq)]
pub struct Text {
    pub source: Rc<str>,
    pub read_as: ReadAs,
    /// The catalogue entry that the text is, or began as.
    pub origin: Option<&'static Entry>,
    /// The name of the file that it came from.
    pub file: Option<String>,
}

impl Text {
    /// A text that is a catalogue entry is that entry, whatever else is said of it.
    pub fn recognised(self) -> Text {
        let is_this = |entry: &&Entry| entry.code() == &*self.source;
        match catalogue::ENTRIES.iter().find(is_this) {
            None => self,
            origin => Text {
                source: self.source,
                origin,
                ..Text::default()
            },
        }
    }

    pub fn edited(&self, source: &str) -> Text {
        let is_same_file = !reading::is_replacement(&self.source, source);
        let text = Text {
            source: source.into(),
            read_as: reading::read_as_after_edit(self.read_as, &self.source, source),
            origin: self.origin,
            file: self.file.clone().filter(|_| is_same_file),
        };
        text.recognised()
    }

    /// The catalogue entry, while the text is unchanged.
    pub fn entry(&self) -> Option<&'static Entry> {
        self.origin.filter(|entry| entry.code() == &*self.source)
    }

    pub fn is_blank(&self) -> bool {
        self.source.trim().is_empty()
    }

    /// What a link or a draft says of `notation`: nothing for a listing that looks like one.
    pub fn label(&self, notation: Notation) -> Option<Notation> {
        let is_plain = notation == Notation::Listing && Notation::of_text(&self.source) == notation;
        (!is_plain).then_some(notation)
    }

    /// The name of its file, without the folders.
    pub fn base_name(&self) -> Option<&str> {
        self.file.as_deref()?.rsplit('/').next()
    }
}
