//! A trace as a picture, a timeline, a table, a chart or a sentence. Nothing here knows of a browser.

pub mod chart;
pub mod colouring;
pub mod lines;
pub mod listing;
mod narration;
pub mod picture;
pub mod svg;
pub mod table;
pub mod timeline;

pub use narration::{Narration, definition, narrate};
