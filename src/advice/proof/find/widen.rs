//! Makes a counterexample into a large, simple pattern that no run comes to.
//!
//! A *row* is a reached state with a cast. What is true of a counterexample, taken all together, fits no
//! row. A few of those literals are enough for that, and each of them is then stretched as far as
//! it can go without meeting a row. Of many such patterns, the best is the one that takes in most
//! counterexamples for its weight.

use super::{Ground, weight};
use crate::advice::proof::pattern::{Literal, Pattern, Test};
use crate::advice::proof::space::Point;
use crate::advice::proof::vocabulary::{Cast, Feature, Role, Term, Vocabulary};
use crate::random::Random;
use fixedbitset::FixedBitSet as Rows;

/// Rows times the values of all the features.
const MOST_BITS: usize = 600_000_000;
/// Patterns that are made for each one that is chosen.
const CANDIDATES: usize = 96;
/// Each candidate adds up to this much to the weight of each literal, so that they differ.
const NOISE: usize = 8;

pub struct Widener<'a> {
    words: &'a Vocabulary<'a>,
    roles: usize,
    /// For each number of roles up to its own, the casts.
    casts: Vec<Vec<Vec<usize>>>,
    columns: Vec<Column>,
    all_rows: Rows,
}

struct Column {
    feature: Feature,
    range: Vec<i32>,
    /// For each value of the range, the rows that have it.
    rows: Vec<Rows>,
}

/// A literal of a pattern that is being made.
#[derive(Clone, Copy)]
struct Choice<'a> {
    column: &'a Column,
    /// The index, in the column's range, of the counterexample's value.
    value: usize,
    test: Test,
}

impl<'a> Widener<'a> {
    /// `None` if there are too many rows.
    pub fn new(ground: Ground<'a>, roles: usize) -> Option<Widener<'a>> {
        let Ground { words, reached, .. } = ground;
        let casts: Vec<_> = (0..=roles).map(|roles| words.casts(roles)).collect();
        let count = reached.len() * casts[roles].len();
        let features = words.features(roles);
        let values: usize = features.iter().map(|each| words.range(*each).len()).sum();
        if count.saturating_mul(values) > MOST_BITS {
            return None;
        }
        let column = |feature| Column::new(ground, feature, &casts[roles]);
        let mut all_rows = Rows::with_capacity(count);
        all_rows.insert_range(..);
        Some(Widener {
            words,
            roles,
            columns: features.into_iter().map(column).collect(),
            casts,
            all_rows,
        })
    }

    /// `None` if the vocabulary cannot tell these counterexamples from reached states.
    pub fn best_against(&self, counterexamples: &[Point], random: &mut Random) -> Option<Pattern> {
        let casts = &self.casts[self.roles];
        let mut best: Option<(f64, Pattern)> = None;
        for _ in 0..CANDIDATES {
            let counterexample = &counterexamples[random.below(counterexamples.len())];
            let cast = &casts[random.below(casts.len())];
            let Some(pattern) = self.widen(counterexample, cast, random) else {
                continue;
            };
            let worth = self.worth(&pattern, counterexamples);
            if best.as_ref().is_none_or(|(most, _)| worth > *most) {
                best = Some((worth, pattern));
            }
        }
        best.map(|(_, pattern)| pattern)
    }

    fn worth(&self, pattern: &Pattern, counterexamples: &[Point]) -> f64 {
        let casts = &self.casts[pattern.roles.len()];
        let fits = |counterexample: &&Point| pattern.fits_any(self.words, counterexample, casts);
        let taken_in = counterexamples.iter().filter(fits).count();
        taken_in as f64 / weight::of_pattern(self.words, pattern) as f64
    }

    fn widen(&self, counterexample: &Point, cast: &Cast, random: &mut Random) -> Option<Pattern> {
        let mut chosen = self.few_of(self.true_of(counterexample, cast, random))?;
        for at in (1..chosen.len()).rev() {
            chosen.swap(at, random.below(at + 1));
        }
        for at in 0..chosen.len() {
            let others = chosen.iter().enumerate().filter(|(other, _)| *other != at);
            let rows = self.rows_of(others.map(|(_, choice)| choice));
            chosen[at].stretch(&rows);
        }
        let mut literals: Vec<Literal> = chosen.iter().map(Choice::literal).collect();
        for (role, process) in cast.iter().enumerate() {
            self.guard(
                &mut literals,
                role,
                self.words.places.of(counterexample, *process),
            );
        }
        Some(Pattern::new(&literals))
    }

    /// Every literal that is true of the counterexample, the lightest first, give or take.
    fn true_of(&self, counterexample: &Point, cast: &Cast, random: &mut Random) -> Vec<Choice<'_>> {
        let mut choices = Vec::new();
        for column in &self.columns {
            if let Some(value) = self.words.value(column.feature, counterexample, cast) {
                let choice = Choice {
                    column,
                    value: column.range.partition_point(|each| *each < value),
                    test: Test::Within(value, value),
                };
                let weight = weight::of_literal(self.words, &choice.literal());
                choices.push((weight + random.below(NOISE), choice));
            }
        }
        choices.sort_by_key(|(weight, _)| *weight);
        choices.into_iter().map(|(_, choice)| choice).collect()
    }

    /// Early choices that together fit no row, and of which none can be left out. The one that
    /// rules out the last row is needed, and none after it is.
    fn few_of<'b>(&self, mut choices: Vec<Choice<'b>>) -> Option<Vec<Choice<'b>>> {
        let mut needed = Vec::new();
        loop {
            let mut rows = self.rows_of(needed.iter());
            if rows.is_clear() {
                return Some(needed);
            }
            let last = choices.iter().position(|choice| {
                rows.intersect_with(&choice.column.rows[choice.value]);
                rows.is_clear()
            })?;
            needed.push(choices[last]);
            choices.truncate(last);
        }
    }

    fn rows_of<'b>(&self, choices: impl Iterator<Item = &'b Choice<'b>>) -> Rows {
        let mut rows = self.all_rows.clone();
        for Choice { column, test, .. } in choices {
            let mut admitted = Rows::with_capacity(rows.len());
            for (value, own) in column.range.iter().zip(&column.rows) {
                if test.admits(*value) {
                    admitted.union_with(own);
                }
            }
            rows.intersect_with(&admitted);
        }
        rows
    }

    /// Keeps the role to the places, round its own, on which all that is said of it has a value.
    fn guard(&self, literals: &mut Vec<Literal>, role: Role, place: Option<usize>) {
        let mut limits = Vec::new();
        for term in literals.iter().flat_map(|literal| literal.feature.terms()) {
            if let Term::Own(owner, own) = term
                && owner == role
            {
                limits.extend(&self.words.owns[own].places);
            }
        }
        let Some(place) = place.filter(|_| !limits.is_empty()) else {
            return;
        };
        let feature = Feature::Place(role);
        let stated = literals.iter().find(|literal| literal.feature == feature);
        let is_allowed = |place: usize| {
            limits.iter().all(|has_value| has_value[place])
                && stated.is_none_or(|stated| stated.test.admits(place as i32))
        };
        let (first, last) = run_round(place, self.words.places.all.len(), is_allowed);
        let test = Test::Within(first as i32, last as i32);
        literals.retain(|literal| literal.feature != feature);
        literals.push(Literal { feature, test });
    }
}

impl Column {
    fn new(ground: Ground, feature: Feature, casts: &[Vec<usize>]) -> Column {
        let range = ground.words.range(feature);
        let mut rows = vec![Rows::with_capacity(ground.reached.len() * casts.len()); range.len()];
        let mut row = 0;
        for cast in casts {
            for point in ground.reached {
                if let Some(value) = ground.words.value(feature, point, cast) {
                    rows[range.partition_point(|each| *each < value)].insert(row);
                }
                row += 1;
            }
        }
        Column {
            feature,
            range,
            rows,
        }
    }
}

impl Choice<'_> {
    fn literal(&self) -> Literal {
        Literal {
            feature: self.column.feature,
            test: self.test,
        }
    }

    /// Admits as many values as it can, but none that one of `rows` has.
    fn stretch(&mut self, rows: &Rows) {
        let Column { feature, range, .. } = self.column;
        let is_free: Vec<bool> = self
            .column
            .rows
            .iter()
            .map(|own| own.is_disjoint(rows))
            .collect();
        let taken: Vec<usize> = (0..range.len()).filter(|at| !is_free[*at]).collect();
        let (first, last) = run_round(self.value, range.len(), |at| is_free[at]);
        self.test = match taken[..] {
            [only] if !feature.is_whereabouts() && last - first + 2 < range.len() => {
                Test::Except(range[only])
            }
            _ => Test::Within(range[first], range[last]),
        };
    }
}

/// The ends of the longest run of good indices in `0..len` that has `start` in it.
fn run_round(start: usize, len: usize, is_good: impl Fn(usize) -> bool) -> (usize, usize) {
    let before = (0..start).rev().take_while(|at| is_good(*at)).count();
    let after = (start + 1..len).take_while(|at| is_good(*at)).count();
    (start - before, start + after)
}
