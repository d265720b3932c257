//! Deciding formulas, and walking their terms.

pub mod model;
pub mod polynomials;
pub mod solver;
pub mod substitution;
pub mod terms;
pub mod walk;
