//! A repair is written as its text is.

use super::*;
use crate::support::read;

fn advise_file(file: &str, text: String, options: &str) -> Advice {
    let subject = Subject {
        read_as: ReadAs::Guessed(Notation::of_file(file, &text)),
        text,
        settings: settings(options),
    };
    advise_for(&subject, &USUALLY_WANTED)
}

/// Each slip is a file, what it says, and what is put in its place.
fn assert_undone(slips: &[(&str, &str, &str)]) {
    for (file, right, wrong) in slips {
        let text = read(file);
        let advice = advise_file(file, with(&text, right, wrong), "-n 2");
        assert_restores(&advice, &text);
    }
}

#[test]
fn pseudocode_keeps_its_signs_numbers_and_columns() {
    assert_undone(&[
        (
            "listings/numbered-lines.txt",
            "keen[i] <- true\n3:   last <- i",
            "last <- i\n3:   keen[i] <- true",
        ),
        ("listings/numbered-lines.txt", "or last", "and last"),
        (
            "listings/columns-await.txt",
            "last ← 1          ",
            "last ← 2          ",
        ),
        (
            "listings/guarded-closers.txt",
            "while asks[i] and key do key := TS(gate) od",
            "if asks[i] and key then key := TS(gate) fi",
        ),
        ("listings/defined-in-pascal.txt", "  shut := false;\n", ""),
        (
            "listings/bare-free-j.txt",
            "wants[i] = FALSE",
            "wants[i] = TRUE",
        ),
        ("listings/pair-java.txt", "    last = i;\n", ""),
    ]);
}

#[test]
fn each_language_is_mended_in_its_own_spelling() {
    assert_undone(&[
        ("programs/python.py", "        yielder = me\n", ""),
        ("programs/python.py", "while keen[1 - me]", "while keen[me]"),
        ("programs/python.py", "while keen", "if keen"),
        (
            "programs/fence-spelling.c",
            "keen[me] = 1;\n    yielder = me;",
            "yielder = me;\n    keen[me] = 1;",
        ),
        (
            "programs/cpp-atomics.cpp",
            "keen[me].store(false)",
            "keen[me].store(true)",
        ),
        (
            "programs/cpp-atomics.cpp",
            "load() && yielder",
            "load() || yielder",
        ),
        (
            "programs/java-volatile.java",
            "            yielder = 1;\n",
            "",
        ),
    ]);
}

#[test]
fn each_notation_gets_its_own_barrier() {
    let fence = "    __asm__ __volatile__(\"mfence\" ::: \"memory\");\n";
    let cpp = read("programs/cpp-atomics.cpp");
    let cases = [
        (
            "a.c",
            with(&read("programs/fence-spelling.c"), fence, ""),
            "    __sync_synchronize();\n",
        ),
        (
            "a.cpp",
            with(&cpp, "store(me)", "store(me, std::memory_order_relaxed)"),
            "        std::atomic_thread_fence(std::memory_order_seq_cst);\n",
        ),
        (
            "a.java",
            read("programs/java-volatile.java").replace("volatile ", ""),
            "            java.lang.invoke.VarHandle.fullFence();\n",
        ),
        (
            "a.txt",
            read("listings/numbered-lines.txt"),
            "     memory_barrier()\n",
        ),
        (
            "a.txt",
            read("listings/columns-await.txt"),
            "    memory_barrier()\n",
        ),
    ];
    for (file, text, barrier) in cases {
        let advice = advise_file(file, text, "-n 2 --memory tso");
        let repair = first(&advice);
        assert_eq!(repair.edits, repair.barriers);
        assert!(repair.code.contains(barrier), "{}", repair.code);
    }
}

#[test]
fn a_source_file_keeps_the_section_that_it_was_given() {
    let marked = with(
        &read("programs/set-up-in-main.c"),
        "// critical section",
        "puts(\"in\");",
    );
    let broken = with(&marked, "        yielder = me;\n", "");
    let advice = advise_file("a.c", broken, "--critical 10");
    assert_eq!(first(&advice).code, marked);
    assert_eq!(first(&advice).settings.critical.to_string(), "11-11");
}

#[test]
fn a_missing_release_is_added_as_the_atomic_type_spells_it() {
    let cpp = |declaration: &str, take: &str| {
        format!(
            "#include <atomic>\n#include <thread>\n{declaration}\nint counter = 0;\nvoid worker() {{\n  \
             while (true) {{\n    while ({take}) {{}}\n    // critical section\n    counter++;\n  }}\n}}\n\
             int main() {{ std::thread a(worker), b(worker); a.join(); b.join(); }}\n"
        )
    };
    let java = "import java.util.concurrent.atomic.AtomicBoolean;
public class Spin {
    static AtomicBoolean busy = new AtomicBoolean(false);
    static int counter = 0;
    static void work() {
        while (true) {
            while (busy.getAndSet(true)) {}
            // critical section
            counter++;
        }
    }
    public static void main(String[] args) {
        new Thread(() -> work()).start();
        new Thread(() -> work()).start();
    }
}
";
    let files = [
        (
            "a.cpp",
            cpp("std::atomic<bool> busy{false};", "busy.exchange(true)"),
            "busy = false;",
        ),
        (
            "a.cpp",
            cpp(
                "std::atomic_flag busy = ATOMIC_FLAG_INIT;",
                "busy.test_and_set()",
            ),
            "busy.clear();",
        ),
        ("Spin.java", java.into(), "busy.set(false);"),
    ];
    for (file, text, release) in files {
        let advice = advise_file(file, text, "");
        assert!(
            first(&advice)
                .description
                .starts_with(&format!("add `{release}`")),
            "{advice:?}"
        );
    }
}

#[test]
fn a_negative_number_is_one_value() {
    let owner = "shared int owner = -1;
process P(i) {
  while (true) {
    while (compare_and_swap(&owner, -1, i) != -1);
    critical_section();
    owner = -1;
    remainder_section();
  }
}
";
    for (right, wrong) in [
        ("    owner = -1;", "    owner = 0;"),
        ("int owner = -1", "int owner = 0"),
        ("    owner = -1;\n", ""),
    ] {
        assert_restores(&advise(&with(owner, right, wrong), "-n 2"), owner);
    }
}

#[test]
fn the_spaces_in_a_string_or_a_comment_stay() {
    let text = with(
        lockstep::catalogue::find("test-and-set").unwrap().code(),
        "    lock = false;",
        "    lock = false; // let   go",
    );
    assert_restores(
        &advise(
            &with(&text, "    lock = false;", "    lock = true;"),
            "-n 2",
        ),
        &text,
    );
}
