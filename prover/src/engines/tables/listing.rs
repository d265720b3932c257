//! The equilibrium outcomes of every case, with no claim and no certificate.

use super::cases::{Parts, Roots, with_plan};
use super::components::Components;
use super::graph::Arena;
use super::obstacle::{Obstacle, Setback};
use super::outcomes::WORST;
use super::plays::{Finder, Plays};
use super::solve::{Endless, Solution};
use crate::context::Context;
use crate::evaluate::case::Case;
use mpl_cert_format::program::{Program, Role};
use mpl_check::values::values_of;
use serde_json::{Map, Value};

/// The equilibrium outcomes of one case. Values are as in the JSON of `mpl-prove solve`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibria {
    /// The parameters, and the arbitrary start values that some play reads.
    pub case: Map<String, Value>,
    pub outcomes: Vec<Map<String, Value>>,
    /// Whether the worst value of `endless worst` is an equilibrium outcome.
    pub endless: bool,
    /// For each outcome, if they were asked for.
    pub(crate) plays: Vec<Plays>,
}

/// With `most_plays`, each outcome gets up to so many plays.
pub fn list(program: &Program, most_plays: Option<usize>, context: &Context) -> Result<Vec<Equilibria>, Obstacle> {
    with_plan(program, None, |plan| {
        let (parts, setback) = Parts::new(plan)?.map(context, |arena, _, roots| arena.list_part(&roots, most_plays));
        let mut cases: Vec<_> = parts.into_iter().flatten().collect();
        cases.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0));
        setback.map_or_else(|| Ok(cases.into_iter().map(|(_, equilibria)| equilibria).collect()), Err)
    })
}

impl Arena<'_> {
    fn whole_solution(&mut self, roots: &Roots) -> Result<Solution, Setback> {
        if self.plan.program.has_totals {
            let solution = self.totals(roots)?.solution;
            return if solution.is_partial { Err(Obstacle::OtherEquilibria.into()) } else { Ok(solution) };
        }
        let components = Components::of(&self.graph);
        let endless = if components.cycles.is_empty() { Ok((Endless::Never, true)) } else { self.endless() };
        let (endless, true) = endless.map_err(|stop| self.setback(*stop, &[]))? else {
            return Err(Obstacle::InfiniteOutcomes.into());
        };
        self.solve(&components, endless, false).map_err(|stop| self.setback(*stop, &[]))
    }

    fn list_part(&mut self, roots: &Roots, most_plays: Option<usize>) -> Result<Vec<(Case, Equilibria)>, Setback> {
        let (plan, program, solution) = (self.plan, self.plan.program, self.whole_solution(roots)?);
        let mut in_case: Vec<_> = program.variables.iter().chain(&program.settings).collect();
        in_case.retain(|variable| matches!(variable.role, Role::Param | Role::Var) && variable.start.is_none());
        in_case.sort_by_key(|variable| variable.slot);
        let (mut listed, mut finder) = (Vec::new(), Finder::new(&solution.sets));
        for (case, root) in roots.targets.iter().enumerate() {
            self.restart(&roots.cells, roots.values(case)).map_err(|stop| self.setback(*stop, &[]))?;
            let members = self.sorted(root.set(&solution.sets));
            let outcomes = members.iter().filter(|&&outcome| outcome != WORST).map(|&outcome| {
                self.env.write(&plan.outcome_cells, self.outcomes.cells(outcome));
                values_of(
                    program,
                    &self.env.memory,
                    program.variables.iter().filter(|variable| variable.role == Role::Outcome),
                )
            });
            let (outcomes, endless) = (outcomes.collect(), members.contains(&WORST));
            let (key, values) = (self.case(), values_of(program, &self.env.memory, in_case.iter().copied()));
            let mut plays = Vec::new();
            if let Some(most) = most_plays {
                self.env.erase(&plan.outcome_cells);
                for &outcome in members.iter().filter(|&&outcome| outcome != WORST) {
                    plays
                        .push(finder.plays(self, roots, case, outcome, most).map_err(|stop| self.setback(*stop, &[]))?);
                }
            }
            listed.push((key, Equilibria { case: values, outcomes, endless, plays }));
        }
        Ok(listed)
    }
}
