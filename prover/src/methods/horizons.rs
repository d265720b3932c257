//! Solves the game as if play had to end within one round, then two, and so on, until the equilibria repeat.

use crate::evidence::finding::Finding;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::smt::stuck::Searched;
use crate::tuning;

pub struct Horizons;

impl Method for Horizons {
    fn fit(&self, run: &mut Run) -> Fit {
        run.fit_for_endless_play()
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        let within_a_round = verifier.rounds.outcomes_of(None, 1)?;
        verifier.iterate(within_a_round, tuning::MOST_HORIZONS)
    }
}
