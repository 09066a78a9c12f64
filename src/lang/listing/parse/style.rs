//! How a listing writes its blocks and assignments, judged from all its tokens at once.

use crate::lang::listing::token::{Pattern, Token};
use crate::lang::listing::vocabulary::{C_SIGNS, JAVA_BOOL, Term};

pub struct Style {
    pub has_semicolons: bool,
    pub has_braces: bool,
    pub has_begin: bool,
    /// As in Modula, `end` closes every `if` and loop, as well as each `begin`.
    pub ends_all: bool,
    /// It assigns with `:=` or `<-`, which leaves `=` free to compare.
    pub has_assignment_sign: bool,
    pub has_double_equals: bool,
    pub has_od: bool,
    pub has_until_or_forever: bool,
    /// Every `if` has a closing word, so its layout does not matter. The same goes for the next two.
    pub closes_ifs: bool,
    pub closes_whiles: bool,
    pub closes_fors: bool,
    /// It is clearly Java, so its `volatile` orders accesses, which C's does not.
    pub is_java: bool,
}

impl Style {
    pub fn of(source: &str, tokens: &[Token]) -> Style {
        let has_semicolons = count(tokens, ";") > 0;
        // Braces round values, or round nothing, do not show how a body ends.
        let opens_block = |three: &[Token]| {
            let is_empty = three[2].is("}") && !has_semicolons;
            three[1].is("{") && !three[0].introduces_values() && !is_empty
        };
        let is_balanced = |openers: usize, closers: usize| closers > 0 && closers == openers;
        let ends_of_do = count(tokens, Term::EndDo);
        let closes_dos = is_balanced(count(tokens, Term::Do), ends_of_do);
        let begins = count(tokens, Term::Begin);
        let constructs = count(tokens, [Term::If, Term::While, Term::For, Term::Loop]);
        let openers = begins + constructs + count(tokens, Term::Struct);
        let ends_all = begins > 0 && constructs > 0 && count(tokens, Term::End) == openers;
        Style {
            is_java: is_java(source, tokens),
            has_semicolons,
            has_braces: tokens[0].is("{") || tokens.windows(3).any(opens_block),
            has_begin: begins > 0,
            ends_all,
            has_assignment_sign: count(tokens, [":=", "<-"]) > 0,
            has_double_equals: count(tokens, "==") > 0,
            has_od: ends_of_do > 0,
            has_until_or_forever: count(tokens, [Term::Until, Term::Forever]) > 0,
            closes_ifs: ends_all
                || is_balanced(count(tokens, Term::If), count(tokens, Term::EndIf)),
            closes_whiles: ends_all
                || closes_dos
                || is_balanced(count(tokens, Term::While), count(tokens, Term::EndWhile)),
            closes_fors: ends_all
                || closes_dos
                || is_balanced(count(tokens, Term::For), count(tokens, Term::EndFor)),
        }
    }

    pub fn has_delimited_blocks(&self) -> bool {
        self.has_braces || self.has_begin
    }

    /// Only indentation shows where a body ends.
    pub fn is_by_layout(&self) -> bool {
        !self.has_semicolons && !self.has_braces
    }
}

fn is_java(source: &str, tokens: &[Token]) -> bool {
    let has_java_bool = |pair: &[Token]| pair[0].is(Term::Volatile) && pair[1].text == JAVA_BOOL;
    let has_sign = count(tokens, Term::JavaSign) > 0 || tokens.windows(2).any(has_java_bool);
    has_sign && !C_SIGNS.iter().any(|sign| source.contains(sign))
}

fn count(tokens: &[Token], pattern: impl Pattern) -> usize {
    tokens.iter().filter(|token| token.is(pattern)).count()
}
