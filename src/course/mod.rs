//! Lessons, their goals and their hints.

pub mod lesson;
