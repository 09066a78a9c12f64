//! The checker of proofs, against broken locks and against a plain restatement of its rules.

use super::*;
use crate::mutants::mutants;
use lockstep::advice::proof::Status;
use lockstep::check::Verdict;
use lockstep::lang::Claim;
use lockstep::machine::{Choice, Machine, State};
use proptest::prelude::*;

#[test]
fn a_mutant_is_proved_only_if_it_holds() {
    let mut broken = 0;
    let mut sound = 0;
    let mut unproved = 0;
    for (source, options) in mutants(240) {
        let verdict = report(&machine(&source, options))
            .lock
            .unwrap()
            .mutual_exclusion
            .verdict;
        let result = try_prove(&source, options);
        assert!(result.is_err() || verdict == Verdict::Holds, "{source}");
        unproved += usize::from(result.is_err() && verdict == Verdict::Holds);
        broken += usize::from(verdict == Verdict::Fails);
        sound += usize::from(result.is_ok());
    }
    assert!(broken > 100 && sound > 60, "{broken} broken, {sound} sound");
    println!("{sound} proved, {unproved} that hold are not, {broken} broken");
    assert!(20 * unproved < sound, "{unproved} hold, and are not proved");
}

#[test]
fn the_proof_of_a_lock_does_not_carry_over_to_a_broken_copy() {
    let slips = [
        ("peterson", "turn = j", "turn = i"),
        ("peterson", "turn == j", "turn != j"),
        ("dekker", "while (flag[j])", "if (flag[j])"),
        ("test-and-set", "while (test", "if (test"),
        (
            "bounded-waiting",
            "else waiting[j] = false",
            "else { waiting[j] = false; lock = false; }",
        ),
    ];
    for (name, right, wrong) in slips {
        let claims = conditions(&proved(name, ""));
        let broken = code(name).replace(right, wrong);
        let examination = examined(&broken, "", &claims);
        assert!(!examination.is_proof(), "{broken}");
        assert!(statuses(&examination).contains(&"false"), "{broken}");
    }
}

fn holds(machine: &Machine, claim: &Claim, state: &State) -> bool {
    claim
        .conditions()
        .all(|condition| machine.satisfies(condition, state))
}

fn successors(machine: &Machine, state: &State) -> Vec<State> {
    let after = |choice| {
        let mut next = state.clone();
        machine.apply(&mut next, choice).unwrap();
        next
    };
    machine.choices(state).into_iter().map(after).collect()
}

fn reachable(machine: &Machine) -> Vec<State> {
    let mut states = vec![machine.start(0).0];
    let mut next = 0;
    while let Some(state) = states.get(next).cloned() {
        for after in successors(machine, &state) {
            if !states.contains(&after) {
                states.push(after);
            }
        }
        next += 1;
    }
    states
}

/// Every place of each of Peterson's two processes, with every memory.
fn all_combinations(reached: &[State]) -> Vec<State> {
    let places = |process: usize| {
        let mut places: Vec<_> = reached
            .iter()
            .map(|state| &state.processes[process])
            .collect();
        places.sort_by_key(|place| place.pc);
        places.dedup_by_key(|place| place.pc);
        places
    };
    let mut states = Vec::new();
    for first in places(0) {
        for second in places(1) {
            for bits in 0..8 {
                let mut state = reached[0].clone();
                state.processes = vec![first.clone(), second.clone()];
                state.memory.cells = vec![bits & 1, bits >> 1 & 1, bits >> 2];
                states.push(state);
            }
        }
    }
    states
}

/// Claims near to those that matter, so that every status is common.
fn claim_about_peterson() -> impl Strategy<Value = String> {
    let place = |who| {
        (8..=12usize, 0..=3usize)
            .prop_map(move |(from, more)| format!("at({who}, {from}, {})", from + more))
    };
    prop_oneof![
        place("p").prop_map(|p| format!("{p} -> flag[p]")),
        (place("p"), place("q")).prop_map(|(p, q)| format!("{p} && {q} -> turn == p")),
        (place("p"), place("q")).prop_map(|(p, q)| format!("!({p} && {q})")),
        Just("at(p, 9, 11) -> flag[p]".to_string()),
        Just("in_critical(p) && at(q, 10, 11) -> turn == p".to_string()),
    ]
}

#[test]
fn each_status_is_what_its_definition_gives() {
    let source = code("peterson");
    let machine = machine(source, "");
    let reached = reachable(&machine);
    let combinations = all_combinations(&reached);
    let seen = std::cell::RefCell::new(std::collections::BTreeSet::new());
    proptest!(seeded(200), |(texts in prop::collection::vec(claim_about_peterson(), 1..4))| {
        let compile = |text: &String| Claim::new(text, &machine.program, source).unwrap();
        let claims: Vec<Claim> = texts.iter().map(compile).collect();
        let is_true = |claim: &&Claim| reached.iter().all(|state| holds(&machine, claim, state));
        let true_claims: Vec<&Claim> = claims.iter().filter(is_true).collect();
        let is_allowed = |state: &&State| true_claims.iter().all(|claim| holds(&machine, claim, state));
        let allowed: Vec<&State> = combinations.iter().filter(is_allowed).collect();
        let after: Vec<State> = allowed.iter().flat_map(|state| successors(&machine, state)).collect();
        let status = |claim: &Claim| match is_true(&claim) {
            false => "false",
            true if after.iter().all(|state| holds(&machine, claim, state)) => "kept",
            true => "not-kept",
        };
        let expected: Vec<&str> = claims.iter().map(status).collect();
        let is_proof = expected.iter().all(|status| *status == "kept")
            && allowed.iter().all(|state| state.overlap().is_none());
        let examination = examined(source, "", &texts);
        prop_assert_eq!(&statuses(&examination), &expected);
        prop_assert_eq!(examination.is_proof(), is_proof);
        for (claim, result) in claims.iter().zip(&examination.claims) {
            match &result.status {
                Status::False { witness, .. } => {
                    let run = trace(source, "", &witness.schedule.to_string());
                    prop_assert!(!holds(&machine, claim, &run.last().state));
                }
                Status::NotKept(breach) => {
                    prop_assert!(is_allowed(&&breach.before.state));
                    let mut state = breach.before.state.clone();
                    machine.apply(&mut state, Choice::step(breach.mover)).unwrap();
                    prop_assert!(!holds(&machine, claim, &state));
                }
                _ => {}
            }
        }
        seen.borrow_mut().extend(expected.into_iter().chain(is_proof.then_some("proof")));
    });
    assert_eq!(
        Vec::from_iter(seen.take()),
        ["false", "kept", "not-kept", "proof"]
    );
}
