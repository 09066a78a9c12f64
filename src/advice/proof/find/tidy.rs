//! Says the same of each role in fewer words, and with alternatives that overlap less.

use crate::advice::proof::pattern::{Case, Literal, Part, Pattern, Test};
use crate::advice::proof::vocabulary::{MOST_ROLES, Vocabulary};

/// The same states fit the result.
pub fn tidy(words: &Vocabulary, mut pattern: Pattern) -> Pattern {
    for role in 0..pattern.roles.len() {
        let meaning = extent(words, &pattern.roles[role]);
        loop {
            let with = |part| {
                let mut changed = pattern.clone();
                changed.roles[role] = part;
                changed
            };
            let mut simpler = simpler(&pattern.roles[role]).into_iter().map(with);
            let is_same = |changed: &Pattern| {
                changed.is_guarded(words) && extent(words, &changed.roles[role]) == meaning
            };
            match simpler.find(is_same) {
                Some(changed) => pattern = changed,
                None => break,
            }
        }
    }
    pattern
}

/// Whether the part fits, for each process in each private state with each memory.
fn extent(words: &Vocabulary, part: &Part) -> Vec<bool> {
    let mut extent = Vec::new();
    for process in 0..words.space.processes() {
        let cast = [process; MOST_ROLES];
        let points = words.space.combinations(&cast[..1]);
        extent.extend(points.map(|point| part.fits(words, &point, &cast)));
    }
    extent
}

/// Each part that is this one with a case less, two cases joined, or a place less.
fn simpler(part: &Part) -> Vec<Part> {
    let cases = &part.cases;
    let changed = |gone: &[usize], new: Option<Case>| {
        let kept = (0..cases.len()).filter(|at| !gone.contains(at));
        Part::of_cases(kept.map(|at| cases[at].clone()).chain(new).collect())
    };
    let mut parts = Vec::new();
    if cases.len() == 1 {
        return parts;
    }
    parts.extend((0..cases.len()).map(|at| changed(&[at], None)));
    let places = |at: usize| cases[at].first().and_then(Literal::places);
    for at in 0..cases.len() {
        for other in 0..cases.len() {
            if let (Some((first, _)), Some((_, last))) = (places(at), places(other))
                && other != at
                && first <= last
            {
                parts.push(changed(
                    &[at, other],
                    Some(at_places(&cases[at], first, last)),
                ));
            }
        }
    }
    // The plainest case keeps its places.
    let mut order: Vec<usize> = (0..cases.len()).collect();
    order.sort_by_key(|at| std::cmp::Reverse(cases[*at].len()));
    for at in order {
        if let Some((first, last)) = places(at).filter(|(first, last)| first < last) {
            parts.push(changed(&[at], Some(at_places(&cases[at], first, last - 1))));
            parts.push(changed(&[at], Some(at_places(&cases[at], first + 1, last))));
        }
    }
    parts
}

/// The case must begin with its places.
fn at_places(case: &Case, first: usize, last: usize) -> Case {
    let mut case = case.clone();
    case[0].test = Test::Within(first as i32, last as i32);
    case
}
