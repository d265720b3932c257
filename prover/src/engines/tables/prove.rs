//! Decides a finite claim in every case, and writes its proof.

use super::cases::{Effort, Parts, Roots, with_plan};
use super::components::Components;
use super::finding::Finding;
use super::graph::{Arena, Target};
use super::obstacle::{Obstacle, Setback};
use super::outcomes::{Outcome, Set, WORST};
use super::plan::{Plan, layout_of};
use super::refute::examine;
use super::rows::Rows;
use super::solve::{Endless, Solution};
use super::totals::Totals;
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::evaluate::env::Run;
use crate::evaluate::search::Search;
use crate::messages::conclusion::Conclusion;
use mpl_cert_format::certificate::{ByteBuf, Evidence, FiniteProof};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Claim, ClaimKind, Program};
use mpl_check::Emptiness;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
struct Part {
    bytes: Vec<u8>,
    parameter_values: u64,
    has_rows: bool,
    has_case_without_outcome: bool,
    goes_in_circles: bool,
    failing: Option<Case>,
    /// A case may fail here only by an outcome of endless play that its own game never names. This one does not.
    surely_failing: Option<Case>,
    undecided: bool,
}

pub fn decide(program: &Program, claim: &Claim, effort: Effort, context: &Context) -> Result<Conclusion, Obstacle> {
    let proved = with_plan(program, Some(claim), |plan| prove_all(plan, claim, effort, context));
    let proved = proved.map_err(|obstacle| match obstacle {
        Obstacle::Limit(Limit::States) if effort != Effort::Full => Obstacle::Large,
        other => other,
    })?;
    let refute = |case: &Case| examine(program, claim, case, usize::MAX, context)?.ok_or(Obstacle::of_cycles(program));
    // A case that cannot go round a cycle makes the plainer counterexample.
    proved.or_else(|(smallest, surest)| refute(&surest.unwrap_or(smallest)))
}

/// A smallest failing case, and a smallest of those that surely fail.
type Failing = (Case, Option<Case>);

/// A proof, or else the cases to refute.
fn prove_all(
    plan: &Plan,
    claim: &Claim,
    effort: Effort,
    context: &Context,
) -> Result<Result<Conclusion, Failing>, Setback> {
    let (parts, limits) = (Parts::within(plan, effort)?, plan.program.memory.numbers.limits);
    if effort != Effort::Full && is_large(&parts, effort, context)? {
        return Err(Obstacle::Large.into());
    }
    let (refuted, work, bytes) = (AtomicBool::new(false), AtomicUsize::new(0), AtomicUsize::new(0));
    let fixed_layout = layout_of(&parts.fixed);
    let (results, setback) = parts.map(context, |arena, _, roots| {
        let mut part = Part { parameter_values: roots.parameter_values, ..Part::default() };
        if !roots.targets.is_empty() {
            fixed_layout.pack(&arena.env.memory.words, arena.env.numbers(), &mut part.bytes);
            // After a refutation, the other cases still count for their faults and for a smaller case.
            let write = !refuted.load(Relaxed);
            let settled = match plan.program.has_totals.then(|| arena.totals(&roots)).transpose()? {
                Some(totals) => arena.settle_part_with_totals(claim, &roots, &totals, &mut part, write),
                None => arena.settle_part(claim, &roots, &mut part, write),
            };
            settled.map_err(|stop| arena.setback(*stop, &[]))?;
        }
        refuted.fetch_or(part.failing.is_some(), Relaxed);
        let written = bytes.fetch_add(part.bytes.len(), Relaxed) + part.bytes.len();
        if written > limits.bytes {
            return Err(Obstacle::Limit(Limit::Bytes).into());
        }
        if work.fetch_add(arena.env.work(), Relaxed) > limits.for_certificate(written).work {
            return Err(Obstacle::Limit(Limit::Work).into());
        }
        Ok(part)
    });
    let failing = results.iter().filter_map(|part| part.failing.as_ref()).min_by_key(|case| case.rank());
    match (setback, failing) {
        (None | Some(Setback::Obstacle(Obstacle::Limit(_) | Obstacle::Unbounded(_))), Some(case)) => {
            let surest = results.iter().filter_map(|part| part.surely_failing.as_ref()).min_by_key(|case| case.rank());
            return Ok(Err((case.clone(), surest.cloned())));
        }
        (Some(setback), _) => return Err(setback),
        (None, None) if results.iter().any(|part| part.undecided) => {
            return Err(Obstacle::of_cycles(plan.program).into());
        }
        (None, None) => {}
    }
    let cases = results.iter().map(|part| part.parameter_values).sum();
    let empty = if cases == 0 {
        Some(Emptiness::NoCase)
    } else {
        let asks_nothing = claim.kind == ClaimKind::Attains && results.iter().all(|part| !part.has_rows);
        asks_nothing.then_some(Emptiness::NoOutcome)
    };
    let ends = results.iter().all(|part| !part.goes_in_circles);
    let outcome_in_each_case = results.iter().all(|part| !part.has_case_without_outcome);
    let proof = FiniteProof {
        fixed: plan.fixed.clone(),
        parts: results
            .into_iter()
            .filter(|part| part.parameter_values > 0)
            .map(|part| ByteBuf::from(part.bytes))
            .collect(),
        starts: plan.starts.clone(),
        columns: plan.columns(),
        derivation: plan.game.derivation.clone(),
    };
    Ok(Ok(Conclusion::proved(
        plan.program,
        claim,
        Evidence::Finite(proof),
        Some(cases),
        ends,
        empty,
        outcome_in_each_case,
    )))
}

/// Estimates the work from a few parts. It counts steps and not seconds, so the same input takes the same road.
fn is_large(parts: &Parts, effort: Effort, context: &Context) -> Result<bool, Setback> {
    const SAMPLES: usize = 4;
    let most_work: usize = if effort == Effort::Small { 1 << 27 } else { 1 << 31 };
    if parts.count < 16 * SAMPLES {
        return Ok(false);
    }
    let (mut arena, mut work) = (parts.arena(), 0);
    for sample in 0..SAMPLES {
        arena.env.restart_work();
        match parts.explore(&mut arena, (2 * sample + 1) * (parts.count - 1) / (2 * SAMPLES), context) {
            // The full run finds the first fault, which is the smallest.
            Err(Setback::Obstacle(Obstacle::Fault(_))) => return Ok(false),
            explored => explored?,
        };
        work += 2048 + arena.env.work();
        if (work / SAMPLES).saturating_mul(parts.count) > most_work {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Arena<'_> {
    fn settle_part(&mut self, claim: &Claim, roots: &Roots, part: &mut Part, write: bool) -> Run<()> {
        let components = Components::of(&self.graph);
        let cyclic = !components.cycles.is_empty();
        let needs_bounds = matches!(claim.kind, ClaimKind::Every | ClaimKind::No);
        // Without cycles this solution is exact. With them, it is the one whose plays end, so it is tried first.
        let ending = self.solve(&components, Endless::Never, needs_bounds && !cyclic)?;
        let mut demands = Vec::new();
        let mut failing = self.failing_cases(claim, roots, &ending, &mut demands, part)?;
        // Where the solution is not exact, the nodes that reach a cycle.
        let (mut exact, mut on_cycles) = (None, None);
        if cyclic && self.plan.program.needs_ending_refutation(claim) {
            part.undecided = true;
        } else if cyclic && (needs_bounds || !failing.is_empty()) {
            let solution = self.solve_as_stated(claim, roots, &components)?;
            let mut own_demands = Vec::new();
            let own_failing = self.failing_cases(claim, roots, &solution, &mut own_demands, part)?;
            let ending_suffices = std::mem::replace(&mut failing, own_failing).is_empty();
            if solution.is_partial && (needs_bounds || !failing.is_empty()) {
                (part.undecided, on_cycles) = (true, Some(components.reach_a_cycle(&self.graph)));
            }
            if !ending_suffices {
                demands = own_demands;
            }
            exact = Some((solution, ending_suffices));
        }
        for &(case, by_lower_bound) in &failing {
            let is_sure = on_cycles
                .as_ref()
                .zip(roots.targets[case].node())
                .is_none_or(|(on_cycles, node)| !on_cycles[node as usize]);
            if is_sure || by_lower_bound {
                self.restart(&roots.cells, roots.values(case))?;
                let found = self.case();
                let keep_smaller = |kept: &mut Option<Case>| {
                    *kept = kept.take().into_iter().chain([found.clone()]).min_by_key(Case::rank)
                };
                keep_smaller(&mut part.failing);
                if is_sure {
                    keep_smaller(&mut part.surely_failing);
                }
            }
        }
        if !write || part.undecided || !failing.is_empty() {
            return Ok(());
        }
        let mut rows = Rows::new(
            exact.as_ref().filter(|(_, ending_suffices)| !ending_suffices).map_or(&ending, |(solution, _)| solution),
        );
        part.has_rows = !demands.is_empty();
        for (target, outcome) in demands {
            rows.demand(target, outcome);
        }
        part.goes_in_circles = !rows.complete(self, &components);
        let bounds = needs_bounds.then_some(exact.as_ref().map_or(&ending, |(solution, _)| solution));
        self.write_records(&rows, bounds, &mut part.bytes);
        Ok(())
    }

    fn settle_part_with_totals(
        &mut self,
        claim: &Claim,
        roots: &Roots,
        totals: &Totals,
        part: &mut Part,
        write: bool,
    ) -> Run<()> {
        let (solution, mut demands) = (&totals.solution, Vec::new());
        let failing = self.failing_cases(claim, roots, solution, &mut demands, part)?;
        part.undecided =
            solution.is_partial && (!failing.is_empty() || matches!(claim.kind, ClaimKind::Every | ClaimKind::No));
        for &(case, _) in failing.iter().filter(|(_, by_lower_bound)| *by_lower_bound || !solution.is_partial) {
            self.restart(&roots.cells, roots.values(case))?;
            part.failing = part.failing.take().into_iter().chain([self.case()]).min_by_key(Case::rank);
        }
        if write && !part.undecided && failing.is_empty() {
            (part.has_rows, part.goes_in_circles) = (!demands.is_empty(), totals.has_cycles);
            self.write_totals(totals, &mut part.bytes);
        }
        Ok(())
    }

    /// Solves with endless plays as the source values them.
    pub(super) fn solve_as_stated(&mut self, claim: &Claim, roots: &Roots, components: &Components) -> Run<Solution> {
        if components.cycles.is_empty() {
            return self.solve(components, Endless::Never, true);
        }
        // An endless play may be worth an outcome that only the claim names.
        let (plan, mut named, width) = (self.plan, Vec::new(), self.plan.outcome_cells.len());
        for case in (0..roots.targets.len()).filter(|_| !plan.program.endless_worst && !plan.has_finite_outcomes()) {
            self.restart(&roots.cells, roots.values(case))?;
            named.clear();
            let count = match Search::outcomes(plan.program, &plan.formula, &plan.outcome_cells)
                .run(&mut self.env, &mut named)
            {
                Err(_) if claim.kind != ClaimKind::Attains => 0,
                found => found?,
            };
            (0..count).try_for_each(|at| {
                self.outcomes.intern(plan, &mut self.env, &named[at * width..][..width]).map(drop)
            })?;
        }
        let (endless, is_exact) = self.endless()?;
        Ok(Solution { is_partial: !is_exact, ..self.solve(components, endless, true)? })
    }

    /// The cases in which the claim fails, each with whether a lower bound is enough to show that.
    fn failing_cases(
        &mut self,
        claim: &Claim,
        roots: &Roots,
        solution: &Solution,
        demands: &mut Vec<(Target, Outcome)>,
        part: &mut Part,
    ) -> Run<Vec<(usize, bool)>> {
        let (mut failing, mut found) = (Vec::new(), Vec::new());
        for (case, &target) in roots.targets.iter().enumerate() {
            self.restart(&roots.cells, roots.values(case))?;
            let earlier_demands = demands.len();
            match self
                .judge(claim, target.set(&solution.sets), &mut found, |outcome| demands.push((target, outcome)))?
            {
                Finding::Holds => part.has_case_without_outcome |= demands.len() == earlier_demands,
                finding => failing.push((case, matches!(finding, Finding::Unwanted(_)))),
            }
        }
        Ok(failing)
    }

    /// Judges the case in the memory by its equilibrium outcomes, and names those that a proof needs.
    pub(super) fn judge(
        &mut self,
        claim: &Claim,
        equilibria: Set,
        found: &mut Vec<Word>,
        mut need: impl FnMut(Outcome),
    ) -> Run<Finding> {
        let (plan, width) = (self.plan, self.plan.outcome_cells.len());
        if claim.kind == ClaimKind::Attains {
            found.clear();
            for position in
                0..Search::outcomes(plan.program, &plan.formula, &plan.outcome_cells).run(&mut self.env, found)?
            {
                let cells = &found[position * width..][..width];
                match self.outcomes.find(cells).filter(|&outcome| self.outcomes.contains(equilibria, outcome)) {
                    Some(outcome) => need(outcome),
                    None => return Ok(Finding::Missing(cells.to_vec())),
                }
            }
            return Ok(Finding::Holds);
        }
        // The formula is worked out at every member, so that a fault in it shows whatever their order.
        let (mut meeting, mut breaking) = (None, None);
        for outcome in self.sorted(equilibria) {
            if self.meets_formula(outcome)? { &mut meeting } else { &mut breaking }.get_or_insert(outcome);
        }
        Ok(match (claim.kind, meeting, breaking) {
            (ClaimKind::No, Some(outcome), _) | (ClaimKind::Every, _, Some(outcome)) => Finding::Unwanted(outcome),
            (ClaimKind::No, None, _) => Finding::Holds,
            (_, None, _) => Finding::NoneWanted,
            (_, Some(outcome), _) => {
                need(outcome);
                Finding::Holds
            }
        })
    }

    pub fn meets_formula(&mut self, outcome: Outcome) -> Run<bool> {
        if outcome == WORST {
            return Ok(false);
        }
        self.env.write(&self.plan.outcome_cells, self.outcomes.cells(outcome));
        let holds = self.plan.formula.holds(&mut self.env)?;
        self.env.erase(&self.plan.outcome_cells);
        Ok(holds)
    }
}
