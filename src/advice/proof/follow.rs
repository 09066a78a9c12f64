//! Says what a proof's claims come to in one state of a run.

use super::Proof;
use crate::lang::Condition;
use crate::machine::{Machine, State};

pub struct Follower {
    /// For each claim, its applications, compiled.
    claims: Vec<Vec<Remark>>,
}

struct Remark {
    premise: Condition,
    sentence: String,
}

impl Follower {
    /// The machine and the text must be those that the proof is about.
    pub fn new(proof: &Proof, machine: &Machine, source: &str) -> Follower {
        let mut claims = Vec::new();
        for claim in &proof.claims {
            let remarks = claim.applications.iter().filter_map(|application| {
                Some(Remark {
                    premise: Condition::new(&application.premise, &machine.program, source).ok()?,
                    sentence: application.sentence.clone(),
                })
            });
            claims.push(remarks.collect());
        }
        Follower { claims }
    }

    /// A sentence for each choice of processes of which the claim's premise is true.
    pub fn remarks(&self, claim: usize, machine: &Machine, state: &State) -> Vec<&str> {
        let applies = |remark: &&Remark| machine.satisfies(&remark.premise, state);
        let remarks = self.claims[claim].iter().filter(applies);
        remarks.map(|remark| &remark.sentence[..]).collect()
    }
}
