//! Reads a text in any notation.

use super::source::{self, Outcome, Parse, Request};
use super::{Assumption, CriticalLines, Language, Listing, Notation, ReadAs, Result};
use super::{decode, read_with};
use crate::limits;

/// What came of reading a text.
pub struct Attempt {
    /// The notation in which it was read, or refused.
    pub notation: Notation,
    pub listing: Result<Listing>,
}

pub fn read_as(text: &str, read_as: ReadAs, request: Request, parse: Parse) -> Attempt {
    let notation = read_as.notation();
    let Some(language) = notation.language() else {
        return Attempt::as_listing(text, request.critical);
    };
    let outcome = if text.len() > limits::SOURCE_BYTES {
        Err(decode::too_long())
    } else {
        source::read(text, language, request, parse)
    };
    let listing = match (outcome, read_as) {
        (Ok(Outcome::Read(listing)), _) => Ok(*listing),
        (Ok(Outcome::Fragment(fragment)), ReadAs::Guessed(_)) => {
            let attempt = Attempt::as_fragment(text, language, request.critical);
            match &attempt.listing {
                Err(error) if fragment.is_telling && !error.is_question() => Err(fragment.refusal),
                _ => return attempt,
            }
        }
        (Ok(Outcome::Fragment(fragment)), ReadAs::Chosen(_)) => Err(fragment.refusal),
        (Err(refusal), _) => Err(refusal),
    };
    Attempt { notation, listing }
}

impl Attempt {
    /// Needs no grammar, and links in none of the source reader.
    pub fn as_listing(text: &str, critical: CriticalLines) -> Attempt {
        Attempt {
            notation: Notation::Listing,
            listing: read_with(text, critical),
        }
    }

    fn as_fragment(text: &str, language: Language, critical: CriticalLines) -> Attempt {
        let mut attempt = Attempt::as_listing(text, critical);
        if let Ok(listing) = &mut attempt.listing {
            let name = language.name();
            let text = format!("this is no whole {name} program, so it is read as pseudocode");
            listing.assumptions.insert(0, Assumption { line: 1, text });
        }
        attempt
    }
}
