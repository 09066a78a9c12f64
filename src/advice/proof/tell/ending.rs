//! The last paragraph of a proof: suppose that two are inside, and come to a contradiction.

use super::phrase::{Phrase, Sense};
use super::statement::{Clause, Statement, halves};
use crate::advice::proof::space::{Point, Space};
use crate::text;
use fixedbitset::FixedBitSet;
use std::collections::BTreeSet;

/// With more uses of claims than this, the paragraph only names the claims.
const MOST_USES: usize = 4;

/// A claim, applied to particular processes.
struct Use<'a> {
    claim: usize,
    statement: &'a Statement<'a>,
    cast: &'a [usize],
    /// Of the states with the two inside.
    rules_out: FixedBitSet,
}

/// A paragraph for each section that two processes have.
pub fn ending(space: &Space, statements: &[Statement]) -> Vec<String> {
    let program = &space.machine.program;
    let mut paragraphs = Vec::new();
    for section in 0..program.sections.len() {
        let is_inside = |inside: u32| inside & (1 << section) != 0;
        let can_enter = |process: &usize| {
            let mut locals = space.locals[*process].iter();
            locals.any(|local| is_inside(local.inside))
        };
        let entrants: Vec<usize> = (0..space.processes()).filter(can_enter).collect();
        let name = program.section_name(section);
        let Some(pair) = entrants.get(..2) else {
            paragraphs.push(match entrants.first() {
                Some(only) => format!("With those values, only P{only} can come to {name}."),
                None => format!("With those values, no process can come to {name}."),
            });
            continue;
        };
        let others = space.others(pair);
        let has_both = |point: &Point| {
            let mut both = pair.iter();
            both.all(|process| is_inside(space.local(point, *process).inside))
        };
        let points = space.combinations(pair).filter(has_both);
        let points: Vec<Point> = points
            .flat_map(|point| space.variations(point, &others))
            .collect();
        let who = text::processes(pair.iter().copied());
        let place = if program.sections.len() == 1 {
            "inside".into()
        } else {
            format!("in {name}")
        };
        let argument = argument(&uses(statements, pair, &points), &points);
        let rest = if entrants.len() > 2 {
            " The claims rule out any other two as well."
        } else {
            ""
        };
        paragraphs.push(format!(
            "Suppose that {who} are both {place}. {argument}{rest}"
        ));
    }
    paragraphs
}

/// Few uses that rule out all the points between them: about the pair alone, if those will do.
fn uses<'a>(statements: &'a [Statement], pair: &[usize], points: &[Point]) -> Vec<Use<'a>> {
    let mut uses = Vec::new();
    for (claim, statement) in statements.iter().enumerate() {
        for cast in &statement.casts {
            let fits = |at: &usize| statement.pattern.fits(statement.words, &points[*at], cast);
            uses.push(Use {
                claim,
                statement,
                cast,
                rules_out: (0..points.len()).filter(fits).collect(),
            });
        }
    }
    // The first to be dropped are those about other processes, and those that rule out least.
    uses.sort_by_key(|each| {
        let is_of_pair = each.cast.iter().all(|process| pair.contains(process));
        let worth = each.rules_out.count_ones(..);
        std::cmp::Reverse((is_of_pair, worth))
    });
    for at in (0..uses.len()).rev() {
        let dropped = uses.remove(at);
        let mut covered = FixedBitSet::new();
        for each in &uses {
            covered.union_with(&each.rules_out);
        }
        if !dropped.rules_out.is_subset(&covered) {
            uses.insert(at, dropped);
        }
    }
    uses.sort_by_key(|each| (each.claim, each.cast));
    uses
}

fn argument(uses: &[Use], points: &[Point]) -> String {
    if let [only] = uses
        && only.open_clauses(points).is_empty()
    {
        let phraser = only.statement.phraser_for(only.cast);
        if only.statement.is_at_most_one()
            && let Some(predicate) = only.statement.predicate(&phraser)
        {
            return format!(
                "Then each of them {predicate}. By claim {}, that cannot be.",
                only.claim + 1
            );
        }
        let clauses = only.statement.clauses.iter();
        let facts = clauses.map(|clause| clause.phrase(&phraser, Sense::Affirmed));
        let facts = Phrase::all(facts.collect()).english;
        return format!("Then {facts}. By claim {}, that cannot be.", only.claim + 1);
    }
    if uses.len() > MOST_USES {
        let claims: BTreeSet<usize> = uses.iter().map(|each| each.claim + 1).collect();
        let claims: Vec<String> = claims
            .iter()
            .map(|claim| format!("claim {claim}"))
            .collect();
        let claims = text::alternatives(&claims);
        return format!(
            "Whatever the values are, and wherever the others are, that breaks {claims}."
        );
    }
    let mut steps = Vec::new();
    for (at, each) in uses.iter().enumerate() {
        let grounds = match at.checked_sub(1).map(|before| uses[before].claim) {
            None => format!("By claim {}", each.claim + 1),
            Some(claim) if claim == each.claim => {
                format!("by the same claim for P{}", each.cast[0])
            }
            Some(_) => format!("by claim {}", each.claim + 1),
        };
        steps.push(format!("{grounds}, {}", each.consequence(points)));
    }
    let verdict = match uses.len() {
        1 => "That cannot be",
        2 => "Those cannot both be true",
        _ => "Those cannot all be true",
    };
    format!(
        "{}. {verdict}, so the two are never inside together.",
        steps.join("; ")
    )
}

impl Use<'_> {
    /// Those that being inside does not make true by itself.
    fn open_clauses(&self, points: &[Point]) -> Vec<&Clause> {
        let words = self.statement.words;
        let is_open = |clause: &&Clause| {
            !points
                .iter()
                .all(|point| clause.part.fits(words, point, self.cast))
        };
        self.statement.clauses.iter().filter(is_open).collect()
    }

    fn consequence(&self, points: &[Point]) -> String {
        let phraser = self.statement.phraser_for(self.cast);
        let mut clauses = self.open_clauses(points);
        if clauses.is_empty() {
            clauses.extend(&self.statement.clauses);
        }
        match halves(&clauses, &phraser) {
            (Some(premise), conclusion) => {
                format!("if {} then {}", premise.english, conclusion.english)
            }
            (None, conclusion) => conclusion.english,
        }
    }
}
