//! No input makes the translator panic, hang or overflow its stack.

use super::*;

/// Half of what the page has.
const STACK_BYTES: usize = 512 * 1024;

#[track_caller]
fn check_limit(text: &str, message: &str) {
    for language in BOTH {
        let error = source::translate(text, language, &source::parse).unwrap_err();
        assert_eq!(error.message, message);
    }
}

/// `first`, and then a line for each number, made from the number and the next.
fn series(first: &str, line: fn(usize, usize) -> String) -> String {
    let lines = (0..100).map(|number| line(number, number + 1));
    first.to_string() + &lines.collect::<String>()
}

#[test]
fn macros_are_bounded() {
    let doubling = series("", |this, next| {
        format!("#define A{this} A{next} A{next}\n")
    });
    check_limit(
        &(doubling + "A0"),
        "the macros expand to more than the limit of 256 KB",
    );
    let nested = format!("#define F(x) x\n{}{}", "F(".repeat(1000), ")".repeat(1000));
    check_limit(
        &nested,
        "macros are nested here deeper than the limit of 64",
    );
    let test = format!("#if {}\n#endif", "(".repeat(1000));
    check_syntax_error(&test, 1, "the test of this #if is nested too deeply");
}

#[test]
fn nesting_is_bounded() {
    let text = format!("int a = {}1{};", "(".repeat(1000), ")".repeat(1000));
    check_limit(&text, "the nesting here is deeper than the limit of 64");
}

#[test]
fn aliases_are_bounded() {
    let doubling = series("typedef int T0;", |this, next| {
        format!("typedef int T{next}[sizeof(T{this}) + sizeof(T{this})];")
    });
    assert!(outline(Language::C, &doubling).contains("a type of more than 256 parts"));
}

#[test]
fn the_deepest_code_fits_a_small_stack() {
    let inner = format!("{}a{}", "(".repeat(50), ")".repeat(50));
    let bodies = [
        format!("{}{inner};", "if (a) g(); else ".repeat(240)),
        format!("{inner}{};", " + 1".repeat(240)),
        format!("{inner}{};", "->b()".repeat(120)),
        format!("{inner}{};", "[1]".repeat(120)),
        format!("{}a;", "for (;;) ".repeat(58)),
    ];
    let translate_all = move || {
        for body in bodies {
            for language in BOTH {
                unit(language, &format!("void f() {{ {body} }}"));
            }
        }
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(translate_all).unwrap().join().unwrap();
}

#[test]
fn damaged_text_never_panics() {
    let text = r#"#define J(a, ...) a ## __VA_ARGS__ #a
        #if defined(X) || 1
        template <int N> struct A : B { A(int k) : n{k} {} _Atomic(int *) n; enum { P }; };
        #endif
        int main() { [[x]] auto f = [&, y = 'é'] { return new int *[2]; }; J(u, v);
        switch (f) { case 1 ... 2: asm("lock; incl %0" : "+m"(n) :: "cc"); __asm nop } }"#;
    let breaks = text.match_indices(|letter: char| !letter.is_alphanumeric());
    for (at, sign) in breaks {
        let without_sign = [&text[..at], &text[at + sign.len()..]].concat();
        for damaged in [&text[..at], &text[at..], &without_sign] {
            for language in BOTH {
                let _ = source::translate(damaged, language, &source::parse);
            }
        }
    }
}
