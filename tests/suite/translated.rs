//! What the tests of the translators share.

mod outline;

use lockstep::lang::source::ast::Unit;
use lockstep::lang::{Language, source};
use outline::Outline;

pub fn unit(language: Language, text: &str) -> Unit {
    source::translate(text, language, &source::parse)
        .unwrap_or_else(|error| panic!("{}", error.describe(text)))
}

#[track_caller]
pub fn outline(language: Language, text: &str) -> String {
    let unit = unit(language, text);
    if let Some(error) = unit.syntax_error {
        panic!("{}\n{text}", error.describe(text));
    }
    Outline { text }.stmts(&unit.body)
}

/// The text that is blamed, and the message.
pub fn syntax_error(language: Language, text: &str) -> String {
    let error = unit(language, text).syntax_error;
    Outline { text }.diagnostic(&error.unwrap_or_else(|| panic!("this is read:\n{text}")))
}

/// Translates every start of `text`, and `text` less each word in turn, to show that none panics.
pub fn translate_damaged(language: Language, text: &str) {
    let breaks = text.match_indices(|letter: char| !letter.is_alphanumeric());
    let mut start = 0;
    for (end, _) in breaks {
        for damaged in [&text[..end], &[&text[..start], &text[end..]].concat()] {
            let _ = source::translate(damaged, language, &source::parse);
        }
        start = end;
    }
}

/// Translates with no more stack than the page has.
pub fn translate_on_small_stack(language: Language, text: String) {
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    let translation = thread.spawn(move || drop(unit(language, &text)));
    translation.unwrap().join().unwrap();
}
