//! Backward induction, three times over. Each is far faster than the others on its own games, which is why they stay
//! apart: `tables` on concrete states, `trees` on a large tree with terms for payoffs, and `symbolic` on formulas.
//! `plays` is for games in which nearly all movers are careless.

pub mod plays;
pub mod symbolic;
pub mod tables;
pub mod trees;
