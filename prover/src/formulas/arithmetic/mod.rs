//! Deciding formulas, and walking their terms.

pub mod model;
pub mod solver;
