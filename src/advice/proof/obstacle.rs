//! Why there is no proof, or no judgement of one.

use crate::check::{Census, Cut, Witness};
use crate::limits;
use crate::machine::{Machine, Model};
use crate::text;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Obstacle {
    NoSection,
    NotSequential,
    Sleeps,
    SharedSection,
    /// Mutual exclusion fails.
    Fails(Witness),
    /// The claim that was to be proved is false.
    AimIsFalse(Witness),
    /// A clause on why the claim that was to be proved cannot be read.
    AimIsUnreadable(String),
    /// A run ends in a finding.
    GoesWrong(Witness),
    Unbounded,
    /// With so many processes.
    TooManyStates,
    TooManyPrivateStates,
    TooManyClaims,
    /// The difference between a counterexample to induction and a reached state is none that a claim can name.
    CannotBeSaid,
    /// The same, perhaps because several variables of a process have this one name.
    Ambiguous(String),
    NoShortProof,
}

impl Obstacle {
    /// What can be refused without a search.
    pub fn check_request(machine: &Machine, claims: usize) -> Result<(), Obstacle> {
        if claims > limits::CLAIMS {
            Err(Obstacle::TooManyClaims)
        } else if machine.program.sleeps() {
            Err(Obstacle::Sleeps)
        } else if machine.program.has_shared_section() {
            Err(Obstacle::SharedSection)
        } else if !machine.program.has_critical_section() {
            Err(Obstacle::NoSection)
        } else if machine.settings.memory != Model::Sc {
            Err(Obstacle::NotSequential)
        } else {
            Ok(())
        }
    }

    /// A proof needs to know every value that occurs.
    pub(super) fn check_census(census: &Census) -> Result<(), Obstacle> {
        if let Some(finding) = census.findings().into_iter().next() {
            return Err(Obstacle::GoesWrong(finding.witness));
        }
        match census.cuts().first() {
            None => Ok(()),
            Some(Cut::Value(_) | Cut::LargeNumber) => Err(Obstacle::Unbounded),
            Some(Cut::States | Cut::Memory | Cut::Buffer(_)) => Err(Obstacle::TooManyStates),
            Some(Cut::Work | Cut::StateSize | Cut::PrivateLoop) => {
                Err(Obstacle::TooManyPrivateStates)
            }
        }
    }

    /// Whether fewer processes may remove it.
    pub fn is_of_size(&self) -> bool {
        matches!(
            self,
            Obstacle::TooManyStates | Obstacle::CannotBeSaid | Obstacle::NoShortProof
        )
    }

    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Obstacle::Fails(witness)
            | Obstacle::AimIsFalse(witness)
            | Obstacle::GoesWrong(witness) => Some(witness),
            _ => None,
        }
    }

    /// [`Obstacle::describe`], to stand within a sentence.
    pub fn clause(&self) -> String {
        let mut clause = self.describe();
        clause[..1].make_ascii_lowercase();
        clause.trim_end_matches('.').into()
    }

    pub fn describe(&self) -> String {
        match self {
            Obstacle::NoSection => "There is no critical section, so there is nothing to prove.",
            Obstacle::NotSequential => {
                "Proofs are for sequential memory: a claim cannot speak of what is in a buffer."
            }
            Obstacle::Sleeps => {
                "Proofs do not cover semaphores, mutexes or condition variables: a claim cannot \
                 speak of a queue of sleepers. The verdicts still come from every schedule."
            }
            Obstacle::SharedSection => "Proofs do not cover a section that readers share.",
            Obstacle::Fails(_) => "There can be no proof: two processes can be inside together.",
            Obstacle::AimIsFalse(_) => "There can be no proof: a schedule makes the goal false.",
            Obstacle::AimIsUnreadable(why) => return format!("The goal cannot be read: {why}."),
            Obstacle::GoesWrong(_) => {
                "There is no proof while a run can go wrong, as one here does. Mend that first."
            }
            Obstacle::Unbounded => {
                "There is no proof here: a value grows with no bound that the search could find, \
                 and Lockstep checks a proof by trying every combination of values."
            }
            Obstacle::TooManyStates => {
                "There are too many combinations of places and values to try them all. Fewer \
                 processes have far fewer."
            }
            Obstacle::TooManyPrivateStates => {
                "A process has too many combinations of private values to try them all. Shorter \
                 loops have fewer."
            }
            Obstacle::TooManyClaims => {
                return format!(
                    "There are more claims than the limit of {}.",
                    limits::CLAIMS
                );
            }
            Obstacle::CannotBeSaid => {
                "No proof was found. Lockstep tries only claims that compare places and variables, \
                 and this lock seems to need more: arithmetic, or a value with no name, such as one \
                 side of a comparison that is half done. Fewer processes may need less, and you can \
                 try claims of your own."
            }
            Obstacle::Ambiguous(name) => {
                return format!(
                    "No proof was found. A process has several variables called {}, so no claim can \
                     speak of any of them. Give each a name of its own.",
                    text::quote(name)
                );
            }
            Obstacle::NoShortProof => {
                return format!(
                    "No proof of {} claims or fewer was found.",
                    limits::FOUND_CLAIMS
                );
            }
        }
        .into()
    }
}
