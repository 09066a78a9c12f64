//! Edits that add one simple statement: an assignment, a copy of one of the program's own
//! statements, or a wait on a variable that is written and never looked at.

use super::stock::Mention;
use super::tokens::{Class, Comparison, tokens};
use super::{Editor, Kind};
use crate::lang::sites::{Form, Phrase, Purpose};
use crate::lang::{Op, ValueType};
use crate::text::quote;
use std::collections::HashSet;

/// Waits on two variables at once are made only from this many tests.
const MOST_JOINED_TESTS: usize = 24;

impl Editor<'_> {
    pub fn add_statements(&mut self) {
        let mut statements = self.waits();
        statements.extend(self.copies());
        statements.extend(self.assignments());
        let mut seen = HashSet::new();
        statements.retain(|statement| seen.insert(statement.clone()));
        for statement in statements {
            for at in 0..self.places.len() {
                if self.is_full(Kind::Add) {
                    return;
                }
                let place = &self.places[at];
                let description = format!("add {} {}", quote(&statement), place.description);
                let context = [&statement, self.text(place.anchor)];
                self.offer(Kind::Add, description, place.add(&statement), &context);
            }
        }
    }

    /// A call, such as `flag[i].store(true)`, is also copied with one value changed.
    fn copies(&self) -> Vec<String> {
        let mut copies = Vec::new();
        for statement in self.sites.statements() {
            let span = statement.span;
            let text = self.text(span);
            if statement.form != Form::Simple || self.sections.touch(span) || text.contains('\n') {
                continue;
            }
            copies.push(text.into());
            let purpose = Purpose::Action;
            let tokens = tokens(self.source, Phrase { span, purpose });
            let is_call = tokens.iter().all(|token| token.class != Class::Assign);
            for at in (0..tokens.len()).filter(|_| is_call && tokens.len() < 32) {
                let changes = self.changes(&tokens, at);
                copies.extend(changes.iter().map(|change| self.changed(span, change)));
            }
        }
        copies
    }

    fn assignments(&self) -> Vec<String> {
        let mut assignments = Vec::new();
        for mention in &self.stock.mentions {
            for cell in self.stock.cells(mention) {
                let mut values = self.values(mention);
                values.retain(|value| *value != cell);
                if mention.variable.ty == ValueType::Int && self.is_never_written(mention) {
                    values.push(format!("{cell} + 1"));
                }
                let assign = |value: &String| self.spelling.assignment(&cell, value);
                assignments.extend(values.iter().map(assign));
            }
        }
        assignments
    }

    fn is_never_written(&self, mention: &Mention) -> bool {
        let writes_it = |op: &Op| match op {
            Op::Write { at, .. } | Op::Atomic { at, .. } => {
                mention.variable.range().contains(&at.base.into())
            }
            _ => false,
        };
        mention.is_shared && !self.program.has_op(writes_it)
    }

    fn values(&self, mention: &Mention) -> Vec<String> {
        match &mention.variable.ty {
            ValueType::Bool => self.spelling.truths().map(String::from).into(),
            ValueType::Enum(values) => values.iter().map(|(name, _)| name.clone()).collect(),
            ValueType::Int | ValueType::Unsigned => self.stock.numbers.clone(),
        }
    }

    /// A shared variable that nothing reads is the sign of a missing wait.
    fn waits(&self) -> Vec<String> {
        let unread = self.stock.mentions.iter().filter(|known| !known.is_read);
        let mut tests: Vec<String> = Vec::new();
        let mut joined = Vec::new();
        let mut instructions = Vec::new();
        for mention in unread {
            let own = self.tests(mention);
            if tests.len() + own.len() <= MOST_JOINED_TESTS {
                for earlier in &tests {
                    let and = self.spelling.and();
                    joined.extend(own.iter().map(|test| format!("{earlier} {and} {test}")));
                }
            }
            tests.extend(own);
            if mention.variable.sizes.is_empty() {
                instructions.extend(self.spelling.test_and_set(&mention.path));
            }
        }
        let all = [tests, instructions, joined].concat();
        all.iter().map(|test| self.spelling.wait(test)).collect()
    }

    fn tests(&self, mention: &Mention) -> Vec<String> {
        let mut tests = Vec::new();
        for cell in self.stock.cells(mention) {
            if mention.variable.ty == ValueType::Bool {
                tests.push(format!("{}{cell}", self.spelling.not()));
                tests.push(cell);
                continue;
            }
            for comparison in [Comparison::Equal, Comparison::Unequal] {
                let sign = self.spelling.comparison(comparison);
                let values = self.values(mention);
                tests.extend(values.iter().map(|value| format!("{cell} {sign} {value}")));
            }
        }
        tests
    }
}
