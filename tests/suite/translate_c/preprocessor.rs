use super::*;
use lockstep::lang::source::ast::{ExprKind, StmtKind};

#[test]
fn macros_are_replaced_as_tokens() {
    check_both("#define N 1 + 2\nint a = N * 3;", "a: i32 = (1 + (2 * 3))");
    check_both("#define M -1\nint a = -M;", "a: i32 = (-(-1))");
    check_both("#define F(x) x\nint F = F(F(2));", "F: i32 = 2");
    check_both(
        "#define N 1\nint a = N;\n#undef N\nint b = N;",
        "a: i32 = 1; b: i32 = N",
    );
    check_both("#define LO\\\nNG \\\r\n 2\nint a = LONG;", "a: i32 = 2");
}

#[test]
fn a_macro_does_not_expand_inside_itself() {
    check_both(
        "#define a b + 1\n#define b a\nint c = a;",
        "c: i32 = (a + 1)",
    );
    check_both(
        "#define f(x) x * g\n#define g(x) f(x)\nint c = f(2)(9);",
        "c: i32 = ((2 * 9) * g)",
    );
}

#[test]
fn quoting_and_pasting() {
    let macros =
        "#define N 4\n#define S(x) #x\n#define X(x) S(x)\n#define J(a, b, c) a ## b ## c\n";
    check_both(
        &format!("{macros}int a = g(S(N  \"q\"), X(N));"),
        r#"a: i32 = g("N \"q\"", "4")"#,
    );
    check_both(
        &format!("{macros}int J(a, , N) = J(, 1, 2);"),
        "aN: i32 = 12",
    );
}

#[test]
fn further_arguments() {
    check_both(
        "#define G(x, ...) g(x, ##__VA_ARGS__)\nint a = G(1) + G(1, 2, 3);",
        "a: i32 = (g(1) + g(1, 2, 3))",
    );
    check_both(
        "#define G(x, ...) g(x __VA_OPT__(,) __VA_ARGS__)\nint a = G(1) + G(1, 2);",
        "a: i32 = (g(1) + g(1, 2))",
    );
    check_both(
        "#define G(rest...) g(rest)\nint a = G((1), 2);",
        "a: i32 = g(1, 2)",
    );
}

#[test]
fn tests_are_worked_out_as_gcc_does() {
    for test in [
        "2 + 3 * 4 == 14",
        "-1 > 0u",
        "1 || 1 / 0",
        "(0 ? 1 : 2) << 1 == 4",
        "'a' == 97",
        "defined __linux__ && defined(__x86_64__) && __GNUC__ >= 4",
        "__has_include(<stdatomic.h>)",
    ] {
        check_both(
            &format!("#if {test}\nint yes;\n#else\nint no;\n#endif"),
            "yes: i32",
        );
    }
    let by_language = "#ifdef __cplusplus\nint cpp;\n#else\nint c;\n#endif";
    check(Language::C, by_language, "c: i32");
    check(Language::Cpp, by_language, "cpp: i32");
}

#[test]
fn code_that_is_switched_off_is_not_read() {
    let text = "#if 0\nisn't C\n#if 1\n#error no\n#endif\n#elif 1\nint a;\n#else\nint b;\n#endif";
    check_both(text, "a: i32");
    let spans = unit(Language::C, text).switched_off;
    let off: Vec<&str> = spans.iter().map(|span| span.of(text).trim()).collect();
    assert_eq!(off, ["isn't C\n#if 1\n#error no\n#endif", "int b;"]);
}

#[test]
fn an_undefined_macro_is_an_assumption_unless_it_is_a_guard() {
    let text = "#ifndef GUARD\n#define GUARD\n#ifdef FENCE\n#endif\n#if FENCE || (0 && OTHER)\n#endif\n#endif";
    let assumptions = unit(Language::C, text).assumptions;
    assert_eq!(assumptions.len(), 1);
    assert_eq!(assumptions[0].span.of(text), "#ifdef FENCE");
    assert!(
        assumptions[0]
            .text
            .starts_with("`FENCE` is taken as not defined")
    );
}

#[test]
fn only_headers_of_the_user_are_missing() {
    let text = "#include <stdio.h>\n#include \"pthread.h\"\n#include \"lock.h\"";
    assert_eq!(unit(Language::C, text).missing_headers, ["lock.h"]);
}

#[test]
fn spans_are_in_the_text_of_the_user() {
    let text = "/* é */\n#define TWICE(x) (x)\n#define N 42\nint a = TWICE(N);";
    let body = unit(Language::C, text).body;
    let StmtKind::Declare(variable) = &body[0].kind else {
        panic!()
    };
    let value = variable.initial.as_ref().unwrap();
    let ExprKind::Int { origin, .. } = value.kind else {
        panic!()
    };
    assert_eq!(body[0].span.of(text), "int a = TWICE(N);");
    assert_eq!(variable.span.of(text), "a = TWICE(N)");
    assert_eq!(value.span.of(text), "TWICE(N)");
    assert_eq!(origin.of(text), "42");
}

#[test]
fn openmp_is_refused_in_place_of_its_statement() {
    check_body_in_both(
        "#pragma omp atomic\na++;\nb++;",
        "<#pragma omp atomic | OpenMP's `#pragma omp atomic`>; (b++)",
    );
    check_body_in_both(
        "#pragma omp flush\nb++;",
        "<#pragma omp flush | OpenMP's `#pragma omp flush`>; (b++)",
    );
    check_body_in_both("#pragma GCC unroll 2\nb++;", "(b++)");
}

#[test]
fn slips_in_directives() {
    check_syntax_error("int a;\n#if 1\n", 2, "this #if is never closed");
    check_syntax_error("#endif", 1, "this #endif has no #if");
    check_syntax_error("#if 1 +\n#endif", 1, "the test of this #if ends too soon");
    check_syntax_error("#inclde <a.h>", 1, "`#inclde` is not a directive");
    check_syntax_error("#error no N", 1, "the file stops itself with `#error no N`");
    check_syntax_error(
        "#define F(a, b) a\nint x = F(1);",
        2,
        "the macro `F` is given 1 of its 2 arguments",
    );
}
