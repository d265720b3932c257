//! What the prover says: diagnostics, conclusions, and values in words.

pub mod conclusion;
pub mod diagnostic;
pub mod story;
pub mod words;
