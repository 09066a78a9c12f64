//! `lockstep prove`.

use crate::cli::{command, lockstep, objects};
use serde_json::{Value, json};

fn with_claims(arguments: &str, claims: &[&str]) -> (i32, String, String) {
    let mut command = command(arguments);
    for claim in claims {
        command.args(["--claim", claim]);
    }
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn the_exit_status_tells_the_result() {
    let cases = [
        (
            "prove peterson",
            0,
            "Suppose that P0 and P1 are both inside.",
        ),
        (
            "prove disable-interrupts --cpus 1",
            0,
            "At most one process",
        ),
        (
            "prove programs/java-volatile.java",
            0,
            "Read as Java.\nassumed, line",
        ),
        (
            "prove plain-flag",
            1,
            "inside together.\n    schedule 0,0,1,1,0,1",
        ),
        ("prove test-and-set --split-atomics", 1, "inside together"),
        ("prove counter-race", 2, "no critical section"),
        ("prove ticket", 3, "no bound"),
        ("prove peterson --format latex", 0, "\\documentclass"),
        (
            "prove peterson --format markdown",
            0,
            "# Why mutual exclusion holds for 2 processes",
        ),
    ];
    for (arguments, status, words) in cases {
        let (code, out, error) = lockstep(arguments, "");
        assert_eq!(code, status, "{arguments}");
        assert!((out + &error).contains(words), "{arguments}");
    }
}

#[test]
fn claims_that_were_found_are_a_proof_when_they_are_given_back() {
    let found = &objects("prove bounded-waiting --json")[0];
    assert_eq!(
        (&found["proved"], &found["processes"]),
        (&json!(true), &json!(3))
    );
    let claims = found["claims"].as_array().unwrap().iter();
    let claims: Vec<&str> = claims
        .map(|claim| claim["claim"].as_str().unwrap())
        .collect();
    let (status, out, _) = with_claims("prove bounded-waiting", &claims);
    assert_eq!(status, 0);
    assert!(out.contains("That is a proof, for 3 processes"), "{out}");
    assert_eq!(with_claims("prove bounded-waiting", &claims[1..]).0, 1);
}

#[test]
fn the_json_gives_each_claim_its_status() {
    let claims = [
        "at(p, 12, 15) -> flag[p]",
        "in_critical(0) -> turn == 0",
        "!(in_critical(p) && in_critical(q))",
    ];
    let (status, out, _) = with_claims("prove peterson --json", &claims);
    let object: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &object["proved"]), (1, &json!(false)));
    assert_eq!(
        object["claims"][0],
        json!({"claim": claims[0], "status": "kept"})
    );
    assert_eq!(object["claims"][1]["status"], "false");
    assert_eq!(object["claims"][1]["schedule"], "0,0,0,0");
    assert_eq!(object["claims"][2]["status"], "not-kept");
    assert!(
        object["claims"][2]["state"]
            .as_str()
            .unwrap()
            .contains("is inside, on line 14")
    );
}

#[test]
fn a_claim_that_cannot_be_read_is_bad_input() {
    let (status, out, error) = with_claims(
        "prove peterson --json",
        &["true", "in_critical(p) -> flg[p]"],
    );
    assert_eq!(status, 2);
    assert!(
        error.contains("peterson: --claim:1:19: `flg` is not a shared variable"),
        "{error}"
    );
    let object: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        (&object["input"], &object["column"]),
        (&json!("peterson"), &json!(19))
    );
}
