//! From what the search by formulas finds to a verdict. A failing case is refuted by a search of its own.

use super::method::Run;
use super::record::{Need, Record};
use super::search::decide;
use crate::engines::symbolic::samples::{Trial, describe_case};
use crate::engines::symbolic::task::{Problem, Task};
use crate::evaluate::case::Case;
use crate::evidence::draft::Sides;
use crate::evidence::finding::Finding;
use crate::messages::conclusion::{Conclusion, Failing, Focus, Settled};
use crate::messages::refutation::{fault, opposite, reason, shown_outcome, story};
use crate::smt::stuck::Searched;
use crate::tuning;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::{Claim, ClaimKind};
use mpl_check::Emptiness;
use mpl_check::counting::reported_cases;
use mpl_check::warnings::plainly_has_outcome;

/// `effort` is the percentage of its usual work that each method gets.
pub fn by_formulas(problem: Problem, effort: usize, record: &mut Record) -> Searched<Option<Settled>> {
    let _pass = tracing::info_span!("formulas", effort).entered();
    let (mut task, kind) = (Task::new(problem)?, problem.claim.kind);
    task.smt.effort = effort;
    let sides = Sides { lower: kind != ClaimKind::No, upper: matches!(kind, ClaimKind::Every | ClaimKind::No) };
    let run = &mut Run::new(&mut task, sides, record)?;
    let (mut model, failing) = match decide(run)? {
        Some(Finding::Certified(proof, ends)) => return Ok(Some(Ok(proved(run, *proof, ends)))),
        Some(Finding::Settled(settled)) => return Ok(Some(*settled)),
        Some(Finding::Counterexample(model, failing)) => (model, failing),
        _ => return Ok(try_suspects(run, problem, effort)),
    };
    let case = run.task.case_of(&mut model);
    if let Trial::Settled(settled) = run.task.try_case(&case, tuning::STATES_OF_A_COUNTEREXAMPLE) {
        return Ok(Some(*settled));
    }
    run.record.counterexample = Some(case.clone());
    refute(problem, &case, failing, effort)
}

fn proved(run: &mut Run, mut proof: SymbolicProof, ends: bool) -> Conclusion {
    let (task, program, claim) = (&*run.task, run.task.program, run.task.claim);
    let mut samples = run.samples.iter_mut();
    let example = samples.find_map(|model| task.is_an_exact_case(model).then(|| task.case_of(model)));
    let empty = example.is_none().then_some(Emptiness::NoExample);
    proof.example = example.as_ref().map(Case::written);
    let has_outcome = proof.lower.iter().any(|lower| lower.outcome.is_some()) || plainly_has_outcome(program, claim);
    let cases = reported_cases(program, claim);
    Conclusion::proved(program, claim, Evidence::Symbolic(proof), cases, ends, empty, has_outcome)
}

/// Where no proof is found, the claim may be false: in a case at which a guess failed, or in any small one.
fn try_suspects(run: &mut Run, problem: Problem, effort: usize) -> Option<Settled> {
    let step = run.samples.len().div_ceil(tuning::MOST_SUSPECTS_TRIED).max(1);
    let mut suspects = std::mem::take(&mut run.record.suspects);
    let failing = if run.need == Need::Upper || problem.claim.kind == ClaimKind::Every {
        Failing::Unwanted
    } else {
        Failing::Missing
    };
    for case in run.samples.iter_mut().step_by(step).map(|model| run.task.case_of(model)) {
        if !suspects.contains(&(case.clone(), failing)) {
            suspects.push((case, failing));
        }
    }
    let mut suspects = suspects.iter().take(tuning::MOST_SUSPECTS_TRIED);
    suspects.find_map(|(case, failing)| match run.task.try_case(case, tuning::STATES_OF_A_SUSPECT) {
        Trial::Settled(settled) => Some(*settled),
        Trial::Holds => None,
        Trial::OutOfReach => refute(problem, case, *failing, effort / tuning::PART_OF_A_SUSPECT).ok()?,
    })
}

/// Refutes a claim in one case, by proving its opposite there.
fn refute(problem: Problem, case: &Case, failing: Failing, effort: usize) -> Searched<Option<Settled>> {
    let Problem { program, claim, context, .. } = problem;
    let _case = tracing::info_span!("refuting", case = %describe_case(program, claim, case)).entered();
    let mut opposites = vec![opposite(claim, failing)];
    // That there is no equilibrium at all says more, but this may be the easier to show.
    if (claim.kind, failing) == (ClaimKind::Every, Failing::Missing) {
        opposites.push(Claim { formula: claim.formula.clone(), ..opposite(claim, failing) });
    }
    for (position, opposite) in opposites.iter().enumerate() {
        let mut task = Task::new(Problem { claim: opposite, pinned: Some(case), ..problem })?;
        task.smt.effort = effort;
        let sides = Sides { lower: opposite.kind == ClaimKind::Some, upper: opposite.kind != ClaimKind::Some };
        let mut record = Record::default();
        let mut run = Run::new(&mut task, sides, &mut record)?;
        run.refutes = Some((claim, case));
        let finding = decide(&mut run)?;
        drop(run);
        let proof = match finding {
            Some(Finding::Certified(proof, _)) => *proof,
            Some(Finding::Counterexample(_, Failing::Fault)) => return Ok(Some(Err(fault(&mut task, case)?))),
            _ => continue,
        };
        let story =
            (position == 0 && claim.about.is_none()).then(|| story(program, claim, case, failing, context)).flatten();
        let mut reason = reason(program, claim, case, failing, story.as_ref());
        if let (None, Some(outcome)) = (story, shown_outcome(&mut task, &proof)) {
            reason = reason.note(format!("that outcome is {outcome}")).help("`mpl-prove explain` shows the play");
        }
        return Ok(Some(Ok(Conclusion::refuted(Evidence::Symbolic(proof), reason, Focus::default()))));
    }
    Ok(None)
}
