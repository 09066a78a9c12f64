//! Marking a class: which files count, a row for each, and the rows as CSV. The page and
//! `lockstep check --csv` share all of it.

pub mod csv;
mod files;
mod marked;
mod row;

pub use files::is_handed_in;
pub use marked::{Effort, Evidence, Marked};
pub use row::{Checked, Endings, Finding, HOLDS_SOLUTIONS, Mark, Outcome, Refusal, Row};
