//! Edits of whole statements: swap, move or remove one, or put `if` for `while`.

use super::tokens::tokens;
use super::{Editor, Kind};
use crate::advice::repair::splice::{Carried, Splice};
use crate::lang::Span;
use crate::lang::sites::{Block, Form, Phrase, Purpose, Statement};
use crate::text::quote;

/// The words of an `if`, each with its counterpart in a `while`.
const KEYWORDS: [[&str; 2]; 4] = [
    ["if", "while"],
    ["then", "do"],
    ["fi", "od"],
    ["endif", "endwhile"],
];

/// A statement that may go elsewhere.
#[derive(Clone, Copy)]
struct Movable<'a> {
    block: &'a Block,
    /// Its index in the block.
    at: usize,
    span: Span,
    form: Form,
}

impl<'a> Editor<'a> {
    pub fn edit_statements(&mut self) {
        let movables = self.movables();
        for (at, &movable) in movables.iter().enumerate() {
            for &later in &movables[at + 1..] {
                self.swap(movable, later);
            }
            if movable.form != Form::Declaration {
                self.move_elsewhere(movable);
                self.remove(movable);
            }
        }
        for statement in self.sites.statements() {
            self.exchange_keywords(*statement);
        }
        if self.layout.misleading_lines(self.sites) > 0 {
            self.move_lines();
        }
    }

    fn movables(&self) -> Vec<Movable<'a>> {
        let mut movables = Vec::new();
        for block in &self.sites.blocks {
            for (at, &Statement { span, form }) in block.statements.iter().enumerate() {
                let is_fixed = matches!(form, Form::Section | Form::Inert | Form::End);
                if !is_fixed && !self.sections.touch(span) && !self.crosses_columns(block, span) {
                    movables.push(Movable {
                        block,
                        at,
                        span,
                        form,
                    });
                }
            }
        }
        movables.sort_by_key(|movable| movable.span.start);
        movables
    }

    /// In a listing of two columns, a statement of several lines has the other's code inside it.
    fn crosses_columns(&self, block: &Block, span: Span) -> bool {
        let mut others = (self.slots.iter()).filter(|slot| slot.routine != block.routine);
        self.text(span).contains('\n') && others.any(|slot| span.contains(slot.anchor))
    }

    /// "line 8", or the statement's text where its line has more.
    fn name(&self, span: Span) -> String {
        if self.layout.owns_lines(span) {
            self.layout.lines.range(span).describe()
        } else {
            format!("{} on line {}", quote(self.text(span)), self.line(span))
        }
    }

    fn swap(&mut self, first: Movable, second: Movable) {
        let are_neighbours = std::ptr::eq(first.block, second.block) && first.at + 1 == second.at;
        let kind = match are_neighbours {
            true => Kind::SwapNeighbours,
            false => Kind::SwapFar,
        };
        let declarations = [first.form, second.form].map(|form| form == Form::Declaration);
        if self.is_full(kind)
            || first.block.routine != second.block.routine
            || first.span.end > second.span.start
            || (declarations.contains(&true) && !are_neighbours)
            || declarations == [true, true]
        {
            return;
        }
        let spans = [first.span, second.span];
        let have_own_lines = spans.iter().all(|span| self.layout.owns_lines(*span));
        let [one, other] = match have_own_lines {
            true => spans.map(|span| self.layout.with_comment(span)),
            false => spans,
        };
        let fill = |span: Span, with: Span| Splice {
            span,
            carried: Some(Carried {
                span: with,
                old_indent: self.layout.indent(with),
                new_indent: self.layout.indent(span),
            }),
            ..Splice::default()
        };
        let context = spans.map(|span| self.text(span));
        let description = if have_own_lines && !context.iter().any(|text| text.contains('\n')) {
            format!("swap lines {} and {}", self.line(one), self.line(other))
        } else {
            format!("swap {} with {}", self.name(spans[0]), self.name(spans[1]))
        };
        let splices = vec![fill(one, other), fill(other, one)];
        self.offer(kind, description, splices, &context);
    }

    fn move_elsewhere(&mut self, movable: Movable) {
        let span = movable.span;
        for at in 0..self.slots.len() {
            let slot = &self.slots[at];
            let kind = match slot.routine == movable.block.routine {
                true => Kind::Move,
                false => Kind::MoveFar,
            };
            let stays_near = kind == Kind::MoveFar && self.text(span).contains('\n');
            if self.is_full(kind) || stays_near || span.contains(slot.anchor) {
                continue;
            }
            let carried = match slot.is_own_line() {
                true => self.layout.with_comment(span),
                false => span,
            };
            let mut splices = slot.receive(carried, self.layout.indent(span));
            splices.push(self.layout.removal(movable.block, span));
            let description = match slot.description.strip_prefix("as ") {
                Some(role) => format!("make {} {role}", self.name(span)),
                None => format!("move {} to {}", self.name(span), slot.description),
            };
            let context = [self.text(span), self.text(slot.anchor)];
            self.offer(kind, description, splices, &context);
        }
    }

    /// A wait on one line counts as a simple statement.
    fn remove(&mut self, movable: Movable) {
        let span = movable.span;
        if movable.form == Form::Simple || !self.text(span).contains('\n') {
            let text = self.text(span);
            let description = format!("remove {} from line {}", quote(text), self.line(span));
            let splices = vec![self.layout.removal(movable.block, span)];
            self.offer(Kind::Remove, description, splices, &[text]);
        }
    }

    fn exchange_keywords(&mut self, Statement { span, form }: Statement) {
        let (old, new) = match form {
            Form::If => (0, 1),
            Form::While => (1, 0),
            _ => return,
        };
        let purpose = Purpose::Action;
        let words = tokens(self.source, Phrase { span, purpose });
        let has_test = |test: &Phrase| test.purpose == Purpose::Test && span.contains(test.span);
        let Some(test) = self.phrases.iter().copied().find(has_test) else {
            return;
        };
        let is_word = |word: &&super::Token| word.text.starts_with(char::is_alphabetic);
        let mut after_test = words.iter().filter(|word| word.span.start >= test.span.end);
        let mut ends = vec![
            words.first(),
            after_test.find(is_word),
            words.iter().rfind(is_word),
        ];
        ends.dedup_by_key(|word| word.map(|word| word.span));
        let mut splices = Vec::new();
        for (at, word) in ends.into_iter().flatten().enumerate() {
            let is_it = |pair: &&[&str; 2]| pair[old].eq_ignore_ascii_case(word.text);
            // An `if` straight after the test starts the body, unless it is that of `end if`.
            let starts_body = at == 1 && word.text.eq_ignore_ascii_case(KEYWORDS[0][old]);
            match KEYWORDS.iter().find(is_it).filter(|_| !starts_body) {
                Some(pair) if word.text.chars().all(char::is_uppercase) => {
                    splices.push(Splice::replace(word.span, pair[new].to_ascii_uppercase()));
                }
                Some(pair) => splices.push(Splice::replace(word.span, pair[new])),
                None if at == 0 => return,
                None => {}
            }
        }
        let [old, new] = [old, new].map(|which| KEYWORDS[0][which]);
        let description = format!("change `{old}` to `{new}` on line {}", self.line(span));
        self.offer(Kind::Keyword, description, splices, &[self.text(test.span)]);
    }

    /// Where indentation and structure disagree, a line may have slipped into or out of a block.
    fn move_lines(&mut self) {
        let outermost = self
            .sites
            .blocks
            .iter()
            .filter(|block| block.owner.is_none());
        for block in outermost {
            let spans = block.statements.iter().map(|statement| statement.span);
            let range = self
                .layout
                .lines
                .range(spans.reduce(Span::to).unwrap_or_default());
            let has_text =
                |line: &usize| !self.text(self.layout.lines.span(*line)).trim().is_empty();
            let lines: Vec<usize> = (range.from..=range.to).filter(has_text).collect();
            for &from in &lines {
                for &after in &lines {
                    if self.is_full(Kind::MoveLine) {
                        return;
                    }
                    if after != from && after + 1 != from && after < self.layout.lines.count() {
                        self.move_line(from, after);
                    }
                }
            }
        }
    }

    fn move_line(&mut self, from: usize, after: usize) {
        let line = self.layout.lines.span(from);
        let text = self.text(line);
        let target = self.layout.lines.span(after + 1).before();
        let splices = vec![
            self.layout.removal_of_lines(line),
            Splice::replace(target, format!("{text}\n")),
        ];
        let description = format!("move line {from} to after line {after}");
        self.offer(Kind::MoveLine, description, splices, &[text]);
    }
}
