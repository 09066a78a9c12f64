//! One schedule, step by step: the trace, who chooses its steps, and every way of showing it.

pub mod chart;
pub mod colouring;
mod frame;
pub mod lesson;
pub mod link;
pub mod listing;
mod narration;
pub mod picture;
mod probe;
pub mod scheduler;
pub mod svg;
pub mod table;
pub mod timeline;
mod trace;

pub use frame::{Frame, Passing, Step, Timer};
pub use narration::{Narration, definition, narrate};
pub use trace::{DEFAULT_QUANTUM, Trace};
