//! One schedule, step by step: the trace, who chooses its steps, and its link.

mod flight;
mod frame;
pub mod link;
mod probe;
pub mod scheduler;
mod trace;

pub use flight::Flight;
pub use frame::{Frame, Passing, Scan, Step, Timer};
pub use trace::{DEFAULT_QUANTUM, Trace};
