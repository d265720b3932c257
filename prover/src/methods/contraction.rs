//! Shows that a discounted game has only its stationary equilibrium, by the argument of Shaked and Sutton.
//!
//! Suppose that an outcome at the start is off by twice `error`. A round does not enlarge an error, and after enough
//! rounds less than `error` is left at stake. So no outcome is off by more than `error`, which thus is zero.

use crate::engines::symbolic::graph::measures::{Link, Measure, heights, links};
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::task::Task;
use crate::evidence::finding::{Finding, Reason};
use crate::evidence::upper::Layer;
use crate::invariants::feasible::Feasible;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, Linear, TRUE};
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::Kind;
use std::collections::{BTreeMap, BTreeSet};

/// The stationary outcome at a head.
struct Centre {
    outcome: Vec<Id>,
    /// For each of its cells, the variable that discounts it.
    scales: Vec<Id>,
}

type Centres = BTreeMap<usize, Centre>;

pub struct Contraction;

impl Method for Contraction {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Upper && run.task.program.endless_worst && !run.all_play_ends(), true)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let (map, shown) = (run.map()?, run.invariant.clone());
        let mut verifier = Verifier::new(run, &map);
        let starts_in_a_loop =
            map.graph.entries.iter().all(|entry| entry.to.is_none_or(|to| verifier.rounds.is_head(to)));
        if !starts_in_a_loop || verifier.rounds.discounts().is_empty() {
            return Ok(Finding::Nothing(Reason::Unsuited("play does not start in a loop with a discount")));
        }
        let shown = shown.map(|guess| verifier.rounds.tidied(guess)).transpose()?;
        let stationary = match shown.filter(|guess| verifier.rounds.centres(guess).is_some()) {
            Some(guess) => verifier.rounds.after(&guess).map(|_| Some(guess))?,
            None => verifier.stationary()?,
        };
        let Some(stationary) = stationary else { return Ok(Finding::Nothing(Reason::NoGuessHolds)) };
        if verifier.unwanted_case()?.is_some() {
            return Ok(Finding::Nothing(Reason::TooWeak));
        }
        Ok(verifier
            .rounds
            .contracted(&stationary)?
            .map_or(Finding::Nothing(Reason::NoGuessHolds), |layers| Finding::Upper(layers, None)))
    }
}

impl Rounds<'_, '_> {
    fn contracted(&mut self, stationary: &Heads) -> Searched<Option<Vec<Layer>>> {
        let Some(centres) = self.centres(stationary) else { return Ok(None) };
        let Some(Feasible { mut layers, heads }) = self.feasible(None)? else { return Ok(None) };
        let spread = self.spread(&heads)?;
        for clock in self.discounts() {
            if let Some(layer) = self.contracting(&centres, clock, &heads, spread)? {
                layers.push(layer);
                return Ok(Some(layers));
            }
        }
        Ok(None)
    }

    /// The real variables that are positive at each head.
    fn discounts(&mut self) -> Vec<Id> {
        let task = &mut *self.wpre.task;
        let (zero, reals) = (task.smt.constant(0), task.var_cells.iter().filter(|cell| cell.domain.kind == Kind::Real));
        let mut cells: Vec<_> = reals.map(|cell| task.anywhere[&cell.slot]).collect();
        cells.retain(|&cell| {
            self.heads.iter().all(|&head| {
                let is_spent = [self.graph.locations[head].context, task.smt.at_least(zero, cell)];
                let is_spent = task.smt.all(is_spent);
                matches!(task.smt.model(is_spent), Ok(None))
            })
        });
        cells
    }

    fn centres(&mut self, stationary: &Heads) -> Option<Centres> {
        let (discounts, mut centres) = (self.discounts(), Centres::new());
        for (&head, pieces) in stationary {
            let [(TRUE, outcome)] = &pieces[..] else { return None };
            let mut scale =
                |&term: &Id| discounts.iter().copied().find(|&cell| self.wpre.task.smt.mentions(term, &[cell]));
            let scales = outcome.iter().map(|term| scale(term).unwrap_or(discounts[0])).collect();
            centres.insert(head, Centre { outcome: outcome.clone(), scales });
        }
        Some(centres)
    }

    /// That `clock * |outcome - centre| <= error * scale` in each cell, at each head.
    fn near(&mut self, centres: &Centres, clock: Id, error: Id, feasible: &Heads) -> Heads {
        let task = &mut *self.wpre.task;
        let mut near = |head: usize, centre: &Centre| {
            let mut conditions = vec![task.in_pieces(&feasible[&head])];
            for ((&cell, &ideal), &scale) in task.outcome.clone().iter().zip(&centre.outcome).zip(&centre.scales) {
                for off in [task.smt.difference(cell, ideal), task.smt.difference(ideal, cell)] {
                    let (off, room) = if scale == clock {
                        (off, error)
                    } else {
                        (task.smt.product(off, clock), task.smt.product(error, scale))
                    };
                    conditions.push(task.smt.at_least(room, off));
                }
            }
            vec![(task.smt.all(conditions), task.outcome.clone())]
        };
        centres.iter().map(|(&head, centre)| (head, near(head, centre))).collect()
    }

    /// A multiple of its scale by which no two feasible values of a cell differ: the sum of the sizes of their bounds.
    fn spread(&mut self, feasible: &Heads) -> Searched<Id> {
        let (discounts, task) = (self.discounts(), &mut *self.wpre.task);
        let (zero, one, mut sizes) = (task.smt.constant(0), task.smt.constant(1), BTreeSet::new());
        let mut undiscounted = task.smt.substitution(&discounts, &vec![one; discounts.len()]);
        for (guard, _) in feasible.values().flatten() {
            for bound in task.smt.conjuncts(guard).to_vec() {
                let bound = task.smt.in_formula(&mut undiscounted, bound);
                let Some(Linear { constant, mut parts }) = task.smt.as_inequality(bound).map(|it| it.sum) else {
                    continue;
                };
                let Some(at) = parts.iter().position(|(part, _)| task.outcome.contains(part)) else { continue };
                let scale = Rational::ONE / parts.remove(at).1;
                let rest = task.smt.sum(constant, parts);
                if task.is_of_the_case(rest) {
                    let [size, negated] = [scale.clone(), -scale].map(|scale| task.smt.scaled(scale, rest));
                    let is_positive = task.smt.at_least(size, zero);
                    let is_positive = task.smt.decide(is_positive)?;
                    sizes.insert(task.smt.select(is_positive, size, negated));
                }
            }
        }
        Ok(task.smt.sum(Rational::ONE, sizes.into_iter().map(|size| (size, Rational::ONE))))
    }

    /// The layer that says that no outcome is off by more than the error, if a round keeps that.
    fn contracting(&mut self, centres: &Centres, clock: Id, feasible: &Heads, spread: Id) -> Searched<Option<Layer>> {
        let task = &mut *self.wpre.task;
        let (error, zero) = (task.smt.like(&[clock])[0], task.smt.constant(0));
        let is_off = !task.smt.at_least(zero, error);
        let outer = task.smt.enter(is_off);
        let guess = self.near(centres, clock, error, feasible);
        let bounds = self.kept_by_a_round(&guess);
        self.wpre.task.smt.leave(outer);
        let (Ok(mut bounds), Some(mut measure)) = (bounds?, self.countdown(clock, error, spread)) else {
            return Ok(None);
        };
        let at_start = self.error_at_the_start(centres, clock);
        let task = &mut *self.wpre.task;
        task.smt.whole_factors.push(at_start);
        let mut real = task.smt.substitution(&[error], &[at_start]);
        for bound in &mut bounds {
            let unless_exact = task.smt.any([!is_off, bound.formula]);
            bound.formula = task.smt.in_formula(&mut real, unless_exact);
            bound.probes.iter_mut().for_each(|probe| probe.moves = task.smt.in_terms(&mut real, &probe.moves));
        }
        measure
            .tuples
            .iter_mut()
            .chain([&mut measure.steps])
            .for_each(|terms| *terms = task.smt.in_terms(&mut real, terms));
        Ok(Some(Layer { bounds, measure, excludes_worst: false, squeeze: None }))
    }

    /// A stage that falls for as long as more than the error is at stake.
    fn countdown(&mut self, clock: Id, error: Id, spread: Id) -> Option<Measure> {
        let (task, graph) = (&mut *self.wpre.task, self.graph);
        let last = task.smt.apply(Operator::Divide, error, spread);
        let (mut level, mut step) = (Vec::new(), None);
        for Link { from, to, state, .. } in links(task, graph) {
            let [before, after] = [&graph.locations[from].state, &state].map(|state| task.term_in(state, clock));
            if before == after {
                level.push((from, to));
                continue;
            }
            let drop = task.smt.difference(before, after);
            let least = task.smt.substitution(&[clock], &[last]).term(&mut task.smt, drop);
            step = Some(step.map_or(least, |other| smaller(task, least, other)));
        }
        let (step, one) = (step.filter(|&step| task.reads_only(step, &[error]))?, task.smt.constant(1));
        let left = task.smt.difference(clock, last);
        let tuple = |(location, height): (usize, usize)| {
            vec![task.term_in(&graph.locations[location].state, left), task.smt.constant(height)]
        };
        let tuples = heights(graph.locations.len(), &level).into_iter().enumerate().map(tuple).collect();
        Some(Measure { steps: vec![step, one], tuples })
    }

    /// Half of the least error that allows the outcome in question at the start.
    fn error_at_the_start(&mut self, centres: &Centres, clock: Id) -> Id {
        let task = &mut *self.wpre.task;
        let in_question: Vec<_> = task.outcome_cells.iter().map(|cell| task.start[&cell.slot]).collect();
        let mut by_entry: Vec<(Formula, Id)> = Vec::new();
        for (entry, centre) in self.graph.entries.iter().filter_map(|entry| Some((entry, &centres[&entry.to?]))) {
            let mut most = task.smt.constant(0);
            for ((&cell, &ideal), &scale) in in_question.iter().zip(&centre.outcome).zip(&centre.scales) {
                let [ideal, scale, clock] = [ideal, scale, clock].map(|term| task.term_in(&entry.state, term));
                let (off, weight) = (task.smt.difference(cell, ideal), task.smt.apply(Operator::Divide, clock, scale));
                let off = task.smt.product(off, weight);
                for sign in [1, -1] {
                    let half = task.smt.sum(Rational::ZERO, [(off, Rational::from(sign) / Rational::from(2))]);
                    let is_more = task.smt.at_least(half, most);
                    most = task.smt.select(is_more, half, most);
                }
            }
            by_entry.push((entry.when, most));
        }
        task.smt.first_of(&by_entry)
    }
}

fn smaller(task: &mut Task, first: Id, second: Id) -> Id {
    let is_first = task.smt.at_least(second, first);
    task.smt.select(is_first, first, second)
}
