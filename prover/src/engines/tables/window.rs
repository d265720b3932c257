//! Plays an infinite game on a few values of each menu. That proves nothing, but a fault found so is a real one.

use super::cases::with_plan;
use super::obstacle::Obstacle;
use super::refute::explore_case;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{Claim, Program};

/// The integers up to `reach` in size, and those beside the larger of some values and constants.
pub fn window<'v>(values: impl Iterator<Item = &'v Rational>, constants: &[i64], reach: i64) -> Vec<Word> {
    const MOST_CENTRES: usize = 4;
    let centres =
        values.filter_map(|value| i32::try_from(value.floor()).ok()).map(i64::from).chain(constants.iter().copied());
    let far =
        centres.filter(|centre| centre.abs() >= reach).take(MOST_CENTRES).flat_map(|centre| centre - 1..=centre + 1);
    let all: std::collections::BTreeSet<_> = (-reach..=reach).chain(far).collect();
    all.into_iter().filter_map(Word::from_integer).collect()
}

pub fn find_fault(program: &Program, claim: &Claim, case: &Case, constants: &[i64]) -> Option<Box<Diagnostic>> {
    const MOST_STATES: usize = 2000;
    let explored = with_plan(program, Some(claim), |plan| {
        let mut env = Env::new(program);
        env.window = window(case.0.values(), constants, 3);
        env.memory.numbers.limits.work = 1 << 24;
        explore_case(plan, case, env, MOST_STATES, &drop).map(drop)
    });
    if let Err(Obstacle::Fault(fault)) = explored { Some(fault) } else { None }
}
