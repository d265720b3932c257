//! What the methods for loops share: ways to guess the outcomes at the head of a loop, and the test of a guess.

pub mod feasible;
pub mod forcing;
pub mod gaps;
pub mod hints;
pub mod layers;
pub mod learn;
pub mod promises;
pub mod refining;
pub mod sequences;
pub mod stationary;
pub mod verifier;
