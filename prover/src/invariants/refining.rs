//! Guesses, tests, and learns from the state at which the guess fails, until one holds.

use super::hints::unusable;
use super::learn::Learner;
use super::verifier::{Tested, Verifier};
use crate::engines::symbolic::samples::{Trial, describe_case};
use crate::engines::symbolic::task::Task;
use crate::evidence::finding::{Finding, Reason};
use crate::game::survey::whole_steps;
use crate::messages::conclusion::Failing;
use crate::schedule::method::Run;
use crate::schedule::record::Need;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::tuning;

/// What a search for invariants has to go on, besides the states of small games.
#[derive(Clone, Copy, PartialEq)]
pub enum Aid {
    None,
    Hints,
    Ticks,
}

/// A lower bound is the outcome of one way of breaking ties. Any other bound takes those of all ways.
pub fn refine(run: &mut Run, aid: Aid) -> Searched<Finding> {
    let (map, is_lower, blames) = (run.map()?, run.need == Need::Lower, run.is_first_use_of_hints());
    let step = whole_steps(run.task.program).into_iter().max().unwrap_or(1) as usize;
    let samples = if aid == Aid::Ticks { run.task.draw(tuning::SAMPLES, step)? } else { run.samples.clone() };
    let mut verifier = Verifier::new(run, &map);
    let wpre = &mut verifier.rounds.wpre;
    let hints = if aid == Aid::Hints { wpre.hints()? } else { Default::default() };
    let unhinted: Vec<_> = map.game.loops().into_iter().filter(|cut| !hints.contains_key(cut)).collect();
    let plan = Learner::plan(wpre.task, &map.game, is_lower);
    let mut learner = Learner::new(wpre.task, &plan, &unhinted, &samples, aid == Aid::Ticks)?;
    let mut reason = Reason::NoGuessHolds;
    while let Some(mut by_cut) = learner.guess(verifier.rounds.wpre.task, !is_lower)? {
        by_cut.extend(hints.clone());
        let (cut, mut model) = match verifier.rounds.of_cuts(&by_cut).and_then(|guess| verifier.test(&guess)) {
            Ok(Tested::Fails(gap)) => (Some(map.graph.locations[gap.head].cut), gap.model),
            Ok(Tested::Misses(model)) if is_lower => (None, model),
            failed @ (Ok(Tested::Holds(Finding::Nothing(_))) | Err(_)) if is_lower => {
                // Another policy may be easier, or its play may end where this one's does not.
                match failed.map(Tested::into_finding) {
                    Ok(Finding::Nothing(why)) => reason = why,
                    Err(stuck) if stuck.is_too_hard() => reason = Reason::Stuck(stuck),
                    other => return other,
                }
                learner.abandon();
                continue;
            }
            other => return other.map(Tested::into_finding),
        };
        let wpre = &mut verifier.rounds.wpre;
        if is_lower && let Trial::Settled(settled) = examine(wpre.task, &mut model) {
            return Ok(Finding::Settled(settled));
        }
        let blamed = cut.or(hints.keys().next_back().copied().filter(|_| unhinted.is_empty()));
        if let Some(blamed) = blamed.filter(|cut| hints.contains_key(cut)) {
            let warning = unusable(wpre.task.claim, map.game.cuts[blamed].invariants()[0].span);
            let case = describe_case(wpre.task.program, wpre.task.claim, &wpre.task.case_of(&mut model));
            let warning = match cut {
                Some(cut) if is_lower => wpre.explain_break(cut, warning, &mut model)?,
                Some(cut) => warning.note(wpre.describe_gap(cut, &mut model, true)),
                None => warning.note(format!(
                    "in the case {case}, it does not allow the claim's outcome when the loop is first reached"
                )),
            };
            blames.then(|| verifier.record.warn(warning));
            break;
        }
        match cut {
            _ if is_lower => learner.add_counterexample(wpre.task, cut, &mut model)?,
            Some(cut) if learner.add_counterexample_for_all(wpre.task, cut, &mut model)? => {}
            _ => break,
        }
    }
    learner.suspect().into_iter().for_each(|case| verifier.record.suspect(case, Failing::Missing));
    Ok(Finding::Nothing(reason))
}

/// Tries the claim in the case of a model.
fn examine(task: &Task, model: &mut Model) -> Trial {
    let case = task.case_of(model);
    // A small case with many states has infinitely many, and so will the next.
    let sizes = case.0.values().map(|value| usize::try_from(value.clone().max(-value).ceil()).unwrap_or(usize::MAX));
    let most_states = sizes.max().unwrap_or(0).saturating_mul(64);
    task.try_case(&case, most_states.clamp(1 << 14, tuning::STATES_OF_A_COUNTEREXAMPLE))
}
