//! Picks the method for a claim: tables where the cases are few, and formulas where they are many or infinite.
//!
//! Work is counted and not timed, so the same input always takes the same road.

use crate::context::Context;
use crate::formulas;
use crate::messages::conclusion::{Conclusion, Existence, Settled, Verdict};
use crate::messages::diagnostic::Diagnostic;
use crate::options::Method;
use crate::tables::cases::Effort;
use crate::tables::obstacle::Obstacle;
use crate::tables::prove::decide;
use mpl_cert_format::program::{Cell, Claim, Kind, Program, Role};
use mpl_check::counting::reported_cases;
use mpl_check::warnings::{MAY_HAVE_NO_EQUILIBRIUM, ShownEquilibria};

/// The percentages of their usual work that formulas get: before tables of a moderate size, and in the first pass.
const GLANCE: usize = 10;
const FIRST_PASS: usize = 20;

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
    let (mut hard, mut shown, mut in_doubt) = (Vec::new(), ShownEquilibria::new(program), Vec::new());
    let mut conclude = |own: &Program, number, conclusion: Conclusion| {
        let conclusion = with_advice(own, number, conclusion);
        match conclusion.equilibria {
            Existence::Shown => shown.add(number),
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
    let warning = Diagnostic::warning(MAY_HAVE_NO_EQUILIBRIUM).label(claim.span, "this is true, but may say little");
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

pub fn settle_one(program: &Program, number: usize, context: &Context) -> Settled {
    let own = &program.for_claim(number);
    settle(own, &own.claims[number], None, context)
}

fn settle(program: &Program, claim: &Claim, method: Option<Method>, context: &Context) -> Settled {
    match cheaply(program, claim, method, context)? {
        FirstPass::Settled(conclusion) => Ok(*conclusion),
        FirstPass::Hard(tried) => thoroughly(program, claim, *tried, context),
    }
}

enum FirstPass {
    Settled(Box<Conclusion>),
    Hard(Box<Tried>),
}

/// Where each method stopped, if it was tried.
struct Tried {
    tables: Option<Obstacle>,
    formulas: Option<Conclusion>,
}

fn cheaply(
    program: &Program,
    claim: &Claim,
    method: Option<Method>,
    context: &Context,
) -> Result<FirstPass, Box<Diagnostic>> {
    let mut obstacle = None;
    if method != Some(Method::Formulas) {
        // Formulas take the place of moderate tables only where the verdict can still count its cases.
        let may_switch = method.is_none() && reported_cases(program, claim).is_some();
        let mut by_tables = decide(program, claim, if may_switch { Effort::Small } else { Effort::Moderate }, context);
        if may_switch && matches!(by_tables, Err(Obstacle::Large)) {
            by_tables = match formulas::settle(program, claim, GLANCE, context) {
                Ok(conclusion) if conclusion.verdict == Verdict::Proved => Ok(conclusion),
                _ => decide(program, claim, Effort::Moderate, context),
            };
        }
        match by_tables {
            Ok(conclusion) => return Ok(FirstPass::Settled(Box::new(conclusion))),
            Err(Obstacle::Fault(fault)) => return Err(fault),
            Err(other) => obstacle = Some(other),
        }
    }
    let by_formulas =
        (method != Some(Method::Tables)).then(|| formulas::settle(program, claim, FIRST_PASS, context)).transpose()?;
    Ok(match by_formulas {
        Some(conclusion) if conclusion.verdict != Verdict::Open => FirstPass::Settled(Box::new(conclusion)),
        formulas => FirstPass::Hard(Box::new(Tried { tables: obstacle, formulas })),
    })
}

fn thoroughly(program: &Program, claim: &Claim, tried: Tried, context: &Context) -> Settled {
    let by_formulas = match tried.formulas {
        Some(open) if !open.dead_ends.more_search => Some(formulas::settle(program, claim, 100, context)?),
        other => other,
    };
    let (obstacle, mut open) = match (tried.tables, by_formulas) {
        (Some(obstacle), Some(open)) if open.verdict == Verdict::Open => (obstacle, Some(open)),
        (_, Some(conclusion)) => return Ok(conclusion),
        (obstacle, None) => (obstacle.unwrap_or(Obstacle::Large), None),
    };
    let obstacle = match obstacle {
        Obstacle::Large => match decide(program, claim, Effort::Full, context) {
            Ok(conclusion) => return Ok(conclusion),
            Err(Obstacle::Fault(fault)) => return Err(fault),
            Err(obstacle) => obstacle,
        },
        obstacle => obstacle,
    };
    let by_formulas = open.as_mut().and_then(|open| open.diagnostics.pop());
    let reason = match (by_formulas, &obstacle) {
        (Some(reason), Obstacle::Unbounded(slot)) => {
            let cell = program.cell_at(*slot).expect("only a variable's cell is searched");
            let may_help = cell.role == Role::Param && !open.as_ref().is_some_and(|open| open.dead_ends.fewer_cases);
            let help = how_to_bound(program, cell).filter(|_| may_help);
            help.into_iter().fold(reason, |reason, help| reason.help(format!("to try fewer cases, {help}")))
        }
        // The claim may well be finite, so what stopped the tables is what the user can act on.
        (by_formulas, _) => {
            let why_not = by_formulas.iter().filter_map(|reason| reason.why_open.as_ref());
            let reason = describe(program, &obstacle, |why| Diagnostic::open(&claim.name, why));
            why_not.fold(reason, |reason, why| reason.note(format!("formulas did not settle it either: {why}")))
        }
    };
    let mut conclusion = Conclusion::open(reason);
    conclusion.diagnostics.splice(..0, open.into_iter().flat_map(|open| open.diagnostics));
    Ok(conclusion)
}

/// A bounded type holds only whole numbers, so for a real it would make another game.
fn how_to_bound(program: &Program, cell: &Cell) -> Option<String> {
    let name = &program.variables[cell.variable].name;
    match (cell.role, cell.domain.kind) {
        (Role::Param, Kind::Real) => Some(format!("pin `{name}` with --set")),
        (Role::Param, _) => Some(format!("give `{name}` a bounded type, or pin it with --set")),
        (Role::Outcome, _) => Some(format!("fix `{name}` by an equation in `post` and in an `attains` formula")),
        (_, Kind::Real) => None,
        _ => Some(format!("give `{name}` a bounded type")),
    }
}

/// Says what keeps the finite engine from an answer, under a headline made by `headline`.
pub fn describe(program: &Program, obstacle: &Obstacle, headline: impl Fn(String) -> Diagnostic) -> Diagnostic {
    match obstacle {
        Obstacle::Fault(fault) => (**fault).clone(),
        Obstacle::Limit(limit) => headline(limit.describe(&program.memory.numbers.limits))
            .help("or take fewer cases, with --set or narrower types"),
        Obstacle::Large => {
            headline("there are too many cases to list".into()).help("take fewer cases, with --set or narrower types")
        }
        Obstacle::Unbounded(slot) => {
            let cell = program.cell_at(*slot).expect("only a variable's cell is searched");
            let diagnostic = headline(format!("`{}` takes infinitely many values", program.cell_name(cell)));
            let diagnostic = diagnostic.label(program.variables[cell.variable].span, "its type is unbounded");
            how_to_bound(program, cell).into_iter().fold(diagnostic, Diagnostic::help)
        }
        Obstacle::InfiniteOutcomes => {
            let why = "play can go round a cycle for ever, and under `endless any` it may then have any of infinitely many outcomes";
            let infinite = |cell: &&Cell| cell.role == Role::Outcome && cell.domain.high.is_none();
            let labels = program.cells.iter().find(infinite).map(|cell| program.variables[cell.variable].span);
            let diagnostic = labels
                .into_iter()
                .fold(headline(why.into()), |diagnostic, span| diagnostic.label(span, "this type is infinite"));
            diagnostic.help("give each outcome variable a bounded type, such as -10..10, or declare `endless worst;`")
        }
    }
}

pub fn unsolvable(program: &Program, obstacle: &Obstacle) -> Diagnostic {
    describe(program, obstacle, |why| Diagnostic::error(format!("cannot list the equilibria: {why}")))
}

pub fn require_claims(program: &Program) -> Result<(), Box<Diagnostic>> {
    let error = Diagnostic::error("there is no claim to prove")
        .help("add one, such as `claim exists: some true;`, or list the equilibria with `mpl-prove solve`");
    if program.claims.is_empty() { Err(Box::new(error)) } else { Ok(()) }
}
