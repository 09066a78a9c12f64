//! How statements sit on their lines, so that one can be put in or taken out as its writer would.

use super::splice::{Carried, Splice};
use crate::lang::sites::{Block, Form, Sites};
use crate::lang::{Lines, Span};
use crate::text;

const COMMENT_SIGNS: [&str; 5] = ["//", "/*", "#", "(*", "--"];

pub struct Layout<'a> {
    pub source: &'a str,
    pub lines: Lines<'a>,
    /// Its blocks are written with `{` and `}`.
    has_braces: bool,
    /// The statement that does nothing.
    nothing: &'static str,
}

/// Where a statement can be put.
#[derive(Clone)]
pub struct Place {
    pub routine: usize,
    /// The statement that it is beside.
    pub anchor: Span,
    /// Such as "after line 9".
    pub description: String,
    /// It lacks only the statement.
    blank: Splice,
    indent: String,
    /// They make room in a body that was a single statement.
    braces: Vec<Splice>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    After,
    Before,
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

    /// Both sides of each statement. Between neighbours on adjacent lines there is one place.
    pub fn places(&self, block: &Block) -> Vec<Place> {
        let mut places: Vec<Place> = Vec::new();
        for statement in &block.statements {
            let sides: &[Side] = match statement.form {
                Form::Declaration => &[Side::After],
                _ => &[Side::Before, Side::After],
            };
            let beside = |side: &Side| self.place(block, statement.span, *side);
            places.extend(sides.iter().filter_map(beside));
        }
        places.dedup_by(|later, earlier| later.blank == earlier.blank);
        places
    }

    fn place(&self, block: &Block, anchor: Span, side: Side) -> Option<Place> {
        let range = self.lines.range(anchor);
        let indent = self.indent(anchor);
        let has_own_line = self.starts_line(anchor) && self.ends_line(anchor);
        let is_bare = self.is_bare_body(block);
        if is_bare && !has_own_line && !self.has_braces {
            return None;
        }
        let (word, line) = match side {
            Side::Before => ("before", range.from),
            Side::After => ("after", range.to),
        };
        let mut blank = if has_own_line {
            self.new_line(line + usize::from(side == Side::After), &indent)
        } else {
            self.on_same_line(anchor, side)
        };
        blank.depth = 2 * indent.len() + 1;
        let braces = match block.owner.filter(|_| is_bare && self.has_braces) {
            Some(owner) => self.braces(owner, anchor, has_own_line),
            None => Vec::new(),
        };
        let description = if self.owns_lines(anchor) && !is_bare {
            format!("{word} line {line}")
        } else {
            let quoted = text::quote(anchor.of(self.source));
            format!("{word} {quoted} on line {}", range.from)
        };
        Some(Place {
            routine: block.routine,
            anchor,
            description,
            blank,
            indent,
            braces,
        })
    }

    /// A line that will have this number.
    fn new_line(&self, line: usize, indent: &str) -> Splice {
        if line > self.lines.count() {
            let end = self.lines.span(self.lines.count()).after();
            return Splice::replace(end, format!("\n{indent}"));
        }
        Splice {
            trail: "\n".into(),
            ..Splice::replace(self.lines.span(line).before(), indent)
        }
    }

    fn on_same_line(&self, anchor: Span, side: Side) -> Splice {
        let is_closed = anchor.of(self.source).ends_with([';', '}']);
        let separator = if is_closed { " " } else { "; " };
        match side {
            Side::After => Splice::replace(anchor.after(), separator),
            Side::Before => Splice {
                trail: separator.into(),
                ..Splice::replace(anchor.before(), "")
            },
        }
    }

    fn braces(&self, owner: Span, body: Span, has_own_line: bool) -> Vec<Splice> {
        let header = self.before(body).trim_end().len();
        let open = Splice::replace(Span::new(header, header), " {");
        let mut close = if has_own_line {
            self.new_line(self.lines.range(body).to + 1, &self.indent(owner))
        } else {
            Splice::replace(body.after(), " ")
        };
        close.lead.push('}');
        close.depth = 2 * self.indent(body).len();
        let share = |brace| Splice {
            is_shared: true,
            ..brace
        };
        vec![share(open), share(close)]
    }

    /// Whether the block is the one statement of a loop or branch, with nothing round it.
    fn is_bare_body(&self, block: &Block) -> bool {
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
    fn starts_line(&self, span: Span) -> bool {
        let before = self.lines.text_before(span);
        is_margin(before.rsplit("  ").next().unwrap_or(before))
    }

    fn ends_line(&self, span: Span) -> bool {
        let rest = self.rest_of_line(span);
        is_remark(rest) || rest.starts_with("  ")
    }

    /// White space as wide as all that is before `span` on its line.
    pub fn indent(&self, span: Span) -> String {
        let blank = |sign| if sign == '\t' { sign } else { ' ' };
        self.lines.text_before(span).chars().map(blank).collect()
    }

    fn before(&self, span: Span) -> &'a str {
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
            let is_code = |form| !matches!(form, Form::Section | Form::Declaration);
            let columns: Vec<usize> = (block.statements.iter())
                .filter(|statement| is_code(statement.form) && self.starts_line(statement.span))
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

impl Place {
    pub fn add(&self, statement: &str) -> Vec<Splice> {
        let mut splice = self.blank.clone();
        splice.lead += statement;
        self.with_braces(splice)
    }

    pub fn receive(&self, span: Span, old_indent: String) -> Vec<Splice> {
        self.with_braces(Splice {
            carried: Some(Carried {
                span,
                old_indent,
                new_indent: self.indent.clone(),
            }),
            ..self.blank.clone()
        })
    }

    /// A comment that is put here ends its line, and swallows no code.
    pub fn is_own_line(&self) -> bool {
        self.blank.trail == "\n"
    }

    fn with_braces(&self, splice: Splice) -> Vec<Splice> {
        let mut splices = self.braces.clone();
        splices.push(splice);
        splices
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
