//! Backward induction that solves each choice once for all states, where telling its locations apart was too much.

use crate::engines::symbolic::graph::explore::{Grain, map};
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::finding::Finding;
use crate::schedule::method::{Fit, Map, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;

pub struct MergedLocations;

impl Method for MergedLocations {
    fn fit(&self, run: &mut Run) -> Fit {
        let would_merge = |map: &Map| map.game.loops().is_empty() && map.graph.locations.len() > map.game.cuts.len();
        Fit::when(run.need == Need::Verdict && run.map_is(would_merge), false)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let (game, graph) = map(run.task, Some(Grain::ONE_FOR_EACH_CUT))?;
        Wpre::new(run.task, &game, &graph).by_backward_induction(run.sides, &graph.first_locations())
    }
}
