use super::*;

#[test]
fn brackets_round_a_value_are_no_cast() {
    check_body_in_both("c = (a) * b + 1;", "(c = ((a * b) + 1))");
    check_body_in_both("c = (a) - b * 2;", "(c = (a - (b * 2)))");
    check_body_in_both("c = (a) && b == 1;", "(c = (a && (b == 1)))");
    check_body_in_both("c = (p[a]) & b;", "(c = (p[a] & b))");
    check_body_in_both("c = (rand()) - 1;", "(c = (rand() - 1))");
    check_body_in_both("(g)(a);", "g(a)");
}

#[test]
fn brackets_round_a_type_are_a_cast() {
    check_body_in_both("c = (T) * p + 1;", "(c = (((*p) as i32) + 1))");
    check_body_in_both("c = (T)(a) * 2;", "(c = ((a as i32) * 2))");
    check_body_in_both("c = (pthread_t)(a);", "(c = (a as pthread_t))");
}

#[test]
fn a_variable_hides_a_type() {
    check_body_in_both("T * q; { int T; T * a; }", "q: *i32; {T: i32; (T * a)}");
}

#[test]
fn size_of_a_type_or_of_a_value() {
    check_body_in_both("c = sizeof(a) * 2;", "(c = (size_of_value(a) * 2))");
    check_body_in_both("c = sizeof(T) * 2;", "(c = (size_of_type(i32) * 2))");
    check_body_in_both("c = sizeof(p[0]);", "(c = size_of_value(p[0]))");
}

#[test]
fn comparisons_are_no_template_arguments() {
    check_body_in_both("c = a < b > (c);", "(c = ((a < b) > c))");
    check_body_in_both("if (a < b && c > -1) ;", "if ((a < b) && (c > (-1))) {}");
    check_body_in_both("c = s.a < b || c >= a;", "(c = ((s.a < b) || (c >= a)))");
}

#[test]
fn postfix_binds_tighter_than_prefix() {
    check_body_in_both("c = !a--;", "(c = (!(a--)))");
    check_body_in_both("c = -~a++;", "(c = (-(~(a++))))");
    check_body_in_both("*p++ = *++p;", "((*(p++)) = (*(p += 1)))");
}

#[test]
fn a_literal_has_the_first_type_that_holds_it() {
    check_body_in_both(
        "g(010, 0b11, 1u, 1l, 1ull, 2147483648, 0x80000000, -1, 1e3, .5f);",
        "g(8, 3, 1u32, 1i64, 1u64, 2147483648i64, 2147483648u32, (-1), 1000.0, 0.5)",
    );
    check_body(Language::C, r"g('a', '\xff');", "g(97, -1)");
    check_body(
        Language::Cpp,
        r#"g('a', 1'000, R"x(\)x");"#,
        r#"g(97i8, 1000, "\\")"#,
    );
    check_body_in_both(
        r#"g("é%" PRIu64 "\n", NULL, true);"#,
        r#"g("é%lu\n", Null, true)"#,
    );
}

#[test]
fn braces_and_statements_as_values() {
    check_body_in_both("g((struct s){.a = 1, 2});", "g(({.a = 1, 2} as s))");
    check_body_in_both("c = ({ int t = a; t; });", "(c = ({t: i32 = a; t}))");
    check(Language::C, "int a[] = {[2] = 1};", "a: []i32 = {[2] = 1}");
}

#[test]
fn only_the_operand_is_refused() {
    check_body_in_both("g(a ?: b, 1);", "g(<a ?: b | `?:` with no middle>, 1)");
    check_body(
        Language::C,
        "g(_Generic(a, int: 1));",
        "g(<_Generic(a, int: 1) | `_Generic`>)",
    );
    check_body_in_both(
        "g(99999999999999999999);",
        "g(<99999999999999999999 | the number `99999999999999999999`>)",
    );
    check(
        Language::C,
        "struct s v = {.a.b = 1};",
        "v: s = <.a.b = 1 | a designator of several steps>",
    );
}
