//! Finds the challenges that load, but that nobody can win or that need no work.

use super::{Challenge, Judgement, Kind, Lesson, Solution};
use crate::advice::proof::Conclusion;
use crate::check::{self, Limits, Route};

/// Every visitor's browser vets every lesson. What a search of this size cannot settle passes.
const STATES: usize = 100_000;

/// A sentence for the lecturer, if there is something wrong with this challenge of the lesson.
pub fn flaw(lesson: &Lesson, challenge: &Challenge) -> Option<String> {
    let first = lesson.challenge(&challenge.id)?;
    let why = if first.line != challenge.line {
        format!("has the same `id` as the one at line {}", first.line)
    } else if let Some(key) = &challenge.unused_key {
        format!("has `{key}` and a second such line, and only one of them counts")
    } else {
        flaw_of_goal(challenge)?
    };
    Some(format!("The challenge at line {} {why}.", challenge.line))
}

fn flaw_of_goal(challenge: &Challenge) -> Option<String> {
    const UNWINNABLE: &str = "cannot be won: no schedule reaches its goal";
    let limits = Limits {
        states: STATES,
        ..Limits::default()
    };
    match challenge.kind {
        Kind::Reach(_) | Kind::Wait(_) => {
            let machine = challenge.machine().ok()?;
            let goal = challenge.goal(&machine).ok()?;
            match check::route_from_start(&machine, &goal, limits) {
                Route::Found(way) if way.choices.is_empty() => {
                    Some("has a goal that is already met at the start".into())
                }
                Route::Impossible => Some(UNWINNABLE.into()),
                Route::NoneWithinLimits(caveat) => Some(format!("{UNWINNABLE}, {caveat}")),
                Route::Found(_) | Route::Unknown => None,
            }
        }
        Kind::Repair(_) => {
            let untouched = Solution::Repair(challenge.source().into());
            let passes = challenge.judge(&untouched, limits) == Judgement::Right;
            passes.then(|| "has nothing to repair: its code already passes".into())
        }
        Kind::Prove(ref aim) => {
            let machine = challenge.machine().ok()?;
            match challenge
                .examine(&machine, aim, &challenge.open.claims, limits)
                .conclusion
            {
                Conclusion::Proved { .. } => {
                    Some("has nothing to prove: it is won as it starts".into())
                }
                Conclusion::Undecided(obstacle) if !obstacle.is_of_size() => {
                    Some(format!("cannot be won, since {}", obstacle.clause()))
                }
                _ => None,
            }
        }
        Kind::Predict(_) | Kind::Possible(_) => None,
    }
}
