//! A pattern of states. A claim that has been found says that no run comes to one.

use super::space::Point;
use super::vocabulary::{Cast, Feature, Role, Term, Vocabulary};
use std::collections::BTreeSet;

/// A state fits it if, for some cast, it fits every part.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    /// For each role, what is said of it alone.
    pub roles: Vec<Part>,
    /// What is said of shared cells, and of how the roles compare.
    pub rest: Part,
}

/// Alternatives.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub cases: Vec<Case>,
}

/// Literals that all hold, in their own order, which has the places first.
pub type Case = Vec<Literal>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub feature: Feature,
    pub test: Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test {
    /// Both ends are included.
    Within(i32, i32),
    Except(i32),
}

impl Pattern {
    /// The roles that the literals speak of are numbered anew, from 0.
    pub fn new(literals: &[Literal]) -> Pattern {
        let used = literals.iter().flat_map(|literal| literal.feature.roles());
        let used: BTreeSet<Role> = used.collect();
        let new_role = |role| used.range(..role).count();
        let mut own = vec![Vec::new(); used.len()];
        let mut rest = Vec::new();
        for literal in recast(literals, &new_role) {
            match literal.sole_role() {
                Some(role) => own[role].push(literal),
                None => rest.push(literal),
            }
        }
        Pattern {
            roles: own.into_iter().map(Part::of_case).collect(),
            rest: Part::of_case(rest),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.roles.iter().chain([&self.rest])
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Part> {
        self.roles.iter_mut().chain([&mut self.rest])
    }

    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.parts().flat_map(|part| part.cases.iter().flatten())
    }

    #[inline]
    pub fn fits(&self, words: &Vocabulary, point: &Point, cast: &Cast) -> bool {
        let fits = |part: &Part| part.fits(words, point, cast);
        self.roles.iter().all(fits) && fits(&self.rest)
    }

    pub fn fits_any(&self, words: &Vocabulary, point: &Point, casts: &[Vec<usize>]) -> bool {
        casts.iter().any(|cast| self.fits(words, point, cast))
    }

    /// The same states, with each role `r` called `order[r]`.
    pub fn recast(&self, order: &[Role]) -> Pattern {
        let new_role = |role: Role| order[role];
        let mut roles = self.roles.clone();
        for (role, part) in self.roles.iter().enumerate() {
            roles[order[role]] = part.recast(&new_role);
        }
        Pattern {
            roles,
            rest: self.rest.recast(&new_role),
        }
    }

    /// Whether it only says that two processes are alike, so that its claim is "at most one".
    pub fn is_pair_of_equals(&self) -> bool {
        self.roles.len() == 2 && self.rest.says_nothing() && *self == self.recast(&[1, 0])
    }

    /// Whether each value that it speaks of is only spoken of at places where it has one.
    pub fn is_guarded(&self, words: &Vocabulary) -> bool {
        let is_guarded = |literal: &Literal, cases_of: &dyn Fn(Role) -> Vec<Case>| {
            literal.feature.terms().into_iter().all(|term| match term {
                Term::Own(role, own) => {
                    let places = words.owns[own].places.as_ref();
                    let stays_on =
                        |places| cases_of(role).iter().all(|case| stays_on(case, places));
                    places.is_none_or(|places| stays_on(places))
                }
                Term::Cell(_) => true,
            })
        };
        let is_case_guarded = |case: &Case| {
            case.iter()
                .all(|literal| is_guarded(literal, &|_| vec![case.clone()]))
        };
        let mut own = self.roles.iter().flat_map(|part| &part.cases);
        let mut rest = self.rest.cases.iter().flatten();
        own.all(is_case_guarded)
            && rest.all(|literal| is_guarded(literal, &|role| self.roles[role].cases.clone()))
    }
}

/// Whether the case allows none but the chosen places.
fn stays_on(case: &Case, is_chosen: &[bool]) -> bool {
    let span = case.first().and_then(Literal::places);
    span.is_some_and(|(first, last)| is_chosen[first..=last].iter().all(|chosen| *chosen))
}

impl Part {
    pub fn of_case(case: Case) -> Part {
        Part { cases: vec![case] }
    }

    #[inline]
    pub fn fits(&self, words: &Vocabulary, point: &Point, cast: &Cast) -> bool {
        let holds = |literal: &Literal| literal.holds(words, point, cast);
        self.cases.iter().any(|case| case.iter().all(holds))
    }

    /// The role, if all that the part says is which places that role is on.
    pub fn role_of_places(&self) -> Option<Role> {
        let mut features = self.cases.iter().flatten().map(|literal| literal.feature);
        let first = features.next()?;
        let Feature::Place(role) = first else {
            return None;
        };
        features.all(|feature| feature == first).then_some(role)
    }

    pub fn says_nothing(&self) -> bool {
        self.cases.iter().any(Vec::is_empty)
    }

    pub fn recast(&self, new_role: &dyn Fn(Role) -> Role) -> Part {
        let cases = self.cases.iter().map(|case| recast(case, new_role));
        Part::of_cases(cases.collect())
    }

    /// Equal sets of cases give equal parts.
    pub fn of_cases(mut cases: Vec<Case>) -> Part {
        cases.sort();
        cases.dedup();
        Part { cases }
    }
}

fn recast(literals: &[Literal], new_role: &dyn Fn(Role) -> Role) -> Case {
    let recast = |literal: &Literal| Literal {
        feature: literal.feature.recast(new_role),
        test: literal.test,
    };
    let mut case: Case = literals.iter().map(recast).collect();
    case.sort();
    case
}

impl Literal {
    #[inline]
    pub fn holds(&self, words: &Vocabulary, point: &Point, cast: &Cast) -> bool {
        let value = words.value(self.feature, point, cast);
        value.is_some_and(|value| self.test.admits(value))
    }

    /// The first and the last of the places that it allows, as indices into the vocabulary's.
    pub fn places(&self) -> Option<(usize, usize)> {
        match (self.feature, self.test) {
            (Feature::Place(_), Test::Within(first, last)) => Some((first as usize, last as usize)),
            _ => None,
        }
    }

    /// Its role, if it speaks of one and of nothing else.
    fn sole_role(&self) -> Option<Role> {
        let roles = self.feature.roles();
        let has_cell = self
            .feature
            .terms()
            .iter()
            .any(|term| term.role().is_none());
        roles
            .first()
            .copied()
            .filter(|_| roles.len() == 1 && !has_cell)
    }
}

impl Test {
    #[inline]
    pub fn admits(self, value: i32) -> bool {
        match self {
            Test::Within(least, most) => least <= value && value <= most,
            Test::Except(other) => value != other,
        }
    }
}
