//! What a proof by formulas has more in a game with totals: the outcomes at the next cut, and that play ends or fades.

use super::draft::Draft;
use crate::engines::symbolic::graph::fading::{Fade, fade};
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::wpre::Wpre;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, Node};
use crate::smt::walk::cone;
use mpl_cert_format::certificate::Rule;
use mpl_cert_format::formulas::Fading;
use mpl_cert_format::number::Rational;
use std::collections::BTreeSet;

/// What a lower bound names at one location, as it is at the next cut.
pub struct Named {
    /// After each deviation, and last after any profile.
    pub outcomes: Vec<Vec<Id>>,
    /// After the moves that are played, or after each of the cut's values.
    pub onward: Vec<Vec<Id>>,
}

impl Wpre<'_, '_> {
    /// The values that a draw has at any of its locations. One that play never reaches needs a value too.
    pub fn values_written(&mut self, cut: usize, stage: &Stage) -> Vec<Vec<Id>> {
        let graph = self.graph;
        let draws = graph.at_cut[cut].iter().filter_map(|&location| graph.locations[location].stage.draw.as_ref());
        let (values, mut seen) =
            (draws.flat_map(|draw| draw.ways.iter().flatten()).map(|way| &way.value), BTreeSet::new());
        let mut values: Vec<_> = values.filter(|value| seen.insert(*value)).cloned().collect();
        if values.is_empty() && stage.draw.is_some() {
            values.push(vec![self.task.smt.constant(0); stage.profile.len()]);
        }
        values
    }

    pub fn named_at(&mut self, location: usize, values: &[Vec<Id>]) -> Searched<Named> {
        let (stage, next, solved) =
            (&self.graph.locations[location].stage, self.next(location), self.solved[&location].clone());
        if !self.task.program.has_totals {
            return Ok(Named { outcomes: solved.outcomes, onward: Vec::new() });
        }
        self.at(location, |wpre| {
            if stage.draw.is_none() {
                let mut renaming = wpre.task.smt.substitution(&stage.profile, &solved.profile);
                let played =
                    stage.played.iter().map(|(&slot, &term)| (slot, renaming.term(&mut wpre.task.smt, term))).collect();
                let outcomes =
                    solved.outcomes.iter().map(|worth| wpre.onward(next, &played, worth)).collect::<Searched<_>>()?;
                // The moves read the outcome here, so they go in last: `onward` takes its variables for the outcome there.
                let onward = wpre.onward(next, &stage.played, &wpre.task.outcome.clone())?;
                let mut playing = wpre.task.smt.substitution(&stage.profile, &solved.moves);
                return Ok(Named { outcomes, onward: vec![wpre.task.smt.in_terms(&mut playing, &onward)] });
            }
            let mut own = Vec::new();
            for (way, worth) in wpre.task.ways_of(stage)?.into_iter().zip(&solved.outcomes) {
                let state = wpre.task.after_profile(stage, &way.value);
                own.push((way.value, wpre.onward(next, &state, worth)?));
            }
            let (smt, width) = (&mut wpre.task.smt, wpre.task.outcome.len());
            let after = |value: &Vec<Id>| {
                let is_other = |other: &[Id]| {
                    other
                        .iter()
                        .zip(value)
                        .any(|(a, b)| a != b && smt.as_constant(*a).and(smt.as_constant(*b)).is_some())
                };
                let cases: Vec<_> = own.iter().filter(|(other, _)| !is_other(other)).collect();
                let cases: Vec<_> =
                    cases.into_iter().map(|(other, outcome)| (smt.same(other, value), outcome.clone())).collect();
                smt.first_terms(&cases, width)
            };
            Ok(Named { outcomes: Vec::new(), onward: values.iter().map(after).collect() })
        })
    }

    /// Adds the states that play reaches, if the draft lacks them, and what shows that play ends or fades.
    pub fn add_totals(&mut self, draft: &mut Draft) -> Searched<()> {
        let mut upper = match draft.upper.take() {
            Some(upper) => upper,
            None => {
                let reach = Reach::new(self.task, self.graph, true)?;
                self.upper(&mut draft.writer, &reach, &[])?
            }
        };
        if self.game.derivation.steps.iter().any(|step| step.rule == Rule::While) {
            let (Fade { rank, loss }, writer) = (fade(self.task, self.graph)?, &mut draft.writer);
            for (cut, reach) in upper.reach.iter_mut().enumerate() {
                let own =
                    self.graph.numbers(self.task, cut, rank.steps.len(), |location| rank.tuples[location].clone());
                reach.rank = writer.list(&mut self.task.smt, &own);
            }
            let sizes =
                if loss.is_some() { self.sizes(writer.nodes().collect(), &writer.promised)? } else { Vec::new() };
            let smt = &mut self.task.smt;
            let (loss, sizes, steps) =
                (loss.map(|loss| writer.term(smt, loss)), writer.list(smt, &sizes), writer.list(smt, &rank.steps));
            upper.fading = Some(Fading { loss, sizes, steps });
        }
        draft.upper = Some(upper);
        Ok(())
    }

    /// Bounds on all that the checker may want bounded, as far as it is: the variables of the case, of each state and of each
    /// profile, the outcomes that are promised and that `post` gives, and reciprocals.
    fn sizes(&mut self, mut roots: Vec<Id>, promised: &[Formula]) -> Searched<Vec<Id>> {
        let (mut wanted, truth) = (Vec::<(Formula, Vec<Id>)>::new(), crate::smt::terms::TRUE);
        for (number, location) in self.graph.locations.iter().enumerate() {
            let task = &mut *self.task;
            let live = task.var_cells.iter().filter(|cell| {
                self.game.cuts[location.cut]
                    .live
                    .contains(task.smt.evaluator.cell_number(cell.slot).expect("it is a cell"))
            });
            let state: Vec<_> = live.map(|cell| task.held(&location.state, cell.slot)).collect();
            wanted.push((
                task.smt.all([location.context, location.stage.in_menus]),
                [state, location.stage.profile.clone()].concat(),
            ));
            wanted.extend(
                promised.get(number).map(|&formula| (task.smt.all([location.context, formula]), task.outcome.clone())),
            );
            for edge in &location.edges {
                let when = self.task.smt.all([location.context, edge.when]);
                let earned: Vec<_> =
                    self.task.accounts_of(&edge.state).0.into_iter().map(|(earned, _)| earned).collect();
                wanted.push((when, self.reciprocals_in(&earned)));
                roots.extend(earned);
                for (guard, outcome) in if edge.to.is_none() { self.allowed_by_post(&edge.state)? } else { Vec::new() }
                {
                    wanted.push((self.task.smt.all([when, guard]), outcome));
                }
            }
        }
        let mut of_the_case = self.reciprocals_in(&roots);
        of_the_case.extend(self.task.case_cells().iter().map(|(_, cell)| self.task.start[&cell.slot]));
        of_the_case.retain(|&term| self.task.is_of_the_case(term));
        wanted.push((truth, of_the_case));
        let (mut sizes, stays, smt) = (BTreeSet::new(), self.task.case_variables(), &mut self.task.smt);
        for (formula, numbers) in wanted {
            for number in numbers {
                let has_ends = smt.as_constant(number).is_none()
                    && smt.range(number).low.is_some()
                    && smt.range(number).high.is_some();
                for sign in [Rational::ONE, Rational::NEG_ONE] {
                    let (end, signed) = (smt.range(number).clone(), smt.scaled(sign.clone(), number));
                    match if sign.is_one() { end.high } else { end.low.map(|low| -low) }.filter(|_| has_ends) {
                        Some(end) => _ = sizes.insert(smt.constant(end)),
                        None => sizes.extend(
                            smt.upper_bounds(formula, signed, &stays)
                                .or_else(Stuck::none_if_too_hard)?
                                .into_iter()
                                .flatten(),
                        ),
                    }
                }
            }
        }
        let largest = sizes
            .iter()
            .copied()
            .filter(|&size| smt.as_constant(size).is_some())
            .max_by_key(|&size| smt.as_constant(size));
        Ok(sizes.into_iter().filter(|&size| smt.as_constant(size).is_none() || Some(size) == largest).collect())
    }

    fn reciprocals_in(&self, roots: &[Id]) -> Vec<Id> {
        let nodes = cone(&self.task.smt, roots.iter().copied(), |_| true).into_iter();
        nodes.filter(|&node| matches!(self.task.smt.node(node), Node::Reciprocal(_))).collect()
    }
}
