//! Text to [`Program`]: `listing` or `source` reads the text into the typed `tree`, `review` asks
//! where that reading is implausible, and `lower` compiles it for a number of processes.

mod account;
mod attempt;
mod claim;
mod condition;
mod critical_lines;
mod decode;
mod diagnostic;
mod draft;
mod fact;
mod listing;
pub mod liveness;
mod lower;
mod notation;
mod operator;
mod program;
mod review;
mod signs;
pub mod sites;
pub mod source;
mod span;
mod step_lines;
mod tree;

pub use account::{Assumption, PassedOver};
pub use attempt::{Attempt, read_as};
pub use claim::{Claim, Instance, StandIn, unused_name};
pub use condition::Condition;
pub use critical_lines::CriticalLines;
pub use decode::{FILE_BYTES, decode, normalize};
pub use diagnostic::{Diagnostic, Edit, Fix};
pub use fact::{Aspect, Fact};
pub use listing::is_keyword;
pub use lower::{Build, Lowered};
pub use notation::{Language, Notation, ReadAs};
pub use operator::Operator;
pub use program::*;
pub use span::{LineRange, Lines, Span};
pub use step_lines::{StepLines, StepPlace, StepRange};
pub use tree::Place;

use crate::limits;
use diagnostic::Result;
use draft::Draft;
use operator::Precedence;

/// A text that has been read, ready to compile for any number of processes that it allows.
#[derive(Clone, Debug)]
pub struct Listing {
    source: String,
    draft: Draft,
    /// For a source file, which has been read for this many threads and no other number.
    threads: Option<ThreadCount>,
    pub assumptions: Vec<Assumption>,
    pub passed_over: Vec<PassedOver>,
}

#[derive(Clone, Copy, Debug)]
struct ThreadCount {
    n: usize,
    /// Reading the file anew could not change it.
    is_fixed: bool,
}

pub fn read(source: &str) -> Result<Listing> {
    read_with(source, CriticalLines::default())
}

/// Reads a text whose critical section the user has pointed out.
pub fn read_with(source: &str, critical: CriticalLines) -> Result<Listing> {
    if source.len() > limits::SOURCE_BYTES {
        return Err(decode::too_long());
    }
    read_once(source, critical).map_err(|diagnostic| {
        let diagnostic = keep_useful_fixes(diagnostic, source, critical);
        let foreign = listing::foreign_notation(source).filter(|_| !diagnostic.is_question());
        foreign.unwrap_or(diagnostic)
    })
}

fn read_once(source: &str, critical: CriticalLines) -> Result<Listing> {
    let (draft, account) = listing::read(source, critical)?;
    review::review(&draft, source)?;
    let (assumptions, passed_over) = account.finish(source);
    Ok(Listing {
        source: source.into(),
        draft,
        threads: None,
        assumptions,
        passed_over,
    })
}

/// A fix is offered only if the text reads further once it is applied.
fn keep_useful_fixes(
    mut diagnostic: Diagnostic,
    source: &str,
    critical: CriticalLines,
) -> Diagnostic {
    let line = Lines::new(source).line(diagnostic.span);
    let reads_further = |fix: &Fix| {
        // A name whose letters were made plain is longer in the text than in the tree.
        if fix
            .edits
            .iter()
            .any(|edit| source.get(edit.span.range()).is_none())
        {
            return false;
        }
        let fixed = fix.apply(source);
        let Err(next) = read_once(&fixed, critical) else {
            return true;
        };
        let is_new_question = next.is_question() && next.message != diagnostic.message;
        let moved_line = line + fix.lines_added_before(diagnostic.span);
        is_new_question || Lines::new(&fixed).line(next.span) != moved_line
    };
    diagnostic.fixes.retain(reads_further);
    match diagnostic.otherwise.take() {
        Some(otherwise) if diagnostic.fixes.is_empty() => *otherwise,
        _ => diagnostic,
    }
}

impl Listing {
    /// [`crate::machine::compile`] finishes the work, since that takes running code.
    pub fn lower(&self, build: Build) -> Result<Lowered> {
        let tree = &self.draft.tree;
        let Some(ThreadCount { n, .. }) = self.threads else {
            return lower::lower(tree, build);
        };
        if let Some(asked) = build.n.filter(|asked| *asked != n) {
            return Err(lower::wrong_count(tree.processes[0].span, n, asked));
        }
        let mut lowered = lower::lower(tree, Build { n: None, ..build })?;
        lowered.program.n = n;
        Ok(lowered)
    }

    /// Asks for a starting value, if nobody can ever enter and a guessed one is why.
    pub fn review_starts(
        &self,
        program: &Program,
        can_enter: &dyn Fn(&Program) -> bool,
    ) -> Result<()> {
        review::review_starts(&self.draft, &self.source, program, can_enter)
    }

    /// The number of processes, where the listing allows only one.
    pub fn fixed_n(&self) -> Option<usize> {
        match self.threads {
            Some(threads) => threads.is_fixed.then_some(threads.n),
            None => self.draft.tree.fixed_n(),
        }
    }

    /// The plain form: the same meaning with nothing left to assume.
    pub fn write_out(&self) -> String {
        tree::plain_form(&self.draft.tree)
    }
}
