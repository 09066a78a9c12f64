//! A lock that nothing calls.

use super::*;
use Language::{C, Java, Python};

#[test]
fn a_lock_for_two_gets_two_threads_and_any_other_three() {
    let cases = [
        (
            "int f[2], t; void lock(int i) { f[i] = 1; t = i; while (f[1 - i] && t == i); } void unlock(int i) { f[i] = 0; }",
            2,
        ),
        (
            "int f[3], t; void lock(int i) { f[i] = 1; t = i; while (f[3 - i] && t == i); } void unlock(int i) { f[i] = 0; }",
            2,
        ),
        (
            "int t; void lock(int i) { while (t != i); } void unlock(int i) { t = 1 - i; }",
            2,
        ),
        (
            "void lock(atomic_flag *f) { while (atomic_flag_test_and_set(f)); } void unlock(atomic_flag *f) { atomic_flag_clear(f); }",
            3,
        ),
    ];
    for (text, threads) in cases {
        let checked = check(C, text, "");
        assert_eq!(checked.machine.processes(), threads, "{text}");
        assert!(
            checked.verdicts().starts_with("holds") && !checked.has_finding(),
            "{text}"
        );
    }
}

#[test]
fn a_lock_that_numbers_its_threads_from_one_is_called_so() {
    let python = "class Gate:
    def __init__(self): self.keen = [False, False]; self.last = 0
    def lock(self, who):
        self.keen[who - 1] = True
        self.last = who
        while self.keen[2 - who] and self.last == who: pass
    def unlock(self, who): self.keen[who - 1] = False";
    check(Python, python, "").assert_assumes("numbered from 1");
    let java = "class Gate { int n; boolean[] keen; Gate(int n) { this.n = n; keen = new boolean[n + 1]; }
        void lock(int me) { keen[me] = true; for (int k = 1; k <= n; k++) while (k != me && keen[k]); }
        void unlock(int me) { keen[me] = false; } }";
    assert!(check(Java, java, "").verdicts().starts_with("holds fails"));
}

const QUEUE: &str = "import java.util.concurrent.atomic.*;
class Queue {
    static class Node { volatile boolean waits; volatile Node next; }
    AtomicReference<Node> tail = new AtomicReference<>(null);
    ThreadLocal<Node> own = ThreadLocal.withInitial(() -> new Node());
    public void lock() {
        Node node = own.get();
        Node before = tail.getAndSet(node);
        if (before != null) { node.waits = true; before.next = node; while (node.waits) { } }
    }
    public void unlock() {
        Node node = own.get();
        if (node.next == null) { if (tail.compareAndSet(node, null)) return; while (node.next == null) { } }
        node.next.waits = false;
        node.next = null;
    }
}";

#[test]
fn a_queue_lock_with_a_node_for_each_thread_is_read() {
    assert_eq!(check(Java, QUEUE, "").verdicts(), "holds holds holds 2");
    let late = QUEUE.replace(
        "node.waits = true; before.next = node;",
        "before.next = node; node.waits = true;",
    );
    assert!(check(Java, &late, "").verdicts().starts_with("holds fails"));
}

#[test]
fn a_lock_with_too_few_cells_for_three_gets_two_threads() {
    let text = "class Yielding { volatile int victim;
        void lock(int me) { victim = me; while (victim == me); } void unlock(int me) { } }";
    assert_eq!(check(Java, text, "").machine.processes(), 2);
    assert_eq!(check(Java, text, "-n 3").machine.processes(), 3);
    let ring = "class Ring { volatile int turn;
        void lock(int me) { while (turn != me); } void unlock(int me) { turn = (me + 1) % 3; } }";
    assert_eq!(check(Java, ring, "").machine.processes(), 3);
}

#[test]
fn a_constructor_can_be_passed_as_a_function() {
    let text = "class Queue { static class Node { volatile boolean shut; }
        AtomicReference<Node> tail = new AtomicReference<>(new Node());
        ThreadLocal<Node> own = ThreadLocal.withInitial(Node::new), before = new ThreadLocal<>();
        void lock() { own.get().shut = true; before.set(tail.getAndSet(own.get())); while (before.get().shut); }
        void unlock() { own.get().shut = false; own.set(before.get()); } }";
    assert_eq!(check(Java, text, "").verdicts(), "holds holds holds 2");
}
