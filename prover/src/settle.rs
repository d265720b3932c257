//! Picks the method for a claim: tables where the cases are few, and formulas where they are many or infinite.
//!
//! Work is counted and not timed, so the same input always takes the same road.

use crate::context::Context;
use crate::formulas;
use crate::messages::conclusion::{Conclusion, Settled, Verdict};
use crate::messages::diagnostic::Diagnostic;
use crate::options::Method;
use crate::tables::cases::Effort;
use crate::tables::obstacle::Obstacle;
use crate::tables::prove::decide;
use mpl_cert_format::program::{Cell, Claim, Kind, Program, Role};
use mpl_check::counting::reported_cases;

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

/// Hands on each claim's number and conclusion. A hard claim waits until all others have had the cheap methods.
pub fn settle_each(
    program: &Program,
    method: Option<Method>,
    context: &Context,
    mut settled: impl FnMut(usize, Conclusion),
) -> Result<(), Box<Diagnostic>> {
    let mut hard = Vec::new();
    let mut conclude = |own: &Program, number, mut conclusion: Conclusion| {
        if conclusion.verdict == Verdict::Refuted && !own.cells_of(Role::Param).is_empty() {
            let reason = conclusion.diagnostics.pop();
            let pointer = "`mpl-prove when` finds the condition under which it holds";
            conclusion.diagnostics.extend(reason.map(|reason| reason.help(pointer)));
        }
        conclusion.diagnostics.extend(crate::source::pitfalls::warnings(own, number));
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
    Ok(())
}

pub fn settle_one(program: &Program, number: usize, context: &Context) -> Settled {
    let own = &program.for_claim(number);
    match cheaply(own, &own.claims[number], None, context)? {
        FirstPass::Settled(conclusion) => Ok(*conclusion),
        FirstPass::Hard(tried) => thoroughly(own, &own.claims[number], *tried, context),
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
