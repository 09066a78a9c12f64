//! The program's own variables, indices and values, of which every edit is made.

use super::mention::{Mention, variable_named};
use super::tokens::{Class, Token, class_at, closer, is_atom, short_sum, text_at};
use crate::advice::repair::version::Version;
use crate::lang::{Notation, Program, ValueType, Variable};

/// The most entries of each list. No lock comes near it, and it bounds the work on any text.
const MOST: usize = 24;

#[derive(Default)]
pub struct Stock {
    /// What is written between square brackets.
    pub indices: Vec<String>,
    /// What can stand for a number: the indices, and other names and numerals.
    pub numbers: Vec<String>,
    pub mentions: Vec<Mention>,
    /// A list was too long, and has lost its end.
    pub is_cut: bool,
}

impl Stock {
    pub fn new(version: &Version, phrases: &[Vec<Token>]) -> Stock {
        let source = &version.text;
        let program = &version.machine.program;
        let mut stock = Stock::default();
        for tokens in phrases {
            for at in 0..tokens.len() {
                stock.note_index(source, tokens, at);
                stock.note_mention(Mention::of_token(version, tokens, at));
            }
        }
        for variable in program.shown_variables() {
            if version.notation == Notation::Listing && stock.lacks(&variable.name) {
                stock.note_mention(Some(Mention::of(program, &variable.name, variable)));
            }
        }
        let indices = &stock.indices;
        (stock.mentions).retain(|mention| mention.is_compiled || !indices.contains(&mention.path));
        // With two processes and one name for an index, nothing yet names the other process.
        if let ([only], 2) = (&stock.indices[..], program.processes())
            && only.chars().all(char::is_alphabetic)
            && program.bodies[0].constants.is_empty()
        {
            stock.indices.push(format!("1 - {only}"));
        }
        for index in stock.indices.clone() {
            stock.note_number(&index);
        }
        for name in program.bodies[0].constants.keys() {
            stock.note_number(name);
            stock.is_cut |= !push_new(&mut stock.indices, name);
        }
        for tokens in phrases {
            for at in (0..tokens.len()).filter(|at| is_value(tokens, *at)) {
                if is_number(program, tokens[at].text) {
                    stock.note_number(tokens[at].text);
                }
            }
        }
        for variable in &program.bodies[0].privates {
            if variable.ty == ValueType::Int && variable.sizes.is_empty() {
                stock.note_number(&variable.name);
            }
        }
        stock.note_number("0");
        stock.note_number("1");
        stock
    }

    /// Whether no phrase names the variable, as a field or by itself.
    fn lacks(&self, name: &str) -> bool {
        let is_it = |known: &Mention| {
            known
                .path
                .rsplit(['.', '>'])
                .next()
                .is_some_and(|last| name.ends_with(last))
        };
        !self.mentions.iter().any(is_it)
    }

    fn note_number(&mut self, text: &str) {
        self.is_cut |= !push_new(&mut self.numbers, text);
    }

    fn note_index(&mut self, source: &str, tokens: &[Token], at: usize) {
        if tokens[at].text != "[" {
            return;
        }
        let index = match short_sum(tokens, at + 1) {
            Some(sum) => sum.of(source),
            None if is_atom(tokens, at + 1) && closer(tokens, at) == Some(at + 2) => {
                tokens[at + 1].text
            }
            None => return,
        };
        self.is_cut |= !push_new(&mut self.indices, index);
    }

    fn note_mention(&mut self, mention: Option<Mention>) {
        let is_new = |new: &Mention| self.mentions.iter().all(|known| known.path != new.path);
        match mention.filter(is_new) {
            Some(_) if self.mentions.len() == MOST => self.is_cut = true,
            new => self.mentions.extend(new),
        }
    }

    /// Each way to name one cell of the variable.
    pub fn cells(&self, mention: &Mention) -> Vec<String> {
        let element = |index: &String| format!("{}[{index}]", mention.path);
        match mention.dimensions {
            0 => vec![mention.path.clone()],
            1 => self.indices.iter().map(element).collect(),
            _ => Vec::new(),
        }
    }
}

/// The names of all the values of the enum that has `name` among them.
pub fn enum_values<'a>(program: &'a Program, name: &str) -> Option<Vec<&'a str>> {
    program.variables.iter().find_map(|variable| {
        let ValueType::Enum(values) = &variable.ty else {
            return None;
        };
        let names: Vec<&str> = values.iter().map(|(name, _)| &name[..]).collect();
        names.contains(&name).then_some(names)
    })
}

/// Whether an atom is assigned, compared with, or passed to a function.
fn is_value(tokens: &[Token], at: usize) -> bool {
    let before = at.wrapping_sub(1);
    let follows_operator = matches!(
        class_at(tokens, before),
        Class::Assign | Class::Compare(_) | Class::Sum
    );
    let is_argument = ["(", ","].contains(&text_at(tokens, before))
        && [")", ","].contains(&text_at(tokens, at + 1));
    is_atom(tokens, at) && (follows_operator || is_argument)
}

fn is_number(program: &Program, word: &str) -> bool {
    let is_scalar_number = |variable: &Variable| {
        matches!(variable.ty, ValueType::Int | ValueType::Unsigned) && variable.sizes.is_empty()
    };
    variable_named(program, word).is_none_or(is_scalar_number)
        && enum_values(program, word).is_none()
        && !word.starts_with("memory_order")
}

/// Says whether the list now has the text.
fn push_new(list: &mut Vec<String>, text: &str) -> bool {
    let is_known = list.iter().any(|known| known == text);
    let has_room = list.len() < MOST;
    if !is_known && has_room {
        list.push(text.into());
    }
    is_known || has_room
}
