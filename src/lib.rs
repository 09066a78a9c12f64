//! Lockstep steps through, checks and runs textbook mutual-exclusion algorithms.
//!
//! The product is the web page and the `lockstep` command. These modules are public only so that those programs
//! and the tests can reach them: they are no API, and any release may change them.

#[doc(hidden)]
pub mod advice;
#[doc(hidden)]
pub mod catalogue;
#[doc(hidden)]
pub mod check;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod course;
#[doc(hidden)]
pub mod draw;
#[doc(hidden)]
pub mod lang;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod live;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod marking;
#[doc(hidden)]
pub mod random;
#[doc(hidden)]
pub mod reading;
#[doc(hidden)]
pub mod replay;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod ui;
