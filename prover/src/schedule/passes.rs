//! The passes that one claim gets: tables and formulas take turns, each time with more work.

use super::open::{describe, how_to_bound, why_open};
use super::record::Record;
use super::verdicts::by_formulas;
use crate::context::Context;
use crate::engines::symbolic::task::Problem;
use crate::engines::tables::cases::Effort;
use crate::engines::tables::obstacle::Obstacle;
use crate::engines::tables::prove::decide;
use crate::evidence::finding::Reason;
use crate::messages::conclusion::{Conclusion, Settled, Verdict};
use crate::messages::diagnostic::Diagnostic;
use crate::messages::free_outcomes;
use crate::options::Method;
use crate::tuning;
use mpl_cert_format::program::{Cell, Claim, Program, Role};
use mpl_check::counting::reported_cases;

pub enum FirstPass {
    Settled(Box<Conclusion>),
    Hard(Box<Tried>),
}

/// Where each engine stopped, if it was tried.
pub struct Tried {
    tables: Option<Obstacle>,
    formulas: Option<Pass>,
}

/// A pass by formulas.
struct Pass {
    conclusion: Conclusion,
    record: Record,
    ran_out_of_work: bool,
}

pub fn settle(program: &Program, claim: &Claim, method: Option<Method>, context: &Context) -> Settled {
    match cheaply(program, claim, method, context)? {
        FirstPass::Settled(conclusion) => Ok(*conclusion),
        FirstPass::Hard(tried) => thoroughly(program, claim, *tried, context),
    }
}

fn tables(Problem { program, claim, context, .. }: Problem, effort: Effort) -> Result<Conclusion, Obstacle> {
    let (before, decided) = (context.progress().0, decide(program, claim, effort, context));
    let ending = match &decided {
        Ok(conclusion) if conclusion.verdict == Verdict::Proved => "found bounds".into(),
        Ok(_) => "found a counterexample".into(),
        Err(obstacle) => format!("stopped: {}", describe(program, obstacle, Diagnostic::plain).message),
    };
    tracing::info!("tables, states {}: {ending}", context.progress().0 - before);
    decided
}

fn formulas(problem: Problem, effort: usize) -> Result<Pass, Box<Diagnostic>> {
    let (Problem { program, claim, context, .. }, mut record) = (problem, Record::default());
    let shortages = context.shortages();
    let found = by_formulas(problem, effort, &mut record);
    let mut conclusion = match found {
        Ok(Some(settled)) => settled?,
        other => Conclusion::open(why_open(program, claim, &record, other.as_ref().err())),
    };
    let free = (conclusion.verdict != Verdict::Proved).then(|| free_outcomes::warning(program, claim, context));
    conclusion.diagnostics.splice(..0, record.warnings.drain(..).chain(free.flatten()));
    Ok(Pass { conclusion, record, ran_out_of_work: context.shortages() > shortages })
}

pub fn cheaply(
    program: &Program,
    claim: &Claim,
    method: Option<Method>,
    context: &Context,
) -> Result<FirstPass, Box<Diagnostic>> {
    let _claim = tracing::info_span!("claim", name = %claim.name).entered();
    let (problem, mut obstacle) = (Problem::new(program, claim, context), None);
    if method != Some(Method::Formulas) {
        // Formulas take the place of moderate tables only where the verdict can still count its cases.
        let cases = reported_cases(program, claim);
        let may_switch = method.is_none() && cases.is_some();
        // Where play may go on for ever, a variable with no bounds mostly gives infinitely many states.
        let is_unbounded = |cell: &Cell| cell.role == Role::Var && cell.domain.high.is_none();
        let mut by_tables = match may_switch {
            true if program.endless_worst && cases != Some(0) && program.cells.iter().any(is_unbounded) => {
                Err(Obstacle::Large)
            }
            true => tables(problem, Effort::Small),
            false => tables(problem, Effort::Moderate),
        };
        if may_switch && matches!(by_tables, Err(Obstacle::Large)) {
            by_tables = match formulas(problem, tuning::EFFORT_OF_A_GLANCE) {
                // Tables find the smallest counterexample, unless there is only one case.
                Ok(Pass { conclusion, .. })
                    if conclusion.verdict == Verdict::Proved
                        || conclusion.verdict == Verdict::Refuted && cases == Some(1) =>
                {
                    Ok(conclusion)
                }
                _ => tables(problem, Effort::Moderate),
            };
        }
        match by_tables {
            Ok(conclusion) => return Ok(FirstPass::Settled(Box::new(conclusion))),
            Err(Obstacle::Fault(fault)) => return Err(fault),
            Err(other) => obstacle = Some(other),
        }
    }
    let pass = (method != Some(Method::Tables)).then(|| formulas(problem, tuning::EFFORT_OF_THE_FIRST_PASS));
    Ok(match pass.transpose()? {
        Some(pass) if pass.conclusion.verdict != Verdict::Open => FirstPass::Settled(Box::new(pass.conclusion)),
        formulas => FirstPass::Hard(Box::new(Tried { tables: obstacle, formulas })),
    })
}

pub fn thoroughly(program: &Program, claim: &Claim, tried: Tried, context: &Context) -> Settled {
    let _claim = tracing::info_span!("claim", name = %claim.name).entered();
    let problem = Problem::new(program, claim, context);
    // With more work, a search that never ran out would only take the same road again.
    let pass = match tried.formulas {
        Some(pass) if pass.ran_out_of_work => Some(formulas(problem, 100)?),
        other => other,
    };
    let (obstacle, pass) = match (tried.tables, pass) {
        (Some(obstacle), Some(pass)) if pass.conclusion.verdict == Verdict::Open => (obstacle, Some(pass)),
        (_, Some(pass)) => return Ok(pass.conclusion),
        (obstacle, None) => (obstacle.unwrap_or(Obstacle::Large), None),
    };
    let obstacle = match obstacle {
        Obstacle::Large => match tables(problem, Effort::Full) {
            Ok(conclusion) => return Ok(conclusion),
            Err(Obstacle::Fault(fault)) => return Err(fault),
            Err(obstacle) => obstacle,
        },
        obstacle => obstacle,
    };
    Ok(left_open(program, claim, &obstacle, pass))
}

fn left_open(program: &Program, claim: &Claim, obstacle: &Obstacle, pass: Option<Pass>) -> Conclusion {
    let (mut said, attempts) = pass.map(|pass| (pass.conclusion.diagnostics, pass.record.attempts)).unwrap_or_default();
    let reason = match (said.pop(), obstacle) {
        (Some(reason), Obstacle::Unbounded(slot)) => {
            let cell = program.cell_at(*slot).expect("only a variable's cell is searched");
            let helped = attempts.iter().any(|attempt| matches!(attempt.reason, Some(Reason::HoldsInSamples(1..))));
            let help = how_to_bound(program, cell).filter(|_| helped && cell.role == Role::Param);
            help.into_iter()
                .fold(reason, |reason, help| reason.help(format!("it holds in small cases; to certify some, {help}")))
        }
        // The claim may well be finite, so what stopped the tables is what the user can act on.
        (by_formulas, _) => {
            let why_not = by_formulas.iter().filter_map(|reason| reason.why_open.as_ref());
            let reason = describe(program, obstacle, |why| Diagnostic::open(&claim.name, why));
            why_not.fold(reason, |reason, why| reason.note(format!("formulas did not settle it either: {why}")))
        }
    };
    let mut conclusion = Conclusion::open(reason);
    conclusion.diagnostics.splice(..0, said);
    conclusion
}
