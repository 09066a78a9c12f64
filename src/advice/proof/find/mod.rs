//! Finds claims that add up to a proof.
//!
//! A state is a *counterexample to induction* if the claims so far allow it, and it has two inside, a
//! step that strays, or a step to a state that they forbid. No run comes to one, since the claims are
//! true of every run. So `widen` makes one into a pattern that no run comes to either, and that
//! pattern is forbidden too. When none is left the claims are a proof, which `shorten` makes as brief
//! as it can.
//!
//! Which patterns are chosen decides how long the proof is. So there are several seeded attempts.

mod draft;
mod shorten;
mod tidy;
mod weight;
mod widen;

use super::Obstacle;
use super::grid::Grid;
use super::pattern::Pattern;
use super::space::Point;
use super::vocabulary::{MOST_ROLES, Vocabulary};
use crate::limits;
use crate::random::Random;
use draft::Draft;
use widen::Widener;

/// An attempt gives up at this many patterns.
const MOST_PATTERNS: usize = 60;
/// A proof this short ends the search.
const FEW_CLAIMS: usize = 2;
/// There are as many attempts as have this many states between them, within these bounds.
const STATES_TO_SPEND: usize = 3_000_000;
const LEAST_ATTEMPTS: usize = 2;
const MOST_ATTEMPTS: usize = 6;
/// The counterexamples by which a pattern is judged.
const SAMPLE: usize = 256;

/// What every stage of the search works on.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub words: &'a Vocabulary<'a>,
    pub grid: &'a Grid,
    /// The states that some run comes to.
    pub reached: &'a [Point],
}

/// `watch` hears how many attempts are over, and how many there may be.
pub fn find(ground: Ground, watch: &mut dyn FnMut(usize, usize)) -> Result<Vec<Pattern>, Obstacle> {
    let processes = ground.words.space.processes();
    let of_pairs = best_of_attempts(ground, processes.min(2), watch);
    if of_pairs.is_ok() || processes < MOST_ROLES {
        return of_pairs;
    }
    best_of_attempts(ground, MOST_ROLES, watch)
}

fn best_of_attempts(
    ground: Ground,
    roles: usize,
    watch: &mut dyn FnMut(usize, usize),
) -> Result<Vec<Pattern>, Obstacle> {
    let widener = Widener::new(ground, roles).ok_or(Obstacle::TooManyStates)?;
    let attempts = (STATES_TO_SPEND / ground.grid.len).clamp(LEAST_ATTEMPTS, MOST_ATTEMPTS);
    let length = |patterns: &[Pattern]| (patterns.len(), weight::of_all(ground.words, patterns));
    let mut best: Option<Vec<Pattern>> = None;
    for seed in 0..attempts {
        watch(seed, attempts);
        match attempt(ground, &widener, Random(seed as u64)) {
            Ok(patterns) if patterns.len() <= FEW_CLAIMS => return Ok(patterns),
            Ok(patterns)
                if best
                    .as_ref()
                    .is_none_or(|best| length(&patterns) < length(best)) =>
            {
                best = Some(patterns);
            }
            Err(Obstacle::CannotBeSaid) if best.is_none() => return Err(Obstacle::CannotBeSaid),
            _ => {}
        }
    }
    best.ok_or(Obstacle::NoShortProof)
}

fn attempt(
    ground: Ground,
    widener: &Widener,
    mut random: Random,
) -> Result<Vec<Pattern>, Obstacle> {
    let mut draft = Draft::new(ground);
    loop {
        let counterexamples = sample(draft.counterexamples(), &mut random);
        if counterexamples.is_empty() {
            break;
        }
        if draft.claims.len() == MOST_PATTERNS {
            return Err(Obstacle::NoShortProof);
        }
        let pattern = widener.best_against(&counterexamples, &mut random);
        draft.add(pattern.ok_or(Obstacle::CannotBeSaid)?);
    }
    let patterns = shorten::shorten(draft);
    if patterns.len() > limits::FOUND_CLAIMS {
        return Err(Obstacle::NoShortProof);
    }
    Ok(patterns)
}

/// Each counterexample is as likely as any other to be in it.
fn sample(counterexamples: impl Iterator<Item = Point>, random: &mut Random) -> Vec<Point> {
    let mut sample = Vec::new();
    for (seen, counterexample) in counterexamples.enumerate() {
        if seen < SAMPLE {
            sample.push(counterexample);
        } else if let Some(slot) = sample.get_mut(random.below(seen + 1)) {
            *slot = counterexample;
        }
    }
    sample
}
