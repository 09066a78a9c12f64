//! The tokens written out as a text for the parser, and the way back to the user's text.

use super::token::{Showing, Token, TokenKind};
use crate::lang::{Diagnostic, Span};
use std::collections::BTreeSet;

pub type Hints = BTreeSet<Hint>;

/// Makes the parser choose the right reading at one token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hint {
    pub token: usize,
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    /// An expression starts here. A `*` is put before it, which the translator passes over.
    Value,
    /// A type starts here. A qualifier that means nothing is put before it.
    Type,
    /// This `<` is shown as `<=`.
    Comparison,
    /// This prefix is shown as `*`. The grammars let the others bind tighter than `x++`.
    Prefix,
    /// This `(` gives a pointer its value, which the grammar allows only after `=`. So one is put.
    Initializer,
    /// A `;` is put before this token.
    NewStatement,
}

pub struct Expanded<'a> {
    pub text: String,
    /// As long as `text`. Literals are shown in their plainest form, since the grammars lack some.
    pub for_parser: String,
    pub tokens: &'a [Token],
    pieces: Vec<Piece>,
}

struct Piece {
    start: u32,
    token: usize,
    /// It was put before the token by a hint.
    is_marker: bool,
}

impl<'a> Expanded<'a> {
    pub fn new(tokens: &'a [Token], hints: &Hints) -> Expanded<'a> {
        let mut expanded = Expanded {
            text: String::new(),
            for_parser: String::new(),
            tokens,
            pieces: Vec::new(),
        };
        let mut previous = None;
        for (at, token) in tokens.iter().enumerate() {
            if token.showing == Showing::Hidden {
                continue;
            }
            let is_hinted = |reading| hints.contains(&Hint { token: at, reading });
            if let Some(previous) = previous.replace(token) {
                let gap = gap_between(previous, token);
                expanded.write(gap, gap);
            }
            if is_hinted(Reading::NewStatement) {
                expanded.write(";", ";");
            }
            if is_hinted(Reading::Initializer) {
                expanded.write("=", "=");
            }
            if is_hinted(Reading::Value) {
                expanded.begin_piece(at, true);
                expanded.write("", " * ");
            } else if is_hinted(Reading::Type) {
                expanded.begin_piece(at, true);
                expanded.write("", " __restrict__ ");
            }
            let is_comparison =
                token.showing == Showing::AsComparison || is_hinted(Reading::Comparison);
            let shown = match token.kind {
                TokenKind::Number | TokenKind::Character => "0",
                TokenKind::Text => "\"\"",
                _ if is_comparison => "<=",
                _ if is_hinted(Reading::Prefix) => "*",
                _ if token.showing == Showing::AsNegation => "!",
                _ => &token.text,
            };
            expanded.begin_piece(at, false);
            expanded.write(&token.text, shown);
        }
        expanded.write("\n", "\n");
        expanded
    }

    fn begin_piece(&mut self, token: usize, is_marker: bool) {
        self.pieces.push(Piece {
            start: self.text.len() as u32,
            token,
            is_marker,
        });
    }

    fn write(&mut self, text: &str, shown: &str) {
        let width = text.len().max(shown.len());
        for (whole, part) in [(&mut self.text, text), (&mut self.for_parser, shown)] {
            whole.push_str(part);
            whole.push_str(&" ".repeat(width - part.len()));
        }
    }

    fn piece_at(&self, offset: u32) -> Option<&Piece> {
        let after = self.pieces.partition_point(|piece| piece.start <= offset);
        self.pieces.get(after.saturating_sub(1))
    }

    /// The place among the tokens of the one at an offset of the text.
    pub fn place(&self, offset: u32) -> usize {
        self.piece_at(offset).map_or(0, |piece| piece.token)
    }

    pub fn is_marker(&self, offset: u32) -> bool {
        self.piece_at(offset).is_some_and(|piece| piece.is_marker)
    }

    /// The tokens that a span of the text covers, with the hidden ones among them.
    pub fn tokens_in(&self, span: Span) -> &'a [Token] {
        let first = self.place(span.start);
        let last = self.place(span.end.saturating_sub(1));
        self.tokens.get(first..=last).unwrap_or_default()
    }

    /// The hidden tokens that come straight after a span of the text.
    pub fn hidden_after(&self, span: Span) -> &'a [Token] {
        let next = self.place(span.end.saturating_sub(1)) + 1;
        let rest = self.tokens.get(next..).unwrap_or_default();
        let hidden = rest.iter().take_while(|it| it.showing == Showing::Hidden);
        &rest[..hidden.count()]
    }

    /// The span in the user's text.
    pub fn locate(&self, span: Span) -> Span {
        let Some(last) = self.tokens.get(self.place(span.end.saturating_sub(1))) else {
            return Span::default();
        };
        if span.start == span.end {
            return last.span.after();
        }
        self.tokens[self.place(span.start)].span.to(last.span)
    }

    pub fn relocate(&self, diagnostic: Diagnostic) -> Diagnostic {
        Diagnostic {
            span: self.locate(diagnostic.span),
            ..diagnostic
        }
    }
}

/// Keeps the user's spacing where it is safe, since messages quote the text.
fn gap_between(left: &Token, right: &Token) -> &'static str {
    let touch = matches!((left.origin, right.origin), (Some(a), Some(b)) if a.end == b.start);
    // The grammars would take a sign for part of a number, and `operator()` needs no gap.
    let is_sign = left.is("-") || left.is("+");
    let is_pair = (left.is("(") && right.is(")")) || (left.is("[") && right.is("]"));
    let is_literal = !matches!(left.kind, TokenKind::Word | TokenKind::Symbol);
    if is_pair {
        ""
    } else if right.starts_line {
        "\n"
    } else if touch && !is_sign && !(is_literal && right.is(".")) {
        ""
    } else {
        " "
    }
}
