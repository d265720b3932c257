//! Picks the method for a claim: tables where the cases can be listed, formulas where they cannot.

use crate::context::Context;
use crate::messages::conclusion::{Conclusion, Verdict};
use crate::messages::diagnostic::Diagnostic;
use crate::tables::cases::Effort;
use crate::tables::obstacle::Obstacle;
use crate::tables::prove::decide;
use crate::{formulas, settle};
use mpl_cert_format::program::{Cell, Claim, Program, Role};

/// An error is a fault of the input.
pub fn settle(program: &Program, number: usize, context: &Context) -> Result<Conclusion, Box<Diagnostic>> {
    let program = &program.for_claim(number);
    let mut conclusion = by_tables_or_formulas(program, &program.claims[number], context)?;
    conclusion.diagnostics.extend(crate::source::pitfalls::warnings(program, number));
    Ok(conclusion)
}

fn by_tables_or_formulas(program: &Program, claim: &Claim, context: &Context) -> Result<Conclusion, Box<Diagnostic>> {
    let obstacle = match decide(program, claim, Effort::Moderate, context) {
        Ok(conclusion) => return Ok(conclusion),
        Err(Obstacle::Fault(fault)) => return Err(fault),
        Err(obstacle) => obstacle,
    };
    let mut conclusion = formulas::settle(program, claim, context)?;
    let obstacle = match obstacle {
        _ if conclusion.verdict != Verdict::Open => return Ok(conclusion),
        Obstacle::Unbounded(slot) => {
            let cell = program.cell_at(slot).expect("only a variable's cell is searched");
            let reason = conclusion.diagnostics.pop().expect("an open claim has a reason");
            let note =
                format!("tables cannot decide it, because `{}` takes infinitely many values", program.cell_name(cell));
            conclusion
                .diagnostics
                .push(reason.note(note).help(format!("to make it finite, {}", how_to_bound(program, cell))));
            return Ok(conclusion);
        }
        Obstacle::Large => match decide(program, claim, Effort::Full, context) {
            Ok(conclusion) => return Ok(conclusion),
            Err(Obstacle::Fault(fault)) => return Err(fault),
            Err(obstacle) => obstacle,
        },
        obstacle => obstacle,
    };
    // The claim may well be finite, so what stopped the finite engine is what the user can act on.
    let by_formulas = conclusion.diagnostics.pop().expect("an open claim has a reason").message;
    let by_formulas = by_formulas.split_once("open: ").map_or(&by_formulas[..], |(_, why)| why);
    let headline =
        |why| Diagnostic::open(&claim.name, why).note(format!("formulas did not settle it either: {by_formulas}"));
    conclusion.diagnostics.push(describe(program, &obstacle, headline));
    Ok(conclusion)
}

fn how_to_bound(program: &Program, cell: &Cell) -> String {
    let name = &program.variables[cell.variable].name;
    match cell.role {
        Role::Param => format!("give `{name}` a bounded type, or pin it with --set"),
        Role::Outcome => {
            format!("fix `{name}` by an equation in `post` and in an `attains` formula, or give it a bounded type")
        }
        _ => format!("give `{name}` a bounded type"),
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
            diagnostic
                .label(program.variables[cell.variable].span, "its type is unbounded")
                .help(how_to_bound(program, cell))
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
    settle::describe(program, obstacle, |why| Diagnostic::error(format!("cannot list the equilibria: {why}")))
}

pub fn require_claims(program: &Program) -> Result<(), Box<Diagnostic>> {
    let error = Diagnostic::error("there is no claim to prove")
        .help("add one, such as `claim exists: some true;`, or list the equilibria with `mpl-prove solve`");
    if program.claims.is_empty() { Err(Box::new(error)) } else { Ok(()) }
}
