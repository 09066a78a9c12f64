//! The tokens of the preprocessor, which are also those of the language.

use crate::lang::Span;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: Rc<str>,
    /// For what comes out of a macro, the whole of the macro's use.
    pub span: Span,
    /// Where the user spelt it, if anywhere.
    pub origin: Option<Span>,
    pub starts_line: bool,
    pub follows_space: bool,
    /// It names a macro, but was met inside that macro, so it is never expanded.
    pub is_painted: bool,
    pub showing: Showing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Word,
    Number,
    Character,
    Text,
    Symbol,
    Comment,
    /// A quote or a comment that is never closed.
    Unclosed,
}

/// What the parser sees of a token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Showing {
    AsWritten,
    Hidden,
    /// A `<` that opens no template's arguments.
    AsComparison,
    /// A `~` that names no destructor.
    AsNegation,
}

impl Token {
    pub fn new(kind: TokenKind, text: &str, span: Span) -> Token {
        Token {
            kind,
            text: text.into(),
            span,
            origin: None,
            starts_line: false,
            follows_space: true,
            is_painted: false,
            showing: Showing::AsWritten,
        }
    }

    /// A string literal that stands for `content`.
    pub fn quoting(content: &str, span: Span) -> Token {
        let escaped = content.replace('\\', "\\\\").replace('"', "\\\"");
        Token::new(TokenKind::Text, &format!("\"{escaped}\""), span)
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    pub fn is_word(&self) -> bool {
        self.kind == TokenKind::Word
    }
}

/// The tokens as they were written, with one space for any gap.
pub fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.follows_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&token.text);
    }
    text
}

/// For each opening bracket, the place of the one that closes it.
pub fn closers(tokens: &[Token]) -> Vec<Option<usize>> {
    let mut closers = vec![None; tokens.len()];
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match &*token.text {
            "(" | "[" | "{" => open.push(at),
            ")" | "]" | "}" => {
                if let Some(opener) = open.pop() {
                    closers[opener] = Some(at);
                }
            }
            _ => {}
        }
    }
    closers
}

/// `words` are separated by spaces.
pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}
