//! Learns invariants that speak of the nearest ticks of a clock which moves in steps.

use crate::evidence::finding::Finding;
use crate::invariants::learn::Learner;
use crate::invariants::refining::{Aid, refine};
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct Ticks;

impl Method for Ticks {
    fn fit(&self, run: &mut Run) -> Fit {
        // Ticks mislead where a sum of payoffs only looks like a clock.
        Fit::when(run.need == Need::Lower && Learner::has_ticks(run.task.program), false)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        refine(run, Aid::Ticks)
    }
}
