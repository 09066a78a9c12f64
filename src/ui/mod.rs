//! The page.
//!
//! ```text
//! components ── Msg ──> Model::update ── Effect ──> host ── Msg ──> ...
//! ```
//!
//! The model is pure, and is tested natively. Only `host` and `components` need a browser.

#[cfg(feature = "page")]
mod components;
mod effect;
mod handle;
#[cfg(feature = "page")]
mod host;
mod message;
pub mod model;
pub mod worker;

#[cfg(feature = "page")]
pub use components::show;
pub use effect::{Channel, Effect, Effects, Picker, ReaderChannel, Visit};
pub use handle::Handle;
pub use message::{Msg, Pick, WorkerFailure};
pub use model::Model;
