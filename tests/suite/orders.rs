//! Memory orders and atomic types. Each rule has a program that is right with it, and wrong without.

use crate::support::*;
use lockstep::draw::narrate;
use lockstep::lang;

const MODELS: [&str; 3] = ["sc", "tso", "weak"];

/// The models under which the program has a finding or loses mutual exclusion.
fn broken_under(source: &str) -> Vec<&'static str> {
    let is_broken = |model: &&str| {
        let report = checked_both_ways(source, &format!("--memory {model}"));
        let overlaps = columns(&report).get("mutual_exclusion") == Some(&"fails".into());
        overlaps || !report.findings.is_empty()
    };
    MODELS.into_iter().filter(is_broken).collect()
}

const NONE: [&str; 0] = [];

fn message_passing(send: &str, receive: &str) -> String {
    format!(
        "shared int data, ready;
         process sender {{ data = 1; {send} }}
         process receiver {{ int seen; {receive} assert(!seen || data == 1); }}"
    )
}

fn ordered_message(store: &str, load: &str) -> String {
    message_passing(
        &format!("ordered(ready, memory_order_{store}) = 1;"),
        &format!("seen = ordered(ready, memory_order_{load});"),
    )
}

#[test]
fn a_message_takes_a_release_and_an_acquire() {
    assert_eq!(broken_under(&ordered_message("release", "acquire")), NONE);
    assert_eq!(broken_under(&ordered_message("release", "consume")), NONE);
    assert_eq!(broken_under(&ordered_message("seq_cst", "seq_cst")), NONE);
    assert_eq!(
        broken_under(&ordered_message("relaxed", "acquire")),
        ["weak"]
    );
    assert_eq!(
        broken_under(&ordered_message("release", "relaxed")),
        ["weak"]
    );
}

#[test]
fn fences_order_a_message_too() {
    let fenced = |before: &str, after: &str| {
        broken_under(&message_passing(
            &format!("memory_barrier(memory_order_{before}); ready = 1;"),
            &format!("seen = ready; memory_barrier(memory_order_{after});"),
        ))
    };
    assert_eq!(fenced("release", "acquire"), NONE);
    assert_eq!(fenced("acquire", "acquire"), ["weak"]);
    assert_eq!(fenced("release", "release"), ["weak"]);
    assert_eq!(fenced("relaxed", "relaxed"), ["weak"]);
}

#[test]
fn a_compare_and_swap_that_fails_has_its_second_order() {
    let with_failure = |order: &str| {
        broken_under(&message_passing(
            "ordered(ready) = 1;",
            &format!(
                "seen = compare_and_swap(&ready, 7, 7, memory_order_seq_cst, memory_order_{order});"
            ),
        ))
    };
    assert_eq!(with_failure("acquire"), NONE);
    assert_eq!(with_failure("relaxed"), ["weak"]);
}

/// A lock of two flags, which may deadlock, but excludes if each read sees the earlier write.
fn flags(raise: &str, look: &str) -> String {
    format!(
        "processes 2; shared int flag[2], other;
         process P(i) {{ while (true) {{
           {raise}
           while ({look});
           critical_section();
           ordered(flag[i]) = 0;
           remainder_section();
         }} }}"
    )
}

#[test]
fn only_sequential_consistency_keeps_a_read_behind_a_write() {
    let strongest = "ordered(flag[1 - i])";
    let release = "ordered(flag[i], memory_order_release) = 1;";
    let acquire = "ordered(flag[1 - i], memory_order_acquire)";
    assert_eq!(
        broken_under(&flags("ordered(flag[i]) = 1;", strongest)),
        NONE
    );
    assert_eq!(broken_under(&flags(release, acquire)), ["tso", "weak"]);
    assert_eq!(broken_under(&flags(release, strongest)), ["tso", "weak"]);
}

#[test]
fn a_fence_that_is_not_full_leaves_the_buffer_of_x86_alone() {
    let fenced = |order: &str| {
        let raise = format!("flag[i] = 1; memory_barrier(memory_order_{order});");
        flags(&raise, "flag[1 - i]")
    };
    assert_eq!(broken_under(&fenced("seq_cst")), NONE);
    assert_eq!(broken_under(&fenced("release")), ["tso", "weak"]);
    assert_eq!(broken_under(&fenced("acq_rel")), ["tso"]);
    let notes = checked(&fenced("acq_rel"), "--memory weak").notes;
    assert!(
        notes
            .iter()
            .any(|note| note.contains("check with write buffers (tso) too"))
    );
}

#[test]
fn a_relaxed_instruction_is_a_barrier_only_on_x86() {
    let raise = "flag[i] = 1; fetch_and_or(&other, 0, memory_order_relaxed);";
    assert_eq!(broken_under(&flags(raise, "flag[1 - i]")), ["weak"]);
}

#[test]
fn a_relaxed_instruction_acts_on_the_newest_value() {
    let source =
        "shared int x; process P(i) { int seen = x; fetch_and_add(&x, 1, memory_order_relaxed); }";
    assert_eq!(endings(source, "--memory weak"), ["x = 2"]);
    let after_own_write =
        "shared int x; process P { x = 5; fetch_and_add(&x, 1, memory_order_relaxed); }";
    assert_eq!(endings(after_own_write, "--memory weak"), ["x = 6"]);
}

/// Whether a listing's spin lock can lose an update of the counter that it guards.
fn loses_an_update(declaration: &str, take: &str, give: &str) -> bool {
    let body = format!("while ({take});\ncounter++;\n{give};");
    let source =
        format!("// not a lock\n{declaration}\nint counter = 0;\nP0:\n{body}\nP1:\n{body}");
    let endings = endings(&source, "--memory weak");
    endings.iter().any(|ending| ending.contains("counter = 1"))
}

#[test]
fn a_listing_has_the_orders_of_its_language() {
    let flag = "atomic_flag held = ATOMIC_FLAG_INIT;";
    let take = |order| format!("atomic_flag_test_and_set_explicit(&held, memory_order_{order})");
    let give = |order| format!("atomic_flag_clear_explicit(&held, memory_order_{order})");
    assert!(!loses_an_update(flag, &take("acquire"), &give("release")));
    assert!(!loses_an_update(
        flag,
        &take("acquire"),
        "atomic_flag_clear(&held)"
    ));
    assert!(loses_an_update(flag, &take("relaxed"), &give("release")));
    assert!(loses_an_update(flag, &take("acquire"), &give("relaxed")));

    let word = "int held = 0;";
    let take = "__sync_lock_test_and_set(&held, 1)";
    assert!(!loses_an_update(word, take, "__sync_lock_release(&held)"));
    assert!(!loses_an_update(
        word,
        take,
        "__atomic_store_n(&held, 0, __ATOMIC_RELEASE)"
    ));
    assert!(loses_an_update(
        word,
        take,
        "__atomic_store_n(&held, 0, __ATOMIC_RELAXED)"
    ));
    assert!(loses_an_update(word, take, "held = 0"));

    let object = "std::atomic<bool> held{false};";
    let take = "held.exchange(true, std::memory_order::acquire)";
    assert!(!loses_an_update(object, take, "held = false"));
    assert!(!loses_an_update(
        object,
        take,
        "held.store(false, std::memory_order_release)"
    ));
    assert!(loses_an_update(
        object,
        take,
        "held.store(false, std::memory_order::relaxed)"
    ));
}

#[test]
fn a_change_to_an_atomic_type_is_one_step() {
    for declaration in [
        "atomic_int x = 0;",
        "_Atomic int x = 0;",
        "int _Atomic x = 0;",
        "_Atomic(int) x = 0;",
        "std::atomic<int> x(0);",
        "typedef atomic_int word;\nword x = 0;",
    ] {
        let source = format!("{declaration}\nP0:\nx++;\nP1:\nx += 2;");
        assert_eq!(endings(&source, ""), ["x = 3"], "{declaration}");
    }
    let by_pointer =
        "atomic_int x = 0;\nvoid add(atomic_int *p) { (*p)++; }\nP0:\nadd(&x);\nP1:\nadd(&x);";
    assert_eq!(endings(by_pointer, ""), ["x = 2"]);
    let java = "AtomicInteger x = new AtomicInteger(0);\nP0:\nx.getAndIncrement();\nP1:\nx.incrementAndGet();";
    assert_eq!(endings(java, ""), ["x = 2"]);
    let racing = "volatile int x = 0;\nP0:\nx++;\nP1:\nx++;";
    assert_eq!(endings(racing, ""), ["x = 1", "x = 2"]);
}

#[test]
fn the_bitwise_instructions_are_one_step() {
    let source = "atomic_int x = 12;\nP0:\nx |= 1;\nP1:\nx &= 7;\nP2:\natomic_fetch_xor(&x, 6);";
    assert_eq!(endings(source, ""), ["x = 3"]);
    assert!(endings(source, "--split-atomics").len() > 1);
    let old_value = "shared int x = 6, old; process P { old = fetch_and_and(&x, 3); }";
    assert_eq!(endings(old_value, ""), ["x = 2, old = 6"]);
}

fn peterson(declarations: &str) -> String {
    format!(
        "{declarations}
P0:
a = true; turn = 1;
while (b && turn == 1);
critical section
a = false;
P1:
b = true; turn = 0;
while (a && turn == 0);
critical section
b = false;"
    )
}

#[test]
fn atomic_types_and_the_volatile_of_java_are_sequentially_consistent() {
    let under = |declarations| broken_under(&peterson(declarations));
    assert_eq!(under("atomic_bool a, b; atomic_int turn;"), NONE);
    assert_eq!(under("volatile boolean a, b; volatile int turn;"), NONE);
    assert_eq!(
        under("volatile bool a, b; volatile int turn;"),
        ["tso", "weak"]
    );
    assert_eq!(
        under("typedef char boolean; volatile boolean a, b; volatile int turn;"),
        ["tso", "weak"]
    );
}

#[test]
fn a_volatile_array_has_plain_cells() {
    let source = "class Flags implements Lock {
  volatile boolean[] flag = new boolean[2];
  public void lock() { int i = ThreadID.get(); flag[i] = true; while (flag[1 - i]) {} }
  public void unlock() { int i = ThreadID.get(); flag[i] = false; }
}";
    assert_eq!(broken_under(source), ["tso", "weak"]);
    let assumptions = lang::read(source).unwrap().assumptions;
    assert!(
        assumptions
            .iter()
            .any(|said| said.text.contains("leaves an array's cells plain"))
    );
}

#[test]
fn an_increment_of_a_volatile_is_two_steps() {
    let source = "volatile boolean unused;\nvolatile int x = 0;\nP0:\nx++;\nP1:\nx++;";
    let endings = endings(source, "--memory tso");
    assert!(endings.iter().any(|ending| ending.ends_with("x = 1")));
}

/// Stored schedules count on both.
#[test]
fn splitting_atomics_splits_a_call_that_stores_and_no_assignment() {
    let steps = |store: &str| {
        let source = format!("atomic_int x = 0;\nP0:\n{store};\nP1:\nx = 2;");
        let program = machine(&source, "--split-atomics").program;
        program.bodies[0]
            .ops
            .iter()
            .filter(|op| op.is_step())
            .count()
    };
    assert_eq!(steps("atomic_store(&x, 1)"), 2);
    assert_eq!(steps("x = 1"), 1);
}

#[test]
fn the_narration_says_what_an_order_did() {
    let last_sentence = |options, schedule| {
        let trace = trace(&ordered_message("release", "acquire"), options, schedule);
        narrate(&trace, trace.steps.len(), trace.last()).text
    };
    assert!(last_sentence("--memory weak", "1").contains("acquire, so the next reads are fresh"));
    assert!(!last_sentence("", "1").contains("order"));
}
