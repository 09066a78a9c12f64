//! The claims so far, and the states that they forbid.

use super::Ground;
use crate::advice::proof::grid::States;
use crate::advice::proof::pattern::Pattern;
use crate::advice::proof::space::Point;
use std::rc::Rc;

#[derive(Clone)]
pub struct Draft<'a> {
    pub ground: Ground<'a>,
    pub claims: Vec<Forbidden>,
    /// By any claim.
    forbidden: States,
}

#[derive(Clone)]
pub struct Forbidden {
    pub pattern: Pattern,
    states: Rc<States>,
}

impl<'a> Draft<'a> {
    pub fn new(ground: Ground<'a>) -> Draft<'a> {
        Draft {
            ground,
            claims: Vec::new(),
            forbidden: States::with_capacity(ground.grid.len),
        }
    }

    /// No run may come to the pattern.
    pub fn add(&mut self, pattern: Pattern) {
        let states = self.ground.grid.states(self.ground.words, &pattern);
        self.forbidden.union_with(&states);
        self.claims.push(Forbidden {
            pattern,
            states: Rc::new(states),
        });
    }

    pub fn counterexamples(&self) -> impl Iterator<Item = Point> {
        let allowed = self.forbidden.zeroes();
        let allowed = allowed.map(|state| self.ground.grid.point(state));
        allowed.filter(|point| self.is_unsafe(point) || self.forbidden_successor(point).is_some())
    }

    /// Whether the claims must forbid it, whatever they are.
    #[inline]
    fn is_unsafe(&self, point: &Point) -> bool {
        let space = self.ground.words.space;
        space.overlaps(point) || (0..space.processes()).any(|process| space.strays(point, process))
    }

    /// A forbidden state that is one step from this one.
    #[inline]
    fn forbidden_successor(&self, from: &Point) -> Option<usize> {
        let space = self.ground.words.space;
        let next = (0..space.processes()).filter_map(|process| space.step(from, process));
        next.map(|to| self.ground.grid.number(&to))
            .find(|to| self.forbidden.contains(*to))
    }

    /// A proof without this claim, and without any that only this claim kept, if that is still a
    /// proof. It must be one now, so only the states that become allowed can be counterexamples.
    pub fn without(&self, claim: usize) -> Option<Draft<'a>> {
        let mut shorter = self.clone();
        shorter.remove(&[claim]);
        loop {
            let mut lost = None;
            for state in self.forbidden.difference(&shorter.forbidden) {
                let point = self.ground.grid.point(state);
                if self.is_unsafe(&point) {
                    return None;
                }
                lost = shorter.forbidden_successor(&point);
                if lost.is_some() {
                    break;
                }
            }
            let Some(lost) = lost else {
                return Some(shorter);
            };
            let claims = 0..shorter.claims.len();
            let broken = claims.filter(|claim| shorter.claims[*claim].states.contains(lost));
            shorter.remove(&broken.collect::<Vec<_>>());
        }
    }

    /// Whether a claim can deny the pattern, and no run comes to it.
    pub fn is_true(&self, pattern: &Pattern) -> bool {
        let Ground { words, reached, .. } = self.ground;
        let casts = words.casts(pattern.roles.len());
        let is_reached = |point: &Point| pattern.fits_any(words, point, &casts);
        pattern.is_guarded(words) && !reached.iter().any(is_reached)
    }

    /// A proof with this true claim in place of the `old` ones, if that is still one.
    pub fn with_instead(&self, pattern: Pattern, old: &[usize]) -> Option<Draft<'a>> {
        let mut changed = self.clone();
        changed.remove(old);
        changed.add(pattern);
        let is_proof =
            changed.forbidden == self.forbidden || changed.counterexamples().next().is_none();
        is_proof.then_some(changed)
    }

    /// The indices must be in rising order.
    fn remove(&mut self, claims: &[usize]) {
        for claim in claims.iter().rev() {
            self.claims.remove(*claim);
        }
        self.forbidden.clear();
        for claim in &self.claims {
            self.forbidden.union_with(&claim.states);
        }
    }
}
