//! Writes the bounds of all locations as the upper bounds of a certificate.

use super::probes::Probe;
use super::reach::Reach;
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id};
use crate::formulas::graph::locations::Graph;
use crate::formulas::graph::measures::Measure;
use crate::formulas::lab::Searched;
use crate::formulas::wpre::predicates::Wpre;
use crate::formulas::writer::Writer;
use mpl_cert_format::formulas as written;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub struct Bound {
    pub formula: Formula,
    pub probes: Vec<Probe>,
}

pub struct Layer {
    /// By location.
    pub bounds: Vec<Bound>,
    pub measure: Measure,
    /// Whether it says that the worst value is no equilibrium outcome anywhere.
    pub excludes_worst: bool,
}

impl Wpre<'_, '_> {
    pub fn upper(
        &mut self,
        writer: &mut Writer,
        graph: &Graph,
        reach: &Reach,
        layers: &[Layer],
    ) -> Searched<written::Upper> {
        let mut upper = written::Upper::default();
        for layer in layers {
            let steps = writer.list(&mut self.lab.terms, &layer.measure.steps);
            upper.layers.push(written::Layer { steps, bounds: Vec::new() });
        }
        for cut in 0..self.skeleton.cuts.len() {
            let lab = &mut *self.lab;
            let stage = lab.stage(&State::new(), self.skeleton.cuts[cut].moves(lab.program))?;
            lab.name_profile(writer, &stage, &stage.profile);
            let formula = graph.formula(lab, cut, |lab, location| {
                let is_at = graph.is_at(lab, location);
                lab.all([is_at, !reach.faulty[location]])
            });
            let moves = graph.numbers(lab, cut, stage.profile.len(), |location| reach.moves[location].clone());
            let (formula, moves) = (writer.formula(&mut lab.terms, formula), writer.list(&mut lab.terms, &moves));
            upper.reach.push(written::Reach { formula, moves });
            for (layer, written) in layers.iter().zip(&mut upper.layers) {
                // The locations of a cut share its probes: each has as many for a mover as the one with the most.
                let mut own = BTreeMap::<Option<usize>, BTreeMap<usize, Vec<Vec<Id>>>>::new();
                for &location in &graph.at_cut[cut] {
                    let mut renaming = lab.substitution(&graph.locations[location].stage.profile, &stage.profile);
                    for Probe { mover, moves } in &layer.bounds[location].probes {
                        own.entry(*mover)
                            .or_default()
                            .entry(location)
                            .or_default()
                            .push(lab.in_terms(&mut renaming, moves));
                    }
                }
                let mut probes = Vec::new();
                for (mover, by_location) in own {
                    for position in 0..by_location.values().map(Vec::len).max().unwrap_or(0) {
                        let any =
                            by_location.values().find_map(|probes| probes.get(position)).expect("one has the most");
                        let at = |location| {
                            by_location.get(&location).and_then(|own| own.get(position)).unwrap_or(any).clone()
                        };
                        let moves = graph.numbers(lab, cut, any.len(), at);
                        probes.push(written::Probe { mover, moves: writer.list(&mut lab.terms, &moves) });
                    }
                }
                let formula = graph.formula(lab, cut, |_, location| layer.bounds[location].formula);
                let tuple = graph
                    .numbers(lab, cut, layer.measure.steps.len(), |location| layer.measure.tuples[location].clone());
                written.bounds.push(written::Bound {
                    stage: writer.list(&mut lab.terms, &tuple),
                    worst: writer.formula(&mut lab.terms, FALSE.negated_if(!layer.excludes_worst)),
                    probes,
                    formula: writer.formula(&mut lab.terms, formula),
                });
            }
        }
        Ok(upper)
    }

    /// The bound of a location that is solved exactly, given the bounds that follow it.
    pub fn exact_bound(&mut self, graph: &Graph, number: usize) -> Searched<Bound> {
        let (location, solved) = (&graph.locations[number], &self.solved[&number]);
        let formula = self.lab.in_pieces(&solved.pieces);
        if let Some(barren) = &solved.barren {
            return Ok(Bound { formula, probes: self.lab.listed_probes(&location.stage, barren) });
        }
        let outer = self.lab.enter(location.context);
        let probes = self.probes_for(&location.stage, self.skeleton.cuts[location.cut].next, formula);
        self.lab.leave(outer);
        Ok(Bound { formula, probes: probes?.map_err(|_| crate::formulas::lab::Stuck::TooHard)? })
    }
}
