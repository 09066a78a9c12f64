//! Step mode: the picture and its narration, the controls, and the timeline or table.

mod controls;
mod panels;
mod stage;

pub use controls::ControlsCard;
pub use stage::{Stage, narration, picture};
