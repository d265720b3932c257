//! Restates what was found so that people can read it.

pub mod covers;
pub mod numbers;
pub mod pieces;
pub mod proofs;
pub mod strategies;
pub mod ties;
