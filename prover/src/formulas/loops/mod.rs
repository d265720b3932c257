//! Invariants and ranks for loops.

pub mod hints;
pub mod learn;
pub mod ranking;
