//! Decides a claim about a game whose locations form no cycle. There the weakest preconditions are exact.

use super::bounds::Bound;
use super::graph::measures::of_all_play;
use super::reach::Reach;
use super::wpre::{Demand, Manner, Wpre};
use crate::evidence::draft::{Draft, Sides};
use crate::evidence::finding::{Finding, Reason};
use crate::evidence::upper::Layer;
use crate::messages::conclusion::Failing;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::Id;
use crate::tuning;

/// What shows each side of a claim that holds.
pub struct Judged {
    excluding: Option<(Reach, Vec<Bound>)>,
    attained: Option<Vec<Id>>,
}

impl Wpre<'_, '_> {
    /// The locations that `is_first` marks are solved only as far as the claim needs, and all others whole.
    pub fn by_backward_induction(&mut self, sides: Sides, is_first: &[bool]) -> Searched<Finding> {
        let Some(order) = self.graph.backwards(|_| false) else {
            return Ok(Finding::Nothing(Reason::Unsuited("play can go round a cycle")));
        };
        let (first, later): (Vec<_>, Vec<_>) = order.iter().partition(|&&location| is_first[location]);
        let Judged { excluding, attained } = match self.judge(sides, &later, &first)? {
            Ok(judged) => judged,
            Err((model, failing)) => return Ok(Finding::Counterexample(model, failing)),
        };
        let measure = of_all_play(self.task, self.graph)?.expect("there is no cycle");
        let mut draft = Draft::new(self.task);
        if let Some((reach, mut bounds)) = excluding {
            for &location in &later {
                bounds[location] = self.exact_bound(location)?;
            }
            let layers = [Layer { bounds, measure: measure.clone(), excludes_worst: true, squeeze: None }];
            draft.upper = Some(self.upper(&mut draft.writer, &reach, &layers)?);
        }
        if let Some(outcome) = attained {
            let outcome = self.with_ties_broken(&later, &first).unwrap_or(outcome);
            self.task.smt.allow(tuning::SHARES_OF_WRITING);
            let measures = self.measures(Some(&measure))?.unwrap_or_default();
            draft.lower = Some(self.lower(&mut draft.writer, &outcome, &measures)?);
        }
        self.finish(draft)
    }

    /// Solves some locations whole, and the first as far as it takes to see whether the claim holds.
    pub fn judge(
        &mut self,
        sides: Sides,
        later: &[usize],
        first: &[usize],
    ) -> Searched<Result<Judged, (Model, Failing)>> {
        later.iter().try_for_each(|&location| self.solve_location(location, &Demand::EVERYTHING))?;
        let mut excluding = None;
        // A claim that fails mostly does so by an unwanted equilibrium, which is the cheaper to find.
        let reach = (sides.upper || self.task.program.has_totals).then(|| Reach::new(self.task, self.graph, true));
        let reach = reach.transpose()?;
        if let Some(model) = reach.as_ref().map_or(Ok(None), |reach| self.task.small_model(reach.at_start))? {
            return Ok(Err((model, Failing::Fault)));
        }
        if let Some(reach) = reach.filter(|_| sides.upper) {
            match self.first_bounds(first)? {
                Ok(bounds) => excluding = Some((reach, bounds)),
                Err(model) => return Ok(Err((model, Failing::Unwanted))),
            }
        }
        let attained = sides.lower.then(|| self.attained_after(&[], first)).transpose()?.transpose();
        Ok(attained.map(|attained| Judged { excluding, attained }).map_err(|model| (model, Failing::Missing)))
    }

    /// Solves some locations whole and some for the claim, and then is as [`Wpre::attained`].
    fn attained_after(&mut self, later: &[usize], first: &[usize]) -> Searched<Result<Vec<Id>, Model>> {
        later.iter().try_for_each(|&location| self.solve_location(location, &Demand::EVERYTHING))?;
        let demand = self.task.demand_of_the_claim()?;
        first.iter().try_for_each(|&location| self.solve_location(location, &demand))?;
        self.attained()
    }

    /// Solves the game again with its ties broken, if that still gives the claim.
    fn with_ties_broken(&mut self, later: &[usize], first: &[usize]) -> Option<Vec<Id>> {
        let (as_found, manners) = (self.solved.clone(), self.tie_breaks());
        let narrowed = |manner: Manner| {
            let outcome = self.in_manner(manner, |wpre| wpre.attained_after(later, first)).ok()?.ok();
            outcome.filter(|_| !self.task.smt.is_spent())
        };
        let outcome = manners.into_iter().find_map(narrowed);
        if outcome.is_none() {
            self.solved = as_found;
        }
        outcome
    }
}
