//! A student's claims: how they are read, and what is said of them.

use super::*;
use lockstep::advice::proof::{Conclusion, Status};

fn explanation(program: &str, options: &str, claim: &str) -> String {
    examined(program, options, &[claim]).claims[0]
        .explanation()
        .unwrap()
}

#[test]
fn a_claim_is_kept_or_false_or_not_kept() {
    let claims = [
        "at(p, 9, 12) -> flag[p]",
        "in_critical(0) -> turn == 0",
        "!(in_critical(p) && in_critical(q))",
    ];
    let examination = examined("peterson", "", &claims);
    assert_eq!(statuses(&examination), ["kept", "false", "not-kept"]);
    assert_eq!(
        examination.summary(),
        "Not a proof yet: every claim must be kept."
    );
    let Status::False { witness, .. } = &examination.claims[1].status else {
        panic!()
    };
    assert_eq!(witness.schedule.to_string(), "0,0,0,0");
}

#[test]
fn kept_claims_that_allow_two_inside_are_no_proof() {
    let examination = examined("peterson", "", &["at(p, 9, 12) -> flag[p]"]);
    let Conclusion::TooWeak(situation) = &examination.conclusion else {
        panic!()
    };
    assert!(situation.state.overlap().is_some());
    assert!(
        examination
            .summary()
            .ends_with("they allow a state with P0 and P1 inside.")
    );
}

#[test]
fn a_false_claim_supports_no_other_and_spoils_a_proof() {
    let examination = examined(
        "peterson",
        "",
        &["false", "!(in_critical(p) && in_critical(q))"],
    );
    assert_eq!(statuses(&examination), ["false", "not-kept"]);
    let mut claims = conditions(&proved("peterson", ""));
    claims.push("turn == 0".into());
    assert!(!examined("peterson", "", &claims).is_proof());
}

#[test]
fn p_and_q_are_every_two_different_processes() {
    let claims = [
        "p != q",
        "p < q",
        "q < 3",
        "q < 2",
        "for all k in 0 .. n - 1: at(k, 11) -> !waiting[k] || !k.key",
    ];
    let examination = examined("bounded-waiting", "-n 3", &claims);
    assert_eq!(
        statuses(&examination),
        ["kept", "false", "kept", "false", "kept"]
    );
    let said = explanation("bounded-waiting", "-n 3", "p < q");
    assert_eq!(
        said,
        "It is false at the start, with P1 as `p` and P0 as `q`."
    );
}

#[test]
fn a_private_constant_and_a_private_array_can_be_named() {
    assert_eq!(
        statuses(&examined("peterson", "", &["p.j == q", "p.j == p"])),
        ["kept", "false"]
    );
    let source = lock_of(
        "shared bool lock; private int seen[2];",
        "while (test_and_set(&lock)); seen[1] = i + 1;",
        "lock = false;",
    );
    let claims = [
        "in_critical(p) -> p.seen[1] == p + 1",
        "in_critical(p) -> p.seen[0] == 1",
    ];
    assert_eq!(statuses(&examined(&source, "", &claims)), ["kept", "false"]);
}

#[test]
fn a_claim_that_indexes_outside_an_array_is_false() {
    assert_eq!(
        statuses(&examined("peterson", "", &["flag[p + 1] || true"])),
        ["false"]
    );
}

#[test]
fn a_shared_variable_named_p_wins() {
    let source = lock_of("shared bool p;", "while (test_and_set(&p));", "p = false;");
    let examination = examined(&source, "", &["in_critical(p_) || in_exit(p_) -> p"]);
    assert_eq!(statuses(&examination), ["not-kept"]);
    assert!(
        conditions(&proved(&source, ""))
            .iter()
            .any(|claim| claim.contains("(p_") && claim.ends_with("-> p"))
    );
}

#[test]
fn a_line_of_one_body_is_false_of_the_other() {
    assert_eq!(
        statuses(&examined("two-locks", "", &["at(p, 9) -> p == 0"])),
        ["kept"]
    );
    assert!(explanation("two-locks", "", "at(1, 9) -> flag[p]").contains("not a shared variable"));
    assert!(
        explanation("two-locks", "", "at(1, 9) -> p == 0")
            .contains("P1 has no step that starts on line 9")
    );
}

#[test]
fn one_step_of_a_line_can_be_named() {
    let claims = [
        "at(p, 9, 11) -> flag[p]",
        "at(p, (10, 2)) -> at(p, 10) && !at(p, (10, 1))",
        "!at(p, (10, 2))",
    ];
    let examination = examined("peterson", "", &claims);
    assert_eq!(statuses(&examination), ["kept", "kept", "false"]);
    let Status::False { witness, .. } = &examination.claims[2].status else {
        panic!()
    };
    assert_eq!(witness.schedule.choices.len(), 6);
}

#[test]
fn a_claim_that_cannot_be_read_says_why_and_the_rest_are_judged() {
    let long = "flag[0] || ".repeat(200) + "true";
    let refusals = [
        (
            "flg[p]",
            "At column 1: `flg` is not a shared variable; did you mean `flag`?",
        ),
        ("p.k == 0", "P0 has no private value named `k`"),
        ("at(p, 7)", "no process has a step that starts on line 7"),
        ("at(p, (10, 3))", "line 10 has 2 steps"),
        ("at(p, (10, 0))", "there is no step 0"),
        (
            "at(p, (10, 2), (10, 1))",
            "the process has none of these steps",
        ),
        (
            "r.j == 0",
            "only a process, by its number, can stand before a `.`",
        ),
        ("flag[i]", "A claim calls its processes `p` and `q`"),
        ("flag[p] ->", "At column"),
        (&long, "longer than the limit of 2,000 characters"),
    ];
    for (claim, cause) in refusals {
        let examination = examined("peterson", "", &[claim, "at(p, 9, 12) -> flag[p]"]);
        assert_eq!(statuses(&examination), ["unreadable", "kept"], "{claim}");
        let said = examination.claims[0].explanation().unwrap();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn with_unbounded_values_a_claim_can_be_refuted_but_not_confirmed() {
    let examination = examined("ticket", "", &["next < 9", "serving <= next"]);
    assert_eq!(statuses(&examination), ["false", "unknown"]);
    assert_eq!(
        examination.conclusion,
        Conclusion::Undecided(Obstacle::Unbounded)
    );
}

#[test]
fn too_many_claims_are_refused() {
    let said = examined("peterson", "", &["true"; 33]).summary();
    assert_eq!(said, "There are more claims than the limit of 32.");
}

#[test]
fn a_claim_about_two_processes_needs_two() {
    assert!(
        explanation("test-and-set", "-n 1", "at(p, 999) && at(q, 0)").contains("there is only one")
    );
}

/// Its `count` is 0 or 1 only because the lock works.
fn counting_lock(check: &str) -> String {
    format!(
        "processes 2; shared bool lock; shared int count;
        process P(i) {{ while (true) {{
          while (test_and_set(&lock));
          {check}
          critical_section();
          fetch_and_add(&count, -1);
          lock = false;
          remainder_section();
        }} }}"
    )
}

#[test]
fn a_proof_cannot_lean_on_the_values_that_the_search_saw() {
    let source = counting_lock("fetch_and_add(&count, 1);");
    let circular = [
        "at(p, 5, 6) -> count >= 1",
        "at(p, 5, 6) && at(q, 5, 6) -> count >= 2",
    ];
    let examination = examined(&source, "", &circular);
    assert_eq!(statuses(&examination), ["kept", "kept"]);
    let said = examination.summary();
    assert!(
        said.starts_with("Not a proof yet")
            && said.contains("sets `count` to 2, which no run does"),
        "{said}"
    );
    let circular = ["at(p, 5, 6) -> count == 1", "!(at(p, 5, 6) && at(q, 5, 6))"];
    assert_eq!(
        statuses(&examined(&source, "", &circular)),
        ["not-kept", "not-kept"]
    );
}

#[test]
fn a_proof_neither_leans_on_an_assert_nor_has_to_prove_it() {
    let source = counting_lock("assert(fetch_and_add(&count, 1) == 0);");
    let circular = ["at(p, 5, 6) -> count == 1", "!(at(p, 5, 6) && at(q, 5, 6))"];
    assert!(!examined(&source, "", &circular).is_proof());
    assert_eq!(
        conditions(&proved(&source, "")),
        ["at(p, 4, 7) -> lock", "!(at(p, 4, 7) && at(q, 4, 7))"]
    );
}

#[test]
fn a_proof_cannot_lean_on_a_step_that_goes_wrong() {
    let source = counting_lock("check_index(fetch_and_add(&count, 1), 1);");
    let circular = ["at(p, 5, 6) -> count == 1", "!(at(p, 5, 6) && at(q, 5, 6))"];
    let said = examined(&source, "", &circular).summary();
    assert!(said.contains("uses index 1 of an array"), "{said}");
}

#[test]
fn a_state_is_told_with_all_that_its_step_depends_on() {
    let source = HALF_DONE_SUM;
    let claims = [
        "!(in_critical(p) && in_critical(q))",
        "at(0, 4, 6) -> a == 1",
        "at(1, 4, 6) -> b == 1",
    ];
    let Status::NotKept(breach) = &examined(source, "", &claims).claims[0].status else {
        panic!()
    };
    let said = breach.before.sentences.join(" ");
    assert!(
        said.contains("is on line 4 at `b`, with `a` already found to be 0."),
        "{said}"
    );
}
