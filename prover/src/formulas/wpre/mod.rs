//! Weakest preconditions as formulas.

pub mod choice;
pub mod predicates;
pub mod project;
