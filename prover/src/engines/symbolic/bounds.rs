//! Upper bounds on the equilibrium outcomes at a location, with the deviations that rule out all others.

use super::probes::Probe;
use super::wpre::{Demand, Wpre};
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::Formula;

#[derive(Clone, Default)]
pub struct Bound {
    pub formula: Formula,
    pub probes: Vec<Probe>,
    /// Whether the worst value may be an equilibrium outcome here, though the layer excludes it.
    pub allows_worst: bool,
}

impl Wpre<'_, '_> {
    /// Bounds for the first locations that exclude what the claim does, with none yet for the others; or else a case
    /// with an equilibrium that should have been excluded.
    pub fn first_bounds(&mut self, first: &[usize]) -> Searched<Result<Vec<Bound>, Model>> {
        let (unwanted, mut bounds) = (self.task.unwanted()?, vec![Bound::default(); self.graph.locations.len()]);
        for entry in &self.graph.entries {
            if entry.to.is_none_or(|to| !first.contains(&to)) {
                let pieces = self.pieces_after(entry)?;
                let allowed = self.task.in_pieces(&pieces);
                let fails = self.task.smt.all([entry.when, allowed, unwanted]);
                if let Some(model) = self.task.small_model(fails)? {
                    return Ok(Err(model));
                }
            }
        }
        for &number in first {
            let (location, mut ways_in) = (&self.graph.locations[number], Vec::new());
            let entries: Vec<_> = self.graph.entries.iter().filter(|entry| entry.to == Some(number)).collect();
            for entry in &entries {
                let differing = entry
                    .state
                    .iter()
                    .filter(|(slot, _)| !location.state.contains_key(slot) && self.is_live(location.cut, **slot));
                let (cells, values): (Vec<_>, Vec<_>) =
                    differing.map(|(slot, &term)| (self.task.anywhere[slot], term)).unzip();
                let same = self.task.smt.same(&cells, &values);
                ways_in.push(self.task.smt.all([entry.when, same]));
            }
            let entered = self.task.smt.any(ways_in);
            let (formula, next) = (!self.task.smt.all([entered, unwanted]), self.game.cuts[location.cut].next);
            let found = self.at(number, |wpre| match wpre.task.listed_menus(&location.stage) {
                Some(_) => wpre.listed_bound(number, !formula),
                None => Ok(wpre.probes_for(&location.stage, next, formula)?.map(|probes| Bound {
                    formula,
                    probes,
                    allows_worst: false,
                })),
            });
            match found? {
                Ok(bound) => bounds[number] = bound,
                Err(model) => return Ok(Err(model)),
            }
        }
        Ok(Ok(bounds))
    }

    fn listed_bound(&mut self, location: usize, unwanted: Formula) -> Searched<Result<Bound, Model>> {
        self.solve_location(location, &Demand::EVERYTHING)?;
        let bound = self.exact_bound(location)?;
        let fails = self.task.smt.all([bound.formula, unwanted]);
        Ok(self.task.small_model(fails)?.map_or(Ok(bound), Err))
    }

    /// The bound of a location that is solved exactly, given the bounds that follow it.
    pub fn exact_bound(&mut self, number: usize) -> Searched<Bound> {
        let (location, solved) = (&self.graph.locations[number], &self.solved[&number]);
        let formula = self.task.in_pieces(&solved.pieces);
        if let Some(dead_ends) = &solved.dead_ends {
            return Ok(Bound {
                formula,
                probes: self.task.listed_probes(&location.stage, dead_ends),
                allows_worst: false,
            });
        }
        let probes = self.at(number, |wpre| wpre.probes_for(&location.stage, wpre.next(number), formula));
        Ok(Bound { formula, probes: probes?.map_err(|_| Stuck::Nonlinear)?, allows_worst: false })
    }
}
