//! Picks the case to show: the one that the user names, or a small one that is not trivial.

use crate::context::Context;
use crate::engines::symbolic::samples::some_cases;
use crate::engines::tables::graph::Arena;
use crate::engines::tables::plan::Plan;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::evaluate::search::Search;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Cell, Claim, ClaimKind, Program, Role};

/// The case is picked from this many, spread over all.
const MOST_COMPARED: usize = 5000;

/// The values of `--case`, by cell.
pub fn pinned_cells(
    program: &Program,
    source: &str,
    options: &Options,
    values: &[(String, String)],
) -> Result<Case, Box<Diagnostic>> {
    let mut pinned = Case::default();
    for (name, text) in values {
        let refuse = |why: &str| Box::new(Diagnostic::error(format!("--case {name}={text}: {why}")));
        let number = program.variables.iter().position(|variable| variable.name == *name && variable.start.is_none());
        let number = number
            .ok_or_else(|| refuse("this is not a free parameter, a variable with no start value, or an outcome"))?;
        // The value is read as the setting of one more constant, so that it may use the source's names.
        let (holder, mut options) = ("the_value_of_this_case__", options.clone());
        options.settings.push((holder.into(), text.clone()));
        let extended = crate::source::parse(&format!("{source}\nconst {holder} = 0;"), &options);
        let extended =
            extended.map_err(|error| refuse(error.message.split_once(": ").map_or(&error.message, |(_, why)| why)))?;
        let (value, ty) = (extended.settings.last().expect("it has just been set"), &program.variables[number].ty);
        let (words, numbers) = (&extended.memory.words[value.slot..][..value.ty.width()], &extended.memory.numbers);
        if value.ty.lengths != ty.lengths || !ty.domain.admits(words, numbers) {
            return Err(refuse("the value is outside its type"));
        }
        let first = program.cells.partition_point(|cell| cell.variable < number);
        pinned.0.extend((first..).zip(words.iter().map(|&word| numbers.value(word))));
    }
    Ok(pinned)
}

/// Zeros and equal values make special cases, which show little.
fn dullness(program: &Program, case: &Case) -> (usize, (Rational, Vec<Rational>)) {
    let of_role =
        |role| case.0.iter().filter(move |&(&cell, _)| program.cells[cell].role == role).map(|(_, value)| value);
    let distinct: std::collections::BTreeSet<_> =
        of_role(Role::Param).filter(|value| !value.is_zero() && !value.is_one()).collect();
    let is_tiny = of_role(Role::Param).count() == 1 && distinct.iter().all(|&value| *value < Rational::from(5));
    (of_role(Role::Param).count() - distinct.len() + usize::from(is_tiny), case.rank())
}

/// A case that the evidence covers, with an outcome if the claim is `attains`.
pub fn case(plan: &Plan, claim: &Claim, evidence: &Evidence, pinned: &Case, context: &Context) -> Option<Case> {
    let program = plan.program;
    let of_numbers = |written: &[(usize, String)]| {
        written.iter().map(|(cell, value)| Some((*cell, value.parse().ok()?))).collect::<Option<_>>().map(Case)
    };
    let cases = match evidence {
        Evidence::Refutation(refutation) => return of_numbers(&refutation.case),
        Evidence::Symbolic(SymbolicProof { counterexample: Some(case), .. }) => return of_numbers(case),
        Evidence::Finite(_) => finite_cases(plan, claim, pinned)?,
        Evidence::Symbolic(proof) => {
            let example = proof.example.as_deref().and_then(of_numbers).filter(|_| pinned.0.is_empty());
            some_cases(program, claim, pinned, context).into_iter().chain(example).collect()
        }
    };
    cases.into_iter().min_by_key(|case| dullness(program, case))
}

fn finite_cases(plan: &Plan, claim: &Claim, pinned: &Case) -> Option<Vec<Case>> {
    let (program, mut cases) = (plan.program, Vec::new());
    let mut arena = Arena::new(plan, Env::new(program));
    let parameters = program.cells_of(Role::Param);
    // Gives the first values for some cells that meet a goal and agree with the pinned ones, up to `most` of them.
    let solve = |env: &mut Env, search: Search, cells: &[Cell], most: usize| {
        let mut found = Vec::new();
        let count = search.run(env, &mut found).ok()?;
        let all = (0..count).map(|at| Case::of(program, env, cells, &found[at * cells.len()..]));
        let step = if pinned.0.is_empty() { count.div_ceil(most).max(1) } else { 1 };
        Some(
            all.step_by(step)
                .filter(|case| case.0.iter().all(|(cell, value)| pinned.0.get(cell).is_none_or(|pin| pin == value)))
                .take(most)
                .collect::<Vec<_>>(),
        )
    };
    for mut case in
        solve(&mut arena.env, Search::values(program, &plan.given, &parameters), &parameters, MOST_COMPARED)?
    {
        let starts = plan.cells(&plan.starts);
        case.enter(program, &mut arena.env).and_then(|()| arena.restart(&[], &[])).ok()?;
        let Some(start) =
            solve(&mut arena.env, Search::values(program, &plan.given_at_start, &starts), &starts, 1)?.pop()
        else {
            continue;
        };
        case.0.extend(start.0);
        if claim.kind == ClaimKind::Attains {
            case.enter(program, &mut arena.env).and_then(|()| plan.flow.start(&mut arena.env)).ok()?;
            let search = Search::outcomes(program, &plan.formula, &plan.outcome_cells);
            let Some(outcome) = solve(&mut arena.env, search, &plan.outcome_cells, 1)?.pop() else { continue };
            case.0.extend(outcome.0);
        }
        cases.push(case);
    }
    Some(cases)
}
