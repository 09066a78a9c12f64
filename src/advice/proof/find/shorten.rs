//! Makes a proof brief: it drops the claims that are not needed, and merges those that are alike.
//! Each change is kept only if the claims are still true, and still a proof.

use super::draft::Draft;
use super::tidy::tidy;
use super::weight;
use crate::advice::proof::pattern::{Part, Pattern};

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
    while let Some(more_alike) = share_a_part(&draft) {
        draft = more_alike;
    }
    let words = draft.ground.words;
    let claims = prune(draft).claims.into_iter();
    let mut patterns: Vec<Pattern> = claims.map(|claim| claim.pattern).collect();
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
                let merged = union(&earlier.pattern, &later.pattern.recast(&order));
                merges.push((merged, [first, second]));
            }
        }
    }
    merges.sort_by_key(|(merged, _)| weight::of_pattern(words, merged));
    let mut merges = merges.into_iter();
    merges.find_map(|(merged, old)| replace(draft, merged, &old))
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
