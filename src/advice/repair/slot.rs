//! The slots at which a statement can be put in, each with the line break, indentation or braces
//! that it needs there.

use super::layout::Layout;
use super::splice::{Carried, Splice};
use crate::lang::Span;
use crate::lang::sites::{Block, Form, Statement};
use crate::text;

/// Where a statement can be put.
#[derive(Clone)]
pub struct Slot {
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

impl Slot {
    /// Text order, and of two names for one slot, "after" first.
    pub fn order(&self) -> impl Ord + use<> {
        (self.blank.span.start, !self.blank.depth, self.anchor.start)
    }

    pub fn is_same(&self, other: &Slot) -> bool {
        self.blank == other.blank && self.braces == other.braces
    }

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

impl Layout<'_> {
    /// Both sides of each statement.
    pub fn slots(&self, block: &Block) -> Vec<Slot> {
        let mut slots: Vec<Slot> = Vec::new();
        for statement in &block.statements {
            let sides: &[Side] = match statement.form {
                Form::Declaration => &[Side::After],
                Form::End => &[Side::Before],
                _ => &[Side::Before, Side::After],
            };
            let beside = |side: &Side| self.slot(block, *statement, *side);
            slots.extend(sides.iter().filter_map(beside));
        }
        slots.extend(self.missing_body(block));

        slots
    }

    /// A loop or branch whose body is indented no deeper than itself has captured the statement after
    /// it. Its own body belongs before that.
    fn missing_body(&self, block: &Block) -> Option<Slot> {
        let owner = block.owner.filter(|_| self.is_bare_body(block))?;
        let captured = block.statements[0].span;
        if !self.starts_line(captured) || self.indent(captured) != self.indent(owner) {
            return None;
        }
        let indent = self.indent(owner) + "  ";
        Some(Slot {
            routine: block.routine,
            anchor: captured,
            description: format!("as the body of line {}", self.lines.line(owner)),
            blank: Splice {
                depth: 2 * indent.len() + 1,
                ..self.new_line(self.lines.line(captured), &indent)
            },
            indent,
            braces: Vec::new(),
        })
    }

    fn slot(&self, block: &Block, statement: Statement, side: Side) -> Option<Slot> {
        let anchor = statement.span;
        let range = self.lines.range(anchor);
        let indent = self.indent_beside(block, statement);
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
        Some(Slot {
            routine: block.routine,
            anchor,
            description,
            blank,
            indent,
            braces,
        })
    }

    /// Books indent the mark of a section as they please, so it is no guide.
    fn indent_beside(&self, block: &Block, statement: Statement) -> String {
        let is_guide = |other: &&Statement| other.form.is_code() && self.starts_line(other.span);
        match (statement.form, block.statements.iter().find(is_guide)) {
            (Form::End, _) => self.indent(statement.span) + "    ",
            (Form::Section, Some(guide)) => self.indent(guide.span),
            _ => self.indent(statement.span),
        }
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
}
