//! Restates what was found so that people can read it.

pub mod strategies;
