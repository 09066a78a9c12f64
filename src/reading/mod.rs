//! What the page makes of a text. The page reads a listing itself. A source file goes to the reader
//! worker, through `service`, so that the first load holds no translator and typing never waits.

mod editing;
pub mod service;

pub use editing::{is_replacement, read_as_after_edit};

use crate::check::service::SharedProgram;
use crate::lang::source::{Parse, Request};
use crate::lang::{self, Assumption, Attempt, Diagnostic, Listing, Notation, PassedOver, ReadAs};
use crate::machine::{self, Settings};
use serde::{Deserialize, Serialize};

/// A link is opened as far as it can be, so a setting that the text does not allow is dropped.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reading {
    /// The notation in which the text was read, or refused.
    pub notation: Notation,
    /// Those that were asked for, less the dropped ones.
    pub settings: Settings,
    /// A sentence for each dropped setting.
    pub dropped: Vec<String>,
    pub result: Result<Product, Diagnostic>,
}

/// All that the page needs of a text that could be read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Product {
    pub program: SharedProgram,
    /// The text allows no other number of processes.
    pub is_fixed: bool,
    pub assumptions: Vec<Assumption>,
    pub passed_over: Vec<PassedOver>,
    /// Of a source file. The page can write out a listing by itself.
    pub plain_form: Option<String>,
}

type Read<'a> = &'a dyn Fn(Request) -> Attempt;

impl Reading {
    pub fn new(text: &str, read_as: ReadAs, settings: Settings, parse: Parse) -> Reading {
        let read = |request| lang::read_as(text, read_as, request, parse);
        let reading = Reading::with(&read, settings);
        match (&reading.result, settings.n) {
            (Err(refusal), Some(n)) if reading.notation != Notation::Listing => {
                Reading::without_n(&read, settings, n, refusal).unwrap_or(reading)
            }
            _ => reading,
        }
    }

    /// Links in none of the source reader.
    pub fn of_listing(text: &str, settings: Settings) -> Reading {
        let read = |request: Request| Attempt::as_listing(text, request.critical);
        Reading::with(&read, settings)
    }

    fn with(read: Read, mut settings: Settings) -> Reading {
        let mut dropped = Vec::new();
        let mut attempt = read(settings.request());
        if let Err(error) = &attempt.listing
            && !settings.critical.is_empty()
        {
            let unmarked = read(settings.for_another_text().request());
            if unmarked.listing.as_ref().err() != Some(error) {
                let why = &error.message;
                dropped.push(format!("The link's `critical` is ignored, since {why}."));
                settings = settings.for_another_text();
                attempt = unmarked;
            }
        }
        if let Ok(listing) = &attempt.listing
            && let Some(fixed) = listing.fixed_n()
            && let Some(asked) = settings.n.take()
            && asked != fixed
        {
            dropped.push(format!(
                "This program is for exactly {fixed} processes, so `n={asked}` is ignored."
            ));
        }
        let compile = |listing| Product::new(listing, attempt.notation, settings);
        Reading {
            notation: attempt.notation,
            settings,
            dropped,
            result: attempt.listing.and_then(compile),
        }
    }

    /// A source file is read for a number of threads, so that number can be why it was refused.
    fn without_n(read: Read, asked: Settings, n: usize, refusal: &Diagnostic) -> Option<Reading> {
        let mut reading = Reading::with(read, Settings { n: None, ..asked });
        if reading.result.as_ref().ok()?.program.n != n {
            let why = &refusal.message;
            let sentence = format!("The setting `n={n}` is ignored, since {why}.");
            reading.dropped.push(sentence);
        }
        Some(reading)
    }
}

impl Product {
    fn new(
        listing: Listing,
        notation: Notation,
        settings: Settings,
    ) -> Result<Product, Diagnostic> {
        Ok(Product {
            program: machine::compile(&listing, settings.build())?.into(),
            is_fixed: listing.fixed_n().is_some(),
            plain_form: notation.language().map(|_| listing.write_out()),
            assumptions: listing.assumptions,
            passed_over: listing.passed_over,
        })
    }
}
