//! The finite engine. It builds the graph of states, solves it for the full sets of equilibrium outcomes, and
//! writes the rows and bounds that a verdict needs.

pub mod cases;
pub mod components;
pub mod cycles;
pub mod finding;
pub mod graph;
pub mod listing;
pub mod obstacle;
pub mod outcomes;
pub mod plan;
pub mod plays;
pub mod prove;
pub mod reasons;
pub mod records;
pub mod refute;
pub mod rows;
pub mod solve;
pub mod totals;
pub mod verdicts;
pub mod walk;
pub mod window;
