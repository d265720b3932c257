//! Takes the claims of a source through the passes: tables where the cases are few, and formulas where they are not.
//!
//! Work is counted and not timed, so the same input always takes the same road.

use super::passes::{FirstPass, cheaply, settle, thoroughly};
use super::stopping::with_stops;
use crate::context::Context;
use crate::counterplay::telling;
use crate::messages::conclusion::{Conclusion, Existence, Verdict};
use crate::messages::diagnostic::Diagnostic;
use crate::options::Method;
use mpl_cert_format::program::{Claim, ClaimKind, Program, Role};
use mpl_check::warnings::{ShownEquilibria, for_want_of_equilibria};

/// An error is a fault of the input.
pub fn settle_all(
    program: &Program,
    method: Option<Method>,
    context: &Context,
) -> Result<Vec<Conclusion>, Box<Diagnostic>> {
    let mut conclusions = std::collections::BTreeMap::new();
    settle_each(program, method, context, |number, conclusion| _ = conclusions.insert(number, conclusion))?;
    Ok(conclusions.into_values().collect())
}

/// Hands on each claim's number and conclusion. A hard claim waits until all others have had the cheap methods, and
/// the equilibria beside a `no` until all have a verdict.
pub fn settle_each(
    program: &Program,
    method: Option<Method>,
    context: &Context,
    mut settled: impl FnMut(usize, Conclusion),
) -> Result<(), Box<Diagnostic>> {
    let program = &*with_stops(program, context);
    let (mut hard, mut shown, mut in_doubt) = (Vec::new(), ShownEquilibria::new(program), Vec::new());
    let mut conclude = |own: &Program, number: usize, conclusion: Conclusion| {
        let conclusion = Conclusion { needs_format_3: program.needs_format_3, ..conclusion };
        let conclusion = match own.claims[number].about {
            Some(_) => with_advice(program, number, retold(program, number, conclusion, context)),
            None => with_advice(own, number, conclusion),
        };
        match conclusion.equilibria {
            Existence::Shown => shown.add(number),
            Existence::Unknown
                if own.claims[number].about.is_some()
                    && conclusion.verdict == Verdict::Proved
                    && shown.are_missing_for(number) =>
            {
                // Careless agents have equilibria wherever there are outcomes, so this is quick, and need not wait.
                let claim = &program.claims[number];
                let found = settle(&program.for_existence(number), &claim.existence(), method, context).ok();
                let Some(evidence) =
                    found.filter(|found| found.verdict == Verdict::Proved).and_then(|found| found.evidence)
                else {
                    return settled(number, with_doubt(claim, conclusion, None));
                };
                shown.add(number);
                return settled(
                    number,
                    Conclusion { equilibria: Existence::ShownBy(Box::new(evidence)), ..conclusion },
                );
            }
            Existence::Unknown if conclusion.verdict == Verdict::Proved && shown.are_missing_for(number) => {
                let pending = Conclusion { equilibria: Existence::Pending, ..conclusion.clone() };
                settled(number, with_doubt(&own.claims[number], pending, None));
                return in_doubt.push((number, conclusion));
            }
            _ => {}
        }
        settled(number, conclusion);
    };
    for number in 0..program.claims.len() {
        let own = &program.for_claim(number);
        match cheaply(own, &own.claims[number], method, context)? {
            FirstPass::Settled(conclusion) => conclude(own, number, *conclusion),
            FirstPass::Hard(tried) => hard.push((number, tried)),
        }
    }
    for (number, tried) in hard {
        let own = &program.for_claim(number);
        conclude(own, number, thoroughly(own, &own.claims[number], *tried, context)?);
    }
    // One attempt serves all claims with the same `given`, and a proof with none serves all others.
    let mut attempts = std::collections::BTreeMap::new();
    in_doubt.sort_by_key(|(number, _)| (program.wording.claims[*number].given.is_some(), *number));
    for (number, mut conclusion) in in_doubt {
        let (claim, given) = (&program.claims[number], &program.wording.claims[number].given);
        if shown.are_missing_for(number) {
            let attempt = attempts.entry(given).or_insert_with(|| settle(program, &claim.existence(), method, context));
            match attempt {
                Ok(Conclusion { equilibria: Existence::Shown, evidence: evidence @ Some(_), .. }) => {
                    conclusion.equilibria =
                        evidence.take().map(Box::new).map_or(Existence::Unknown, Existence::ShownBy);
                    shown.add(number);
                }
                other => conclusion = with_doubt(claim, conclusion, other.as_ref().ok()),
            }
        }
        settled(number, conclusion);
    }
    Ok(())
}

/// What the search says of a derived game, said of the source's.
fn retold(program: &Program, number: usize, mut conclusion: Conclusion, context: &Context) -> Conclusion {
    conclusion.may_stop = program.claims[number].about.as_ref().is_some_and(|about| about.may_stop);
    // With totals, an expected outcome that breaks a guarantee is its own story.
    let is_told = program.has_totals && program.claims[number].kind == ClaimKind::Every;
    if let (Verdict::Refuted, Some(evidence), false) = (conclusion.verdict, &conclusion.evidence, is_told) {
        conclusion.diagnostics.pop();
        conclusion.diagnostics.push(telling::reason(program, number, evidence, context));
    }
    conclusion
}

fn with_advice(program: &Program, number: usize, mut conclusion: Conclusion) -> Conclusion {
    if conclusion.verdict == Verdict::Refuted && !program.cells_of(Role::Param).is_empty() {
        let reason = conclusion.diagnostics.pop();
        let pointer = "`mpl-prove when` finds the condition under which it holds";
        conclusion.diagnostics.extend(reason.map(|reason| reason.help(pointer)));
    }
    let has_a_case = conclusion.verdict == Verdict::Proved && !matches!(conclusion.equilibria, Existence::NoCase);
    let mut warnings = crate::source::pitfalls::warnings(program, number, has_a_case);
    // The search may have given the same warning, with an example.
    warnings.retain(|warning| conclusion.diagnostics.iter().all(|said| said.message != warning.message));
    conclusion.diagnostics.extend(warnings);
    conclusion
}

/// Warns that a proved `no` may hold for want of equilibria. `existence` is what came of `some true`.
fn with_doubt(claim: &Claim, mut conclusion: Conclusion, existence: Option<&Conclusion>) -> Conclusion {
    let warning =
        Diagnostic::warning(for_want_of_equilibria(claim)).label(claim.span, "this is true, but may say little");
    let probe = "add a claim `some true` with the same `given`";
    conclusion.diagnostics.push(match existence.map(|existence| existence.verdict) {
        Some(Verdict::Refuted) => {
            warning.note("there is a case that has none").help(format!("to see that case and why, {probe}"))
        }
        Some(Verdict::Open) => warning.help(format!("to see why none was found, {probe}")),
        Some(Verdict::Proved) => warning.note("the equilibria that were found may go on for ever"),
        None => warning,
    });
    conclusion
}

pub fn require_claims(program: &Program) -> Result<(), Box<Diagnostic>> {
    let error = Diagnostic::error("there is no claim to prove")
        .help("add one, such as `claim exists: some true;`, or list the equilibria with `mpl-prove solve`");
    if program.claims.is_empty() { Err(Box::new(error)) } else { Ok(()) }
}
