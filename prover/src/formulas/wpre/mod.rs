//! Weakest preconditions as formulas.

pub mod choice;
pub mod claims;
pub mod predicates;
pub mod project;
pub mod symmetric;
pub mod witnesses;
