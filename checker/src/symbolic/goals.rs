//! Which bounds each verdict needs, and all the obligations that they leave.

use super::case::Case;
use super::evaluator::Evaluator;
use super::lower::{self, Shown};
use super::obligation::Obligation;
use super::rules::Rules;
use super::upper::{self, Excluded};
use super::written::numeral;
use crate::derivation::plan_of;
use crate::failure::{Checked, Condition, ascending, require};
use mpl_cert_format::formulas::{Goal, Leaf, SymbolicProof};
use mpl_cert_format::program::{Claim, ClaimKind, Program, Role};

/// If all the obligations hold, so does the verdict.
pub struct Goals<'p> {
    pub rules: Rules<'p>,
    pub obligations: Vec<Obligation>,
    /// Whether the equilibria that are shown have play that ends. Upper bounds alone show none.
    pub ends: bool,
}

/// What the lower and the upper bounds must show.
fn needs(kind: ClaimKind, proof: &SymbolicProof) -> (Option<Shown>, Option<Excluded>) {
    match (kind, proof.counterexample.is_some()) {
        (ClaimKind::Attains, false) => (Some(Shown::EachThatMeets), None),
        (ClaimKind::Some, false) | (ClaimKind::No, true) => (Some(Shown::OneThatMeets), None),
        (ClaimKind::Every, false) => (Some(Shown::AnyOne), Some(Excluded::Breaking)),
        (ClaimKind::Every, true) if proof.lower.is_some() => (Some(Shown::OneThatBreaks), None),
        // The counterexample to an `attains` pins the outcome in question to one that meets the formula.
        (ClaimKind::No, false) | (ClaimKind::Attains | ClaimKind::Some | ClaimKind::Every, true) => {
            (None, Some(Excluded::Meeting))
        }
    }
}

/// The caller checks that the claim covers the counterexample, if there is one.
pub fn goals<'p>(program: &'p Program, claim: &'p Claim, proof: &'p SymbolicProof, work: usize) -> Checked<Goals<'p>> {
    let (shown, excluded) = needs(claim.kind, proof);
    require(shown.is_some() == proof.lower.is_some(), Condition::WrongBounds)?;
    require((excluded.is_some() || program.has_totals) == proof.upper.is_some(), Condition::WrongBounds)?;
    let plan = plan_of(program, &proof.derivation, count_cuts(proof)?)?;

    let mut evaluator = evaluator_for(program, proof, work)?;
    let case = Case::new(&mut evaluator, claim)?;
    let no_fault = Obligation { goal: Goal::Case, hypotheses: vec![case.typed], conclusion: case.covered.defined };
    let (reach, fading, sized) = Default::default();
    let mut rules = Rules { evaluator, claim, case, plan, written: &proof.terms, reach, fading, sized };
    rules.take_totals(proof)?;
    let (mut obligations, mut ends) = (vec![no_fault], true);
    if let (Some(lower), Some(shown)) = (&proof.lower, shown) {
        obligations.extend(lower::obligations(&mut rules, lower, shown)?);
        ends = lower::shows_ending(&rules, lower);
    }
    if let Some(upper) = &proof.upper {
        obligations.extend(upper::obligations(&mut rules, upper, excluded)?);
    }
    if program.has_totals {
        ends = !rules.has_loss();
    }
    Ok(Goals { rules, obligations, ends })
}

fn count_cuts(proof: &SymbolicProof) -> Checked<usize> {
    match (&proof.lower, &proof.upper) {
        (Some(lower), Some(upper)) if lower.cuts.len() != upper.reach.len() => Err(Condition::WrongArity.into()),
        (Some(lower), _) => Ok(lower.cuts.len()),
        (None, Some(upper)) => Ok(upper.reach.len()),
        (None, None) => Ok(0),
    }
}

/// An evaluator that unrolls loops as the proof says, and in which the leaves of a counterexample are its values.
fn evaluator_for<'p>(program: &'p Program, proof: &SymbolicProof, work: usize) -> Checked<Evaluator<'p>> {
    let mut evaluator = Evaluator::new(program, work)?;
    ascending(proof.rounds.iter().map(|(statement, _)| statement))?;
    evaluator.rounds = proof.rounds.iter().copied().collect();
    for (number, value) in proof.counterexample.iter().flatten() {
        let is_parameter = program.cells.get(*number).ok_or(Condition::Dangling)?.role == Role::Param;
        let value = numeral(&mut evaluator.terms, value)?;
        let leaf = if is_parameter { Leaf::Cell(*number) } else { Leaf::Start(*number) };
        evaluator.leaves.insert(leaf, evaluator.terms.constant(value)?);
    }
    Ok(evaluator)
}
