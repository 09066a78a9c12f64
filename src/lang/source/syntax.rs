//! What tree-sitter made of a text, as plain data. The crates fill it in natively, and the npm
//! builds in the page, so one translator serves both.

use crate::lang::{Diagnostic, Language, Result, Span};
use serde::{Deserialize, Serialize};

/// Parses a text that is all ASCII, so that bytes and UTF-16 units count alike.
pub type Parse<'a> = &'a dyn Fn(Language, &str) -> Result<Syntax>;

/// A parse is given up after this many reports, of which there is one in a hundred operations.
pub const PROGRESS_REPORTS: usize = 5000;

pub fn too_hard_to_parse(language: Language) -> Diagnostic {
    Diagnostic::unplaced(
        format!("too much of this text is not {}", language.name()),
        "check the file's language, and mend what its compiler reports",
    )
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Syntax {
    /// The names of kinds and fields.
    pub names: Vec<String>,
    /// Each node, and then all that is inside it.
    pub records: Vec<Record>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Record {
    /// A place in [`Syntax::names`], as `field` is.
    pub kind: u32,
    pub field: Option<u32>,
    pub span: Span,
    pub descendants: u32,
    /// It is no keyword or punctuation.
    pub is_named: bool,
    /// The parser made it up, to get past an error.
    pub is_missing: bool,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    syntax: &'a Syntax,
    text: &'a str,
    at: usize,
}

impl Syntax {
    /// Parses any text. Each byte outside ASCII is shown to the parser as a letter.
    pub fn new(text: &str, language: Language, parse: Parse) -> Result<Syntax> {
        if language == Language::Java && has_run_of_angles(text) {
            return Err(too_hard_to_parse(language));
        }
        let mask = |byte: u8| char::from(if byte.is_ascii() { byte } else { b'z' });
        parse(language, &text.bytes().map(mask).collect::<String>())
    }

    pub fn root<'a>(&'a self, text: &'a str) -> Node<'a> {
        Node {
            syntax: self,
            text,
            at: 0,
        }
    }
}

/// Each `<` may open a list of types, and Java's parser keeps every reading. Its memory grows with
/// the square of their number in a statement, and it reports no progress meanwhile.
fn has_run_of_angles(text: &str) -> bool {
    const MOST_ANGLES: usize = 2000;
    text.split(';')
        .any(|statement| statement.matches('<').count() > MOST_ANGLES)
}

impl<'a> Node<'a> {
    fn record(self) -> &'a Record {
        &self.syntax.records[self.at]
    }

    pub fn kind(self) -> &'a str {
        &self.syntax.names[self.record().kind as usize]
    }

    /// The field of its parent that it stands in.
    pub fn field_name(self) -> Option<&'a str> {
        Some(&self.syntax.names[self.record().field? as usize])
    }

    pub fn span(self) -> Span {
        self.record().span
    }

    pub fn text(self) -> &'a str {
        self.span().of(self.text)
    }

    pub fn is_named(self) -> bool {
        self.record().is_named
    }

    pub fn is_comment(self) -> bool {
        self.kind().ends_with("comment")
    }

    pub fn is_missing(self) -> bool {
        self.record().is_missing
    }

    pub fn is_error(self) -> bool {
        self.kind() == "ERROR" || self.is_missing()
    }

    /// Keywords, punctuation and comments too.
    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        let end = self.end();
        let within = move |at: usize| (at < end).then_some(Node { at, ..self });
        std::iter::successors(within(self.at + 1), move |child| within(child.end()))
    }

    /// The named children, less comments.
    pub fn parts(self) -> impl Iterator<Item = Node<'a>> {
        self.children()
            .filter(|child| child.is_named() && !child.is_comment())
    }

    pub fn fields(self, name: &str) -> impl Iterator<Item = Node<'a>> {
        self.children()
            .filter(move |child| child.field_name() == Some(name))
    }

    pub fn field(self, name: &str) -> Option<Node<'a>> {
        self.fields(name).next()
    }

    pub fn child_of_kind(self, kind: &str) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    /// This node and all inside it, in text order.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        (self.at..self.end()).map(move |at| Node { at, ..self })
    }

    fn end(self) -> usize {
        self.at + 1 + self.record().descendants as usize
    }
}
