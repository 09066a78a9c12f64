//! Mends what copying does to tokens: line numbers, operators split by a space, names that lost their underscores.

use super::{Kind, Token, among, lines};
use crate::lang::Assumptions;

pub fn drop_line_numbers(tokens: &mut Vec<Token>, assumptions: &mut Assumptions) {
    let code: Vec<&[Token]> =
        lines(tokens).filter(|line| matches!(line[0].kind, Kind::Number | Kind::Word | Kind::Symbol)).collect();
    let number_length = |line: &[Token]| match line {
        [open, number, close, ..] if open.is_any("( [") && number.kind == Kind::Number && close.is_any(") ]") => 3,
        [number, mark, ..] if number.kind == Kind::Number && mark.is_any(". : ) |") => 2,
        [number, ..] if number.kind == Kind::Number => 1,
        _ => 0,
    };
    let numbered: Vec<&[Token]> = code.iter().copied().filter(|line| number_length(line) > 0).collect();
    // No statement starts with a number, but a wrapped expression can: that follows an operator or a bracket.
    let is_wrapped = |pair: &&[&[Token]]| {
        let continues = |last: &Token| last.kind == Kind::Symbol && !last.is_any("; { } ) ] : . ++ -- ...");
        number_length(pair[1]) > 0 && pair[0].last().is_some_and(continues)
    };
    if numbered.len() < 2
        || numbered.len() * 3 < code.len()
        || code.windows(2).filter(is_wrapped).count() * 2 > numbered.len()
    {
        return;
    }
    assumptions.add(numbered[0][0].span, "the numbers that start the lines are line numbers");
    let mut kept = Vec::new();
    for line in lines(tokens) {
        kept.extend_from_slice(&line[number_length(line)..]);
    }
    *tokens = kept;
}

/// Names of several words, as they are printed, and the name that they spell.
const PHRASES: &[(&str, &str)] = &[
    ("test and set", "test_and_set"),
    ("compare and swap", "compare_and_swap"),
    ("compare and set", "compare_and_set"),
    ("compare and exchange", "compare_and_exchange"),
    ("fetch and add", "fetch_and_add"),
    ("fetch and increment", "fetch_and_increment"),
    ("fetch and inc", "fetch_and_inc"),
    ("fetch and store", "fetch_and_store"),
    ("get and set", "get_and_set"),
    ("disable interrupts", "disable_interrupts"),
    ("enable interrupts", "enable_interrupts"),
    ("memory barrier", "memory_barrier"),
    ("no op", "noop"),
    ("no operation", "noop"),
    ("busy wait", "noop"),
    ("end while", "endwhile"),
    ("end if", "endif"),
    ("end for", "endfor"),
    ("end loop", "endloop"),
    ("end do", "od"),
    ("end repeat", "endloop"),
    ("end procedure", "end"),
    ("end function", "end"),
    ("end process", "end"),
    ("go to", "goto"),
    ("wait until", "await"),
    ("wait while", "waitwhile"),
];

pub fn rejoin(tokens: Vec<Token>, plain: bool, assumptions: &mut Assumptions) -> Vec<Token> {
    let mut mended: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at..];
        let joined = split_operator(rest).map(|symbol| (2, Kind::Symbol, symbol)).or_else(|| {
            let (len, name) =
                PHRASES.iter().find_map(|(phrase, name)| Some((phrase_length(rest, phrase, plain)?, *name)))?;
            Some((len, Kind::Word, name.to_string()))
        });
        let Some((len, kind, text)) = joined else {
            mended.push(token.clone());
            at += 1;
            continue;
        };
        if kind == Kind::Symbol || text.contains('_') {
            let written: Vec<&str> = rest[..len].iter().map(|token| &token.text[..]).collect();
            assumptions.add(token.span, &format!("`{}` is `{text}`", written.join(" ").replace(" - ", "-")));
        }
        mended.push(token.merged(&rest[len - 1], kind, &text));
        at += len;
    }
    mended
}

fn split_operator(rest: &[Token]) -> Option<String> {
    let [first, second, after, ..] = rest else { return None };
    if first.kind != Kind::Symbol || second.kind != Kind::Symbol || first.line != second.line {
        return None;
    }
    let symbol = first.key.clone() + &second.key;
    let increments = among(&symbol, "++ --") && after.is_any("; )");
    (increments || among(&symbol, "!= := == <= >= && || += -= ->")).then_some(symbol)
}

fn phrase_length(rest: &[Token], phrase: &str, plain: bool) -> Option<usize> {
    if rest[0].kind != Kind::Word || !phrase.starts_with(&rest[0].key) {
        return None;
    }
    let mut at = 0;
    for word in phrase.split(' ') {
        // In the plain form `busy - wait` is a subtraction.
        if at > 0 && rest.get(at)?.is("-") && (!plain || phrase.contains(" and ")) {
            at += 1;
        }
        let token = rest.get(at).filter(|token| token.line == rest[0].line)?;
        if !(token.is(word) || (word == "and" && token.is("&"))) {
            return None;
        }
        at += 1;
    }
    // `end while (true)` on one line is a block's end and a loop's tail.
    let opens_statement = phrase.starts_with("end") && rest.get(at).is_some_and(|next| next.is("("));
    let is_call = rest.get(at).is_some_and(|next| next.is("("));
    (!opens_statement && (is_call || rest[1].is("-") || !phrase.contains(" and "))).then_some(at)
}
