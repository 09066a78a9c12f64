//! Reads C, C++, Java and Python.

pub mod ast;
mod c;
mod code;
#[cfg(not(target_arch = "wasm32"))]
mod grammars;
mod java;
mod names;
mod python;
mod run;
mod syntax;
mod translation;

#[cfg(not(target_arch = "wasm32"))]
pub use grammars::parse;
pub use syntax::{PROGRESS_REPORTS, Parse, Record, Syntax, too_hard_to_parse};

use super::{CriticalLines, Diagnostic, Language, Listing, Result};

/// What the user has said of a file, besides its language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub critical: CriticalLines,
    /// The number of threads. A file is read anew for each number.
    pub n: Option<usize>,
}

pub enum Outcome {
    Read(Box<Listing>),
    /// The text is pseudocode in the style of the language, and is for the listing reader. This
    /// is what to say if the user insists on the language.
    Fragment(Diagnostic),
}

pub fn read(text: &str, language: Language, _request: Request, parse: Parse) -> Result<Outcome> {
    translate(text, language, parse)?;
    Ok(Outcome::Fragment(Diagnostic::unplaced("not yet", "wait")))
}

pub fn translate(text: &str, language: Language, parse: Parse) -> Result<ast::Unit> {
    match language {
        Language::C | Language::Cpp => c::translate(text, language, parse),
        Language::Java => java::translate(text, parse),
        Language::Python => python::translate(text, parse),
    }
}
