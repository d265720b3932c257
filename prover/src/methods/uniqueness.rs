//! Guesses that the equilibrium which the lower bounds show is the only one.

use crate::evidence::finding::Finding;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct Uniqueness;

impl Method for Uniqueness {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Upper && run.invariant.is_some() && run.all_play_ends(), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let (map, guess) = (run.map()?, run.invariant.clone().unwrap_or_default());
        Ok(Verifier::new(run, &map).test(&guess)?.into_finding())
    }
}
