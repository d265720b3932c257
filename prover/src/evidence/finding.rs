//! What a method comes to.

use super::upper::Layer;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::rounds::Heads;
use crate::messages::conclusion::{Failing, Settled};
use crate::smt::model::Model;
use crate::smt::stuck::Stuck;
use mpl_cert_format::formulas::{Lower, SymbolicProof};

pub enum Finding {
    /// The scheduler gives it its lemmas.
    Proof(Box<Proof>),
    /// A proof with its lemmas, and whether it shows that play ends.
    Certified(Box<SymbolicProof>, bool),
    /// The lower bounds of a game with loops, in the terms of the run's draft, and the guess that gave them.
    Lower(Lower, Heads),
    /// With the states of which they speak, unless those are all that the locations allow.
    Upper(Vec<Layer>, Option<Reach>),
    /// The claim fails in the case of this model.
    Counterexample(Model, Failing),
    /// Tables settled the claim in a case that came up.
    Settled(Box<Settled>),
    /// `solve` or `when` has heard enough.
    Answer,
    Nothing(Reason),
}

/// A proof, less its lemmas.
pub struct Proof {
    pub as_found: SymbolicProof,
    /// The same in plainer terms.
    pub restated: Option<SymbolicProof>,
}

/// Why a method found nothing.
#[derive(Clone)]
pub enum Reason {
    Stuck(Stuck),
    /// The game is not of the kind that the method needs: it has, or lacks, what this says.
    Unsuited(&'static str),
    /// The claim holds in so many cases, each of which tables could solve.
    HoldsInSamples(usize),
    NoGuessHolds,
    /// A guess holds, but is too weak for what is asked.
    TooWeak,
    /// A guess holds and gives the claim, but play is not shown to end.
    NoMeasure,
}

impl From<SymbolicProof> for Finding {
    fn from(as_found: SymbolicProof) -> Self {
        Finding::Proof(Box::new(Proof { as_found, restated: None }))
    }
}
