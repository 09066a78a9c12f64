//! Proofs by invariant. This file has what its tests share.

mod claims;
mod command;
mod found;
mod soundness;
mod words;

use crate::support::*;
use lockstep::advice::proof::{self, Examination, Obstacle, Proof, Submission};
use lockstep::catalogue;

/// On line 4 a process holds the `a` that it has read, and that value has no name.
const HALF_DONE_SUM: &str = "processes 2; shared int a, b;
    process P(i) { while (true) {
      if (i == 0) a = 1; else b = 1;
      while (a + b != 1);
      critical_section();
      if (i == 0) a = 0; else b = 0;
      remainder_section();
    } }";

/// A catalogue entry as the page shows it, or else a program's text.
fn code(program: &str) -> &str {
    catalogue::find(program).map_or(program, |entry| entry.code())
}

fn try_prove(program: &str, options: &str) -> Result<Proof, Obstacle> {
    let source = code(program);
    proof::prove(&machine(source, options), source, &mut |_| {})
}

#[track_caller]
fn proved(program: &str, options: &str) -> Proof {
    try_prove(program, options).unwrap_or_else(|obstacle| panic!("{obstacle:?}\n{program}"))
}

fn conditions(proof: &Proof) -> Vec<String> {
    let claims = proof.claims.iter();
    claims.map(|claim| claim.condition.clone()).collect()
}

fn examined(program: &str, options: &str, claims: &[impl AsRef<str>]) -> Examination {
    let source = code(program);
    let claims: Vec<String> = claims.iter().map(|claim| claim.as_ref().into()).collect();
    let machine = machine(source, options);
    proof::examine(Submission::new(&machine, source, &claims), &mut |_| {})
}

fn statuses(examination: &Examination) -> Vec<&'static str> {
    let claims = examination.claims.iter();
    claims.map(|claim| claim.status.name()).collect()
}
