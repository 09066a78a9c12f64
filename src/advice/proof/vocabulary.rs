//! What a claim can say about a state, in the program's own names.
//!
//! A claim is about up to three processes, its *roles*. A [`Feature`] is one thing to know about
//! them, such as the place of one, or how a cell compares with its number.

use super::own::{Own, Spelling};
use super::places::{Grain, Places};
use super::space::{Point, Space};
use crate::lang::{Cell, Condition, ValueType};
use crate::machine::Phase;
use std::collections::BTreeSet;

pub const MOST_ROLES: usize = 3;
/// With more cells than this, claims speak only of the first.
const MOST_CELLS: usize = 48;

pub type Role = usize;
/// The process in each role.
pub type Cast = [usize];

/// The phases that a condition can name, in the order of a round.
pub const PHASES: [Phase; 4] = [Phase::Remainder, Phase::Entry, Phase::Critical, Phase::Exit];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// An index into [`Places::all`].
    Place(Role),
    /// An index into [`PHASES`].
    Phase(Role),
    Value(Term),
    /// 1 if the two are equal, and else 0.
    Same(Term, Term),
    /// The sign of the first minus the second.
    Order(Term, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// An index into [`Vocabulary::owns`].
    Own(Role, usize),
    Cell(Cell),
}

pub struct Vocabulary<'a> {
    pub space: &'a Space<'a>,
    pub places: Places,
    pub owns: Vec<Own>,
    /// Those that vary, and that a condition can name.
    cells: Vec<Cell>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(space: &'a Space, source: &str, grain: Grain) -> Vocabulary<'a> {
        let program = &space.machine.program;
        let places = Places::new(space, source, grain);
        let varies = |cell: &Cell| space.ranges[*cell].len() > 1;
        let has_name =
            |cell: &Cell| Condition::new(&program.cell_name(*cell), program, source).is_ok();
        let cells = (0..space.ranges.len()).filter(varies).take(MOST_CELLS);
        let cells: Vec<Cell> = cells.filter(has_name).collect();
        Vocabulary {
            owns: Own::all(space, source, &cells, &places),
            space,
            places,
            cells,
        }
    }

    /// All that can be said about so many roles.
    pub fn features(&self, roles: usize) -> Vec<Feature> {
        let mut features = Vec::new();
        let mut terms = Vec::new();
        for role in 0..roles {
            features.extend([Feature::Place(role), Feature::Phase(role)]);
            terms.extend((0..self.owns.len()).map(|own| Term::Own(role, own)));
        }
        terms.extend(self.cells.iter().copied().map(Term::Cell));
        // Of the ways to count processes, only `p` itself is compared with a constant.
        let is_renumbered = |term: &Term| self.is_number(*term) && !self.is_plain_number(*term);
        let valued = terms.iter().copied().filter(|term| !is_renumbered(term));
        features.extend(valued.map(Feature::Value));
        terms.retain(|term| matches!(self.value_type(*term), ValueType::Int | ValueType::Unsigned));
        for &first in &terms {
            features.extend(
                terms
                    .iter()
                    .filter_map(|second| self.relation(first, *second)),
            );
        }
        features
    }

    /// How the two are worth comparing, if they are, with `first` on the left.
    fn relation(&self, first: Term, second: Term) -> Option<Feature> {
        let Term::Own(role, own) = second else {
            let are_scalars = first < second && self.is_scalar(first) && self.is_scalar(second);
            return are_scalars.then_some(Feature::Same(first, second));
        };
        let own_of_second = &self.owns[own];
        let Term::Own(first_role, first_own) = first else {
            return own_of_second
                .array
                .is_none()
                .then_some(Feature::Same(first, second));
        };
        let own_of_first = &self.owns[first_own];
        let is_cell_and_private = own_of_first.array.is_some() && own_of_second.array.is_none();
        // Each pair is met twice, and taken once.
        let is_in_order = (first_own, role) > (own, first_role);
        let is_of_interest = first_role != role || is_cell_and_private;
        if !is_in_order
            || !is_of_interest
            || own_of_first.names_processes != own_of_second.names_processes
        {
            None
        } else if own_of_first.array.is_some() && own_of_first.names_processes {
            Some(Feature::Same(first, second))
        } else {
            Some(Feature::Order(first, second))
        }
    }

    fn is_scalar(&self, term: Term) -> bool {
        let program = &self.space.machine.program;
        matches!(term, Term::Cell(cell) if program.variable(cell).sizes.is_empty())
    }

    /// Whether it is a process's number, and so never changes.
    pub fn is_number(&self, term: Term) -> bool {
        let Term::Own(_, own) = term else {
            return false;
        };
        let own = &self.owns[own];
        own.array.is_none() && matches!(own.spelling, Spelling::Number { .. })
    }

    fn is_plain_number(&self, term: Term) -> bool {
        matches!(term, Term::Own(_, own) if self.owns[own].spelling == Spelling::Number { offset: 0 })
    }

    pub fn value_type(&self, term: Term) -> &ValueType {
        match term {
            Term::Own(_, own) => &self.owns[own].ty,
            Term::Cell(cell) => &self.space.machine.program.variable(cell).ty,
        }
    }

    /// The values that the feature can have, in rising order.
    pub fn range(&self, feature: Feature) -> Vec<i32> {
        match feature {
            Feature::Place(_) => (0..self.places.all.len() as i32).collect(),
            Feature::Phase(_) => (0..PHASES.len() as i32).collect(),
            Feature::Value(Term::Own(_, own)) => self.owns[own].range.clone(),
            Feature::Value(Term::Cell(cell)) => self.space.ranges[cell].clone(),
            Feature::Same(..) => vec![0, 1],
            Feature::Order(..) => vec![-1, 0, 1],
        }
    }

    /// `None` where the feature means nothing.
    #[inline]
    pub fn value(&self, feature: Feature, point: &Point, cast: &Cast) -> Option<i32> {
        let term = |term| self.term(term, point, cast);
        match feature {
            Feature::Place(role) => self.places.of(point, cast[role]).map(|place| place as i32),
            Feature::Phase(role) => {
                let phase = self.space.local(point, cast[role]).phase;
                let phase = if phase == Phase::Finished {
                    Phase::Remainder
                } else {
                    phase
                };
                PHASES
                    .iter()
                    .position(|each| *each == phase)
                    .map(|index| index as i32)
            }
            Feature::Value(only) => term(only),
            Feature::Same(first, second) => Some((term(first)? == term(second)?).into()),
            Feature::Order(first, second) => Some(term(first)?.cmp(&term(second)?) as i32),
        }
    }

    #[inline]
    fn term(&self, term: Term, point: &Point, cast: &Cast) -> Option<i32> {
        let cells = &self.space.memories[point.memory].cells;
        match term {
            Term::Cell(cell) => Some(cells[cell]),
            Term::Own(role, own) => {
                let own = &self.owns[own];
                let value = own.values[cast[role]][usize::from(point.locals[cast[role]])]?;
                Some(own.array.map_or(value, |base| cells[base + value as usize]))
            }
        }
    }

    /// Each way of giving different processes to so many roles.
    pub fn casts(&self, roles: usize) -> Vec<Vec<usize>> {
        let mut casts = vec![Vec::new()];
        for _ in 0..roles {
            let mut longer = Vec::new();
            for cast in &casts {
                for process in self.space.others(cast) {
                    longer.push([&cast[..], &[process]].concat());
                }
            }
            casts = longer;
        }
        casts
    }
}

impl Feature {
    pub fn terms(self) -> Vec<Term> {
        match self {
            Feature::Place(_) | Feature::Phase(_) => Vec::new(),
            Feature::Value(only) => vec![only],
            Feature::Same(first, second) | Feature::Order(first, second) => vec![first, second],
        }
    }

    pub fn roles(self) -> BTreeSet<Role> {
        match self {
            Feature::Place(role) | Feature::Phase(role) => [role].into(),
            _ => self.terms().into_iter().filter_map(Term::role).collect(),
        }
    }

    /// The same, about other roles.
    pub fn recast(self, new_role: &dyn Fn(Role) -> Role) -> Feature {
        let term = |term| match term {
            Term::Own(role, own) => Term::Own(new_role(role), own),
            cell => cell,
        };
        match self {
            Feature::Place(role) => Feature::Place(new_role(role)),
            Feature::Phase(role) => Feature::Phase(new_role(role)),
            Feature::Value(only) => Feature::Value(term(only)),
            Feature::Same(first, second) => Feature::Same(term(first), term(second)),
            Feature::Order(first, second) => Feature::Order(term(first), term(second)),
        }
    }

    pub fn is_whereabouts(self) -> bool {
        matches!(self, Feature::Place(_) | Feature::Phase(_))
    }
}

impl Term {
    pub fn role(self) -> Option<Role> {
        match self {
            Term::Own(role, _) => Some(role),
            Term::Cell(_) => None,
        }
    }
}
