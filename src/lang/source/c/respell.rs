//! Respells what gcc takes and tree-sitter's grammars do not, and hides what means nothing here.

use super::implicit_int::supply_implicit_ints;
use super::literals::is_piece_of_text;
use super::remarks::Remarks;
use super::specifier_order::order_specifiers;
use super::token::{Showing, Token, TokenKind, closers, is_among, spell};
use crate::lang::Language;
use crate::lang::source::translation::not_read;
use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// `_Atomic(T)` in C is given this name, which the grammar takes for a macro that yields a type.
pub const ATOMIC_OF: &str = "_Atomic_of";

const MEANINGLESS: &str = "__extension__ __restrict __restrict__ _Noreturn __inline __inline__ \
    __forceinline __cdecl __stdcall __fastcall WINAPI APIENTRY register";
const MEANINGFUL_ATTRIBUTES: &str =
    "alias cleanup constructor destructor ifunc mode naked vector_size weakref";
pub const TYPE_WORDS: &str =
    "void char short int long float double signed unsigned struct union enum const volatile";

/// How far a rule looks ahead for the end of a construct.
const REACH: usize = 64;

pub fn respell(tokens: Vec<Token>, language: Language, remarks: &mut Remarks) -> Vec<Token> {
    let mut speller = Speller {
        closers: closers(&tokens),
        classes: class_names(&tokens),
        tokens,
        language,
        remarks,
        output: Vec::new(),
    };
    for at in 0..speller.tokens.len() {
        if speller.tokens[at].showing != Showing::Hidden {
            speller.respell(at);
        }
        speller.output.push(speller.tokens[at].clone());
    }
    order_specifiers(&mut speller.output);
    match language {
        Language::C => supply_implicit_ints(speller.output),
        _ => speller.output,
    }
}

/// What `and` and its kin stand for.
pub fn plain_operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "and" => "&&",
        "or" => "||",
        "not" => "!",
        "not_eq" => "!=",
        "bitand" => "&",
        "bitor" => "|",
        "xor" => "^",
        "compl" => "~",
        "and_eq" => "&=",
        "or_eq" => "|=",
        "xor_eq" => "^=",
        _ => return None,
    })
}

/// The words in the heading of each class, among which is its name.
fn class_names(tokens: &[Token]) -> HashSet<Rc<str>> {
    let mut names = HashSet::new();
    let mut is_in_heading = false;
    for token in tokens {
        if is_among(&token.text, "{ ; = , >") {
            is_in_heading = false;
        } else if is_in_heading {
            names.insert(token.text.clone());
        }
        is_in_heading |= is_among(&token.text, "class struct union");
    }
    names
}

struct Speller<'a> {
    tokens: Vec<Token>,
    closers: Vec<Option<usize>>,
    classes: HashSet<Rc<str>>,
    language: Language,
    remarks: &'a mut Remarks,
    output: Vec<Token>,
}

impl Speller<'_> {
    fn respell(&mut self, at: usize) {
        let is_cpp = self.language == Language::Cpp;
        let word = self.tokens[at].text.clone();
        let close = self.closer_of(at + 1, "(");
        match (&*word, close) {
            ("__attribute__" | "__attribute" | "__declspec", Some(close)) => {
                self.attribute(at..=close);
            }
            ("[", _) if self.text(at + 1) == "[" => {
                if let Some(close) = self.closer_of(at, "[") {
                    self.attribute(at..=close);
                }
            }
            ("alignas" | "_Alignas" | "static_assert" | "_Static_assert", Some(close)) => {
                self.hide(at..=close);
                if word.ends_with("assert") && self.text(close + 1) == ";" {
                    self.hide(at..=close + 1);
                }
            }
            ("_Pragma", Some(close)) => {
                let pragma = self.text(at + 2).trim_matches('"').to_string();
                self.remarks.note_pragma(&pragma, self.tokens[at].span);
                self.hide(at..=close);
            }
            ("_Atomic", Some(close)) if is_cpp => {
                self.rename(at, "atomic");
                self.rename(at + 1, "<");
                self.rename(close, ">");
            }
            ("_Atomic", Some(_)) => self.rename(at, ATOMIC_OF),
            ("typeof" | "__typeof" | "__typeof__", Some(close)) => {
                self.rename(at, "typeof");
                if !is_among(self.text(at + 2), TYPE_WORDS) {
                    self.hide(at + 1..=close);
                }
            }
            ("asm" | "_asm" | "__asm" | "__asm__", _) => self.assembly(at),
            ("_Thread_local", _) => self.rename(at, "__thread"),
            ("__volatile__" | "__volatile", _) => self.rename(at, "volatile"),
            ("__const" | "__const__", _) => self.rename(at, "const"),
            ("__signed__", _) => self.rename(at, "signed"),
            ("case", _) => self.case_range(at),
            ("new", _) if is_cpp => self.new_pointers(at),
            ("<", _) if is_cpp && self.is_comparison(at) => {
                self.tokens[at].showing = Showing::AsComparison;
            }
            ("~", _) if is_cpp && !self.names_function(at) => {
                self.tokens[at].showing = Showing::AsNegation;
            }
            // A label may end a block.
            ("}", _) if at > 0 && self.text(at - 1) == ":" => self.supply(";", at),
            // `"text"s` is a `std::string`, which is text too.
            ("s" | "sv", _) if at > 0 && self.tokens[at - 1].kind == TokenKind::Text => {
                self.hide(at..=at)
            }
            // The first of several strings stands for all.
            _ if at > 0 && self.tokens[at - 1..=at].iter().all(is_piece_of_text) => {
                self.hide(at..=at)
            }
            _ if is_among(&word, MEANINGLESS) => self.hide(at..=at),
            _ => {
                // In C they are operators only by <iso646.h>, so they may be names.
                if let Some(operator) = plain_operator(&word)
                    && (is_cpp || self.is_before_operand(at))
                {
                    self.rename(at, operator);
                }
            }
        }
    }

    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.text)
    }

    fn closer_of(&self, at: usize, opener: &str) -> Option<usize> {
        self.closers.get(at)?.filter(|_| self.text(at) == opener)
    }

    fn hide(&mut self, places: RangeInclusive<usize>) {
        for token in &mut self.tokens[places] {
            token.showing = Showing::Hidden;
        }
    }

    fn rename(&mut self, at: usize, text: &str) {
        self.tokens[at].text = text.into();
        self.tokens[at].origin = None;
    }

    /// Puts a token before the one at `at`.
    fn supply(&mut self, text: &str, at: usize) {
        let span = self.tokens[at].span;
        self.output.push(Token::new(TokenKind::Symbol, text, span));
    }

    /// Whether a `~` is part of the name of a destructor or an operator.
    fn names_function(&self, tilde: usize) -> bool {
        let is_member = tilde > 0 && is_among(self.text(tilde - 1), ":: . -> operator");
        is_member || (self.classes.contains(self.text(tilde + 1)) && self.text(tilde + 2) == "(")
    }

    fn is_before_operand(&self, at: usize) -> bool {
        let is_operand = |token: &Token| token.kind != TokenKind::Symbol;
        let follows_operand = at > 0 && is_among(self.text(at - 1), ") ]");
        self.tokens.get(at + 1).is_some_and(is_operand)
            || (follows_operand && is_among(self.text(at + 1), "( !"))
    }

    fn attribute(&mut self, places: RangeInclusive<usize>) {
        self.hide(places.clone());
        for at in places.clone() {
            let name = self.text(at).trim_matches('_');
            if name == "thread" && self.text(*places.start()) == "__declspec" {
                self.supply("__thread", at);
            } else if is_among(name, MEANINGFUL_ATTRIBUTES) {
                let what = format!("the attribute `{name}`");
                let hint = "write out what it does";
                let refusal = not_read(self.tokens[at].span, &what, hint);
                self.remarks.note_refusal(refusal);
            }
        }
    }

    fn assembly(&mut self, at: usize) {
        self.rename(at, "asm");
        let mut open = at + 1;
        while is_among(self.text(open).trim_matches('_'), "volatile inline goto") {
            self.hide(open..=open);
            open += 1;
        }
        match self.closer_of(open, "(") {
            Some(close) => {
                for inside in open..close {
                    if self.text(inside) == "::" && !self.tokens[inside + 1].is_word() {
                        self.rename(inside, ": :");
                    }
                }
            }
            None => self.microsoft_assembly(at),
        }
    }

    /// `__asm { ... }`, or `__asm` and the rest of its line, becomes `asm("...");`.
    fn microsoft_assembly(&mut self, at: usize) {
        let rest = &self.tokens[at + 1..];
        let ends = |token: &Token| token.starts_line || is_among(&token.text, "; } asm __asm _asm");
        let (code, last) = match self.closer_of(at + 1, "{") {
            Some(close) => (&self.tokens[at + 2..close], close),
            None => {
                let length = rest.iter().position(ends).unwrap_or(rest.len());
                (&rest[..length], at + length)
            }
        };
        let lines = code.chunk_by(|_, next| !next.starts_line);
        let template = lines.map(spell).collect::<Vec<_>>().join("; ");
        let span = self.tokens[at].span.to(self.tokens[last].span);
        self.hide(at..=last);
        self.supply("asm", at);
        self.supply("(", at);
        self.output.push(Token::quoting(&template, span));
        self.supply(")", last);
        if self.text(last + 1) != ";" {
            self.supply(";", last);
        }
    }

    /// Hides the `... 5` of `case 1 ... 5:`, for the translator to find and refuse.
    fn case_range(&mut self, at: usize) {
        let ahead = || at..at + REACH;
        if let Some(colon) = ahead().find(|at| self.text(*at) == ":")
            && let Some(dots) = (at..colon).find(|at| self.text(*at) == "...")
        {
            self.hide(dots..=colon - 1);
        }
    }

    /// Hides the stars of `new T*[n]`, for the translator to count.
    fn new_pointers(&mut self, at: usize) {
        let ends_type = |at: &usize| is_among(self.text(*at), "[ ( { ; )");
        if let Some(end) = (at..at + REACH).find(ends_type) {
            let stars = (at..end).rev().take_while(|at| self.text(*at) == "*");
            if let Some(first) = stars.last() {
                self.hide(first..=end - 1);
            }
        }
    }

    /// Whether what follows a `<` cannot be the arguments of a template. Most comparisons are
    /// settled here, which saves parsing again.
    fn is_comparison(&self, less: usize) -> bool {
        if less == 0 || is_among(self.text(less - 1), "template operator") {
            return false;
        }
        let mut at = less + 1;
        for _ in 0..REACH {
            match self.text(at) {
                ">" | ">>" => return false,
                ";" | ")" | "]" | "}" | "||" => return true,
                "&&" | "and" | "or" => return !is_among(self.text(at + 1), "> >> , ..."),
                _ => at = self.closers.get(at).copied().flatten().unwrap_or(at) + 1,
            }
        }
        false
    }
}
