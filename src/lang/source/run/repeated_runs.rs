//! A loop of `main` may start and join its threads again and again, to repeat an experiment or to
//! time it. Where that makes too many threads in all, one run stands for the rest.

use super::Run;
use super::facts::Flag;
use crate::lang::source::code::{Kind, Stmt, ThreadId, each_stmt};

/// What `main` has done about runs so far in this pass.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Runs {
    #[default]
    None,
    Made,
    /// After one, it came to the limit on threads.
    TooMany,
    Skipped,
}

impl Run<'_> {
    /// Starts afresh, since the facts so far are those of runs that will now be skipped.
    pub fn with_fewer_runs(self) -> Self {
        let mut run = Run {
            fuel: self.fuel,
            ..Run::new(self.job)
        };
        run.facts.raise(Flag::TooManyRuns);
        run
    }

    /// Whether a loop ends early, after the round whose code begins at `start`.
    pub fn skips_later_runs(&mut self, start: usize) -> bool {
        if !is_run(self.path.code.get(start..).unwrap_or_default()) {
            return false;
        }
        if !self.facts.has(Flag::TooManyRuns) {
            self.runs = Runs::Made;
            return false;
        }
        self.runs = Runs::Skipped;
        self.assume(
            "this loop starts new threads each time round, and is checked only until it has run \
             several together once; what `main` asserts after that is left out",
        );
        true
    }

    /// What `main` expects at the end may count on the runs that were skipped.
    pub fn judges_skipped_runs(&self, kind: &Kind) -> bool {
        self.runs == Runs::Skipped
            && self.path.thread == ThreadId::MAIN
            && matches!(kind, Kind::Assert(_) | Kind::Fail(_))
    }
}

/// Whether the code has several threads running at once, and joins all that it starts.
fn is_run(code: &[Stmt]) -> bool {
    let mut running = Vec::new();
    let mut has_several = false;
    each_stmt(code, &mut |stmt| {
        match stmt.kind {
            Kind::Launch(thread) => running.push(thread),
            Kind::Join(thread) => running.retain(|other| *other != thread),
            _ => {}
        }
        has_several |= running.len() > 1;
    });
    has_several && running.is_empty()
}
