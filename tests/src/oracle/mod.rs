//! A brute-force oracle for random programs, which shares no code with the prover or the checker.
//!
//! It has two solvers: [`by_definition`] for tiny games, and [`by_fixed_point`] for all of them. [`judge`] and
//! [`solve`] use the first wherever they can. It panics on a program that is ill-typed, is not finite, or faults
//! outside its mechanism.

mod case;
mod definition;
mod eval;
mod fixed_point;
mod game;
mod graph;
mod judge;
mod outcome;
mod solve;
pub mod strategies;
pub mod totals;
mod value;

pub use self::case::{Case, cases};
pub(crate) use self::case::{SolvedCase, first_fault};
pub use self::definition::by_definition;
pub use self::eval::Fault;
pub use self::fixed_point::by_fixed_point;
pub use self::game::{Game, Unsolved};
pub(crate) use self::judge::judge_claim;
pub use self::judge::{ClaimJudgement, Expected, Judgement, judge};
pub use self::outcome::Outcome;
pub use self::solve::{Solution, solve};
pub use self::value::{Valuation, Value};
