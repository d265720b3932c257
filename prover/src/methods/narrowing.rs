//! Starts from the feasible outcomes, and adds a layer of upper bounds for each round of reasoning. No play needs to end.

use crate::evidence::finding::Finding;
use crate::evidence::finding::Reason;
use crate::evidence::upper::Layer;
use crate::invariants::feasible::Feasible;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::tuning;

pub struct Narrowing;

impl Method for Narrowing {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Upper, false)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        let rounds = &mut verifier.rounds;
        let Some(Feasible { mut layers, heads: mut known }) = rounds.feasible(map.measure.as_ref())? else {
            return Ok(Finding::Nothing(Reason::Unsuited("no mover can force play to end")));
        };
        for _ in 0..tuning::MOST_NARROWINGS {
            let next = rounds.after(&known)?;
            let (bounds, measure) = (rounds.bounds(&next)?, rounds.stage_within_a_round());
            layers.push(Layer { bounds, measure, excludes_worst: false, squeeze: None });
            if rounds.wpre.first_bounds(&[])?.is_ok() {
                return Ok(Finding::Upper(layers, None));
            } else if rounds.gap(&known, &next)?.is_none() {
                verifier.unwanted_case()?;
                break;
            }
            known = next;
        }
        Ok(Finding::Nothing(Reason::TooWeak))
    }
}
