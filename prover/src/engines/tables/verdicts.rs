//! Whether a claim holds in each of its cases, with no certificate.

use super::cases::{Effort, Parts, Roots, with_plan};
use super::components::Components;
use super::finding::Finding;
use super::graph::Arena;
use super::obstacle::{Obstacle, Setback};
use super::outcomes::{Set, WORST};
use super::refute::explore_case;
use super::window::window;
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::evaluate::env::{Env, Run};
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Claim, ClaimKind, Program};

const MOST_PARTS: usize = 1 << 15;

/// A way for a claim to fail, by what the equilibrium outcomes do to its formula.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw<T> {
    NoneMeets,
    OneMeets,
    OneBreaks,
    NoEquilibrium,
    /// The outcome with these cells meets an `attains` formula and is no equilibrium outcome, though another is.
    Missing(Vec<T>),
    /// The worst value is an equilibrium outcome.
    Endless,
}

impl<T> Flaw<T> {
    pub fn map<U>(&self, cell: impl FnMut(&T) -> U) -> Flaw<U> {
        match self {
            Flaw::NoneMeets => Flaw::NoneMeets,
            Flaw::OneMeets => Flaw::OneMeets,
            Flaw::OneBreaks => Flaw::OneBreaks,
            Flaw::NoEquilibrium => Flaw::NoEquilibrium,
            Flaw::Missing(cells) => Flaw::Missing(cells.iter().map(cell).collect()),
            Flaw::Endless => Flaw::Endless,
        }
    }
}

pub struct Judged {
    pub case: Case,
    pub flaw: Option<Flaw<Rational>>,
}

pub fn in_all_cases(program: &Program, claim: &Claim, context: &Context) -> Result<Vec<Judged>, Obstacle> {
    with_plan(program, Some(claim), |plan| {
        let parts = Some(Parts::within(plan, Effort::Moderate)?).filter(|parts| parts.count <= MOST_PARTS);
        let (judged, setback) =
            parts.ok_or(Obstacle::Large)?.map(context, |arena, _, roots| arena.judge_part(claim, &roots));
        setback.map_or_else(|| Ok(judged.into_iter().flatten().collect()), Err)
    })
}

/// An infinite menu is cut down to small whole numbers, so this is only a guess. The list is empty if the claim does
/// not cover the case.
pub fn guess_in_case(
    program: &Program,
    claim: &Claim,
    case: &Case,
    constants: &[i64],
    context: &Context,
) -> Result<Vec<Judged>, Obstacle> {
    const MOST_STATES: usize = 1 << 14;
    const WIDEST: i64 = 12;
    let sizes = case.0.values().map(|value| i64::try_from(value.ceil()).map_or(WIDEST, i64::saturating_abs));
    let reach = sizes.max().unwrap_or(0).min(WIDEST) + 2;
    with_plan(program, Some(claim), |plan| {
        let mut env = Env::for_states(program, MOST_STATES);
        env.window = window(case.0.values(), constants, reach);
        let explored = explore_case(plan, case, env, usize::MAX, &|states| context.add_states(states))?;
        explored.map_or(Ok(Vec::new()), |(mut arena, roots)| arena.judge_part(claim, &roots))
    })
}

impl Arena<'_> {
    fn judge_part(&mut self, claim: &Claim, roots: &Roots) -> Result<Vec<Judged>, Setback> {
        let solution = if self.plan.program.has_totals {
            self.totals(roots)?.solution
        } else {
            self.solve_as_stated(claim, roots, &Components::of(&self.graph)).map_err(|stop| self.setback(*stop, &[]))?
        };
        let mut judged = Vec::new();
        for (number, root) in roots.targets.iter().enumerate() {
            self.restart(&roots.cells, roots.values(number)).map_err(|stop| self.setback(*stop, &[]))?;
            let case = self.case();
            let flaw = self.flaw(claim, root.set(&solution.sets)).map_err(|stop| self.setback(*stop, &[]))?;
            let needs_no_upper_bound = match flaw {
                None => matches!(claim.kind, ClaimKind::Some | ClaimKind::Attains),
                Some(ref flaw) => matches!(flaw, Flaw::OneMeets | Flaw::OneBreaks),
            };
            if solution.is_partial && !needs_no_upper_bound {
                return Err(Obstacle::of_cycles(self.plan.program).into());
            }
            judged.push(Judged { case, flaw });
        }
        Ok(judged)
    }

    fn flaw(&mut self, claim: &Claim, equilibria: Set) -> Run<Option<Flaw<Rational>>> {
        let finding = self.judge(claim, equilibria, &mut Vec::new(), drop)?;
        if matches!(finding, Finding::Holds) {
            return Ok(None);
        }
        let (mut one_meets, mut one_breaks) = (false, false);
        for outcome in self.outcomes.members(&equilibria).to_vec() {
            let meets = self.meets_formula(outcome)?;
            (one_meets, one_breaks) = (one_meets || meets, one_breaks || !meets && outcome != WORST);
        }
        Ok(Some(match (finding, claim.kind) {
            (Finding::Missing(cells), _) if one_meets => {
                Flaw::Missing(cells.into_iter().map(|word| self.env.numbers().value(word)).collect())
            }
            (_, ClaimKind::Attains | ClaimKind::Some) => Flaw::NoneMeets,
            (_, ClaimKind::No) => Flaw::OneMeets,
            _ if one_breaks => Flaw::OneBreaks,
            _ if one_meets => Flaw::Endless,
            _ => Flaw::NoEquilibrium,
        }))
    }
}
