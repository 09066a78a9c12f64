//! The smallest edits of a student's own text that mend a lock. `docs/repairs.md` says what is tried.
//!
//! `edits` lists the changes, as `splice`s that follow the text's `layout` and avoid its `sections`.
//! `by_edits` and `by_barriers` choose which to try, and the `bench` reads and checks each result
//! against the `standard`. `plan` decides which search a lock needs, and `conclusion` what is shown.

mod answer;
mod bench;
mod by_barriers;
mod by_edits;
mod conclusion;
mod diff;
mod edits;
mod layout;
mod plan;
mod sections;
mod slot;
mod splice;
mod standard;
mod version;
mod wording;

pub use answer::{Advice, Counterexample, Effort, Outcome, Progress, Repair, Stage, Subject};
pub use diff::{Change, DiffLine};
pub use standard::first_unmet;

use crate::check::{Property, Report};
use crate::lang::Diagnostic;
use crate::lang::source::Parse;
use version::{Reader, Version};

/// What a repair is for, unless the user says otherwise.
pub const USUALLY_WANTED: [Property; 2] = [Property::MutualExclusion, Property::Progress];
const MOST_REPAIRS: usize = 5;

/// Seeks repairs that make the `wanted` properties hold. An error says why the text cannot be read.
pub fn search(
    subject: &Subject,
    wanted: &[Property],
    parse: Parse,
    watch: &mut dyn FnMut(Progress),
) -> Result<Advice, Diagnostic> {
    plan::advise(subject, wanted, Reader { parse }, watch)
}

/// What one search came to.
#[derive(Default)]
struct Found {
    mends: Vec<Mend>,
    /// If it found none: there is none of the kind that it seeks.
    is_complete: bool,
    /// If it found some: it may have passed over a smaller one.
    may_miss_smaller: bool,
    effort: Effort,
}

/// A repair, before it is put into words.
struct Mend {
    edits: usize,
    barriers: usize,
    description: String,
    version: Version,
    report: Report,
    loses: Vec<Property>,
}
