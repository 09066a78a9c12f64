//! A text that has been read and compiled: the student's own, or an edit of it.

use super::layout::Layout;
use crate::lang::sites::Sites;
use crate::lang::source::Parse;
use crate::lang::{self, Attempt, Diagnostic, Language, Listing, Notation, ReadAs};
use crate::machine::{self, Machine, Settings};
use std::hash::{DefaultHasher, Hash, Hasher};

pub struct Version {
    pub text: String,
    pub notation: Notation,
    pub listing: Listing,
    pub machine: Machine,
}

/// Reads texts in any notation.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub parse: Parse<'a>,
}

impl Reader<'_> {
    pub fn version(
        &self,
        text: String,
        read_as: ReadAs,
        settings: Settings,
    ) -> Result<Version, Diagnostic> {
        let Attempt { notation, listing } =
            lang::read_as(&text, read_as, settings.request(), self.parse);
        let listing = listing?;
        let program = machine::compile(&listing, settings.build())?;
        let machine = Machine::new(program, settings)
            .map_err(|message| Diagnostic::unplaced(message, "change the machine's settings"))?;
        Ok(Version {
            text,
            notation,
            listing,
            machine,
        })
    }

    pub fn sites(&self, version: &Version) -> Result<Sites, Diagnostic> {
        match version.notation.language() {
            Some(language) => Sites::of_source(
                &version.text,
                language,
                &version.machine.program,
                self.parse,
            ),
            None => Ok(Sites::of_listing(&version.listing)),
        }
    }
}

impl Version {
    pub fn layout(&self) -> Layout<'_> {
        Layout::new(
            &self.text,
            self.notation == Notation::Source(Language::Python),
        )
    }

    /// Equal for texts that compile to the same program.
    pub fn fingerprint(&self) -> u64 {
        let program = &self.machine.program;
        let mut hasher = DefaultHasher::new();
        program.initial.hash(&mut hasher);
        program.alternatives.hash(&mut hasher);
        for body in &program.bodies {
            body.ops.hash(&mut hasher);
            body.registers.hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Whether the reader has guessed or passed over anything that it did not in `original`.
    pub fn has_new_assumption(&self, original: &Version) -> bool {
        let mut known = original.assumptions();
        for assumption in self.assumptions() {
            match known.iter().position(|old| *old == assumption) {
                Some(at) => _ = known.swap_remove(at),
                None => return true,
            }
        }
        self.passed_over() > original.passed_over()
    }

    /// Each without its line numbers and the code that it quotes, which an edit may change.
    fn assumptions(&self) -> Vec<String> {
        let gist = |text: &str| {
            let words: String = text.split('`').step_by(2).collect();
            // A variable that starts as 0 starts as false too, once an edit shows its type.
            let words = words.replace("false", "").replace("true", "");
            words.replace(|sign: char| sign.is_ascii_digit(), "")
        };
        let assumptions = self.listing.assumptions.iter();
        assumptions
            .map(|assumption| gist(&assumption.text))
            .collect()
    }

    /// The letters and signs that have no part in the program.
    fn passed_over(&self) -> usize {
        let spans = self.listing.passed_over.iter().map(|passed| passed.span);
        let words = spans.flat_map(|span| span.of(&self.text).split_whitespace());
        words.map(str::len).sum()
    }
}
