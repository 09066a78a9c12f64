use super::*;

#[test]
fn loops_and_jumps() {
    check_body_in_both(
        "while (a); do b++; while (c);",
        "While(; a; ) {}; DoWhile(; c; ) {(b++)}",
    );
    check_body_in_both(
        "for (int i = 0, j; ; i++) break;",
        "For(i: i32 = 0; j: i32; ; (i++)) {break}",
    );
    check_body_in_both("goto end; end:", r#"Goto("end"); Label("end")"#);
    check_body_in_both(
        "if (a) g(); else if (b) h(); else k();",
        "if a {g()} else {if b {h()} else {k()}}",
    );
}

#[test]
fn cases_are_directly_in_the_switch() {
    check_body_in_both(
        "switch (a) { case 1: case 2: g(); break; default: h(); }",
        "switch a {case(1); case(2); g(); break; case(); h()}",
    );
    check_body_in_both(
        "switch (a) { case 1: { case 2: g(); } }",
        "<case 2: g(); | a `case` that is not directly in its `switch`>",
    );
    check_body_in_both(
        "switch (a) { case 1 ... 3: g(); }",
        "<case 1 ... 3: g(); | a range in a `case`>",
    );
}

#[test]
fn comments_keep_their_place_among_the_statements() {
    check_body_in_both(
        "// 1\ng(); // 2\n/* 3 */ h();",
        "// 1; g(); // 2; /* 3 */; h()",
    );
    check_body_in_both("while (a) { // 1\n}\n// 2", "While(; a; ) {// 1}; // 2");
    check_body_in_both("if (a) g(); // 1\nelse h();", "if a {g(); // 1} else {h()}");
    check_both("// 1\nvoid f() {}\n// 2", "fn f() {}");
}

#[test]
fn pseudocode_is_not_taken_for_a_prototype() {
    check_body_in_both("await idle(T);", "<await idle(T); | `await idle(T);`>");
}

#[test]
fn a_missing_semicolon_is_named() {
    for body in [
        "a = 1\nb = 2;",
        "g(a)\nb = 2;",
        "g(a)\nh(0);",
        "g(a)\n*p = 1;",
        "a\nb = 1;",
    ] {
        let text = format!("int a, b, *p;\nvoid f() {{ {body} }}");
        check_syntax_error(&text, 2, "a ; is missing here");
    }
    check_syntax_error(
        "struct s { int a; }\nint main() {}",
        1,
        "a ; is missing here",
    );
}

#[test]
fn other_slips_are_named() {
    check_syntax_error("void f() {\nif (a) {\n}", 1, "this { is never closed");
    check_syntax_error("void f() {\ng(\"a);\n}", 2, "this quote is never closed");
    check_syntax_error("int a;\n/* b", 2, "this comment is never closed");
    check_syntax_error("int a = 1 – 2;", 1, "there is a stray `–` here");
    check_syntax_error(
        "void f() { g();\nelse a = 1; }",
        2,
        "`else` cannot stand here",
    );
    check_syntax_error(
        "int a, b; void f() { while (a && b = 1); }",
        1,
        "the left side of this = cannot be assigned to",
    );
}
