//! Evidence whose cuts are formulas, as `docs/formulas.md` defines it. In the order in which to read them:
//!
//! | files | job |
//! | --- | --- |
//! | `terms`, `ranges`, `arithmetic`, `logic`, `meter` | terms in normal form |
//! | `evaluator`, `expressions`, `conditions`, `statements`, `choices` | the source, run on terms |
//! | `written`, `case`, `rules`, `lower`, `upper`, `goals` | the obligations |
//! | `totals`, `fading` | what chance, earnings and discounts add to them |
//! | `obligation`, `axioms`, `kernel` | the lemmas that show them |

mod arithmetic;
pub mod axioms;
pub mod case;
pub mod choices;
pub mod conditions;
pub mod evaluator;
mod expressions;
pub mod fading;
pub mod goals;
mod kernel;
pub mod logic;
pub mod lower;
pub mod meter;
pub mod obligation;
pub mod ranges;
pub mod rules;
mod statements;
pub mod terms;
pub mod totals;
mod upper;
pub mod written;

use crate::concrete::Machine;
use crate::failure::{Checked, Condition, require};
use crate::given_case::{ShownCase, enter_case};
use crate::{Emptiness, Flaw, Verdict};
use goals::Goals;
use mpl_cert_format::formulas::{self, Goal, Leaf, SymbolicProof};
use mpl_cert_format::program::{Claim, ClaimKind};
use obligation::Obligation;

pub(crate) fn check(machine: &mut Machine, claim: &Claim, proof: &SymbolicProof) -> Checked<Verdict> {
    let counterexample = proof.counterexample.as_ref().map(|case| covered_case(machine, claim, case)).transpose()?;
    let mut goals = goals::goals(machine.program, claim, proof, machine.memory.work)?;
    replay_lemmas(&mut goals, proof)?;
    // The terms' meter went on from the machine's count.
    machine.memory.work = goals.rules.evaluator.terms.meter.work;
    if let Some(case) = counterexample {
        require(proof.example.is_none(), Condition::WrongArity)?;
        return Ok(case.refuted(flaw(claim, proof, &goals), goals.ends));
    }
    let shows_outcome = claim.kind == ClaimKind::Attains && proof.lower.iter().any(|lower| lower.outcome.is_some());
    proved(machine, claim, proof.example.as_ref(), goals.ends, shows_outcome)
}

/// What a refutation shows, once its obligations hold.
fn flaw(claim: &Claim, proof: &SymbolicProof, goals: &Goals) -> Flaw {
    // The case is covered, so a false hypothesis here is the bound at the start.
    let allows_nothing = |one: &Obligation| one.goal == Goal::Excluded && one.hypotheses.contains(&terms::FALSE);
    match claim.kind {
        ClaimKind::Attains => Flaw::Missing,
        ClaimKind::No => Flaw::OneMeets,
        ClaimKind::Every if proof.lower.is_some() => Flaw::OneBreaks,
        ClaimKind::Every if goals.obligations.iter().any(allows_nothing) => Flaw::NoOutcome,
        ClaimKind::Every | ClaimKind::Some => Flaw::NoneMeets,
    }
}

/// Checks that the claim covers a case, and leaves the machine as it was.
fn covered_case(machine: &mut Machine, claim: &Claim, case: &formulas::Case) -> Checked<ShownCase> {
    let mark = machine.mark();
    enter_case(machine, claim, case)?;
    let shown = ShownCase::of(machine)?;
    machine.undo(mark);
    Ok(shown)
}

/// The verdict of a proof whose obligations hold. The example only shows that the claim is not empty.
pub(crate) fn proved(
    machine: &mut Machine,
    claim: &Claim,
    example: Option<&formulas::Case>,
    ends: bool,
    shows_outcome: bool,
) -> Checked<Verdict> {
    if let Some(example) = example {
        let mark = machine.mark();
        enter_case(machine, claim, example).map_err(|failure| failure.at("the example"))?;
        machine.undo(mark);
    }
    let empty = example.is_none().then_some(Emptiness::NoExample);
    let outcome_in_each_case = shows_outcome || crate::warnings::plainly_has_outcome(machine.program, claim);
    Ok(Verdict::Proved { cases: crate::counting::count_cases(machine, claim)?, ends, empty, outcome_in_each_case })
}

fn replay_lemmas(Goals { rules, obligations, .. }: &mut Goals, proof: &SymbolicProof) -> Checked<()> {
    let mut lemmas: foldhash::HashMap<_, _> = proof.lemmas.iter().map(|(goal, lemma)| (*goal, lemma)).collect();
    require(lemmas.len() == proof.lemmas.len(), Condition::Unordered)?;
    // Here a leaf stands for itself, as it does in the obligations. What these terms are cannot make a lemma unsound: it
    // may assume only formulas of its obligation, and all else that it infers is true of any terms.
    let all_terms: Vec<usize> = (0..proof.terms.len()).collect();
    let values = written::read(&mut rules.evaluator, &proof.terms, &all_terms, |evaluator, leaf| match leaf {
        Leaf::Start(_) => rules::Scope::case().leaf(evaluator, &rules.case, leaf),
        _ => evaluator.leaf(leaf),
    })?;
    for obligation in obligations {
        let replayed = match lemmas.remove(&obligation.goal) {
            Some(lemma) => kernel::replay(&mut rules.evaluator.terms, &values, obligation, lemma),
            None => require(obligation.is_plain(), Condition::LemmaMissing),
        };
        replayed.map_err(|failure| failure.at(describe(obligation.goal, &rules.plan)))?;
    }
    require(lemmas.is_empty(), Condition::LemmaUnused)
}

fn describe(goal: Goal, plan: &crate::derivation::Plan) -> String {
    let at = |cut: usize, what: &str| format!("{}: {what}", plan.cuts[cut].place);
    match goal {
        Goal::Case => "the start: the case is no fault".into(),
        Goal::Inhabited => "the start: an outcome meets the formula".into(),
        Goal::Start => "the start: the claim's precondition".into(),
        Goal::Played(cut) => at(cut, "the witness is in the menus and keeps the outcome"),
        Goal::Deviation(cut, mover) => at(cut, &format!("no deviation of mover {} pays", mover + 1)),
        Goal::Profile(cut) => at(cut, "every profile has an outcome"),
        Goal::FirstReach => "the start: play goes on with no fault".into(),
        Goal::Reach(cut) => at(cut, "play goes on with no fault"),
        Goal::Fade(cut) => at(cut, "play ends or fades"),
        Goal::Bound(layer, cut) => at(cut, &format!("the upper bound of layer {layer} holds")),
        Goal::Worst(layer, cut) => at(cut, &format!("the upper bound of layer {layer} holds of the worst value")),
        Goal::Excluded => "the start: the upper bounds exclude what they must".into(),
        Goal::WorstExcluded => "the start: the upper bounds exclude the worst value".into(),
    }
}
