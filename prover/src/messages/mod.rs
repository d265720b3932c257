//! What the prover says: diagnostics, conclusions, and values in words.

pub mod conclusion;
pub mod describing;
pub mod diagnostic;
pub mod free_outcomes;
pub mod narrator;
pub mod notation;
pub mod refutation;
pub mod story;
pub mod words;
