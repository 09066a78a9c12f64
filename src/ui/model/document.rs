//! The program on screen: its text, its settings, and what was made of them.

use super::Text;
use crate::catalogue::Entry;
use crate::draw::lines::{self, Line};
use crate::lang::{self, Diagnostic, Notation};
use crate::live;
use crate::machine::{Machine, Settings};
use crate::reading::{Product, Reading};
use crate::ui::Handle;
use std::rc::Rc;

/// Until its text has been read, it has neither a program nor an error.
#[derive(Default)]
pub struct Document {
    pub text: Text,
    /// The notation in which the text was read: a fragment of C is read as a listing.
    pub notation: Notation,
    pub settings: Settings,
    pub compiled: Option<Compiled>,
    pub error: Option<Diagnostic>,
    pub lines: Vec<Handle<Line>>,
}

pub struct Compiled {
    pub product: Product,
    pub machine: Rc<Machine>,
}

impl Document {
    pub fn unread(text: Text, settings: Settings) -> Document {
        let document = Document {
            notation: text.read_as.notation(),
            text,
            settings,
            ..Document::default()
        };
        document.with_lines()
    }

    /// Also says which settings the program does not allow; those are dropped.
    pub fn new(text: Text, reading: Reading) -> (Document, Vec<String>) {
        let mut dropped = reading.dropped;
        let mut document = Document {
            text,
            notation: reading.notation,
            settings: reading.settings,
            ..Document::default()
        };
        match reading.result {
            Ok(product) => {
                if let Err(why) = document.settings.check(product.program.processes()) {
                    dropped.push(format!("The setting `cpus` is ignored, since {why}."));
                    document.settings.cpus = None;
                }
                let machine = Machine::new((*product.program).clone(), document.settings);
                let machine = machine.ok().map(Rc::new);
                document.compiled = machine.map(|machine| Compiled { product, machine });
            }
            Err(error) => document.error = Some(error),
        }
        (document.with_lines(), dropped)
    }

    fn with_lines(mut self) -> Document {
        let product = self.compiled.as_ref().map(|compiled| &compiled.product);
        let program = product.map(|product| &*product.program);
        let passed_over = product.map_or(&[][..], |product| &product.passed_over);
        let lines = lines::lines(&self.text.source, self.notation, program, passed_over);
        self.lines = lines.into_iter().map(Handle::new).collect();
        self
    }

    /// Its own reading, if reading `text` under `settings` would give the same again.
    pub fn reading_for(&self, text: &Text, settings: Settings) -> Option<Reading> {
        let product = &self.compiled.as_ref()?.product;
        let is_same = *text == self.text
            && settings.build() == self.settings.build()
            && settings.critical == self.settings.critical;
        is_same.then(|| Reading {
            notation: self.notation,
            settings,
            dropped: Vec::new(),
            result: Ok(product.clone()),
        })
    }

    /// The same program with nothing left to assume.
    pub fn plain_form(&self) -> Option<String> {
        if self.notation != Notation::Listing {
            return self.compiled.as_ref()?.product.plain_form.clone();
        }
        let listing = lang::read_with(&self.text.source, self.settings.critical).ok()?;
        Some(listing.write_out())
    }

    /// What stopped the reader. An empty editor is no mistake.
    pub fn problem(&self) -> Option<&Diagnostic> {
        self.error.as_ref().filter(|_| !self.text.is_blank())
    }

    pub fn entry(&self) -> Option<&'static Entry> {
        self.text.entry()
    }

    pub fn machine(&self) -> Option<&Rc<Machine>> {
        self.compiled.as_ref().map(|compiled| &compiled.machine)
    }

    /// The machine on which a watched or recorded run of real threads replays.
    pub fn recording_machine(&self) -> Option<Rc<Machine>> {
        let program = self.machine()?.program.clone();
        let machine = Machine::new(program, live::recording_settings(self.settings));
        machine.ok().map(Rc::new)
    }

    /// The name to save the text under.
    pub fn source_name(&self) -> String {
        match self.text.base_name() {
            Some(name) if self.notation != Notation::Listing => name.into(),
            _ => self.file_name(&format!(".{}", self.notation.ending())),
        }
    }

    pub fn file_name(&self, ending: &str) -> String {
        let stem = self.entry().map_or("my-lock", |entry| entry.name);
        format!("{stem}{ending}")
    }
}
