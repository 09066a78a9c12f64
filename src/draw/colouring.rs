//! Tells keywords, comments and strings from the rest of a text, a line at a time.

use crate::lang::{Language, Notation};
use std::ops::Range;

const BRACED: &str = "break case continue default do else enum for if return switch while \
    true false char double float int long short void static volatile";
const C: &str = "#define #elif #else #endif #if #ifdef #ifndef #include #pragma #undef \
    _Atomic _Thread_local asm bool const extern goto inline register signed sizeof struct \
    typedef union unsigned";
const CPP: &str = "auto catch class constexpr delete explicit namespace new nullptr override \
    private protected public template this thread_local throw try typename using virtual";
const JAVA: &str = "abstract assert boolean byte catch class extends final finally implements \
    import instanceof interface new null package private protected public super synchronized \
    this throw throws try var";
const PYTHON: &str = "False None True and as assert break class continue def del elif else \
    except finally for from global if import in is lambda nonlocal not or pass raise return \
    try while with yield";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Plain,
    Keyword,
    Comment,
    /// Text that is no comment, and yet has no part in the program.
    PassedOver,
}

/// Give it a text's lines in order.
pub struct Colouring {
    language: Option<Language>,
    /// What will close the comment, or the long string, that the last line left open.
    closer: Option<&'static str>,
}

struct Run {
    len: usize,
    ink: Ink,
}

impl Colouring {
    pub fn new(notation: Notation) -> Colouring {
        Colouring {
            language: notation.language(),
            closer: None,
        }
    }

    pub fn line(&mut self, line: &str) -> Vec<(Range<usize>, Ink)> {
        let Some(language) = self.language else {
            let mut in_comment = self.closer.is_some();
            let runs = listing_inks(line, &mut in_comment);
            self.closer = in_comment.then_some("*/");
            return runs;
        };
        let mut runs: Vec<(Range<usize>, Ink)> = Vec::new();
        let mut at = 0;
        while at < line.len() {
            let Run { len, ink } = self.run(&line[at..], language);
            match runs.last_mut() {
                Some((range, last)) if *last == ink => range.end += len,
                _ => runs.push((at..at + len, ink)),
            }
            at += len;
        }
        runs
    }

    fn run(&mut self, rest: &str, language: Language) -> Run {
        let comment = |len| Run {
            len,
            ink: Ink::Comment,
        };
        if let Some(closer) = self.closer {
            let end = rest.find(closer).map(|at| at + closer.len());
            self.closer.take_if(|_| end.is_some());
            return comment(end.unwrap_or(rest.len()));
        }
        // Python's long strings are nearly always documentation.
        let (remark, blocks): (_, &[_]) = match language {
            Language::Python => ("#", &[("\"\"\"", "\"\"\""), ("'''", "'''")]),
            _ => ("//", &[("/*", "*/")]),
        };
        if let Some((opener, closer)) = blocks.iter().find(|(opener, _)| rest.starts_with(opener)) {
            self.closer = Some(closer);
            return comment(opener.len());
        }
        if rest.starts_with(remark) {
            return comment(rest.len());
        }
        let len = token_len(rest);
        let ink = if is_keyword(&rest[..len], language) {
            Ink::Keyword
        } else {
            Ink::Plain
        };
        Run { len, ink }
    }
}

/// Of a quoted string, a word with or without a `#` before it, or one other character.
fn token_len(rest: &str) -> usize {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut chars = rest.char_indices();
    let end = match chars.next() {
        Some((_, quote @ ('"' | '\''))) => {
            while let Some((_, c)) = chars.next().filter(|(_, c)| *c != quote) {
                if c == '\\' {
                    chars.next();
                }
            }
            chars.next()
        }
        Some((_, first)) if is_letter(first) || first == '#' => chars.find(|(_, c)| !is_letter(*c)),
        _ => chars.next(),
    };
    end.map_or(rest.len(), |(at, _)| at)
}

fn is_keyword(word: &str, language: Language) -> bool {
    let lists: &[&str] = match language {
        Language::C => &[BRACED, C],
        Language::Cpp => &[BRACED, C, CPP],
        Language::Java => &[BRACED, JAVA],
        Language::Python => &[PYTHON],
    };
    let has_word = |list: &&str| list.split(' ').any(|keyword| keyword == word);
    word.len() > 1 && lists.iter().any(has_word)
}

/// Cuts a line of a listing into runs to colour. `in_comment` carries a block comment from line to line.
fn listing_inks(line: &str, in_comment: &mut bool) -> Vec<(Range<usize>, Ink)> {
    let mut runs: Vec<(Range<usize>, Ink)> = Vec::new();
    let mut at = 0;
    while let Some(first) = line[at..].chars().next() {
        let rest = &line[at..];
        let word = rest
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(rest.len());
        let (len, ink) = if *in_comment || rest.starts_with("/*") {
            *in_comment = !rest.contains("*/");
            (
                rest.find("*/").map_or(rest.len(), |end| end + 2),
                Ink::Comment,
            )
        } else if rest.starts_with("//") {
            (rest.len(), Ink::Comment)
        } else {
            (
                word.max(first.len_utf8()),
                if crate::lang::is_keyword(&rest[..word]) {
                    Ink::Keyword
                } else {
                    Ink::Plain
                },
            )
        };
        match runs.last_mut().filter(|run| run.1 == ink) {
            Some(run) => run.0.end += len,
            None => runs.push((at..at + len, ink)),
        }
        at += len;
    }
    runs
}

/// Gives `part` of a line another ink.
pub fn overprint(runs: &mut Vec<(Range<usize>, Ink)>, part: Range<usize>, ink: Ink) {
    let before = runs
        .iter()
        .map(|(run, ink)| (run.start..run.end.min(part.start), *ink));
    let after = runs
        .iter()
        .map(|(run, ink)| (run.start.max(part.end)..run.end, *ink));
    let pieces = before.chain([(part.clone(), ink)]).chain(after);
    *runs = pieces.filter(|(run, _)| !run.is_empty()).collect();
}
