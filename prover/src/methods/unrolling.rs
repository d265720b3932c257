//! Adds the states with one more round to go, until they are enough. That suits a loop with a bounded deadline.

use crate::evidence::finding::Finding;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::tuning;

pub struct Unrolling;

impl Method for Unrolling {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.takes_guesses() && (run.need == Need::Lower || run.all_play_ends()), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        verifier.iterate(verifier.rounds.everywhere(Vec::new()), tuning::MOST_UNROLLED)
    }
}
