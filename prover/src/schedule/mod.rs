//! Which method is tried when, with how much work, and what came of it.

pub mod claims;
pub mod method;
pub mod open;
pub mod passes;
pub mod record;
pub mod search;
pub mod stopping;
pub mod verdicts;
