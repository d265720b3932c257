//! For a game without cycles in which ties give a draw too many expected outcomes: only what some linear forms see of them.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::rounds::Heads;
use crate::engines::symbolic::wpre::{Demand, Means};
use crate::evidence::finding::Finding;
use crate::invariants::verifier::{Tested, Verifier};
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct Extremes;

impl Method for Extremes {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(matches!(run.need, Need::Lower | Need::Upper) && run.has_too_many_means(), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        // With no cycle, the head of a loop is solved like any other location.
        verifier.rounds.heads.clear();
        verifier.rounds.order = map.graph.backwards(|_| false).expect("there is no cycle");
        let (rounds, nothing) = (&mut verifier.rounds, Heads::new());
        if verifier.need == Need::Lower {
            rounds.wpre.means = Means::Extremes;
            return verifier.test(&nothing).map(Tested::into_finding);
        }
        rounds.wpre.means = Means::Extents;
        let is_draw = |location: usize| map.graph.locations[location].stage.draw.is_some();
        let after_draws: Vec<_> = map.graph.links().filter(|&(from, _)| is_draw(from)).map(|(_, to)| to).collect();
        let mut bounds = vec![Bound::default(); map.graph.locations.len()];
        for location in rounds.order.clone() {
            rounds.wpre.solve_location(location, &Demand::EVERYTHING)?;
            bounds[location] = rounds.wpre.exact_bound(location)?;
            // The lemma of a draw would go through all combinations, unless each bound after it states its extents.
            if after_draws.contains(&location) {
                let (one, pieces) = (rounds.wpre.task.smt.constant(1), rounds.wpre.solved[&location].pieces.clone());
                let extents = rounds.wpre.at(location, |wpre| wpre.task.within_extents(&[(one, pieces)], one))?;
                bounds[location].formula = rounds.wpre.task.smt.all([bounds[location].formula, extents]);
            }
        }
        verifier.as_upper(bounds).map(Tested::into_finding)
    }
}
