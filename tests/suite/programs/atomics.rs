//! An atomic access has the order that its language gives it.

use super::*;
use Language::{C, Cpp, Java};

fn loses_message(store: &str, load: &str) -> bool {
    let body = format!("if (me) {{ data = 1; {store}; }} else if ({load}) assert(data == 1);");
    let text = two_threads("int data; atomic_int ready;", &body, "");
    check(C, &text, "--memory weak").has_finding()
}

#[test]
fn a_message_needs_a_release_and_an_acquire() {
    let store = |order| format!("atomic_store_explicit(&ready, 1, memory_order_{order})");
    let load = |order| format!("atomic_load_explicit(&ready, memory_order_{order})");
    assert!(!loses_message("ready = 1", "ready"));
    assert!(!loses_message(&store("release"), &load("acquire")));
    assert!(loses_message(&store("relaxed"), &load("acquire")));
    assert!(loses_message(&store("release"), &load("relaxed")));
}

#[test]
fn a_release_store_does_not_save_peterson_on_x86() {
    let text = "std::atomic<int> keen[2], last;
        void lock(int me) { keen[me].store(1, ORDER); last.store(me, ORDER); while (keen[1 - me] && last == me); }
        void unlock(int me) { keen[me].store(0, ORDER); }";
    let verdicts = |order| check(Cpp, &text.replace("ORDER", order), "--memory tso").verdicts();
    assert!(verdicts("std::memory_order_release").starts_with("fails"));
    assert!(verdicts("std::memory_order_seq_cst").starts_with("holds"));
}

#[test]
fn java_volatile_orders_the_field_but_not_an_increment_or_the_elements() {
    let counter = "class A { static volatile int total; public static void main(String[] a) {
        new Thread(() -> total++).start(); new Thread(() -> total++).start(); } }";
    assert_eq!(check(Java, counter, "").finals("total"), ["1", "2"]);
    let flags = "class A { volatile boolean[] keen = new boolean[2];
        void lock(int me) { keen[me] = true; while (keen[1 - me]); } void unlock(int me) { keen[me] = false; } }";
    assert!(
        check(Java, flags, "--memory tso")
            .verdicts()
            .starts_with("fails")
    );
}
