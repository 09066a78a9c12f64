//! What the checker's verdicts leave unsaid: why a lock holds, and how to mend one that fails.

pub mod proof;
pub mod repair;
pub mod service;
