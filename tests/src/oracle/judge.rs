//! Says what verdict each claim must get.

use std::collections::BTreeSet;

use super::case::{SolvedCase, first_fault, solve_cases};
use super::eval::Env;
use super::outcome::{self, Outcome};
use super::value::{Valuation, valuation};
use crate::random::ast::{Claim, ClaimKind, Program};

#[derive(Clone, Debug)]
pub struct Judgement {
    pub claims: Vec<ClaimJudgement>,
    /// Whether the paper's definition itself solved every case that meets `assume`.
    pub by_definition: bool,
}

#[derive(Clone, Debug)]
pub struct ClaimJudgement {
    pub name: String,
    pub expected: Expected,
    /// Each covered case, and whether the claim fails in it, where that is known.
    pub(super) failures: Vec<(Valuation, Option<bool>)>,
}

/// A fault in one covered case outweighs a failure in another, and a failure outweighs an undecided case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// `cases` counts the parameter values for which some start state meets `assume` and `given`.
    Proved {
        cases: usize,
    },
    Refuted,
    Fault,
    /// A covered game has a cycle under `endless any`, and the outcome type is infinite.
    Undecided,
}

pub fn judge(program: &Program) -> Judgement {
    let cases = solve_cases(program);
    let judge = |claim: &Claim| {
        let own = program.with_finals(|name| claim.formula.mentions(&[name]));
        if own == *program { judge_claim(program, &cases, claim) } else { judge_claim(&own, &solve_cases(&own), claim) }
    };
    Judgement {
        claims: program.claims.iter().map(judge).collect(),
        by_definition: cases.iter().all(|solved| solved.equilibria.as_ref().is_ok_and(|found| found.by_definition)),
    }
}

impl ClaimJudgement {
    /// Whether the claim fails in some covered case with these values; `None` if that rests on an unsolved case.
    ///
    /// A parameter or arbitrary start value that is left out may be anything. Other names are ignored.
    pub fn fails_at(&self, values: &Valuation) -> Option<bool> {
        let agrees = |case: &Valuation| case.iter().all(|(name, value)| values.get(name).is_none_or(|v| v == value));
        any_fails(self.failures.iter().filter(|(case, _)| agrees(case)).map(|(_, fails)| *fails))
    }
}

pub fn judge_claim(program: &Program, cases: &[SolvedCase], claim: &Claim) -> ClaimJudgement {
    let covered: Vec<_> = cases.iter().filter(|solved| solved.case.meets(program, &claim.given)).collect();
    let fails = |SolvedCase { case, equilibria }: &SolvedCase| {
        let start = Env::new(program, &case.start);
        equilibria.as_ref().ok().map(|equilibria| !holds(program, &start, claim, &equilibria.outcomes))
    };
    let failures: Vec<_> = covered.iter().map(|solved| (valuation(&solved.case.values), fails(solved))).collect();
    let params: BTreeSet<_> = covered.iter().map(|solved| &solved.case.values[..program.params.len()]).collect();
    let expected = match any_fails(failures.iter().map(|(_, fails)| *fails)) {
        _ if first_fault(covered).is_some() => Expected::Fault,
        Some(true) => Expected::Refuted,
        Some(false) => Expected::Proved { cases: params.len() },
        None => Expected::Undecided,
    };
    ClaimJudgement { name: claim.name.to_string(), expected, failures }
}

fn holds(program: &Program, start: &Env, claim: &Claim, e: &BTreeSet<Outcome>) -> bool {
    let meets = |outcome: &Outcome| outcome.meets(start, &claim.formula);
    match claim.kind {
        ClaimKind::Attains => {
            outcome::meeting(program, start, &claim.formula).iter().all(|outcome| e.contains(outcome))
        }
        ClaimKind::Some => e.iter().any(meets),
        ClaimKind::Every => !e.is_empty() && e.iter().all(meets),
        ClaimKind::No => !e.iter().any(meets),
    }
}

pub(super) fn any_fails(cases: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let seen: BTreeSet<_> = cases.collect();
    if seen.contains(&Some(true)) { Some(true) } else { (!seen.contains(&None)).then_some(false) }
}
