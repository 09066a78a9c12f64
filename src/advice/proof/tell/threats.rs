//! The lines that could break a claim, and why each does not.
//!
//! A claim breaks only if a step makes one of its clauses true, and leaves all the others true. So
//! each step that makes a clause true is a threat, and the answer to it is a clause that is false
//! afterwards. That may be so in any state at all, or only in those that some claims allow.

use super::phrase::{Phraser, Sense};
use super::statement::Statement;
use crate::advice::proof::Threat;
use crate::advice::proof::grid::{Grid, States};
use crate::advice::proof::space::Point;
use crate::advice::proof::vocabulary::{Cast, Role};
use crate::lang::{Op, Program};
use crate::text;
use std::collections::{BTreeMap, BTreeSet};

/// A set of clauses or of claims, by their indices.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct IndexSet(u64);

/// The steps that are explained together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Danger {
    line: usize,
    /// `None` for a process that the claim is not about.
    mover: Option<Role>,
    /// The operation that one of them begins with, in words.
    deed: String,
    /// The clause that they make true.
    clause: usize,
}

/// One such step, as far as its explanation goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    false_afterwards: IndexSet,
    /// The claims that forbid the state before it.
    forbidden_by: IndexSet,
}

struct Survey<'a> {
    statement: &'a Statement<'a>,
    grid: &'a Grid,
    forbidden: &'a [States],
    dangers: BTreeMap<Danger, BTreeSet<Outcome>>,
}

/// `forbidden` has the states that each claim forbids, and `own` is this claim's index among them.
pub fn threats(
    statement: &Statement,
    own: usize,
    grid: &Grid,
    forbidden: &[States],
) -> Vec<Threat> {
    let mut survey = Survey {
        statement,
        grid,
        forbidden,
        dangers: BTreeMap::new(),
    };
    for cast in &statement.casts {
        for mover in 0..statement.words.space.processes() {
            survey.follow(cast, mover);
        }
    }
    let phraser = statement.phraser();
    let explain = |(danger, outcomes): (&Danger, &BTreeSet<Outcome>)| Threat {
        line: danger.line,
        reason: format!(
            "{} {}",
            danger.describe(statement, &phraser),
            answer(statement, &phraser, outcomes, own, forbidden.len())
        ),
    };
    survey.dangers.iter().map(explain).collect()
}

impl Survey<'_> {
    /// Notes each step of `mover` that makes a clause true of this cast.
    fn follow(&mut self, cast: &Cast, mover: usize) {
        let words = self.statement.words;
        let space = words.space;
        let role = cast.iter().position(|process| *process == mover);
        let mut involved = cast.to_vec();
        involved.extend(role.is_none().then_some(mover));
        let others = space.others(&involved);
        let mut by_operation: BTreeMap<_, BTreeSet<Outcome>> = BTreeMap::new();
        for from in space.combinations(&involved) {
            let Some(to) = space.step_alone(&from, mover) else {
                continue;
            };
            if role.is_none() && to.memory == from.memory {
                continue;
            }
            let false_afterwards = self.false_clauses(&to, cast);
            let made_true = self.false_clauses(&from, cast).without(false_afterwards);
            let Some(clause) = made_true.iter().next() else {
                continue;
            };
            let place = (
                words.places.of(&from, mover),
                space.local(&from, mover).pc,
                clause,
            );
            let outcomes = by_operation.entry(place).or_default();
            let outcome = |forbidden_by| Outcome {
                false_afterwards,
                forbidden_by,
            };
            for point in space.variations(from, &others) {
                // A step from a state that no claim forbids says all that the rest could.
                if outcomes.contains(&outcome(IndexSet::default())) {
                    break;
                }
                if space.step(&point, mover).is_some() {
                    outcomes.insert(outcome(self.claims_against(&point)));
                }
            }
        }
        for ((line, pc, clause), outcomes) in by_operation {
            let program = &space.machine.program;
            let is_mirror_image = self.statement.is_at_most_one() && clause == 1;
            let Some(line) = line.filter(|_| !is_mirror_image && !outcomes.is_empty()) else {
                continue;
            };
            let danger = Danger {
                line: words.places.all[line].at.line,
                mover: role,
                deed: deed(program, program.bodies[mover].ops[usize::from(pc)]),
                clause,
            };
            self.dangers.entry(danger).or_default().extend(outcomes);
        }
    }

    fn false_clauses(&self, point: &Point, cast: &Cast) -> IndexSet {
        let clauses = &self.statement.clauses;
        let words = self.statement.words;
        IndexSet::of(clauses.len(), |at| {
            !clauses[at].part.fits(words, point, cast)
        })
    }

    fn claims_against(&self, point: &Point) -> IndexSet {
        let state = self.grid.number(point);
        IndexSet::of(self.forbidden.len(), |at| {
            self.forbidden[at].contains(state)
        })
    }
}

impl Danger {
    fn describe(&self, statement: &Statement, phraser: &Phraser) -> String {
        let who = match self.mover {
            Some(role) => phraser.subject(role),
            None if phraser.names.is_empty() => "a process".into(),
            None => "another process".into(),
        };
        let clause = statement.clauses[self.clause].phrase(phraser, Sense::Affirmed);
        format!(
            "Here {who} {}, and it may then be that {}.",
            self.deed, clause.english
        )
    }
}

fn deed(program: &Program, op: Op) -> String {
    let name = |verb: &str| {
        let cell = op.address().map(|at| usize::from(at.base));
        match cell.filter(|cell| !program.is_hidden(*cell)) {
            Some(cell) => format!("{verb} `{}`", program.variable(cell).name),
            None => "takes a step".into(),
        }
    };
    match op {
        Op::Read { .. } | Op::Await { .. } => name("reads"),
        Op::Write { .. } => name("writes"),
        Op::Atomic { instruction, .. } => name(&format!("runs `{}` on", instruction.name())),
        Op::Begin => "runs an atomic block".into(),
        Op::Remainder => "leaves its remainder".into(),
        Op::Finish { .. } => "finishes its critical section".into(),
        Op::Interrupts { on: false } => "turns interrupts off".into(),
        _ => "takes a step".into(),
    }
}

/// Why none of the steps breaks the claim, from as few claims as will do.
fn answer(
    statement: &Statement,
    phraser: &Phraser,
    outcomes: &BTreeSet<Outcome>,
    own: usize,
    claims: usize,
) -> String {
    let possible = |given: IndexSet| {
        let all = outcomes.iter();
        all.filter(move |outcome| !outcome.forbidden_by.meets(given))
    };
    let suffice = |given, clauses| possible(given).all(|each| each.false_afterwards.meets(clauses));
    let all_clauses = IndexSet::of(statement.clauses.len(), |_| true);
    let given = IndexSet::fewest(claims, |given| suffice(given, all_clauses));
    let clauses = IndexSet::fewest(statement.clauses.len(), |clauses| suffice(given, clauses));
    let claim_name = |claim: usize| match claim {
        _ if claim == own => "this very claim".into(),
        _ => format!("claim {}", claim + 1),
    };
    let grounds = match given.iter().map(claim_name).collect::<Vec<String>>() {
        names if names.is_empty() => String::new(),
        names => format!(", by {}", text::list(&names)),
    };
    let denial = |clause: usize| {
        statement.clauses[clause]
            .phrase(phraser, Sense::Denied)
            .english
    };
    match clauses.iter().map(denial).collect::<Vec<String>>() {
        denials if denials.is_empty() => format!("But no such step can happen{grounds}."),
        denials => format!("But after such a step, {}{grounds}.", denials.join(", or ")),
    }
}

impl IndexSet {
    fn of(len: usize, is_member: impl Fn(usize) -> bool) -> IndexSet {
        let members = (0..len).filter(|at| is_member(*at));
        IndexSet(members.fold(0, |set, at| set | 1 << at))
    }

    /// A part of `0..len` that is enough, and from which nothing can be dropped.
    fn fewest(len: usize, is_enough: impl Fn(IndexSet) -> bool) -> IndexSet {
        let mut set = IndexSet::of(len, |_| true);
        for at in (0..len).rev() {
            let fewer = set.without(IndexSet(1 << at));
            if is_enough(fewer) {
                set = fewer;
            }
        }
        set
    }

    fn without(self, other: IndexSet) -> IndexSet {
        IndexSet(self.0 & !other.0)
    }

    fn meets(self, other: IndexSet) -> bool {
        self.0 & other.0 != 0
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        let len = u64::BITS - self.0.leading_zeros();
        (0..len as usize).filter(move |at| self.meets(IndexSet(1 << at)))
    }
}
