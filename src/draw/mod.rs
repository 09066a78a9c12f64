//! A trace as a picture, a timeline, a table, a chart or a sentence. Nothing here knows of a browser.

mod arrow;
pub mod chart;
pub mod colouring;
mod export;
mod font;
mod geometry;
pub mod lines;
pub mod listing;
mod narration;
pub mod passes;
pub mod picture;
mod ring;
pub mod svg;
pub mod table;
pub mod timeline;

pub use narration::{Narration, definition, fatal_fault, in_flight, narrate};
pub use ring::LEAST_WIDTH;
