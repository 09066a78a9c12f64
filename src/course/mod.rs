//! Lessons, their goals and their hints. `docs/lecturers.md` has the formats.
//!
//! `contents`, `lesson` and `block` read the files. `standing` follows a student's run, and is cheap
//! enough for the page. `judge`, `outlook`, `vet` and `regrade` search, so the page reaches them
//! through [`service`], in a worker.

mod block;
mod challenge;
mod contents;
mod judge;
mod judgement;
mod lesson;
mod outlook;
mod regrade;
mod repair;
mod restriction;
pub mod service;
mod solution;
mod solutions;
mod standing;
mod vet;

pub use challenge::{Challenge, ChallengeId, Kind, Miss, Repair};
pub use contents::{Course, Listed};
pub use judgement::Judgement;
pub use lesson::{Lesson, LessonError, LessonFile, Part};
pub use outlook::Outlook;
pub use regrade::{Regraded, RegradedFile, csv};
pub use restriction::Restriction;
pub use solution::Solution;
pub use solutions::{Solutions, SolutionsError, Solved};
pub use standing::Standing;
