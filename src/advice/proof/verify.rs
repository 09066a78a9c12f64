//! The checker of proofs. It sees only compiled claims, and knows nothing of how they were found.
//!
//! It goes through each state of the space in which all the claims are true, and takes each step
//! from there. If every claim is true at the start and after each such step, it is true in every
//! run. If, besides, none of those states has two inside, mutual exclusion is proved.

use super::Obstacle;
use super::space::{Point, Space};
use super::truth::Truths;
use crate::lang::Claim;

/// The states, whole or in part, that are looked at.
const MOST_VISITS: u64 = 30_000_000;

#[derive(Default)]
pub struct Induction {
    /// For each claim, the simplest step that breaks it.
    pub breaches: Vec<Option<Breach>>,
    /// The simplest state that the claims allow, and the aim does not.
    pub gap: Option<Point>,
    pub holds_at_start: bool,
    /// The states that the claims allow.
    pub allowed: u64,
}

#[derive(Clone, Copy)]
pub struct Breach {
    pub from: Point,
    pub mover: usize,
    /// A place among the claim's instances.
    pub instance: usize,
}

impl Induction {
    pub fn is_proof(&self) -> bool {
        self.holds_at_start && self.gap.is_none() && self.breaches.iter().all(Option::is_none)
    }
}

/// With no `aim`, the aim is mutual exclusion. `watch` hears how many of the space's memories are done.
pub fn verify(
    space: &Space,
    claims: &[&Claim],
    aim: Option<&Claim>,
    watch: &mut dyn FnMut(usize),
) -> Result<Induction, Obstacle> {
    let starts = space.starts();
    let mut verifier = Verifier {
        space,
        truths: Truths::new(space, claims)?,
        aim: aim.map(|aim| Truths::new(space, &[aim])).transpose()?,
        start: starts[0],
        visits: 0,
        found: Induction {
            breaches: vec![None; claims.len()],
            ..Induction::default()
        },
    };
    let truths = &mut verifier.truths;
    verifier.found.holds_at_start = starts.iter().all(|start| truths.are_all_true(start));
    for point in space.memory_points() {
        watch(point.memory);
        verifier.place(point, 0)?;
    }
    Ok(verifier.found)
}

struct Verifier<'a> {
    space: &'a Space<'a>,
    truths: Truths<'a>,
    aim: Option<Truths<'a>>,
    start: Point,
    visits: u64,
    found: Induction,
}

impl Verifier<'_> {
    /// Tries each private state of `process`, and then of those after it. The claims about those
    /// before it are true. It recurses once for each process.
    fn place(&mut self, mut point: Point, process: usize) -> Result<(), Obstacle> {
        if process == self.space.processes() {
            self.examine(&point);
            return Ok(());
        }
        for local in 0..self.space.locals[process].len() {
            self.visits += 1;
            if self.visits > MOST_VISITS {
                return Err(Obstacle::TooManyStates);
            }
            point.locals[process] = local as u16;
            if self.truths.are_true_up_to(process, &point) {
                self.place(point, process + 1)?;
            }
        }
        Ok(())
    }

    /// `from` is a state that the claims allow.
    fn examine(&mut self, from: &Point) {
        self.found.allowed += 1;
        let meets_aim = match &mut self.aim {
            Some(aim) => aim.are_all_true(from),
            None => !self.space.overlaps(from),
        };
        if !meets_aim && self.is_simpler(from, self.found.gap) {
            self.found.gap = Some(*from);
        }
        for mover in 0..self.space.processes() {
            let Some(to) = self.space.step(from, mover).filter(|to| to != from) else {
                continue;
            };
            for claim in 0..self.found.breaches.len() {
                let Some(instance) = self.truths.false_instance(claim, &to) else {
                    continue;
                };
                let known = self.found.breaches[claim].map(|breach| breach.from);
                if self.is_simpler(from, known) {
                    self.found.breaches[claim] = Some(Breach {
                        from: *from,
                        mover,
                        instance,
                    });
                }
            }
        }
    }

    /// A state that is nearly the start has the least in it to distract a student.
    fn is_simpler(&self, point: &Point, known: Option<Point>) -> bool {
        known.is_none_or(|known| self.oddities(point) < self.oddities(&known))
    }

    /// The cells and the processes that are not as they are at the start.
    fn oddities(&self, point: &Point) -> usize {
        let cells = |point: &Point| self.space.memories[point.memory].cells.iter();
        let pairs = cells(point).zip(cells(&self.start));
        let changed = pairs.filter(|(now, at_start)| now != at_start);
        let moved = point.locals.iter().filter(|local| **local != 0);
        changed.count() + moved.count()
    }
}
