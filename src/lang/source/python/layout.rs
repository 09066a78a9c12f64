//! Finds the logical lines and the comments, as Python's own tokeniser does.
//!
//! The grammar is lax about indentation, and stumbles over a continued line that is less indented
//! than its statement. So lines are checked here, and the grammar is shown each one joined up.

use crate::lang::source::translation::{BRACKETS, closes_nothing, never_closed, open_quote};
use crate::lang::{Diagnostic, Result, Span};

pub struct Layout<'a> {
    pub text: &'a str,
    pub lines: Vec<Line>,
    pub comments: Vec<Span>,
    /// Line breaks that do not end a logical line, with their backslashes.
    joints: Vec<Span>,
    /// An unpaired quote or bracket. The lines stop before it.
    pub error: Option<Diagnostic>,
}

/// A logical line that has code.
#[derive(Clone, Copy)]
pub struct Line {
    /// From its first token to its last.
    pub span: Span,
    /// Outside brackets and strings.
    pub has_colon: bool,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str) -> Layout<'a> {
        let mut layout = Layout {
            text,
            lines: Vec::new(),
            comments: Vec::new(),
            joints: Vec::new(),
            error: None,
        };
        layout.error = layout.scan().err();
        layout
    }

    /// The text with spaces for its comments and joints, so that all else keeps its place.
    pub fn bare_text(&self) -> String {
        let mut bare = self.text.to_string();
        for span in self.comments.iter().chain(&self.joints) {
            bare.replace_range(span.range(), &" ".repeat(span.range().len()));
        }
        bare
    }

    /// What is before `span` on its line of the page.
    pub fn margin(&self, span: Span) -> &'a str {
        let before = self.text.get(..span.start as usize).unwrap_or_default();
        before.rsplit(['\n', '\x0c']).next().unwrap_or_default()
    }

    /// A block, and the comments after it that are on its last line or indented as far as it is.
    pub fn with_trailing_comments(&self, block: Span) -> Span {
        let margin = self.margin(block);
        let has_own_lines = margin.trim().is_empty();
        let first = self
            .comments
            .partition_point(|comment| comment.start < block.end);
        let mut extent = block;
        for &comment in &self.comments[first..] {
            let gap = extent.gap_to(comment).of(self.text);
            let is_under = has_own_lines && width(self.margin(comment)) >= width(margin);
            if !gap.trim().is_empty() || (gap.contains('\n') && !is_under) {
                break;
            }
            extent = extent.to(comment);
        }
        extent
    }

    fn scan(&mut self) -> Result<()> {
        let mut brackets: Vec<Span> = Vec::new();
        let mut line: Option<Line> = None;
        let mut at = 0;
        while at < self.text.len() {
            let span = self.token_at(at)?;
            let token = span.of(self.text);
            at = span.end as usize;
            match token {
                "\n" if brackets.is_empty() => self.lines.extend(line.take()),
                "\n" | "\\\n" | "\\\r\n" => self.joints.push(span),
                _ if token.starts_with('#') => self.comments.push(span),
                _ if token.trim_ascii().is_empty() => {}
                _ => {
                    self.pair(&mut brackets, span)?;
                    let line = line.get_or_insert(Line {
                        span,
                        has_colon: false,
                    });
                    line.span = line.span.to(span);
                    line.has_colon |= token == ":" && brackets.is_empty();
                }
            }
        }
        if let Some(opener) = brackets.pop() {
            return Err(never_closed(opener, opener.of(self.text)));
        }
        self.lines.extend(line);
        Ok(())
    }

    /// A comment, a string, a backslash that ends a line, or else one character.
    fn token_at(&self, at: usize) -> Result<Span> {
        let rest = &self.text[at..];
        let length = match rest.as_bytes() {
            [b'#', ..] => rest.find(['\r', '\n']).unwrap_or(rest.len()),
            [b'"' | b'\'', ..] => {
                string_length(rest.as_bytes()).ok_or_else(|| open_quote(Span::new(at, at + 1)))?
            }
            [b'\\', b'\n', ..] => 2,
            [b'\\', b'\r', b'\n', ..] => 3,
            _ => rest.chars().next().map_or(1, char::len_utf8),
        };
        Ok(Span::new(at, at + length))
    }

    fn pair(&self, open: &mut Vec<Span>, span: Span) -> Result<()> {
        let token = span.of(self.text);
        if BRACKETS.iter().any(|[opener, _]| *opener == token) {
            open.push(span);
        } else if BRACKETS.iter().any(|[_, closer]| *closer == token) {
            let opener = open.pop().ok_or_else(|| closes_nothing(span, token))?;
            if !BRACKETS.contains(&[opener.of(self.text), token]) {
                return Err(never_closed(opener, opener.of(self.text)));
            }
        }
        Ok(())
    }
}

/// In columns, with a tab stop at every eighth.
pub fn width(margin: &str) -> usize {
    margin.chars().fold(0, |column, character| match character {
        '\t' => (column / 8 + 1) * 8,
        _ => column + 1,
    })
}

fn string_length(text: &[u8]) -> Option<usize> {
    let is_long = text.starts_with(&[text[0]; 3]);
    let quote = &text[..if is_long { 3 } else { 1 }];
    let mut at = quote.len();
    loop {
        at += match text.get(at..)? {
            rest if rest.starts_with(quote) => return Some(at + quote.len()),
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', ..] => 2,
            [b'\n', ..] if !is_long => return None,
            _ => 1,
        };
    }
}
