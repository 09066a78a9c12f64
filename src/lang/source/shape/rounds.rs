//! How many rounds of a loop can be checked as they stand.

use super::Context;
use super::outline::{Outline, Position};
use crate::lang::source::code::{Kind, Model};

/// Loops are checked as they stand if the threads' counters can be in no more combinations than this.
const MOST_COMBINATIONS: u64 = 130;

/// One thread has no schedules to multiply its rounds.
const MOST_ROUNDS_ALONE: u64 = 10_000;

pub fn is_few(outline: &Outline, rounds: u64) -> bool {
    match outline.model.started().len() as u32 {
        0 | 1 if outline.model.sections.is_empty() => rounds <= MOST_ROUNDS_ALONE,
        threads => {
            rounds <= rounds_to_check(outline)
                || (rounds + 1).saturating_pow(threads.max(2)) <= MOST_COMBINATIONS
        }
    }
}

pub fn rounds_to_check(outline: &Outline) -> u64 {
    if outline.model.started().len() <= 2 {
        3
    } else {
        2
    }
}

/// Where nobody comes back for ever, nobody can be passed for ever, however unfair the lock is.
pub fn note_few_rounds(model: &Model, context: &mut Context) {
    let outline = Outline::of(model);
    let entries: Vec<Position> = outline
        .all()
        .filter(|at| matches!(outline.kind(*at), Kind::Enter(_)))
        .collect();
    let may_come_back = |at: Position| {
        let mut loops = outline
            .ancestors(at)
            .filter(|outer| outline.is_loop(*outer));
        loops.any(|outer| !outline.advances(outer))
    };
    if let Some(&first) = entries.first()
        && !entries.into_iter().any(may_come_back)
    {
        let text = "each thread enters only a few times, so the verdicts on waiting are for this program, \
            and a longer run of its lock may do worse";
        context.account.assume(outline.stmt(first).span, text);
    }
}
