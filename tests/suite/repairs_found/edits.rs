use super::*;
use crate::support::{lock_of, read};
use lockstep::advice::repair::Stage;

const WRITES: &str = "    flag[i] = true;\n    turn = j;\n";
const WRITES_SWAPPED: &str = "    turn = j;\n    flag[i] = true;\n";

fn line_of(text: &str, code: &str) -> usize {
    1 + text.lines().position(|line| line.contains(code)).unwrap()
}

#[test]
fn swapped_writes_are_swapped_back() {
    let broken = with("peterson", WRITES, WRITES_SWAPPED);
    let advice = advise(&broken, "");
    let line = line_of(&broken, "turn = j;");
    let repair = first(&advice);
    assert_eq!(
        repair.description,
        format!("swap lines {line} and {}", line + 1)
    );
    assert_eq!(repair.code, source("peterson"));
    assert_eq!(repair.stops.property, Some(Property::MutualExclusion));
    assert_eq!(
        advice.summary,
        "1 edit makes mutual exclusion and progress hold."
    );
    assert_eq!(advice, advise(&broken, ""));
}

#[test]
fn each_kind_of_slip_is_undone() {
    let slips = [
        ("peterson", "&& turn", "|| turn"),
        ("peterson", "while (flag[j]", "while (flag[i]"),
        ("peterson", "while (flag[j]", "if (flag[j]"),
        ("peterson", "while (flag[j]", "while (!flag[j]"),
        ("peterson", "    turn = j;\n", ""),
        (
            "peterson",
            "    turn = j;\n",
            "    turn = j;\n    flag[j] = false;\n",
        ),
        (
            "test-and-set",
            "shared bool lock = false",
            "shared bool lock = true",
        ),
        ("test-and-set", "    while (test_and_set(&lock));\n", ""),
        (
            "compare-and-swap",
            "&lock, 0, 1) != 0);",
            "&lock, 1, 0) != 0);",
        ),
        (
            "bounded-waiting",
            "else waiting[j] = false",
            "else waiting[i] = false",
        ),
        ("filter", "int l = 1; l < n;", "int l = 1; l < n - 1;"),
    ];
    for (name, right, wrong) in slips {
        let advice = advise(&with(name, right, wrong), "-n 2");
        assert_restores(&advice, source(name));
        assert_eq!(first(&advice).edits, 1);
    }
}

#[test]
fn a_statement_that_joins_a_bare_body_brings_braces() {
    let branches =
        |first: &str| format!("    if (i == 0){first}    else {{ flag[1] = true; turn = 0; }}\n");
    let bare = branches("\n      flag[0] = true;\n");
    let braced = branches(" {\n      flag[0] = true;\n      turn = 1;\n    }\n");
    let advice = advise(&with("peterson", WRITES, &bare), "");
    assert_restores(&advice, &with("peterson", WRITES, &braced));
}

#[test]
fn a_property_that_held_for_nothing_is_lost_only_if_it_must_be() {
    // With no release nobody is ever overtaken, so the stuck lock has a bound.
    let advice = advise(&with("test-and-set", "    lock = false;\n", ""), "");
    assert_eq!(first(&advice).code, source("test-and-set"));
    assert_eq!(first(&advice).loses, [Property::BoundedWaiting]);
    assert!(advice.notes[0].contains("lacks bounded waiting"));

    let advice = advise(
        &with(
            "bounded-waiting",
            "lock = false;\n    else",
            "lock = true;\n    else",
        ),
        "",
    );
    assert!(advice.repairs.iter().all(|repair| repair.loses.is_empty()));
    assert_restores(&advice, source("bounded-waiting"));
}

#[test]
fn two_slips_take_two_edits() {
    let broken = with(
        &with("peterson", WRITES, WRITES_SWAPPED),
        "flag[i] = false",
        "flag[i] = true",
    );
    let advice = advise(&broken, "");
    assert_eq!(first(&advice).edits, 2);
    assert_restores(&advice, source("peterson"));
}

#[test]
fn a_slip_in_each_of_two_bodies_is_mended_in_both() {
    let right = read("listings/columns-await.txt");
    let wrong = with(
        &with(&right, "p6: keenp ← false", "p6: keenp ← true "),
        "q6: keenq ← false",
        "q6: keenq ← true",
    );
    let advice = advise(&wrong, "");
    assert_eq!(first(&advice).edits, 2);
    assert_restores(&advice, &right);
    assert!(advice.effort.pairs_tried < advice.effort.pairs / 2);
}

#[test]
fn none_within_two_edits_means_that_every_pair_was_tried() {
    let starvation = [Property::StarvationFreedom];
    let cases = [
        ("plain-flag", &USUALLY_WANTED[..]),
        ("strict-alternation", &USUALLY_WANTED),
        ("test-and-set", &starvation),
    ];
    for (name, wanted) in cases {
        let advice = advise_for(&subject(name, ""), wanted);
        assert_eq!(advice.outcome, Outcome::NoneWithinTwoEdits, "{name}");
        assert!(
            advice
                .summary
                .starts_with("There is no repair within two edits")
        );
        assert!(advice.effort.pairs > 100);
        assert_eq!(advice.effort.pairs_tried, advice.effort.pairs);
    }
}

#[test]
fn to_shut_a_process_out_is_no_repair() {
    // `lock = true` at the exit, or at the start, would keep mutual exclusion for nothing.
    let advice = advise_for(&subject("plain-flag", "-n 2"), &[Property::MutualExclusion]);
    assert_eq!(advice.outcome, Outcome::NoneWithinTwoEdits);
}

#[test]
fn to_run_fewer_rounds_is_no_repair() {
    let text = "shared bool lock;\nprocess P(i) {\n  for (int k = 0; k < 2; k++) {\n    while (test_and_set(&lock));\n    critical_section();\n    remainder_section();\n  }\n}\n";
    let advice = advise(text, "-n 2");
    assert_eq!(
        first(&advice).description,
        "add `lock = false;` after line 5"
    );
    assert!(
        advice
            .repairs
            .iter()
            .all(|it| it.code.contains("k = 0; k < 2; k++"))
    );
}

#[test]
fn the_critical_section_is_left_alone() {
    let text = "shared bool lock;\nprocess P(i) {\n  while (true) {\n    while (test_and_set(&lock));\n    critical {\n      lock = false;\n      lock = false;\n    }\n    remainder_section();\n  }\n}\n";
    let advice = advise(text, "-n 2");
    let section = "critical {\n      lock = false;\n      lock = false;\n    }";
    assert!(advice.repairs.iter().all(|it| it.code.contains(section)));
    assert_ne!(advice.outcome, Outcome::NothingToRepair);
}

#[test]
fn the_lines_of_a_given_section_move_with_it() {
    let text = "while (true) {\n  flag[i] = true;\n  while (flag[j] && turn == j);\n  count++;\n  flag[i] = false;\n}\n";
    let text = format!("shared bool flag[2];\nshared int turn = 0, count = 0;\n{text}");
    let advice = advise(&text, "--critical 6");
    assert_eq!(first(&advice).description, "add `turn = j;` after line 4");
    assert_eq!(first(&advice).settings.critical.to_string(), "7-7");
}

#[test]
fn a_fault_is_mended_and_not_taken_for_a_pass() {
    let advice = advise(&with("peterson", "j = 1 - i", "j = 1 + i"), "");
    assert_restores(&advice, source("peterson"));
}

#[test]
fn a_repair_that_holds_only_within_limits_says_so() {
    let advice = advise(
        &with("ticket", "serving != mine", "serving == mine"),
        "-n 2",
    );
    assert_restores(&advice, source("ticket"));
    assert!(
        first(&advice)
            .caveat
            .as_ref()
            .unwrap()
            .contains("tickets up to")
    );
}

#[test]
fn a_sound_lock_and_a_program_with_no_section_are_told_apart() {
    let sound = advise("peterson", "");
    assert_eq!(sound.outcome, Outcome::NothingToRepair);
    assert_eq!(
        sound.summary,
        "Nothing needs repair: mutual exclusion and progress hold."
    );
    let race = advise("counter-race", "");
    assert_eq!(race.outcome, Outcome::NoCriticalSection);
    assert!(race.summary.contains("no critical section"));
}

#[test]
fn a_text_of_the_largest_size_is_cut_short_and_says_how_far_it_got() {
    let padding = "spare = 0; // Nothing reads it, but it fills the file up.\n".repeat(1_100);
    let entry = "while (lock); lock = true;";
    let text = lock_of(
        "shared bool lock; shared int spare;",
        entry,
        &format!("lock = false;\n{padding}"),
    );
    let mut stages = Vec::new();
    let watch = &mut |progress: repair::Progress| stages.push(progress.stage);
    let advice = repair::search(
        &subject(&text, "-n 2"),
        &USUALLY_WANTED,
        &lockstep::lang::source::parse,
        watch,
    )
    .unwrap();
    assert_eq!(advice.outcome, Outcome::CutShort);
    assert!(advice.summary.contains("cut short"), "{}", advice.summary);
    assert!(stages.iter().all(|stage| *stage == Stage::SingleEdits));
}
