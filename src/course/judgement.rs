//! What is said of an attempt at a challenge.

use crate::check::Witness;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Judgement {
    Right,
    Wrong {
        why: String,
        /// A run on the challenge's machine and the attempt's code.
        witness: Option<Witness>,
    },
    Undecided(String),
}

impl Judgement {
    pub(super) fn wrong(why: impl Into<String>) -> Judgement {
        Judgement::Wrong {
            why: why.into(),
            witness: None,
        }
    }

    pub(super) fn cut_short() -> Judgement {
        let why = "The checker could not decide this one: a limit stopped its search.";
        Judgement::Undecided(why.into())
    }
}
