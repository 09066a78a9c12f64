//! Every single edit of a text, the most natural first. Many make nonsense, which the reader refuses.

mod additions;
mod expressions;
mod mention;
mod spelling;
mod statements;
mod stock;
mod tokens;

use super::layout::Layout;
use super::sections::Sections;
use super::slot::Slot;
use super::splice::Splice;
use super::version::Version;
use crate::lang::sites::{Phrase, Sites};
use crate::lang::{Program, Span};
use spelling::Spelling;
use stock::Stock;
use tokens::Token;

/// The most edits of one kind that are listed. No allowance would cover more.
const MOST_OF_A_KIND: usize = 4_000;

#[derive(Clone)]
pub struct Edit {
    pub kind: Kind,
    /// Such as "swap lines 8 and 9".
    pub description: String,
    pub splices: Vec<Splice>,
    /// The signs of the code that it touches. The same edit of another process's code has the same.
    pub likeness: String,
}

/// From the most natural to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    SwapNeighbours,
    /// `if` for `while`, or back.
    Keyword,
    /// `true` for `false`, `==` for `!=`, `&&` for `||`, or a test negated.
    Opposite,
    /// Another index or constant.
    Value,
    Start,
    Remove,
    Move,
    Add,
    /// Another comparison, or another variable.
    Substitute,
    SwapFar,
    /// To another process or function.
    MoveFar,
    /// A line that is no whole statement, such as a brace, goes elsewhere.
    MoveLine,
}

impl Kind {
    /// Its place in the order of naturalness, as a factor: the first kind does not outweigh all else.
    pub fn weight(self) -> usize {
        2 + self as usize
    }
}

impl Edit {
    /// Where in the text it starts.
    pub fn position(&self) -> Option<u32> {
        self.splices.iter().map(|splice| splice.span.start).min()
    }

    /// Whether both put a statement at the same slot.
    pub fn meets(&self, other: &Edit) -> bool {
        let adds = |splice: &&Splice| splice.span.start == splice.span.end && !splice.is_shared;
        let mut own = self.splices.iter().filter(adds);
        own.any(|own| other.splices.iter().any(|splice| splice.span == own.span))
    }
}

pub struct Edits {
    pub all: Vec<Edit>,
    /// The text is so large that some were left out.
    pub is_cut: bool,
}

pub fn single_edits(version: &Version, sites: &Sites) -> Edits {
    let mut editor = Editor::new(version, sites);
    editor.edit_expressions();
    editor.edit_statements();
    editor.add_statements();
    editor.edits.sort_by_key(|edit| edit.kind);
    Edits {
        is_cut: sites.is_cut || editor.stock.is_cut || editor.counts.contains(&MOST_OF_A_KIND),
        all: editor.edits,
    }
}

/// The barrier of a text's language, and where it can go.
#[derive(Default)]
pub struct Barriers {
    pub statement: String,
    pub slots: Vec<Slot>,
    /// The text is so large that some were left out.
    pub is_cut: bool,
}

/// `None` if the language has no barrier.
pub fn barriers(version: &Version, sites: &Sites) -> Option<Barriers> {
    let editor = Editor::new(version, sites);
    Some(Barriers {
        statement: editor.spelling.barrier()?,
        slots: editor.slots,
        is_cut: sites.is_cut,
    })
}

struct Editor<'a> {
    source: &'a str,
    program: &'a Program,
    sites: &'a Sites,
    sections: Sections,
    layout: Layout<'a>,
    /// Those outside the critical section.
    phrases: Vec<Phrase>,
    slots: Vec<Slot>,
    spelling: Spelling<'a>,
    stock: Stock,
    edits: Vec<Edit>,
    /// How many there are of each kind.
    counts: [usize; Kind::MoveLine as usize + 1],
}

impl<'a> Editor<'a> {
    fn new(version: &'a Version, sites: &'a Sites) -> Editor<'a> {
        let source = &version.text[..];
        let program = &version.machine.program;
        let sections = Sections::new(version, sites);
        let layout = version.layout();
        let mut phrases = sites.phrases.clone();
        phrases.retain(|phrase| !sections.touch(phrase.span));
        let tokens: Vec<Vec<Token>> = (phrases.iter())
            .map(|phrase| tokens::tokens(source, *phrase))
            .collect();
        let mut slots: Vec<Slot> = (sites.blocks.iter())
            .flat_map(|block| layout.slots(block))
            .filter(|slot| sections.allow(&slot.add("")))
            .collect();
        slots.sort_by_key(Slot::order);
        slots.dedup_by(|later, earlier| later.is_same(earlier));
        Editor {
            source,
            program,
            sites,
            sections,
            layout,
            phrases,
            slots,
            spelling: Spelling::new(source, version.notation, sites, &tokens),
            stock: Stock::new(version, &tokens),
            edits: Vec::new(),
            counts: Default::default(),
        }
    }

    fn is_full(&self, kind: Kind) -> bool {
        self.counts[kind as usize] == MOST_OF_A_KIND
    }

    /// `context` is the code that the edit changes, adds or stands beside.
    fn offer(&mut self, kind: Kind, description: String, splices: Vec<Splice>, context: &[&str]) {
        if self.is_full(kind) || !self.sections.allow(&splices) {
            return;
        }
        let is_sign = |sign: &char| sign.is_ascii_punctuation() && *sign != '_';
        let code = context.iter().flat_map(|code| code.chars().take(80));
        let sides = description
            .split(' ')
            .filter(|word| ["before", "after"].contains(word));
        let mut likeness: String = code.filter(is_sign).collect();
        likeness.extend(sides);
        self.counts[kind as usize] += 1;
        self.edits.push(Edit {
            kind,
            description,
            splices,
            likeness,
        });
    }

    fn text(&self, span: Span) -> &'a str {
        span.of(self.source)
    }

    fn line(&self, span: Span) -> usize {
        self.layout.lines.line(span)
    }
}
