//! Upper bounds for a game that fades: linear bounds that a round squeezes, and then plain rounds within those.

use crate::engines::symbolic::graph::fading::fade;
use crate::evidence::finding::{Finding, Reason};
use crate::evidence::upper::Layer;
use crate::invariants::gaps::Gaps;
use crate::invariants::verifier::Verifier;
use crate::messages::conclusion::Failing;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::{Searched, Stuck};
use crate::tuning;
use mpl_cert_format::program::ClaimKind;

pub struct Squeezing;

impl Method for Squeezing {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Upper && run.must_fade(), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let loss = fade(run.task, &map.graph)?.loss.ok_or(Stuck::MayNotFade)?;
        let verifier = &mut Verifier::new(run, &map);
        let rounds = &mut verifier.rounds;
        let mut equilibria = rounds.everywhere(Vec::new());
        for _ in 0..2 {
            let Some(more) = rounds.with_triggers(&equilibria).map(Some).or_else(Stuck::none_if_too_hard)? else {
                break;
            };
            equilibria = rounds.abbreviated(more);
            rounds.after(&equilibria)?;
            if let Err(model) = rounds.wpre.first_bounds(&[])? {
                return Ok(Finding::Counterexample(model, Failing::Unwanted));
            }
        }
        let feasible = rounds.feasible_outcomes().map(Some).or_else(Stuck::none_if_too_hard)?;
        let feasible = feasible.map(|feasible| rounds.abbreviated(feasible));
        let guesses = rounds.guessed_gaps(&equilibria, feasible.as_ref().unwrap_or(&equilibria))?;
        let (mut layers, mut known, zero) = (Vec::new(), Gaps::new(), rounds.wpre.task.smt.constant(0));
        for (step, guessed) in [&guesses[0]].into_iter().chain([&guesses[1]; tuning::MOST_SQUEEZES]).enumerate() {
            let layer = rounds.squeezed(&known, guessed.clone(), loss).or_else(Stuck::none_if_too_hard)?;
            let is_last = step > 0 && layer.is_none() || step == tuning::MOST_SQUEEZES;
            for (head, gaps) in layer.iter().flat_map(|layer| &layer.squeeze).flat_map(|squeeze| &squeeze.gaps) {
                known.entry(*head).or_default().extend(gaps);
            }
            layers.extend(layer);
            let mut heads = rounds.within_gaps(&known, &Gaps::new(), zero)?;
            for _ in 0..if is_last { tuning::MOST_ROUNDS_AFTER_SQUEEZES } else { 1 } {
                let next = rounds.after(&heads)?;
                let suffices = rounds.wpre.first_bounds(&[])?.is_ok();
                if suffices || is_last {
                    let (bounds, measure) = (rounds.bounds(&next)?, rounds.stage_within_a_round());
                    layers.push(Layer { bounds, measure, excludes_worst: false, squeeze: None });
                }
                if suffices {
                    return Ok(Finding::Upper(layers, None));
                } else if !is_last || rounds.gap(&heads, &next)?.is_none() {
                    break;
                }
                heads = rounds.both(&heads, &next)?;
            }
            if is_last {
                break;
            }
        }
        if rounds.wpre.task.claim.kind != ClaimKind::Attains {
            verifier.unwanted_case()?;
        }
        Ok(Finding::Nothing(Reason::TooWeak))
    }
}
