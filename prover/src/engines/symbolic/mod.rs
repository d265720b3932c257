//! Backward induction on formulas: the equilibrium outcomes of all cases at once, location by location.
//!
//! It builds terms with the checker's own evaluator, because a lemma must be about exactly the checker's formula.

pub mod accounts;
pub mod bounds;
pub mod choice;
pub mod claims;
pub mod directions;
pub mod draws;
pub mod ending;
pub mod graph;
pub mod induction;
mod models;
mod onward;
pub mod pieces;
pub mod probes;
pub mod reach;
pub mod rounds;
pub mod running;
pub mod samples;
pub mod symmetric;
pub mod task;
pub mod wpre;
