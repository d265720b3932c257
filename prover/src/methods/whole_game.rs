//! Finds all the equilibrium outcomes of a game without cycles, whatever the claim is.

use crate::engines::symbolic::wpre::{Demand, Wpre};
use crate::evidence::finding::{Finding, Reason};
use crate::schedule::method::{Fit, Method, Run, tell};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct WholeGame;

impl Method for WholeGame {
    fn fit(&self, run: &mut Run) -> Fit {
        // The claim's own terms can make a question too hard, but leaving them out saves no work.
        let was_too_hard = matches!(run.record.last_reason(), Some(Reason::Stuck(stuck)) if stuck.is_too_hard());
        let is_wanted = run.need == Need::Outcomes || run.need == Need::Verdict && was_too_hard;
        Fit::when(is_wanted && run.map_is(|map| map.is_acyclic), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut wpre = Wpre::new(run.task, &map.game, &map.graph);
        let Some(listener) = &mut run.listener else {
            return wpre.by_backward_induction(run.sides, &vec![false; map.graph.locations.len()]);
        };
        let mut order = map.graph.backwards(|_| false).into_iter().flatten();
        order.try_for_each(|location| wpre.solve_location(location, &Demand::EVERYTHING))?;
        tell(listener, &mut wpre, true)
    }
}
