//! No limit of the search hides a failure.

use crate::support::*;
use lockstep::check::{self, Cut, Limits, Verdict};
use proptest::prelude::*;

#[test]
fn every_program_at_a_limit_gets_its_answer_or_unknown() {
    let mut wrong = Vec::new();
    for (source, row) in table("cases/limits").into_iter().chain(table("limits")) {
        let machine = machine(&source, &row["options"]);
        let report = checked(&source, &row["options"]);
        let mut problems = disagreements(&row, &report);
        problems.retain(|problem| row["or"] != "unknown" || !problem.contains("unknown"));
        if row["ends_with"] != "-" {
            let endings = report
                .outcomes
                .iter()
                .flatten()
                .map(|outcome| machine.program.show_memory(&outcome.cells));
            let endings = endings.collect::<Vec<_>>().join("; ").replace(" = ", "=");
            problems
                .extend((endings != row["ends_with"]).then(|| format!("it ends with {endings}")));
        }
        if !report.never_enter.is_empty() {
            problems.push("it can never enter".into());
        }
        wrong.extend(
            problems
                .iter()
                .map(|problem| format!("{}: {problem}", row["file"])),
        );
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn heavy_private_work_meets_a_limit_that_is_named() {
    let limits = Limits {
        states: 5000,
        ..Limits::default()
    };
    let cuts =
        |source: &str| check::check(&machine(source, "-n 1"), None, limits, &mut |_| {}).cuts;
    let in_each_round = |work: &str| {
        format!(
            "shared int x; process P(i) {{ while (true) {{ int m = x; {work} x = (x + 1 + m / 100) % 900; assert(x < 900); }} }}"
        )
    };
    assert_eq!(
        cuts(&read("cases/limits/heavy-private-work.lock")),
        [Cut::PrivateLoop]
    );
    assert_eq!(
        cuts(&in_each_round("while (m < 2000000) m++;")),
        [Cut::PrivateLoop]
    );
    let bearable = cuts(&in_each_round(
        "for (int k = 0; k < 90001; k++) m = (m * 31 + k) % 7 + 1;",
    ));
    assert!(matches!(bearable[..], [Cut::Work]), "{bearable:?}");
}

#[test]
fn a_counter_that_steers_nothing_that_matters_is_left_out() {
    let states = |spin| report(&machine(&text(LOCKS[0], WAITS[0], spin, "", 0), "")).states;
    assert_eq!(
        states("if (++spins > 1000) spins = 0; else print(spins);"),
        states("")
    );
    assert!(states("if (++spins > 3) memory_barrier();") > states(""));
}

#[test]
fn a_counter_that_soon_wraps_is_not_taken_to_stay_large() {
    let wait = "while (BLOCKED && spins >= 0) { SPIN }";
    let found = columns(&report(&machine(
        &text(LOCKS[0], wait, "spins += 1000000;", "", 0),
        "",
    )));
    assert_ne!(found["mutual_exclusion"], "holds");
}

#[test]
fn a_verdict_within_limits_is_told_in_words() {
    let report = checked("ticket", "-n 2");
    let words = report.in_words(report.lock.as_ref().unwrap().mutual_exclusion.verdict);
    assert!(words.starts_with("holds for tickets up to "), "{words}");
    assert_eq!(report.in_words(Verdict::Holds), "holds");
}

/// A lock for two, as the parts that a rewriting needs.
#[derive(Clone, Copy, Debug)]
struct Lock {
    doorway: &'static str,
    /// It waits while this is true.
    blocked: &'static str,
    after_wait: &'static str,
    exit: &'static str,
}

/// Each fails at least one property.
const LOCKS: [Lock; 6] = [
    Lock {
        doorway: "",
        blocked: "test_and_set(&held)",
        after_wait: "",
        exit: "held = false;",
    },
    Lock {
        doorway: "",
        blocked: "held",
        after_wait: "held = true;",
        exit: "held = false;",
    },
    Lock {
        doorway: "flag[i] = true;",
        blocked: "flag[1 - i]",
        after_wait: "",
        exit: "flag[i] = false;",
    },
    Lock {
        doorway: "",
        blocked: "turn != i",
        after_wait: "",
        exit: "turn = 1 - i;",
    },
    Lock {
        doorway: "turn = i;",
        blocked: "turn == i",
        after_wait: "",
        exit: "",
    },
    Lock {
        doorway: "turn = 1 - i; flag[i] = true;",
        blocked: "flag[1 - i] && turn != i",
        after_wait: "",
        exit: "flag[i] = false;",
    },
];

/// Each has `BLOCKED` for the test, and `SPIN` for what is done after a failed one.
const WAITS: [&str; 7] = [
    "while (BLOCKED) { SPIN }",
    "again: if (BLOCKED) { SPIN goto again; }",
    "while (true) { if (BLOCKED) { SPIN continue; } break; }",
    "for (; BLOCKED; ) { SPIN }",
    "for (int k = 0; k < 8; k *= 2) { if (!(BLOCKED)) break; SPIN }",
    "for (int k = 0; BLOCKED; k++) { SPIN }",
    "for (int k = 0; k < 1; k++) if (BLOCKED) { SPIN k--; }",
];

/// `LIMIT` is a number. None changes who may enter.
const SPIN_COUNTERS: [&str; 5] = [
    "",
    "spins++;",
    "spins++; if (spins == LIMIT) memory_barrier();",
    "spins += 3; if (spins > LIMIT) spins = 0;",
    "spins = 2 * spins + 1; if (spins == LIMIT) memory_barrier();",
];
const SECTION_COUNTERS: [&str; 4] = [
    "",
    "count++;",
    "count++; if (count == LIMIT) memory_barrier();",
    "if (count >= 0) count += LIMIT;",
];

fn text(lock: Lock, wait: &str, spin: &str, inside: &str, limit: i32) -> String {
    let Lock {
        doorway,
        blocked,
        after_wait,
        exit,
    } = lock;
    let wait = wait.replace("BLOCKED", blocked).replace("SPIN", spin);
    let text = format!(
        "processes 2; shared bool held; shared bool flag[2]; shared int turn; shared int count;
         process P(i) {{ while (true) {{
           int spins = 0; {doorway} {wait} {after_wait} critical {{ {inside} }} {exit} remainder_section();
         }} }}"
    );
    text.replace("LIMIT", &limit.to_string())
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_counter_or_a_rewritten_loop_never_turns_a_failure_into_a_pass(
        lock in prop::sample::select(&LOCKS[..]),
        wait in prop::sample::select(&WAITS[..]),
        spin in prop::sample::select(&SPIN_COUNTERS[..]),
        inside in prop::sample::select(&SECTION_COUNTERS[..]),
        limit in prop::sample::select(&[2, 7, 100, 100_000][..]),
    ) {
        let before = columns(&report(&machine(&text(lock, WAITS[0], "", "", limit), "")));
        let source = text(lock, wait, spin, inside, limit);
        let limits = Limits { states: 60_000, ..Limits::default() };
        let after = columns(&check::check(&machine(&source, ""), None, limits, &mut |_| {}));
        let has_counter = !spin.is_empty() || !inside.is_empty();
        let is_failure = |verdict: &str| verdict == "fails" || verdict == "unbounded";
        prop_assert!(before.values().any(|verdict| is_failure(verdict)));
        for (column, _) in before.iter().filter(|(_, verdict)| is_failure(verdict)) {
            let verdict = &after[column];
            prop_assert!(is_failure(verdict) || (has_counter && verdict == "unknown"), "{column} is {verdict} for {source}");
        }
    }
}

/// Its shapes are too long to be their own keys.
#[test]
fn a_state_with_many_growing_values_is_folded_like_any_other() {
    let with_wait = |wait: &str| {
        let source = format!(
            "shared int next; shared int serving; shared int copies[40];
            process P(i) {{ while (true) {{
              int mine = fetch_and_add(&next, 1);
              {wait}
              critical_section();
              atomic {{ for (int k = 0; k < 40; k++) copies[k] = mine; }}
              serving = copies[39] + 1;
              remainder_section();
            }} }}"
        );
        columns(&checked(&source, "-n 2"))["starvation_freedom"].clone()
    };
    assert_eq!(with_wait("while (serving != mine);"), "holds-within-limits");
    let spiral =
        "int tries = mine; while (serving != mine || (i == 1 && tries >= serving)) tries++;";
    assert_eq!(with_wait(spiral), "unknown");
}
