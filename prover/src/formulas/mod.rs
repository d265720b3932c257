//! The formula engine: proofs for all cases at once, and refutations of games with infinite menus.
//!
//! It builds terms with the checker's own evaluator, because a lemma must be about exactly the checker's formula.
//! `search` finds the bounds that a verdict needs, from the `graph` of the game's locations and their `wpre`;
//! `loops` guesses what no such graph gives; `bounds` writes them, and `lemmas` has their obligations refuted.

pub mod arithmetic;
pub mod bounds;
pub mod describing;
pub mod dice;
pub mod draft;
pub mod findings;
pub mod free_outcomes;
pub mod graph;
pub mod lab;
pub mod lemmas;
pub mod loops;
pub mod notation;
pub mod open;
pub mod refuting;
pub mod running;
pub mod samples;
pub mod search;
pub mod simplify;
pub mod story;
pub mod trees;
pub mod verdicts;
pub mod wpre;
pub mod writer;

pub use verdicts::settle;
