//! Sets of outcomes as far as some linear forms see them: their extreme members, and the least box around them.

use super::pieces::Pieces;
use super::task::Task;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, Node, TRUE};
use crate::smt::walk::cone;
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeSet;

impl Task<'_> {
    /// Each cell, each number of each order, and each sum of cells that the claim compares; all both ways.
    pub fn directions(&mut self) -> Searched<Vec<Id>> {
        let (program, outcome) = (self.program, self.outcome.clone());
        let keys = program.preferences.iter().flat_map(|preference| &preference.keys);
        let mut sums = keys
            .map(|key| self.number(&State::new(), key).map(|key| self.smt.as_linear(key)))
            .collect::<Searched<Vec<_>>>()?;
        sums.extend(outcome.iter().map(|&cell| self.smt.as_linear(cell)));
        let formula = self.meets_formula(&outcome)?;
        for node in cone(&self.smt, [formula.node()], |_| true) {
            if let Node::Atom(sum) = self.smt.node(node) {
                sums.push(sum.clone());
            }
        }
        let mut forms = BTreeSet::new();
        for mut sum in sums {
            sum.parts.retain(|(part, _)| outcome.contains(part));
            let form = self.smt.sum(Rational::ZERO, sum.parts);
            forms.extend([form, self.smt.scaled(Rational::NEG_ONE, form)]);
        }
        Ok(forms.into_iter().filter(|&form| self.smt.as_constant(form).is_none()).collect())
    }

    fn along(&mut self, direction: Id, outcome: &[Id]) -> Id {
        self.smt.substitution(&self.outcome.clone(), outcome).term(&mut self.smt, direction)
    }

    /// Of those candidates whose guard holds, the first whose last term is greatest.
    fn greatest(&mut self, candidates: Vec<Region>) -> Option<Region> {
        candidates.into_iter().reduce(|(is_there, best), (guard, own)| {
            let is_no_better = self.smt.at_least(best[best.len() - 1], own[own.len() - 1]);
            let yields = self.smt.any([!guard, is_no_better]);
            let keeps = self.smt.all([is_there, yields]);
            let terms = best.iter().zip(own).map(|(&best, own)| self.smt.select(keeps, best, own)).collect();
            (self.smt.any([is_there, guard]), terms)
        })
    }

    /// One member of a set, which goes as far in a direction as any of its isolated ones.
    pub fn extreme(&mut self, pieces: &Pieces, direction: Id) -> Searched<Pieces> {
        let mut members = self.outcomes_where(pieces, |_, _| Ok(TRUE))?;
        for (_, outcome) in &mut members {
            let value = self.along(direction, outcome);
            outcome.push(value);
        }
        let found = self.greatest(members).map(|(guard, terms)| (guard, terms[..self.outcome.len()].to_vec()));
        Ok(found.into_iter().collect())
    }

    /// How far a set goes in a direction at most, if that is bounded. An empty set gets any number.
    pub fn extent(&mut self, pieces: &Pieces, direction: Id) -> Searched<Option<Id>> {
        let (outcome, mut candidates) = (self.outcome.clone(), Vec::new());
        for (guard, terms) in pieces {
            let value = self.along(direction, terms);
            if self.free_cells(terms).is_empty() {
                candidates.push((*guard, vec![value]));
                continue;
            }
            let found = self.smt.upper_bounds(*guard, value, &|variable| !outcome.contains(&variable));
            let Some(bounds) = found.or_else(Stuck::none_if_too_hard)? else { return Ok(None) };
            candidates.extend(bounds.into_iter().map(|bound| (TRUE, vec![bound])));
        }
        Ok(Some(self.greatest(candidates).map_or(self.smt.constant(0), |(_, value)| value[0])))
    }

    /// That the outcome goes no further in any direction than a weighted sum of some sets does.
    pub fn within_extents(&mut self, sets: &[(Id, Pieces)], total_weight: Id) -> Searched<Formula> {
        let mut conditions = Vec::new();
        for direction in self.directions()? {
            let mut shares = Vec::new();
            for (weight, pieces) in sets {
                let extent = self.extent(pieces, direction)?;
                shares.push(extent.map(|extent| (self.smt.split_product(&[*weight, extent]), Rational::ONE)));
            }
            if let Some(shares) = shares.into_iter().collect::<Option<Vec<_>>>() {
                let (most, own) =
                    (self.smt.sum(Rational::ZERO, shares), self.smt.split_product(&[total_weight, direction]));
                conditions.push(self.smt.at_least(most, own));
            }
        }
        Ok(self.smt.all(conditions))
    }
}
