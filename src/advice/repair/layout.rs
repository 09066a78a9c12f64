//! How statements sit on their lines, so that one can be put in or taken out as its writer would.

use super::splice::Splice;
use crate::lang::sites::{Block, Sites};
use crate::lang::{Lines, Span};

const COMMENT_SIGNS: [&str; 5] = ["//", "/*", "#", "(*", "--"];

/// What starts further along a line than this has no indentation to speak of.
const WIDEST_INDENT: usize = 200;

pub struct Layout<'a> {
    pub source: &'a str,
    pub lines: Lines<'a>,
    /// Its blocks are written with `{` and `}`.
    pub has_braces: bool,
    /// The statement that does nothing.
    nothing: &'static str,
}

impl<'a> Layout<'a> {
    pub fn new(source: &'a str, is_python: bool) -> Layout<'a> {
        Layout {
            source,
            lines: Lines::new(source),
            has_braces: !is_python && source.contains('{') && source.contains(';'),
            nothing: if is_python { "pass" } else { ";" },
        }
    }

    /// Whether the block is the one statement of a loop or branch, with nothing round it.
    pub fn is_bare_body(&self, block: &Block) -> bool {
        let (Some(owner), [only]) = (block.owner, &block.statements[..]) else {
            return false;
        };
        let header = owner.before().gap_to(only.span).of(self.source);
        header.rfind('{') <= header.rfind('}') && !header.trim_end().ends_with("begin")
    }

    /// Takes a statement out, with its lines if it has them to itself.
    pub fn removal(&self, block: &Block, span: Span) -> Splice {
        if self.is_bare_body(block) {
            return Splice::replace(self.with_comment(span), self.nothing);
        }
        if !self.owns_lines(span) {
            return Splice::replace(span, "");
        }
        self.removal_of_lines(span)
    }

    pub fn removal_of_lines(&self, span: Span) -> Splice {
        let range = self.lines.range(span);
        let start = self.lines.span(range.from).start as usize;
        let end = self.lines.span(range.to).end as usize + 1;
        Splice::replace(Span::new(start, end.min(self.source.len())), "")
    }

    /// A statement, and any comment after it if it has its lines to itself.
    pub fn with_comment(&self, span: Span) -> Span {
        if !self.owns_lines(span) {
            return span;
        }
        let end = span.end as usize + self.rest_of_line(span).trim_end().len();
        Span::new(span.start as usize, end)
    }

    /// Nothing but a line's number and a comment shares its lines.
    pub fn owns_lines(&self, span: Span) -> bool {
        is_margin(self.lines.text_before(span)) && is_remark(self.rest_of_line(span))
    }

    /// It is first on its line, or in its column of a listing that has two.
    pub fn starts_line(&self, span: Span) -> bool {
        let before = self.lines.text_before(span);
        before.len() <= WIDEST_INDENT && is_margin(before.rsplit("  ").next().unwrap_or(before))
    }

    pub fn ends_line(&self, span: Span) -> bool {
        let rest = self.rest_of_line(span);
        is_remark(rest) || rest.starts_with("  ")
    }

    /// White space as wide as all that is before `span` on its line.
    pub fn indent(&self, span: Span) -> String {
        let blank = |sign| if sign == '\t' { sign } else { ' ' };
        self.lines
            .text_before(span)
            .chars()
            .take(WIDEST_INDENT)
            .map(blank)
            .collect()
    }

    pub fn before(&self, span: Span) -> &'a str {
        Span::new(0, span.start as usize).of(self.source)
    }

    fn rest_of_line(&self, span: Span) -> &'a str {
        let line = self.lines.span(self.lines.range(span).to);
        span.gap_to(line.after()).of(self.source)
    }

    /// Counts the statements whose indentation says that they are in another block than they are.
    pub fn misleading_lines(&self, sites: &Sites) -> usize {
        let mut count = 0;
        for block in &sites.blocks {
            let columns: Vec<usize> = (block.statements.iter())
                .filter(|statement| statement.form.is_code() && self.starts_line(statement.span))
                .map(|statement| self.indent(statement.span).len())
                .collect();
            count += columns.windows(2).filter(|pair| pair[0] != pair[1]).count();
            let owner = block.owner.filter(|owner| self.starts_line(*owner));
            if let (Some(owner), Some(first)) = (owner, columns.first()) {
                count += usize::from(*first <= self.indent(owner).len());
            }
        }
        count
    }
}

/// Nothing, or a line's number such as `12`, `3:` or `p4:`.
fn is_margin(text: &str) -> bool {
    let text = text.trim();
    let number = text.trim_start_matches(|sign: char| sign.is_alphabetic() || sign == '(');
    let digits = number.trim_end_matches([':', '.', ')']);
    let is_number = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    text.is_empty() || (is_number && text.len() - number.len() <= 1)
}

fn is_remark(text: &str) -> bool {
    let text = text.trim();
    text.is_empty() || COMMENT_SIGNS.iter().any(|sign| text.starts_with(sign))
}
