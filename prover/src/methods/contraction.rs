//! Shows that a discounted game has only its stationary equilibrium, by the argument of Shaked and Sutton.
//!
//! Suppose that an outcome at the start is off by twice `error`. A round does not enlarge an error, and after enough
//! rounds less than `error` is left at stake. So no outcome is off by more than `error`, which thus is zero.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::graph::measures::{Link, Measure, heights, links};
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::task::Task;
use crate::evidence::finding::{Finding, Reason};
use crate::evidence::upper::Layer;
use crate::invariants::verifier::Verifier;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, TRUE};
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::Kind;
use std::collections::BTreeMap;

/// The stationary outcome at a head.
struct Centre {
    outcome: Vec<Id>,
    /// For each of its cells, the variable that discounts it.
    scales: Vec<Id>,
}

/// What holds of the outcome of every play, in equilibrium or not.
struct Stakes {
    formula: Formula,
    /// No two outcomes differ by more than this multiple of the scale.
    spread: Rational,
}

type Centres = BTreeMap<usize, Centre>;

pub struct Contraction;

impl Method for Contraction {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Upper && run.task.program.endless_worst && !run.all_play_ends(), true)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        let starts_in_a_loop =
            map.graph.entries.iter().all(|entry| entry.to.is_none_or(|to| verifier.rounds.is_head(to)));
        if !starts_in_a_loop || verifier.rounds.discounts().is_empty() {
            return Ok(Finding::Nothing(Reason::Unsuited("play does not start in a loop with a discount")));
        }
        let Some(stationary) = verifier.stationary()? else { return Ok(Finding::Nothing(Reason::NoGuessHolds)) };
        if verifier.unwanted_case()?.is_some() {
            return Ok(Finding::Nothing(Reason::TooWeak));
        }
        Ok(verifier.rounds.contracted(&stationary)?.map_or(Finding::Nothing(Reason::NoGuessHolds), Finding::Upper))
    }
}

impl Rounds<'_, '_> {
    fn contracted(&mut self, stationary: &Heads) -> Searched<Option<Vec<Layer>>> {
        let Some(centres) = self.centres(stationary) else { return Ok(None) };
        let (Some(mut layers), Some(stakes)) = (self.without_the_worst_value()?, self.stakes(&centres)?) else {
            return Ok(None);
        };
        let count = self.graph.locations.len();
        let (bound, measure) = (
            Bound { formula: stakes.formula, probes: Vec::new() },
            Measure { steps: Vec::new(), tuples: vec![Vec::new(); count] },
        );
        layers.push(Layer { bounds: vec![bound; count], measure, excludes_worst: false });
        for clock in self.discounts() {
            if let Some(layer) = self.contracting(&centres, clock, &stakes)? {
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
    fn near(&mut self, centres: &Centres, clock: Id, error: Id, stakes: &Stakes) -> Heads {
        let task = &mut *self.wpre.task;
        let mut near = |centre: &Centre| {
            let mut conditions = vec![stakes.formula];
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
        centres.iter().map(|(&head, centre)| (head, near(centre))).collect()
    }

    fn stakes(&mut self, centres: &Centres) -> Searched<Option<Stakes>> {
        const STAKES: [i32; 4] = [1, 16, 1 << 10, 1 << 20];
        for (most, least) in STAKES.into_iter().flat_map(|stake| [(stake, 0), (stake, -stake)]) {
            let task = &mut *self.wpre.task;
            let mut within = |centre: &Centre| {
                let mut conditions = Vec::new();
                for (&cell, &scale) in task.outcome.clone().iter().zip(&centre.scales) {
                    let [high, low] = [most, least].map(|multiple| task.smt.scaled(multiple.into(), scale));
                    conditions.extend([task.smt.at_least(high, cell), task.smt.at_least(cell, low)]);
                }
                task.smt.all(conditions)
            };
            let at_heads: Vec<_> = centres.values().map(&mut within).collect();
            let formula = task.smt.any(at_heads);
            if self.is_kept_by_any_play(formula)? {
                return Ok(Some(Stakes { formula, spread: Rational::from(most - least) }));
            }
        }
        Ok(None)
    }

    fn is_kept_by_any_play(&mut self, formula: Formula) -> Searched<bool> {
        for location in &self.graph.locations {
            let here = self.wpre.task.formula_in(&location.state, formula);
            for edge in &location.edges {
                let after = match edge.to {
                    Some(_) => self.wpre.task.formula_in(&edge.state, formula),
                    None => self.wpre.pieces_after(edge).map(|allowed| self.wpre.task.in_pieces(&allowed))?,
                };
                let leaves = self.wpre.task.smt.all([location.context, edge.when, after, !here]);
                if self.wpre.task.smt.model(leaves)?.is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The layer that says that no outcome is off by more than the error, if a round keeps that.
    fn contracting(&mut self, centres: &Centres, clock: Id, stakes: &Stakes) -> Searched<Option<Layer>> {
        let task = &mut *self.wpre.task;
        let (error, zero) = (task.smt.like(&[clock])[0], task.smt.constant(0));
        let is_off = !task.smt.at_least(zero, error);
        let outer = task.smt.enter(is_off);
        let guess = self.near(centres, clock, error, stakes);
        let bounds = self.kept_by_a_round(&guess);
        self.wpre.task.smt.leave(outer);
        let (Ok(mut bounds), Some(mut measure)) = (bounds?, self.countdown(clock, error, &stakes.spread)) else {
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
        Ok(Some(Layer { bounds, measure, excludes_worst: false }))
    }

    /// A stage that falls for as long as more than the error is at stake.
    fn countdown(&mut self, clock: Id, error: Id, stake: &Rational) -> Option<Measure> {
        let (task, graph) = (&mut *self.wpre.task, self.graph);
        let last = task.smt.sum(Rational::ZERO, [(error, Rational::ONE / stake)]);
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
