//! What the translator makes of C and C++.

mod assembly;
mod cpp;
mod declarations;
mod expressions;
mod guards;
mod preprocessor;
mod statements;

use crate::translated::{outline, unit};
use lockstep::lang::{Language, source};

const BOTH: [Language; 2] = [Language::C, Language::Cpp];

#[track_caller]
fn check(language: Language, text: &str, expected: &str) {
    assert_eq!(outline(language, text), expected, "{language:?}: {text}");
}

#[track_caller]
fn check_both(text: &str, expected: &str) {
    for language in BOTH {
        check(language, text, expected);
    }
}

/// As the body of a function, where `T` is a type and `a`, `b`, `c` and `p` are variables.
#[track_caller]
fn check_body(language: Language, body: &str, expected: &str) {
    let text = format!("typedef int T; int a, b, c, *p; void f() {{\n{body}\n}}");
    let outline = outline(language, &text);
    let function = outline.split_once("fn f() ").unwrap().1;
    assert_eq!(function, format!("{{{expected}}}"), "{language:?}: {body}");
}

#[track_caller]
fn check_body_in_both(body: &str, expected: &str) {
    for language in BOTH {
        check_body(language, body, expected);
    }
}

/// The line that is blamed, and the message.
#[track_caller]
fn check_syntax_error(text: &str, line: usize, message: &str) {
    for language in BOTH {
        let error = unit(language, text).syntax_error.expect(text);
        let blamed = lockstep::lang::Lines::new(text).line(error.span);
        assert_eq!((blamed, &*error.message), (line, message), "{language:?}");
    }
}
