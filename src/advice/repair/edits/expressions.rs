//! Edits within a phrase: another operator, index, constant or variable, or a test negated.

use super::mention::Sharing;
use super::stock::enum_values;
use super::tokens::{self, Class, Comparison, Token, class_at, closer, is_atom, text_at};
use super::{Editor, Kind};
use crate::advice::repair::splice::Splice;
use crate::lang::Span;
use crate::lang::sites::{Phrase, Purpose};
use crate::text::quote;

/// What may take the place of some tokens.
pub struct Change {
    pub kind: Kind,
    pub span: Span,
    pub text: String,
}

impl Editor<'_> {
    pub fn edit_expressions(&mut self) {
        for phrase in self.phrases.clone() {
            let tokens = tokens::tokens(self.source, phrase);
            for at in 0..tokens.len() {
                for change in self.changes(&tokens, at) {
                    self.offer_change(phrase, &tokens, at, change);
                }
            }
            if phrase.purpose == Purpose::Test {
                self.negate_parts(phrase, &tokens);
                self.negate_whole(phrase, &tokens);
            }
        }
    }

    /// The changes that start at the token `at`.
    pub fn changes(&self, tokens: &[Token], at: usize) -> Vec<Change> {
        let token = tokens[at];
        let mut changes = Vec::new();
        let mut change = |kind, span: Span, text: &str| {
            if self.text(span) != text {
                let text = text.into();
                changes.push(Change { kind, span, text });
            }
        };
        if let Some(opposite) = tokens::opposite(token.text) {
            change(Kind::Opposite, token.span, opposite);
        }
        if let Class::Compare(old) = token.class {
            for (kind, new) in other_comparisons(old) {
                change(kind, token.span, self.spelling.comparison(new));
            }
        }
        if let Some(sum) = tokens::short_sum(tokens, at) {
            for term in [token, tokens[at + 2]] {
                change(Kind::Value, sum, term.text);
            }
            for index in &self.stock.indices {
                change(Kind::Value, sum, index);
            }
        }
        for value in self.other_values(tokens, at) {
            change(Kind::Value, token.span, value);
        }
        let is_index = text_at(tokens, at.wrapping_sub(1)) == "[";
        if let Ok(number @ 1..) = token.text.parse::<u32>()
            && tokens::stands_alone(tokens, at, at)
            && !is_index
        {
            change(Kind::Value, token.span, &format!("-{number}"));
        }
        if is_atom(tokens, at) && text_at(tokens, at + 1) == "," && is_atom(tokens, at + 2) {
            let exchanged = format!("{}, {}", tokens[at + 2].text, token.text);
            change(Kind::Value, token.span.to(tokens[at + 2].span), &exchanged);
        }
        for variable in self.other_variables(token.text) {
            change(Kind::Substitute, token.span, variable);
        }
        changes
    }

    fn other_values(&self, tokens: &[Token], at: usize) -> Vec<&str> {
        let word = tokens[at].text;
        if let Some(values) = enum_values(self.program, word) {
            return values;
        }
        let is_target = class_at(tokens, at + 1) == Class::Assign
            || ["++", "--"].contains(&text_at(tokens, at + 1));
        let is_number = tokens[at].class == Class::Number
            || self.stock.numbers.iter().any(|known| known == word);
        if !is_atom(tokens, at) || is_target || !is_number {
            return Vec::new();
        }
        let is_whole = tokens::stands_alone(tokens, at, at);
        let fits = |value: &&str| is_whole || !value.contains(['+', '-']);
        let values = self.stock.numbers.iter().map(String::as_str);
        values.filter(fits).collect()
    }

    /// Where each process has variables of its own, the wrong variable is the wrong index.
    fn other_variables(&self, word: &str) -> Vec<&str> {
        let shared = || {
            self.stock
                .mentions
                .iter()
                .filter(|known| known.sharing != Sharing::Private)
        };
        let Some(old) = shared().find(|known| known.path == word) else {
            return Vec::new();
        };
        let alike = shared().filter(|new| new.ty == old.ty && new.dimensions == old.dimensions);
        alike.map(|new| &new.path[..]).collect()
    }

    fn offer_change(&mut self, phrase: Phrase, tokens: &[Token], at: usize, change: Change) {
        let line = self.line(change.span);
        let shown = neighbourhood(tokens, at, change.span);
        let old = quote(self.text(shown));
        let new = quote(&self.changed(shown, &change));
        let (kind, description) = match phrase.purpose {
            Purpose::Start => (
                Kind::Start,
                format!("change the starting value {old} to {new} on line {line}"),
            ),
            _ => (change.kind, format!("change {old} to {new} on line {line}")),
        };
        let before = self.text(phrase.span.before().gap_to(change.span));
        let context = [before, "@", &change.text, self.text(phrase.span)];
        let splices = vec![Splice::replace(change.span, &change.text)];
        self.offer(kind, description, splices, &context);
    }

    /// The text of `whole`, with the change made.
    pub fn changed(&self, whole: Span, change: &Change) -> String {
        let before = self.text(whole.before().gap_to(change.span));
        let after = self.text(change.span.gap_to(whole.after()));
        format!("{before}{}{after}", change.text)
    }

    /// Drops each `!`, and puts one before each part of an `&&` or `||` that compares nothing.
    fn negate_parts(&mut self, test: Phrase, tokens: &[Token]) {
        for (at, pair) in tokens.windows(2).enumerate() {
            if pair[0].class == Class::Not {
                let mut splices = vec![Splice::replace(pair[0].span.to(pair[1].span.before()), "")];
                let last = tokens.len() - 1;
                if at == 0 && pair[1].text == "(" && closer(tokens, 1) == Some(last) {
                    splices.push(Splice::replace(pair[1].span, ""));
                    splices.push(Splice::replace(tokens[last].span, ""));
                }
                let rest = quote(self.text(pair[1].span.to(test.span.after())));
                let line = self.line(pair[0].span);
                let description =
                    format!("remove the `{}` before {rest} on line {line}", pair[0].text);
                self.offer(
                    Kind::Opposite,
                    description,
                    splices,
                    &[self.text(test.span)],
                );
            }
        }
        for part in tokens.split(|token| token.class == Class::Join) {
            let is_plain = |token: &Token| !matches!(token.class, Class::Compare(_) | Class::Not);
            let name = part.iter().find(|token| token.text != "(");
            if let (Some(name), Some(last)) = (name, part.last())
                && part.iter().all(is_plain)
            {
                let negated = quote(self.text(name.span.to(last.span)));
                let description = format!("negate {negated} on line {}", self.line(name.span));
                let splices = vec![Splice::replace(name.span.before(), self.spelling.not())];
                self.offer(
                    Kind::Opposite,
                    description,
                    splices,
                    &[self.text(test.span)],
                );
            }
        }
    }

    fn negate_whole(&mut self, test: Phrase, tokens: &[Token]) {
        if tokens.iter().any(|token| token.class == Class::Join) {
            let splices = vec![
                Splice::replace(test.span.before(), self.spelling.not() + "("),
                Splice::replace(test.span.after(), ")"),
            ];
            let description = format!("negate the test on line {}", self.line(test.span));
            self.offer(Kind::Value, description, splices, &[self.text(test.span)]);
        }
    }
}

fn other_comparisons(old: Comparison) -> Vec<(Kind, Comparison)> {
    use Comparison::*;
    let near: &[Comparison] = match old {
        Equal => &[Unequal],
        Unequal => &[Equal],
        Less => &[AtMost, AtLeast, Greater],
        AtMost => &[Less, Greater, AtLeast],
        Greater => &[AtLeast, AtMost, Less],
        AtLeast => &[Greater, Less, AtMost],
    };
    let kind = |new| match near.contains(&new) {
        true => Kind::Opposite,
        false => Kind::Substitute,
    };
    let all = [Equal, Unequal, Less, AtMost, Greater, AtLeast];
    all.into_iter().map(|new| (kind(new), new)).collect()
}

/// The operand or comparison round a change, so that `i` to `j` reads as `flag[i]` to `flag[j]`.
fn neighbourhood(tokens: &[Token], at: usize, changed: Span) -> Span {
    const REACH: usize = 12;
    let is_edge = |token: &Token| token.class == Class::Join || token.text == ";";
    if is_edge(&tokens[at]) {
        return changed;
    }
    let before = tokens[..at].iter().rev().take(REACH);
    let after = tokens[at..].iter().take(REACH);
    let start = at - before.take_while(|token| !is_edge(token)).count();
    let end = at + after.take_while(|token| !is_edge(token)).count();
    let mut near = &tokens[start..end];
    // A bracket round several operands has only one of its ends here.
    let count = |near: &[Token], sign| near.iter().filter(|token| token.text == sign).count();
    while near.len() > 1 && count(near, "(") != count(near, ")") {
        near = match count(near, "(") > count(near, ")") {
            true => &near[1..],
            false => &near[..near.len() - 1],
        };
    }
    near.iter().fold(changed, |span, token| span.to(token.span))
}
