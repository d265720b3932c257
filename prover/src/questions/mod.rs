//! The questions that come before a claim: what the equilibria are (`regions`, `plays`), and `when` a claim holds.
//!
//! An answer is exact if it comes from tables or from exact weakest preconditions. One that rests on a guess is
//! turned into claims, and counts only as far as the prover proves those.

pub mod asking;
pub mod cases;
pub mod estimates;
pub mod expressions;
pub mod page;
pub mod payoffs;
pub mod plays;
pub mod plot;
pub mod regions;
pub mod strategy;
pub mod thresholds;
pub mod when;
pub mod wording;
