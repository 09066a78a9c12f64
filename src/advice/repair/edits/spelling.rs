//! How this text writes what an edit may add: `:=` or `=`, `not` or `!`, with `;` or without.

use super::tokens::{Class, Comparison, Token, opposite};
use crate::lang::sites::{Form, Sites};
use crate::lang::{Language, Notation};

pub struct Spelling<'a> {
    notation: Notation,
    source: &'a str,
    tokens: Vec<Token<'a>>,
    /// What ends a simple statement.
    end: &'static str,
}

impl<'a> Spelling<'a> {
    pub fn new(
        source: &'a str,
        notation: Notation,
        sites: &Sites,
        phrases: &[Vec<Token<'a>>],
    ) -> Spelling<'a> {
        let mut simple = sites
            .statements()
            .filter(|it| it.form == Form::Simple)
            .peekable();
        let has_semicolons = match simple.peek() {
            Some(_) => simple.any(|statement| statement.span.of(source).ends_with(';')),
            None => source.contains(';'),
        };
        Spelling {
            notation,
            source,
            tokens: phrases.concat(),
            end: if has_semicolons { ";" } else { "" },
        }
    }

    fn first(&self, class: Class) -> Option<&'a str> {
        let token = self.tokens.iter().find(|token| token.class == class);
        token.map(|token| token.text)
    }

    fn is_python(&self) -> bool {
        self.notation == Notation::Source(Language::Python)
    }

    /// Its operators are words, as Pascal's and Python's are.
    fn is_wordy(&self) -> bool {
        let is_word = |text: &str| text.starts_with(char::is_alphabetic);
        let operator = self.first(Class::Join).or(self.first(Class::Not));
        self.is_python() || operator.map_or(self.assign() != "=", is_word)
    }

    fn assign(&self) -> &'a str {
        let usual = || {
            if self.source.contains(":=") {
                ":="
            } else {
                "="
            }
        };
        self.first(Class::Assign).unwrap_or_else(usual)
    }

    pub fn truths(&self) -> [&'a str; 2] {
        let usual = if self.is_python() { "False" } else { "false" };
        let one = self.first(Class::Truth).unwrap_or(usual);
        [one, opposite(one).unwrap_or("true")]
    }

    /// With the space that it needs after it.
    pub fn not(&self) -> String {
        let usual = if self.is_wordy() { "not" } else { "!" };
        let sign = self.first(Class::Not).unwrap_or(usual);
        let is_word = sign.starts_with(char::is_alphabetic);
        format!("{sign}{}", if is_word { " " } else { "" })
    }

    pub fn and(&self) -> &'static str {
        if self.is_wordy() { "and" } else { "&&" }
    }

    pub fn comparison(&self, comparison: Comparison) -> &'a str {
        let equal = self.first(Class::Compare(Comparison::Equal));
        let is_pascal = equal.map_or(self.assign() != "=", |sign| sign == "=");
        let usual = match comparison {
            Comparison::Equal if is_pascal => "=",
            Comparison::Equal => "==",
            Comparison::Unequal if is_pascal => "<>",
            Comparison::Unequal => "!=",
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Greater => ">",
            Comparison::AtLeast => ">=",
        };
        self.first(Class::Compare(comparison)).unwrap_or(usual)
    }

    pub fn assignment(&self, target: &str, value: &str) -> String {
        format!("{target} {} {value}{}", self.assign(), self.end)
    }

    /// An assignment to a cell of the variable, or the call that its atomic type has for one.
    pub fn store(&self, variable: &str, cell: &str, value: &str) -> String {
        let has_methods = self.source.contains(&format!("{variable}."));
        let name = variable.rsplit(['.', '>']).next().unwrap_or(variable);
        let is_flag = self.source.contains(&format!("atomic_flag {name}"));
        match self.notation.language() {
            Some(Language::Java) if has_methods && cell == variable => {
                format!("{cell}.set({value});")
            }
            Some(_) if is_flag && has_methods => format!("{cell}.clear();"),
            Some(_) if is_flag => format!("atomic_flag_clear(&{cell});"),
            _ => self.assignment(cell, value),
        }
    }

    /// A loop that spins while `test` is true.
    pub fn wait(&self, test: &str) -> String {
        if self.is_python() {
            format!("while {test}: pass")
        } else if self.notation == Notation::Listing && (self.is_wordy() || self.end.is_empty()) {
            format!("while {test} do skip{}", self.end)
        } else {
            format!("while ({test});")
        }
    }

    /// The statement, ended as the others are. In Pascal the last of a block has no `;`.
    pub fn ended(&self, statement: &str) -> String {
        let is_closed = statement.ends_with([';', '}']);
        format!("{statement}{}", if is_closed { "" } else { self.end })
    }

    /// Only a listing has atomic instructions for any variable.
    pub fn has_instructions(&self) -> bool {
        self.notation == Notation::Listing
    }

    /// A full barrier that needs no new header or import. Python has none.
    pub fn barrier(&self) -> Option<String> {
        let call = match self.notation.language() {
            None => return Some(format!("memory_barrier(){}", self.end)),
            Some(Language::Python) => return None,
            Some(Language::Java) if self.source.contains("import java.lang.invoke.") => {
                "VarHandle.fullFence();"
            }
            Some(Language::Java) => "java.lang.invoke.VarHandle.fullFence();",
            Some(_) if self.source.contains("<atomic>") => {
                "std::atomic_thread_fence(std::memory_order_seq_cst);"
            }
            Some(_) if self.source.contains("<stdatomic.h>") => {
                "atomic_thread_fence(memory_order_seq_cst);"
            }
            Some(_) => "__sync_synchronize();",
        };
        Some(call.into())
    }
}
