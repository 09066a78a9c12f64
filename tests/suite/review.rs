//! The reader's questions and refusals, and its account of what it left out.

use crate::support::*;
use lockstep::lang::{self, Lines};
use lockstep::machine::Machine;

/// Mutual exclusion and progress under each reading of a question that says `asked`.
fn readings(source: &str, asked: &str) -> Vec<String> {
    let question = refusal(source);
    assert!(
        question.message.contains(asked),
        "{}",
        question.describe(source)
    );
    let verdicts = |fix: &lang::Fix| {
        let found = columns(&checked(&fix.apply(source), "-n 2"));
        match found.get("mutual_exclusion") {
            Some(exclusion) => format!("{exclusion} {}", found["progress"]),
            None => "no verdict".into(),
        }
    };
    question.fixes.iter().map(verdicts).collect()
}

#[test]
fn a_lock_with_no_section_is_asked_where_it_is() {
    let sources = [
        (
            "while (test_and_set(&m));\nm = false;",
            "just before `m = false;`",
        ),
        (
            "while (test_and_set(&m));\ntotal++;\nm = false;",
            "`total++;`",
        ),
        (
            "while (test_and_set(&m)); total++; m = false;",
            "`total++;`",
        ),
        (
            "while (test_and_set(&m));\n// the delicate bit\nm = false;",
            "`// the delicate bit`",
        ),
        (
            "while (test_and_set(&m));\nprint the page\nm = false;",
            "`print the page`",
        ),
        (
            "while (true) {\n if (!test_and_set(&m)) {\n  total++;\n  m = false;\n }\n}",
            "`total++;`",
        ),
        (
            "while True:\n    while test_and_set(m):\n        pass\n    total += 1\n    m = False",
            "`total += 1`",
        ),
    ];
    for (source, guess) in sources {
        let asked = format!("where is its critical section? The best guess is {guess}");
        assert_eq!(readings(source, &asked)[0], "holds holds", "{source}");
    }
    let counter = "while (test_and_set(&m));\ntotal++;\nm = false;";
    assert_eq!(readings(counter, "where is")[1], "no verdict");
    assert!(refusal(counter).hint.contains("--critical 2-2"));
    assert!(
        !refusal(&counter.replace('\n', " "))
            .hint
            .contains("--critical")
    );
}

#[test]
fn one_process_of_two_that_lacks_its_section_is_asked_too() {
    let source = "P0:\nwhile (turn != 0);\n// critical section\nturn = 1;\nP1:\nwhile (turn != 1);\nturn = 0;";
    assert_eq!(
        readings(source, "just before `turn = 0;`")[0],
        "holds fails"
    );
}

#[test]
fn the_lines_that_are_given_are_the_section() {
    let source = "while (taken);\ntaken = true;\n\ntotal++;\ntaken = false;";
    for lines in ["3", "4", "3-4"] {
        let report = checked(source, &format!("-n 2 --critical {lines}"));
        assert_eq!(columns(&report)["mutual_exclusion"], "fails", "{lines}");
    }
    let bodies =
        "P0:\nwhile (turn != 0);\nx++;\nturn = 1;\nP1:\nwhile (turn != 1);\nx--;\nturn = 0;";
    let half = Machine::load(bodies, settings("--critical 3")).unwrap_err();
    assert!(half.hint.contains("--critical 3-3,7-7"), "{}", half.hint);
    assert_eq!(
        columns(&checked(bodies, "--critical 3,7"))["mutual_exclusion"],
        "holds"
    );
}

#[test]
fn lines_that_cannot_be_the_section_are_refused() {
    let source = "while (taken) {\n  skip;\n}\ntaken = true;\ntaken = false;";
    for (lines, cause) in [
        ("9", "the text ends at line 5"),
        ("2-4", "not whole statements"),
        ("1-5", "the lock's own code"),
    ] {
        let error = Machine::load(source, settings(&format!("--critical {lines}"))).unwrap_err();
        assert!(error.message.contains(cause), "{}", error.message);
    }
}

#[test]
fn code_that_is_no_lock_is_not_asked_for_a_section() {
    let source = "Thread 1:\nwhile (!ready);\nprint(x);\nThread 2:\nx = 100;\nready = true;";
    assert_eq!(checked(source, "").prints.len(), 1);
}

#[test]
fn two_sections_may_be_two_processes() {
    let source =
        "while (turn != 0);\nCS\nturn = 1;\n// and his wife\nwhile (turn != 1);\nCS\nturn = 0;";
    assert_eq!(
        readings(source, "two critical sections"),
        ["holds fails", "fails fails"]
    );
}

#[test]
fn a_leading_store_may_be_a_starting_value() {
    let source = read("kinds/start-value-not-set-apart.txt");
    assert_eq!(
        readings(&source, "may give a starting value"),
        ["holds holds", "fails holds"]
    );
}

#[test]
fn a_guessed_start_that_locks_everyone_out_is_doubted() {
    let source = read("kinds/free-means-one.txt");
    assert_eq!(
        readings(&source, "nobody can ever enter"),
        ["holds holds", "holds fails"]
    );
    let queue = "place = fetch_and_add(&tail, 1) % n;\nwhile (!go[place]);\ncritical section\n\
                 go[place] = false;\ngo[(place + 1) % n] = true;";
    assert_eq!(refusal(queue).fixes[0].label, "go[0] starts as true");
}

#[test]
fn a_turn_that_is_never_zero_is_not_guessed_to_start_so() {
    let source = "P1:\nwhile (turn == 2);\nCS\nturn = 2;\nP2:\nwhile (turn == 1);\nCS\nturn = 1;";
    assert_eq!(
        readings(source, "what `turn` starts as"),
        ["holds fails", "fails fails"]
    );
}

#[test]
fn a_swap_of_two_guessed_shared_variables_is_doubted() {
    let source = "int bolt = 0, key = 1;\nwhile (true) {\n while (key == 1) swap(&bolt, &key);\n \
                  critical section\n swap(&bolt, &key);\n}";
    let found = readings(source, "whether `bolt` and `key` are both shared");
    assert_eq!(found[0], "holds holds");
    assert!(found[2].starts_with("fails"), "{found:?}");
}

#[test]
fn a_slip_is_doubted_but_twins_are_not() {
    let source = read("kinds/slip-in-exit.txt");
    assert_eq!(
        readings(&source, "slip for `bolt`"),
        ["holds holds", "holds fails"]
    );
    let far = "while (test_and_set(&lock));\ncritical section\nmutex = false;";
    assert_eq!(
        readings(far, "slip for `lock`"),
        ["holds holds", "holds fails"]
    );
    let twins = "while (test_and_set(&lock1));\ncritical section\nlock2 = false;";
    assert_eq!(columns(&checked(twins, "-n 2"))["progress"], "fails");
}

#[test]
fn the_plain_form_is_never_questioned() {
    let source = "shared bool m; shared int total;\nprocess P(i) { while (test_and_set(&m)); total++; m = false; }";
    assert_eq!(checked(source, "-n 2").outcomes.unwrap().len(), 1);
}

const REFUSALS: &[(&str, &str)] = &[
    (
        "// my impl of it\nwhile (true) { while (i<prev); CS; prev = 0;",
        "never closed",
    ),
    (
        "atomic_int x;\nP0:\nx *= 2;\nP1:\nx *= 3;",
        "no instruction makes this change",
    ),
    (
        "t[i] = max(t[1], ..., t[n-2]);\nwhile (t[j]);\nCS",
        "what the dots stand for",
    ),
    (
        "int f() { critical_section(); return 1; }\nvoid p() { int a[f()]; }",
        "while this constant is computed",
    ),
    (
        "shared bool flag; process P(i) { ｆｌｇａ = true; }",
        "is not declared",
    ),
    ("while (up[j]);\nCS\nup[i] false;", "a `=` seems to be lost"),
    (
        "while (turn == [j]);\nCS\nturn = j;",
        "has no array before it",
    ),
    (
        "while (up[j]);\nCS\nup[i] = false'\nturn = j;",
        "ends with `'`",
    ),
    (
        "while (turn == j);\nCS\nturn = j /over to you",
        "only one `/`",
    ),
    (
        "void lock() {\nwhile (tas(&m));\nvoid unlock() {\nm = 0;\n}",
        "a `}` seems to be lost above",
    ),
    (
        "turn j;\nwhile (turn == j);\nCS\nturn = j;",
        "a `=` seems to be lost before `j`",
    ),
    ("#!/bin/zsh\nuntil mkdir door; do :; done", "a shell script"),
    (
        "lock: TSL R1, M\nCMP R2, #0\nJNE lock\nRET",
        "the register `R2`",
    ),
    (
        "lock: TSL R1, M\nCPM R1, #0\nJNE lock\nRET",
        "does not read `CPM R1, #0`",
    ),
    (
        "M dd 1\nlock: TSL R1, M\nCMP R1, #0\nJNE lock\nRET",
        "does not read `M dd 1`",
    ),
    (
        "lock: TSL R1, M\nCMP R1, #0\nJNE lock",
        "does not end with `RET`",
    ),
    (
        "lock: GRAB R1, M\nWEIGH R1, #0\nRETRY lock",
        "nothing here can be read as a step",
    ),
    ("void f() { }\nflag = [false, false]", "no process"),
    ("while (test_and_set(&m));", "nothing releases it"),
    (
        "while (true) { while (m); }\n// critical section\nm = true;",
        "this loop never ends",
    ),
    (
        "grab();\ncritical section\ndrop();",
        "nothing defines `grab`",
    ),
    (
        "raise my flag\nwhile (f);\ncritical section\nf = true;",
        "a step told in words",
    ),
    (
        "while (the other one is inside);\ncritical section",
        "has words where code is needed",
    ),
    (
        "while (P);\ncritical section\nq = 1;",
        "nothing defines `P`",
    ),
    (
        "want0 = true;\nwhile (want1);\ncritical section\nwant0 = false;",
        "one process out of two",
    ),
    (
        "void lock() { while (tas(&m)) { // spin }}\nvoid unlock() { m = 0; }",
        "takes a `}` with it",
    ),
    (
        "// mine while (tas(&m)); critical section; m = 0;",
        "inside this comment",
    ),
    (
        "do { while (tas(&m)); critical section; m = 0; } whiel (1);",
        "expected `while`",
    ),
    (
        "while (tas(&m)));\ncritical section\nm = 0;",
        "this `)` closes nothing",
    ),
    (
        "int a[2];\nvoid init() { a[2] = 1 / a[0]; }\nvoid lock() { }\nvoid unlock() { }",
        "starting values divides by zero",
    ),
];

#[test]
fn a_refusal_names_its_cause() {
    for (source, cause) in REFUSALS {
        let message = refusal(source).message;
        assert!(message.contains(cause), "{source}\n{message}");
    }
}

#[test]
fn a_fix_is_offered_only_if_the_text_then_reads_further() {
    let unreadable = "while (test_and_set(&m));\nm @ 1 to the other;\ncritical section";
    assert_eq!(refusal(unreadable).fixes, []);
    let mut tried = 0;
    for (source, _) in REFUSALS {
        let first = refusal(source);
        for fix in &first.fixes {
            let next = lang::read(&fix.apply(source)).err();
            assert_ne!(next.map(|next| next.message), Some(first.message.clone()));
            tried += 1;
        }
    }
    assert!(tried >= 5, "{tried}");
}

#[test]
fn what_is_passed_over_is_listed_and_comments_are_not() {
    let source = "A simple spin lock\n#include <stdio.h>\n// a comment\nbool m;\nvoid unused() { m = true; }\n\
                  while (true) {\n while (test_and_set(&m));\n#if 0\n m = false;\n#endif\n critical section\n \
                  ...\n m = false;\n}\nFigure 3: the lock\n";
    let listing = lang::read(source).unwrap();
    let lines = Lines::new(source);
    let passed: Vec<usize> = listing
        .passed_over
        .iter()
        .map(|passed| lines.line(passed.span))
        .collect();
    assert_eq!(passed, [1, 2, 5, 9, 12, 15]);
    let listed = listing
        .assumptions
        .iter()
        .filter(|guess| guess.text.contains("is passed over"));
    assert_eq!(listed.count(), passed.len());
}

#[test]
fn a_remark_that_explains_a_value_does_not_give_it() {
    let source = "bool up[2]; // Initially false. If up[i] is true, Pi wants to enter\n\
                  up[i] = true;\nwhile (up[j]);\ncritical section\nup[i] = false;";
    assert_eq!(machine(source, "").program.initial, [0, 0]);
}

#[test]
fn marks_and_headings_are_read_in_ten_languages() {
    let languages = [
        ["Process", "critical section", "remainder section"],
        ["进程", "临界区", "剩余区"],
        [
            "プロセス",
            "クリティカルセクション",
            "非クリティカルセクション",
        ],
        ["프로세스", "임계 영역", "나머지 영역"],
        ["Процесс", "критическая секция", "некритическая секция"],
        ["Proceso", "sección crítica", "sección no crítica"],
        ["Processo", "região crítica", "seção restante"],
        ["Processus", "section critique", "section non critique"],
        ["Prozess", "kritischer Abschnitt", "unkritischer Abschnitt"],
        ["Processo", "sezione critica", "sezione non critica"],
    ];
    for [process, critical, remainder] in languages {
        for opener in ["", "// "] {
            let body = |own: usize| {
                format!(
                    "{opener}{process} {own}:\nwhile (true) {{\n {opener}{remainder}\n while (turn != {own});\n \
                     {opener}{critical}\n turn = {};\n}}\n",
                    1 - own
                )
            };
            let source = body(0) + &body(1);
            let listing = lang::read(&source)
                .unwrap_or_else(|error| panic!("{}\n{source}", error.describe(&source)));
            assert_eq!(listing.passed_over, [], "{source}");
            assert!(
                listing
                    .write_out()
                    .contains("remainder_section();\n    while"),
                "{source}"
            );
            let found = columns(&checked(&source, ""));
            assert_eq!(
                [&found["mutual_exclusion"], &found["progress"]],
                ["holds", "fails"],
                "{source}"
            );
        }
    }
}

#[test]
fn an_increment_that_looks_like_one_instruction_is_pointed_out() {
    let is_told = |source: &str| {
        let assumptions = lang::read(source).unwrap().assumptions;
        let mut said = assumptions.iter().map(|guess| &guess.text);
        said.any(|text| text.contains("is a read and then a write"))
    };
    let ticket = "mine = next++;\nwhile (serving != mine);\nCS\nserving++;";
    assert!(is_told(ticket));
    assert!(is_told("while (++users > 1) users--;\nCS\nusers--;"));
    assert!(!is_told(
        &ticket.replace("next++", "fetch_and_add(&next, 1)")
    ));
    assert!(!is_told(
        &ticket.replace("mine = next++;", "atomic { mine = next++; }")
    ));
}

#[test]
fn a_comment_in_the_left_column_never_swallows_the_right() {
    let columns_ending = |last_row: &str| {
        format!(
            "while (up[1]);   // look     while (up[0]);\n\
             up[0] = true;                up[1] = true;\n\
             critical section;            critical section;\n{last_row}"
        )
    };
    let spaced = columns_ending("up[0] = false;  // all  done  up[1] = false;");
    assert_eq!(columns(&checked(&spaced, ""))["progress"], "holds");
    let joined = columns_ending("up[0] = false;   // done up[1] = false;");
    assert!(
        refusal(&joined)
            .message
            .contains("columns have run together")
    );
}

#[test]
fn no_mirror_is_offered_where_numbers_may_mean_something_else() {
    for source in [
        "P0:\nwant0 = 1;\nturn = 1;\nwhile (want1 == 1 && turn == 1);\nCS\nwant0 = 0;",
        "P0:\nwhile (turn > 0);\nCS\nturn = 1;",
        "P0:\nwhile (busy == 1);\nbusy = 1;\nCS\nowner = 0;\nbusy = 0;",
    ] {
        let refusal = refusal(source);
        assert!(
            refusal.message.contains("one process out of two"),
            "{source}"
        );
        assert_eq!(refusal.fixes, [], "{source}");
    }
}
