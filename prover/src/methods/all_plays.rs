//! Proves a guarantee or dominance by showing that no play reaches a state from which it fails.

use crate::engines::plays::bounds::AllPlays;
use crate::engines::plays::fixed_points::FixedPoint;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::draft::Draft;
use crate::evidence::finding::{Finding, Reason};
use crate::evidence::upper::Layer;
use crate::messages::conclusion::Failing;
use crate::schedule::method::{Fit, Map, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::tuning;

pub struct AllPlaysHold;

impl Method for AllPlaysHold {
    fn fit(&self, run: &mut Run) -> Fit {
        if !(run.sides.upper && run.is_about_all_plays()) {
            return Fit::None;
        }
        let is_whole = run.need == Need::Verdict && run.map_is(|map| map.is_acyclic);
        Fit::when(is_whole || run.need == Need::Upper, true)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        for rounds in tuning::ROUNDS_OF_A_FIXED_POINT {
            let Some(plays) = AllPlays::new(run.task, FixedPoint { game: &map.game, graph: &map.graph, rounds })?
            else {
                return Ok(Finding::Nothing(Reason::Unsuited("the game has too many locations")));
            };
            let reach = plays.reach(run.task)?;
            if let (true, Some(model)) = (map.is_acyclic, run.task.small_model(reach.at_start)?) {
                let faulty = Reach::new(run.task, &map.graph, true)?.at_start;
                let fault = run.task.small_model(faulty)?.map(|model| Finding::Counterexample(model, Failing::Fault));
                return Ok(fault.unwrap_or(Finding::Counterexample(model, Failing::Unwanted)));
            } else if run.task.smt.model(reach.at_start)?.is_none() {
                return match plays.layers(run.task, map.measure.as_ref())? {
                    None => Ok(Finding::Nothing(Reason::NoMeasure)),
                    Some(layers) if run.need == Need::Upper => Ok(Finding::Upper(layers, Some(reach))),
                    Some(layers) => proof(run, &map, &reach, &layers),
                };
            }
        }
        Ok(Finding::Nothing(Reason::TooWeak))
    }
}

fn proof<'p>(run: &mut Run<'_, 'p>, map: &Map<'p>, reach: &Reach, layers: &[Layer]) -> Searched<Finding> {
    run.task.smt.allow(tuning::SHARES);
    let (mut draft, mut wpre) = (Draft::new(run.task), Wpre::new(run.task, &map.game, &map.graph));
    draft.upper = Some(wpre.upper(&mut draft.writer, reach, layers)?);
    if run.sides.lower {
        wpre.by_policy(&[], &reach.moves)?;
        let Ok(outcome) = wpre.attained()? else { return Ok(Finding::Nothing(Reason::TooWeak)) };
        let measures = wpre.measures(map.measure.as_ref())?.unwrap_or_default();
        draft.lower = Some(wpre.lower(&mut draft.writer, &outcome, &measures)?);
    }
    let is_worth_restating = run.sides.lower && map.graph.locations.len() <= tuning::MOST_LOCATIONS_OF_PLAYS_RESTATED;
    Ok(if is_worth_restating { wpre.finish(draft)? } else { draft.into_proof(wpre.task, &map.game).into() })
}
