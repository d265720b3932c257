//! Learns invariants that speak of the nearest ticks of a clock which moves in steps, or of a remainder by a parameter.

use crate::evidence::finding::Finding;
use crate::game::survey::divisors_in_claims;
use crate::invariants::learn::Learner;
use crate::invariants::refining::{Aid, refine};
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct Ticks;

impl Method for Ticks {
    fn fit(&self, run: &mut Run) -> Fit {
        let applies = run.takes_guesses() && (run.need == Need::Lower || run.all_play_ends());
        // Ticks mislead where a sum of payoffs only looks like a clock, but a claim's remainders do not.
        Fit::when(applies && Learner::has_ticks(run.task.program), !divisors_in_claims(run.task.program).is_empty())
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        refine(run, Aid::Ticks)
    }
}
