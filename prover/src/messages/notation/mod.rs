//! Writes terms and formulas as a source would write them.

pub mod conditions;
mod factored;
pub mod numbers;
pub mod printer;
