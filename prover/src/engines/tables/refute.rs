//! Examines one case of a claim, and writes its refutation if the claim fails there.

use super::cases::{Roots, with_plan};
use super::components::Components;
use super::finding::Finding;
use super::graph::Arena;
use super::obstacle::{Obstacle, Setback};
use super::plan::Plan;
use super::rows::Rows;
use super::solve::{Endless, Solution};
use super::totals::Totals;
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::evaluate::env::{Env, Run, Stop};
use crate::messages::conclusion::{Conclusion, Focus};
use mpl_cert_format::certificate::{Evidence, Refutation};
use mpl_cert_format::program::{Claim, ClaimKind, Program, Role};

/// `case` gives all parameters, any start value that is read, and perhaps the outcome to try for `attains`.
/// The result is `None` if the claim holds there, or does not cover it.
pub fn examine(
    program: &Program,
    claim: &Claim,
    case: &Case,
    most_states: usize,
    context: &Context,
) -> Result<Option<Conclusion>, Obstacle> {
    with_plan(program, Some(claim), |plan| {
        let env = Env::for_states(program, most_states);
        let Some((mut arena, roots)) = explore_case(plan, case, env, usize::MAX, &|states| context.add_states(states))?
        else {
            return Ok(None);
        };
        let totals = program.has_totals.then(|| arena.totals(&roots)).transpose()?;
        arena
            .refute(claim, case, &roots, totals.as_ref())
            .map_err(|stop| arena.setback(*stop, &[]))?
            .map_err(Setback::from)
    })
}

impl Env {
    /// A memory whose limits suit a game of at most so many states.
    pub fn for_states(program: &Program, most_states: usize) -> Env {
        let mut env = Env::new(program);
        let limits = &mut env.memory.numbers.limits;
        (limits.states, limits.work) =
            (limits.states.min(most_states), limits.work.min(most_states.saturating_mul(1 << 10)));
        env
    }
}

/// Builds the graph of one case, unless the plan's claim does not cover it.
pub fn explore_case<'p>(
    plan: &'p Plan<'p>,
    case: &Case,
    env: Env,
    states: usize,
    progress: &dyn Fn(usize),
) -> Result<Option<(Arena<'p>, Roots)>, Setback> {
    let (program, mut arena) = (plan.program, Arena::new(plan, env));
    let mut enter = || -> Run<Option<Roots>> {
        case.enter(program, &mut arena.env)?;
        arena.env.erase(&plan.outcome_cells);
        let starts = plan.cells(&plan.starts);
        let values: Vec<_> = starts.iter().map(|cell| arena.env.memory.words[cell.slot]).collect();
        if let Some(slot) = values.iter().find_map(|word| word.unset_slot()) {
            return Err(Box::new(Stop::Unbounded(slot)));
        }
        if !plan.given.holds(&mut arena.env)? {
            return Ok(None);
        }
        arena.restart(&starts, &values)?;
        if !plan.given_at_start.holds(&mut arena.env)? {
            return Ok(None);
        }
        let target = arena.reach(plan.game.root).inspect_err(|_| arena.env.write(&starts, &values))?;
        Ok(Some(Roots::single(starts, values, target)))
    };
    let Some(roots) = enter().map_err(|stop| arena.setback(*stop, &[]))? else { return Ok(None) };
    arena.explore_up_to(states, progress).map_err(|stop| arena.setback_in_play(*stop, &roots))?;
    Ok(Some((arena, roots)))
}

impl Arena<'_> {
    /// The equilibria that a refutation may rest on.
    pub fn solve_to_refute(&mut self, claim: &Claim, roots: &Roots, components: &Components) -> Run<Solution> {
        if components.cycles.is_empty() || !self.plan.program.needs_ending_refutation(claim) {
            return self.solve_as_stated(claim, roots, components);
        }
        Ok(Solution { is_partial: true, ..self.solve(components, Endless::Never, true)? })
    }

    fn refute(
        &mut self,
        claim: &Claim,
        suspect: &Case,
        roots: &Roots,
        totals: Option<&Totals>,
    ) -> Run<Result<Option<Conclusion>, Obstacle>> {
        let (plan, root, components) = (self.plan, roots.targets[0], Components::of(&self.graph));
        let suspect_outcome = suspect
            .0
            .iter()
            .filter(|&(&cell, _)| claim.kind == ClaimKind::Attains && plan.program.cells[cell].role == Role::Outcome);
        let suspect_outcome = suspect_outcome
            .map(|(_, value)| self.env.memory.numbers.intern(value.clone()))
            .collect::<Result<Vec<_>, _>>()?;
        let solution = match totals {
            Some(totals) => &totals.solution,
            None => &self.solve_to_refute(claim, roots, &components)?,
        };
        self.restart(&roots.cells, roots.values(0))?;
        let (mut case, equilibria) = (self.case(), root.set(&solution.sets));
        let finding = if suspect_outcome.is_empty() {
            self.judge(claim, equilibria, &mut Vec::new(), drop)?
        } else {
            let outcome = self.outcomes.intern(plan, &mut self.env, &suspect_outcome)?;
            let missing = self.meets_formula(outcome)? && !self.outcomes.contains(equilibria, outcome);
            if missing { Finding::Missing(suspect_outcome) } else { Finding::Holds }
        };
        let mut rows = Rows::new(solution);
        let needs_upper_bounds = matches!(claim.kind, ClaimKind::Every | ClaimKind::No);
        match &finding {
            Finding::Holds if solution.is_partial && plan.program.needs_ending_refutation(claim) => {
                return Ok(Err(Obstacle::InfiniteOutcomes));
            }
            Finding::Holds if solution.is_partial && totals.is_some() && needs_upper_bounds => {
                return Ok(Err(Obstacle::OtherEquilibria));
            }
            Finding::Holds => return Ok(Ok(None)),
            Finding::Unwanted(_) if totals.is_some() => {}
            Finding::Unwanted(outcome) => {
                rows.demand(root, *outcome);
                rows.complete(self, &components);
            }
            _ if solution.is_partial => return Ok(Err(Obstacle::of_cycles(plan.program))),
            Finding::Missing(cells) => case.0.extend(Case::of(plan.program, &self.env, &plan.outcome_cells, cells).0),
            Finding::NoneWanted => {}
        }
        let mut records = Vec::new();
        match totals {
            Some(totals) => self.write_totals(totals, &mut records),
            None => {
                self.write_records(&rows, (!matches!(finding, Finding::Unwanted(_))).then_some(solution), &mut records)
            }
        }
        let refutation = Refutation {
            case: case.0.iter().map(|(&cell, value)| (cell, value.to_string())).collect(),
            columns: plan.columns(),
            records: records.into(),
            derivation: plan.game.derivation.clone(),
        };
        let mut focus = Focus::default();
        let reason = self.reason(claim, roots, solution, &rows, &finding, &mut focus)?;
        Ok(Ok(Some(Conclusion::refuted(Evidence::Refutation(refutation), reason, focus))))
    }
}
