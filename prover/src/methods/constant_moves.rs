//! Looks for a stationary equilibrium: one in which the movers of each location always make the same moves.

use crate::evidence::finding::Finding;
use crate::evidence::finding::Reason;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::smt::stuck::Searched;

pub struct ConstantMoves;

impl Method for ConstantMoves {
    fn fit(&self, run: &mut Run) -> Fit {
        run.fit_for_endless_play()
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        match verifier.stationary()? {
            Some(guess) => verifier.accept(&guess).map(|tested| tested.into_finding()),
            None => Ok(Finding::Nothing(Reason::NoGuessHolds)),
        }
    }
}
