//! Why a claim about a strategy fails, told of the source's game and not of the derived one.

pub mod by_formulas;
pub mod by_tables;
pub mod lines;
pub mod rehearsal;
pub mod telling;
