//! Draws claims, steered by the solved cases: a formula drawn blindly is nearly always false.

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::payoffs::Pins;
use super::scope::Scope;
use crate::oracle::{Expected, Outcome, SolvedCase, Value, judge_claim};

const ATTEMPTS: usize = 6;

/// The most cases that a formula lists one by one.
const LISTED_CASES: usize = 4;

pub fn draw(g: &mut Gen, program: &Program, cases: &[SolvedCase], name: Name) -> Claim {
    let (kind, should_hold) = (g.pick(&ClaimKind::ALL), g.percent(55));
    let mut attempts = 0;
    loop {
        let claim = candidate(g, program, cases, name, kind);
        let as_wanted = match judge_claim(program, cases, &claim).expected {
            Expected::Proved { cases: 0 } => g.percent(10),
            Expected::Proved { .. } => should_hold,
            Expected::Refuted => !should_hold,
            Expected::Fault | Expected::Undecided => true,
        };
        attempts += 1;
        if as_wanted || attempts == ATTEMPTS {
            return claim;
        }
    }
}

fn candidate(g: &mut Gen, program: &Program, cases: &[SolvedCase], name: Name, kind: ClaimKind) -> Claim {
    let given = match g.below(10) {
        0..5 => None,
        5..8 => Some(Scope::params(program).with_state(program).condition(g, 1)),
        _ => g.choose(cases).and_then(|solved| equations(solved.case.values.iter().filter(|_| g.percent(70)))),
    };
    let covered: Vec<_> = cases.iter().filter(|solved| solved.case.meets(program, &given)).collect();
    let formula = if covered.is_empty() || g.percent(40) {
        blind_formula(g, program, kind)
    } else if kind == ClaimKind::No {
        listing(g, program, &covered).negated()
    } else {
        listing(g, program, &covered)
    };
    Claim { name, given, kind, formula }
}

pub fn blind_formula(g: &mut Gen, program: &Program, kind: ClaimKind) -> Expr {
    let scope = Scope::params(program).with_state(program);
    let must_pin = kind == ClaimKind::Attains && !program.int_outcomes().is_empty();
    if must_pin || g.percent(20) {
        let depth = g.below(2);
        return Pins { program, scope: &scope, looseness: 20 }.cases(g, depth);
    }
    let (outcome, ty) = g.pick(&program.outcomes);
    let scope = scope.with_outcomes(program);
    let test = scope.test_of(g, Expr::Name(outcome), &ty);
    if g.percent(40) {
        test
    } else {
        scope.condition(g, 1).logic(g.pick(&[Logic::And, Logic::Or, Logic::Implies]), test)
    }
}

/// Spells out E for a few cases, exactly or nearly, so that the verdict turns on a single outcome.
fn listing(g: &mut Gen, program: &Program, covered: &[&SolvedCase]) -> Expr {
    let first = g.below(covered.len());
    let mut listed = covered.iter().cycle().skip(first).take(covered.len().min(LISTED_CASES));
    let last = nearly_e(g, program, listed.next().expect("a covered case"));
    listed.fold(last, |rest, solved| {
        let outcomes = nearly_e(g, program, solved);
        if outcomes == rest {
            rest
        } else {
            equations(&solved.case.values).unwrap_or_default().then_else(outcomes, rest)
        }
    })
}

fn nearly_e(g: &mut Gen, program: &Program, solved: &SolvedCase) -> Expr {
    let members = solved.equilibria.iter().flat_map(|equilibria| &equilibria.outcomes);
    let mut options: Vec<_> = members
        .filter_map(|outcome| if let Outcome::Values(values) = outcome { equations(values) } else { None })
        .take(6)
        .collect();
    if options.len() > 1 && g.percent(20) {
        options.remove(g.below(options.len()));
    }
    if options.is_empty() || g.percent(15) {
        let pins = program.outcomes.iter().map(|(name, ty)| Expr::Name(name).equals(Scope::default().value(g, ty, 0)));
        options.extend(pins.reduce(Expr::and));
    }
    options.into_iter().reduce(Expr::or).unwrap_or_default()
}

pub fn equations<'a>(values: impl IntoIterator<Item = &'a (Name, Value)>) -> Option<Expr> {
    let equation = |(name, value): &(Name, Value)| match value {
        Value::Bool(true) => Expr::Name(name),
        Value::Bool(false) => Expr::Name(name).negated(),
        _ => Expr::Name(name).equals(literal(value)),
    };
    values.into_iter().map(equation).reduce(Expr::and)
}

pub fn literal(value: &Value) -> Expr {
    match value {
        Value::Int(value) => Expr::Int(*value),
        Value::Bool(value) => Expr::Bool(*value),
        Value::Array(items) => Expr::Array(items.iter().map(literal).collect()),
    }
}
