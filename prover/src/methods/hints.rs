//! Takes each loop's `invariant` hint for its guess, and learns the invariants of the loops that have none.

use crate::evidence::finding::Finding;
use crate::invariants::hints::unusable;
use crate::invariants::refining::{Aid, refine};
use crate::schedule::method::{Fit, Method, Run};
use crate::smt::stuck::Searched;

pub struct Hints;

impl Method for Hints {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.takes_guesses() && run.map_is(|map| map.game.has_hints()), true)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let (map, finding) = (run.map()?, refine(run, Aid::Hints));
        let why = match &finding {
            Ok(Finding::Nothing(reason)) => reason.in_words(run.task.program),
            Err(stuck) => stuck.in_words(run.task.program),
            Ok(_) => return finding,
        };
        // A hint is never dropped without a word.
        if run.is_first_use_of_hints() && run.record.warnings.is_empty() {
            let spans = map.game.cuts.iter().filter_map(|cut| Some(cut.invariants().first()?.span));
            spans.for_each(|span| run.record.warn(unusable(run.task.claim, span).note(&why)));
        }
        finding
    }
}
