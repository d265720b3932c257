//! Restates what was found so that people can read it.

pub mod covering;
pub mod covers;
pub mod numbers;
pub mod pieces;
pub mod shortening;
pub mod strategies;
pub mod ties;
