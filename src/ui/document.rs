//! The program on screen: its text, its settings, and what was made of them.

use super::text::Text;
use crate::catalogue::Entry;
use crate::draw::listing;
use crate::lang::{self, Diagnostic, Notation, Span};
use crate::machine::{Machine, Phase, Settings};
use crate::reading::{Product, Reading};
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
}

pub struct Compiled {
    pub product: Product,
    pub machine: Rc<Machine>,
    pub phases: Vec<Option<Phase>>,
    pub first_steps: Vec<Option<Span>>,
}

impl Document {
    pub fn unread(text: Text, settings: Settings) -> Document {
        Document {
            notation: text.read_as.notation(),
            text,
            settings,
            ..Document::default()
        }
    }

    /// Also says which settings the program does not allow; those are dropped.
    pub fn new(text: Text, reading: Reading) -> (Document, Vec<String>) {
        let mut dropped = reading.dropped;
        let mut document = Document {
            notation: reading.notation,
            ..Document::unread(text, reading.settings)
        };
        match reading.result {
            Ok(product) => {
                if let Err(why) = document.settings.check(product.program.processes()) {
                    dropped.push(format!("The setting `cpus` is ignored, since {why}."));
                    document.settings.cpus = None;
                }
                document.compiled = document.compile(product);
            }
            Err(error) => document.error = Some(error),
        }
        (document, dropped)
    }

    fn compile(&self, product: Product) -> Option<Compiled> {
        let machine = Machine::new((*product.program).clone(), self.settings).ok()?;
        Some(Compiled {
            phases: listing::phases(&machine.program, &self.text.source),
            first_steps: listing::first_steps(&machine.program, &self.text.source),
            machine: Rc::new(machine),
            product,
        })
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

    pub fn entry(&self) -> Option<&'static Entry> {
        self.text.entry()
    }

    pub fn machine(&self) -> Option<&Rc<Machine>> {
        self.compiled.as_ref().map(|compiled| &compiled.machine)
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
