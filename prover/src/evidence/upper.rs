//! Writes the bounds of all locations as the upper bounds of a certificate.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::graph::measures::Measure;
use crate::engines::symbolic::probes::Probe;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::writer::Writer;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, TRUE};
use mpl_cert_format::formulas as written;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

pub struct Layer {
    /// By location.
    pub bounds: Vec<Bound>,
    pub measure: Measure,
    /// Whether it says that the worst value is no equilibrium outcome anywhere.
    pub excludes_worst: bool,
    pub squeeze: Option<Squeeze>,
}

/// Numbers that are at most 0 at every equilibrium outcome, because a round shrinks any slack on them.
pub struct Squeeze {
    /// By head.
    pub gaps: BTreeMap<usize, Vec<Id>>,
    pub shrink: Id,
}

impl Wpre<'_, '_> {
    pub fn upper(&mut self, writer: &mut Writer, reach: &Reach, layers: &[Layer]) -> Searched<written::Upper> {
        let (graph, mut upper) = (self.graph, written::Upper::default());
        for layer in layers {
            let steps = writer.list(&mut self.task.smt, &layer.measure.steps);
            let shrink = layer.squeeze.as_ref().map(|squeeze| writer.term(&mut self.task.smt, squeeze.shrink));
            upper.layers.push(written::Layer { steps, bounds: Vec::new(), shrink });
        }
        for cut in 0..self.game.cuts.len() {
            let stage = self.task.stage(&State::new(), self.game.cuts[cut].moves())?;
            let draws =
                self.values_written(cut, &stage).iter().map(|value| writer.list(&mut self.task.smt, value)).collect();
            let task = &mut *self.task;
            task.name_profile(writer, &stage, &stage.profile);
            let formula = graph.formula(task, cut, |task, location| {
                let is_at = graph.is_at(task, location);
                task.smt.all([is_at, !reach.faulty[location]])
            });
            let moves = graph.numbers(task, cut, stage.profile.len(), |location| reach.moves[location].clone());
            let (formula, moves) = (writer.formula(&mut task.smt, formula), writer.list(&mut task.smt, &moves));
            upper.reach.push(written::Reach { formula, moves, draws, rank: Vec::new() });
            for (layer, written) in layers.iter().zip(&mut upper.layers) {
                // The locations of a cut share its probes: each has as many for a mover as the one with the most.
                let mut own = BTreeMap::<Option<usize>, BTreeMap<usize, Vec<Vec<Id>>>>::new();
                for &location in &graph.at_cut[cut] {
                    let mut renaming = task.smt.substitution(&graph.locations[location].stage.profile, &stage.profile);
                    for Probe { mover, moves } in &layer.bounds[location].probes {
                        own.entry(*mover)
                            .or_default()
                            .entry(location)
                            .or_default()
                            .push(task.smt.in_terms(&mut renaming, moves));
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
                        let moves = graph.numbers(task, cut, any.len(), at);
                        probes.push(written::Probe { mover, moves: writer.list(&mut task.smt, &moves) });
                    }
                }
                let formula = graph.formula(task, cut, |_, location| layer.bounds[location].formula);
                let tuple = graph
                    .numbers(task, cut, layer.measure.steps.len(), |location| layer.measure.tuples[location].clone());
                let worst =
                    graph.formula(task, cut, |_, location| Formula::constant(layer.bounds[location].allows_worst));
                let worst = if layer.excludes_worst { worst } else { TRUE };
                let gaps_at = |location| {
                    layer.squeeze.as_ref().and_then(|squeeze| squeeze.gaps.get(&location)).cloned().unwrap_or_default()
                };
                let (most, zero) = (
                    graph.at_cut[cut].iter().map(|&location| gaps_at(location).len()).max().unwrap_or(0),
                    task.smt.constant(0),
                );
                let gaps = graph.numbers(task, cut, most, |location| [gaps_at(location), vec![zero; most]].concat());
                written.bounds.push(written::Bound {
                    gaps: writer.list(&mut task.smt, &gaps),
                    stage: writer.list(&mut task.smt, &tuple),
                    worst: writer.formula(&mut task.smt, worst),
                    probes,
                    formula: writer.formula(&mut task.smt, formula),
                });
            }
        }
        Ok(upper)
    }
}
