//! Hands each comment to one block, by where it stands in the text. The parser hangs a comment on
//! whatever node is at hand, which may be deep in an expression.

use crate::lang::Span;
use crate::lang::source::ast::{Stmt, StmtKind};
use std::collections::BTreeMap;

pub struct Comments {
    /// By where they start.
    unclaimed: BTreeMap<u32, Span>,
}

impl Comments {
    pub fn new(spans: impl Iterator<Item = Span>) -> Comments {
        Comments {
            unclaimed: spans.map(|span| (span.start, span)).collect(),
        }
    }

    /// Those that start in `within` and that no block has yet.
    pub fn claim(&mut self, within: Span) -> Vec<Stmt> {
        let mut claimed = Vec::new();
        while let Some((_, &span)) = self.unclaimed.range(within.start..).next()
            && span.start < within.end
        {
            self.unclaimed.remove(&span.start);
            let kind = StmtKind::Comment;
            claimed.push(Stmt { kind, span });
        }
        claimed
    }

    /// For text that is not among the statements of a function.
    pub fn discard(&mut self, within: Span) {
        self.claim(within);
    }
}
