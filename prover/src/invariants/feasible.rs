//! Finds bounds that the outcome of every play that ends meets, in equilibrium or not.
//!
//! Each bound that holds where play ends is a candidate at every location. Those that an edge breaks are dropped, until
//! the rest keep each other, as in the Houdini algorithm.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::graph::locations::Location;
use crate::engines::symbolic::graph::measures::Measure;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::evidence::upper::Layer;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, Range, TRUE};
use crate::tuning;
use mpl_cert_format::number::Rational;

pub struct Feasible {
    /// They rule out endless play, and then say what is feasible.
    pub layers: Vec<Layer>,
    pub heads: Heads,
}

impl Rounds<'_, '_> {
    /// `measure` is that of all play. `None` if endless play is the worst, and is not ruled out.
    pub fn feasible(&mut self, measure: Option<&Measure>) -> Searched<Option<Feasible>> {
        let (count, anything) = (self.graph.locations.len(), self.wpre.task.outcome.clone());
        let layers = if measure.is_some() { Some(Vec::new()) } else { self.without_the_worst_value()? };
        let Some(mut layers) = layers else { return Ok(None) };
        if measure.is_none() && !self.wpre.task.program.endless_worst {
            return Ok(Some(Feasible { layers, heads: self.everywhere(vec![(TRUE, anything)]) }));
        }
        let candidates = self.bounds_at_the_ends()?;
        let formulas = self.kept_by_any_play(&candidates)?;
        let heads = self.heads.iter().map(|&head| (head, vec![(formulas[head], anything.clone())])).collect();
        layers.push(Layer {
            bounds: formulas
                .into_iter()
                .map(|formula| Bound { formula, probes: Vec::new(), allows_worst: false })
                .collect(),
            measure: measure.cloned().unwrap_or(Measure { steps: Vec::new(), tuples: vec![Vec::new(); count] }),
            excludes_worst: measure.is_some(),
            squeeze: None,
        });
        Ok(Some(Feasible { layers, heads }))
    }

    /// For each cell of the outcome, and each sum and difference of two: its bounds where play ends, whatever was
    /// played in the last round. And all that `post` says of the outcome alone.
    fn bounds_at_the_ends(&mut self) -> Searched<Vec<Formula>> {
        let (graph, outcome) = (self.graph, self.wpre.task.outcome.clone());
        let is_lasting = |slot| self.heads.iter().any(|&head| self.wpre.is_live(graph.locations[head].cut, slot));
        let cells =
            self.wpre.task.var_cells.iter().map(|cell| (self.wpre.task.anywhere[&cell.slot], is_lasting(cell.slot)));
        let cells: Vec<_> = cells.collect();
        let (forms, mut found, mut ends) = (self.forms(), Vec::new(), Some(Vec::new()));
        for location in &graph.locations {
            for edge in location.edges.iter().filter(|edge| edge.to.is_none()) {
                let (pieces, task) = (self.wpre.pieces_after(edge)?, &mut *self.wpre.task);
                let passing = cells.iter().filter(|(_, is_lasting)| !is_lasting).map(|&(cell, _)| cell);
                let hidden: Vec<_> = passing.chain(location.stage.profile.clone()).collect();
                let ends_here = [location.context, edge.when, task.in_pieces(&pieces)];
                let ends_here = task.smt.all(ends_here);
                for &form in &forms {
                    let value = task.smt.unknown(Range::default());
                    let has_value = [ends_here, task.smt.equal(value, form)];
                    let has_value = task.smt.all(has_value);
                    let regions = task.smt.exists(&[&outcome[..], &hidden].concat(), has_value, TRUE).map(Some);
                    for (region, _) in regions.or_else(Stuck::none_if_too_hard)?.unwrap_or_default() {
                        let mut bounds = task.smt.conjuncts(&region).to_vec();
                        bounds.retain(|bound| task.smt.mentions(bound.node(), &[value]));
                        found.extend(bounds.into_iter().map(|bound| task.smt.replace(bound, &[value], &[form])));
                    }
                }
                let state: Vec<_> = cells.iter().map(|&(cell, _)| cell).chain(location.stage.profile.clone()).collect();
                let alone = if task.smt.is_nonlinear(ends_here.node()) {
                    None
                } else {
                    Some(task.smt.possible(&state, ends_here)?)
                };
                ends = ends.zip(alone).map(|(ends, alone)| [ends, vec![alone]].concat());
            }
        }
        let smt = &mut self.wpre.task.smt;
        found.extend(ends.map(|ends| smt.any(ends)));
        let zero = smt.constant(0);
        found.extend(outcome.iter().flat_map(|&cell| [smt.at_least(cell, zero), smt.at_least(zero, cell)]));
        let mut seen = foldhash::HashSet::default();
        found.retain(|&bound| seen.insert(bound));
        Ok(found)
    }

    fn forms(&mut self) -> Vec<Id> {
        let task = &mut *self.wpre.task;
        let mut forms = task.outcome.clone();
        for (position, &first) in task.outcome.iter().enumerate().take(tuning::MOST_PAIRED_OUTCOMES) {
            for (&second, sign) in task.outcome[..position].iter().flat_map(|second| [(second, 1), (second, -1)]) {
                forms.push(task.smt.sum(Rational::ZERO, [(first, Rational::ONE), (second, sign.into())]));
            }
        }
        forms
    }

    /// For each location, the conjunction of the most candidates that all edges keep.
    fn kept_by_any_play(&mut self, candidates: &[Formula]) -> Searched<Vec<Formula>> {
        let (graph, mut kept) = (self.graph, Vec::<Vec<_>>::new());
        for location in &graph.locations {
            kept.push(candidates.iter().map(|&bound| self.wpre.task.formula_in(&location.state, bound)).collect());
        }
        let mut has_dropped = true;
        while std::mem::take(&mut has_dropped) {
            for number in self.order.clone() {
                let (location, before) = (&graph.locations[number], kept[number].len());
                for edge in &location.edges {
                    let allowed = if edge.to.is_none() { self.wpre.pieces_after(edge)? } else { Vec::new() };
                    let task = &mut *self.wpre.task;
                    let later = edge.to.map(|to| task.smt.all(kept[to].clone()));
                    let after = later
                        .map(|later| task.formula_in(&edge.state, later))
                        .unwrap_or_else(|| task.in_pieces(&allowed));
                    let taken = task.smt.all([location.context, edge.when, after]);
                    kept[number] = task.smt.implied(taken, std::mem::take(&mut kept[number]))?;
                }
                has_dropped |= kept[number].len() < before;
            }
        }
        let task = &mut *self.wpre.task;
        let shortest = |(own, location): (Vec<_>, &Location)| {
            task.smt.within(location.context, |smt| smt.without_implied(own).map(|own| smt.all(own)))
        };
        kept.into_iter().zip(&graph.locations).map(shortest).collect()
    }
}
