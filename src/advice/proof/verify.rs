//! The checker of proofs. It sees only compiled claims, and knows nothing of how they were found.
//!
//! It goes through each state of the space in which all the claims are true, and takes each step
//! from there. If every claim is true at the start and after each such step, and none of the steps
//! strays from the space, the claims are true in every run. If, besides, none of those states has
//! two inside, mutual exclusion is proved.

use super::Obstacle;
use super::space::{Point, Space};
use super::truth::Truths;
use crate::lang::Claim;

/// The work of looking at one state, besides that of its claims.
const VISIT: u64 = 8;

#[derive(Default)]
pub struct Induction {
    /// For each claim, the simplest step that breaks it.
    pub breaches: Vec<Option<Break>>,
    /// The simplest step that strays, from a state that the claims allow.
    pub stray: Option<Move>,
    /// The simplest state that the claims allow, and the aim does not.
    pub gap: Option<Point>,
    pub holds_at_start: bool,
    /// The states that the claims allow.
    pub allowed: u64,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub from: Point,
    pub mover: usize,
}

#[derive(Clone, Copy)]
pub struct Break {
    pub step: Move,
    /// An index into the claim's instances.
    pub instance: usize,
}

impl Induction {
    pub fn is_proof(&self) -> bool {
        let are_kept = self.breaches.iter().all(Option::is_none);
        self.holds_at_start && are_kept && self.stray.is_none() && self.gap.is_none()
    }
}

/// With no `aim`, the aim is mutual exclusion. `allowance` is in the units of [`Truths::work`].
/// `watch` hears how many of the space's memories are done.
pub fn verify(
    space: &Space,
    claims: &[&Claim],
    aim: Option<&Claim>,
    allowance: u64,
    watch: &mut dyn FnMut(usize),
) -> Result<Induction, Obstacle> {
    let starts = space.starts();
    let mut verifier = Verifier {
        space,
        truths: Truths::new(space, claims)?,
        aim: aim.map(|aim| Truths::new(space, &[aim])).transpose()?,
        start: starts[0],
        visits: 0,
        allowance,
        found: Induction {
            breaches: vec![None; claims.len()],
            ..Induction::default()
        },
    };
    let truths = &mut verifier.truths;
    verifier.found.holds_at_start = starts.iter().all(|start| truths.are_all_true(start));
    for point in space.memory_points() {
        watch(point.memory);
        verifier.enumerate(point, 0)?;
    }
    Ok(verifier.found)
}

struct Verifier<'a> {
    space: &'a Space<'a>,
    truths: Truths<'a>,
    aim: Option<Truths<'a>>,
    start: Point,
    visits: u64,
    allowance: u64,
    found: Induction,
}

impl Verifier<'_> {
    /// Tries each private state of `process`, and then of those after it. The claims about those
    /// before it are true. It recurses once for each process.
    fn enumerate(&mut self, mut point: Point, process: usize) -> Result<(), Obstacle> {
        if process == self.space.processes() {
            self.examine(&point);
            return Ok(());
        }
        for local in 0..self.space.locals[process].len() {
            self.visits += 1;
            let aim_work = self.aim.as_ref().map_or(0, |aim| aim.work);
            if VISIT * self.visits + self.truths.work + aim_work > self.allowance {
                return Err(Obstacle::TooManyStates);
            }
            point.locals[process] = local as u16;
            if self.truths.are_true_up_to(process, &point) {
                self.enumerate(point, process + 1)?;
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
            let step = Move { from: *from, mover };
            if self.space.strays(from, mover) {
                self.examine_stray(step);
            } else if let Some(to) = self.space.step(from, mover).filter(|to| to != from) {
                for claim in 0..self.found.breaches.len() {
                    let instance = self.truths.false_instance(claim, &to);
                    self.note_break(claim, instance, step);
                }
            }
        }
    }

    fn examine_stray(&mut self, step: Move) {
        if self.is_simpler(&step.from, self.found.stray.map(|known| known.from)) {
            self.found.stray = Some(step);
        }
        let after = self.space.state_after(&step.from, step.mover);
        // A step that goes wrong ends its run, and leaves no state to speak of.
        if after.processes[step.mover].fault.is_none() {
            for claim in 0..self.found.breaches.len() {
                let instance = self.truths.false_instance_outside(claim, &after);
                self.note_break(claim, instance, step);
            }
        }
    }

    fn note_break(&mut self, claim: usize, false_instance: Option<usize>, step: Move) {
        let known = self.found.breaches[claim].map(|known| known.step.from);
        if let Some(instance) = false_instance
            && self.is_simpler(&step.from, known)
        {
            self.found.breaches[claim] = Some(Break { step, instance });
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue;
    use crate::check::{Census, Limits, Values};
    use crate::machine::{Machine, Settings};

    /// Without the search that would refute the claims first.
    fn induction(source: &str, claims: [&str; 2]) -> Induction {
        let machine = Machine::load(source, Settings::default()).unwrap();
        let claims = claims.map(|text| Claim::new(text, &machine.program, source).unwrap());
        let values = Values::exact(&machine.program, &[]);
        let census = Census::take(&machine, &values, &[], Limits::default(), &mut |_| {});
        let space = Space::new(&machine, &values, &census).unwrap();
        verify(&space, &claims.each_ref(), None, u64::MAX, &mut |_| {}).unwrap()
    }

    #[test]
    fn the_checker_alone_refuses_the_proof_of_a_lock_for_each_broken_copy() {
        let source = catalogue::find("peterson").unwrap().code();
        let claims = [
            "at(p, 9, 11) -> flag[p]",
            "in_critical(p) && at(q, 10, 11) -> turn == p",
        ];
        assert!(induction(source, claims).is_proof());
        let slips = [
            ("turn = j", "turn = i"),
            ("turn == j", "turn != j"),
            ("flag[i] = true", "flag[j] = true"),
            ("flag[i] = false", "flag[j] = false"),
            ("while (flag[j]", "while (!flag[j]"),
        ];
        for (right, wrong) in slips {
            let broken = induction(&source.replace(right, wrong), claims);
            assert!(broken.breaches.iter().any(Option::is_some), "{wrong}");
        }
        let vacuous = induction(source, ["false", "false"]);
        assert!(!vacuous.holds_at_start && !vacuous.is_proof());
    }
}
