//! The questions that come before a claim: what the equilibria are (`regions`, `plays`), and `when` a claim holds.
//!
//! An answer is exact if it comes from tables or from exact weakest preconditions. One that rests on a guess is
//! written as claims, and counts only as far as the prover proves those.

pub mod asking;
pub mod covering;
pub mod estimates;
pub mod page;
pub mod plays;
pub mod plot;
pub mod regions;
pub mod samples;
pub mod shortening;
pub mod when;
pub mod wording;
