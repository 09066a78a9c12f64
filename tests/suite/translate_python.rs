//! Python's text as the syntax tree. A refusal is written `<blamed text | what is not read>`.

use crate::translated::{outline, syntax_error, translate_damaged, translate_on_small_stack, unit};
use lockstep::lang::Language::Python;
use lockstep::lang::source::{parse, translate};

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(outline(Python, text), expected);
}

#[track_caller]
fn check_error(text: &str, expected: &str) {
    assert_eq!(syntax_error(Python, text), expected);
}

#[test]
fn imports_bind_names_to_paths() {
    check(
        "import a.b, c.d as e\nfrom f import g as h, i\nfrom .j import *",
        "import a as a; import c.d as e; import f.g as h; import f.i as i; import .j as *",
    );
}

#[test]
fn a_function_knows_which_names_are_its_own() {
    check(
        "def f(p, q: int = 1, *r) -> int:\n global g\n nonlocal n\n g = n = p = a = 1\n b: int\n \
         for c, d.e in [x for x in y if (w := x)]: pass\n def h(): inner = 1\n import i",
        "fn f(p, q = 1, ...r) locals a b c w h i globals g {(g = (n = (p = (a = 1)))); \
         each tuple(c, d.e) in [x for x in y if (w = x)] {}; \
         fn h() locals inner {(inner = 1)}; import i as i}",
    );
    check(
        "def f():\n with a as b: ...\n try: c += 1\n except E as e: d = 1",
        "fn f() locals b c e d {with a as b {}; try {(c += 1)} catch(E)}",
    );
}

#[test]
fn methods_have_their_roles() {
    check(
        "class A(b.B, metaclass=ABCMeta):\n 'doc'\n n = 0\n \
         def __init__(self): super(A, self).__init__()\n \
         @staticmethod\n def f(): pass\n @classmethod\n def g(cls): pass\n \
         @property\n @abc.abstractmethod\n def h(self): type(self).n = 1",
        "class A : b.B {(n = 0); fn __init__(self) {Super.__init__()}; Static f() {}; \
         OfClass g(cls) {}; Property h(self) {(type(self).n = 1)}}",
    );
}

#[test]
fn private_names_of_two_classes_stay_apart() {
    check(
        "class A:\n __x = __y = 0\nclass B(A):\n __x = 1",
        "class A {(_A__x = (__y = 0))}; class B : A {(_B__x = 1)}",
    );
}

#[test]
fn compound_statements_keep_their_clauses() {
    check(
        "if a: b\nelif c: d\nelse: e",
        "if a {b} else {if c {d} else {e}}",
    );
    check("while a: break\nelse: b", "While(; a; ) {break} else {b}");
    check("with a, b as c: d", "with a {with b as c {d}}");
    check(
        "try: a\nexcept (E, x.F): b\nexcept: c\nelse: d\nfinally: raise",
        "try {a; d} catch(E, F) catch() finally {throw()}",
    );
}

#[test]
fn operators_bind_as_in_python_where_the_grammar_differs() {
    check("a ^ b & c | d", "((a ^ (b & c)) | d)");
    check("a &= b", "(a &= b)");
    check("(x := a if b else c)", "(x = (b ? a : c))");
    check("a < b is not c not in d", "(a < b != c NotIn d)");
    check("not -a ** 2 // b", "(!((-(a ** 2)) // b))");
}

#[test]
fn collections_and_calls_keep_their_parts() {
    check(
        "[a, (b), (c,)] = 1, {2: 3}",
        "(tuple(a, b, tuple(c)) = tuple(1, dict((2 to 3))))",
    );
    check(
        "f(a[1:], *b, c=lambda d=1: d)",
        "f(a[1:], *b, c = fn (d = 1) {return(d)})",
    );
    check(
        "any(a for a in b if c if d)",
        "any(lazy[a for a in b if (c && d)])",
    );
}

#[test]
fn literals_have_their_values() {
    check(
        "f(0xff, 0o17, 1_000, 10L, .5, None)",
        "f(255, 15, 1000, 10, 0.5, Null)",
    );
    check(r#"x = 'a\n' r"\d\\" """é&""""#, r#"(x = "a\n\\d\\\\é&")"#);
    check(
        "x = f'{{{a!r:>{w}}}} {b=}' '.'",
        r#"(x = f("{", a, w, "} b=", b, "."))"#,
    );
}

#[test]
fn python_2_prints_and_divides_in_its_own_way() {
    let text = "print >>f, a / 2, a / 2.0";
    check(text, "print((a // 2), (a / 2.0), file = f)");
    assert!(unit(Python, text).assumptions[0].text.contains("Python 2"));
    check(
        "from __future__ import division\nprint a / 2",
        "print((a / 2))",
    );
    check("print(a / 2)", "print((a / 2))");
}

#[test]
fn a_comment_belongs_to_the_block_that_its_indentation_shows() {
    check(
        "def f(): # 1\n  '2'\n  while a: pass # 3\n  # 4\n  while b:\n    c\n    # 5\n  # 6\n# 7\nd",
        "fn f() {# 1; '2'; While(; a; ) {# 3}; # 4; While(; b; ) {c; # 5}; # 6}; # 7; d",
    );
    check("try: a\nexcept: b # 1\n# 2", "try {a} catch(); # 2");
}

#[test]
fn a_continued_line_may_have_any_indentation() {
    check(
        "if a:\n    b = (c + # 1\n  d) + \\\ne",
        "if a {(b = ((c + d) + e)); # 1}",
    );
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    check(
        "def f():\n a\n yield",
        "fn f(...) {<yield | a function with `yield`>}",
    );
    check("async def f(): a", "fn f(...) {<async | `async def`>}");
    check("def f(**k): a", "fn f(...) {<**k | a `**` parameter>}");
    check(
        "def f(*a, b): c",
        "fn f(...a) {<b | a parameter after `*args`>}",
    );
    check("@timed\ndef f(): a", "<timed | the decorator `@timed`>");
    check(
        "class A(metaclass=M): pass",
        "<metaclass=M | `metaclass=M` among the bases of a class>",
    );
    check("del a", "<del a | `del`>");
    check("match a:\n case 1: b", "<match | `match`>");
    check(
        "f({1}, **k)",
        "f(<{1} | a set>, <**k | unpacking with `**`>)",
    );
    check(
        "a, *b = c",
        "(tuple(a, <*b | unpacking with `*` here>) = c)",
    );
    check("a[::2]", "<::2 | a slice with a step>");
    check(
        "[a for b in c for a in b]",
        "<for a in b | a comprehension with a second `for`>",
    );
    check(
        "f(b'a', 017)",
        "f(<b'a' | a string of bytes>, <017 | a number that starts with 0>)",
    );
}

#[test]
fn faults_of_indentation_are_reported_as_such() {
    check_error(
        "a\n  b",
        "<b | this line is indented, but no block starts here>",
    );
    check_error(
        "if a:\nb",
        "<if a: | an indented block must follow this line>",
    );
    check_error(
        "if a:\n  # b",
        "<if a: | an indented block must follow this line>",
    );
    check_error(
        "if a:\n    b\n  c",
        "<c | the indentation of this line matches no block round it>",
    );
    assert!(syntax_error(Python, "if a:\n\tb\n        c").contains("mixes tabs and spaces"));
}

#[test]
fn syntax_errors_name_their_cause() {
    check_error(
        "while a\n  b",
        "<while a | a : is missing at the end of this `while` line>",
    );
    check_error("f(a\nb = 1", "<( | this ( is never closed>");
    check_error("a = 'b\nc = 'd'", "<' | this quote is never closed>");
    check_error(
        "a =\nb = 1",
        "<a = | this line ends in the middle of a statement>",
    );
    assert!(syntax_error(Python, "a\nelse: b = 1").contains("`else"));
    assert!(syntax_error(Python, "\u{a0}a = 1").contains("(U+00A0) cannot stand in code"));
}

#[test]
fn depth_is_limited() {
    let message = |text: String| translate(&text, Python, &parse).unwrap_err().message;
    assert!(message(format!("{}1{}", "[".repeat(5000), "]".repeat(5000))).contains("nesting"));
    assert!(message(format!("if a: b{}", "\nelif a: b".repeat(1000))).contains("chain"));
    assert!(message(format!("with a{}: b", ", a".repeat(1000))).contains("chain"));
}

#[test]
fn the_deepest_text_fits_the_stack() {
    let sum = " + 1".repeat(250);
    let text = format!("{}a{sum}{}", "f(".repeat(55), ")".repeat(55));
    translate_on_small_stack(Python, text);
}

#[test]
fn damaged_text_does_not_panic() {
    translate_damaged(
        Python,
        "from a import b as c\nclass A(B):\n @property\n def f(s, t=1, *u): # é\n  global g\n  \
         with a as (b, c): print f'é{a:{b}}', r'\\''\n  try: x = [y for y in z[1:] if y < 2 < w]\n  \
         except E as e: pass\n  finally: return lambda: {1: 2} if a else \\\n b\n",
    );
}
