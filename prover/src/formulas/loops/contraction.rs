//! Shows that a discounted game has only its stationary equilibrium, by the argument of Shaked and Sutton.
//!
//! Suppose that an outcome at the start is off by twice `error`. A round does not enlarge an error, and after enough
//! rounds less than `error` is left at stake. So no outcome is off by more than `error`, which thus is zero.

use super::rounds::{Heads, Rounds};
use crate::formulas::arithmetic::terms::{Formula, Id, TRUE};
use crate::formulas::bounds::upper::{Bound, Layer};
use crate::formulas::findings::Findings;
use crate::formulas::graph::measures::{Link, Measure, heights, links};
use crate::formulas::lab::{Lab, Searched};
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

impl Rounds<'_, '_> {
    pub fn by_contraction(&mut self, findings: &mut Findings) -> Searched<Option<Vec<Layer>>> {
        let starts_in_a_loop = self.graph.entries.iter().all(|entry| entry.to.is_none_or(|to| self.is_head(to)));
        if !starts_in_a_loop || !self.wpre.lab.program.endless_worst || self.discounts().is_empty() {
            return Ok(None);
        }
        let Some(stationary) = self.stationary(false, findings)? else { return Ok(None) };
        let (true, Some(centres)) = (self.excludes(findings)?, self.centres(&stationary)) else { return Ok(None) };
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
        let lab = &mut *self.wpre.lab;
        let (zero, reals) = (lab.terms.constant(0), lab.var_cells.iter().filter(|cell| cell.domain.kind == Kind::Real));
        let mut cells: Vec<_> = reals.map(|cell| lab.anywhere[&cell.slot]).collect();
        cells.retain(|&cell| {
            self.heads.iter().all(|&head| {
                let is_spent = [self.graph.locations[head].context, lab.terms.at_least(zero, cell)];
                let is_spent = lab.all(is_spent);
                matches!(lab.model(is_spent), Ok(None))
            })
        });
        cells
    }

    fn centres(&mut self, stationary: &Heads) -> Option<Centres> {
        let (discounts, mut centres) = (self.discounts(), Centres::new());
        for (&head, pieces) in stationary {
            let [(TRUE, outcome)] = &pieces[..] else { return None };
            let mut scale = |&term: &Id| discounts.iter().copied().find(|&cell| self.wpre.lab.mentions(term, &[cell]));
            let scales = outcome.iter().map(|term| scale(term).unwrap_or(discounts[0])).collect();
            centres.insert(head, Centre { outcome: outcome.clone(), scales });
        }
        Some(centres)
    }

    /// That `clock * |outcome - centre| <= error * scale` in each cell, at each head.
    fn near(&mut self, centres: &Centres, clock: Id, error: Id, stakes: &Stakes) -> Heads {
        let lab = &mut *self.wpre.lab;
        let mut near = |centre: &Centre| {
            let mut conditions = vec![stakes.formula];
            for ((&cell, &ideal), &scale) in lab.outcome.clone().iter().zip(&centre.outcome).zip(&centre.scales) {
                for off in [lab.terms.difference(cell, ideal), lab.terms.difference(ideal, cell)] {
                    let (off, room) = if scale == clock {
                        (off, error)
                    } else {
                        (lab.terms.product(off, clock), lab.terms.product(error, scale))
                    };
                    conditions.push(lab.terms.at_least(room, off));
                }
            }
            vec![(lab.all(conditions), lab.outcome.clone())]
        };
        centres.iter().map(|(&head, centre)| (head, near(centre))).collect()
    }

    fn stakes(&mut self, centres: &Centres) -> Searched<Option<Stakes>> {
        const STAKES: [i32; 4] = [1, 16, 1 << 10, 1 << 20];
        for (most, least) in STAKES.into_iter().flat_map(|stake| [(stake, 0), (stake, -stake)]) {
            let lab = &mut *self.wpre.lab;
            let mut within = |centre: &Centre| {
                let mut conditions = Vec::new();
                for (&cell, &scale) in lab.outcome.clone().iter().zip(&centre.scales) {
                    let [high, low] = [most, least].map(|multiple| lab.terms.scaled(multiple.into(), scale));
                    conditions.extend([lab.terms.at_least(high, cell), lab.terms.at_least(cell, low)]);
                }
                lab.all(conditions)
            };
            let at_heads: Vec<_> = centres.values().map(&mut within).collect();
            let formula = lab.any(at_heads);
            if self.is_kept_by_any_play(formula)? {
                return Ok(Some(Stakes { formula, spread: Rational::from(most - least) }));
            }
        }
        Ok(None)
    }

    fn is_kept_by_any_play(&mut self, formula: Formula) -> Searched<bool> {
        for location in &self.graph.locations {
            let here = self.wpre.lab.formula_in(&location.state, formula);
            for edge in &location.edges {
                let after = match edge.to {
                    Some(_) => self.wpre.lab.formula_in(&edge.state, formula),
                    None => self.wpre.pieces_after(edge).map(|allowed| self.wpre.lab.in_pieces(&allowed))?,
                };
                let leaves = self.wpre.lab.all([location.context, edge.when, after, !here]);
                if self.wpre.lab.model(leaves)?.is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The layer that says that no outcome is off by more than the error, if a round keeps that.
    fn contracting(&mut self, centres: &Centres, clock: Id, stakes: &Stakes) -> Searched<Option<Layer>> {
        let lab = &mut *self.wpre.lab;
        let (error, zero) = (lab.like(&[clock])[0], lab.terms.constant(0));
        let is_off = !lab.terms.at_least(zero, error);
        let outer = lab.enter(is_off);
        let guess = self.near(centres, clock, error, stakes);
        let bounds = self.kept_by_a_round(&guess);
        self.wpre.lab.leave(outer);
        let (Ok(mut bounds), Some(mut measure)) = (bounds?, self.countdown(clock, error, &stakes.spread)) else {
            return Ok(None);
        };
        let at_start = self.error_at_the_start(centres, clock);
        let lab = &mut *self.wpre.lab;
        lab.terms.whole_factors.push(at_start);
        let mut real = lab.substitution(&[error], &[at_start]);
        for bound in &mut bounds {
            let unless_exact = lab.any([!is_off, bound.formula]);
            bound.formula = lab.in_formula(&mut real, unless_exact);
            bound.probes.iter_mut().for_each(|probe| probe.moves = lab.in_terms(&mut real, &probe.moves));
        }
        measure.tuples.iter_mut().chain([&mut measure.steps]).for_each(|terms| *terms = lab.in_terms(&mut real, terms));
        Ok(Some(Layer { bounds, measure, excludes_worst: false }))
    }

    /// A stage that falls for as long as more than the error is at stake.
    fn countdown(&mut self, clock: Id, error: Id, stake: &Rational) -> Option<Measure> {
        let (lab, graph) = (&mut *self.wpre.lab, self.graph);
        let last = lab.terms.sum(Rational::ZERO, [(error, Rational::ONE / stake)]);
        let (mut level, mut step) = (Vec::new(), None);
        for Link { from, to, state, .. } in links(lab, graph, &|_| TRUE) {
            let [before, after] = [&graph.locations[from].state, &state].map(|state| lab.term_in(state, clock));
            if before == after {
                level.push((from, to));
                continue;
            }
            let drop = lab.terms.difference(before, after);
            let least = lab.substitution(&[clock], &[last]).term(&mut lab.terms, drop);
            step = Some(step.map_or(least, |other| smaller(lab, least, other)));
        }
        let (step, one) = (step.filter(|&step| lab.reads_only(step, &[error]))?, lab.terms.constant(1));
        let left = lab.terms.difference(clock, last);
        let tuple = |(location, height): (usize, usize)| {
            vec![lab.term_in(&graph.locations[location].state, left), lab.terms.constant(height)]
        };
        let tuples = heights(graph.locations.len(), &level).into_iter().enumerate().map(tuple).collect();
        Some(Measure { steps: vec![step, one], tuples })
    }

    /// Half of the least error that allows the outcome in question at the start.
    fn error_at_the_start(&mut self, centres: &Centres, clock: Id) -> Id {
        let lab = &mut *self.wpre.lab;
        let in_question: Vec<_> = lab.outcome_cells.iter().map(|cell| lab.start[&cell.slot]).collect();
        let mut by_entry: Vec<(Formula, Id)> = Vec::new();
        for (entry, centre) in self.graph.entries.iter().filter_map(|entry| Some((entry, &centres[&entry.to?]))) {
            let mut most = lab.terms.constant(0);
            for ((&cell, &ideal), &scale) in in_question.iter().zip(&centre.outcome).zip(&centre.scales) {
                let [ideal, scale, clock] = [ideal, scale, clock].map(|term| lab.term_in(&entry.state, term));
                let (off, weight) =
                    (lab.terms.difference(cell, ideal), lab.terms.apply(Operator::Divide, clock, scale));
                let off = lab.terms.product(off, weight);
                for sign in [1, -1] {
                    let half = lab.terms.sum(Rational::ZERO, [(off, Rational::from(sign) / Rational::from(2))]);
                    let is_more = lab.terms.at_least(half, most);
                    most = lab.terms.select(is_more, half, most);
                }
            }
            by_entry.push((entry.when, most));
        }
        lab.terms.first_of(&by_entry)
    }
}

fn smaller(lab: &mut Lab, first: Id, second: Id) -> Id {
    let is_first = lab.terms.at_least(second, first);
    lab.terms.select(is_first, first, second)
}
