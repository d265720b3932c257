//! Reasons about all the plays of a derived game in which the source's agents are careless. That needs no equilibria,
//! only reachability, so it stays cheap with many movers and takes loops.

pub mod bounds;
pub mod fixed_points;
mod outcomes;
pub mod policy;
pub mod roles;
pub mod search;
