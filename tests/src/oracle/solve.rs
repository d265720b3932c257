//! Lists the equilibrium outcomes of each case, as `mpl-prove solve` must.

use super::case::{SolvedCase, first_fault, solve_cases};
use super::game::Unsolved;
use super::outcome::Outcome;
use super::value::{Valuation, valuation};
use crate::random::ast::Program;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// Every parameter and every arbitrary start value, whether or not a play reads it.
    pub case: Valuation,
    /// Sorted.
    pub outcomes: Vec<Valuation>,
    /// Whether the worst value of `endless worst` is an equilibrium outcome.
    pub endless: bool,
}

/// One solution for each case that meets `assume`. A fault in one case outweighs another that is undecided.
pub fn solve(program: &Program) -> Result<Vec<Solution>, Unsolved> {
    let cases = solve_cases(program);
    match first_fault(&cases) {
        Some(fault) => Err(Unsolved::Fault(fault)),
        None => cases.into_iter().map(solution).collect(),
    }
}

fn solution(SolvedCase { case, equilibria }: SolvedCase) -> Result<Solution, Unsolved> {
    let mut solution = Solution { case: valuation(&case.values), outcomes: Vec::new(), endless: false };
    for outcome in equilibria?.outcomes {
        match outcome {
            Outcome::Worst => solution.endless = true,
            Outcome::Values(values) => solution.outcomes.push(valuation(&values)),
        }
    }
    solution.outcomes.sort();
    Ok(solution)
}
