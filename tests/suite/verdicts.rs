use crate::conditions::reach;
use crate::support::*;
use lockstep::check::{self, Cut, Limits, Verdict};
use lockstep::machine::Fault;

#[test]
fn every_known_answer() {
    for row in rows("expected.tsv") {
        let report = checked(&row["algorithm"], &row["options"]);
        assert_eq!(disagreements(&row, &report), [""; 0], "{row:?}");
        if let Some((_, kind)) = row["note"].split_once("progress kind: ") {
            assert_eq!(
                report.lock.unwrap().progress.kind.unwrap().name(),
                kind,
                "{row:?}"
            );
        }
    }
}

#[test]
fn the_catalogue_is_plain_and_its_witnesses_replay_on_every_machine() {
    for entry in lockstep::catalogue::ENTRIES {
        assert_eq!(
            lockstep::lang::read(entry.source).unwrap().assumptions,
            [],
            "{}",
            entry.name
        );
        assert_eq!(
            entry.is_lock(),
            machine(entry.name, "").program.is_lock(),
            "{}",
            entry.name
        );
        for options in [
            "",
            "--memory tso",
            "--memory weak",
            "--cpus 1",
            "--cpus 1 --priorities",
            "--cpus 1 --memory weak",
            "--split-atomics",
        ] {
            let machine = machine(entry.name, &format!("-n 2 {options}"));
            let report = check::check(
                &machine,
                None,
                Limits {
                    states: 30_000,
                    ..Limits::default()
                },
                &mut |_| {},
            );
            crate::witnesses::verify(&machine, &report);
            assert!(
                report.findings.is_empty() && report.never_enter.is_empty(),
                "{} {options}",
                entry.name
            );
        }
    }
}

#[test]
fn an_overlap_is_a_shortest_one() {
    assert_eq!(
        checked("plain-flag", "-n 3")
            .lock
            .unwrap()
            .mutual_exclusion
            .witness
            .unwrap()
            .schedule
            .choices
            .len(),
        6
    );
}

#[test]
fn a_lock_that_nobody_can_enter_says_so() {
    let report = checked(
        &lock_of("shared bool shut = true;", "while (shut);", ""),
        "-n 2",
    );
    assert_eq!(report.never_enter, [0, 1]);
    assert!(
        report
            .notes
            .iter()
            .any(|note| note.contains("P0 and P1 can never enter"))
    );
    assert_eq!(report.lock.unwrap().progress.verdict, Verdict::Fails);
}

#[test]
fn each_fault_is_a_finding_with_a_schedule() {
    let faults = [
        ("a[i + 1] = 1;", Fault::Index { index: 2, len: 2 }),
        ("x = 1 / x;", Fault::DivisionByZero),
        ("assert(x == 1);", Fault::Assertion),
        ("int k = x; while (k == 0) { k = 0; }", Fault::Endless),
        (
            "int own[2]; own[x - 1] = 1;",
            Fault::Index { index: -1, len: 2 },
        ),
    ];
    for (code, fault) in faults {
        let report = checked(&lock_of("shared int x; shared int a[n];", code, ""), "-n 2");
        assert_eq!(report.findings[0].fault, fault, "{code}");
        assert!(report.fails());
        assert_ne!(report.lock.unwrap().progress.verdict, Verdict::Holds);
    }
}

#[test]
fn a_cut_search_never_holds_and_never_fails() {
    let report = check::check(
        &machine("bounded-waiting", "-n 4"),
        None,
        Limits {
            states: 500,
            ..Limits::default()
        },
        &mut |_| {},
    );
    assert!(matches!(report.cuts[..], [Cut::States]) && report.is_undecided() && !report.fails());
    assert_eq!(columns(&report)["mutual_exclusion"], "unknown");
    for value in 1..6 {
        let report = check::check(
            &machine("ticket", "-n 3"),
            None,
            Limits {
                value: Some(value),
                ..Limits::default()
            },
            &mut |_| {},
        );
        assert_eq!(
            (&report.cuts[..], &columns(&report)["progress"][..]),
            (&[Cut::Value(value)][..], "holds-within-limits")
        );
    }
}

#[test]
fn a_wait_that_only_the_value_limit_ends_is_no_bound() {
    let source = lock_of(
        "shared bool lock; shared int count, least;",
        "while (test_and_set(&lock));",
        "count++; assert(count > least); lock = false;",
    );
    assert_eq!(
        columns(&checked(&source, "-n 2"))["bound_doorway"],
        "unknown"
    );
}

#[test]
fn a_counter_that_nothing_depends_on_does_not_grow_the_search() {
    let source = lock_of(
        "shared bool lock; shared int count;",
        "int tries = 0; while (test_and_set(&lock)) tries++;",
        "count += tries; lock = false;",
    );
    assert_eq!(checked(&source, "-n 2").cuts, []);
}

#[test]
fn large_finite_values_are_followed() {
    let report = checked(
        "shared int balance = 1000; process a { balance += 250; } process b { balance -= 75; }",
        "",
    );
    assert_eq!(
        report
            .outcomes
            .unwrap()
            .iter()
            .map(|outcome| outcome.cells[0])
            .collect::<Vec<_>>(),
        [925, 1175, 1250]
    );
    assert_eq!(report.cuts, []);
}

#[test]
fn every_start_is_searched() {
    let report = checked(
        &lock_of(
            "shared int guard = any(1, 0); shared bool lock;",
            "if (guard) while (test_and_set(&lock));",
            "lock = false;",
        ),
        "-n 2",
    );
    assert_eq!(
        report
            .lock
            .unwrap()
            .mutual_exclusion
            .witness
            .unwrap()
            .schedule
            .start,
        1
    );
}

#[test]
fn request_moves_the_doorway() {
    let entry = "flag[i] = true; request(); turn = 1 - i; while (flag[1 - i] && turn == 1 - i);";
    assert_eq!(
        columns(&checked(
            &lock_of(
                "shared bool flag[2]; shared int turn;",
                entry,
                "flag[i] = false;"
            ),
            "-n 2"
        ))["bound_doorway"],
        "2"
    );
}

#[test]
fn only_a_waiters_own_sections_count() {
    let source = "shared bool shut = true;
        process stuck { while (true) { while (shut); critical_section(a); remainder_section(); } }
        process busy { while (true) { critical_section(b); remainder_section(); } }";
    let found = columns(&checked(source, ""));
    assert_eq!(
        [
            &found["mutual_exclusion"],
            &found["progress"],
            &found["bound_entry"]
        ],
        ["holds", "fails", "0"]
    );
    let both_inside = "in_critical(0) && in_critical(1)";
    assert_eq!(reach("separate-locks", "", both_inside), "0,0,1,1");
    assert_eq!(
        columns(&checked("separate-locks", ""))["mutual_exclusion"],
        "holds"
    );
}

#[test]
fn the_surprises_are_explained() {
    let notes = |name, options| checked(name, options).notes.join(" ");
    assert!(notes("dekker", "").contains("Nobody starves, yet there is no bound"));
    assert!(notes("flag-only", "").contains("does not promise"));
    assert!(notes("peterson", "").contains("from its first shared access the bound is 2"));
    assert!(notes("peterson-barriers", "--memory weak").contains("does not protect data"));
}

#[test]
fn a_process_that_can_give_up_is_pointed_out() {
    let quitter = "shared bool lock; process P(i) { while (true) { \
        if (!test_and_set(&lock)) critical_section(); remainder_section(); } }";
    let report = checked(quitter, "-n 2");
    assert_eq!(report.giving_up, [0, 1]);
    assert!(
        report
            .notes
            .iter()
            .any(|note| note.starts_with("P0 and P1 can give up"))
    );
    assert!(checked("back-off", "").giving_up.is_empty());
}
