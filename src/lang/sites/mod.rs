//! Where a text can be edited: its statements and expressions as spans, the same in every notation.

mod listing;
mod source;

use super::source::Parse;
use super::{Language, Listing, Program, Result, Span};

/// No lock comes near these. They bound the work of listing the edits of any text.
const MOST_STATEMENTS: usize = 400;
const MOST_BYTES_OF_PHRASES: usize = 8_000;

#[derive(Clone, Debug, Default)]
pub struct Sites {
    pub blocks: Vec<Block>,
    pub phrases: Vec<Phrase>,
    /// The text is so large that some sites are left out.
    pub is_cut: bool,
}

/// Statements that run one after another.
#[derive(Clone, Debug)]
pub struct Block {
    /// Blocks of one process or function have the same number.
    pub routine: usize,
    /// The loop or branch of which this is the body.
    pub owner: Option<Span>,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// An assignment, a call or a jump.
    Simple,
    Declaration,
    /// An `if` with no `else`.
    If,
    While,
    /// Any other statement that holds statements.
    Compound,
    /// A critical section, with all that is inside it, or a remainder section.
    Section,
    /// It has no part in the lock, as a comment, `pass` or a printed message has none.
    Inert,
    /// The closing brace of a function that has no statement.
    End,
}

impl Form {
    /// Whether it is a statement that does the lock's work.
    pub fn is_code(self) -> bool {
        matches!(self, Form::Simple | Form::If | Form::While | Form::Compound)
    }
}

/// A piece of code with no statement inside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phrase {
    pub span: Span,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The condition of a loop or branch.
    Test,
    /// A simple statement, a part of a `for`, or the value of a local.
    Action,
    /// A global's starting value.
    Start,
}

impl Sites {
    pub fn of_listing(listing: &Listing) -> Sites {
        listing::sites(&listing.draft.tree, &listing.source).tidied()
    }

    /// Covers the functions that the contenders of `program` run. A source file's sections are
    /// marked by comments, or found from its shape, so none of its statements is a [`Form::Section`].
    pub fn of_source(
        text: &str,
        language: Language,
        program: &Program,
        parse: Parse,
    ) -> Result<Sites> {
        source::sites(text, language, program, parse).map(Sites::tidied)
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.iter().flat_map(|block| &block.statements)
    }

    fn add_phrase(&mut self, span: Span, purpose: Purpose) {
        if span.start < span.end {
            self.phrases.push(Phrase { span, purpose });
        }
    }

    /// Adds a block whose one statement only shows where others can go.
    fn add_landmark(&mut self, routine: usize, span: Span, form: Form) {
        self.blocks.push(Block {
            routine,
            owner: None,
            statements: vec![Statement { span, form }],
        });
    }

    /// For a function with no statement, whose text is at `span`.
    fn add_end(&mut self, routine: usize, span: Span, text: &str) {
        if text.ends_with('}') {
            let brace = Span::new(span.end as usize - 1, span.end as usize);
            self.add_landmark(routine, brace, Form::End);
        }
    }

    /// Puts the phrases in text order. A reader may have copied code, so one can occur twice.
    fn tidied(mut self) -> Sites {
        let mut room = MOST_STATEMENTS;
        for block in &mut self.blocks {
            self.is_cut |= block.statements.len() > room;
            block.statements.truncate(room);
            room -= block.statements.len();
        }
        self.blocks.retain(|block| !block.statements.is_empty());
        self.phrases.sort_by_key(|phrase| phrase.span.start);
        self.phrases.dedup_by_key(|phrase| phrase.span);
        let mut bytes = 0;
        self.phrases.retain(|phrase| {
            bytes += phrase.span.range().len();
            bytes <= MOST_BYTES_OF_PHRASES
        });
        self.is_cut |= bytes > MOST_BYTES_OF_PHRASES;
        self
    }
}
