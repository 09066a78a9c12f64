//! What the parser is not shown but the tree must hold: comments, and refused pragmas and
//! attributes. Each is put among the statements by its place in the user's text.

use super::token::{Token, TokenKind};
use crate::lang::source::ast::{Stmt, StmtKind};
use crate::lang::source::translation::{excerpt, not_read, refused_stmt};
use crate::lang::{Diagnostic, Span};
use std::ops::RangeInclusive;

/// OpenMP's directives that govern no statement.
const STAND_ALONE: &[&str] = &["barrier", "flush", "taskwait", "taskyield", "threadprivate"];

/// In order of place.
#[derive(Clone, Default)]
pub struct Remarks(Vec<Remark>);

#[derive(Clone)]
pub struct Remark {
    /// It goes before the first statement that starts here or later.
    place: u32,
    pub stmt: Stmt,
    /// It stands in place of that statement.
    pub governs_next: bool,
}

impl Remarks {
    pub fn note_comments(&mut self, line: &[Token]) {
        for comment in line.iter().filter(|token| token.kind == TokenKind::Comment) {
            self.add(Remark {
                place: comment.span.start,
                stmt: Stmt {
                    kind: StmtKind::Comment,
                    span: comment.span,
                },
                governs_next: false,
            });
        }
    }

    /// Other pragmas only advise the compiler.
    pub fn note_pragma(&mut self, pragma: &str, span: Span) {
        let mut words = pragma.split([' ', '(']);
        let what = match words.next() {
            Some("omp") => "OpenMP",
            Some("acc") => "OpenACC",
            Some("push_macro" | "pop_macro") => {
                let hint = "use #undef and #define";
                return self.note_refusal(not_read(span, "`#pragma push_macro`", hint));
            }
            _ => return,
        };
        let what = format!("{what}'s `#pragma {}`", excerpt(pragma));
        let hint = "start the threads with pthread_create or std::thread";
        self.add(Remark {
            place: span.start,
            stmt: refused_stmt(not_read(span, &what, hint)),
            governs_next: words
                .next()
                .is_some_and(|word| !STAND_ALONE.contains(&word)),
        });
    }

    pub fn note_refusal(&mut self, refusal: Diagnostic) {
        self.add(Remark {
            place: refusal.span.start,
            stmt: refused_stmt(refusal),
            governs_next: false,
        });
    }

    fn add(&mut self, remark: Remark) {
        let at = self.0.partition_point(|known| known.place <= remark.place);
        self.0.insert(at, remark);
    }

    pub fn take(&mut self, places: RangeInclusive<u32>) -> Vec<Remark> {
        let from = self.0.partition_point(|it| it.place < *places.start());
        let to = self.0.partition_point(|it| it.place <= *places.end());
        self.0.drain(from..to.max(from)).collect()
    }
}
