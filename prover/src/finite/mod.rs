//! The finite engine. It builds the graph of states, solves it for the full sets of equilibrium outcomes, and
//! writes the rows and bounds that a verdict needs.

mod cases;
pub mod components;
mod cycles;
pub mod graph;
pub mod listing;
pub mod outcomes;
pub mod plan;
mod prove;
mod reasons;
mod records;
mod refute;
mod rows;
pub mod solve;
pub mod walk;
mod window;

pub use cases::{Case, Obstacle, Parts, Roots, Setback, with_plan};
pub use components::Components;
pub use prove::{Effort, decide};
pub use refute::examine;
pub use window::{find_fault, window};
