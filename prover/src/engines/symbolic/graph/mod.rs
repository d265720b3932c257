//! The locations of a game: its cuts, split by the values of the variables that steer play.
//!
//! Solving each location on its own keeps formulas small, and a loop whose rounds such a variable counts turns out to
//! have no cycle at all.

pub mod contexts;
pub mod explore;
pub mod fading;
pub mod locations;
pub mod measures;
