//! From a claim to a verdict: tries small cases, looks for a proof, and turns a failing case into a refutation.

use super::arithmetic::model::Model;
use super::draft::{Attempt, Sides};
use super::findings::{Failing, Findings};
use super::free_outcomes;
use super::lab::{Lab, Searched, Stuck};
use super::lemmas::add_lemmas_to_either;
use super::open::why_open;
use super::refuting::refute;
use super::samples::{SAMPLES, Trial};
use super::search::{has_loops, search};
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::evaluate::survey::nonlinear_spans;
use crate::messages::conclusion::Verdict;
use crate::messages::conclusion::{Conclusion, DeadEnds, Settled};
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::{Goal, SymbolicProof};
use mpl_cert_format::program::{Claim, ClaimKind, Program};
use mpl_check::Emptiness;
use mpl_check::counting::reported_cases;
use mpl_check::warnings::plainly_has_outcome;

/// `effort` is the percentage of its usual work that each method gets.
pub fn settle(program: &Program, claim: &Claim, effort: usize, context: &Context) -> Settled {
    let mut findings = Findings::default();
    let mut conclusion = match Lab::new(program, claim, None, context)
        .and_then(|lab| decide(&mut lab.with_effort(effort), &mut findings))
    {
        Ok(Some(settled)) => settled?,
        other => {
            findings.stuck = other.err().or(findings.stuck.take());
            let fewer_cases = findings.is_beyond_tables
                && findings.at_upper_bounds == Some(false)
                && nonlinear_spans(program).is_empty();
            let dead_ends = DeadEnds { more_search: findings.has_bounds, fewer_cases };
            Conclusion { dead_ends, ..Conclusion::open(why_open(program, claim, &findings)) }
        }
    };
    if conclusion.verdict != Verdict::Proved {
        conclusion.diagnostics.splice(..0, free_outcomes::warning(program, claim, context));
    }
    // Several methods may try the same hint.
    let mut blamed = Vec::new();
    for warning in findings.warnings {
        if !blamed.contains(&warning.place()) {
            blamed.push(warning.place());
            conclusion.diagnostics.insert(blamed.len() - 1, warning);
        }
    }
    Ok(conclusion)
}

fn decide(lab: &mut Lab, findings: &mut Findings) -> Searched<Option<Settled>> {
    let samples = lab.draw(if has_loops(lab.program) { SAMPLES } else { 4 }, 1)?;
    if let Some(settled) = try_small_cases(lab, &samples, findings)? {
        return Ok(Some(settled));
    }
    let kind = lab.claim.kind;
    let sides = Sides { lower: kind != ClaimKind::No, upper: matches!(kind, ClaimKind::Every | ClaimKind::No) };
    let (mut model, failing) = match search(lab, sides, &samples, findings)? {
        Attempt::Found(proof) => {
            findings.has_bounds = true;
            return proved(lab, *proof, findings.restated.take(), &samples).map(|conclusion| Some(Ok(conclusion)));
        }
        Attempt::Settled(settled) => return Ok(Some(*settled)),
        Attempt::Nothing => return try_suspects(lab, &samples, findings),
        Attempt::Missing(model) | Attempt::MayFault(model) => (model, Failing::Missing),
        Attempt::Unwanted(model) => (model, Failing::Unwanted),
    };
    let case = lab.case_of(&mut model);
    if let Trial::Settled(settled) = lab.try_case(&case, 1 << 22) {
        return Ok(Some(*settled));
    }
    findings.counterexample = Some(case.clone());
    refute(lab, &case, failing, lab.effort, findings)
}

/// Where no proof is found, the claim may be false: in a case at which a guess failed, or in any small one.
fn try_suspects(lab: &mut Lab, samples: &[Model], findings: &mut Findings) -> Searched<Option<Settled>> {
    const MOST_TRIES: usize = 4;
    let failing = if findings.at_upper_bounds.is_some() { Failing::Unwanted } else { Failing::Missing };
    let spread = samples.iter().step_by(samples.len().div_ceil(MOST_TRIES).max(1));
    let mut suspects = std::mem::take(&mut findings.suspects);
    for case in spread.map(|model| lab.case_of(&mut model.clone())) {
        if !suspects.contains(&(case.clone(), failing)) {
            suspects.push((case, failing));
        }
    }
    for (case, failing) in suspects.iter().take(MOST_TRIES) {
        if let Ok(Some(settled)) = refute(lab, case, *failing, lab.effort / 8, &mut Findings::default()) {
            return Ok(Some(settled));
        }
    }
    Ok(None)
}

/// Tables find most faults, and refute most false claims whose cases are finite, sooner than formulas would.
fn try_small_cases(lab: &mut Lab, samples: &[Model], findings: &mut Findings) -> Searched<Option<Settled>> {
    const MOST_STATES: usize = 1 << 18;
    let models = lab.model_alone(lab.start_fault)?.into_iter().chain(samples.iter().cloned());
    let mut cases: Vec<_> = models.map(|mut model| lab.case_of(&mut model)).collect();
    cases.sort_by_key(Case::rank);
    cases.dedup();
    for case in &cases {
        match lab.try_case(case, MOST_STATES) {
            Trial::Settled(settled) => return Ok(Some(*settled)),
            Trial::OutOfReach => {
                findings.is_beyond_tables = true;
                break;
            }
            Trial::Holds => {}
        }
    }
    Ok(None)
}

fn proved(
    lab: &mut Lab,
    mut proof: SymbolicProof,
    restated: Option<SymbolicProof>,
    samples: &[Model],
) -> Searched<Conclusion> {
    let (program, claim) = (lab.program, lab.claim);
    let lemmas = add_lemmas_to_either(program, claim, restated, &mut proof)?;
    match (&lemmas.missing[..], &mut proof.lower) {
        ([], _) => {}
        ([Goal::Inhabited], Some(lower)) => lower.outcome = None,
        _ => return Err(Stuck::Unproved),
    }
    let mut true_models = samples.iter().cloned();
    let example =
        true_models.find_map(|mut model| lab.holds(&mut model, lab.background).then(|| lab.case_of(&mut model)));
    let empty = example.is_none().then_some(Emptiness::NoExample);
    proof.example = example.as_ref().map(Case::written);
    let has_outcome = proof.lower.iter().any(|lower| lower.outcome.is_some()) || plainly_has_outcome(program, claim);
    Ok(Conclusion::proved(
        program,
        claim,
        Evidence::Symbolic(proof),
        reported_cases(program, claim),
        lemmas.ends,
        empty,
        has_outcome,
    ))
}
