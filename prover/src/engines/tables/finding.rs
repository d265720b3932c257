//! What a claim comes to in one case.

use super::outcomes::Outcome;
use mpl_cert_format::number::Word;

/// What a claim comes to in one case.
pub enum Finding {
    Holds,
    /// This outcome meets an `attains` formula and is no equilibrium outcome.
    Missing(Vec<Word>),
    /// This equilibrium outcome breaks an `every` formula, or meets a `no` formula.
    Unwanted(Outcome),
    NoneWanted,
}
