//! The challenges that have been won. Each has a key in storage, whose value is the solution.

use super::storage::Storage;
use crate::course::{Challenge, ChallengeId, Solution, Solutions, Solved};
use crate::ui::Effects;

const PREFIX: &str = "lockstep.v1.won.";

#[derive(Default)]
pub struct Progress {
    won: Vec<Win>,
}

struct Win {
    id: ChallengeId,
    /// Version 1 kept only the fact of a win.
    solution: Option<Solution>,
}

impl Progress {
    pub fn read(storage: &Storage) -> Progress {
        let win = |(key, value)| {
            Some(Win {
                id: ChallengeId::parse(key)?,
                solution: Solution::from_stored(value),
            })
        };
        Progress {
            won: storage.under(PREFIX).filter_map(win).collect(),
        }
    }

    pub(super) fn record(
        id: &ChallengeId,
        solution: &Solution,
        storage: &mut Storage,
        effects: &mut Effects,
    ) {
        storage.set(format!("{PREFIX}{id}"), Some(solution.to_stored()), effects);
    }

    pub fn has_won(&self, lesson: &str, challenge: &Challenge) -> bool {
        self.won.iter().any(|win| win.id.is_of(lesson, challenge))
    }

    pub fn is_empty(&self) -> bool {
        self.won.is_empty()
    }

    /// The wins whose solutions were not kept.
    pub fn unproven(&self) -> impl Iterator<Item = &ChallengeId> {
        let unproven = self.won.iter().filter(|win| win.solution.is_none());
        unproven.map(|win| &win.id)
    }

    pub fn solutions(&self) -> Solutions {
        let solved = |win: &Win| {
            Some(Solved {
                id: win.id.clone(),
                solution: win.solution.clone()?,
            })
        };
        Solutions {
            solved: self.won.iter().filter_map(solved).collect(),
        }
    }
}
