//! One schedule, step by step: the trace, who chooses its steps, and its link.

mod frame;
pub mod link;
mod probe;
pub mod scheduler;
mod trace;

pub use frame::{Frame, Passing, Step, Timer};
pub use trace::{DEFAULT_QUANTUM, Trace};
