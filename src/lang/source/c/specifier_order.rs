//! C lets `static` and its kin stand anywhere among the words of a type. The grammars do not.

use super::token::{Token, is_among};

const MODIFIERS: &str =
    "static extern inline constexpr thread_local __thread mutable const volatile _Atomic";
const SIZES: &str = "signed unsigned short long";
const BASES: &str = "char int double";

/// In the order that the grammars take.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Specifier {
    Typedef,
    Modifier,
    Size,
    Base,
}

/// Makes `static unsigned int` of `unsigned static int`.
pub fn order_specifiers(tokens: &mut [Token]) {
    let are_specifiers = |a: &Token, b: &Token| specifier(a).and(specifier(b)).is_some();
    for run in tokens.chunk_by_mut(are_specifiers) {
        let mut words: Vec<_> = run
            .iter()
            .map(|it| (specifier(it), it.text.clone()))
            .collect();
        words.sort_by_key(|(specifier, _)| *specifier);
        // Only the words move, so that spans stay in the order of the text.
        for (token, (_, word)) in run.iter_mut().zip(words) {
            if token.text != word {
                token.text = word;
                token.origin = None;
            }
        }
    }
}

fn specifier(token: &Token) -> Option<Specifier> {
    match &*token.text {
        "typedef" => Some(Specifier::Typedef),
        word if is_among(word, MODIFIERS) => Some(Specifier::Modifier),
        word if is_among(word, SIZES) => Some(Specifier::Size),
        word if is_among(word, BASES) => Some(Specifier::Base),
        _ => None,
    }
}
