//! Invariants and ranks for loops.

pub mod ceilings;
pub mod contraction;
pub mod hints;
pub mod invariants;
pub mod learn;
pub mod methods;
pub mod ranking;
pub mod rounds;
pub mod stationary;
