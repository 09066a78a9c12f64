//! The goal `prove`.

use super::*;
use lockstep::course::{Kind, Solutions};

const KEY: &str = "(at(p, 11, 17) || at(p, 9, 10) && !waiting[p] || at(p, 9) && !p.key)";

fn proof(claims: &str) -> Solution {
    Solution::Proof(claims.into())
}

#[test]
fn each_built_in_proof_is_won_as_its_hint_says_and_not_as_it_starts() {
    let ring = format!(
        "{KEY} -> lock\n!({KEY} && {})",
        KEY.replace("(p", "(q")
            .replace("[p", "[q")
            .replace("p.", "q.")
    );
    let answers = [
        (
            "proof/keep",
            "at(p, 9, 11) -> flag[p]",
            "is true, but not kept",
        ),
        (
            "proof/prove",
            "at(p, 9, 11) -> flag[p]\nin_critical(p) && at(q, 10, 11) -> turn == p",
            "is false",
        ),
        (
            "ring/correct",
            "at(p, 11) -> !waiting[p] || !p.key",
            "is false",
        ),
        ("ring/key", &ring, "is true, but not kept"),
    ];
    let is_proof = |task: &Task| matches!(task.challenge.kind, Kind::Prove(_));
    let tasks: Vec<Task> = Task::all().into_iter().filter(is_proof).collect();
    assert_eq!(tasks.len(), answers.len());
    for (task, (id, answer, at_first)) in tasks.iter().zip(answers) {
        assert_eq!(task.id, id);
        assert_eq!(task.judge(proof(answer)), Judgement::Right, "{id}");
        assert_says(
            &why_wrong(task.judge(proof(&task.challenge.open.claims))),
            at_first,
        );
        assert_says(&why_wrong(task.judge(proof("true"))), "Not a proof yet");
    }
}

#[test]
fn a_goal_that_is_a_claim_must_be_implied() {
    let task = Task::named("proof/keep");
    assert_says(
        &why_wrong(task.judge(proof("at(p, 9) -> flag[p]"))),
        "that the task asks you to rule out",
    );
    assert_says(
        &why_wrong(task.judge(Solution::Answer(true))),
        "This asks for claims.",
    );
}

#[test]
fn a_mistake_in_the_block_is_named() {
    let mistakes = [
        (
            "open: algorithm=peterson\nprove: progress",
            "write `prove: mutual_exclusion`",
        ),
        (
            "open: algorithm=peterson\nprove:",
            "write `prove: mutual_exclusion`",
        ),
        (
            "open: algorithm=peterson\nprove: flg[p]",
            "its claim `flg[p]`: `flg` is not a shared variable",
        ),
        (
            "open: algorithm=peterson\nprove: mutual exclusion\nclaim: at(p, 1)",
            "no process has a step that starts on line 1",
        ),
        (
            "open: algorithm=peterson&memory=tso\nprove: mutual_exclusion",
            "proofs are for sequential memory",
        ),
        (
            "open: algorithm=peterson\npredict: progress\nclaim: true",
            "`claim` goes with `prove`",
        ),
    ];
    for (block, cause) in mistakes {
        assert_says(
            &Lesson::read(&lesson_with(block)).unwrap_err().to_string(),
            cause,
        );
    }
}

#[test]
fn a_proof_that_cannot_be_made_or_is_made_already_is_a_flaw() {
    let flaws = [
        (
            "open: algorithm=plain-flag\nprove: mutual_exclusion",
            "two processes can be inside together",
        ),
        (
            "open: algorithm=ticket\nprove: mutual_exclusion",
            "a value grows with no bound",
        ),
        (
            "open: algorithm=peterson\nprove: turn == 0",
            "a schedule makes the goal false",
        ),
        (
            "open: algorithm=strict-alternation\nprove: mutual_exclusion\nclaim: at(p, 8, 9) -> turn == p",
            "nothing to prove",
        ),
    ];
    for (block, cause) in flaws {
        let [Reply::Flaw { why, .. }] = &ask(Question::Vet(vec![lesson_with(block)]))[..] else {
            panic!("{block}")
        };
        assert_says(why, cause);
    }
}

#[test]
fn a_proof_is_stored_and_handed_in() {
    let solution = proof("at(p, 9, 11) -> flag[p]\ntrue\n");
    assert_eq!(Solution::from_stored(&solution.to_stored()), Some(solution));
    let file = "Lockstep solved challenges, version 1\n\nchallenge: proof/keep\nproof:\n| at(p, 9, 11) -> flag[p]\n";
    let solutions = Solutions::read(file).unwrap().unwrap();
    assert_eq!(solutions.write(), file);
    let question = Question::Regrade {
        lessons: built_in(),
        files: vec![solutions],
    };
    let [Reply::Regraded(results)] = &ask(question)[..] else {
        panic!()
    };
    assert_eq!(results[0].judgement, Judgement::Right);
    assert_says(
        results[0].evidence.as_ref().unwrap(),
        "mode=check&claims=at%28p",
    );
}
