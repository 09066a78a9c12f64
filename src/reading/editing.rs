//! How a text's notation follows its edits.

use crate::lang::{Notation, ReadAs};

/// A file's ending, or the user's choice, outlasts edits. It does not outlast the text itself.
pub fn read_as_after_edit(read_as: ReadAs, old: &str, new: &str) -> ReadAs {
    let signs = Notation::of_text(new);
    let shows_new_language = signs != Notation::Listing && signs != Notation::of_text(old);
    let is_guess = matches!(read_as, ReadAs::Guessed(_));
    if is_replacement(old, new) || (is_guess && shows_new_language) {
        ReadAs::Guessed(signs)
    } else {
        read_as
    }
}

/// Whether another text was pasted over the old one. Two files often start and end alike, so a
/// little may remain. A short text, such as one just begun, is never replaced.
pub fn is_replacement(old: &str, new: &str) -> bool {
    const SHORT: usize = 16;
    let is_same = |(before, after): &(u8, u8)| before == after;
    let forwards = old.bytes().zip(new.bytes());
    let backwards = old.bytes().rev().zip(new.bytes().rev());
    let kept = forwards.take_while(is_same).count() + backwards.take_while(is_same).count();
    old.len() > SHORT && kept < old.len() / 4
}
