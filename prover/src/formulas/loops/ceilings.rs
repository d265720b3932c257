//! Upper bounds for loops: a guess at each head that a round does not leave, with a stage that falls.

use super::learn::Learner;
use super::rounds::Rounds;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{FALSE, TRUE};
use crate::formulas::bounds::probes::Probe;
use crate::formulas::bounds::upper::{Bound, Layer};
use crate::formulas::findings::{Failing, Findings};
use crate::formulas::graph::measures::Measure;
use crate::formulas::lab::{Pieces, Searched};

const MOST_UNROLLED: usize = 24;
const MOST_NARROWINGS: usize = 6;

impl Rounds<'_, '_> {
    /// Whether the bounds that have just been solved exclude what the claim does.
    pub fn excludes(&mut self, findings: &mut Findings) -> Searched<bool> {
        Ok(match self.wpre.first_bounds(self.graph, &[])? {
            Ok(_) => true,
            Err(mut model) => {
                findings.suspect(self.wpre.lab.case_of(&mut model), Failing::Unwanted);
                false
            }
        })
    }

    /// The one layer of a game in which all play ends, from bounds that have just been solved.
    fn layer_of(
        &mut self,
        bounds: Vec<Bound>,
        measure: &Measure,
        findings: &mut Findings,
    ) -> Searched<Option<Vec<Layer>>> {
        Ok(self.excludes(findings)?.then(|| vec![Layer { bounds, measure: measure.clone(), excludes_worst: true }]))
    }

    /// An `invariant` hint that lists all equilibrium outcomes is an upper bound too.
    pub fn by_hints(&mut self, measure: &Measure, findings: &mut Findings) -> Searched<Option<Vec<Layer>>> {
        let (_, by_cut) = self.wpre.take_hints()?;
        self.wpre.hinted.clear();
        if by_cut.len() < self.wpre.loops().len() {
            return Ok(None);
        }
        let guess = self.of_cuts(&by_cut)?;
        match self.kept_by_a_round(&guess)? {
            Ok(bounds) => self.layer_of(bounds, measure, findings),
            Err(mut gap) => {
                self.note(&guess, &mut gap, findings);
                Ok(None)
            }
        }
    }

    /// Guesses that each equilibrium outcome is one that some way of breaking ties gives in small games.
    pub fn by_learning(
        &mut self,
        measure: &Measure,
        samples: &[Model],
        findings: &mut Findings,
    ) -> Searched<Option<Vec<Layer>>> {
        let (plan, loops) = (Learner::plan_without_a_claim(self.wpre.lab, self.wpre.skeleton), self.wpre.loops());
        let mut learner = Learner::new(self.wpre.lab, &plan, &loops, samples, false)?;
        while let Some(by_cut) = learner.guess_of_all(&mut self.wpre)? {
            let guess = self.of_cuts(&by_cut)?;
            let mut gap = match self.kept_by_a_round(&guess)? {
                Ok(bounds) => return self.layer_of(bounds, measure, findings),
                Err(gap) => gap,
            };
            self.note(&guess, &mut gap, findings);
            if !learner.add_counterexample_for_all(self.wpre.lab, self.graph.locations[gap.head].cut, &mut gap.model)? {
                break;
            }
        }
        Ok(None)
    }

    /// Adds the states with one more round to go, until there are no more. That suits a deadline that `given` bounds.
    pub fn by_unrolling(&mut self, measure: &Measure, findings: &mut Findings) -> Searched<Option<Vec<Layer>>> {
        let mut guess = self.everywhere(Pieces::new());
        for _ in 0..MOST_UNROLLED {
            let next = self.after(&guess)?;
            if self.gap(&next, &guess)?.is_none() {
                let bounds = self.bounds(&guess)?;
                return self.layer_of(bounds, measure, findings);
            }
            guess = next;
        }
        Ok(None)
    }

    /// Starts from "any outcome", and adds a layer for each round of reasoning. No play needs to end for that.
    pub fn by_narrowing(&mut self, findings: &mut Findings) -> Searched<Option<Vec<Layer>>> {
        let Some(mut layers) = self.without_the_worst_value()? else { return Ok(None) };
        let mut known = self.everywhere(vec![(TRUE, self.wpre.lab.outcome.clone())]);
        for _ in 0..MOST_NARROWINGS {
            let next = self.after(&known)?;
            layers.push(Layer {
                bounds: self.bounds(&next)?,
                measure: self.stage_within_a_round(),
                excludes_worst: false,
            });
            if self.excludes(&mut Findings::default())? {
                return Ok(Some(layers));
            } else if self.gap(&known, &next)?.is_none() {
                return self.excludes(findings).map(|_| None);
            }
            known = next;
        }
        Ok(None)
    }

    /// Under `endless worst`, a layer that says that the worst value is no equilibrium outcome, because from each location
    /// some mover can force play towards its end. Under `endless any` none is needed.
    pub fn without_the_worst_value(&mut self) -> Searched<Option<Vec<Layer>>> {
        let (graph, count) = (self.graph, self.graph.locations.len());
        if !self.wpre.lab.program.endless_worst {
            return Ok(Some(Vec::new()));
        }
        let (mut bounds, mut stages) = (vec![Bound::default(); count], vec![None; count]);
        for stage in 0..count {
            let mut settled = None;
            for number in self.order.clone().into_iter().filter(|&number| stages[number].is_none()) {
                let location = &graph.locations[number];
                let good = location.edges.iter().filter(|edge| edge.to.is_none_or(|to| stages[to].is_some()));
                let leads_on = self.wpre.lab.any(good.map(|edge| edge.when));
                let probes = self.within(number, |wpre| {
                    let (lab, stage) = (&mut *wpre.lab, &location.stage);
                    let stalls = lab.all([stage.in_menus, !leads_on]);
                    if lab.decide(stalls)? == FALSE {
                        return Ok(Some(Vec::new()));
                    }
                    for (position, mover) in stage.movers.iter().enumerate() {
                        let regions = lab.exists(&mover.values, leads_on, TRUE)?;
                        let unforced = [stage.in_menus, !lab.covered(&regions)];
                        let unforced = lab.all(unforced);
                        if lab.decide(unforced)? == FALSE {
                            return Ok(Some(vec![Probe {
                                mover: Some(position),
                                moves: lab.first_of(&regions, mover.values.len()),
                            }]));
                        }
                    }
                    Ok(None)
                })?;
                if let Some(probes) = probes {
                    settled = Some((number, probes));
                    break;
                }
            }
            let Some((number, probes)) = settled else { return Ok(None) };
            (stages[number], bounds[number].probes) = (Some(self.wpre.lab.terms.constant(stage)), probes);
        }
        let measure = Measure {
            steps: vec![self.wpre.lab.terms.constant(1)],
            tuples: stages.into_iter().map(Vec::from_iter).collect(),
        };
        Ok(Some(vec![Layer { bounds, measure, excludes_worst: true }]))
    }
}
