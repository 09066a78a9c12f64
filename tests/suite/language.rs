use crate::support::*;
use lockstep::lang;
use lockstep::machine::{Action, Choice};

/// Runs one process to its end: what it printed, and how many steps it took.
fn run(declarations: &str, body: &str) -> (Vec<i32>, usize) {
    let source = format!("shared int x; {declarations} process only {{ {body} }}");
    let results = [
        source.clone(),
        lang::read(&source)
            .unwrap_or_else(|error| panic!("{}", error.describe(&source)))
            .write_out(),
    ]
    .map(|source| {
        let machine = machine(&source, "");
        let (mut state, mut events) = machine.start(0);
        events.extend(std::iter::from_fn(|| {
            machine.apply(&mut state, Choice::Step(0)).ok()
        }));
        assert!(state.has_ended(), "{source}");
        (
            events
                .iter()
                .flat_map(|event| event.prints.clone())
                .collect::<Vec<_>>(),
            events.len() - 1,
        )
    });
    assert_eq!(results[0], results[1], "the plain form of {source}");
    results[0].clone()
}

#[test]
fn statements_and_expressions_mean_what_they_do_in_c() {
    let cases: &[(&str, &str, &[i32])] = &[
        (
            "",
            "print(2 + 3 * 4 - 10 / 3 % 2); print(-7 / 2); print(-7 % 2); print(1 << 4 | 3 & ~1 ^ 8);",
            &[13, -3, -1, 26],
        ),
        (
            "",
            "int a = 2; print(a++ + a); print(--a); a *= 5; print(a); print(a<-1); print(- -a);",
            &[5, 2, 10, 0, 10],
        ),
        (
            "",
            "int a = 1, b; b = a = a + 1; print(b); print(a > 1 ? a < 2 ? 7 : 8 : 9); print(a && 5); print(0 || a);",
            &[2, 8, 1, 1],
        ),
        (
            "shared bool f;",
            "bool b = 7; f = 2; print(b); print(f == true); print(2147483647 + b);",
            &[1, 1, i32::MIN],
        ),
        (
            "",
            "for (int k = 0; k < 9; k++) { if (k == 1) continue; if (k == 3) break; print(k); }",
            &[0, 2],
        ),
        (
            "",
            "int k = 5; do { print(k); } while (k < 0); if (k) if (!k) print(1); else print(2);",
            &[5, 2],
        ),
        (
            "",
            "for (int k = 0; k < 3; k++) switch (k) { case 0: print(10); case 1: print(11); break; default: print(12); }",
            &[10, 11, 11, 12],
        ),
        (
            "",
            "int k = 0; top: k++; if (k < 3) goto top; print(k); { int k = 9; } print(k);",
            &[3, 3],
        ),
        (
            "enum Colour { red, green = 5, blue }; const int K = blue * 2; shared Colour c = green;",
            "print(c + K);",
            &[17],
        ),
        (
            "shared int g[2][3] = {{1, 2, 3}, {4}};",
            "int r = 1; g[r][2] = 6; print(g[0][2] + g[r][0] + g[1][2]); print(max(g));",
            &[13, 6],
        ),
        (
            "int twice(int v) { v *= 2; return v; }",
            "int v = 3; print(twice(twice(v)) + twice(1)); print(v);",
            &[14, 3],
        ),
        (
            "void bump(int *p) { *p = *p + 1; } int less(int a, int b) { return a - b; }",
            "int own[2]; bump(&own[1]); bump(&x); print(less(own[1], less(5, x)));",
            &[-3],
        ),
        (
            "",
            "int m = 4; swap(&m, &x); print(m); print(compare_and_swap(&x, 3, 9)); print(fetch_and_add(&x, 2)); print(test_and_set(&x)); print(x);",
            &[0, 4, 4, 6, 1],
        ),
        (
            "",
            "int e = 1; print(compare_and_exchange(&x, &e, 5)); print(e); print(compare_and_set(&x, e, 5)); print(x);",
            &[0, 0, 1, 5],
        ),
        (
            "",
            "int a = 1; print((a, 2) < (1, 3)); print((a, 3) <= (1, 3)); print((2, a) < (1, 3)); print(min(4, a, 7) + abs(-a));",
            &[1, 1, 0, 2],
        ),
        (
            "shared bool done; shared int end, wait, in;",
            "done = true; end = 2; wait++; in = end - wait; print(in + done);",
            &[2],
        ),
    ];
    for (declarations, body, printed) in cases {
        assert_eq!(run(declarations, body).0, *printed, "{body}");
    }
}

#[test]
fn a_step_is_one_shared_access() {
    for (body, steps) in [
        ("x++;", 2),
        ("x = x + x;", 3),
        ("int a = x && x;", 1),
        ("int a = !x && x;", 2),
        ("atomic { x++; x++; }", 1),
        ("int a = 1; a++;", 0),
    ] {
        assert_eq!(run("", body).1, steps, "{body}");
    }
}

#[test]
fn operands_are_read_left_to_right() {
    let trace = trace(
        "shared int a[2], b, c, d; process only { a[b] = c - d; }",
        "",
        "0,0,0,0",
    );
    let cells: Vec<String> = trace
        .steps
        .iter()
        .map(|step| {
            trace
                .machine
                .program
                .cell_name(step.event.accesses()[0].cell)
        })
        .collect();
    assert_eq!(cells, ["b", "c", "d", "a[0]"]);
    assert!(matches!(trace.steps[3].event.action, Action::Write(..)));
}

#[test]
fn errors_name_the_place_the_cause_and_the_remedy() {
    let cases = [
        (
            "x = 1\n  x = 2;",
            "line 3, column 7: expected `;`, found `x`; add `;` after `1`",
        ),
        (
            "while (lokc);",
            "line 3, column 10: `lokc` is not declared; did you mean `lock`?",
        ),
        (
            "test_and_sett(&lock);",
            "line 3, column 3: nothing defines `test_and_sett`; did you mean `test_and_set`?",
        ),
        (
            "x = (1 + ;",
            "line 3, column 12: expected a value, found `;`",
        ),
        ("x[0] = 1;", "line 3, column 3: `x` is not an array"),
        ("i = 1;", "line 3, column 3: `i` is a constant"),
        (
            "if (x = 1) x = 2;",
            "line 3, column 9: this `=` either compares or assigns",
        ),
        (
            "x == 1;",
            "line 3, column 3: this statement does nothing; to assign, write a single `=`",
        ),
        (
            "break;",
            "line 3, column 3: this `break` is not inside a loop",
        ),
        (
            "bool own; test_and_set(&own);",
            "line 3, column 26: `test_and_set` needs a shared variable",
        ),
        (
            "compare_and_swap(&x, 1);",
            "line 3, column 3: `compare_and_swap` takes 3 arguments",
        ),
        (
            "x = 99999999999;",
            "line 3, column 7: `99999999999` is not a number that fits",
        ),
        (
            "/* é */ x = @;",
            "line 3, column 15: `@` is not part of the language",
        ),
        ("{", "line 2, column 14: this `{` is never closed"),
    ];
    for (line, expected) in cases {
        let source = format!("shared int x; shared bool lock;\nprocess P(i) {{\n  {line}\n}}");
        let message = refusal(&source).describe(&source);
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_text_with_no_program_gets_a_message() {
    for source in [
        "",
        "\n\n",
        "// nothing",
        "shared int x;",
        "Dear all, see you on Monday.",
    ] {
        let message = refusal(source).message;
        assert!(message.contains("no process to run"), "{source}: {message}");
    }
}

#[test]
fn a_slip_in_a_block_inside_brackets_is_refused_at_its_place() {
    let text = "shared bool lock; process P(i) { while ({ lock = ); } lock); }";
    let refusal = refusal(text);
    assert_eq!(refusal.span.of(text), ")", "{}", refusal.message);
}
