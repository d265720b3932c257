//! What a rule leaves for a lemma to show.

use super::terms::{FALSE, Formula, TRUE};
use mpl_cert_format::formulas::Goal;

/// The hypotheses imply the conclusion, whatever values within their ranges the leaves may have.
pub struct Obligation {
    pub goal: Goal,
    pub hypotheses: Vec<Formula>,
    pub conclusion: Formula,
}

impl Obligation {
    /// Whether it needs no lemma.
    pub fn is_plain(&self) -> bool {
        self.conclusion == TRUE || self.hypotheses.contains(&FALSE)
    }

    /// The formulas that all hold wherever it fails.
    pub fn negation(&self) -> impl Iterator<Item = Formula> {
        self.hypotheses.iter().copied().chain([!self.conclusion])
    }
}
