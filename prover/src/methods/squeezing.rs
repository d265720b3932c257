//! Upper bounds for a game that fades: linear bounds that a round squeezes, and then plain rounds within those.

use crate::engines::symbolic::graph::fading::fade;
use crate::evidence::finding::{Finding, Reason};
use crate::invariants::gaps::{Gaps, Guesses};
use crate::invariants::layers::Shown;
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
        let invariant = run.invariant.clone();
        let verifier = &mut Verifier::new(run, &map);
        let (rounds, mut shown) = (&mut verifier.rounds, Shown::default());
        // Where interests are opposed, any equilibrium has the only value, and each agent secures it unaided.
        if let Some(equilibria) = invariant
            && rounds.are_opposed()?
        {
            let guesses = rounds.guessed_gaps(&equilibria, &equilibria)?;
            for guessed in rounds.one_by_one(&guesses)? {
                shown.add(rounds.squeezed(&Gaps::new(), guessed, loss).or_else(Stuck::none_if_too_hard)?);
            }
            if shown.suffices_within(rounds, 1)? || shown.suffices_after(rounds, &[&guesses.others], loss)? {
                return Ok(Finding::Upper(shown.layers, None));
            }
        }
        let feasible = match rounds.are_opposed()? {
            true => None,
            false => rounds.feasible_outcomes().map(Some).or_else(Stuck::none_if_too_hard)?,
        };
        let feasible = feasible.map(|feasible| rounds.abbreviated(feasible));
        let mut equilibria = rounds.everywhere(Vec::new());
        // Trigger strategies are dear, and are looked for only when the stationary equilibria suggest too little.
        for is_stationary in [true, false] {
            let Some(more) = rounds.with_triggers(&equilibria).map(Some).or_else(Stuck::none_if_too_hard)? else {
                break;
            };
            equilibria = rounds.abbreviated(more);
            rounds.after(&equilibria)?;
            if let Err(model) = rounds.wpre.first_bounds(&[])? {
                return Ok(Finding::Counterexample(model, Failing::Unwanted));
            }
            let Guesses { floors, together, others } =
                rounds.guessed_gaps(&equilibria, feasible.as_ref().unwrap_or(&equilibria))?;
            // A round costs far more with each gap, so each short list comes alone. A floor may rest on the sum.
            let lists =
                if is_stationary { vec![&floors, &together, &floors] } else { vec![&others; tuning::MOST_SQUEEZES] };
            if shown.suffices_after(rounds, &lists, loss)? {
                return Ok(Finding::Upper(shown.layers, None));
            }
        }
        if shown.suffices_within(rounds, tuning::MOST_ROUNDS_AFTER_SQUEEZES)? {
            return Ok(Finding::Upper(shown.layers, None));
        } else if rounds.wpre.task.claim.kind != ClaimKind::Attains {
            verifier.unwanted_case()?;
        }
        Ok(Finding::Nothing(Reason::TooWeak))
    }
}
