//! Decides a claim about a game whose locations form no cycle. There the weakest preconditions are exact.

use super::reach::Reach;
use super::upper::{Bound, Layer};
use crate::derivation::Skeleton;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::Formula;
use crate::formulas::draft::{Attempt, Draft, Sides};
use crate::formulas::graph::locations::Graph;
use crate::formulas::graph::measures::of_all_play;
use crate::formulas::lab::{Lab, Searched, Stuck};
use crate::formulas::wpre::predicates::{Demand, Wpre};

/// Whether only the start leads to each location. Nothing needs more of those than the claim does.
pub fn first_locations(graph: &Graph) -> Vec<bool> {
    let mut is_first = vec![true; graph.locations.len()];
    graph.links().for_each(|(_, to)| is_first[to] = false);
    is_first
}

/// `None` if the graph has a cycle.
pub fn decide<'p>(
    lab: &mut Lab<'p>,
    skeleton: &Skeleton,
    graph: &Graph<'p>,
    sides: Sides,
) -> Searched<Option<Attempt>> {
    graph
        .backwards(|_| false)
        .map(|order| in_order(&mut Wpre::on(lab, skeleton, graph), graph, &order, sides))
        .transpose()
}

/// `order` has each location after those that it leads to.
fn in_order(wpre: &mut Wpre, graph: &Graph, order: &[usize], sides: Sides) -> Searched<Attempt> {
    let is_first = first_locations(graph);
    for &location in order.iter().filter(|&&location| !is_first[location]) {
        wpre.solve_location(location, &Demand::EVERYTHING)?;
    }
    let first: Vec<_> = order.iter().copied().filter(|&location| is_first[location]).collect();
    let measure = of_all_play(wpre.lab, graph)?.ok_or(Stuck::TooHard)?;
    let (mut draft, mut layer) = (Draft::new(wpre.lab), None);
    // A claim that fails mostly does so by an unwanted equilibrium, which is the cheaper to find.
    if sides.upper {
        let reach = Reach::new(wpre.lab, graph, true)?;
        if let Some(model) = wpre.lab.small_model(reach.at_start)? {
            return Ok(Attempt::MayFault(model));
        }
        match wpre.first_bounds(graph, &first)? {
            Ok(bounds) => layer = Some((reach, bounds)),
            Err(model) => return Ok(Attempt::Unwanted(model)),
        }
    }
    let mut attained = None;
    if sides.lower {
        let demand = wpre.lab.demand_of_the_claim()?;
        first.iter().try_for_each(|&location| wpre.solve_location(location, &demand))?;
        match wpre.attained()? {
            Ok(outcome) => attained = Some((demand, outcome)),
            Err(model) => return Ok(Attempt::Missing(model)),
        }
    }
    if let Some((reach, mut bounds)) = layer {
        for location in (0..bounds.len()).filter(|&location| !is_first[location]) {
            bounds[location] = wpre.exact_bound(graph, location)?;
        }
        let layers = [Layer { bounds, measure: measure.clone(), excludes_worst: true }];
        draft.upper = Some(wpre.upper(&mut draft.writer, graph, &reach, &layers)?);
    }
    if let Some((demand, outcome)) = attained {
        let narrower = wpre.with_ties_broken(|wpre| {
            let demand_at = |location: usize| if is_first[location] { &demand } else { &Demand::EVERYTHING };
            order.iter().try_for_each(|&location| wpre.solve_location(location, demand_at(location)))?;
            Ok(wpre.attained()?.ok())
        });
        let outcome = narrower.unwrap_or(outcome);
        draft.lower = Some(wpre.lower_by_locations(&mut draft.writer, graph, &outcome, Some(&measure))?);
    }
    Ok(Attempt::Found(Box::new(draft.into_proof(wpre.lab, wpre.skeleton))))
}

impl Wpre<'_, '_> {
    /// Bounds for the first locations that exclude what the claim does, with none yet for the others; or else a case
    /// with an equilibrium that should have been excluded.
    pub fn first_bounds(&mut self, graph: &Graph, first: &[usize]) -> Searched<Result<Vec<Bound>, Model>> {
        let (unwanted, mut bounds) = (self.lab.unwanted()?, vec![Bound::default(); graph.locations.len()]);
        for entry in &graph.entries {
            if entry.to.is_none_or(|to| !first.contains(&to)) {
                let pieces = self.pieces_after(entry)?;
                let allowed = self.lab.in_pieces(&pieces);
                let fails = self.lab.all([entry.when, allowed, unwanted]);
                if let Some(model) = self.lab.small_model(fails)? {
                    return Ok(Err(model));
                }
            }
        }
        for &number in first {
            let (location, mut ways_in) = (&graph.locations[number], Vec::new());
            let entries: Vec<_> = graph.entries.iter().filter(|entry| entry.to == Some(number)).collect();
            for entry in &entries {
                let differing = entry
                    .state
                    .iter()
                    .filter(|(slot, _)| !location.state.contains_key(slot) && self.is_live(location.cut, **slot));
                let (cells, values): (Vec<_>, Vec<_>) =
                    differing.map(|(slot, &term)| (self.lab.anywhere[slot], term)).unzip();
                let same = self.lab.same(&cells, &values);
                ways_in.push(self.lab.all([entry.when, same]));
            }
            let entered = self.lab.any(ways_in);
            let (formula, next) = (!self.lab.all([entered, unwanted]), self.skeleton.cuts[location.cut].next);
            let outer = self.lab.enter(location.context);
            let found = if self.lab.listed_menus(&location.stage).is_some() {
                self.listed_bound(graph, number, !formula)
            } else {
                self.probes_for(&location.stage, next, formula)
                    .map(|probes| probes.map(|probes| Bound { formula, probes }))
            };
            self.lab.leave(outer);
            match found? {
                Ok(bound) => bounds[number] = bound,
                Err(model) => return Ok(Err(model)),
            }
        }
        Ok(Ok(bounds))
    }

    fn listed_bound(&mut self, graph: &Graph, location: usize, unwanted: Formula) -> Searched<Result<Bound, Model>> {
        self.solve_location(location, &Demand::EVERYTHING)?;
        let bound = self.exact_bound(graph, location)?;
        let fails = self.lab.all([bound.formula, unwanted]);
        Ok(self.lab.small_model(fails)?.map_or(Ok(bound), Err))
    }
}
