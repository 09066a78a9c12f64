//! The values of claims in the states of a space.
//!
//! An instance of a claim sees a few cells, and a few facts about a few processes. The interpreter
//! evaluates it once for each combination of what it sees, and the answer is then looked up.

use super::Obstacle;
use super::space::{Point, Space};
use crate::lang::{Claim, Condition};
use crate::machine::State;
use std::collections::BTreeMap;

/// The answers that are kept, for all the claims together.
const MOST_ANSWERS: usize = 64 << 20;

/// The work of running the interpreter on a condition.
const EVALUATION: u64 = 200;

pub struct Truths<'a> {
    space: &'a Space<'a>,
    /// For each claim, a table for each instance.
    claims: Vec<Vec<Table<'a>>>,
    /// So far, in answers that were looked up.
    pub work: u64,
}

struct Table<'a> {
    condition: &'a Condition,
    memory: Views,
    /// The processes that the condition sees, in rising order, and how it sees them.
    processes: Vec<(usize, Views)>,
    answers: Vec<Option<bool>>,
}

/// For each memory or private state, a number that is the same for all that look the same.
struct Views {
    numbers: Vec<usize>,
    count: usize,
}

impl<'a> Truths<'a> {
    pub fn new(space: &'a Space, claims: &[&'a Claim]) -> Result<Truths<'a>, Obstacle> {
        let mut room = MOST_ANSWERS;
        let mut tables = Vec::new();
        for claim in claims {
            let table = |condition| Table::new(space, condition, &mut room);
            tables.push(claim.conditions().map(table).collect::<Result<_, _>>()?);
        }
        Ok(Truths {
            space,
            claims: tables,
            work: 0,
        })
    }

    pub fn are_all_true(&mut self, point: &Point) -> bool {
        (0..self.claims.len()).all(|claim| self.false_instance(claim, point).is_none())
    }

    /// Asks only the instances that see `last`, and no process after it.
    pub fn are_true_up_to(&mut self, last: usize, point: &Point) -> bool {
        let mut tables = self.claims.iter_mut().flatten();
        tables.all(|table| {
            table.last_process() != last || table.is_true(self.space, point, &mut self.work)
        })
    }

    pub fn false_instance(&mut self, claim: usize, point: &Point) -> Option<usize> {
        let mut tables = self.claims[claim].iter_mut();
        tables.position(|table| !table.is_true(self.space, point, &mut self.work))
    }

    /// The same, in a state that is not one of the space's.
    pub fn false_instance_outside(&mut self, claim: usize, state: &State) -> Option<usize> {
        let tables = &self.claims[claim];
        self.work += EVALUATION * tables.len() as u64;
        tables
            .iter()
            .position(|table| !self.space.machine.satisfies(table.condition, state))
    }
}

impl<'a> Table<'a> {
    fn new(space: &Space, condition: &'a Condition, room: &mut usize) -> Result<Self, Obstacle> {
        let mut cells: Vec<usize> = condition.cells().collect();
        cells.sort_unstable();
        cells.dedup();
        let memory = Views::new(&space.memories, |memory| {
            cells.iter().map(|cell| memory.cells[*cell]).collect()
        });
        let mut size = memory.count;
        let mut processes = Vec::new();
        for (process, locals) in space.locals.iter().enumerate() {
            let facts = condition.facts_about(process);
            let views = Views::new(locals, |local| {
                let answers = facts.iter().map(|fact| local.answer(condition, *fact));
                answers.collect()
            });
            if views.count > 1 {
                size = size.saturating_mul(views.count);
                processes.push((process, views));
            }
        }
        *room = room.checked_sub(size).ok_or(Obstacle::TooManyStates)?;
        Ok(Table {
            condition,
            memory,
            processes,
            answers: vec![None; size],
        })
    }

    /// One that sees only memory counts as seeing P0.
    fn last_process(&self) -> usize {
        self.processes.last().map_or(0, |(process, _)| *process)
    }

    #[inline]
    fn is_true(&mut self, space: &Space, point: &Point, work: &mut u64) -> bool {
        let mut index = self.memory.numbers[point.memory];
        for (process, views) in &self.processes {
            index = index * views.count + views.numbers[usize::from(point.locals[*process])];
        }
        *work += if self.answers[index].is_some() {
            1
        } else {
            EVALUATION
        };
        let evaluate = || space.machine.satisfies(self.condition, &space.state(point));
        *self.answers[index].get_or_insert_with(evaluate)
    }
}

impl Views {
    fn new<T>(parts: &[T], look: impl Fn(&T) -> Vec<i32>) -> Views {
        let mut known = BTreeMap::new();
        let mut numbers = Vec::new();
        for part in parts {
            let next = known.len();
            numbers.push(*known.entry(look(part)).or_insert(next));
        }
        Views {
            numbers,
            count: known.len(),
        }
    }
}
