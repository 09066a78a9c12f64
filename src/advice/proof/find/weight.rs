//! How hard a claim is to read. The search prefers the lighter of two that do as much.

use crate::advice::proof::own::Spelling;
use crate::advice::proof::pattern::{Literal, Pattern, Test};
use crate::advice::proof::vocabulary::{Feature, Term, Vocabulary};

const PLACE: usize = 2;
const PHASE: usize = 5;
/// `lock`, or `flag[p]`.
const SHARED: usize = 4;
const PRIVATE: usize = 6;
/// `flag[0]`, or `p.j == 0`: what singles out one process among equals.
const PARTICULAR: usize = 14;
const ORDER: usize = 2;
const ROLE: usize = 3;

pub fn of_all(words: &Vocabulary, patterns: &[Pattern]) -> usize {
    patterns
        .iter()
        .map(|pattern| of_pattern(words, pattern))
        .sum()
}

pub fn of_pattern(words: &Vocabulary, pattern: &Pattern) -> usize {
    let literals = pattern.literals().map(|literal| of_literal(words, literal));
    ROLE * pattern.roles.len() + literals.sum::<usize>()
}

pub fn of_literal(words: &Vocabulary, literal: &Literal) -> usize {
    let term = |term| of_term(words, term);
    match literal.feature {
        Feature::Place(_) => PLACE,
        Feature::Phase(_) => PHASE,
        Feature::Value(only) if words.is_number(only) => PRIVATE,
        Feature::Value(Term::Own(_, own)) if words.owns[own].names_processes => PARTICULAR,
        Feature::Value(only) => term(only),
        // A claim denies its pattern, and "`turn` is p" reads better than "`turn` is not q".
        Feature::Same(first, second) if literal.test == Test::Within(0, 0) => {
            term(first) + term(second) - 1
        }
        Feature::Same(first, second) => term(first) + term(second),
        Feature::Order(first, _) if words.is_number(first) => PARTICULAR - ORDER,
        Feature::Order(first, second) => term(first) + term(second) + ORDER,
    }
}

fn of_term(words: &Vocabulary, term: Term) -> usize {
    match term {
        _ if words.is_number(term) => 0,
        Term::Own(_, own) => match words.owns[own].spelling {
            Spelling::Number { .. } => SHARED,
            Spelling::Private(_) => PRIVATE,
        },
        Term::Cell(cell) => {
            let base = words.space.machine.program.variable(cell).base;
            let has_owners = words.owns.iter().any(|own| own.array == Some(base));
            if has_owners { PARTICULAR } else { SHARED }
        }
    }
}
