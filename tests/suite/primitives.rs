//! What source files need of the tree beyond C's statements, written here in the plain form.

use crate::support::*;
use lockstep::check::{Cut, Kind, Verdict};
use lockstep::draw::{narrate, picture, table};
use lockstep::lang::{self, Assumption, Diagnostic, PassedOver, Program};
use lockstep::machine::{Blocked, Fault, Machine, Phase};

/// Mutual exclusion, progress, starvation freedom and the bound.
fn verdicts(source: &str, options: &str) -> [String; 4] {
    let found = columns(&checked_both_ways(source, options));
    [
        "mutual_exclusion",
        "progress",
        "starvation_freedom",
        "bound_doorway",
    ]
    .map(|name| found[name].clone())
}

/// Peterson's lock, with more declarations, a body for its section, and more processes.
pub fn peterson(declarations: &str, inside: &str, others: &str) -> String {
    let body = |own: usize| {
        let other = 1 - own;
        format!(
            "process p{own} {{ while (true) {{
               flag[{own}] = true; turn = {other};
               while (flag[{other}] && turn == {other});
               critical {{ {inside} }}
               flag[{own}] = false;
               remainder_section();
             }} }}"
        )
    };
    format!(
        "shared bool flag[2]; shared int turn; {declarations} {} {} {others}",
        body(0),
        body(1)
    )
}

const CORRECT: [&str; 4] = ["holds", "holds", "holds", "1"];

fn faults(source: &str) -> Vec<Fault> {
    let findings = checked_both_ways(source, "").findings;
    findings.iter().map(|finding| finding.fault).collect()
}

#[test]
fn wide_arithmetic_is_exact_where_it_fits() {
    let source = "shared int x = 7; process P { wide(x++); wide(x *= 3); x = wide(x - 30) * 2; }";
    assert_eq!(endings(source, ""), ["x = -12"]);
}

#[test]
fn a_wide_overflow_is_a_cut_and_no_finding() {
    for statement in [
        "x = wide(x + 1);",
        "x = wide(-2 - x);",
        "wide(x *= 2);",
        "x = wide(2147483647 + 1);",
        "fail_too_large();",
    ] {
        let source = format!("shared int x = 2147483647; process P {{ {statement} }}");
        let report = checked_both_ways(&source, "");
        assert_eq!(report.cuts, [Cut::LargeNumber], "{statement}");
        assert!(!report.fails());
    }
}

#[test]
fn an_overflow_leaves_a_verdict_within_limits() {
    let source = peterson("shared int x = 2147483647;", "assert(wide(x + 1) > 0);", "");
    let report = checked_both_ways(&source, "");
    let lock = report.lock.as_ref().unwrap();
    assert_eq!(
        report.in_words(lock.mutual_exclusion.verdict),
        "holds for numbers that fit in 32 bits"
    );
    assert_eq!(lock.progress.verdict, Verdict::HoldsWithinLimits);
}

#[test]
fn an_overflow_that_ends_a_wait_makes_no_pass() {
    let source = "shared int go, x = 2147483647;
        process P { while (!go) { assert(wide(x + 1) > 0); } critical_section(); }";
    assert_eq!(verdicts(source, "")[1..3], ["unknown", "unknown"]);
}

#[test]
fn a_wide_value_that_nothing_reads_neither_grows_nor_cuts_the_search() {
    let states = |inside| {
        let source = peterson("shared int counter = 2147483647;", inside, "");
        let report = checked_both_ways(&source, "");
        assert_eq!(report.cuts, []);
        report.states
    };
    assert_eq!(states("wide(counter++);"), states("counter++;"));
    assert_eq!(
        states("int seed = 99999; counter = wide(seed * seed);"),
        states("counter = 1;")
    );
}

#[test]
fn a_for_stays_counted_however_its_header_is_cut_up() {
    let bound = |header: &str| {
        let source = peterson("shared int noise;", "", "").replace(
            "{ while (true) {",
            &format!("{{ while (true) {{ for ({header}) {{ noise = 1; }}"),
        );
        verdicts(&source, "")[3].clone()
    };
    assert_eq!(bound("int k = 0; k < 2; wide(k++)"), "1");
    assert_eq!(bound("int k = 0; k < 2; k = wide(k + 1)"), "1");
    assert_eq!(
        bound("int k = 0; { hidden bool t = k < 2; } t; { hidden int u = wide(k + 1); k = u; }"),
        "1"
    );
    assert_eq!(
        bound("int k = 0; { hidden bool t = k < 2 - noise; } t; k++"),
        "unbounded"
    );
}

#[test]
fn the_statements_before_a_test_run_before_every_test() {
    for repeated in [
        "while ({ tests++; } k < 2) { k++; continue; }",
        "for (; { tests++; } k < 2; k++) { continue; }",
        "do { k++; continue; } while ({ tests++; } k < 3);",
        "while ({ tests++; k++; } k < 3);",
    ] {
        let source = format!("shared int tests; process P {{ int k; {repeated} }}");
        assert_eq!(endings(&source, ""), ["tests = 3"], "{repeated}");
    }
}

#[test]
fn a_failure_is_a_finding_only_where_it_is_reached() {
    let program =
        |statement| format!("shared int x; process P {{ {statement} }} process Q {{ x = 3; }}");
    assert_eq!(faults(&program("if (x) fail_null();")), [Fault::Null]);
    assert_eq!(
        faults(&program("if (x) fail_exception();")),
        [Fault::Exception]
    );
    assert_eq!(faults(&program("if (x > 3) fail_null();")), []);
    assert_eq!(
        faults(&program("check_index(x, 3);")),
        [Fault::Index { index: 3, len: 3 }]
    );
    assert_eq!(
        faults(&program("check_index(x - 1, 4);")),
        [Fault::Index { index: -1, len: 4 }]
    );
    assert_eq!(faults(&program("check_index(x, 4);")), []);
}

pub fn spin_lock(round: &str) -> String {
    format!(
        "processes 2; shared bool held; shared int x;
         void take() {{ while (test_and_set(&held)); section_enter(); }}
         void give() {{ section_finish(); held = false; }}
         process P(i) {{ while (true) {{ {round} remainder_section(); }} }}"
    )
}

#[test]
fn a_section_may_open_in_one_function_and_close_in_another() {
    assert_eq!(
        verdicts(&spin_lock("take(); x = 1; give();"), "")[..2],
        ["holds", "holds"]
    );
    assert_eq!(
        verdicts(
            &spin_lock("take(); held = false; x = 1; section_finish();"),
            ""
        )[0],
        "fails"
    );
    let twice = spin_lock("take(); section_enter(); give(); section_finish();");
    assert_eq!(verdicts(&twice, "")[..2], ["holds", "holds"]);
}

#[test]
fn resting_other_work_and_ending_each_finish_an_open_section() {
    for after in ["remainder_section(); x = 2;", "other_work(); x = 2;", ""] {
        let source = format!("shared int x; process P {{ section_enter(a); x = 1; {after} }}");
        checked_both_ways(&source, "");
        let trace = trace(&source, "", "0 0 0");
        let process = &trace.last().state.processes[0];
        assert_eq!(process.inside, 0, "{after}");
        assert!(!process.phase.is_contending(), "{after}");
    }
}

#[test]
fn a_process_at_other_work_waits_for_no_section() {
    let watcher = "process watcher { other_work(); while (true) { noise = 1 - noise; } }";
    let source = peterson("shared int noise;", "", watcher);
    assert_eq!(verdicts(&source, ""), CORRECT);
    assert_eq!(machine(&source, "").start(0).0.phases()[2], Phase::Running);
}

#[test]
fn a_process_at_other_work_must_keep_running() {
    let progress = |first: &str| {
        let source = format!(
            "shared int go; process P {{ while (!go); critical_section(); }}
             process opener {{ {first} go = 1; }}"
        );
        checked_both_ways(&source, "").lock.unwrap().progress
    };
    assert_eq!(progress("other_work();").verdict, Verdict::Holds);
    assert_eq!(progress("").kind, Some(Kind::BlockedByIdle));
    assert_eq!(
        progress("remainder_section(); other_work();").kind,
        Some(Kind::BlockedByIdle)
    );
}

pub fn join(order: &str) -> String {
    format!(
        "shared int data; hidden shared int joined;
         process worker {{ data = 1; ordered(joined, memory_order_{order}) = 1; }}
         process main {{ hidden int scratch = data; block_until(&joined, 1); assert(data == 1); }}"
    )
}

#[test]
fn a_join_blocks_without_spinning_and_acquires() {
    let machine = machine(&join("release"), "");
    let trace = trace(&join("release"), "", "1");
    assert!(matches!(
        machine.blocked(&trace.last().state, 1),
        Some(Blocked::Awaiting(..))
    ));
    for model in ["sc", "tso", "weak"] {
        let options = format!("--memory {model}");
        assert!(!checked_both_ways(&join("release"), &options).fails());
        assert_eq!(checked(&join("relaxed"), &options).fails(), model == "weak");
    }
}

#[test]
fn one_that_blocks_leaves_its_cpu_to_a_lower_priority() {
    assert_eq!(
        endings(&join("release"), "--cpus 1 --priorities"),
        ["data = 1"]
    );
}

#[test]
fn blocking_for_ever_is_a_deadlock_only_in_the_entry_section() {
    let joiner = "process main { other_work(); block_until(&done, 1); }";
    assert_eq!(
        verdicts(&peterson("shared int done;", "", joiner), ""),
        CORRECT
    );
    let stuck = "shared int go; process P { block_until(&go, 1); critical_section(); }";
    assert_eq!(
        checked(stuck, "").lock.unwrap().progress.kind,
        Some(Kind::Deadlock)
    );
}

#[test]
fn hidden_cells_tell_no_two_outcomes_apart() {
    let source = "shared int x; hidden shared int last; process P(i) { last = i; x = 1; }";
    assert_eq!(endings(source, ""), ["x = 1"]);
    let free_name = "shared int hidden = 1; process P { hidden = 2; }";
    assert_eq!(endings(free_name, ""), ["hidden = 2"]);
}

#[test]
fn a_hidden_variable_is_never_named() {
    let source = join("release");
    let machine = machine(&source, "--memory tso");
    let report = report(&machine);
    let witness = report.outcomes.unwrap().remove(0).witness.unwrap();
    let trace = trace(&source, "--memory tso", &witness.schedule.to_string());
    let mut shown = table::table(&trace, 0..100).rows.concat();
    shown.extend(table::table(&trace, 0..1).header);
    for at in 0..=trace.steps.len() {
        let frame = trace.frame(at);
        shown.push(narrate(&trace, at, &frame).text);
        shown.push(picture::status(&trace, &frame, 1));
        shown.extend(
            machine
                .blocked(&frame.state, 1)
                .map(|why| why.describe(&machine.program)),
        );
        let buffered = frame.state.memory.buffered.iter();
        shown.extend(buffered.map(|write| machine.program.cell_name(write.cell.into())));
    }
    let shown = shown.join("\n");
    assert!(shown.contains("P1 had to wait for another process"));
    assert!(!shown.contains("joined"), "{shown}");
    assert!(machine.program.bodies[1].privates.is_empty());
}

#[test]
fn a_misused_primitive_is_refused_with_its_cause() {
    for (statement, cause) in [
        ("x = wide(x / 2);", "`wide` cannot be used like this"),
        ("x = other_work();", "`other_work` cannot be used like this"),
        (
            "section_enter(1);",
            "`section_enter` cannot be used like this",
        ),
        ("block_until(&x);", "`block_until` cannot be used like this"),
        (
            "int own; block_until(&own, 1);",
            "no other process can end this wait",
        ),
        (
            "atomic { block_until(&x, 1); }",
            "no other process can end this wait",
        ),
        ("check_index(x, -1);", "an array cannot have -1 cells"),
        (
            "critical { other_work(); }",
            "other work is inside a critical section",
        ),
        (
            "atomic { section_enter(); }",
            "cannot be inside one atomic step",
        ),
    ] {
        let message = refusal(&format!("shared int x; process P {{ {statement} }}")).message;
        assert!(message.contains(cause), "{message}");
    }
    let message =
        refusal("shared int x; setup { block_until(&x, 1); } process P { x = 1; }").message;
    assert!(
        message.contains("waits for a process, and none has started"),
        "{message}"
    );
}

#[test]
fn a_function_of_the_program_wins_over_a_primitive() {
    let source = "shared int x; void other_work() { x = 5; } process P { other_work(); }";
    assert_eq!(endings(source, ""), ["x = 5"]);
}

#[test]
fn what_the_reader_gives_survives_serde() {
    let original = machine(&join("release"), "--memory weak");
    let text = serde_json::to_string(&original.program).unwrap();
    let program: Program = serde_json::from_str(&text).unwrap();
    let copy = Machine::new(program, original.settings).unwrap();
    assert_eq!(report(&copy), report(&original));

    let question = refusal(&read("notations/lost-semicolon.txt"));
    let text = serde_json::to_string(&question).unwrap();
    assert_eq!(serde_json::from_str::<Diagnostic>(&text).unwrap(), question);

    let listing = lang::read("Figure 1: A spin lock\nwhile (tas(s));\nCS\ns = 0;").unwrap();
    let account = (listing.assumptions, listing.passed_over);
    let text = serde_json::to_string(&account).unwrap();
    assert_eq!(
        serde_json::from_str::<(Vec<Assumption>, Vec<PassedOver>)>(&text).unwrap(),
        account
    );
}
