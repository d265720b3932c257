//! Lists a program's cases, and solves each with the most literal solver that can.

use std::collections::BTreeSet;

use super::definition::by_definition;
use super::eval::{Env, Fault};
use super::fixed_point::by_fixed_point;
use super::game::{Game, Unsolved};
use super::outcome::Outcome;
use super::value::{Bindings, all_bindings, values_of};
use crate::random::ast::{Expr, Program};

pub struct Case {
    /// The parameters, then the arbitrary start values, whether or not a play reads them.
    pub values: Bindings,
    /// The parameters, then every variable.
    pub(super) start: Bindings,
}

/// The cases that meet `assume`.
pub fn cases(program: &Program) -> Vec<Case> {
    let params = program.params.iter().map(|param| (param.name, values_of(&param.ty)));
    let arbitrary = program.vars.iter().filter(|var| var.start.is_none()).map(|var| (var.name, values_of(&var.ty)));
    let all = all_bindings(params.chain(arbitrary)).into_iter().map(|values| Case::new(program, values));
    all.filter(|case| case.meets(program, &program.assume)).collect()
}

impl Case {
    fn new(program: &Program, values: Bindings) -> Self {
        let mut start = values.clone();
        let params = Env::new(program, &values[..program.params.len()]);
        for var in &program.vars {
            if let Some(value) = &var.start {
                start.push((var.name, params.value_in(value, &var.ty).expect("no fault in a start value")));
            }
        }
        Self { values, start }
    }

    pub(crate) fn meets(&self, program: &Program, condition: &Option<Expr>) -> bool {
        condition.as_ref().is_none_or(|condition| Env::new(program, &self.start).holds(condition))
    }

    pub fn game(&self, program: &Program) -> Result<Game, Unsolved> {
        Game::new(program, &self.start)
    }
}

pub struct SolvedCase {
    pub case: Case,
    pub equilibria: Result<Equilibria, Unsolved>,
}

pub struct Equilibria {
    /// The set E.
    pub outcomes: BTreeSet<Outcome>,
    /// Whether some play may get an outcome outside E.
    pub excludes_some: bool,
    pub by_definition: bool,
}

impl SolvedCase {
    pub fn new(case: Case, game: Result<Game, Unsolved>) -> Self {
        let equilibria = game.map(|game| {
            let literal = by_definition(&game);
            let by_definition = literal.is_some();
            let outcomes = literal.unwrap_or_else(|| by_fixed_point(&game));
            Equilibria { excludes_some: outcomes.len() < game.outcomes.len(), outcomes, by_definition }
        });
        Self { case, equilibria }
    }
}

pub fn solve_cases(program: &Program) -> Vec<SolvedCase> {
    let solve = |case: Case| {
        let game = case.game(program);
        SolvedCase::new(case, game)
    };
    cases(program).into_iter().map(solve).collect()
}

/// The first fault in any of the cases.
pub fn first_fault<'a>(cases: impl IntoIterator<Item = &'a SolvedCase>) -> Option<Fault> {
    cases.into_iter().find_map(|solved| match solved.equilibria {
        Err(Unsolved::Fault(fault)) => Some(fault),
        _ => None,
    })
}
