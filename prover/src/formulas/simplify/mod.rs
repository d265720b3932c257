//! Restates what was found so that people can read it.

pub mod covers;
pub mod pieces;
pub mod strategies;
