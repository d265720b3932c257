//! Solves a game without cycles from its end, and its first choices only as far as the claim needs.

use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::finding::{Finding, Reason};
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct BackwardInduction;

impl Method for BackwardInduction {
    fn fit(&self, run: &mut Run) -> Fit {
        // The author of a hint wants to hear whether it works.
        let takes_hints = run.sides.lower;
        let applies =
            run.need == Need::Verdict && run.map_is(|map| map.is_acyclic && !(takes_hints && map.game.has_hints()));
        // If reachability was too much work, whole sets of outcomes are more.
        let was_too_much = matches!(run.record.last_reason(), Some(Reason::Stuck(stuck)) if stuck.is_out_of_work());
        Fit::when(applies && !(run.is_about_all_plays() && run.sides.upper && was_too_much), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        Wpre::new(run.task, &map.game, &map.graph).by_backward_induction(run.sides, &map.graph.first_locations())
    }
}
