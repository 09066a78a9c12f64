//! What the page makes of a text: its notation through edits, its colours, and its links.

use lockstep::draw::colouring::Colouring;
use lockstep::draw::colouring::Ink;
use lockstep::lang::{Language, Notation, ReadAs, source};
use lockstep::machine::Settings;
use lockstep::marking::{Effort, Marked, Outcome};
use lockstep::reading::read_as_after_edit;
use lockstep::replay::link::{Link, Mode};

const C: Notation = Notation::Source(Language::C);
const CPP: Notation = Notation::Source(Language::Cpp);
const PYTHON: Notation = Notation::Source(Language::Python);
const PTHREADS: &str = "#include <pthread.h>\nint main() { pthread_create(&t, 0, work, 0); }\n";

#[test]
fn a_notation_outlasts_edits_but_not_its_text() {
    use ReadAs::{Chosen, Guessed};
    let with_comment = format!("{PTHREADS}// mine");
    let with_cpp = format!("{PTHREADS}std::thread t;");
    let cases = [
        (Guessed(CPP), &with_comment[..], Guessed(CPP)),
        (Guessed(C), &PTHREADS[1..], Guessed(C)),
        (Guessed(C), &with_cpp, Guessed(CPP)),
        (Chosen(C), &with_cpp, Chosen(C)),
        (Chosen(C), "import threading", Guessed(PYTHON)),
        (Chosen(C), "while (TS(x));", Guessed(Notation::Listing)),
    ];
    for (before, new, after) in cases {
        assert_eq!(read_as_after_edit(before, PTHREADS, new), after, "{new}");
    }
}

/// The text with keywords in `<>` and comments in `«»`.
fn coloured(notation: Notation, text: &str) -> String {
    let mut colouring = Colouring::new(notation);
    let mut shown = String::new();
    for line in text.split_inclusive('\n') {
        for (run, ink) in colouring.line(line) {
            shown += &match ink {
                Ink::Keyword => format!("<{}>", &line[run]),
                Ink::Comment => format!("«{}»", &line[run]),
                _ => line[run].into(),
            };
        }
    }
    shown
}

#[test]
fn each_language_has_its_own_keywords_and_comments() {
    let cases = [
        (
            C,
            "#if é\nclass /* a\nb */ int",
            "<#if> é\nclass «/* a\n»«b */» <int>",
        ),
        (
            CPP,
            r#"class "\" // if" if // x"#,
            r#"<class> "\" // if" <if> «// x»"#,
        ),
        (PYTHON, "def f: a // '#' # if", "<def> f: a // '#' «# if»"),
        (PYTHON, "'''if\n''' if", "«'''if\n»«'''» <if>"),
    ];
    for (notation, text, expected) in cases {
        assert_eq!(coloured(notation, text), expected);
    }
}

#[test]
fn a_link_keeps_its_notation_and_file() {
    let (link, problems) = Link::parse("as=CPP&file=ann%2Fa%20%26%20b.cc&marking=1");
    assert_eq!(problems, [""; 0]);
    assert_eq!(link.notation, Some(CPP));
    assert_eq!(link.file.as_deref(), Some("ann/a & b.cc"));
    assert_eq!(Link::parse(&link.fragment()).0, link);
    assert!(Link::parse("as=rust").1[0].contains("java or python"));
}

#[test]
fn a_failing_verdict_links_to_its_schedule() {
    let text = crate::support::source("flag-only");
    let marked = Marked::new(
        "a.lock",
        text.as_bytes(),
        Settings::default(),
        Effort::Quick,
        &source::parse,
    );
    assert_eq!(marked.cut_at, None);
    let evidence = marked.evidence.unwrap();
    let [mutual_exclusion, progress, ..] = &evidence.answers[..] else {
        panic!("a lock has four answers");
    };
    assert_eq!(*mutual_exclusion, None);
    let (deadlock, _) = Link::parse(progress.as_ref().unwrap());
    assert_eq!(deadlock.mode, Mode::Step);
    assert_eq!(deadlock.code.as_deref(), Some(text));
    assert!(!deadlock.schedule.choices.is_empty());
}

#[test]
fn a_quick_search_that_is_cut_asks_for_a_full_one() {
    let text = crate::support::source("eisenberg-mcguire").as_bytes();
    let settings = Settings {
        n: Some(5),
        ..Settings::default()
    };
    let marked = Marked::new("a.lock", text, settings, Effort::Quick, &source::parse);
    assert_eq!(marked.row.outcome(), Outcome::Undecided);
    assert!(marked.cut_at.is_some());
}
