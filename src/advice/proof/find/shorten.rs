//! Makes a proof brief: it drops the claims that are not needed, and merges those that are alike.
//! Each change is kept only if the claims are still true, and still a proof.

use super::draft::Draft;
use super::tidy::tidy;
use super::weight;
use crate::advice::proof::pattern::{Literal, Part, Pattern, Test};
use crate::advice::proof::vocabulary::Vocabulary;
use std::collections::BTreeSet;

/// The alternatives that one part of a claim may have.
const MOST_CASES: usize = 4;

/// In the end no claim can be left out. Those about fewer processes come first.
pub fn shorten(mut draft: Draft) -> Vec<Pattern> {
    loop {
        draft = prune(draft);
        match merge_two(&draft) {
            Some(shorter) => draft = shorter,
            None => break,
        }
    }
    for _ in 0..draft.claims.len() {
        match share_a_part(&draft) {
            Some(more_alike) => draft = more_alike,
            None => break,
        }
    }
    while let Some(plainer) = leave_out_a_remainder(&draft) {
        draft = plainer;
    }
    let words = draft.ground.words;
    let claims = prune(draft).claims.into_iter();
    let mut patterns: Vec<Pattern> = claims
        .map(|claim| furthest_first(&clamp(words, claim.pattern)))
        .collect();
    patterns.sort_by_key(|pattern| (pattern.roles.len(), weight::of_pattern(words, pattern)));
    patterns
}

/// The heaviest goes first, if it can.
fn prune(mut draft: Draft) -> Draft {
    let words = draft.ground.words;
    let claims = &mut draft.claims;
    claims.sort_by_key(|claim| weight::of_pattern(words, &claim.pattern));
    let mut untried = claims.len();
    while untried > 0 {
        untried -= 1;
        if let Some(shorter) = draft.without(untried) {
            untried = shorter.claims.len();
            draft = shorter;
        }
    }
    draft
}

/// Two claims as one, each part of which has the alternatives of both.
fn merge_two<'a>(draft: &Draft<'a>) -> Option<Draft<'a>> {
    let words = draft.ground.words;
    let mut merges = Vec::new();
    for (second, later) in draft.claims.iter().enumerate() {
        for (first, earlier) in draft.claims[..second].iter().enumerate() {
            let roles = earlier.pattern.roles.len();
            if later.pattern.roles.len() != roles {
                continue;
            }
            let mut orders = words.casts(roles);
            orders.retain(|order| order.iter().all(|role| *role < roles));
            for order in orders {
                let later = later.pattern.recast(&order);
                if are_akin(&earlier.pattern, &later) {
                    merges.push((union(&earlier.pattern, &later), [first, second]));
                }
            }
        }
    }
    merges.sort_by_key(|(merged, _)| weight::of_pattern(words, merged));
    let mut merges = merges.into_iter();
    merges.find_map(|(merged, old)| replace(draft, merged, &old))
}

/// Whether one claim made of the two would say one thing, and not merely both.
fn are_akin(first: &Pattern, second: &Pattern) -> bool {
    let pairs = || first.parts().zip(second.parts());
    let shares_a_literal = |(own, other): (&Part, &Part)| {
        let mut literals = own.cases.iter().flatten();
        literals.any(|literal| other.cases.iter().all(|case| case.contains(literal)))
    };
    pairs().any(shares_a_literal)
        || pairs().any(|(own, other)| own == other && !own.says_nothing())
        || (first.is_pair_of_equals() && second.is_pair_of_equals())
}

/// Says more in the same words: one claim becomes the same for both of its processes, or speaks of
/// a process as an "at most one" claim does. A reader then has one notion to learn, and not two.
fn share_a_part<'a>(draft: &Draft<'a>) -> Option<Draft<'a>> {
    let patterns = || draft.claims.iter().map(|claim| &claim.pattern);
    let mut changes = Vec::new();
    for (at, pattern) in patterns().enumerate() {
        if pattern.roles.len() == 2 && pattern.rest.says_nothing() {
            changes.push((union(pattern, &pattern.recast(&[1, 0])), at));
        }
        for model in patterns().filter(|model| model.is_pair_of_equals()) {
            if pattern.roles.len() == 1 && model.roles[0].cases.len() > 1 {
                let mut changed = pattern.clone();
                changed.roles[0] = model.roles[0].clone();
                changes.push((changed, at));
            }
        }
    }
    let is_settled = |pattern: &Pattern| {
        let mut models = patterns().filter(|model| model.is_pair_of_equals());
        models.any(|model| model.roles[0] == pattern.roles[0])
    };
    changes.retain(|(_, at)| !is_settled(&draft.claims[*at].pattern));
    let mut changes = changes.into_iter();
    changes.find_map(|(changed, at)| replace(draft, changed, &[at]))
}

/// A pattern is found as wide as it can be, so its lines may run on into the remainder section.
fn leave_out_a_remainder<'a>(draft: &Draft<'a>) -> Option<Draft<'a>> {
    let words = draft.ground.words;
    let mut claims = draft.claims.iter().enumerate();
    claims.find_map(|(at, claim)| {
        let mut narrower = claim.pattern.clone();
        for literal in narrower
            .roles
            .iter_mut()
            .flat_map(|part| &mut part.cases)
            .flatten()
        {
            if let Some((first, last)) = literal.places()
                && first < last
                && words.places.all[last].is_remainder
            {
                literal.test = Test::Within(first as i32, last as i32 - 1);
            }
        }
        let is_new = narrower != claim.pattern;
        is_new.then(|| draft.with_instead(narrower, &[at]))?
    })
}

/// The same states, with no role said to be where it cannot be, such as in the body of another.
fn clamp(words: &Vocabulary, mut pattern: Pattern) -> Pattern {
    let mut used = vec![BTreeSet::new(); pattern.roles.len()];
    for cast in words.casts(pattern.roles.len()) {
        let points = words.space.combinations(&cast);
        for point in points.filter(|point| pattern.fits(words, point, &cast)) {
            for (used, process) in used.iter_mut().zip(&cast) {
                used.extend(words.places.of(&point, *process));
            }
        }
    }
    for (part, used) in pattern.roles.iter_mut().zip(used) {
        // Alternatives may be shared with other claims, and must stay the same as there.
        if let [case] = &mut part.cases[..]
            && let Some(literal) = case.first_mut().filter(|first| first.places().is_some())
            && let (Some(first), Some(last)) = (used.first(), used.last())
        {
            literal.test = Test::Within(*first as i32, *last as i32);
        }
    }
    pattern
}

/// The process that is furthest down the code becomes `p`.
fn furthest_first(pattern: &Pattern) -> Pattern {
    let first_line = |role: &usize| {
        pattern.roles[*role].cases[0]
            .first()
            .and_then(Literal::places)
    };
    let mut roles: Vec<usize> = (0..pattern.roles.len()).collect();
    roles.sort_by_key(|role| std::cmp::Reverse(first_line(role)));
    let mut order = roles.clone();
    for (new_role, role) in roles.into_iter().enumerate() {
        order[role] = new_role;
    }
    pattern.recast(&order)
}

fn replace<'a>(draft: &Draft<'a>, pattern: Pattern, old: &[usize]) -> Option<Draft<'a>> {
    if !draft.is_true(&pattern) {
        return None;
    }
    let pattern = tidy(draft.ground.words, pattern);
    if pattern.parts().any(|part| part.cases.len() > MOST_CASES) {
        return None;
    }
    draft.with_instead(pattern, old)
}

fn union(first: &Pattern, second: &Pattern) -> Pattern {
    let mut union = first.clone();
    for (part, other) in union.parts_mut().zip(second.parts()) {
        *part = Part::of_cases([&part.cases[..], &other.cases].concat());
        if part.says_nothing() {
            *part = Part::of_case(Vec::new());
        }
    }
    union
}
