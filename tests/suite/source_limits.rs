//! A source file past a limit is refused with a message that names it, on the stack that the page has.

use lockstep::lang::Language::{self, C, Cpp, Java, Python};
use lockstep::lang::source::{self, Request};
use lockstep::lang::{self, Build, Diagnostic, Notation, ReadAs};
use lockstep::machine;

const STACK_BYTES: usize = 1 << 20;
const LANGUAGES: [Language; 4] = [C, Cpp, Java, Python];

#[test]
fn the_text_is_bounded() {
    for language in LANGUAGES {
        check(
            language,
            "",
            &("x = 1;".to_string() + &" ".repeat(70_000)),
            "64 KiB",
        );
    }
}

#[test]
fn nesting_and_chains_are_bounded() {
    for language in LANGUAGES {
        let brackets = format!("x = {}1{};", "(".repeat(2000), ")".repeat(2000));
        check(language, "", &brackets, "limit of 64");
        check(
            language,
            "",
            &format!("x = {}1;", "- ".repeat(2000)),
            "limit of 64",
        );
        check(
            language,
            "",
            &format!("x = x{};", " + x".repeat(2000)),
            "limit of 256",
        );
    }
    check(
        Python,
        "",
        &format!("x = x{}", " < x".repeat(2000)),
        "limit of 256",
    );
}

#[test]
fn the_longest_chains_are_read() {
    for language in LANGUAGES {
        read(language, "", &format!("x = x{};", " + x".repeat(240))).unwrap();
    }
    read(Python, "", &format!("x = x{}", " < x".repeat(240))).unwrap();
    read(
        C,
        "",
        &format!("{}x++;", "if (x == 1) x = 2; else ".repeat(240)),
    )
    .unwrap();
}

#[test]
fn macros_are_bounded() {
    let macros = series(60, |this, next| {
        format!("#define A{this} A{next} A{next}\n")
    });
    check(C, &macros, "A0;", "limit of 256 KB");
}

#[test]
fn calls_are_bounded() {
    let chain = series(900, |this, next| format!("void f{this}() {{ f{next}(); }}"));
    check(C, &chain, "f0();", "limit of 300");
    check(
        Java,
        "static class B { B b = new B(); }",
        "new B();",
        "limit of 300",
    );
    let doubling = series(40, |this, next| {
        format!("void f{this}() {{ f{next}(); f{next}(); }}")
    });
    check(
        C,
        &(doubling + "void f40() {}"),
        "f0();",
        "limit of 5,000,000",
    );
}

#[test]
fn the_set_up_is_bounded() {
    let keys = "a = {}\nfor i in range(15000): a[i] = 1";
    check(Python, keys, "assert a[7]", "more than 4,096 elements");
}

#[test]
fn memory_is_bounded() {
    check(
        C,
        "int a[2000000000];",
        "while (a[0]);",
        "more than 4,096 elements",
    );
    check(C, "int a[4000][4000][4000];", "x++;", "limit of 5,000,000");
    let doubling = series(40, |this, next| {
        format!("struct s{next} {{ struct s{this} a, b; }};")
    });
    let globals = format!("struct s0 {{ int a; }}; {doubling} struct s40 all;");
    check(C, &globals, "x++;", "limit of 5,000,000");
}

#[test]
fn values_are_bounded() {
    let cases = [
        ("(t, t)", "limit of 8,192"),
        ("t + t", "limit of 8,192"),
        ("zip(t, t)", "limit of 8,192"),
        ("(t,)", "limit of 64"),
        ("reversed(t)", "limit of 64"),
        ("(each for each in t)", "limit of 300"),
    ];
    for (next, named) in cases {
        let set_up = format!("t = (1, 1)\nfor i in range(1000): t = {next}");
        check(Python, &set_up, "x += sum(t)", named);
    }
    check(
        Python,
        "import os\nfor i in range(1000): os = os.path",
        "x += 1",
        "limit of 1,000",
    );
}

#[test]
fn a_list_that_holds_itself_is_not_compared_for_ever() {
    check(Python, "a = [0]\na[0] = a", "x += a == a", "limit of 300");
}

/// A piece of text for each number, made from the number and the next.
fn series(count: usize, piece: fn(usize, usize) -> String) -> String {
    (0..count).map(|number| piece(number, number + 1)).collect()
}

#[track_caller]
fn check(language: Language, globals: &str, body: &str, named: &str) {
    let message = read(language, globals, body).expect_err(named);
    assert!(message.contains(named), "{language:?}: {message}");
}

/// Reads and compiles a program whose thread runs `body`. It has a global `x`.
fn read(language: Language, globals: &str, body: &str) -> Result<(), String> {
    let text = program(language, globals, body);
    let compile = move || -> Result<(), Diagnostic> {
        let read_as = ReadAs::Chosen(Notation::Source(language));
        let listing = lang::read_as(&text, read_as, Request::default(), &source::parse).listing?;
        machine::compile(&listing, Build::default()).map(drop)
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let reading = thread.spawn(move || compile().map_err(|refusal| refusal.message));
    reading.unwrap().join().unwrap()
}

fn program(language: Language, globals: &str, body: &str) -> String {
    match language {
        C | Cpp => format!(
            "int x;\n{globals}\nvoid *work(void *unused) {{ {body} return 0; }}
             int main() {{ pthread_t t; pthread_create(&t, 0, work, 0); pthread_join(t, 0); }}"
        ),
        Java => format!(
            "class A {{ static int x; {globals}
             public static void main(String[] a) {{ new Thread(() -> {{ {body} }}).start(); }} }}"
        ),
        Python => format!(
            "import threading\nx = 0\n{globals}\ndef work():\n global x\n {body}\n\
             threading.Thread(target=work).start()"
        ),
    }
}
