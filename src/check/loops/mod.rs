//! What the questions about endless runs have in common.
//!
//! An endless run of a finite graph ends up going round inside one strongly connected component. So
//! each question picks a `view` of the graph, finds its `components`, asks whether `fairness` lets a
//! run stay in one, and turns the nearest such into a `lasso`.

mod components;
mod fairness;
mod frames;
mod lasso;
mod view;
mod walk;

pub use components::{Component, Labels, Search};
pub use fairness::Fairness;
pub use frames::Frames;
pub use lasso::{Lasso, Loop, Nearest};
pub use view::{Node, NodeSet, View};
pub use walk::{Hop, Place, walk};
