//! Named strategies, as a user meets them. `random_strategies` compares their verdicts with brute force.

mod errors;
mod solving;
mod stories;
mod verdicts;
