//! Lower bounds for a game that fades: stationary equilibria, triggers, sticks and carrots, and sets that generate themselves.

use crate::engines::symbolic::rounds::Heads;
use crate::engines::symbolic::wpre::Manner;
use crate::evidence::finding::{Finding, Reason};
use crate::invariants::promises::joined;
use crate::invariants::verifier::{Tested, Verifier};
use crate::messages::conclusion::Failing;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, TRUE};
use mpl_cert_format::program::ClaimKind;

pub struct SelfGeneration;

impl Method for SelfGeneration {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(matches!(run.need, Need::Lower | Need::Outcomes) && run.must_fade(), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let verifier = &mut Verifier::new(run, &map);
        let (mut known, mut suspect) = (verifier.rounds.everywhere(Vec::new()), None);
        if verifier.need == Need::Outcomes {
            return offer_outcomes(verifier, known);
        }
        let is_about_a_set =
            verifier.rounds.wpre.task.claim.kind == ClaimKind::Attains && !verifier.rounds.wpre.task.is_pinned;
        for count in [1, 1, 2] {
            let tested = match is_about_a_set {
                true => with_the_claimed_set(verifier, &known),
                false => with_promises(verifier, &known, count),
            };
            match tested.map(Some).or_else(Stuck::none_if_too_hard)? {
                Some(Ok(finding)) => return Ok(finding),
                Some(Err(model)) => suspect = model.or(suspect),
                None => {}
            }
            if count == 1 {
                known = verifier.rounds.with_triggers(&known)?;
                known = verifier.rounds.abbreviated(known);
            }
        }
        if let Some(mut model) = suspect {
            verifier.record.suspect(verifier.rounds.wpre.task.case_of(&mut model), Failing::Missing);
        }
        Ok(Finding::Nothing(Reason::NoGuessHolds))
    }
}

/// Offers the stationary equilibria, and then the trigger strategies too.
fn offer_outcomes(verifier: &mut Verifier, mut known: Heads) -> Searched<Finding> {
    for _ in 0..2 {
        known = verifier.rounds.with_triggers(&known)?;
        known = verifier.rounds.abbreviated(known);
        if let Tested::Holds(Finding::Answer) = verifier.test(&known)? {
            return Ok(Finding::Answer);
        }
    }
    Ok(Finding::Nothing(Reason::TooWeak))
}

/// A finding, or else a case that was missed.
type Tried = Searched<Result<Finding, Option<Model>>>;

fn with_promises(verifier: &mut Verifier, known: &Heads, count: usize) -> Tried {
    let promises = verifier.rounds.promises(known, count, Manner::default())?;
    let suits = [promises.are_kept, verifier.rounds.wpre.attainment()?.0];
    let task = &mut *verifier.rounds.wpre.task;
    let suits = task.smt.all(suits);
    let solutions = task.smt.exists(&promises.variables, suits, TRUE)?;
    let is_covered = task.smt.union(&solutions);
    if let Some(model) = task.small_model(!is_covered)? {
        return Ok(Err(Some(model)));
    }
    let promised = verifier.rounds.promised(&solutions)?;
    let promised = verifier.rounds.abbreviated(promised);
    let guess = verifier.rounds.tidied(joined(known.clone(), promised))?;
    tested(verifier, &guess)
}

/// The outcomes that an `attains` claims may generate themselves, with what is known for threats.
fn with_the_claimed_set(verifier: &mut Verifier, known: &Heads) -> Tried {
    // The claim speaks of the start, and other heads may have other outcomes.
    if known.len() > 1
        && known.values().all(|pieces| !pieces.is_empty())
        && let Ok(finding) = tested(verifier, known)?
    {
        return Ok(Ok(finding));
    }
    let wpre = &mut verifier.rounds.wpre;
    let claimed = wpre.task.meets_formula(&wpre.task.outcome.clone())?;
    let claimed = wpre.split_up(claimed)?;
    let guess = joined(known.clone(), verifier.rounds.everywhere(claimed));
    let guess = verifier.rounds.tidied(guess)?;
    tested(verifier, &guess)
}

fn tested(verifier: &mut Verifier, guess: &Heads) -> Tried {
    Ok(match verifier.test(guess)? {
        Tested::Holds(Finding::Nothing(_)) => Err(None),
        Tested::Holds(finding) => Ok(finding),
        Tested::Misses(model) => Err(Some(model)),
        // The outcome that a round loses is the likeliest not to be attained.
        Tested::Fails(mut gap) => {
            let task = &mut *verifier.rounds.wpre.task;
            for (cell, &variable) in task.outcome_cells.iter().zip(&task.outcome) {
                let value = task.smt.value(&mut gap.model, variable);
                gap.model.set(task.start[&cell.slot], value);
            }
            let mut model = Model::new(
                task.case_cells()
                    .iter()
                    .map(|(_, cell)| (task.start[&cell.slot], task.smt.value(&mut gap.model, task.start[&cell.slot]))),
            );
            Err((task.smt.background != FALSE && task.smt.holds(&mut model, task.smt.background)).then_some(model))
        }
    })
}
