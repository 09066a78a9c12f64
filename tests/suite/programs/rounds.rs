//! Loops with too many rounds to check as they stand.

use super::*;
use Language::C;

const GLOBALS: &str = "int held, total, log[1000]; volatile int running = 1;
void lock() { while (__sync_lock_test_and_set(&held, 1)); }
void unlock() { held = 0; }";

fn checked(body: &str, ending: &str) -> Checked {
    check(C, &two_threads(GLOBALS, body, ending), "")
}

#[test]
fn many_rounds_of_a_lock_repeat_for_ever() {
    let bodies = [
        "for (int k = 0; k < 1000000; k++) { lock(); total++; unlock(); }",
        "for (size_t k = 0; k < 1e6; k++) { lock(); printf(\"%zu\", k); unlock(); }",
        "int left = 5000; while (left--) { lock(); total++; unlock(); }",
        "int k = 0; do { lock(); total++; unlock(); } while (++k != 700);",
        "while (total < 1000000) { lock(); total++; unlock(); }",
        "while (1) { lock(); if (total >= 9999) { unlock(); break; } total++; unlock(); }",
        "while (clock() < 100) { lock(); total++; unlock(); }",
    ];
    for body in bodies {
        let checked = checked(body, "");
        assert_eq!(checked.verdicts(), "holds holds fails unbounded", "{body}");
        checked.assert_assumes("repeating for ever");
    }
}

#[test]
fn a_flag_that_main_clears_does_not_hide_starvation() {
    let text = two_threads(
        GLOBALS,
        "while (running) { lock(); total++; unlock(); }",
        "",
    );
    let text = text.replace(
        "for (int k = 0; k < 2; k++) pthread_join",
        "sleep(1); running = 0; for (int k = 0; k < 2; k++) pthread_join",
    );
    let checked = check(C, &text, "");
    assert_eq!(checked.verdicts(), "holds holds fails unbounded");
    assert_eq!(checked.machine.processes(), 2);
}

#[test]
fn a_few_rounds_are_checked_as_written() {
    let checked = checked(
        "for (int k = 0; k < 4; k++) { lock(); total++; unlock(); }",
        "assert(total == 8);",
    );
    assert_eq!(checked.finals("total"), ["8"]);
    assert!(!checked.has_finding());
    checked.assert_assumes("only a few times");
}

#[test]
fn leaving_the_rounds_with_the_lock_is_not_hidden() {
    let body = "while (1) { lock(); if (total >= 40) break; total++; unlock(); }";
    assert!(checked(body, "").verdicts().starts_with("holds fails"));
}

#[test]
fn rounds_that_fill_an_array_do_not_run_off_its_end() {
    let checked = checked(
        "for (int k = 0; k < 500; k++) { lock(); log[total++] = me; unlock(); }",
        "",
    );
    assert!(!checked.has_finding());
    checked.assert_assumes("3 of its 500 rounds");
}

#[test]
fn a_race_is_shown_in_a_few_rounds() {
    let checked = checked("for (int k = 0; k < 1000000; k++) total++;", "");
    assert_eq!(checked.finals("total"), ["2", "3", "4", "5", "6"]);
    checked.assert_assumes("3 of its 1,000,000 rounds");
}

#[test]
fn the_expected_total_is_scaled_with_the_rounds() {
    let ending = "assert(total == 2000);";
    assert!(checked("for (int k = 0; k < 1000; k++) total++;", ending).has_finding());
    let atomic = checked(
        "for (int k = 0; k < 1000; k++) __sync_fetch_and_add(&total, 1);",
        ending,
    );
    assert!(!atomic.has_finding());
    atomic.assert_assumes("compares with 6");
}

#[test]
fn a_starting_balance_is_not_scaled() {
    let body = "for (int k = 0; k < 1000; k++) __sync_fetch_and_add(&balance, me ? 1 : -1);";
    let text = two_threads("int balance = 1000;", body, "assert(balance == 1000);");
    assert!(!check(C, &text, "").has_finding());
}

#[test]
fn a_total_that_cannot_be_scaled_is_not_asserted() {
    let checked = checked(
        "for (int k = 0; k < 1000; k++) __sync_fetch_and_add(&total, k);",
        "assert(total == 999000);",
    );
    assert!(!checked.has_finding());
    checked.assert_assumes("is left out");
}

#[test]
fn a_delay_loop_does_nothing_but_a_private_spin_never_ends() {
    let delayed = checked(
        "lock(); for (long k = 0; k < 99999999; k++); for (int k = rand(); k > 0; k--); unlock();",
        "",
    );
    assert!(!delayed.has_finding());
    let stuck = checked(
        "int was = __sync_lock_test_and_set(&held, 1); while (was); total++; held = 0;",
        "",
    );
    assert!(stuck.has_finding());
}
