//! Questions about formulas of arithmetic. Nothing here knows of games.

pub mod approximate;
pub mod dice;
pub mod extremes;
pub mod model;
pub mod polynomials;
pub mod projection;
pub mod regions;
pub mod session;
pub mod solver;
pub mod stuck;
pub mod substitution;
pub mod terms;
pub mod walk;
pub mod witnesses;
