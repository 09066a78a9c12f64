//! Old C leaves out the `int` of `main() {}` and `static x;`.

use super::respell::TYPE_WORDS;
use super::token::{Showing, Token, TokenKind, closers, is_among};

const MODIFIERS: &str = "static extern const volatile register inline";
const STATEMENT_WORDS: &str = "if else while do for switch return";

pub fn supply_implicit_ints(tokens: Vec<Token>) -> Vec<Token> {
    let closers = closers(&tokens);
    let text = |at: usize| tokens.get(at).map_or("", |token| &token.text);
    let mut output = Vec::new();
    let mut body_ends = Vec::new();
    // Where the present declaration would have begun, if only modifiers have come since.
    let mut start = Some(0);
    for (at, token) in tokens.iter().enumerate() {
        let is_name = token.is_word()
            && !is_among(&token.text, TYPE_WORDS)
            && !is_among(&token.text, STATEMENT_WORDS);
        let is_variable =
            start.is_some_and(|start| start < at) && is_among(text(at + 1), "= ; , [");
        let is_function = start.is_some()
            && body_ends.is_empty()
            && text(at + 1) == "("
            && closers[at + 1].is_some_and(|close| {
                text(close + 1) == "{" || is_among(text(close + 1), "int char long register")
            });
        if is_name && (is_variable || is_function) && token.showing != Showing::Hidden {
            output.push(Token::new(TokenKind::Word, "int", token.span));
        }
        output.push(token.clone());
        if token.is("{") && at > 0 && is_among(text(at - 1), ") ;") {
            body_ends.push(closers[at]);
        }
        let ends_body = body_ends.pop_if(|end| *end == Some(at)).is_some();
        if ends_body || token.is(";") || token.is("{") {
            start = Some(at + 1);
        } else if !is_among(&token.text, MODIFIERS) {
            start = None;
        }
    }
    output
}
